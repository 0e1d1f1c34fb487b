//! The tokens of every place.

use std::sync::Arc;

use net::{Bag, Condition, Evaluator, Net, Ordinals, PlaceId, Term, limits};

use crate::boxes::Boxes;
use crate::{Effect, Engine, Refusal, Tokens};

/// Evaluator steps for a place's marking before ranges are tried, and after they have failed.
const FEW_STEPS: u64 = 50_000;
const MANY_STEPS: u64 = 5_000_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Marking {
    /// The initial tokens of the places that have too many colors to list. None of these is reset.
    unlisted: Arc<[Boxes]>,
    /// The count of each color for which it differs from `unlisted`.
    listed: Vec<Bag>,
    totals: Vec<u128>,
}

impl Marking {
    pub(crate) fn initial(net: &Net, evaluator: &Evaluator<'_>) -> Result<Marking, PlaceId> {
        let (mut unlisted, mut listed, mut totals) = (Vec::new(), Vec::new(), Vec::new());
        for id in net.place_ids() {
            let list = |steps| {
                evaluator.allow(steps);
                Some((Boxes::default(), evaluator.tokens_of(&net[id].marking, net[id].sort).ok()?))
            };
            let describe = || {
                net.resets().all(|reset| reset.place != id).then_some(())?;
                evaluator.allow(FEW_STEPS);
                Some((Boxes::new(net, evaluator, &net[id].marking)?, Bag::new()))
            };
            let found = list(FEW_STEPS).or_else(describe).or_else(|| list(MANY_STEPS));
            let (boxes, bag) = found.ok_or(id)?;
            let total = boxes.sum(|count| count).ok_or(id)?;
            totals.push(total + bag.values().map(|&count| u128::from(count)).sum::<u128>());
            unlisted.push(boxes);
            listed.push(bag);
        }
        Ok(Marking { unlisted: unlisted.into(), listed, totals })
    }

    pub fn total(&self, place: PlaceId) -> u128 {
        self.totals[place.index()]
    }

    pub fn count(&self, place: PlaceId, color: &[u64]) -> u64 {
        let listed = self.listed[place.index()].get(color).copied();
        listed.unwrap_or_else(|| self.unlisted[place.index()].count(color))
    }

    /// How many colors have a token there.
    pub fn color_count(&self, place: PlaceId) -> u128 {
        let unlisted = &self.unlisted[place.index()];
        let initially = unlisted.sum(|_| 1).unwrap_or(u128::MAX);
        self.listed[place.index()].iter().fold(initially, |colors, (color, &count)| {
            colors + u128::from(count > 0) - u128::from(unlisted.count(color) > 0)
        })
    }

    /// The colors that have a token there, each with its count.
    pub fn tokens(&self, place: PlaceId) -> impl Iterator<Item = (Ordinals, u64)> + '_ {
        let listed = &self.listed[place.index()];
        let changed = listed.iter().map(|(color, &count)| (color.clone(), count));
        let others = self.unlisted[place.index()].colors();
        changed
            .filter(|&(_, count)| count > 0)
            .chain(others.filter(|(color, _)| !listed.contains_key(color)))
    }

    /// All of a place's tokens, unless they are too many to list.
    pub fn bag(&self, place: PlaceId) -> Option<&Bag> {
        self.is_listed(place).then(|| &self.listed[place.index()])
    }

    pub fn is_listed(&self, place: PlaceId) -> bool {
        self.unlisted[place.index()].is_empty()
    }

    /// Whether [`Marking::bags`] has all the tokens that a guard reads.
    pub fn lists_all_for(&self, guard: &Condition) -> bool {
        Term::from(guard).places().iter().all(|&(place, _)| self.is_listed(place))
    }

    /// By place. Each is whole only if [`Marking::bag`] returns it.
    pub fn bags(&self) -> &[Bag] {
        &self.listed
    }

    /// Whether it has at least the tokens of an earlier or later marking of the same run.
    pub fn covers(&self, other: &Marking) -> bool {
        self.totals.iter().zip(&other.totals).all(|(own, other)| own >= other)
            && (0..self.listed.len()).all(|index| {
                let place = PlaceId(index as u32);
                let mut colors = other.listed[index].keys().chain(self.listed[index].keys());
                colors.all(|color| self.count(place, color) >= other.count(place, color))
            })
    }

    /// The effect takes no more than there is.
    pub(crate) fn apply(&mut self, effect: &Effect) -> Result<(), Refusal> {
        let after = |marking: &Marking, place, color: &[u64], change: i128| {
            i128::from(marking.count(place, color)) + change
        };
        let most = i128::from(limits::TOKENS);
        let passes = |((place, color), by): &(&(PlaceId, Ordinals), &i128)| {
            after(self, *place, color, **by) > most
        };
        if let Some(((place, _), _)) = effect.iter().find(passes) {
            return Err(Refusal::Overflow(Some(*place)));
        }
        for ((place, color), &change) in effect {
            let (index, count) = (place.index(), after(self, *place, color, change) as u64);
            if count == self.unlisted[index].count(color) {
                self.listed[index].remove(color);
            } else {
                self.listed[index].insert(color.clone(), count);
            }
            self.totals[index] = self.totals[index].saturating_add_signed(change);
        }
        Ok(())
    }
}

impl Tokens for Marking {
    fn count(&self, engine: &Engine<'_>, cell: u32) -> u64 {
        let (place, color) = engine.color(cell);
        self.count(place, color)
    }

    fn total(&self, place: PlaceId) -> u128 {
        self.total(place)
    }

    fn fitting<'t>(
        &'t self,
        engine: &'t Engine<'_>,
        place: PlaceId,
        prefix: &'t [u64],
    ) -> impl Iterator<Item = Result<u32, &'t [u64]>> {
        let colors =
            self.listed[place.index()].range(Ordinals::from(prefix)..).map(|(color, _)| &color[..]);
        let fitting = colors.take_while(move |color| color.starts_with(prefix));
        fitting.map(move |color| engine.known_cell(place, color).ok_or(color))
    }
}
