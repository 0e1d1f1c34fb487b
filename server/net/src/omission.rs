//! What a source says and its net leaves out.

use crate::{Net, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// Rates and firing weights, which do not change what can happen.
    Rates,
    /// Leaving it out only adds behavior.
    Time,
    /// A timed net without any bound can still wait for ever. Leaving that out loses these runs.
    Waiting,
    /// Priorities that differ. Leaving them out only adds behavior.
    Priorities,
    /// An element that is not understood, beside or on nodes and arcs.
    Element,
    /// A formula that only a tool for stochastic nets, or for another logic, can answer.
    Measure,
}

/// A net has one for each feature, and one for each name of an unknown element or a skipped query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Omission {
    pub feature: Feature,
    /// The whole text of the diagnostic. It names no flag or setting.
    pub message: String,
    /// Its first occurrence.
    pub span: Span,
}

impl Omission {
    pub fn of_priorities(span: Span, cause: &str) -> Omission {
        let message = format!(
            "Priorities are left out: {cause}. What never fires or is never reached stays so; \
             deadlocks, liveness and bounds may differ."
        );
        Omission { feature: Feature::Priorities, message, span }
    }
}

impl Net {
    /// Gives all transitions one priority, and notes that if they differed.
    pub fn leave_out_priorities(&mut self) {
        let levels = self.priority_levels();
        let is_noted = self.omissions.iter().any(|it| it.feature == Feature::Priorities);
        if let ([highest, .., lowest], false) = (&levels[..], is_noted) {
            let (high, low) = (&self[highest[0]], &self[lowest[0]]);
            let cause = format!("`{}` outranks `{}`", high.name, low.name);
            self.omissions.push(Omission::of_priorities(high.site.name, &cause));
            self.omissions.sort_by_key(|omission| omission.span);
        }
        self.transitions.iter_mut().for_each(|transition| transition.priority = 0);
    }
}
