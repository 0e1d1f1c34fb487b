//! Flattens an inscription into summands, and picks out the plain ones.

use net::{Color, Multiset, Net, Number, SortId};
use smallvec::SmallVec;

use super::{Mentioned, Variables};
use crate::diagram::Field;

/// One scalar component of a plain color term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    Constant(u64),
    /// A variable's field, moved on cyclically by less than its size.
    Variable {
        index: usize,
        shift: u64,
    },
}

impl Atom {
    /// Its ordinal under a binding, where `size` is that of its sort.
    #[inline]
    pub(crate) fn ordinal(self, binding: &[u64], size: u64) -> u64 {
        match self {
            Atom::Constant(ordinal) => ordinal,
            Atom::Variable { index, shift } => {
                let moved = binding[index] + shift;
                if moved >= size { moved - size } else { moved }
            }
        }
    }
}

/// A fixed count of a tuple of atoms: what nearly all inscriptions are sums of.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub(crate) count: i64,
    pub(crate) atoms: SmallVec<[Atom; 2]>,
}

pub(super) enum Summand<'a> {
    Plain(Pattern),
    Other { count: i64, tokens: &'a Multiset },
}

impl Summand<'_> {
    pub(super) fn mentioned(&self, variables: &Variables) -> Mentioned {
        let mut mentioned = 0;
        match self {
            Summand::Plain(pattern) => {
                for atom in &pattern.atoms {
                    if let Atom::Variable { index, .. } = atom {
                        mentioned |= 1 << index;
                    }
                }
            }
            Summand::Other { tokens, .. } => {
                tokens.visit_variables(&mut |id| mentioned |= variables.mentioned(id));
            }
        }
        mentioned
    }
}

/// The summands of `tokens`, a multiset over `fields`. None has a count of zero.
pub(super) fn summands<'a>(
    tokens: &'a Multiset,
    fields: &[Field],
    variables: &Variables,
) -> Vec<Summand<'a>> {
    let mut found = Vec::new();
    Flattener { fields, variables }.flatten(tokens, 1, &mut found);
    found
}

struct Flattener<'a> {
    fields: &'a [Field],
    variables: &'a Variables,
}

impl Flattener<'_> {
    fn flatten<'a>(&self, tokens: &'a Multiset, count: i64, found: &mut Vec<Summand<'a>>) {
        match tokens {
            Multiset::Sum(terms) => {
                return terms.iter().for_each(|term| self.flatten(term, count, found));
            }
            Multiset::Scale(Number::Literal(..=0), _) => return,
            Multiset::Scale(Number::Literal(factor), scaled) => {
                // An overflow is left to the diagram, which reports it.
                if let Some(count) = count.checked_mul(*factor) {
                    return self.flatten(scaled, count, found);
                }
            }
            _ => {}
        }
        let mut pattern = Pattern { count, atoms: SmallVec::new() };
        found.push(match self.plain_tokens(tokens, &mut pattern) {
            Some(()) => Summand::Plain(pattern),
            None => Summand::Other { count, tokens },
        });
    }

    fn plain_tokens(&self, tokens: &Multiset, pattern: &mut Pattern) -> Option<()> {
        match tokens {
            Multiset::One(color) => self.plain_color(color, pattern),
            Multiset::Scale(Number::Literal(factor @ 1..), scaled) => {
                pattern.count = pattern.count.checked_mul(*factor)?;
                self.plain_tokens(scaled, pattern)
            }
            Multiset::Product(factors) => {
                factors.iter().try_for_each(|factor| self.plain_tokens(factor, pattern))
            }
            _ => None,
        }
    }

    fn plain_color(&self, color: &Color, pattern: &mut Pattern) -> Option<()> {
        match color {
            Color::Constant { ordinal, .. } => pattern.atoms.push(Atom::Constant(*ordinal)),
            Color::Variable(variable) => {
                let indices = self.variables.indices(*variable);
                pattern.atoms.extend(indices.map(|index| Atom::Variable { index, shift: 0 }));
            }
            Color::Shift { color, by } => {
                self.plain_color(color, pattern)?;
                let size = self.fields[pattern.atoms.len() - 1].size;
                let (Atom::Constant(moved) | Atom::Variable { shift: moved, .. }) =
                    pattern.atoms.last_mut()?;
                *moved = shifted(*moved, *by, size);
            }
            Color::Tuple(colors) => {
                colors.iter().try_for_each(|color| self.plain_color(color, pattern))?;
            }
            Color::Truth(_) | Color::Part { .. } => return None,
            _ => todo!(),
        }
        Some(())
    }
}

pub(super) fn shifted(ordinal: u64, by: i64, size: u64) -> u64 {
    (ordinal + by.rem_euclid(size as i64) as u64) % size
}

fn sort_width(net: &Net, sort: SortId) -> usize {
    if net.scalar_size(sort).is_some() { 1 } else { net.components(sort).len() }
}

/// How many scalar components a color has.
pub(super) fn color_width(net: &Net, color: &Color) -> usize {
    match color {
        Color::Variable(variable) => sort_width(net, net[*variable].sort),
        Color::Tuple(colors) => colors.iter().map(|color| color_width(net, color)).sum(),
        _ => 1,
    }
}

/// `None` for a term that is empty by its form, and so does not show its sort.
pub(super) fn tokens_width(net: &Net, tokens: &Multiset) -> Option<usize> {
    match tokens {
        Multiset::One(color) => Some(color_width(net, color)),
        Multiset::All(sort) => Some(sort_width(net, *sort)),
        Multiset::Subset(subset) => Some(sort_width(net, net[*subset].of)),
        Multiset::Scale(_, tokens) => tokens_width(net, tokens),
        Multiset::Sum(terms) | Multiset::Difference(terms) => {
            terms.iter().find_map(|term| tokens_width(net, term))
        }
        Multiset::Product(factors) => factors.iter().map(|factor| tokens_width(net, factor)).sum(),
        _ => todo!(),
    }
}
