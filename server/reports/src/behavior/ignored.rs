//! Which results carry over to a source whose time or priorities are left out.
//!
//! Leaving them out adds runs, and enables more in each marking. So what never happens in the net
//! never happens in its source, and little else can be said.

use net::{Feature, Formula, Net, Quantifier, Statement, Temporal};

#[derive(Clone, Copy)]
pub(super) struct Ignored {
    time: bool,
    priorities: bool,
    /// The source has the same steps, but may also stay in any marking for ever.
    waiting: bool,
}

impl Ignored {
    pub(super) fn new(net: &Net) -> Ignored {
        let has = |feature| net.omissions.iter().any(|omission| omission.feature == feature);
        Ignored {
            time: has(Feature::Time),
            priorities: has(Feature::Priorities),
            waiting: net.may_wait,
        }
    }

    pub(super) fn adds_runs(self) -> bool {
        self.time || self.priorities
    }

    /// What a result that does not carry over was found without.
    pub(super) fn names(self) -> Vec<&'static str> {
        let is_timed = self.time || self.waiting && !self.priorities;
        [(is_timed, "time"), (self.priorities, "priorities")]
            .into_iter()
            .filter_map(|(is_ignored, name)| is_ignored.then_some(name))
            .collect()
    }

    pub(super) fn words(self) -> String {
        self.names().join(" and ")
    }

    /// Whether the source has this value too, wherever it reaches a marking that has it in the net.
    pub(super) fn carries_over(self, formula: &Formula, value: bool) -> bool {
        let carries = |part| self.carries_over(part, value);
        match (formula, formula.as_temporal()) {
            _ if !self.adds_runs() && !self.waiting => true,
            (_, Some((runs, temporal))) => {
                let is_of_all_runs = value == (runs == Quantifier::All);
                let is_safety = match temporal {
                    Temporal::Next(_) => return false,
                    Temporal::Globally(_) => value,
                    Temporal::Finally(_) | Temporal::Until { .. } => !value,
                };
                let keeps_the_runs = if is_of_all_runs { is_safety } else { !self.adds_runs() };
                keeps_the_runs && temporal.parts().all(carries)
            }
            (Formula::Constant(_) | Formula::Atom(Statement::Guard(_)), _) => true,
            (Formula::Atom(Statement::Quantified(_, _, body)), _) => carries(body),
            (Formula::Deadlock, _) => value || !self.adds_runs(),
            (Formula::Enabled(_), _) => !value || !self.adds_runs(),
            (Formula::Not(part), _) => self.carries_over(part, !value),
            (Formula::And(parts) | Formula::Or(parts), _) => parts.iter().all(carries),
            (Formula::Runs(..) | Formula::Temporal(_), _) => false,
        }
    }
}
