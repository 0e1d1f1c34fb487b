//! Transitions that only watch: each is enabled where an undefined output blocks a binding.
//!
//! Such a binding does not exist, so no reduction keeps apart the markings in which it has its
//! inputs. A probe makes it a binding like any other.

use crate::{Arc, ArcKind, Net, Term, Transition, TransitionId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutputArc {
    pub transition: TransitionId,
    /// An index into [`Transition::arcs`].
    pub arc: usize,
}

impl std::ops::Index<OutputArc> for Net {
    type Output = Arc;

    fn index(&self, output: OutputArc) -> &Arc {
        &self[output.transition].arcs[output.arc]
    }
}

impl Net {
    /// The output arcs whose form lets them be undefined.
    pub fn partial_outputs(&self) -> impl Iterator<Item = OutputArc> {
        self.firing_ids().flat_map(move |transition| {
            let is_partial = |arc: &Arc| {
                Term::Multiset(&arc.tokens).may_be_undefined()
                    || !self.is_full(self[arc.place].sort)
            };
            let arcs = self[transition].arcs.iter().enumerate();
            arcs.filter(move |(_, arc)| arc.kind == ArcKind::Out && is_partial(arc))
                .map(move |(arc, _)| OutputArc { transition, arc })
        })
    }

    /// The net with a probe for each of these arcs. A probe has its transition's guard, reads its
    /// inputs, and has that one output, which moves nothing and must be undefined.
    pub fn with_probes(&self, outputs: &[OutputArc]) -> Net {
        let mut net = Net { probes: self.probes + outputs.len(), ..self.clone() };
        for &output in outputs {
            let source = &self[output.transition];
            let test = |arc: &Arc| match arc.kind {
                ArcKind::In | ArcKind::Read => Some(Arc { kind: ArcKind::Read, ..arc.clone() }),
                ArcKind::Unless => Some(arc.clone()),
                ArcKind::Out => None,
            };
            let arcs = source.arcs.iter().filter_map(test).chain([self[output].clone()]).collect();
            net.add_transition(Transition { arcs, resets: Vec::new(), ..source.clone() });
        }
        net
    }

    /// The transitions that are no probes.
    pub fn firing_ids(&self) -> impl ExactSizeIterator<Item = TransitionId> + Clone + use<> {
        self.transition_ids().take(self.transitions.len() - self.probes)
    }

    pub fn probe_ids(&self) -> impl Iterator<Item = TransitionId> + use<> {
        self.transition_ids().skip(self.transitions.len() - self.probes)
    }

    pub fn is_probe(&self, id: TransitionId) -> bool {
        id.index() >= self.transitions.len() - self.probes
    }
}
