//! What the rules of slicing ask of the analysis.
//!
//! The questions are about a net that the rules have changed since it was analysed. The answers
//! hold as long as its places keep their ids and sorts, and it reaches no marking that the
//! analysed net does not.

mod ceilings;
mod effects;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use net::{Net, PlaceId, Transition, TransitionId};
use rustc_hash::FxHashMap;

pub use effects::Effect;

use crate::approximation::lacking;
use crate::diagram::{Fields, Node, Op, Store};
use crate::model::{Port, Side, TransitionModel, closed_tokens};
use crate::{Analysis, Cancellation, Count};

/// For one question. Without an answer, a rule is left out.
const QUESTION_STEPS: u64 = 200_000;

/// Every answer takes the safe side where a budget runs out.
pub struct Probe<'a> {
    analysis: &'a Analysis,
    store: Store,
    known: RefCell<FxHashMap<TransitionId, Known>>,
    color_bounds: RefCell<FxHashMap<PlaceId, Option<i64>>>,
}

/// A transition as it last was, and its diagrams unless those are too hard.
type Known = (Transition, Option<Rc<Compiled>>);

struct Compiled {
    model: Held,
    /// They all exist, and no others ever fire.
    live: Node,
    effects: OnceCell<Rc<[Effect]>>,
}

enum Held {
    Analysed(TransitionId),
    Changed(Box<TransitionModel>),
}

