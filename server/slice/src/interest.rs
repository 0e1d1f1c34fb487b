//! What the properties can see, and so which rules may run.
//!
//! A *goal* is a set of markings of which one only asks whether it is reached: `reachable f`, the
//! failure of `always f`, or the tokens of a bound. For a goal it counts which way a place helps:
//! `count(p) >= 3` wants more in `p`, and a step that only takes from `p` is of no use to it.
//! Every other formula wants both more and fewer in all that it sees.

use net::{
    ArcKind, Arithmetic, Comparison, Formula, Guard, Multiset, Number, PlaceId, Quantifier,
    Question, Statement, Temporal, Term, Transition,
};

use crate::draft::Draft;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    #[default]
    Nothing,
    Total,
    Colors,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Want {
    pub(crate) more: Detail,
    pub(crate) fewer: Detail,
}

/// Whether a formula is wanted true, or a number large.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
    Both,
}

#[derive(Default)]
pub(crate) struct Interest {
    /// For each place, with what decides whether a named transition is enabled.
    pub(crate) wants: Vec<Want>,
    /// The places that a formula reads itself.
    pub(crate) mentioned: Vec<bool>,
    /// The transitions of which a formula asks whether they are enabled.
    pub(crate) named: Vec<bool>,
    /// Some formula is more than goals.
    pub(crate) follows_runs: bool,
    /// One quantifier over runs stands inside another.
    pub(crate) sees_branching: bool,
    /// It matters whether a run ends, or goes on for ever without anything happening.
    pub(crate) sees_ends: bool,
    pub(crate) sees_next: bool,
    pub(crate) wants_deadlock: bool,
    pub(crate) wants_no_deadlock: bool,
}

impl Sign {
    fn flipped(self) -> Sign {
        match self {
            Sign::Plus => Sign::Minus,
            Sign::Minus => Sign::Plus,
            Sign::Both => Sign::Both,
        }
    }
}

impl Want {
    pub(crate) fn add(&mut self, sign: Sign, detail: Detail) {
        if sign != Sign::Minus {
            self.more = self.more.max(detail);
        }
        if sign != Sign::Plus {
            self.fewer = self.fewer.max(detail);
        }
    }
}

/// What it takes for a transition to be enabled, or with `Minus` for it not to be.
pub(crate) fn enabling(
    transition: &Transition,
    sign: Sign,
) -> impl Iterator<Item = (PlaceId, Sign, Detail)> {
    let arcs = transition.arcs.iter().filter_map(move |arc| match arc.kind {
        ArcKind::In | ArcKind::Read => Some((arc.place, sign, Detail::Colors)),
        ArcKind::Unless => Some((arc.place, sign.flipped(), Detail::Colors)),
        ArcKind::Out => None,
    });
    arcs.chain(
        transition.inhibitors.iter().map(move |it| (it.place, sign.flipped(), Detail::Total)),
    )
}

/// Whether it speaks of one marking only.
pub(crate) fn is_state(formula: &Formula) -> bool {
    let mut is_state = true;
    formula.walk(&mut |part| is_state &= !matches!(part, Formula::Runs(..) | Formula::Temporal(_)));
    is_state
}

/// For a quantifier over runs, its operator if that only asks what can be reached.
fn possibility(quantifier: Quantifier, runs: &Formula) -> Option<&Temporal<Formula>> {
    let Formula::Temporal(temporal) = runs else { return None };
    match (quantifier, &**temporal) {
        (Quantifier::Any, Temporal::Finally(_) | Temporal::Until { .. })
        | (Quantifier::All, Temporal::Globally(_)) => Some(temporal),
        _ => None,
    }
}

impl Interest {
    pub(crate) fn new(draft: &Draft<'_>) -> Interest {
        let (places, transitions) = (draft.net.places.len(), draft.net.transitions.len());
        let interest = Interest {
            wants: vec![Want::default(); places],
            mentioned: vec![false; places],
            named: vec![false; transitions],
            ..Interest::default()
        };
        let mut reader = Reader { draft, interest };
        for property in &draft.net.properties {
            match &property.question {
                Question::Holds(formula) => reader.property(formula),
                Question::Bound(places) => {
                    places.iter().for_each(|&it| reader.see(it, Sign::Plus, Detail::Total));
                }
            }
        }
        reader.interest
    }

    pub(crate) fn sees_deadlock(&self) -> bool {
        self.wants_deadlock || self.wants_no_deadlock
    }

    /// Whether a step that no formula sees may be taken sooner.
    pub(crate) fn allows_hurry(&self) -> bool {
        !self.sees_next && !self.wants_no_deadlock
    }

    /// Whether it does no harm if a place has fewer tokens for a while.
    pub(crate) fn may_lack(&self, place: PlaceId, is_tested: bool) -> bool {
        self.wants[place.index()].more == Detail::Nothing && !(is_tested && self.follows_runs)
    }

    /// Whether it does no harm if a place has more tokens for a while.
    pub(crate) fn may_exceed(&self, place: PlaceId, is_tested: bool) -> bool {
        self.wants[place.index()].fewer == Detail::Nothing && !is_tested
    }
}

