//! A capacity becomes a complement place, which holds a token for each that would still fit.
//!
//! As in PIPE, it bounds the marking after a firing: a full place may lose and gain a token at once.

use net::{
    Arc, ArcKind, Arithmetic, Code, Color, Multiset, Net, Number, Place, PlaceId, Point, Reset,
    Site, SortId, Transition,
};
use rustc_hash::{FxHashMap, FxHashSet};
use xml::quoted;

use super::labels;
use super::reader::{Reader, Result};
use crate::tags::{Node, Tag};

pub struct Capacity {
    place: PlaceId,
    tokens: i64,
    site: Site,
}

impl<'t> Reader<'t> {
    pub fn read_capacity(&mut self, node: Node<'t>, place: PlaceId) -> Result<()> {
        let tools = node.asides().filter(|aside| aside.tag() == Tag::ToolSpecific);
        let mut holders = tools.filter_map(|tool| tool.child_named("placeCapacity")).chain([node]);
        let attribute = holders.find_map(|holder| holder.attribute("capacity"));
        let (text, site) = match (node.child(Tag::Capacity), attribute) {
            (Some(label), _) => {
                self.check_labels(label, &[], "in a capacity")?;
                let (text, name) = labels::text(label);
                (text, Site { whole: label.span(), name })
            }
            (None, Some(it)) => (it.value.into(), Site { whole: it.span, name: it.span }),
            (None, None) => return Ok(()),
        };
        let unlimited = ["", "0", "-1", "inf", "infinite", "infinity", "unbounded", "w", "omega"];
        if !unlimited.contains(&text.to_ascii_lowercase().as_str()) {
            let tokens = self.count(&text, site.name)?;
            self.capacities.extend((tokens > 0).then_some(Capacity { place, tokens, site }));
        }
        Ok(())
    }

    pub fn add_complement_places(&mut self) {
        if self.capacities.is_empty() {
            return;
        }
        let mut names: FxHashSet<String> = self.nodes.keys().map(|&id| id.to_owned()).collect();
        let mut complements = FxHashMap::default();
        for capacity in std::mem::take(&mut self.capacities) {
            match self.complement(&capacity, &mut names) {
                Ok(complement) => {
                    _ = complements.insert(capacity.place, (complement, capacity.tokens))
                }
                Err(_) => self.net[capacity.place].damaged = true,
            }
        }
        for transition in self.net.transition_ids() {
            let own = &self.net[transition];
            let mut arcs: Vec<&Arc> = own.arcs.iter().collect();
            arcs.retain(|arc| complements.contains_key(&arc.place) && !own.empties(arc.place));
            arcs.sort_by_key(|arc| arc.place);
            let on_each_place = arcs.chunk_by(|left, right| left.place == right.place);
            let added = on_each_place
                .flat_map(|arcs| complement_arcs(&self.net, arcs, complements[&arcs[0].place].0));
            let (mut added, mut resets) = (added.collect::<Vec<Arc>>(), Vec::<Reset>::new());
            for reset in &own.resets {
                if let Some(&(place, capacity)) = complements.get(&reset.place)
                    && resets.iter().all(|it| it.place != place)
                {
                    added.push(refill(&self.net, own, reset, (place, capacity)));
                    resets.push(Reset { place, site: reset.site });
                }
            }
            self.net[transition].arcs.extend(added);
            self.net[transition].resets.extend(resets);
        }
    }

    fn complement(
        &mut self,
        capacity: &Capacity,
        names: &mut FxHashSet<String>,
    ) -> Result<PlaceId> {
        let &Capacity { place, tokens, site } = capacity;
        let Place { name, sort, marking, damaged, .. } = &self.net[place];
        let free = match size(&self.net, marking, *sort) {
            Number::Literal(held) if held <= tokens => tokens - held,
            Number::Literal(held) => {
                let message =
                    format!("{} starts with {held} tokens, past this capacity", quoted(name));
                return Err(self.report.error(Code::OutOfRange, site.name, message));
            }
            _ => {
                let message = "a place with a capacity needs a marking that is a plain sum";
                return Err(self.report.error(Code::Unsupported, site.name, message));
            }
        };
        let mut name = format!("{name}_free");
        while !names.insert(name.clone()) {
            name.push('_');
        }
        let complement = self.net.add_place(Place {
            name,
            label: None,
            sort: SortId::DOT,
            marking: if free == 0 { Multiset::EMPTY } else { dots(Number::Literal(free)) },
            marking_span: site.name,
            site,
            damaged: *damaged,
        });
        if let Some(&Point { x, y }) = self.net.drawing.places.get(&place) {
            let beside = Point { x: x.saturating_add(45), y: y.saturating_add(45) };
            self.net.drawing.places.insert(complement, beside);
        }
        Ok(complement)
    }
}

/// `arcs` join one transition to one place.
fn complement_arcs(net: &Net, arcs: &[&Arc], complement: PlaceId) -> Vec<Arc> {
    let total = |kind| {
        let tokens = arcs.iter().filter(|arc| arc.kind == kind).map(|arc| arc.tokens.clone());
        size(net, &Multiset::Sum(tokens.collect()), net[arcs[0].place].sort)
    };
    let (taken, given) = (total(ArcKind::In), total(ArcKind::Out));
    let arc = |kind, more: &Number, less: &Number| {
        let count = match (more, less) {
            (Number::Literal(more), Number::Literal(less)) if more <= less => return None,
            (Number::Literal(more), Number::Literal(less)) => Number::Literal(more - less),
            (Number::Literal(0), _) => return None,
            (_, Number::Literal(0)) => more.clone(),
            _ => {
                let (more, less) = (more.clone().into(), less.clone().into());
                let change = Number::Arithmetic(Arithmetic::Subtract, more, less);
                Number::Arithmetic(Arithmetic::Maximum, change.into(), Number::Literal(0).into())
            }
        };
        Some(Arc { kind, place: complement, tokens: dots(count), site: arcs[0].site })
    };
    [arc(ArcKind::In, &given, &taken), arc(ArcKind::Out, &taken, &given)]
        .into_iter()
        .flatten()
        .collect()
}

/// After a reset, the complement has all that the outputs leave of the capacity.
fn refill(
    net: &Net,
    transition: &Transition,
    reset: &Reset,
    (place, capacity): (PlaceId, i64),
) -> Arc {
    let outputs =
        transition.arcs.iter().filter(|arc| arc.place == reset.place && arc.kind.produces());
    let given = Multiset::Sum(outputs.map(|arc| arc.tokens.clone()).collect());
    let (kind, count) = match size(net, &given, net[reset.place].sort) {
        Number::Literal(given) if given <= capacity => {
            (ArcKind::Out, Number::Literal(capacity - given))
        }
        // It never has so many.
        given @ Number::Literal(_) => (ArcKind::In, given),
        given => {
            let left = Number::Arithmetic(
                Arithmetic::Subtract,
                Number::Literal(capacity).into(),
                given.into(),
            );
            (ArcKind::Out, Number::Natural(left.into()))
        }
    };
    Arc { kind, place, tokens: dots(count), site: reset.site }
}

fn dots(count: Number) -> Multiset {
    Multiset::scaled(count, Multiset::One(Color::DOT))
}

fn size(net: &Net, tokens: &Multiset, sort: SortId) -> Number {
    let computed = || Number::Cardinality { sort, of: Box::new(tokens.clone()) };
    net.evident_count(tokens).map_or_else(computed, Number::Literal)
}
