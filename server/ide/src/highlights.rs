//! The occurrences of a name, telling what fills a place from what takes from it.

use net::{ArcKind, Item, Span};
use reports::Document;

use crate::references;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Declaration,
    Read,
    Write,
}

pub fn highlights(document: &Document, offset: u32) -> Vec<(Span, Access)> {
    let Some(found) = references(document, offset) else { return Vec::new() };
    let mut outputs: Vec<Span> = match (found.item, document.net_at(offset)) {
        (Some(Item::Place(place)), Some(net)) => (document.nets()[net].transitions.iter())
            .flat_map(|transition| {
                let outputs = transition.arcs.iter().filter(|arc| arc.kind == ArcKind::Out);
                outputs
                    .map(|arc| (arc.place, arc.site))
                    .chain(transition.resets.iter().map(|it| (it.place, it.site)))
            })
            .filter_map(|(own, site)| (own == place).then_some(site.whole))
            .collect(),
        _ => Vec::new(),
    };
    outputs.sort_unstable();
    let access = |span: Span| {
        let begun = &outputs[..outputs.partition_point(|arc| arc.start <= span.start)];
        if begun.last().is_some_and(|arc| arc.covers(span)) { Access::Write } else { Access::Read }
    };
    let declaration = found.declaration.map(|span| (span, Access::Declaration));
    declaration.into_iter().chain(found.uses.iter().map(|&span| (span, access(span)))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use reports::fixture;

    #[test]
    fn an_output_arc_writes() {
        let (document, offset) =
            fixture::cursor("place $0p; transition t { in p; out p; inhibit p: 2; }");
        let kinds: Vec<Access> =
            highlights(&document, offset).iter().map(|&(_, access)| access).collect();
        assert_eq!(kinds, [Access::Declaration, Access::Read, Access::Write, Access::Read]);
    }
}
