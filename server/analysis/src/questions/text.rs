//! Writes sets of colors and bindings as a person would.

use net::{Interval, Net, SortId, SortKind, VariableId};

use crate::Count;
use crate::budget::SHORTCUT_STEPS;
use crate::diagram::{Field, Node, Store};
use crate::model::Variables;

const MOST_BOXES: usize = 8;
const MOST_CHARACTERS: usize = 100;

/// A set as plain text, such as `3..5` or `(1, 3..4)`, cut with a count when it is long.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SetText {
    pub count: Count,
    /// Empty for the empty set.
    pub text: String,
    pub(super) set: Node,
}

impl SetText {
    pub(super) fn colors(
        store: &Store,
        net: &Net,
        sort: SortId,
        fields: &[Field],
        set: Node,
    ) -> SetText {
        let has_names = matches!(
            net[net.base(sort)].kind,
            SortKind::Bool | SortKind::Enum(_) | SortKind::Partition { .. }
        );
        SetText::new(store, fields, set, &net.lengths(sort), ", ", |sides| match sides {
            &[Interval { first, last }] if has_names && last - first < 3 => {
                let names = (first..=last).map(|ordinal| net.color_name(sort, &[ordinal]));
                names.collect::<Vec<_>>().join(", ")
            }
            _ => net.box_name(sort, sides),
        })
    }

    /// Such as `x = 1..2, y = 3; x = 4, y = 1..4`.
    pub(super) fn bindings(store: &Store, net: &Net, variables: &Variables, set: Node) -> SetText {
        let lengths: Vec<_> =
            variables.offsets.iter().flat_map(|&(id, _)| net.lengths(net[id].sort)).collect();
        SetText::new(store, &variables.fields, set, &lengths, "; ", |sides| {
            binding_text(net, variables, sides, &|_| true)
        })
    }

    fn new(
        store: &Store,
        fields: &[Field],
        set: Node,
        lengths: &[bool],
        separator: &str,
        write: impl Fn(&[Interval]) -> String,
    ) -> SetText {
        let count = store.count(set, fields);
        let boxes = store.attempt(SHORTCUT_STEPS, || store.boxes(set, fields, MOST_BOXES));
        let (mut pieces, mut length, mut shown) = (Vec::new(), 0, Count::ZERO);
        for sides in one_length_each(boxes.unwrap_or_default(), lengths) {
            let piece = write(&sides);
            length += piece.chars().count() + separator.len();
            if length > MOST_CHARACTERS && !pieces.is_empty() {
                break;
            }
            pieces.push(piece);
            shown += sides.iter().map(|side| side.last - side.first + 1).product::<Count>();
        }
        if shown < count {
            pieces.push(format!("… ({} more)", &count - shown));
        }
        SetText { count, text: pieces.join(separator), set }
    }
}

pub(super) fn binding_text(
    net: &Net,
    variables: &Variables,
    sides: &[Interval],
    is_shown: &dyn Fn(VariableId) -> bool,
) -> String {
    let assignments = variables.offsets.iter().filter(|entry| is_shown(entry.0)).map(|&(id, _)| {
        format!("{} = {}", net[id].name, net.box_name(net[id].sort, &sides[variables.indices(id)]))
    });
    assignments.collect::<Vec<_>>().join(", ")
}

pub(crate) fn binding_names(
    net: &Net,
    offsets: &[(VariableId, usize)],
    binding: &[u64],
) -> Vec<(VariableId, String)> {
    offsets
        .iter()
        .map(|&(id, first)| (id, net.color_name(net[id].sort, &binding[first..])))
        .collect()
}

/// Splits boxes until the lists in each have one length. `lengths` marks those components.
pub(crate) fn one_length_each(
    mut boxes: Vec<Vec<Interval>>,
    lengths: &[bool],
) -> Vec<Vec<Interval>> {
    for position in (0..lengths.len()).filter(|&position| lengths[position]) {
        let split = |sides: Vec<Interval>| {
            (sides[position].first..=sides[position].last).map(move |first| {
                let mut sides = sides.clone();
                sides[position] = Interval { first, last: first };
                sides
            })
        };
        boxes = boxes.into_iter().flat_map(split).collect();
    }
    boxes
}
