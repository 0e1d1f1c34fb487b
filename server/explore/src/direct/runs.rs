//! Random runs in colors.

use fastrand::Rng;
use net::Formula;

use super::atoms::{self, Atom};
use super::search::Search;
use crate::formulas::target;
use crate::meter::Meter;
use crate::{Answer, Outcome, Stop, Trace, Verdict, Witness};

const LEAST_WORK: u64 = 20_000_000;

/// Looks for a deadlock, and for markings that decide a formula, for about so much work.
pub(super) fn hunt(
    search: &mut Search<'_>,
    formulas: &[Option<Formula<Atom<'_>>>],
    work: u64,
    outcome: &mut Outcome,
    meter: &mut Meter<'_>,
) -> Result<(), Stop> {
    let (game, net, limit) = (search.game, search.game.net(), meter.work + work.max(LEAST_WORK));
    let targets: Vec<_> = formulas.iter().map(|formula| target(formula.as_ref()?)).collect();
    let mut rng = Rng::with_seed(meter.work);
    while meter.work < limit {
        let (mut marking, mut steps) = (search.markings[0].clone(), Vec::new());
        let length = 32 << rng.u32(..).trailing_zeros().min(9);
        meter.spend(1_000 + super::search::bytes(&marking))?;
        while steps.len() < length && meter.work < limit {
            let step = game.random_step(&marking, rng.u64(..));
            let is_stuck = step.as_ref().is_none_or(|step| game.fire(&mut marking, step).is_err());
            steps.extend(step.filter(|_| !is_stuck));
            let witness = || {
                let trace = Some(Trace { steps: steps.clone(), loop_start: None }.into());
                Some(Witness { trace, is_shortest: false })
            };
            if is_stuck {
                if outcome.deadlock.is_none() && game.is_dead(&marking) {
                    outcome.deadlock = witness();
                }
                break;
            }
            for (id, place) in net.place_ids().zip(&mut outcome.places) {
                place.most = place.most.max(marking.total(id));
            }
            for (target, answer) in targets.iter().zip(&mut outcome.answers) {
                let Some(target) = target.as_ref().filter(|_| answer.verdict == Verdict::Unknown)
                else {
                    continue;
                };
                meter.spend(atoms::work(net, &target.marking, &marking))?;
                if atoms::value(game, &target.marking, &marking) == Some(true) {
                    *answer = Answer { witness: witness(), ..Verdict::from(target.verdict).into() };
                }
            }
            meter.spend(5_000 + 500 * net.transitions.len())?;
        }
        search.fired.extend(steps);
    }
    Ok(())
}
