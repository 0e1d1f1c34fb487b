//! Chooses the order of the diagrams' bits.
//!
//! Comparing two ordinals is cheap when their bits are interleaved, but a block of `n` unrelated
//! ones costs up to `2^n` nodes a bit. So ordinals of one size share a block when a term relates
//! them, and otherwise only a few at a time. Blocks are named by size and a running number, the
//! same way for places and transitions, so moving a set between them seldom reorders it.

use net::{
    Color, Comparison, Condition, Guard, Multiset, Net, Number, PlaceId, SortId, Transition,
    VariableId,
};
use rustc_hash::FxHashMap;

use super::Mentioned;
use super::summands::{color_width, tokens_width};
use crate::budget::{BITS, VARIABLES};
use crate::diagram::{Field, Fields};
use crate::error::Cause;

/// Up to this size, two ordinals can be compared cheaply even when their bits are apart.
const SMALL: u64 = 16;
/// How many fields share a block without need.
const COMPANIONS: usize = 4;
/// Variables take the slots below this one, and a color's components those from it on.
const COLOR_SLOTS: usize = 192;

pub(crate) struct Layout {
    sizes: Vec<u64>,
}

pub(super) fn check_bits(fields: &[Field]) -> Result<(), Cause> {
    let bits: u32 = fields.iter().map(|field| field.bits()).sum();
    if bits <= BITS { Ok(()) } else { Err(Cause::Bits) }
}

fn component_sizes(net: &Net, sort: SortId) -> impl Iterator<Item = u64> {
    net.components(sort).into_iter().filter_map(|scalar| net.scalar_size(scalar))
}

impl Layout {
    pub(super) fn new(net: &Net) -> Layout {
        let mut sizes: Vec<u64> = net.sort_ids().filter_map(|sort| net.scalar_size(sort)).collect();
        sizes.sort_unstable();
        sizes.dedup();
        Layout { sizes }
    }

    /// Past 256 sizes, blocks are shared between sizes, which is slower at worst.
    fn block(&self, size: u64, number: usize) -> u16 {
        let rank = self.sizes.partition_point(|&other| other < size);
        (number << 8 | rank & 0xff) as u16
    }

    /// The fields of a color in a place.
    pub(crate) fn color(&self, net: &Net, sort: SortId) -> Fields {
        let mut fields = Fields::new();
        for (position, size) in component_sizes(net, sort).enumerate() {
            let earlier = fields.iter().filter(|field| field.size == size).count();
            let number = if size <= SMALL { earlier } else { earlier / COMPANIONS };
            fields.push(Field::new(self.block(size, number), (COLOR_SLOTS + position) as u8, size));
        }
        fields
    }
}

/// The fields of a binding: one for each scalar component of each variable.
#[derive(Default)]
pub(crate) struct Variables {
    /// Each variable, with the index of its first field.
    pub(crate) offsets: Vec<(VariableId, usize)>,
    pub(crate) fields: Fields,
    /// For a place and a block of its colors, a variable that arcs put in that block.
    anchors: FxHashMap<(PlaceId, u16), usize>,
}

impl Variables {
    pub(super) fn new(
        net: &Net,
        layout: &Layout,
        transition: &Transition,
    ) -> Result<Variables, Cause> {
        let mut variables = Variables::default();
        for id in transition.variables() {
            variables.offsets.push((id, variables.fields.len()));
            let sizes = component_sizes(net, net[id].sort);
            variables.fields.extend(sizes.map(|size| Field::new(0, 0, size)));
            if variables.fields.len() > VARIABLES {
                return Err(Cause::Variables);
            }
        }
        check_bits(&variables.fields)?;
        if variables.fields.is_empty() {
            return Ok(variables);
        }

        let groups = (0..variables.fields.len()).collect();
        let mut relations = Relations { net, variables: &variables, groups };
        if let Some(condition) = &transition.guard {
            relations.in_guard(condition);
        }
        let (mut anchors, mut order) = (FxHashMap::default(), Vec::new());
        for arc in &transition.arcs {
            let color = layout.color(net, net[arc.place].sort);
            relations.in_tokens(&arc.tokens, 0, &mut |relations, position, index| {
                let anchor = *anchors.entry((arc.place, color[position].block())).or_insert(index);
                relations.relate(anchor, index);
                order.push(index);
            });
        }
        let groups = relations.groups;
        order.extend(0..groups.len());
        variables.anchors = anchors;
        variables.assign_blocks(layout, &groups, &order);
        Ok(variables)
    }

    fn assign_blocks(&mut self, layout: &Layout, groups: &[usize], order: &[usize]) {
        let mut placed: Mentioned = 0;
        let mut last_block = FxHashMap::<u64, (usize, usize)>::default();
        for &first in order {
            if placed >> first & 1 == 1 {
                continue;
            }
            let members = || (0..groups.len()).filter(|&index| groups[index] == groups[first]);
            let (size, count) = (self.fields[first].size, members().count());
            let (number, used) = last_block.entry(size).or_default();
            if *used > 0 && (size <= SMALL || *used + count > COMPANIONS) {
                (*number, *used) = (*number + 1, 0);
            }
            *used += count;
            for index in members() {
                self.fields[index] = Field::new(layout.block(size, *number), index as u8, size);
                placed |= 1 << index;
            }
        }
    }

