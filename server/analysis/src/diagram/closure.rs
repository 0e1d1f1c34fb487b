//! Follows a relation any number of times, in far fewer steps than its paths are long.
//!
//! *Sliding* follows steps of 1 in one go: if every `x < 70` leads to `x + 1`, then 5 leads to all of
//! `5..70`, which is "no stop lies between". Other steps are squared: `+3`, `+6`, `+12`.

use super::{Field, Fields, Node, Store, in_lane};
use crate::budget::{CLOSURE_STEPS, SHORTCUT_STEPS};

/// How often sliding is tried before squaring. A counter that wraps or turns needs several.
const SLIDES: usize = 3;

impl Store {
    /// The colors that `relation`, from lane 0 to lane 1, leads to from `start`. When a budget
    /// runs out, the error holds some of them.
    pub(crate) fn closure(
        &self,
        start: Node,
        relation: Node,
        fields: &[Field],
    ) -> Result<Node, Node> {
        self.symbolic_closure(start, relation, fields).or_else(|some| {
            self.optional(CLOSURE_STEPS, || self.listed_closure(some, relation, fields))
                .flatten()
                .ok_or(some)
        })
    }

    fn symbolic_closure(
        &self,
        start: Node,
        relation: Node,
        fields: &[Field],
    ) -> Result<Node, Node> {
        let with_image = |set: Node, relation: Node| {
            self.or(set, self.change_lane(self.join(set, relation, fields), fields, 1, 0))
        };
        let mut set = start;
        for _ in 0..SLIDES {
            let round = self.optional(SHORTCUT_STEPS, || {
                let slid = self.slide(set, relation, fields);
                (slid, with_image(slid, relation))
            });
            match round {
                Some((slid, more)) if more == slid => return Ok(slid),
                Some((_, more)) => set = more,
                None => break,
            }
        }
        // After `n` rounds, `power` is 2^n steps long and `set` has every shorter path.
        let (mut power, end) = (relation, self.steps() + self.allowance(CLOSURE_STEPS));
        while self.steps() < end {
            let more = self.optional(SHORTCUT_STEPS, || with_image(set, power)).ok_or(set)?;
            if more == set {
                return Ok(set);
            }
            set = more;
            power =
                self.optional(SHORTCUT_STEPS, || self.compose(power, power, fields)).ok_or(set)?;
        }
        Err(set)
    }

    /// Follows, field by field, the steps of `relation` that only add 1 or only subtract 1.
    fn slide(&self, mut set: Node, relation: Node, fields: &[Field]) -> Node {
        for (index, &field) in fields.iter().enumerate() {
            let mut others = Fields::from_slice(fields);
            others.remove(index);
            let unchanged = self.identity(&others);
            for direction in [1, -1] {
                let step = self.difference(field.in_lane(1), field, direction, direction);
                let moving = self.join(relation, self.and(step, unchanged), &in_lane(fields, 1));
                if !moving.is_empty() {
                    set = self.run_on(set, moving, field, direction);
                }
            }
        }
        set
    }

    /// Moves `field` on from each member of `set` for as long as the color is among `moving`.
    fn run_on(&self, set: Node, moving: Node, field: Field, direction: i64) -> Node {
        let [end, start, between] = [0, 1, 2].map(|lane| field.in_lane(lane));
        let ahead = |front, behind, least: i64| match direction {
            1 => self.difference(front, behind, least, i64::MAX),
            _ => self.difference(behind, front, least, i64::MAX),
        };
        let stopping = self.not(self.rename(moving, &[field], &[between]));
        let stopping = self.and(stopping, ahead(between, start, 0));
        let blocked = self.join(stopping, ahead(end, between, 1), &[between]);
        let runs = self.without(ahead(end, start, 0), blocked);
        self.join(self.rename(set, &[field], &[start]), runs, &[start])
    }
}
