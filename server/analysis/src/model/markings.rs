//! Compiles multisets that have no free variables.

use net::{Evaluator, Multiset, Net, SortId, Undefined};

use super::{Compiler, Layout, Variables};
use crate::budget::{ESSENTIAL_STEPS, EVALUATION_STEPS};
use crate::diagram::{Node, Stop, Store};
use crate::error::Cause;

pub(crate) struct Closed {
    /// Over the sort's own fields.
    pub(crate) counts: Node,
    /// A subtraction in it goes below zero.
    pub(crate) underflows: bool,
}

pub(crate) fn closed_tokens(
    store: &Store,
    net: &Net,
    layout: &Layout,
    tokens: &Multiset,
    sort: SortId,
) -> Result<Closed, Cause> {
    let (own, variables) =
        (layout.color(net, sort), Variables::of_tokens(net, layout, tokens, sort)?);
    let fields = variables.port(Variables::OWN_PLACE, &own);
    let compiler = Compiler::new(store, net, layout, &variables);
    let counts = store.attempt(ESSENTIAL_STEPS, || {
        let is_defined = compiler.undefined(tokens, sort, &fields, Node::ONE).is_empty();
        compiler.take_underflow();
        is_defined.then(|| store.rename(compiler.tokens(tokens, &fields), &fields, &own))
    })?;
    match counts {
        Some(counts) => Ok(Closed { counts, underflows: !compiler.take_underflow().is_empty() }),
        None => Err(why_undefined(&Evaluator::new(net, EVALUATION_STEPS), tokens, sort)
            .map_or(Stop::Undefined.into(), Cause::Undefined)),
    }
}

/// Why a multiset is no value for a place of `sort`; `None` if that takes too long to find.
pub(crate) fn why_undefined(
    evaluator: &Evaluator<'_>,
    tokens: &Multiset,
    sort: SortId,
) -> Option<Undefined> {
    let reason = evaluator.tokens_of(tokens, sort).err()?;
    (reason != Undefined::Exhausted).then_some(reason)
}
