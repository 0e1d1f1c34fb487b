//! TAPAAL's projects: `.tapn`, and its older `.xml`.
//!
//! Their labels are PNML's. Each `<net>` is a component, and the active ones make one net
//! together, joined at the shared places and transitions.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod orphans;
mod properties;
mod query;

use net::{Code, Item, PlaceId, Site, TransitionId};
use pnml::dialect::{
    Contents, Endpoint, Node, PROJECT_PARTS, Project, Reader, Tag, Tree, best_reading,
    display_name, fault, position, steps_for,
};
use rustc_hash::FxHashMap;
use xml::{Document, Sheets};

/// Reads the project around the labels.
struct ProjectReader<'r, 't> {
    labels: &'r mut Reader<'t>,
}

/// Every name by which a query may call a node.
#[derive(Default)]
struct Names {
    places: FxHashMap<String, PlaceId>,
    transitions: FxHashMap<String, TransitionId>,
}

/// A shared transition exists once a component has it.
type Shared<'t> = FxHashMap<&'t str, (Node<'t>, Option<Endpoint<'t>>)>;

/// Whether a `<pnml>` is a project. What TAPAAL exports, or gives its engines, is PNML.
pub fn is_project(tree: &Tree<'_>) -> bool {
    let is_drawn = |place: Node<'_>| {
        place.attribute("positionX").is_some() || place.child_named("invariant").is_some()
    };
    let mut parts =
        tree.root().filter(|root| root.tag() == Tag::Pnml).into_iter().flat_map(Node::children);
    parts.any(|part| match part.tag() {
        Tag::Net => {
            part.attribute("active").is_some() || part.child(Tag::Place).is_some_and(is_drawn)
        }
        _ => PROJECT_PARTS.contains(&part.name()),
    })
}

/// Never fails. `default_name` names a net of several components; `overrides` replace constants.
pub fn read(tree: &Tree<'_>, default_name: &str, overrides: &[(String, i64)]) -> Document {
    let mut document = Document { comments: tree.comments.clone(), ..Document::default() };
    let fault = fault(tree);
    let Some(root) = tree.root() else { return document.finished(fault) };
    let is_active = |net: &Node<'_>| value(*net, "active").is_none_or(|active| active == "true");
    let components: Vec<_> =
        root.children().filter(|it| it.tag() == Tag::Net).filter(is_active).collect();
    let Some(first) = components.first() else {
        let message = "this TAPAAL project has no active component";
        document.problems.push(net::Problem::new(
            Code::InvalidDeclaration,
            root.name_span(),
            message,
        ));
        return document.finished(fault);
    };
    let name = component_name(*first).filter(|_| components.len() == 1).unwrap_or(default_name);
    let reader = best_reading(name, &mut steps_for(root), |labels| {
        let mut reader = ProjectReader { labels };
        let names = reader.read_project(root, &components, overrides);
        reader.read_properties(root, &names);
    });
    let constants = reader.project.iter().flat_map(|project| project.constants.keys());
    document.constants = constants.map(|&name| name.to_owned()).collect();
    document.constants.sort_unstable();
    reader.finish(Site { whole: root.span(), name: first.site().name }, &mut document);
    document.finished(fault)
}

fn value<'t>(node: Node<'t>, attribute: &str) -> Option<&'t str> {
    node.attribute(attribute).map(|it| it.value).filter(|value| !value.is_empty())
}

fn component_name(component: Node<'_>) -> Option<&str> {
    value(component, "name").or(value(component, "id"))
}

/// The older files keep some of the project's parts inside its net.
fn parts<'t>(root: Node<'t>, name: &'static str) -> impl Iterator<Item = Node<'t>> {
    root.descendants(|node| node.tag() == Tag::Net).filter(move |node| node.name() == name)
}

fn has_feature(root: Node<'_>, name: &str) -> Option<bool> {
    value(root.child_named("feature")?, name).map(|value| value == "true")
}

