//! The bindings that have their inputs in a marking, and that an undefined output blocks.

use net::{ArcKind, Evaluator, Net, OutputArc, Undefined, Valuation};

use crate::engine::STEPS;
use crate::{Engine, Game, Marking, Step, Tokens};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blocked {
    pub output: OutputArc,
    /// Of the variables that its guard, its inputs and that arc have.
    pub values: Valuation,
    pub reason: Undefined,
}

impl Engine<'_> {
    /// Some of the bindings that its searches have found blocked.
    pub fn blocked(&self) -> &[Blocked] {
        &self.blocked
    }

    /// For a step that has an undefined arc.
    pub(crate) fn note_blocked(&mut self, step: &Step, tokens: &impl Tokens) -> Option<()> {
        let (net, transition) = (self.net, step.transition);
        self.blocked.iter().all(|it| it.output.transition != transition).then_some(())?;
        let (variables, arcs) = (net[transition].variables(), &net[transition].arcs);
        let evaluator = self.evaluator();
        evaluator.bind(&variables, &step.binding);
        let values = evaluator.valuation(&variables);
        let bags: Vec<_> =
            arcs.iter().map(|it| evaluator.tokens_of(&it.tokens, net[it.place].sort)).collect();
        for (arc, bag) in arcs.iter().zip(&bags).filter(|(arc, _)| arc.kind != ArcKind::Out) {
            for (color, &weight) in bag.as_ref().ok()? {
                let count =
                    self.known_cell(arc.place, color).map_or(0, |it| tokens.count(self, it));
                // In the fixed point, a color that is there in any number may be missing too.
                let passes = if arc.kind.consumes() {
                    count >= weight
                } else {
                    count < weight || count == u64::MAX
                };
                passes.then_some(())?;
            }
        }
        self.blocked.extend(bags.into_iter().enumerate().filter_map(|(arc, bag)| {
            let reason = bag.err().filter(|it| !it.is_unsettled())?;
            Some(Blocked { output: OutputArc { transition, arc }, values: values.clone(), reason })
        }));
        Some(())
    }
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
