//! The graph that `cpnls.preview` returns.

use serde_json::{Value, json};

use super::Converter;

impl Converter<'_> {
    pub(crate) fn preview(&self, preview: &ide::Preview) -> Value {
        let node = |ide::PreviewNode { id, kind, name, details, inactive, span }: &_| {
            let kind = match kind {
                ide::NodeKind::Place => "place",
                ide::NodeKind::Transition => "transition",
            };
            let range = self.range(*span);
            json!({"id": id, "kind": kind, "name": name, "details": details, "inactive": inactive, "range": range})
        };
        let edge = |ide::PreviewEdge { source, target, kind, label, span }: &_| {
            let kind = match kind {
                ide::EdgeKind::Arc => "arc",
                ide::EdgeKind::Read => "read",
                ide::EdgeKind::Inhibitor => "inhibitor",
            };
            let range = self.range(*span);
            json!({"source": source, "target": target, "kind": kind, "label": label, "range": range})
        };
        json!({
            "name": preview.name,
            "nodes": Value::from_iter(preview.nodes.iter().map(node)),
            "edges": Value::from_iter(preview.edges.iter().map(edge)),
            "canShowUnfolded": preview.can_show_unfolded,
        })
    }
}
