//! The state of reading one net page, and the order of its passes.

use net::{
    Code, Condition, Item, Net, PlaceId, Reference, Site, Span, Term, TransitionId, VariableId,
};
use rustc_hash::{FxHashMap, FxHashSet};
use xml::{Attribute, Document, Node, Omissions, Report, Reported, quoted, quoted_tag};

use crate::classes::Classes;
use crate::terms::{Constant, Filtered};

pub type Result<T> = std::result::Result<T, Reported>;

/// What a name stands for. All elements of a page share one set of names.
#[derive(Clone, Copy)]
pub enum Named<'t> {
    /// An index into [`Classes::domains`].
    Domain(usize),
    Variable(VariableId),
    /// A constant or a template, which is read where it is used.
    Constant(Node<'t>),
    Place(PlaceId),
    Transition(TransitionId),
    /// It has not been read yet, or has an error.
    Unread,
}

/// What a binding must satisfy, gathered while a guard and its arcs are read.
#[derive(Default)]
pub struct Needs {
    /// No step leaves its class. Other bindings do not exist.
    pub defined: Vec<Condition>,
    /// No weight is negative. For other bindings, GreatSPN's net has no meaning.
    pub natural: Vec<Condition>,
    /// Every variable that the source mentions.
    pub variables: Vec<VariableId>,
}

pub struct Reader<'t> {
    pub net: Net,
    pub report: Report,
    pub omissions: Omissions,
    pub overrides: &'t [(String, i64)],
    /// The pages of measures that are about this net.
    pub measures: Vec<Node<'t>>,
    pub names: FxHashMap<&'t str, (Named<'t>, Span)>,
    pub classes: Classes,
    /// By the index of their element; `None` while one is being read.
    pub constants: FxHashMap<u32, Option<Constant>>,
    /// The places whose sort could not be read, and so neither can their arcs.
    pub sortless: FxHashSet<PlaceId>,
    pub needs: Needs,
    /// What `@` stands for inside a filter.
    pub filtered: Vec<Filtered>,
    /// What is being read, if it may have no variables.
    pub closed_term: Option<&'static str>,
    /// Something could not be read, and it may affect any node.
    pub all_damaged: bool,
    pub steps: u64,
    /// How many constants are being read inside each other.
    pub depth: usize,
}

