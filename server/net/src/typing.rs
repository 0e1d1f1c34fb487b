//! The sorts of terms.

use crate::{Color, Multiset, Net, SortId, SortKind};

impl Net {
    /// The [`Net::base`] sort of a color; `None` for a tuple, which does not name its own.
    pub fn sort_of(&self, color: &Color) -> Option<SortId> {
        let sort = match color {
            Color::Constant { sort, .. }
            | Color::Part { partition: sort, .. }
            | Color::Integer { sort, .. }
            | Color::Record { sort, .. }
            | Color::List { sort, .. }
            | Color::Concat { sort, .. }
            | Color::Tail { sort, .. } => *sort,
            Color::Variable(variable) => self[*variable].sort,
            Color::Shift { color, .. } => self.sort_of(color)?,
            Color::Tuple(_) => return None,
            Color::Truth(_) => SortId::BOOL,
            Color::If(choice) => {
                self.sort_of(&choice.then).or_else(|| self.sort_of(&choice.otherwise))?
            }
            Color::Within { subset, .. } => self[*subset].of,
            Color::Field { sort, index, .. } => self.factors(*sort)?[*index],
            Color::Head { sort, .. } => match self[self.base(*sort)].kind {
                SortKind::List { item, .. } => item,
                _ => return None,
            },
        };
        Some(self.base(sort))
    }

    /// How many scalar components a color has.
    pub fn color_width(&self, color: &Color) -> usize {
        match color {
            Color::Tuple(colors) => colors.iter().map(|color| self.color_width(color)).sum(),
            Color::If(choice) => self.color_width(&choice.then),
            _ => self.sort_of(color).map_or(1, |sort| self.width(sort)),
        }
    }

    /// `None` for a term that is empty by its form, and so does not show its sort.
    pub fn tokens_width(&self, tokens: &Multiset) -> Option<usize> {
        match tokens {
            Multiset::One(color) => Some(self.color_width(color)),
            Multiset::All(sort) => Some(self.width(*sort)),
            Multiset::Subset(subset) => Some(self.width(self[*subset].of)),
            Multiset::Marking(place) => Some(self.width(self[*place].sort)),
            Multiset::Scale(_, tokens) | Multiset::For(_, tokens) => self.tokens_width(tokens),
            Multiset::Sum(terms) | Multiset::Difference(terms) => {
                terms.iter().find_map(|term| self.tokens_width(term))
            }
            Multiset::Product(factors) => factors.iter().map(|it| self.tokens_width(it)).sum(),
            Multiset::If(choice) => {
                self.tokens_width(&choice.then).or_else(|| self.tokens_width(&choice.otherwise))
            }
        }
    }
}
