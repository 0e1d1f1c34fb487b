//! Colors as a person writes them.

use crate::{Interval, Net, SortId, SortKind, Undefined};

impl Net {
    /// Such as `(3, idle)`, `Account(holder: 1, balance: 5)` or `[1, 2]`.
    pub fn color_name(&self, sort: SortId, ordinals: &[u64]) -> String {
        let ordinals = ordinals.iter().take(self.width(sort));
        let sides: Vec<_> = ordinals.map(|&first| Interval { first, last: first }).collect();
        self.box_name(sort, &sides)
    }

    /// The colors with each component in its interval, such as `(1..3, idle)`. The lists among
    /// them have one length.
    pub fn box_name(&self, sort: SortId, sides: &[Interval]) -> String {
        let sort = self.base(sort);
        let Some(factors) = self.factors(sort) else {
            return match sides.first() {
                Some(side) if side.first == side.last => self.scalar_name(sort, side.first),
                Some(side) => {
                    [side.first, side.last].map(|end| self.scalar_name(sort, end)).join("..")
                }
                None => String::new(),
            };
        };
        let mut rest = sides;
        let texts = factors.iter().map(|&factor| {
            let (own, others) = rest.split_at(self.width(factor).min(rest.len()));
            rest = others;
            self.box_name(factor, own)
        });
        match &self[sort].kind {
            SortKind::Record(fields) => {
                let named =
                    fields.iter().zip(texts).map(|(it, text)| format!("{}: {text}", it.name));
                format!("{}({})", self[sort].name, named.collect::<Vec<_>>().join(", "))
            }
            SortKind::List { .. } => {
                let length = sides.first().map_or(0, |length| length.last as usize);
                format!("[{}]", texts.skip(1).take(length).collect::<Vec<_>>().join(", "))
            }
            _ => format!("({})", texts.collect::<Vec<_>>().join(", ")),
        }
    }

    /// For each component of a sort, whether it is the length of a list.
    pub fn lengths(&self, sort: SortId) -> Vec<bool> {
        let Some(factors) = self.factors(sort) else { return vec![false] };
        let mut lengths: Vec<bool> =
            factors.iter().flat_map(|&factor| self.lengths(factor)).collect();
        lengths[0] |= self.capacity(sort) > 0;
        lengths
    }

    /// What an undefined term does, such as "divides by zero".
    pub fn explain(&self, reason: &Undefined) -> String {
        match reason {
            &Undefined::OutOfRange { sort, value } => match self[self.base(sort)].kind {
                SortKind::Range { first, last } | SortKind::Int { first, last } => {
                    format!("gives {value}, which is outside {first}..{last}")
                }
                _ => format!("goes past the end of `{}`", self[sort].name),
            },
            Undefined::NotMember { subset, color } => {
                let (name, color) = (&self[*subset].name, self.color_name(self[*subset].of, color));
                format!("gives {color}, which is not in `{name}`")
            }
            Undefined::DivisionByZero => "divides by zero".to_owned(),
            Undefined::EmptyList => "takes the head or tail of `[]`".to_owned(),
            Undefined::TooLong { sort, length } => {
                format!(
                    "makes a list of {length} items, where {} is the most",
                    self.capacity(*sort)
                )
            }
            Undefined::NegativeCount(count) => format!("gives {count} as a count of tokens"),
            Undefined::Overflow => "computes an integer that does not fit in 64 bits".to_owned(),
            Undefined::Exhausted => "takes too long to work out".to_owned(),
        }
    }

    /// Nests one text for each scalar component in the parentheses of `sort`.
    pub fn tuple_text(&self, sort: SortId, component: &mut dyn FnMut(SortId) -> String) -> String {
        let Some(factors) = self.factors(sort) else { return component(self.base(sort)) };
        let texts: Vec<String> =
            factors.iter().map(|&factor| self.tuple_text(factor, component)).collect();
        format!("({})", texts.join(", "))
    }

    fn scalar_name(&self, sort: SortId, ordinal: u64) -> String {
        match &self[sort].kind {
            SortKind::Bool => (ordinal == 1).to_string(),
            SortKind::Range { first, .. } | SortKind::Int { first, .. } => {
                first.wrapping_add_unsigned(ordinal).to_string()
            }
            SortKind::Enum(constants) => constants[ordinal as usize].0.clone(),
            SortKind::Partition { parts, .. } => self[parts[ordinal as usize]].name.clone(),
            _ => "dot".to_owned(),
        }
    }
}
