//! Compiles a transition for just the bindings whose inputs are there, where all are too many.
//!
//! `a % b` over two sets of a billion integers has no small diagram, but Euclid's algorithm on
//! one pair meets few of them. So such a transition starts with no bindings. Each round finds
//! those that the colors reached so far enable, and compiles it for them, until no more come.

use net::Net;

use super::{Approximation, enabled};
use crate::budget::{CONFINEMENT_STEPS, ROUND_STEPS};
use crate::diagram::{Node, Store};
use crate::model::{Confined, Model};

/// Compiles the `hard` transitions, which have no bindings so far. `None` if that is too much.
pub(crate) fn confine(store: &Store, net: &Net, model: &mut Model, hard: &[usize]) -> Option<()> {
    let (mut covered, end) =
        (vec![Node::ZERO; hard.len()], store.steps() + store.scaled(CONFINEMENT_STEPS));
    let mut found = Approximation::initial(store, model);
    loop {
        let allowed = Approximation::everything(model).live;
        found = found.grown(store, model, &allowed);
        let mut has_grown = false;
        for (&index, covered) in hard.iter().zip(&mut covered) {
            let domain = model.transitions[index].domain;
            let fed = || enabled(store, model, index, domain, |place| found.reachable[place]);
            let more = store.attempt(ROUND_STEPS, || store.or(*covered, fed())).ok()?;
            if std::mem::replace(covered, more) != more {
                let compiled =
                    model.compile_transition(store, net, &net.transitions[index], Some(more));
                (model.transitions[index], has_grown) = (compiled.ok()?, true);
            }
        }
        model.connect(net);
        if !has_grown {
            break;
        }
        if store.steps() > end {
            return None;
        }
    }
    for &index in hard {
        let all =
            model.all_bindings(store, net, &net.transitions[index], &model.transitions[index]);
        let compiled = &mut model.transitions[index];
        compiled.confined =
            Some(Confined { bindings: compiled.guard, is_guard_known: all.is_some() });
        (compiled.passing, compiled.guard) = all.unwrap_or((compiled.domain, compiled.domain));
    }
    Some(())
}
