//! What a formula says of one marking, without negations.

use net::{Formula, Quantifier, TransitionId};

pub(crate) trait Atom: Clone + Sync {
    fn negated(&self) -> Self;

    /// The work of evaluating it.
    fn size(&self) -> usize;
}

/// One marking, as predicates read it. An answer is `None` where a budget ran out.
pub(crate) trait View<A> {
    fn holds(&self, atom: &A) -> Option<bool>;

    fn is_enabled(&self, transition: TransitionId) -> Option<bool>;

    fn is_dead(&self) -> Option<bool>;
}

#[derive(Clone, Debug)]
pub(crate) enum Predicate<A> {
    Atom(A),
    Dead(bool),
    /// Whether one of these is enabled.
    Enabled(Vec<TransitionId>, bool),
    Joined(Quantifier, Vec<Predicate<A>>),
}

impl<A: Atom> Predicate<A> {
    /// That a local formula has `value`.
    pub(crate) fn new(formula: &Formula<A>, value: bool) -> Predicate<A> {
        let each = |parts: &[Formula<A>], needs_all: bool| {
            let how = if needs_all { Quantifier::All } else { Quantifier::Any };
            Predicate::Joined(how, parts.iter().map(|part| Predicate::new(part, value)).collect())
        };
        match formula {
            Formula::Constant(own) => each(&[], *own == value),
            Formula::Atom(atom) => {
                Predicate::Atom(if value { atom.clone() } else { atom.negated() })
            }
            Formula::Deadlock => Predicate::Dead(value),
            Formula::Enabled(ids) => Predicate::Enabled(ids.clone(), value),
            Formula::Not(part) => Predicate::new(part, !value),
            Formula::And(parts) => each(parts, value),
            Formula::Or(parts) => each(parts, !value),
            Formula::Runs(..) | Formula::Temporal(_) => unreachable!("the formula is local"),
        }
    }

    #[inline]
    pub(crate) fn value(&self, view: &impl View<A>) -> Option<bool> {
        match self {
            Predicate::Atom(atom) => view.holds(atom),
            _ => self.compound_value(view),
        }
    }

    fn compound_value(&self, view: &impl View<A>) -> Option<bool> {
        match self {
            Predicate::Atom(atom) => view.holds(atom),
            Predicate::Dead(value) => Some(view.is_dead()? == *value),
            Predicate::Enabled(transitions, value) => {
                let each = transitions.iter().map(|&id| view.is_enabled(id));
                Some(Quantifier::Any.of(each)? == *value)
            }
            Predicate::Joined(how, parts) => how.of(parts.iter().map(|part| part.value(view))),
        }
    }

    pub(crate) fn holds(&self, view: &impl View<A>) -> bool {
        self.value(view) == Some(true)
    }

    /// Whether it asks what is enabled.
    pub(crate) fn needs_events(&self) -> bool {
        match self {
            Predicate::Atom(_) => false,
            Predicate::Dead(_) | Predicate::Enabled(..) => true,
            Predicate::Joined(_, parts) => parts.iter().any(Predicate::needs_events),
        }
    }

    /// The work of evaluating all of it.
    pub(crate) fn size(&self) -> usize {
        1 + match self {
            Predicate::Atom(atom) => atom.size(),
            Predicate::Dead(_) => 0,
            Predicate::Enabled(transitions, _) => transitions.len(),
            Predicate::Joined(_, parts) => parts.iter().map(Predicate::size).sum(),
        }
    }
}
