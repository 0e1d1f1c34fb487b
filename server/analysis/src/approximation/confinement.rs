//! Compiles a transition for just the bindings whose inputs are there, where all are too many.
//!
//! `a % b` over two sets of a billion integers has no small diagram, but Euclid's algorithm on
//! one pair meets few of them. So such a transition starts with no bindings. Each round finds
//! those that the colors reached so far enable, and compiles it for them, until no more come.

use net::{Net, TransitionId};

use super::{Approximation, enabled};
use crate::Error;
use crate::budget::{CONFINEMENT_STEPS, ROUND_STEPS};
use crate::diagram::{Node, Store};
use crate::model::{Confined, Model};

/// Compiles the `hard` transitions, which have no bindings so far. It fails with `refusal` if that
/// is too much, and with an error of its own if a binding that is needed overflows.
pub(crate) fn confine(
    store: &Store,
    net: &Net,
    model: &mut Model,
    hard: &[TransitionId],
    refusal: Error,
) -> Result<(), Error> {
    let (mut covered, end) =
        (vec![Node::ZERO; hard.len()], store.steps() + store.scaled(CONFINEMENT_STEPS));
    let mut found = Approximation::initial(store, model);
    loop {
        let allowed = Approximation::everything(model).live;
        found = found.grown(store, model, &allowed);
        let mut has_grown = false;
        for (&id, covered) in hard.iter().zip(&mut covered) {
            let index = id.index();
            let domain = model.transitions[index].domain;
            let fed = || enabled(store, model, index, domain, |place| found.reachable[place]);
            let Ok(more) = store.attempt(ROUND_STEPS, || store.or(*covered, fed())) else {
                return Err(refusal);
            };
            if std::mem::replace(covered, more) != more {
                let compiled = model.compile_transition(store, net, id, Some(more));
                model.transitions[index] = compiled.map_err(|(cause, span)| {
                    let error = cause.at(net, &net[id].name, span);
                    if error.is_limit() { refusal.clone() } else { error }
                })?;
                has_grown = true;
            }
        }
        model.connect(net);
        if !has_grown {
            break;
        }
        if store.steps() > end {
            return Err(refusal);
        }
    }
    for &id in hard {
        let all = model.all_bindings(store, net, id, &model.transitions[id.index()]);
        let compiled = &mut model.transitions[id.index()];
        compiled.confined =
            Some(Confined { bindings: compiled.guard, is_guard_known: all.is_some() });
        (compiled.passing, compiled.guard) = all.unwrap_or((compiled.domain, compiled.domain));
    }
    Ok(())
}
