//! What can be folded: statements and runs of comments that take several lines.

use net::Span;
use syntax::{Kind, Source, span_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub span: Span,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Comment,
    Region,
}

/// In source order.
pub fn folding_ranges(text: &str, source: &Source) -> Vec<Fold> {
    let tree = source.tree();
    let arcs =
        tree.children().filter_map(|node| node.last_child()).filter(|it| it.kind() == Kind::Body);
    let statements = tree.children().chain(arcs.flat_map(|body| body.children()));
    let regions = statements
        .filter(|node| node.kind() != Kind::Skipped)
        .map(|node| Fold { span: span_of(node.text_range()), kind: FoldKind::Region });

    let starts_line = |comment: Span| {
        let before = text[..comment.start as usize].trim_end_matches([' ', '\t', '\u{feff}']);
        before.is_empty() || before.ends_with(['\n', '\r'])
    };
    let runs = source.comments.chunk_by(|&upper, lower| {
        let between = text[upper.end as usize..lower.start as usize].trim_matches([' ', '\t']);
        matches!(between, "\n" | "\r\n" | "\r") && starts_line(upper)
    });
    let comments = runs.map(|run| Fold {
        span: Span { start: run[0].start, end: run[run.len() - 1].end },
        kind: FoldKind::Comment,
    });

    let is_tall = |fold: &Fold| text[fold.span.range()].contains(['\n', '\r']);
    let mut folds: Vec<Fold> = regions.chain(comments).filter(is_tall).collect();
    folds.sort_by_key(|fold| fold.span.start);
    folds
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folds_what_takes_several_lines() {
        let text =
            "place p; // trailing\n// a\n// b\n\n// c\ntransition t {\n in p: 1\n + ;\n}\n/* d\n*/";
        let folds = folding_ranges(text, &syntax::read(text, "", &[]));
        let folds: Vec<_> = folds.iter().map(|it| (it.kind, &text[it.span.range()])).collect();
        let expected = [
            (FoldKind::Comment, "// a\n// b"),
            (FoldKind::Region, "transition t {\n in p: 1\n + ;\n}"),
            (FoldKind::Region, "in p: 1\n + ;"),
            (FoldKind::Comment, "/* d\n*/"),
        ];
        assert_eq!(folds, expected);
    }
}
