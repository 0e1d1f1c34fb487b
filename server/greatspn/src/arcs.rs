//! The guard and the arcs of each transition, and what they need of a binding.

use net::{
    Arc, ArcKind, Code, Condition, Guard, Inhibitor, Item, Multiset, Number, PlaceId, SortId,
    TransitionId, UnreadArc,
};
use rustc_hash::FxHashSet;
use xml::{Node, Reported, quoted};

use crate::expression::Parser;
use crate::reader::{Named, Needs, Reader, Result, name_of, text_of};
use crate::site;
use crate::terms::mention;

#[derive(Clone, Copy)]
struct Link<'t> {
    node: Node<'t>,
    place: PlaceId,
    kind: ArcKind,
}

impl<'t> Reader<'t> {
    pub fn read_transitions(&mut self, nodes: &[Node<'t>], arcs: &[Node<'t>]) {
        let mut links = vec![Vec::new(); self.net.transitions.len()];
        for &arc in arcs {
            if let Ok((transition, link)) = self.link(arc) {
                links[transition.index()].push(link);
            }
        }
        for &node in nodes {
            if let Some(&(Named::Transition(transition), _)) = self.names.get(name_of(node)) {
                let count = self.report.problems.len();
                self.read_behavior(node, transition, &links[transition.index()]);
                self.report.blame(count, name_of(node));
            }
        }
    }

    fn link(&mut self, node: Node<'t>) -> Result<(TransitionId, Link<'t>)> {
        let [tail, head] = ["tail", "head"].map(|end| self.end(node, end));
        let kind = text_of(node, "kind").or(text_of(node, "type")).map_or("", |kind| kind.value);
        let (place, transition, kind) = match (tail, head, kind) {
            (Ok(Item::Place(place)), Ok(Item::Transition(to)), "INPUT") => (place, to, ArcKind::In),
            (Ok(Item::Place(place)), Ok(Item::Transition(to)), "INHIBITOR") => {
                (place, to, ArcKind::Unless)
            }
            (Ok(Item::Transition(from)), Ok(Item::Place(place)), "OUTPUT") => {
                (place, from, ArcKind::Out)
            }
            (Ok(_), Ok(_), _) => {
                self.all_damaged = true;
                let message = "this arc's `kind` and ends do not fit: `INPUT` and `INHIBITOR` \
                    lead from a place to a transition, and `OUTPUT` the other way";
                return Err(self.report.error(Code::InvalidDeclaration, node.name_span(), message));
            }
            (Ok(Item::Transition(known)), ..) | (_, Ok(Item::Transition(known)), _) => {
                self.net[known].damaged = true;
                return Err(Reported);
            }
            _ => {
                self.all_damaged = true;
                return Err(Reported);
            }
        };
        Ok((transition, Link { node, place, kind }))
    }

    fn end(&mut self, arc: Node<'t>, end: &str) -> Result<Item> {
        let Some(name) = text_of(arc, end) else {
            self.all_damaged = true;
            let message = "this arc has a loose end; connect it, or delete it";
            return Err(self.report.error(Code::InvalidDeclaration, arc.name_span(), message));
        };
        // A name that nothing has may have been meant for any node.
        self.all_damaged |= !self.names.contains_key(name.value);
        let item = match self.look_up(name.value, name.span, "place or transition")? {
            Named::Place(place) => Item::Place(place),
            Named::Transition(transition) => Item::Transition(transition),
            named => {
                self.all_damaged = true;
                return Err(self.wrong_name(name.span, "a place or transition", name.value, named));
            }
        };
        self.refer(name.span, item);
        Ok(item)
    }

    fn read_behavior(&mut self, node: Node<'t>, transition: TransitionId, links: &[Link<'t>]) {
        let text = text_of(node, "guard");
        let span = text.map_or(self.net[transition].site.name, |text| text.span);
        let guard = text.map(|text| {
            let guard = self.parse(node, text, Parser::expression)?;
            self.condition(&guard)
        });
        let mut is_read = !matches!(guard, Some(Err(_)));
        for &link in links {
            if self.add_arc(transition, link).is_err() {
                let Link { node, place, kind } = link;
                (is_read, self.net[place].damaged) = (false, true);
                let kind = Some(kind).filter(|&kind| kind != ArcKind::Unless);
                self.net.drawing.unread_arcs.push(UnreadArc {
                    place,
                    transition,
                    kind,
                    site: site(node),
                });
            }
        }
        // The variables of its rate are part of a binding too.
        let mut rated = self.note_names(node, ["delay", "weight", "priority"]);
        self.needs.variables.append(&mut rated);
        let Needs { mut defined, natural, mut variables } = std::mem::take(&mut self.needs);
        let mut seen = FxHashSet::default();
        defined.retain(|need| seen.insert(format!("{:?}", need.guard)));
        let own = guard.and_then(Result::ok).map_or(Vec::new(), |own| match own.guard {
            Guard::And(parts) => parts,
            _ => vec![own],
        });
        let mut parts = [own, defined].concat();
        self.net[transition].guard = Some(Condition::all(parts.clone(), span));
        // A binding gives a color to every variable that the source mentions.
        let kept = self.net[transition].variables();
        variables.sort_unstable();
        variables.dedup();
        variables.retain(|variable| kept.binary_search(variable).is_err());
        parts.extend(variables.into_iter().map(|variable| mention(variable, span)));
        let guard =
            Some(Condition::all(parts, span)).filter(|it| it.guard != Guard::Constant(true));
        if !is_read || self.check_weights(guard.as_ref(), &natural).is_err() {
            self.net[transition].damaged = true;
            links.iter().for_each(|link| self.net[link.place].damaged |= is_read);
        }
        self.net[transition].guard = guard;
    }

    fn add_arc(&mut self, transition: TransitionId, link: Link<'t>) -> Result<()> {
        let Link { node, place, kind } = link;
        if self.sortless.contains(&place) {
            return Err(Reported);
        }
        let (text, sort) =
            (text_of(node, "mult").or(text_of(node, "multiplicity")), self.net[place].sort);
        let site = site(node);
        let tokens = match text {
            Some(text) => self.tokens(node, text, sort)?,
            None if sort == SortId::DOT => Multiset::One(net::Color::DOT),
            None => {
                let (place, sort) = (quoted(&self.net[place].name), quoted(&self.net[sort].name));
                let message = format!(
                    "{place} holds colors of {sort}, and this arc has no `mult` to say which"
                );
                return Err(self.report.error(Code::TypeMismatch, site.name, message));
            }
        };
        let threshold = match tokens {
            Multiset::One(_) => Some(1),
            Multiset::Scale(Number::Literal(count @ 1..), _) => Some(count.unsigned_abs()),
            _ => None,
        };
        match threshold.filter(|_| kind == ArcKind::Unless && sort == SortId::DOT) {
            Some(threshold) => {
                self.net[transition].inhibitors.push(Inhibitor { place, threshold, site })
            }
            None => self.net[transition].arcs.push(Arc { kind, place, tokens, site }),
        }
        Ok(())
    }
}
