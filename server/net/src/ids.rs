//! Typed indices into a [`Net`].

use std::ops::{Index, IndexMut};

use crate::{Net, Place, Sort, Subset, Transition, Variable};

macro_rules! id {
    ($id:ident, $item:ty, $field:ident, $ids:ident, $add:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Net {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }

        impl IndexMut<$id> for Net {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.index()]
            }
        }

        impl Net {
            pub fn $ids(&self) -> impl ExactSizeIterator<Item = $id> + Clone + use<> {
                (0..self.$field.len() as u32).map($id)
            }

            pub fn $add(&mut self, item: $item) -> $id {
                self.$field.push(item);
                $id(self.$field.len() as u32 - 1)
            }
        }
    };
}

id!(SortId, Sort, sorts, sort_ids, add_sort);
id!(SubsetId, Subset, subsets, subset_ids, add_subset);
id!(VariableId, Variable, variables, variable_ids, add_variable);
id!(PlaceId, Place, places, place_ids, add_place);
id!(TransitionId, Transition, transitions, transition_ids, add_transition);

impl SortId {
    pub const DOT: SortId = SortId(0);
    pub const BOOL: SortId = SortId(1);
}

/// Any declared part of a net.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Sort(SortId),
    /// A constant of an enumeration, by its ordinal.
    Constant(SortId, u32),
    Subset(SubsetId),
    Variable(VariableId),
    Place(PlaceId),
    Transition(TransitionId),
}
