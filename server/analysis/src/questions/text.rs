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
            net[sort].kind,
            SortKind::Bool | SortKind::Enum(_) | SortKind::Partition { .. }
        );
        SetText::new(store, fields, set, ", ", |sides| match sides {
            &[Interval { first, last }] if has_names && last - first < 3 => {
                let names = (first..=last).map(|ordinal| net.color_name(sort, &[ordinal]));
                names.collect::<Vec<_>>().join(", ")
            }
            _ => box_text(net, sort, sides),
        })
    }

    /// Such as `x = 1..2, y = 3; x = 4, y = 1..4`.
    pub(super) fn bindings(store: &Store, net: &Net, variables: &Variables, set: Node) -> SetText {
        SetText::new(store, &variables.fields, set, "; ", |sides| {
            binding_text(net, variables, sides)
        })
    }

    fn new(
        store: &Store,
        fields: &[Field],
        set: Node,
        separator: &str,
        write: impl Fn(&[Interval]) -> String,
    ) -> SetText {
        let count = store.count(set, fields);
        let boxes = store.attempt(SHORTCUT_STEPS, || store.boxes(set, fields, MOST_BOXES));
        let (mut pieces, mut length, mut shown) = (Vec::new(), 0, Count::ZERO);
        for sides in boxes.unwrap_or_default() {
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

fn box_text(net: &Net, sort: SortId, sides: &[Interval]) -> String {
    let mut sides = sides.iter();
    net.tuple_text(sort, &mut |scalar| {
        let name = |ordinal| net.color_name(scalar, &[ordinal]);
        match sides.next() {
            Some(side) if side.first == side.last => name(side.first),
            Some(side) => format!("{}..{}", name(side.first), name(side.last)),
            None => String::new(),
        }
    })
}

pub(super) fn binding_text(net: &Net, variables: &Variables, sides: &[Interval]) -> String {
    let assignments = variables.offsets.iter().map(|&(id, _)| {
        format!("{} = {}", net[id].name, box_text(net, net[id].sort, &sides[variables.indices(id)]))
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
