//! Parts of a property that look as if a temporal operator took them, and that none does.
//!
//! The operators bind like `not`, so `always a and b` asks `b` of the initial marking alone. So is
//! a property without any.

use net::{Code, Edit, Fix, Item, Net, Property, Span};
use syntax::{Kind, SyntaxNode, span_of};

use super::Diagnostic;
use crate::Document;
use crate::signature::excerpt;
use crate::wording::{LONGEST_MESSAGE, fitting};

pub(crate) fn loose_operands(document: &Document, net: &Net) -> Vec<Diagnostic> {
    let Some(source) = document.source().filter(|_| !net.properties.is_empty()) else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for node in source.tree().children().filter(|node| node.kind() == Kind::Property) {
        let at = net.properties.binary_search_by_key(&span(&node).start, |it| it.site.whole.start);
        let (Ok(at), Some(formula)) = (at, operands(&node).next()) else { continue };
        let check = Check { document, property: &net.properties[at] };
        let mut operators = formula.descendants().filter(is_temporal).peekable();
        if operators.peek().is_none() {
            found.extend(check.is_loose(&formula).then(|| check.lacks_operator(&formula)));
        }
        found.extend(operators.filter_map(|operator| check.operator(&operator)));
    }
    found
}

fn span(node: &SyntaxNode) -> Span {
    span_of(node.text_range())
}

fn is_temporal(node: &SyntaxNode) -> bool {
    node.kind() == Kind::Temporal
}

fn operands(node: &SyntaxNode) -> impl Iterator<Item = SyntaxNode> + use<> {
    node.children().filter(|child| child.kind().is_expression())
}

fn is_prefix(node: &SyntaxNode) -> bool {
    matches!(node.kind(), Kind::Not | Kind::Temporal)
}

fn keyword(node: &SyntaxNode) -> Option<Kind> {
    node.first_token().map(|token| token.kind())
}

struct Check<'a> {
    document: &'a Document,
    property: &'a Property,
}

impl Check<'_> {
    /// Whether it depends on the marking outside all temporal operators.
    fn is_loose(&self, node: &SyntaxNode) -> bool {
        let names_a_node =
            |it: &net::Reference| matches!(it.target, Item::Place(_) | Item::Transition(_));
        match node.kind() {
            Kind::Temporal => false,
            Kind::Reference => {
                node.text() == "deadlock"
                    || self.document.references_in(span(node)).iter().any(names_a_node)
            }
            _ => node.children().any(|child| self.is_loose(&child)),
        }
    }

    fn lacks_operator(&self, formula: &SyntaxNode) -> Diagnostic {
        let claim = format!("`{}` is asked of the initial marking alone", self.property.name);
        let (whole, title) = (span(formula), "Ask it of every marking".to_owned());
        self.diagnostic(whole, &claim, ("always", whole), fix(title, "always (", whole))
    }

    fn operator(&self, operator: &SyntaxNode) -> Option<Diagnostic> {
        // Of `always reachable a`, the last one gets the parentheses.
        let taken = operands(operator).next()?;
        let mut inner = std::iter::successors(Some(taken.clone()), |it| {
            operands(it).next().filter(|_| is_prefix(it))
        });
        if inner.any(|node| is_temporal(&node)) {
            return None;
        }
        let whole = operator.ancestors().take_while(is_prefix).last()?;
        let is_invariant = keyword(&whole) == Some(Kind::AlwaysKw);
        let is_chain =
            |node: &SyntaxNode| matches!(node.kind(), Kind::And | Kind::Or | Kind::Implies);
        let chains = whole.ancestors().skip(1).take_while(is_chain);
        let later = chains.flat_map(|chain| {
            let is_conclusion = chain.kind() == Kind::Implies;
            let later = operands(&chain).filter(|operand| span(operand).start >= span(&whole).end);
            later.map(move |operand| (operand, is_conclusion))
        });
        let is_left_out = |(operand, is_conclusion): &(SyntaxNode, bool)| {
            let is_response =
                matches!(keyword(operand), Some(Kind::EventuallyKw | Kind::ReachableKw));
            self.is_loose(operand) || is_invariant && *is_conclusion && is_response
        };
        let loose: Vec<Span> = later.take_while(is_left_out).map(|(it, _)| span(&it)).collect();
        let loose = Span { start: loose.first()?.start, end: loose.last()?.end };

        let (word, other) = (operator.first_token()?, excerpt(self.document, loose, 40));
        let claim = match whole.ancestors().skip(1).any(|node| is_temporal(&node)) {
            true => format!("`{other}` lies outside `{word}`, which takes one operand"),
            false => format!(
                "`{other}` is asked of the initial marking alone, since `{word}` takes one operand"
            ),
        };
        let both = Span { start: span(&taken).start, ..loose };
        let fix = fix(format!("Let `{word}` take all of it"), "(", both);
        Some(self.diagnostic(loose, &claim, (word.text(), both), fix))
    }

    fn diagnostic(
        &self,
        at: Span,
        claim: &str,
        (word, operand): (&str, Span),
        fix: Fix,
    ) -> Diagnostic {
        let operands = [excerpt(self.document, operand, LONGEST_MESSAGE), "…".to_owned()];
        let message = fitting(operands.map(|it| format!("{claim}. Did you mean `{word} ({it})`?")));
        let diagnostic = Diagnostic::about_property(Code::LooseOperand, self.property, at, message);
        Diagnostic { fixes: vec![fix], ..diagnostic }
    }
}

