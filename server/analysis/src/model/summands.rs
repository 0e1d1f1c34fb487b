//! Flattens an inscription into summands, and picks out the plain ones.

use net::{Color, Multiset, Net, Number};
use smallvec::SmallVec;

use super::{Mentioned, Variables};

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

/// The summands of `tokens`. None has a count of zero.
pub(super) fn summands<'a>(
    tokens: &'a Multiset,
    net: &Net,
    variables: &Variables,
) -> Vec<Summand<'a>> {
    let mut found = Vec::new();
    Flattener { net, variables }.flatten(tokens, 1, &mut found);
    found
}

struct Flattener<'a> {
    net: &'a Net,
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
                if indices.is_empty() {
                    return None;
                }
                pattern.atoms.extend(indices.map(|index| Atom::Variable { index, shift: 0 }));
            }
            Color::Shift { color, by } => {
                self.plain_color(color, pattern)?;
                let size = self.net.scalar_size(self.net.sort_of(color)?)?;
                let (Atom::Constant(moved) | Atom::Variable { shift: moved, .. }) =
                    pattern.atoms.last_mut()?;
                *moved = shifted(*moved, *by, size);
            }
            Color::Tuple(colors) | Color::Record { fields: colors, .. } => {
                colors.iter().try_for_each(|color| self.plain_color(color, pattern))?;
            }
            Color::Within { color, .. } => self.plain_color(color, pattern)?,
            Color::Field { sort, of, index } => {
                let start = pattern.atoms.len();
                self.plain_color(of, pattern)?;
                let positions = self.net.factor_positions(*sort, *index);
                pattern.atoms.truncate(start + positions.end);
                pattern.atoms.drain(start..start + positions.start);
            }
            Color::List { sort, items } if items.len() <= self.net.capacity(*sort) => {
                let end = pattern.atoms.len() + self.net.width(*sort);
                pattern.atoms.push(Atom::Constant(items.len() as u64));
                items.iter().try_for_each(|item| self.plain_color(item, pattern))?;
                pattern.atoms.resize(end, Atom::Constant(0));
            }
            _ => return None,
        }
        Some(())
    }
}

pub(super) fn shifted(ordinal: u64, by: i64, size: u64) -> u64 {
    (ordinal + by.rem_euclid(size as i64) as u64) % size
}
