//! What a transition can do to each of its places.

use std::ops::RangeInclusive;
use std::rc::Rc;

use net::{ArcKind, Net, PlaceId, Transition, TransitionId};

use super::Probe;
use crate::diagram::{Node, Op, Store};
use crate::model::{Part, Port, Side};

/// It covers every binding that ever fires.
#[derive(Clone, Debug)]
pub struct Effect {
    pub place: PlaceId,
    /// Some color may have more tokens afterwards.
    pub raises: bool,
    pub lowers: bool,
    /// What is added to the place's total; `None` if that is unknown.
    pub change: Option<RangeInclusive<i64>>,
    /// It takes at least so many tokens.
    pub needs: i64,
}

impl Effect {
    /// What the kinds of a transition's arcs tell.
    pub fn by_form(transition: &Transition) -> Rc<[Effect]> {
        let arcs = transition.arcs.iter().map(|arc| Effect {
            place: arc.place,
            raises: arc.kind == ArcKind::Out,
            lowers: arc.kind == ArcKind::In,
            change: None,
            needs: 0,
        });
        arcs.chain(Effect::of_resets(transition)).collect()
    }

    fn of_resets(transition: &Transition) -> impl Iterator<Item = Effect> {
        let resets = transition.resets.iter();
        resets.map(|it| Effect {
            place: it.place,
            raises: false,
            lowers: true,
            change: None,
            needs: 0,
        })
    }
}

impl Probe<'_> {
    /// A place has several only if the `change` of one is unknown.
    pub fn effects(&self, net: &Net, transition: TransitionId) -> Rc<[Effect]> {
        let Some(compiled) = self.compiled(net, transition) else {
            return Effect::by_form(&net[transition]);
        };
        let ports = self.model(&compiled).ports.iter().filter(|_| !compiled.live.is_empty());
        let effects = ports.map(|port| self.effect(port, compiled.live));
        compiled
            .effects
            .get_or_init(|| effects.chain(Effect::of_resets(&net[transition])).collect())
            .clone()
    }

    fn effect(&self, port: &Port, live: Node) -> Effect {
        let exceeds = |more, fewer| match (port.side(more), port.side(fewer)) {
            ([], _) => false,
            (_, []) => true,
            _ => {
                let never = self.ask(|store| {
                    let (more, fewer) = (port.weight(store, more), port.weight(store, fewer));
                    store.and(live, store.somewhere(Op::Less, fewer, more, &port.fields)).is_empty()
                });
                never != Some(true)
            }
        };
        let totals = self.ask(|store| {
            let [taken, brought] = [&port.input, &port.output].map(|it| total(store, port, it));
            let needs = range(store, taken, live);
            // Diagrams hold no negative values, so the change is raised by the most that is taken.
            let raised = store.total([brought, store.constant(*needs.end())]);
            let change = range(store, store.apply(Op::Monus, raised, taken), live);
            let lowered = |value: &i64| value.saturating_sub(*needs.end());
            (lowered(change.start())..=lowered(change.end()), *needs.start())
        });
        Effect {
            place: PlaceId(port.place as u32),
            raises: exceeds(Side::Output, Side::Input),
            lowers: exceeds(Side::Input, Side::Output),
            needs: totals.as_ref().map_or(0, |totals| totals.1),
            change: totals.map(|totals| totals.0),
        }
    }
}

/// How many tokens the parts have under each binding.
fn total(store: &Store, port: &Port, parts: &[Part]) -> Node {
    store.total(parts.iter().map(|part| match &part.patterns {
        Some(patterns) => store.total(patterns.iter().map(|it| store.constant(it.count))),
        None => store.sum(part.weight, &port.fields),
    }))
}

fn range(store: &Store, values: Node, bindings: Node) -> RangeInclusive<i64> {
    let most = store.largest_value(store.times(bindings, values));
    let below = store.apply(Op::Monus, store.constant(most), values);
    most.saturating_sub(store.largest_value(store.times(bindings, below)))..=most
}
