//! The fields of a binding, and of the variables that binders add to it.

use net::{Multiset, Net, PlaceId, SortId, Term, Transition, VariableId};
use rustc_hash::FxHashMap;

use super::layout::{COLOR_SLOTS, Component, check_bits};
use super::relations::Relations;
use super::{Layout, Mentioned};
use crate::budget::VARIABLES;
use crate::diagram::{Field, Fields};
use crate::error::Cause;

/// One field for each scalar component of each variable.
#[derive(Default)]
pub(crate) struct Variables {
    /// Each free variable, with the index of its first field.
    pub(crate) offsets: Vec<(VariableId, usize)>,
    pub(crate) fields: Fields,
    /// The fields of bound variables, whose indices follow those of `fields`. Binders that are
    /// not inside each other share them.
    bound_fields: Vec<Field>,
    bound: FxHashMap<VariableId, Vec<usize>>,
    /// For a place and a block of its colors, a variable that arcs put in that block.
    anchors: FxHashMap<(PlaceId, u16), usize>,
}

/// What is known of the fields before they have blocks.
#[derive(Default)]
struct Draft {
    components: Vec<Component>,
}

impl Variables {
    /// Stands for the place of [`Variables::of_tokens`].
    pub(super) const OWN_PLACE: PlaceId = PlaceId(u32::MAX);

    pub(super) fn of_transition(
        net: &Net,
        layout: &Layout,
        transition: &Transition,
    ) -> Result<Variables, Cause> {
        let guard = transition.guard.iter().map(Term::from);
        let arcs = transition.arcs.iter().map(|arc| (arc.place, net[arc.place].sort, &arc.tokens));
        Variables::new(net, layout, &transition.variables(), guard, arcs)
    }

    /// For a multiset without free variables.
    pub(super) fn of_tokens(
        net: &Net,
        layout: &Layout,
        tokens: &Multiset,
        sort: SortId,
    ) -> Result<Variables, Cause> {
        Variables::new(
            net,
            layout,
            &[],
            [].into_iter(),
            [(Self::OWN_PLACE, sort, tokens)].into_iter(),
        )
    }

    /// `free` is sorted.
    pub(super) fn new<'t>(
        net: &Net,
        layout: &Layout,
        free: &[VariableId],
        guards: impl Iterator<Item = Term<'t>> + Clone,
        arcs: impl Iterator<Item = (PlaceId, SortId, &'t Multiset)> + Clone,
    ) -> Result<Variables, Cause> {
        let (mut variables, mut draft) = (Variables::default(), Draft::default());
        for &id in free {
            variables.offsets.push((id, draft.components.len()));
            draft.components.extend(layout.components(net, net[id].sort));
            if draft.components.len() > VARIABLES {
                return Err(Cause::Variables);
            }
        }
        variables.fields = draft.components.iter().map(|it| Field::new(0, 0, it.size)).collect();
        check_bits(&variables.fields)?;
        for term in guards.clone().chain(arcs.clone().map(|arc| Term::Multiset(arc.2))) {
            variables.add_bound(net, layout, term, &[], &mut draft)?;
        }
        if draft.components.is_empty() {
            return Ok(variables);
        }

        let mut relations = Relations::new(net, &variables, &draft.components);
        guards.for_each(|guard| relations.in_term(guard));
        let (mut anchors, mut order) = (FxHashMap::default(), Vec::new());
        for (place, sort, tokens) in arcs {
            let color = layout.color(net, sort);
            relations.in_tokens(tokens, 0, &mut |relations, position, index| {
                let anchor = *anchors.entry((place, color[position].block())).or_insert(index);
                relations.relate(anchor, index);
                order.push(index);
            });
        }
        let groups = relations.groups;
        order.extend(0..groups.len());
        variables.anchors = anchors;
        let mut fields = draft.assign_blocks(layout, &groups, &order);
        variables.bound_fields = fields.split_off(variables.fields.len());
        variables.fields = fields.into();
        Ok(variables)
    }

    /// `around` has the indices that enclosing binders use.
    fn add_bound(
        &mut self,
        net: &Net,
        layout: &Layout,
        term: Term<'_>,
        around: &[usize],
        draft: &mut Draft,
    ) -> Result<(), Cause> {
        let mut used = Vec::new();
        if let Some(binder) = term.binder() {
            used.extend_from_slice(around);
            for &id in &binder.variables {
                // A copied term keeps its variables, which then need fields of their own.
                let own = self.bound.entry(id).or_default();
                if own.iter().any(|index| used.contains(index)) {
                    own.clear();
                    used.extend(self.fields.len()..draft.components.len());
                }
                if own.is_empty() {
                    for component in layout.components(net, net[id].sort) {
                        own.push(draft.spare(component, self.fields.len(), &used)?);
                        used.extend(own.last());
                    }
                }
                used.extend_from_slice(own);
            }
        }
        let (around, mut result) = (if used.is_empty() { around } else { &used }, Ok(()));
        term.parts(&mut |part| {
            if result.is_ok() {
                result = self.add_bound(net, layout, part, around, draft);
            }
        });
        result
    }

