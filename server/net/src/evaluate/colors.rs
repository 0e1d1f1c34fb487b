//! Colors and lists.

use smallvec::smallvec;

use super::{Evaluator, Ordinals, Undefined, Value};
use crate::{Color, SortId, SortKind};

impl Evaluator<'_> {
    pub fn color(&self, color: &Color) -> Value<Ordinals> {
        let net = self.net;
        Ok(match color {
            Color::Constant { ordinal, .. } => smallvec![*ordinal],
            Color::Variable(variable) => self.values.borrow()[variable.index()].clone(),
            Color::Shift { color, by } => {
                let size = net.sort_of(color).and_then(|sort| net.scalar_size(sort)).unwrap_or(1);
                smallvec![(self.color(color)?[0] + by.rem_euclid(size as i64) as u64) % size]
            }
            Color::Tuple(colors) | Color::Record { fields: colors, .. } => self.colors(colors)?,
            Color::Truth(condition) => smallvec![self.holds(condition)?.into()],
            Color::Part { partition, color } => self.part(*partition, &self.color(color)?)?,
            &Color::Integer { sort, ref value } => {
                let value = self.number(value)?;
                let ordinal = i128::from(value) - i128::from(net.first_value(sort));
                if !(0..net.scalar_size(sort).unwrap_or(0).into()).contains(&ordinal) {
                    return Err(Undefined::OutOfRange { sort, value });
                }
                smallvec![ordinal as u64]
            }
            Color::If(choice) => self.color(self.chosen(choice)?)?,
            &Color::Within { subset, ref color } => {
                let color = self.color(color)?;
                if !self.is_member(subset, &color)? {
                    return Err(Undefined::NotMember { subset, color });
                }
                color
            }
            Color::Field { sort, of, index } => {
                self.color(of)?[net.factor_positions(*sort, *index)].into()
            }
            Color::List { sort, items } => self.list(*sort, &self.colors(items)?)?,
            Color::Concat { sort, front, back } => {
                let mut items = self.items(*sort, front)?;
                items.extend(self.items(*sort, back)?);
                self.list(*sort, &items)?
            }
            Color::Head { sort, list } | Color::Tail { sort, list } => {
                let items = self.items(*sort, list)?;
                let (head, tail) =
                    items.split_at_checked(self.item_width(*sort)).ok_or(Undefined::EmptyList)?;
                if matches!(color, Color::Head { .. }) {
                    head.into()
                } else {
                    self.list(*sort, tail)?
                }
            }
        })
    }

    fn colors(&self, colors: &[Color]) -> Value<Ordinals> {
        let mut ordinals = Ordinals::new();
        for color in colors {
            ordinals.extend(self.color(color)?);
        }
        Ok(ordinals)
    }

    fn part(&self, partition: SortId, color: &[u64]) -> Value<Ordinals> {
        if let SortKind::Partition { parts, .. } = &self.net[partition].kind {
            for (ordinal, &part) in (0..).zip(parts) {
                if self.is_member(part, color)? {
                    return Ok(smallvec![ordinal]);
                }
            }
        }
        Ok(smallvec![0])
    }

    fn item_width(&self, list: SortId) -> usize {
        (self.net.width(list) - 1) / self.net.capacity(list)
    }

    /// The ordinals of a list's items, without its length and its unused slots.
    fn items(&self, sort: SortId, list: &Color) -> Value<Ordinals> {
        let list = self.color(list)?;
        Ok(list[1..][..list[0] as usize * self.item_width(sort)].into())
    }

    pub(super) fn list(&self, sort: SortId, items: &[u64]) -> Value<Ordinals> {
        let length = items.len() / self.item_width(sort);
        if length > self.net.capacity(sort) {
            return Err(Undefined::TooLong { sort, length });
        }
        let mut list: Ordinals = smallvec![length as u64];
        list.extend_from_slice(items);
        list.resize(self.net.width(sort), 0);
        Ok(list)
    }
}
