//! The state of reading one net, and the order of its passes.

use net::{Code, Item, Net, Reference, Site, SortId, Span, VariableId};
use rustc_hash::FxHashMap;
use xml::{Attribute, Document, Omissions, Report, Reported, quoted, quoted_tag};

use super::capacities::Capacity;
use super::foreign;
use super::nodes::Endpoint;
use super::operators::Operators;
use super::plain::TokenKinds;
use super::project::Project;
use super::sorts::{EqualRanges, Sorts};
use crate::limits;
use crate::tags::Node;

pub type Result<T> = std::result::Result<T, Reported>;

/// Sorts, variables, operators and nodes each have ids of their own, since TAPAAL and GreatSPN
/// use names for ids.
pub struct Reader<'t> {
    pub net: Net,
    pub report: Report,
    pub omissions: Omissions,
    pub capacities: Vec<Capacity>,
    pub token_kinds: Option<TokenKinds>,
    /// In a TAPAAL project.
    pub project: Option<Project<'t>>,
    pub sorts: Sorts<'t>,
    pub operators: Operators<'t>,
    pub variables: FxHashMap<&'t str, (Result<VariableId>, Span)>,
    pub nodes: FxHashMap<&'t str, (Endpoint<'t>, Span)>,
    /// What is being read, if it may have no variables.
    pub closed_term: Option<&'static str>,
    /// Something could not be read, and it may affect any node.
    pub all_damaged: bool,
    /// How many more terms may be visited.
    pub steps: usize,
    depth: usize,
}

impl<'t> Reader<'t> {
    pub fn new(name: &str, steps: usize, ranges: EqualRanges) -> Reader<'t> {
        Reader {
            net: Net::new(name),
            report: Report::default(),
            omissions: Omissions::default(),
            capacities: Vec::new(),
            token_kinds: None,
            project: None,
            sorts: Sorts::new(ranges),
            operators: Operators::default(),
            variables: FxHashMap::default(),
            nodes: FxHashMap::default(),
            closed_term: None,
            all_damaged: false,
            steps,
            depth: 0,
        }
    }

    pub fn finish(mut self, site: Site, document: &mut Document) {
        self.separate_names();
        if self.operators.any_named() {
            self.net.references.sort_unstable_by_key(|reference| reference.span);
            self.net.references.dedup();
        }
        if self.all_damaged {
            xml::damage_all(&mut self.net);
        }
        self.omissions.finish(&mut self.net);
        document.add_net(self.net, site, self.report.problems);
    }

    pub fn error(&mut self, code: Code, at: Node<'_>, message: impl Into<String>) -> Reported {
        self.report.error(code, at.name_span(), message)
    }

    pub fn unexpected(&mut self, node: Node<'_>, position: &str) -> Reported {
        if self.report.problems.len() > xml::limits::PROBLEMS {
            return Reported;
        }
        self.report.add(foreign::element(node, position))
    }

    pub fn duplicate(&mut self, id: Attribute<'_>, first: Span) -> Reported {
        self.all_damaged = true;
        self.report.duplicate("id", id.value, id.span, first)
    }

    pub fn refer(&mut self, span: Span, target: Item) {
        if !matches!(target, Item::Sort(SortId::DOT | SortId::BOOL)) {
            self.net.references.push(Reference { span, target });
        }
    }

    pub fn required(&mut self, node: Node<'t>, key: &str) -> Result<Attribute<'t>> {
        node.attribute(key).filter(|found| !found.value.is_empty()).ok_or_else(|| {
            let message = format!("{} lacks its `{}`", quoted_tag(node.name()), key);
            self.error(Code::SyntaxError, node, message)
        })
    }

    pub fn integer_attribute(&mut self, node: Node<'t>, key: &str) -> Result<i64> {
        let Attribute { value, span } = self.required(node, key)?;
        if value.starts_with(xml::starts_name) && value.chars().all(xml::continues_name) {
            let message = format!(
                "{} is a parameter where PNML needs a number, as GreatSPN's export leaves it; \
                 put its value there, or open the `.PNPRO` itself",
                quoted(value)
            );
            return Err(self.report.error(Code::Unsupported, span, message));
        }
        self.integer(value, span)
    }

    pub fn integer(&mut self, text: &str, span: Span) -> Result<i64> {
        use std::num::IntErrorKind::{NegOverflow, PosOverflow};
        text.parse().map_err(|error: std::num::ParseIntError| match error.kind() {
            PosOverflow | NegOverflow => {
                let message = format!("{} does not fit in a signed 64-bit integer", quoted(text));
                self.report.error(Code::LimitExceeded, span, message)
            }
            _ => self.report.error(
                Code::SyntaxError,
                span,
                format!("{} is not an integer", quoted(text)),
            ),
        })
    }

    /// The one child of `node`, which is a `what`.
    pub fn only_child(&mut self, node: Node<'t>, what: &str) -> Result<Node<'t>> {
        let mut children = node.children();
        match (children.next(), children.next()) {
            (Some(child), None) => Ok(child),
            (_, extra) => {
                let message = format!("{} must hold exactly one {what}", quoted_tag(node.name()));
                Err(self.error(Code::SyntaxError, extra.unwrap_or(node), message))
            }
        }
    }

    pub fn spend(&mut self, node: Node<'_>, steps: usize) -> Result<()> {
        if let Some(left) = self.steps.checked_sub(steps) {
            self.steps = left;
            return Ok(());
        }
        self.steps = 0;
        let message = format!(
            "operators and partitions expand to more than {} terms; simplify their definitions",
            limits::EXPANSION
        );
        if self.report.problems.iter().any(|problem| problem.message == message) {
            return Err(Reported);
        }
        Err(self.error(Code::LimitExceeded, node, message))
    }

    /// Every recursion goes through here, which bounds the stack.
    pub fn nested<T>(
        &mut self,
        node: Node<'_>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.check_depth(node, 1)?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    pub fn check_depth(&mut self, node: Node<'_>, more: usize) -> Result<()> {
        if self.depth + more <= net::limits::TERM_DEPTH {
            return Ok(());
        }
        let message = format!("this is nested more than {} levels deep", net::limits::TERM_DEPTH);
        Err(self.error(Code::LimitExceeded, node, message))
    }
}
