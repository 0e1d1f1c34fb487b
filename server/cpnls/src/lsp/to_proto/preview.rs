//! The graph that `cpnls.preview` returns.

use serde_json::{Value, json};

use super::Converter;

impl Converter<'_> {
    pub(crate) fn preview(&self, preview: &ide::Preview) -> Value {
        json!({
            "name": preview.name,
            "nodes": Value::from_iter(preview.nodes.iter().map(|node| self.preview_node(node))),
            "edges": Value::from_iter(preview.edges.iter().map(|edge| self.preview_edge(edge))),
            "canShowUnfolded": preview.can_show_unfolded,
        })
    }

    fn preview_node(&self, node: &ide::PreviewNode) -> Value {
        let kind = match node.kind {
            ide::NodeKind::Place => "place",
            ide::NodeKind::Transition => "transition",
        };
        json!({
            "id": node.id,
            "kind": kind,
            "name": node.name,
            "label": node.label,
            "type": node.sort,
            "marking": node.marking,
            "tokens": node.tokens.as_ref().map(ToString::to_string),
            "guard": node.guard,
            "summary": node.summary,
            "details": node.details,
            "inactive": node.inactive,
            "position": node.position.map(|point| json!({"x": point.x, "y": point.y})),
            "range": self.range(node.site.name),
            "extent": self.range(node.site.whole),
        })
    }

    fn preview_edge(&self, edge: &ide::PreviewEdge) -> Value {
        let kind = match edge.kind {
            ide::EdgeKind::Arc => "arc",
            ide::EdgeKind::Read => "read",
            ide::EdgeKind::Inhibitor => "inhibitor",
            ide::EdgeKind::Unless => "unless",
            ide::EdgeKind::Reset => "reset",
        };
        json!({
            "source": edge.source,
            "target": edge.target,
            "kind": kind,
            "label": edge.label,
            "unread": edge.unread,
            "range": self.range(edge.site.name),
            "extent": self.range(edge.site.whole),
        })
    }
}
