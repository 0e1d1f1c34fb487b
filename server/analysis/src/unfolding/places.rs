//! The P/T places of one colored place.

use super::numbering::Numbering;
use crate::PlaceSize;
use crate::diagram::{Field, Fields, Frozen, Node, Store, in_lane};
use crate::model::PlaceModel;
use crate::quotient::Classes;

pub(super) struct PlacePlan {
    pub(super) count: u64,
    /// Numbers the classes, by the `key` components of their representatives.
    pub(super) numbering: Numbering,
    /// The components in which representatives differ.
    pub(super) key: Vec<usize>,
    /// Over the key.
    pub(super) marking: Frozen,
    pub(super) sum_marking: Option<u64>,
    /// Some representative; all others agree with it outside the key.
    pub(super) sample: Vec<u64>,
    pub(super) fields: Fields,
    pub(super) colors: Node,
    pub(super) representatives: Node,
    /// The equivalence, unless every color is its own class.
    pub(super) relation: Option<Node>,
}

impl PlacePlan {
    pub(super) fn new(
        store: &Store,
        place: &PlaceModel,
        classes: &Classes,
        representatives: Node,
        (count, size): (u64, &PlaceSize),
    ) -> PlacePlan {
        let fields = &place.fields;
        let sample = store.first_member(representatives, fields).unwrap_or_default();
        let varies = |&index: &usize| {
            let same = store.within(fields[index], sample[index] as i64, sample[index] as i64);
            !store.without(representatives, same).is_empty()
        };
        let key: Vec<usize> = (0..sample.len()).filter(varies).collect();
        let (key_fields, other_fields) = split_key(fields, &key);
        let relation = (!classes.is_discrete()).then_some(classes.relation);
        let class_sums = relation.map_or(place.marking, |relation| {
            let marking = store.change_lane(place.marking, fields, 0, 1);
            store.sum_of_product(marking, store.and(relation, representatives), &in_lane(fields, 1))
        });
        let marking = store.sum_of_product(class_sums, representatives, &other_fields);
        let total = || store.largest_value(store.sum(place.marking, fields)) as u64;
        PlacePlan {
            count,
            numbering: Numbering::new(
                store,
                store.exists(representatives, &other_fields),
                &key_fields,
            ),
            key,
            marking: Frozen::new(store, marking, &key_fields, &[]),
            sum_marking: size.summed.then(total),
            sample,
            fields: fields.clone(),
            colors: classes.colors,
            representatives,
            relation,
        }
    }

    pub(super) fn representative(&self, class: u64) -> Vec<u64> {
        let mut color = self.sample.clone();
        let key_values = self.numbering.seek(class, self.key.len()).values;
        self.key.iter().zip(key_values).for_each(|(&index, value)| color[index] = value);
        color
    }
}

/// The fields at the `key` positions, and the others.
pub(super) fn split_key(fields: &[Field], key: &[usize]) -> (Fields, Fields) {
    let others = (0..fields.len()).filter(|index| !key.contains(index));
    (key.iter().map(|&index| fields[index]).collect(), others.map(|index| fields[index]).collect())
}