    pub(crate) fn free(&self) -> Vec<VariableId> {
        self.offsets.iter().map(|&(variable, _)| variable).collect()
    }

    /// The indices of a free variable's fields.
    pub(crate) fn indices(&self, variable: VariableId) -> std::ops::Range<usize> {
        let Ok(position) = self.offsets.binary_search_by_key(&variable, |entry| entry.0) else {
            return 0..0;
        };
        let offset = |at: usize| self.offsets.get(at).map_or(self.fields.len(), |entry| entry.1);
        offset(position)..offset(position + 1)
    }

    /// The same for a free or a bound variable.
    pub(super) fn all_indices(&self, variable: VariableId) -> impl Iterator<Item = usize> + '_ {
        self.indices(variable).chain(self.bound.get(&variable).into_iter().flatten().copied())
    }

    fn field(&self, index: usize) -> Field {
        self.fields
            .get(index)
            .copied()
            .unwrap_or_else(|| self.bound_fields[index - self.fields.len()])
    }

    pub(super) fn fields_of(&self, variable: VariableId) -> Fields {
        self.all_indices(variable).map(|index| self.field(index)).collect()
    }

    pub(crate) fn mentioned(&self, variable: VariableId) -> Mentioned {
        self.indices(variable).fold(0, |mentioned, index| mentioned | 1 << index)
    }

    /// The indices of all variables in a term, free or bound, in order.
    pub(super) fn indices_in(&self, term: Term<'_>) -> Vec<usize> {
        let mut indices = Vec::new();
        term.walk(&mut |part| {
            if let Term::Color(&net::Color::Variable(variable)) = part {
                indices.extend(self.all_indices(variable));
            }
        });
        indices.sort_unstable();
        indices.dedup();
        indices
    }

    /// The fields of a place's color, each moved beside the variables that arcs put there.
    pub(super) fn port(&self, place: PlaceId, color: &[Field]) -> Fields {
        self.beside(color, |field| self.anchors.get(&(place, field.block())).copied())
    }

    /// The fields of a color, each moved beside a variable of `terms` that has its size.
    pub(super) fn scratch(&self, color: &[Field], terms: &[Term<'_>]) -> Fields {
        let indices: Vec<usize> = terms.iter().flat_map(|&term| self.indices_in(term)).collect();
        self.beside(color, |field| {
            let candidates = || indices.iter().copied();
            let same = candidates().filter(|&index| self.field(index).size == field.size).min();
            same.or_else(|| candidates().find(|&index| self.field(index).is_akin(field)))
        })
    }

    fn beside(&self, color: &[Field], anchor: impl Fn(Field) -> Option<usize>) -> Fields {
        let moved = |(position, &field): (usize, &Field)| {
            let block = anchor(field).map_or(field, |index| self.field(index)).block();
            Field::new(block, (COLOR_SLOTS + position) as u8, field.size)
        };
        color.iter().enumerate().map(moved).collect()
    }
}

impl Draft {
    /// The index of a bound field that is not `used`.
    fn spare(&mut self, component: Component, free: usize, used: &[usize]) -> Result<usize, Cause> {
        let is_spare =
            |index: &usize| self.components[*index] == component && !used.contains(index);
        if let Some(index) = (free..self.components.len()).find(is_spare) {
            return Ok(index);
        }
        if self.components.len() >= COLOR_SLOTS {
            return Err(Cause::Variables);
        }
        self.components.push(component);
        Ok(self.components.len() - 1)
    }

    /// Gives each group a block, in the order in which `order` first names a member of it.
    fn assign_blocks(&self, layout: &Layout, groups: &[usize], order: &[usize]) -> Vec<Field> {
        let mut fields = vec![None; groups.len()];
        let mut last_block = FxHashMap::<u16, (usize, usize)>::default();
        for &first in order {
            if fields[first].is_some() {
                continue;
            }
            let members = || (0..groups.len()).filter(|&index| groups[index] == groups[first]);
            let largest = members().map(|index| self.components[index]).max_by_key(|it| it.size);
            let (largest, count) = (largest.unwrap_or(self.components[first]), members().count());
            let (number, used) = last_block.entry(largest.family).or_default();
            if *used > 0 && (largest.stands_apart || *used + count > layout.companions()) {
                (*number, *used) = (*number + 1, 0);
            }
            *used += count;
            for index in members() {
                let size = self.components[index].size;
                fields[index] = Some(Field::new(largest.block(*number), index as u8, size));
            }
        }
        fields.into_iter().flatten().collect()
    }
}
