//! Ways in which a property holds for no good reason.

use net::{
    Binder, Condition, Evaluator, Formula, Guard, Net, Quantifier, Question, Span, Statement,
    Temporal, Term, Undefined,
};

/// Of one property.
const MOST_DOUBTS: usize = 8;

/// A kind of marking, which tells something of a property that holds.
pub(super) struct Doubt {
    pub(super) property: usize,
    pub(super) marking: Formula,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    /// The property says nothing unless the marking is reached.
    Premise(Premise),
    /// If the marking is reached, this guard is false there only because it is undefined.
    Undefined(Span),
}

pub(super) enum Premise {
    Guard(Span),
    Deadlock,
    Other,
}

pub(super) fn doubts(net: &Net) -> Vec<Doubt> {
    let mut all = Vec::new();
    for (property, question) in net.properties.iter().map(|it| &it.question).enumerate() {
        let Question::Holds(formula) = question else { continue };
        let mut finder = Finder { binders: Vec::new(), found: Vec::new() };
        finder.formula(formula, false);
        let found = finder.found.into_iter().take(MOST_DOUBTS);
        all.extend(found.map(|(marking, kind)| Doubt { property, marking, kind }));
    }
    all
}

/// Goes through the parts of a formula that must all hold.
struct Finder<'a> {
    binders: Vec<&'a Binder>,
    found: Vec<(Formula, Kind)>,
}

impl<'a> Finder<'a> {
    fn add(&mut self, marking: Formula, kind: Kind) {
        let for_some = |body, binder: &&Binder| {
            Formula::Atom(Statement::Quantified(Quantifier::Any, (*binder).clone(), Box::new(body)))
        };
        self.found.push((self.binders.iter().rev().fold(marking, for_some), kind));
    }

    fn within(&mut self, binder: &'a Binder, visit: impl FnOnce(&mut Self)) {
        self.binders.push(binder);
        visit(self);
        self.binders.pop();
    }

    fn formula(&mut self, formula: &'a Formula, is_always: bool) {
        match (formula, formula.as_temporal()) {
            (_, Some((Quantifier::All, Temporal::Globally(part)))) => self.formula(part, true),
            (Formula::And(parts), _) => parts.iter().for_each(|part| self.formula(part, is_always)),
            (Formula::Atom(Statement::Quantified(Quantifier::All, binder, body)), _) => {
                self.within(binder, |finder| finder.formula(body, is_always));
            }
            (Formula::Not(part), _) => {
                if let Some((_, Temporal::Finally(Formula::Atom(Statement::Guard(goal))))) =
                    part.as_temporal()
                    && Term::from(goal).may_be_undefined()
                {
                    self.add(Formula::defined(goal).negated(), Kind::Undefined(goal.span));
                }
            }
            (Formula::Atom(Statement::Guard(condition)), _) if is_always => self.guard(condition),
            (Formula::Or(parts), _) => {
                let Some((conclusion, premises)) = parts.split_last() else { return };
                premises.iter().for_each(|part| self.negated_premise(part));
                self.formula(conclusion, is_always);
            }
            _ => {}
        }
    }

    /// `a implies b` is `not a or b`.
    fn negated_premise(&mut self, part: &Formula) {
        let premise = match part {
            Formula::Not(premise) => &**premise,
            Formula::Atom(Statement::Guard(Condition { guard: Guard::Not(premise), .. })) => {
                return self.premise(premise);
            }
            _ => return,
        };
        let marking = match premise.as_temporal() {
            Some((_, Temporal::Finally(part) | Temporal::Globally(part))) => part,
            _ => premise,
        };
        match marking {
            Formula::Atom(Statement::Guard(premise)) => self.premise(premise),
            Formula::Deadlock => self.add(Formula::Deadlock, Kind::Premise(Premise::Deadlock)),
            other if other.has_temporal_operator() => {}
            other => self.add(other.clone(), Kind::Premise(Premise::Other)),
        }
    }

    fn guard(&mut self, condition: &'a Condition) {
        match &condition.guard {
            Guard::And(parts) => parts.iter().for_each(|part| self.guard(part)),
            Guard::If(choice) if choice.otherwise.guard == Guard::Constant(true) => {
                self.premise(&choice.condition);
                self.guard(&choice.then);
            }
            Guard::Or(parts) => {
                let Some((conclusion, premises)) = parts.split_last() else { return };
                for part in premises {
                    if let Guard::Not(premise) = &part.guard {
                        self.premise(premise);
                    }
                }
                self.guard(conclusion);
            }
            Guard::Quantified(Quantifier::All, binder, body) => match &binder.filter {
                Some(filter) if Term::from(filter).reads_marking() => {
                    let holds =
                        Box::new(Condition { guard: Guard::Constant(true), span: filter.span });
                    let guard = Guard::Quantified(Quantifier::Any, binder.clone(), holds);
                    self.premise(&Condition { guard, span: filter.span });
                }
                _ => self.within(binder, |finder| finder.guard(body)),
            },
            _ => {}
        }
    }

    fn premise(&mut self, premise: &Condition) {
        if Term::from(premise).reads_marking() {
            let marking = Formula::Atom(Statement::Guard(premise.clone()));
            self.add(marking, Kind::Premise(Premise::Guard(premise.span)));
        }
    }
}

/// All that a function expands to has the span of its call, which then is not the premise.
pub(super) fn is_written_as_premise(text: &str, span: Span) -> bool {
    let is_gap = |it: char| it.is_whitespace() || it == '(' || it == ')';
    let before = text[..span.start as usize].trim_end_matches(is_gap);
    text[span.end as usize..].trim_start_matches(is_gap).starts_with("implies")
        || ["if", "not", "!", "reachable"].iter().any(|word| before.ends_with(word))
}

/// Whether it never looks at a marking, and so has its value in any net.
pub(super) fn is_constant(net: &Net, formula: &Formula) -> bool {
    let evaluator = Evaluator::new(net, 100_000);
    evaluate_atoms(&evaluator, formula).is_ok()
}

/// It fails at the first that needs the marking.
fn evaluate_atoms(evaluator: &Evaluator<'_>, formula: &Formula) -> Result<(), Undefined> {
    match formula {
        Formula::Deadlock | Formula::Enabled(_) => Err(Undefined::Exhausted),
        Formula::Temporal(temporal) if matches!(**temporal, Temporal::Next(_)) => {
            Err(Undefined::Exhausted)
        }
        Formula::Atom(Statement::Guard(condition)) => match evaluator.holds(condition) {
            Ok(_) if evaluator.has_read_marking() => Err(Undefined::Exhausted),
            outcome => outcome.map(drop),
        },
        Formula::Atom(Statement::Quantified(_, binder, body)) => {
            evaluator.for_each(binder, &mut || evaluate_atoms(evaluator, body))
        }
        _ => {
            let mut outcome = Ok(());
            formula.parts(&mut |part| {
                outcome = outcome.clone().and_then(|()| evaluate_atoms(evaluator, part))
            });
            outcome
        }
    }
}
