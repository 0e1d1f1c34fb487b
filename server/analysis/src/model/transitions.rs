//! Compiles a transition: first which bindings exist, then what those take and bring.

use net::{ArcKind, Multiset, Net, Span, Transition, TransitionId};
use rustc_hash::FxHashMap;

use super::{ArcModel, Compiler, Model, Part, Port, Singles, TransitionModel, Variables};
use crate::budget::ESSENTIAL_STEPS;
use crate::diagram::{Node, Op, Stop, Store};
use crate::error::Cause;

/// Why, and where in the source.
pub(crate) type Failure = (Cause, Span);

/// The bindings that exist, of some that were asked about.
struct Existing {
    passing: Node,
    /// For each arc, the passing ones that leave it undefined.
    undefined: Vec<Node>,
    all: Node,
}

struct TransitionCompiler<'a> {
    store: &'a Store,
    source: &'a Transition,
    is_probe: bool,
    compiler: Compiler<'a>,
    ports: Vec<Port>,
    /// The port of each arc.
    port_of: Vec<usize>,
}

impl Model {
    /// With `within`, terms are worked out for those bindings only.
    pub(crate) fn compile_transition(
        &self,
        store: &Store,
        net: &Net,
        id: TransitionId,
        within: Option<Node>,
    ) -> Result<TransitionModel, Failure> {
        let (source, is_probe) = (&net[id], net.is_probe(id));
        let variables = Variables::of_transition(net, &self.layout, source)
            .map_err(|cause| (cause, source.site.name))?;
        let (mut ports, mut indices) = (Vec::<Port>::new(), FxHashMap::default());
        let port_of = source.arcs.iter().map(|arc| {
            *indices.entry(arc.place).or_insert_with(|| {
                let place = arc.place.index();
                let fields = variables.port(arc.place, &self.places[place].fields);
                ports.push(Port {
                    place,
                    fields,
                    input: Vec::new(),
                    output: Vec::new(),
                    test: None,
                });
                ports.len() - 1
            })
        });
        let (port_of, compiler) =
            (port_of.collect(), Compiler::new(store, net, &self.layout, &variables));
        let mut compiler = TransitionCompiler { store, source, is_probe, compiler, ports, port_of };
        let free = variables.offsets.iter().map(|entry| entry.0);
        let domain = compiler.attempt(source.site.name, || compiler.compiler.domain_of(free))?;
        let existing = compiler.existing(within.unwrap_or(domain))?;
        let arcs = compiler.arcs(&existing, within.is_some())?;
        let ports = compiler.ports;
        let Existing { passing, all, .. } = existing;
        Ok(TransitionModel { variables, domain, passing, guard: all, confined: None, ports, arcs })
    }

    /// The bindings that pass a compiled transition's guard, and those of them that exist, if
    /// that is within the budget.
    pub(crate) fn all_bindings(
        &self,
        store: &Store,
        net: &Net,
        id: TransitionId,
        compiled: &TransitionModel,
    ) -> Option<(Node, Node)> {
        let compiler = TransitionCompiler {
            store,
            source: &net[id],
            is_probe: net.is_probe(id),
            compiler: Compiler::new(store, net, &self.layout, &compiled.variables),
            ports: compiled.ports.clone(),
            port_of: compiled.arcs.iter().map(|arc| arc.port).collect(),
        };
        let existing =
            store.optional(crate::budget::SHORTCUT_STEPS, || compiler.existing(compiled.domain));
        existing?.ok().map(|existing| (existing.passing, existing.all))
    }
}

impl TransitionCompiler<'_> {
    fn attempt<T>(&self, span: Span, work: impl FnOnce() -> T) -> Result<T, Failure> {
        self.store.attempt(ESSENTIAL_STEPS, work).map_err(|stop: Stop| (stop.into(), span))
    }

    fn is_probed(&self, arc: &net::Arc) -> bool {
        self.is_probe && arc.kind == ArcKind::Out
    }

    fn existing(&self, bindings: Node) -> Result<Existing, Failure> {
        let (store, compiler) = (self.store, &self.compiler);
        let passing = match &self.source.guard {
            Some(guard) => self.attempt(guard.span, || compiler.passing(guard, bindings))?,
            None => bindings,
        };
        let mut existing = Existing { passing, undefined: Vec::new(), all: passing };
        for (arc, &port) in self.source.arcs.iter().zip(&self.port_of) {
            let (sort, fields) = (compiler.net[arc.place].sort, &self.ports[port].fields);
            let (undefined, left) = self.attempt(arc.site.whole, || {
                let undefined = compiler.undefined(&arc.tokens, sort, fields, passing);
                match self.is_probed(arc) {
                    true => (Node::ZERO, store.and(existing.all, undefined)),
                    false => (undefined, store.without(existing.all, undefined)),
                }
            })?;
            existing.undefined.push(undefined);
            existing.all = left;
        }
        compiler.take_underflow();
        Ok(existing)
    }

    fn arcs(&mut self, existing: &Existing, is_confined: bool) -> Result<Vec<ArcModel>, Failure> {
        let (store, compiler, mut arcs) = (self.store, &self.compiler, Vec::new());
        compiler.weighed.set(existing.all);
        for (index, arc) in self.source.arcs.iter().enumerate() {
            let tokens = if self.is_probed(arc) { &Multiset::EMPTY } else { &arc.tokens };
            let port = &mut self.ports[self.port_of[index]];
            let compile = || {
                let mut parts = compiler.parts(tokens, &port.fields);
                for part in parts.iter_mut().filter(|part| is_confined && part.patterns.is_none()) {
                    part.support = store.and(part.support, existing.all);
                }
                port.add(store, arc.kind, &parts);
                parts.iter().map(|part| part.support).collect()
            };
            // On failure the transition is dropped, with the half-filled port.
            let supports = store
                .attempt(ESSENTIAL_STEPS, || compiler.assuming(existing.passing, true, compile))
                .map_err(|stop| (stop.into(), arc.site.whole))?;
            arcs.push(ArcModel {
                port: self.port_of[index],
                supports,
                underflow: compiler.take_underflow(),
                undefined: existing.undefined[index],
            });
        }
        Ok(arcs)
    }
}

impl Port {
    fn add(&mut self, store: &Store, kind: ArcKind, parts: &[Part]) {
        if kind.consumes() {
            absorb(store, &mut self.input, parts);
        }
        if kind.produces() {
            absorb(store, &mut self.output, parts);
        }
        if kind == ArcKind::Unless && !parts.is_empty() {
            let threshold = store.total(parts.iter().map(|part| part.weight));
            let earlier = self.test.take();
            let lowest = |earlier: &Part| store.apply(Op::Lowest, earlier.weight, threshold);
            let weight = earlier.as_ref().map_or(threshold, lowest);
            let mentioned = parts.iter().chain(&earlier).fold(0, |all, part| all | part.mentioned);
            let support = store.support(weight);
            self.test = Some(Part { weight, support, mentioned, patterns: None, singles: None });
        }
    }
}

fn absorb(store: &Store, side: &mut Vec<Part>, parts: &[Part]) {
    for part in parts {
        let Some(same) = side.iter_mut().find(|other| other.mentioned == part.mentioned) else {
            side.push(part.clone());
            continue;
        };
        same.weight = store.total([same.weight, part.weight]);
        same.support = store.or(same.support, part.support);
        same.singles = Singles::total([same.singles, part.singles]);
        match (&mut same.patterns, &part.patterns) {
            (Some(patterns), Some(more)) => patterns.extend_from_slice(more),
            (patterns, _) => *patterns = None,
        }
    }
}
