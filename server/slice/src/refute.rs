//! Proves that a formula never has some value, by going through the ways for it to have it.

use net::{Formula, Guard, Statement, Term, TransitionId};

use crate::counting::Counting;
use crate::draft::Draft;
use crate::linear::{Linear, ways};

/// The cases that one proof may have.
const CASES: u32 = 100;

#[derive(Clone)]
enum Claim<'f> {
    Is(&'f Formula, bool),
    Enabled(TransitionId, bool),
    Holds(Vec<Linear>),
}

/// What is assumed of one marking.
#[derive(Clone, Default)]
struct Case<'f> {
    inequalities: Vec<Linear>,
    enabled: Vec<(TransitionId, bool)>,
    /// Formulas that are not linear. None is both true and false.
    others: Vec<(&'f Formula, bool)>,
    /// One claim of each holds.
    choices: Vec<Vec<Claim<'f>>>,
}

struct Proof<'a> {
    draft: &'a Draft<'a>,
    counting: &'a Counting<'a>,
    cases_left: u32,
}

/// Whether a formula has this value in no reachable marking.
pub(crate) fn is_never(
    draft: &Draft<'_>,
    counting: &Counting<'_>,
    formula: &Formula,
    value: bool,
) -> bool {
    Proof { draft, counting, cases_left: CASES }.refutes(Case::default(), Claim::Is(formula, value))
}

impl Proof<'_> {
    fn refutes<'f>(&mut self, mut case: Case<'f>, claim: Claim<'f>) -> bool {
        let Some(left) = self.cases_left.checked_sub(1) else { return false };
        self.cases_left = left;
        let before = case.inequalities.len();
        if !self.assume(&mut case, claim)
            || case.inequalities.len() > before && self.counting.excludes(&case.inequalities)
        {
            return true;
        }
        let narrowest = (0..case.choices.len()).min_by_key(|&index| case.choices[index].len());
        narrowest.is_some_and(|index| {
            let claims = case.choices.swap_remove(index);
            claims.into_iter().all(|claim| self.refutes(case.clone(), claim))
        })
    }

    /// False if the claim plainly contradicts the case.
    fn assume<'f>(&self, case: &mut Case<'f>, claim: Claim<'f>) -> bool {
        let (formula, value) = match claim {
            Claim::Is(formula, value) => (formula, value),
            Claim::Enabled(id, value) => return self.assume_enabled(case, id, value),
            Claim::Holds(inequalities) => {
                case.inequalities.extend(inequalities);
                return true;
            }
        };
        let guard = match formula {
            Formula::Atom(Statement::Guard(condition)) => Some(&condition.guard),
            _ => None,
        };
        let linear = guard.and_then(|guard| ways(guard, value, None));
        let (claims, is_choice): (Vec<_>, _) = match (formula, linear) {
            (_, Some(ways)) => (ways.into_iter().map(Claim::Holds).collect(), true),
            (Formula::Constant(constant), _) => return *constant == value,
            (Formula::Not(part), _) => return self.assume(case, Claim::Is(part, !value)),
            (Formula::And(parts) | Formula::Or(parts), _) => {
                let claims = parts.iter().map(|part| Claim::Is(part, value));
                (claims.collect(), matches!(formula, Formula::Or(_)) == value)
            }
            (Formula::Enabled(named), _) => {
                (named.iter().map(|&id| Claim::Enabled(id, value)).collect(), value)
            }
            _ => {
                case.others.push((formula, value));
                if case.others.contains(&(formula, !value)) {
                    return false;
                }
                match guard.and_then(|guard| self.consequences(guard, value)) {
                    Some(ways) => (ways.into_iter().map(Claim::Holds).collect(), true),
                    None => return true,
                }
            }
        };
        if is_choice && claims.len() != 1 {
            case.choices.push(claims);
            return true;
        }
        claims.into_iter().all(|claim| self.assume(case, claim))
    }

    /// What a comparison of some colors' tokens says of their ceilings, and of the totals.
    fn consequences(&self, guard: &Guard, value: bool) -> Option<Vec<Vec<Linear>>> {
        let Draft { net, probe, .. } = self.draft;
        let ceiling = |place, colors: Term<'_>| probe.as_ref()?.most_selected(net, place, colors);
        let by_ceilings = ways(guard, value, Some(&ceiling))?;
        let by_totals = ways(guard, value, Some(&|_, _| None))?;
        Some(
            by_ceilings
                .into_iter()
                .zip(by_totals)
                .map(|(one, other)| [one, other].concat())
                .collect(),
        )
    }

    fn assume_enabled(&self, case: &mut Case<'_>, id: TransitionId, value: bool) -> bool {
        if self.draft.is_removed(id) {
            return !value;
        }
        if value {
            let effects = self.draft.effects(id);
            let inputs = effects.iter().filter(|effect| effect.needs > 0);
            case.inequalities.extend(inputs.map(|it| Linear::at_least(it.place, it.needs)));
            case.inequalities.extend(self.draft.net[id].inhibitors.iter().filter_map(|it| {
                Some(Linear::at_most(it.place, i64::try_from(it.threshold).ok()? - 1))
            }));
        }
        case.enabled.push((id, value));
        !case.enabled.contains(&(id, !value))
    }
}
