//! What the call, the record or the arc's tuple around the cursor takes.

use std::ops::Range;

use net::{Item, SortKind};
use reports::{Document, signature};
use syntax::{BuiltIn, DefinitionKind, Kind, Source, SyntaxNode, SyntaxToken, quote, span_of};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    pub label: String,
    /// In bytes of the label.
    pub parameters: Vec<Range<usize>>,
    pub active: Option<usize>,
    /// Markdown.
    pub doc: Option<String>,
}

pub fn signature_help(document: &Document, offset: u32) -> Option<SignatureHelp> {
    let source = document.source()?;
    let previous =
        syntax::tokens_before(&source.tree(), offset).find(|it| !it.kind().is_trivia())?;
    let is_closed = usize::from(previous.kind() == Kind::CloseParen);
    previous.parent_ancestors().skip(is_closed).find_map(|node| {
        let before =
            node.children_with_tokens().take_while(|it| span_of(it.text_range()).start < offset);
        let position = before.filter(|it| it.kind() == Kind::Comma).count();
        match node.kind() {
            Kind::Arguments => call(source, &node, position, &previous),
            Kind::Parens | Kind::Tuple => tuple(source, &node, position),
            _ => None,
        }
    })
}

fn help(name: &str, parameters: Vec<String>, active: usize, doc: Option<String>) -> SignatureHelp {
    let (mut label, mut ranges) = (format!("{name}("), Vec::new());
    for parameter in &parameters {
        label += if ranges.is_empty() { "" } else { ", " };
        ranges.push(label.len()..label.len() + parameter.len());
        label += parameter;
    }
    let active = (active < parameters.len()).then_some(active);
    SignatureHelp { label: label + ")", parameters: ranges, active, doc }
}

fn call(
    source: &Source,
    list: &SyntaxNode,
    position: usize,
    previous: &SyntaxToken,
) -> Option<SignatureHelp> {
    let callee = list.parent()?.first_token()?;
    let Some((_, index)) = source.definition_at(span_of(callee.text_range()).start) else {
        let built_in = BuiltIn::named(callee.text())?;
        let parameters = built_in.parameters.iter().map(|&it| it.to_owned()).collect();
        return Some(help(built_in.name, parameters, position, Some(built_in.doc.to_owned())));
    };
    let (net, definition) = (&source.net, &source.definitions[index]);
    let (name, doc) = (quote(&definition.name), source.doc(definition.site.whole));
    if definition.kind == DefinitionKind::Function {
        let parameters = source.locals_of(index).map(|it| signature::local(net, it)).collect();
        return Some(help(&name, parameters, position, doc));
    }
    let Some(Item::Sort(sort)) = definition.item else { return None };
    let SortKind::Record(fields) = &net[net.base(sort)].kind else { return None };
    let name_of =
        |value: SyntaxNode| Some(syntax::unquote(value.first_token()?.text()).into_owned());
    let given: Vec<_> =
        list.children().filter(|it| it.kind() == Kind::FieldValue).filter_map(name_of).collect();
    let argument = previous.parent_ancestors().find(|it| it.parent().as_ref() == Some(list));
    let active = match argument.filter(|it| it.kind() == Kind::FieldValue).and_then(name_of) {
        Some(current) => fields.iter().position(|field| field.name == current),
        None => fields.iter().position(|field| !given.contains(&field.name)),
    };
    let parameters = fields
        .iter()
        .map(|it| format!("{}: {}", quote(&it.name), signature::sort_name(net, it.sort)));
    Some(help(&name, parameters.collect(), active.unwrap_or(fields.len()), doc))
}

/// The whole inscription of an arc, or a term of its sum.
fn tuple(source: &Source, node: &SyntaxNode, position: usize) -> Option<SignatureHelp> {
    let is_count = node.parent()?.kind() == Kind::Counted && node.prev_sibling().is_none();
    let mut around = node.ancestors().skip(1);
    let arc = around.find(|it| !matches!(it.kind(), Kind::Sum | Kind::Counted | Kind::Braces))?;
    let place = arc.children().find(|it| it.kind() == Kind::PlaceName && !is_count)?;
    let (net, (_, index)) = (&source.net, source.definition_at(span_of(place.text_range()).start)?);
    let Some(Item::Place(place)) = source.definitions[index].item else { return None };
    let SortKind::Product(factors) = &net[net.base(net[place].sort)].kind else { return None };
    Some(help(
        "",
        factors.iter().map(|&it| signature::sort_name(net, it)).collect(),
        position,
        None,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use reports::fixture::cursor;

    const PRELUDE: &str =
        "color A = 1..3; color R = record { who: A, ok: bool }; place p: A * bool;
        /// Whether they meet.
        fun near(a, b: A, d: int) = abs(int(a) - int(b)) <= d;\n";

    fn shown(text: &str) -> Option<String> {
        let (document, offset) = cursor(&format!("{PRELUDE}{text}"));
        let SignatureHelp { mut label, parameters, active, .. } =
            signature_help(&document, offset)?;
        if let Some(range) = active.map(|it| parameters[it].clone()) {
            label.insert(range.end, '»');
            label.insert(range.start, '«');
        }
        Some(label)
    }

    #[test]
    fn marks_the_argument_at_the_cursor() {
        for (text, expected) in [
            ("transition t if near($0) {}", "near(«a: A», b: A, d: int)"),
            ("transition t if near(1, $0", "near(a: A, «b: A», d: int)"),
            ("transition t if near(1, 2, max(1, 2)$0) {}", "near(a: A, b: A, «d: int»)"),
            ("transition t if near(1, 2, max(1,$0 2)) {}", "max(a, «b»)"),
            ("transition t if near(1, 2, 3, $0) {}", "near(a: A, b: A, d: int)"),
            ("place r: R = R(ok: tr$0ue, who: 1);", "R(who: A, «ok: bool»)"),
            ("place r: R = R(ok: true, $0", "R(«who: A», ok: bool)"),
            ("transition t { in p: 2'(1, $0); }", "(A, «bool»)"),
        ] {
            assert_eq!(shown(text).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn is_silent_outside_the_parentheses() {
        for text in
            ["transition t if near(1, 2, 3)$0 {}", "const K = (1 + $0);", "const K = abs$0(1);"]
        {
            assert_eq!(shown(text), None, "{text}");
        }
    }

    #[test]
    fn shows_the_doc_comment() {
        let (document, offset) = cursor(&format!("{PRELUDE}const K = near($0"));
        assert_eq!(
            signature_help(&document, offset).unwrap().doc.as_deref(),
            Some("Whether they meet.")
        );
    }
}