    /// The indices of a variable's fields.
    pub(crate) fn indices(&self, variable: VariableId) -> std::ops::Range<usize> {
        let Ok(position) = self.offsets.binary_search_by_key(&variable, |entry| entry.0) else {
            return 0..0;
        };
        let offset = |at: usize| self.offsets.get(at).map_or(self.fields.len(), |entry| entry.1);
        offset(position)..offset(position + 1)
    }

    pub(crate) fn mentioned(&self, variable: VariableId) -> Mentioned {
        self.indices(variable).fold(0, |mentioned, index| mentioned | 1 << index)
    }

    /// The fields of a place's color, each moved beside the variables that arcs put there.
    pub(super) fn port(&self, place: PlaceId, color: &[Field]) -> Fields {
        self.beside(color, |field| self.anchors.get(&(place, field.block())).copied())
    }

    /// The fields of a color, each moved beside one of `mentioned` that has its size.
    pub(super) fn scratch(&self, color: &[Field], mentioned: Mentioned) -> Fields {
        self.beside(color, |field| {
            (0..self.fields.len())
                .find(|&index| mentioned >> index & 1 == 1 && self.fields[index].size == field.size)
        })
    }

    fn beside(&self, color: &[Field], anchor: impl Fn(Field) -> Option<usize>) -> Fields {
        let moved = |(position, &field): (usize, &Field)| {
            let block = anchor(field).map_or(field, |index| self.fields[index]).block();
            Field::new(block, (COLOR_SLOTS + position) as u8, field.size)
        };
        color.iter().enumerate().map(moved).collect()
    }
}

/// Groups the fields that terms relate.
struct Relations<'a> {
    net: &'a Net,
    variables: &'a Variables,
    groups: Vec<usize>,
}

/// Called with a component's position and the index of a variable's field there.
type Visitor<'v, 'a> = &'v mut dyn FnMut(&mut Relations<'a>, usize, usize);

impl<'a> Relations<'a> {
    fn relate(&mut self, first: usize, second: usize) {
        let (kept, merged) = (self.groups[first], self.groups[second]);
        let size = self.variables.fields[first].size;
        if kept == merged || size != self.variables.fields[second].size {
            return;
        }
        let members = self.groups.iter().filter(|&&group| group == kept || group == merged).count();
        if size > SMALL || members <= COMPANIONS {
            self.groups
                .iter_mut()
                .filter(|group| **group == merged)
                .for_each(|group| *group = kept);
        }
    }

    /// For terms that count tokens, where any two variables may meet.
    fn relate_all(&mut self, visit_variables: impl FnOnce(&mut dyn FnMut(VariableId))) {
        let mut indices = Vec::new();
        visit_variables(&mut |variable| indices.extend(self.variables.indices(variable)));
        indices.sort_unstable();
        indices.dedup();
        for (position, &first) in indices.iter().enumerate() {
            indices[..position].iter().for_each(|&second| self.relate(first, second));
        }
    }

    fn in_guard(&mut self, condition: &Condition) {
        match &condition.guard {
            Guard::Constant(_) => {}
            Guard::Not(part) => self.in_guard(part),
            Guard::And(parts) | Guard::Or(parts) => {
                parts.iter().for_each(|part| self.in_guard(part));
            }
            Guard::Colors(comparison, left, right) => {
                let mut at_position = FxHashMap::default();
                for color in [left, right] {
                    self.in_color(color, 0, &mut |relations, position, index| {
                        let other = *at_position.entry(position).or_insert(index);
                        let is_large = relations.variables.fields[index].size > SMALL;
                        if is_large || *comparison == Comparison::Equal {
                            relations.relate(other, index);
                        }
                    });
                }
            }
            Guard::Member(color, _) => self.in_color(color, 0, &mut |_, _, _| {}),
            counting => self.relate_all(|visit| counting.visit_variables(visit)),
        }
    }

    fn in_color(&mut self, color: &Color, mut position: usize, visit: Visitor<'_, 'a>) {
        match color {
            Color::Constant { .. } => {}
            Color::Variable(variable) => {
                for (offset, index) in self.variables.indices(*variable).enumerate() {
                    visit(self, position + offset, index);
                }
            }
            Color::Shift { color, .. } => self.in_color(color, position, visit),
            Color::Tuple(colors) => {
                for color in colors {
                    self.in_color(color, position, visit);
                    position += color_width(self.net, color);
                }
            }
            Color::Truth(condition) => self.in_guard(condition),
            Color::Part { color, .. } => self.in_color(color, 0, &mut |_, _, _| {}),
            _ => todo!(),
        }
    }

    fn in_tokens(&mut self, tokens: &Multiset, mut position: usize, visit: Visitor<'_, 'a>) {
        match tokens {
            Multiset::One(color) => self.in_color(color, position, visit),
            Multiset::All(_) | Multiset::Subset(_) => {}
            Multiset::Scale(factor, tokens) => {
                if !matches!(factor, Number::Literal(_)) {
                    self.relate_all(|visit| factor.visit_variables(visit));
                }
                self.in_tokens(tokens, position, visit);
            }
            Multiset::Sum(terms) | Multiset::Difference(terms) => {
                terms.iter().for_each(|term| self.in_tokens(term, position, visit));
            }
            Multiset::Product(factors) => {
                for factor in factors {
                    let Some(width) = tokens_width(self.net, factor) else { return };
                    self.in_tokens(factor, position, visit);
                    position += width;
                }
            }
            _ => todo!(),
        }
    }
}