impl<'t> Reader<'t> {
    pub fn new(name: &str, overrides: &'t [(String, i64)], steps: u64) -> Reader<'t> {
        Reader {
            net: Net::new(name),
            report: Report::default(),
            omissions: Omissions::default(),
            overrides,
            measures: Vec::new(),
            names: FxHashMap::default(),
            classes: Classes::default(),
            constants: FxHashMap::default(),
            sortless: FxHashSet::default(),
            needs: Needs::default(),
            filtered: Vec::new(),
            closed_term: None,
            all_damaged: false,
            steps,
            depth: 0,
        }
    }

    pub fn read_page(&mut self, page: Node<'t>) {
        let (mut nodes, mut arcs) = (Vec::new(), Vec::new());
        for node in page.descendants(|node| matches!(node.name(), "nodes" | "edges")) {
            match node.name() {
                "nodes" | "edges" | "text-box" => {}
                "arc" => arcs.push(node),
                "place" | "transition" | "color-class" | "color-var" | "constant" | "template" => {
                    nodes.extend(self.announce(node).ok());
                }
                _ => self.omissions.element(node),
            }
        }
        for &node in nodes.iter().chain(&arcs) {
            let unknown = node.children().filter(|child| child.name() != "point");
            unknown.for_each(|child| self.omissions.element(child));
        }
        self.read_classes(&nodes, &arcs);
        self.read_nodes(&nodes);
        self.read_transitions(&nodes, &arcs);
        self.read_formulas();
        for &constant in nodes.iter().filter(|node| node.name() == "constant") {
            self.note_names(constant, ["domain", "value"]);
        }
    }

    /// What attributes name is in use, even if the net does not need them. Gives the variables.
    pub fn note_names<const N: usize>(
        &mut self,
        node: Node<'t>,
        attributes: [&str; N],
    ) -> Vec<VariableId> {
        let mut variables = Vec::new();
        // In the density of a general transition, `x` is the time.
        let is_density = text_of(node, "type").is_some_and(|kind| kind.value == "GEN");
        for text in attributes.into_iter().filter_map(|name| text_of(node, name)) {
            let Ok(parser) = self.parser(node, text) else { continue };
            for (name, span) in parser.names().filter(|&(name, _)| !(is_density && name == "x")) {
                let item = match (self.classes.subclasses.get(name), self.names.get(name)) {
                    (Some(&subclass), _) => Item::Subset(subclass),
                    (_, Some(&(Named::Domain(index), _))) => {
                        Item::Sort(self.classes.domains[index].sort)
                    }
                    (_, Some(&(Named::Place(place), _))) => Item::Place(place),
                    (_, Some(&(Named::Variable(variable), _))) => {
                        variables.push(variable);
                        Item::Variable(variable)
                    }
                    _ => continue,
                };
                self.refer(span, item);
            }
        }
        variables
    }

    fn announce(&mut self, node: Node<'t>) -> Result<Node<'t>> {
        let name = self.required(node, "name").inspect_err(|_| self.all_damaged = true)?;
        if let Some(&(_, first)) = self.names.get(name.value) {
            self.all_damaged = true;
            return Err(self.report.duplicate("name", name.value, name.span, first));
        }
        let is_constant = matches!(node.name(), "constant" | "template");
        let named = if is_constant { Named::Constant(node) } else { Named::Unread };
        self.names.insert(name.value, (named, name.span));
        Ok(node)
    }

    pub fn define(&mut self, node: Node<'t>, named: Named<'t>) {
        self.names.entry(name_of(node)).and_modify(|known| known.0 = named);
    }

    pub fn finish(mut self, site: Site, document: &mut Document) {
        let is_number = |node: Node<'_>| text_of(node, "domain").is_none();
        let numbers = self
            .names
            .iter()
            .filter(|(_, (named, _))| matches!(*named, Named::Constant(node) if is_number(node)));
        document.constants.extend(numbers.map(|(&name, _)| name.to_owned()));
        self.net.references.sort_unstable_by_key(|reference| reference.span);
        self.net.references.dedup();
        if self.all_damaged {
            xml::damage_all(&mut self.net);
        }
        self.omissions.finish(&mut self.net);
        document.add_net(self.net, site, self.report.problems);
    }

    /// `kind` is what the name should be, for the error when nothing has it.
    pub fn look_up(&mut self, name: &str, span: Span, kind: &str) -> Result<Named<'t>> {
        match self.names.get(name) {
            Some((Named::Unread, _)) => Err(Reported),
            Some(&(named, _)) => Ok(named),
            // It may be a color of a class that could not be read.
            None if self.classes.any_unread && kind.contains("color") => Err(Reported),
            None => {
                let names = self.names.keys().copied().chain(self.classes.member_names());
                let known = self.report.candidates(names);
                Err(self.report.unknown(kind, name, span, &known))
            }
        }
    }

    pub fn required(&mut self, node: Node<'t>, name: &str) -> Result<Attribute<'t>> {
        text_of(node, name).ok_or_else(|| {
            let message = format!("{} lacks its `{name}`", quoted_tag(node.name()));
            self.report.error(Code::SyntaxError, node.name_span(), message)
        })
    }

    pub fn refer(&mut self, span: Span, target: Item) {
        self.net.references.push(Reference { span, target });
    }

    pub fn mismatch(&mut self, span: Span, expected: &str, found: &str) -> Reported {
        self.report.error(Code::TypeMismatch, span, format!("expected {expected}, found {found}"))
    }

    pub fn wrong_name(&mut self, span: Span, expected: &str, name: &str, named: Named) -> Reported {
        let kind = match named {
            Named::Domain(_) => "color class",
            Named::Variable(_) => "variable",
            Named::Constant(_) | Named::Unread => "constant",
            Named::Place(_) => "place",
            Named::Transition(_) => "transition",
        };
        self.mismatch(span, expected, &format!("the {kind} {}", quoted(name)))
    }

    /// Pays for a copy of `term`.
    pub fn spend(&mut self, term: Term<'_>, span: Span) -> Result<()> {
        let mut size = 0;
        term.walk(&mut |_| size += 1);
        self.steps = self.steps.saturating_sub(size);
        if self.steps > 0 {
            return Ok(());
        }
        let message =
            format!("the expressions of this file expand to more than {} terms", crate::STEPS);
        Err(self.report.error(Code::LimitExceeded, span, message))
    }
}

/// An attribute that is not blank.
pub fn text_of<'t>(node: Node<'t>, name: &str) -> Option<Attribute<'t>> {
    node.attribute(name).filter(|attribute| !attribute.value.trim().is_empty())
}

pub fn name_of(node: Node<'_>) -> &str {
    node.attribute("name").map_or("", |name| name.value)
}
