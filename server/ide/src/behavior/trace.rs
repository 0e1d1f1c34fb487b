//! Traces, with the names that the source has.

use std::fmt::{self, Display, Formatter};
use std::marker::PhantomData;
use std::ops::Range;

use net::{Net, TransitionId, VariableId};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A JSON object that keeps its order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Named<T>(pub Vec<(String, T)>);

impl<T> Default for Named<T> {
    fn default() -> Named<T> {
        Named(Vec::new())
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
    pub(super) fn new(net: &Net, step: &explore::Step) -> Step {
        let binding = binding_names(net, &variables(net, step.transition), &step.binding);
        Step { transition: net[step.transition].name.clone(), binding }
    }
}

impl Display for Step {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self.binding.0.is_empty() {
            true => formatter.write_str(&self.transition),
            false => write!(formatter, "{}({})", self.transition, self.binding),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Trace {
    #[serde(rename = "trace")]
    pub steps: Vec<Step>,
    /// The steps from this one on can be repeated for ever.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loop_start: Option<usize>,
}

impl Trace {
    pub(super) fn new(net: &Net, witness: &explore::Witness) -> Option<Trace> {
        let trace = witness.trace.as_ref()?;
        let steps = trace.steps.iter().map(|step| Step::new(net, step)).collect();
        Some(Trace { steps, loop_start: trace.loop_start })
    }

    /// For a terminal. The middle of a long trace is left out.
    pub fn lines(&self) -> Vec<String> {
        const AT_EACH_END: usize = 50;
        let (length, mut lines) = (self.steps.len(), Vec::new());
        let width = length.to_string().len();
        let hidden =
            if length > 3 * AT_EACH_END { AT_EACH_END..length - AT_EACH_END } else { 0..0 };
        for (index, step) in self.steps.iter().enumerate() {
            if self.loop_start == Some(index) {
                lines.push(format!("and then, again and again, from step {}:", index + 1));
            }
            if !hidden.contains(&index) {
                lines.push(format!("{:>width$}. {step}", index + 1));
            } else if index == hidden.start {
                lines.push(format!("… {} steps, which the JSON has", net::grouped(hidden.len())));
            }
        }
        if self.loop_start == Some(0) {
            lines[0] = "again and again:".to_owned();
        }
        lines
    }
}

/// A variable of a transition, with its ordinals in a binding.
pub(super) struct Variable {
    pub(super) id: VariableId,
    /// Unique in the transition.
    pub(super) name: String,
    pub(super) slots: Range<usize>,
}

pub(super) fn variables(net: &Net, transition: TransitionId) -> Vec<Variable> {
    let mut found: Vec<Variable> = Vec::new();
    for id in net[transition].variables() {
        // PNML tells variables apart by their ids, and may give two the same name.
        let mut name = net[id].name.clone();
        while found.iter().any(|other| other.name == name) {
            name.push('\'');
        }
        let first = found.last().map_or(0, |last| last.slots.end);
        found.push(Variable { id, name, slots: first..first + net.width(net[id].sort) });
    }
    found
}

pub(super) fn binding_names(net: &Net, variables: &[Variable], binding: &[u64]) -> Named<String> {
    let value = |it: &Variable| net.color_name(net[it.id].sort, &binding[it.slots.clone()]);
    Named(variables.iter().map(|variable| (variable.name.clone(), value(variable))).collect())
}
