//! Holds slices to the interpreter: each keeps the answers to its properties.

use analysis::Cancellation;
use net::{Net, Property, Question};

use crate::ground::Ground;
use crate::logic::Graph;
use crate::runner::{Outcome, ensure, for_all_behaviors};

const STATES: usize = 400;

fn check(whole: &Graph, properties: &[Property]) -> Outcome {
    let net = Net { properties: properties.to_vec(), ..whole.ground.net.clone() };
    for slicer in [slice::slice, slice::traceable_slice] {
        let sliced = slicer(&net, &Cancellation::default())?.net;
        let ground = Ground::new(&sliced);
        let part = Graph::new(&ground, STATES);
        ensure!(sliced.properties.len() == properties.len(), "slice", "a property is lost");
        for (before, after) in properties.iter().zip(&sliced.properties) {
            let agrees = match (&before.question, &after.question) {
                (Question::Holds(before), Question::Holds(after)) => whole
                    .verdict(before)
                    .zip(part.verdict(after))
                    .is_none_or(|(before, after)| before == after),
                (Question::Bound(before), Question::Bound(after)) => {
                    let (before, after) = (whole.most(before), part.most(after));
                    (!whole.is_complete || after <= before)
                        && (!part.is_complete || before <= after)
                }
                _ => false,
            };
            ensure!(
                agrees,
                "slice",
                "{} has another answer on /*\n{}*/",
                before.name,
                syntax::print(&sliced)
            );
        }
    }
    Ok(())
}

#[test]
fn slices_keep_their_answers() {
    for_all_behaviors(|net| {
        if net.properties.is_empty() {
            return Ok(());
        }
        let ground = Ground::new(net);
        let whole = Graph::new(&ground, STATES);
        let together = Some(&net.properties[..]).filter(|all| all.len() > 1);
        net.properties
            .chunks(1)
            .chain(together)
            .try_for_each(|properties| check(&whole, properties))
    });
}