impl<'a> Probe<'a> {
    pub fn new(analysis: &'a Analysis, cancellation: &Cancellation) -> Probe<'a> {
        let store = analysis.store().clone();
        store.obey(cancellation);
        Probe { analysis, store, known: RefCell::default(), color_bounds: RefCell::default() }
    }

    fn ask<T>(&self, question: impl FnOnce(&Store) -> T) -> Option<T> {
        self.store.optional(QUESTION_STEPS, || question(&self.store))
    }

    fn model<'c>(&'c self, compiled: &'c Compiled) -> &'c TransitionModel {
        match &compiled.model {
            Held::Analysed(id) => &self.analysis.model.transitions[id.index()],
            Held::Changed(model) => model,
        }
    }

    fn port<'c>(&'c self, compiled: &'c Compiled, place: PlaceId) -> Option<&'c Port> {
        self.model(compiled).ports.iter().find(|port| port.place == place.index())
    }

    fn compiled(&self, net: &Net, id: TransitionId) -> Option<Rc<Compiled>> {
        let mut known = self.known.borrow_mut();
        if let Some((_, compiled)) = known.get(&id).filter(|(source, _)| *source == net[id]) {
            return compiled.clone();
        }
        let compiled = self.compile(net, id).map(Rc::new);
        known.insert(id, (net[id].clone(), compiled.clone()));
        compiled
    }

    fn compile(&self, net: &Net, id: TransitionId) -> Option<Compiled> {
        let Analysis { net: analysed, model, reduced, .. } = self.analysis;
        let (model, live) = if analysed.transitions.get(id.index()) == Some(&net[id]) {
            let (own, live) = (&model.transitions[id.index()], reduced.found.live[id.index()]);
            if own.confined.is_some() && !live.is_empty() {
                return None;
            }
            (Held::Analysed(id), live)
        } else {
            let allowed = || model.compile_transition(&self.store, net, id, None).ok();
            let own = self.ask(|_| allowed())??;
            let live = self.ask(|_| self.supplied(&own, None))?;
            (Held::Changed(Box::new(own)), live)
        };
        Some(Compiled { model, live, effects: OnceCell::new() })
    }

    fn reachable(&self, place: usize) -> Node {
        self.analysis.reduced.found.reachable[place]
    }

    /// The bindings that take only colors which may be there, in all places but one.
    fn supplied(&self, transition: &TransitionModel, but: Option<PlaceId>) -> Node {
        let (store, model) = (&self.store, &self.analysis.model);
        let ports = transition.ports.iter().filter(|it| Some(it.place) != but.map(PlaceId::index));
        let inputs = ports.flat_map(|port| port.input.iter().map(move |part| (port, part.support)));
        inputs.fold(transition.guard, |bindings, (port, support)| {
            let colors = self.reachable(port.place);
            store.without(bindings, lacking(store, model, port, support, colors))
        })
    }

    fn marking(&self, net: &Net, id: PlaceId) -> Option<Node> {
        let (Analysis { net: analysed, model, .. }, place) = (self.analysis, &net[id]);
        if analysed.places.get(id.index()).is_some_and(|it| it.marking == place.marking) {
            return Some(model.places[id.index()].marking);
        }
        let closed = closed_tokens(&self.store, net, &model.layout, &place.marking, place.sort);
        Some(closed.ok()?.counts)
    }

    /// How many tokens a place starts with.
    pub fn initial_total(&self, net: &Net, place: PlaceId) -> Option<i64> {
        let marking = self.marking(net, place)?;
        let fields = self.analysis.model.layout.color(net, net[place].sort);
        self.ask(|store| store.largest_value(store.sum(marking, &fields)))
    }

    /// At most so many colors reach a place of the analysed net.
    pub fn colors(&self, place: PlaceId) -> &Count {
        &self.analysis.place_size(place).reachable
    }

    pub fn is_dead(&self, net: &Net, transition: TransitionId) -> bool {
        self.compiled(net, transition).is_some_and(|it| it.live.is_empty())
    }

    /// How many bindings may fire, apart from variables that only the guard has.
    pub fn bindings(&self, net: &Net, transition: TransitionId) -> Option<Count> {
        let compiled = self.compiled(net, transition)?;
        let (model, mut on_arcs) = (self.model(&compiled), 0);
        for arc in &net[transition].arcs {
            arc.tokens.visit_variables(&mut |id| on_arcs |= model.variables.mentioned(id));
        }
        let fields = |wanted: bool| -> Fields {
            let all = model.fields().iter().enumerate();
            all.filter(|(index, _)| (on_arcs >> index & 1 == 1) == wanted)
                .map(|(_, &variable)| variable)
                .collect()
        };
        let bindings = self.ask(|store| store.exists(compiled.live, &fields(false)))?;
        Some(self.store.count(bindings, &fields(true)))
    }

    /// Whether an arc has a value under every binding that passes the guard.
    pub fn is_defined(&self, net: &Net, transition: TransitionId, arc: usize) -> bool {
        let compiled = self.compiled(net, transition);
        compiled
            .as_deref()
            .map(|it| self.model(it))
            .is_some_and(|model| model.confined.is_none() && model.arcs[arc].undefined.is_empty())
    }

    pub fn is_enabled_at_first(&self, net: &Net, transition: TransitionId) -> Option<bool> {
        let compiled = self.compiled(net, transition)?;
        for inhibitor in &net[transition].inhibitors {
            if self.initial_total(net, inhibitor.place)?.unsigned_abs() >= inhibitor.threshold {
                return Some(false);
            }
        }
        let mut bindings = compiled.live;
        for port in &self.model(&compiled).ports {
            if bindings.is_empty() || port.input.is_empty() && port.test.is_none() {
                continue;
            }
            let marking = self.marking(net, PlaceId(port.place as u32))?;
            bindings = self.ask(|store| {
                let there = self.analysis.model.at_port(store, port, marking);
                let blocked = port.test.iter().map(|test| {
                    let below = store.apply(Op::Less, there, test.weight);
                    store.somewhere(Op::Without, test.support, below, &port.fields)
                });
                let short = self.short(port, there);
                store.without(bindings, store.or(short, store.any(blocked)))
            })?;
        }
        Some(!bindings.is_empty())
    }

    /// The bindings that take more of some color than `tokens` has.
    fn short(&self, port: &Port, tokens: Node) -> Node {
        self.store.somewhere(Op::Less, tokens, port.weight(&self.store, Side::Input), &port.fields)
    }

    /// Whether a transition, as far as its other places let it fire, finds what it takes from this
    /// one in the initial marking and puts it back.
    pub fn only_borrows(&self, net: &Net, transition: TransitionId, place: PlaceId) -> bool {
        let answer = || {
            let (compiled, marking) = (self.compiled(net, transition)?, self.marking(net, place)?);
            let (model, port) = (self.model(&compiled), self.port(&compiled, place)?);
            self.ask(|store| {
                let there = self.analysis.model.at_port(store, port, marking);
                let back = port.weight(store, Side::Output);
                let wanting = store.or(self.short(port, there), self.short(port, back));
                model.confined.is_none()
                    && store.and(self.supplied(model, Some(place)), wanting).is_empty()
            })
        };
        answer() == Some(true)
    }

    /// Whether each color that may reach a place is taken by a binding of one of these.
    pub fn take_all(&self, net: &Net, transitions: &[TransitionId], place: PlaceId) -> bool {
        let left = transitions.iter().try_fold(self.reachable(place.index()), |left, &id| {
            let compiled = self.compiled(net, id)?;
            let (fields, port) = (self.model(&compiled).fields(), self.port(&compiled, place)?);
            self.ask(|store| {
                let taken =
                    port.input.iter().map(|it| store.join(compiled.live, it.support, fields));
                store.without(left, self.analysis.model.at_place(store, port, store.any(taken)))
            })
        });
        left.is_some_and(Node::is_empty)
    }
}
