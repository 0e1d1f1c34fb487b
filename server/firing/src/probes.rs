//! The bindings that have their inputs in a marking, and that an undefined output blocks.

use net::{Evaluator, Net, OutputArc, Undefined, Valuation};

use crate::engine::STEPS;
use crate::{Game, Marking};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blocked {
    pub output: OutputArc,
    /// Of the variables that its guard, its inputs and that arc have.
    pub values: Valuation,
    pub reason: Undefined,
}

/// One binding for each of `outputs` that blocks any, as far as a bounded search finds them.
pub fn blocked_outputs(net: &Net, marking: &Marking, outputs: &[OutputArc]) -> Vec<Blocked> {
    if outputs.is_empty() {
        return Vec::new();
    }
    let probed = net.with_probes(outputs);
    let Ok(game) = Game::new(&probed, None) else { return Vec::new() };
    let found = probed.probe_ids().zip(outputs).filter_map(|(probe, &output)| {
        let binding = game.bindings(marking, probe, &Valuation::new(), 1).found.pop()?;
        let (evaluator, variables, arc) =
            (Evaluator::new(net, STEPS), probed[probe].variables(), &net[output]);
        evaluator.bind(&variables, &binding);
        let reason = evaluator.tokens_of(&arc.tokens, net[arc.place].sort).err()?;
        Some(Blocked { output, values: evaluator.valuation(&variables), reason })
    });
    found.collect()
}
