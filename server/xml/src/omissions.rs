//! Collects what a net leaves out of its source, in the same words for every format.

use net::{Feature, Net, Omission, Span};

use crate::report::{quoted_tag, shortened};
use crate::{Node, Vocabulary, limits};

/// A transition fires only while none of a higher rank is enabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// Immediate transitions outrank timed ones.
    pub immediate: bool,
    pub priority: i64,
}

impl Rank {
    /// Of a transition that says nothing of time or priority.
    pub const PLAIN: Rank = Rank { immediate: true, priority: 0 };
}

#[derive(Clone)]
struct Ranked {
    rank: Rank,
    transition: String,
    span: Span,
}

#[derive(Clone, Default)]
pub struct Omissions {
    found: Vec<Omission>,
    lowest: Option<Ranked>,
    highest: Option<Ranked>,
}

impl Omissions {
    pub fn rates(&mut self, span: Span) {
        let message = "Rates and firing weights are left out. They do not change what can \
            happen, but the quotient does not preserve them.";
        self.add(Feature::Rates, span, message.to_owned());
    }

    /// `what` is the thing at `span`, such as "this interval".
    pub fn time(&mut self, span: Span, what: &str) {
        let message = format!(
            "Time is left out, such as {what}. The net can do more without it, \
             so every \"never\" still holds."
        );
        self.add(Feature::Time, span, message);
    }

    /// Call it for every transition. `span` is where its rank is given, or else its name.
    pub fn rank(&mut self, transition: &str, rank: Rank, span: Span) {
        let ranked = || Some(Ranked { rank, transition: shortened(transition, 24), span });
        if self.lowest.as_ref().is_none_or(|lowest| rank < lowest.rank) {
            self.lowest = ranked();
        }
        if self.highest.as_ref().is_none_or(|highest| rank > highest.rank) {
            self.highest = ranked();
        }
    }

    /// For a priority that is no plain number, and so may differ from any other.
    pub fn computed_priority(&mut self, span: Span) {
        self.priorities(span, "this one is no plain number");
    }

    fn priorities(&mut self, span: Span, cause: &str) {
        let message = format!(
            "Priorities are left out: {cause}. The net can do more without them, \
             so every \"never\" still holds."
        );
        self.add(Feature::Priorities, span, message);
    }

    pub fn element<T: Vocabulary>(&mut self, node: Node<'_, T>) {
        let tag = quoted_tag(node.name());
        self.unknown(node.name_span(), &format!("The unknown element {tag}"));
    }

    /// `what` starts a sentence.
    pub fn unknown(&mut self, span: Span, what: &str) {
        let message =
            format!("{what} is ignored. If it affects behavior, the results may be wrong.");
        self.add(Feature::Element, span, message);
    }

    /// For a part of the file that the net does not depend on, such as a query.
    pub fn skipped(&mut self, span: Span, what: &str, cause: &str) {
        let end = if cause.ends_with('?') { "" } else { "." };
        self.add(Feature::Element, span, format!("{what} is skipped: {cause}{end}"));
    }

    fn add(&mut self, feature: Feature, span: Span, message: String) {
        let is_same = |known: &&mut Omission| {
            known.feature == feature && (feature != Feature::Element || known.message == message)
        };
        let has_room = feature != Feature::Element || self.found.len() < limits::PROBLEMS;
        match self.found.iter_mut().find(is_same) {
            Some(known) if span < known.span => *known = Omission { feature, message, span },
            None if has_room => self.found.push(Omission { feature, message, span }),
            _ => {}
        }
    }

    pub fn finish(mut self, net: &mut Net) {
        if let (Some(low), Some(high)) = (self.lowest.take(), self.highest.take())
            && low.rank != high.rank
        {
            let (high_name, low_name) = (&high.transition, &low.transition);
            let cause = if low.rank.immediate == high.rank.immediate {
                format!("{high_name} outranks {low_name}")
            } else {
                format!("the immediate {high_name} outranks the timed {low_name}")
            };
            self.priorities(if high.rank == Rank::PLAIN { low.span } else { high.span }, &cause);
        }
        self.found.sort_by_key(|omission| omission.span);
        net.omissions = self.found;
    }
}