impl<'t> ProjectReader<'_, 't> {
    fn read_project(
        &mut self,
        root: Node<'t>,
        components: &[Node<'t>],
        overrides: &[(String, i64)],
    ) -> Names {
        let constant = |node| {
            let name = value(node, "name")?;
            let given = overrides.iter().rfind(|(it, _)| it == name).map(|(_, it)| it.to_string());
            Some((name, given.or(value(node, "value").map(str::to_owned))?))
        };
        self.labels.project = Some(Project {
            constants: parts(root, "constant").filter_map(constant).collect(),
            is_plain: has_feature(root, "isColored") == Some(false),
            is_stochastic: has_feature(root, "isStochastic") == Some(true),
        });
        let mut declarations = Vec::new();
        for part in root.children().filter(|part| part.tag() != Tag::Net) {
            match part.tag() {
                Tag::Declaration => declarations.push(part),
                _ => {
                    self.labels.all_damaged |=
                        self.labels.beside_nodes(part, "beside a net").is_err()
                }
            }
        }
        let mut contents: Vec<Contents> =
            components.iter().map(|&net| self.labels.gather(net)).collect();
        contents.iter_mut().for_each(|it| declarations.append(&mut it.declarations));
        self.labels.read_declarations(&declarations);
        self.drop_orphans(root, &mut contents);
        let (mut names, mut sheets) = (Names::default(), Sheets::default());
        let mut shared = self.read_shared(root, &mut names);
        for (&component, Contents { nodes, arcs, .. }) in components.iter().zip(contents) {
            let prefix = component_name(component).unwrap_or("net");
            self.labels.nodes.clear();
            for (node, _) in nodes {
                let Some(item) =
                    self.read_member(node, prefix, components.len() > 1, &mut shared, &mut names)
                else {
                    continue;
                };
                if let Some((x, y)) = position(node) {
                    sheets.draw(component.index, item, x, y);
                }
            }
            arcs.into_iter().for_each(|arc| self.labels.read_arc(arc));
        }
        sheets.finish(&mut self.labels.net.drawing);
        self.check_unique_names();
        self.labels.add_complement_places();
        names
    }

    fn read_shared(&mut self, root: Node<'t>, names: &mut Names) -> Shared<'t> {
        let mut shared = Shared::default();
        for node in parts(root, "shared-place").chain(parts(root, "shared-transition")) {
            let Ok(name) = self.labels.required(node, "name") else { continue };
            let endpoint = (node.name() == "shared-place")
                .then(|| self.labels.read_node(node, Tag::Place, name.value));
            if let Some(Endpoint::Place(place)) = endpoint {
                self.labels.net[place].site.name = name.span;
                names.places.insert(name.value.to_owned(), place);
            }
            if let Some((first, _)) = shared.insert(name.value, (node, endpoint)) {
                self.labels.all_damaged = true;
                self.labels.report.duplicate("name", name.value, name.span, first.name_span());
            }
        }
        shared
    }

    /// A node of `component`. It is shared if a shared node has its name.
    fn read_member(
        &mut self,
        node: Node<'t>,
        component: &str,
        is_qualified: bool,
        shared: &mut Shared<'t>,
        names: &mut Names,
    ) -> Option<Item> {
        let id = node.attribute("id").filter(|id| !id.value.is_empty());
        let id = id.map_or_else(|| self.labels.required(node, "name"), Ok).ok()?;
        let name = display_name(node, id.value).unwrap_or_else(|| id.value.to_owned());
        let (qualified, is_shared) = (format!("{component}.{name}"), shared.contains_key(&*name));
        let endpoint = match shared.get_mut(&*name) {
            Some(&mut (_, Some(endpoint))) => endpoint,
            Some((declaration, endpoint)) => {
                self.labels.note_time(*declaration);
                *endpoint.insert(self.labels.read_node(node, node.tag(), &name))
            }
            None => self.labels.read_node(
                node,
                node.tag(),
                if is_qualified { &qualified } else { &name },
            ),
        };
        if let Some((_, first)) = self.labels.nodes.insert(id.value, (endpoint, id.span)) {
            self.labels.duplicate(id, first);
        }
        let aliases = [qualified].into_iter().chain((is_shared || !is_qualified).then_some(name));
        let (item, site) = match (endpoint, node.tag()) {
            (Endpoint::Place(place), Tag::Place) => {
                names.places.extend(aliases.map(|alias| (alias, place)));
                self.labels.net[place].label = None;
                (Item::Place(place), self.labels.net[place].site)
            }
            (Endpoint::Transition(transition), Tag::Transition) => {
                names.transitions.extend(aliases.map(|alias| (alias, transition)));
                self.labels.net[transition].label = None;
                (Item::Transition(transition), self.labels.net[transition].site)
            }
            (Endpoint::Place(_) | Endpoint::Transition(_), _) => {
                self.labels.all_damaged = true;
                self.labels.report.error(
                    Code::TypeMismatch,
                    id.span,
                    "a shared node of the other kind has this name",
                );
                return None;
            }
            _ => return None,
        };
        if site.name != id.span {
            self.labels.refer(id.span, item);
        }
        Some(item)
    }

    /// Ids are unique in a component, but it is the names that the net goes by.
    fn check_unique_names(&mut self) {
        let places = self.labels.net.places.iter().map(|it| (&it.name, it.site.name));
        let mut seen = FxHashMap::default();
        for (name, span) in
            places.chain(self.labels.net.transitions.iter().map(|it| (&it.name, it.site.name)))
        {
            if let Some(first) = seen.insert(name, span).filter(|_| !self.labels.all_damaged) {
                self.labels.report.duplicate("name", name, span, first);
            }
        }
    }
}