fn fix(title: String, open: &str, around: Span) -> Fix {
    let insert = |at, text: &str| Edit { span: Span { start: at, end: at }, text: text.to_owned() };
    Fix { title, edits: vec![insert(around.start, open), insert(around.end, ")")] }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture;

    /// The formula after its fixes, if it has any.
    fn fixed(formula: &str) -> Option<String> {
        let net = "const N = 1; color A = 1..2; place a, b, c: A; transition t {} property p: ";
        let text = format!("{net}{formula};").replace('$', " == empty");
        let document = fixture::document(&text);
        assert_eq!(document.problems(), []);
        let found = loose_operands(&document, &document.nets()[0]);
        let mut edits: Vec<Edit> = found.iter().flat_map(|it| it.fixes[0].edits.clone()).collect();
        edits.sort_by_key(|edit| edit.span);
        let text = fixture::apply(&text, &edits).replace(" == empty", "$");
        (!found.is_empty()).then(|| text[net.len()..text.len() - 1].to_owned())
    }

    #[test]
    fn the_fix_gives_the_operator_what_follows_it() {
        for (formula, expected) in [
            ("always a$ and b$", "always (a$ and b$)"),
            ("always not a$ or b$ implies c$", "always (not a$ or b$ implies c$)"),
            ("always a$ implies eventually b$", "always (a$ implies eventually b$)"),
            ("not reachable a$ and deadlock", "not reachable (a$ and deadlock)"),
            ("always reachable a$ and enabled(t)", "always reachable (a$ and enabled(t))"),
            ("always a$ and b$ and always c$", "always (a$ and b$) and always c$"),
            (
                "always (a$ implies eventually b$ or c$)",
                "always (a$ implies eventually (b$ or c$))",
            ),
            ("all(always x in a and x in b for x: A)", "all(always (x in a and x in b) for x: A)"),
            ("count(a) <= 1", "always (count(a) <= 1)"),
        ] {
            assert_eq!(fixed(formula).as_deref(), Some(expected));
            assert_eq!(fixed(expected), None);
        }
    }

    #[test]
    fn what_reads_as_it_is_meant_is_left_alone() {
        for formula in [
            "(always a$) and b$",
            "always a$ and reachable b$",
            "always a$ implies always b$",
            "a$ implies always b$",
            "always a$ or N == 1",
            "N > 0",
        ] {
            assert_eq!(fixed(formula), None, "{formula}");
        }
    }
}
