//! Transitions without arcs. TAPAAL drops them before it verifies; kept, they would always be
//! enabled, and hide every deadlock.

use pnml::dialect::{Contents, Node, Tag, display_name};
use rustc_hash::FxHashSet;
use xml::quoted;

use crate::{ProjectReader, parts, value};

fn id_of(node: Node<'_>) -> &str {
    value(node, "id").or(value(node, "name")).unwrap_or_default()
}

fn name_of(node: Node<'_>) -> String {
    display_name(node, id_of(node)).unwrap_or_else(|| id_of(node).to_owned())
}

impl<'t> ProjectReader<'_, 't> {
    /// A shared transition stays if it has an arc in any component.
    pub(crate) fn drop_orphans(&mut self, root: Node<'t>, components: &mut [Contents<'t>]) {
        let shared: FxHashSet<&str> =
            parts(root, "shared-transition").filter_map(|it| value(it, "name")).collect();
        let (mut orphans, mut connected) = (FxHashSet::default(), FxHashSet::default());
        for Contents { nodes, arcs, .. } in components.iter() {
            let ends =
                |&arc: &Node<'t>| ["source", "target", "transition"].map(|it| value(arc, it));
            let ends: FxHashSet<&str> = arcs.iter().flat_map(ends).flatten().collect();
            for &(node, _) in nodes.iter().filter(|(node, _)| node.tag() == Tag::Transition) {
                match ends.contains(id_of(node)) || id_of(node).is_empty() {
                    true => connected.extend(shared.get(&*name_of(node)).copied()),
                    false => _ = orphans.insert(node.index),
                }
            }
        }
        for Contents { nodes, .. } in components {
            nodes.retain(|&(node, _)| {
                let is_dropped =
                    orphans.contains(&node.index) && !connected.contains(&*name_of(node));
                if is_dropped {
                    let name = quoted(&name_of(node));
                    let message = format!(
                        "The transition {name} has no arcs, so it is left out, as TAPAAL does."
                    );
                    self.labels.omissions.dropped(node.site().name, message);
                }
                !is_dropped
            });
        }
    }
}
