//! Traces, with the names that the source has.

use std::cell::{OnceCell, RefCell};
use std::fmt::{self, Display, Formatter};
use std::marker::PhantomData;

use std::rc::Rc;
use std::sync::Arc;

use analysis::Analysis;
use explore::Witness;
use firing::{Game, Marking};
use net::{Net, Ordinals, Role, TransitionId, VariableId};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::colors::tokens_text;

/// The characters of one place's tokens at the end of a trace.
const MARKING_ROOM: usize = 10_000;

/// A JSON object that keeps its order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Named<T>(pub Vec<(String, T)>);

impl<T> Default for Named<T> {
    fn default() -> Named<T> {
        Named(Vec::new())
    }
}

impl<T> Named<T> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Named<T>, D::Error> {
        deserializer.deserialize_any(Entries(PhantomData))
    }
}

struct Entries<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = Named<T>;

    fn expecting(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Named<T>, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Named)
    }

    /// Lua writes an empty table as an array.
    fn visit_seq<A: serde::de::SeqAccess<'de>>(self, mut items: A) -> Result<Named<T>, A::Error> {
        match items.next_element::<serde::de::IgnoredAny>()? {
            None => Ok(Named::default()),
            Some(_) => Err(serde::de::Error::invalid_type(serde::de::Unexpected::Seq, &self)),
        }
    }
}

impl Display for Named<String> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let values: Vec<_> =
            self.0.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        formatter.write_str(&values.join(", "))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    pub transition: String,
    #[serde(default)]
    pub binding: Named<String>,
}

impl Step {
    pub(super) fn new(net: &Net, step: &firing::Step) -> Step {
        let binding = binding_names(net, &variables(net, step.transition), &step.binding);
        Step { transition: net[step.transition].name.clone(), binding }
    }
}

/// Such as `take(x = 1)`. Each `_` is left out, since it has no name that the user knows.
pub(super) fn step_text(net: &Net, step: &firing::Step) -> String {
    let variables = variables(net, step.transition);
    let named = binding_names(net, &variables, &step.binding).0.into_iter().zip(variables);
    let named = named.filter(|(_, variable)| net[variable.id].role != Role::Wildcard);
    match (&net[step.transition].name, Named(named.map(|(value, _)| value).collect())) {
        (name, binding) if binding.is_empty() => name.clone(),
        (name, binding) => format!("{name}({binding})"),
    }
}

pub(super) fn named_values(net: &Net, values: &[(VariableId, Ordinals)]) -> Named<String> {
    let named = values.iter().filter(|(id, _)| net[*id].role != Role::Wildcard);
    Named(
        named
            .map(|(id, color)| (net[*id].name.clone(), net.color_name(net[*id].sort, color)))
            .collect(),
    )
}

/// Many findings may share one.
pub type Trace = Arc<Run>;

#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct Run {
    #[serde(rename = "trace")]
    pub steps: Vec<Step>,
    /// The steps from this one on can be repeated for ever.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loop_start: Option<usize>,
    /// The places that have tokens at its end.
    pub marking: Named<String>,
    #[serde(skip)]
    pub(super) fired: Vec<firing::Step>,
}

pub(super) struct Replay {
    pub(super) trace: Trace,
    pub(super) end: Marking,
}

/// Fires each trace once.
pub(super) struct Tracer<'a> {
    net: &'a Net,
    analysis: Option<&'a Analysis>,
    game: OnceCell<Option<Game<'a>>>,
    /// Few traces differ, and most that are equal are one allocation.
    known: RefCell<Vec<(Arc<explore::Trace>, Rc<Replay>)>>,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(net: &'a Net, analysis: Option<&'a Analysis>) -> Tracer<'a> {
        Tracer { net, analysis, game: OnceCell::new(), known: RefCell::default() }
    }

    /// `None` if the initial marking is too large.
    pub(super) fn game(&self) -> Option<&Game<'a>> {
        self.game
            .get_or_init(|| Game::new(self.net, explore::live_bindings(self.analysis)).ok())
            .as_ref()
    }

    pub(super) fn is_dead(&self, marking: &Marking) -> bool {
        self.game().is_some_and(|game| game.is_dead(marking))
    }

    pub(super) fn replay(&self, witness: &Witness) -> Option<Rc<Replay>> {
        let (net, source) = (self.net, witness.trace.as_ref()?);
        if let Some((_, known)) = self.known.borrow().iter().find(|(other, _)| other == source) {
            return Some(known.clone());
        }
        let game = self.game()?;
        let mut end = game.initial().clone();
        source.steps.iter().try_for_each(|step| game.fire(&mut end, step).map(drop)).ok()?;
        let marked = net.place_ids().filter(|&id| end.total(id) > 0);
        let run = Run {
            steps: source.steps.iter().map(|step| Step::new(net, step)).collect(),
            loop_start: source.loop_start,
            marking: Named(
                marked
                    .map(|id| (net[id].name.clone(), tokens_text(net, &end, id, MARKING_ROOM)))
                    .collect(),
            ),
            fired: source.steps.clone(),
        };
        let replay = Rc::new(Replay { trace: Arc::new(run), end });
        self.known.borrow_mut().push((source.clone(), replay.clone()));
        Some(replay)
    }
}

/// A variable of a transition.
pub(super) struct Variable {
    pub(super) id: VariableId,
    /// Unique in the transition.
    pub(super) name: String,
}

pub(super) fn variables(net: &Net, transition: TransitionId) -> Vec<Variable> {
    let mut found: Vec<Variable> = Vec::new();
    for id in net[transition].variables() {
        // PNML tells variables apart by their ids, and may give two the same name.
        let mut name = net[id].name.clone();
        while found.iter().any(|other| other.name == name) {
            name.push('\'');
        }
        found.push(Variable { id, name });
    }
    found
}

pub(super) fn binding_names(
    net: &Net,
    variables: &[Variable],
    mut binding: &[u64],
) -> Named<String> {
    let mut value = |sort| net.color_name(sort, net.take_color(sort, &mut binding));
    Named(
        variables
            .iter()
            .map(|variable| (variable.name.clone(), value(net[variable.id].sort)))
            .collect(),
    )
}