struct Reader<'a> {
    draft: &'a Draft<'a>,
    interest: Interest,
}

impl Reader<'_> {
    fn see(&mut self, place: PlaceId, sign: Sign, detail: Detail) {
        self.interest.mentioned[place.index()] = true;
        self.interest.wants[place.index()].add(sign, detail);
    }

    /// A formula that is asked of the initial marking.
    fn property(&mut self, formula: &Formula) {
        match formula {
            Formula::Constant(_) => return,
            Formula::Atom(Statement::Quantified(_, _, body)) => return self.property(body),
            Formula::Not(_) | Formula::And(_) | Formula::Or(_) => {
                return formula.parts(&mut |part| self.property(part));
            }
            Formula::Runs(quantifier, runs) => match possibility(*quantifier, runs) {
                Some(Temporal::Finally(goal)) if is_state(goal) => {
                    return self.formula(goal, Sign::Plus, true);
                }
                Some(Temporal::Globally(safe)) if is_state(safe) => {
                    return self.formula(safe, Sign::Minus, true);
                }
                _ => {}
            },
            _ => {}
        }
        self.interest.follows_runs = true;
        self.formula(formula, Sign::Both, false);
    }

    fn formula(&mut self, formula: &Formula, sign: Sign, is_in_runs: bool) {
        match formula {
            Formula::Constant(_) => {}
            Formula::Atom(Statement::Guard(condition)) => self.guard(&condition.guard, sign),
            Formula::Atom(Statement::Quantified(_, _, body)) => {
                self.formula(body, sign, is_in_runs);
            }
            Formula::Deadlock => {
                self.interest.wants_deadlock |= sign != Sign::Minus;
                self.interest.wants_no_deadlock |= sign != Sign::Plus;
            }
            Formula::Enabled(named) => {
                for &id in named.iter().filter(|&&id| !self.draft.is_removed(id)) {
                    self.interest.named[id.index()] = true;
                    for (place, sign, detail) in enabling(&self.draft.net[id], sign) {
                        self.interest.wants[place.index()].add(sign, detail);
                    }
                }
            }
            Formula::Not(part) => self.formula(part, sign.flipped(), is_in_runs),
            Formula::And(_) | Formula::Or(_) => {
                formula.parts(&mut |part| self.formula(part, sign, is_in_runs));
            }
            Formula::Runs(quantifier, runs) => {
                self.interest.sees_branching |= is_in_runs;
                match possibility(*quantifier, runs) {
                    Some(temporal) => temporal.parts().for_each(|it| self.formula(it, sign, true)),
                    None => self.formula(runs, sign, true),
                }
            }
            Formula::Temporal(temporal) => {
                self.interest.sees_ends = true;
                self.interest.sees_next |= matches!(**temporal, Temporal::Next(_));
                temporal.parts().for_each(|part| self.formula(part, sign, is_in_runs));
            }
        }
    }

    fn guard(&mut self, guard: &Guard, sign: Sign) {
        // A part that is undefined makes the whole false, whichever way it is wanted.
        let sign = if Term::Guard(guard).may_be_undefined() { Sign::Both } else { sign };
        match guard {
            Guard::Not(part) => self.guard(&part.guard, sign.flipped()),
            Guard::And(parts) | Guard::Or(parts) => {
                parts.iter().for_each(|part| self.guard(&part.guard, sign));
            }
            Guard::Numbers(comparison, left, right) => {
                let sign = match comparison {
                    Comparison::Greater | Comparison::GreaterOrEqual => sign,
                    Comparison::Less | Comparison::LessOrEqual => sign.flipped(),
                    Comparison::Equal | Comparison::NotEqual => Sign::Both,
                };
                self.number(left, sign);
                self.number(right, sign.flipped());
            }
            _ => self.anything(Term::Guard(guard)),
        }
    }

    fn number(&mut self, number: &Number, sign: Sign) {
        let (of, detail, selection) = match number {
            Number::Arithmetic(Arithmetic::Add, left, right) => {
                self.number(left, sign);
                return self.number(right, sign);
            }
            Number::Arithmetic(Arithmetic::Subtract, left, right) => {
                self.number(left, sign);
                return self.number(right, sign.flipped());
            }
            Number::Cardinality { of, .. } => (of, Detail::Total, None),
            Number::Occurrences { of, color, .. } => (of, Detail::Colors, Some(Term::Color(color))),
            Number::Among { of, among, .. } => (of, Detail::Colors, Some(Term::Multiset(among))),
            _ => return Term::Number(number).parts(&mut |part| self.anything(part)),
        };
        match **of {
            Multiset::Marking(place) => self.see(place, sign, detail),
            _ => self.anything(Term::Multiset(of)),
        }
        selection.into_iter().for_each(|term| self.anything(term));
    }

    fn anything(&mut self, term: Term<'_>) {
        match term {
            Term::Multiset(&Multiset::Marking(place)) => {
                self.see(place, Sign::Both, Detail::Colors);
            }
            Term::Number(number) => self.number(number, Sign::Both),
            _ => term.parts(&mut |part| self.anything(part)),
        }
    }
}
