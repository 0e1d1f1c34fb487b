//! The map from P/T nodes back to colors and bindings, as JSON with one node a line.

use std::io::Write;

use analysis::{Cancellation, Slot, Unfolding};
use net::{Interval, Net, PlaceId, SortId, TransitionId};
use pnml::NodeIds;

use crate::Error;
use crate::formats::Stems;
use crate::pipeline::{self, Page};
use crate::plan::{Job, Plan, Run, Section, Subject};
use crate::render::places;
use crate::text::Text;

const SECTIONS: &[Section] = &[
    Section::Literal("{\n\"places\": {"),
    Section::Places,
    Section::Literal("\n},\n\"transitions\": {"),
    Section::Transitions,
    Section::Literal("\n}\n}\n"),
];

/// The other arguments are those of [`crate::write`].
pub fn write_map(
    unfolding: &Unfolding,
    writer: &mut dyn Write,
    threads: usize,
    progress: &mut dyn FnMut(f64),
    cancellation: &Cancellation,
) -> Result<(), Error> {
    let net = unfolding.net();
    let map = Map {
        unfolding,
        stems: Stems::new(net, &NodeIds::new(net)),
        variables: net.variables.iter().map(|variable| json(&variable.name)).collect(),
    };
    let render = |job: &Job, page: &mut Page<'_>| {
        for run in &job.runs {
            match run.subject {
                Subject::Literal(literal) => _ = page.text.str(literal),
                Subject::Place(id) | Subject::Marking(id) => map.places(&mut page.text, id, run),
                Subject::Transition(id) => map.transitions(&mut page.text, id, run),
            }
        }
        Ok(0)
    };
    let plan = Plan::new(unfolding, SECTIONS);
    pipeline::run(plan, &render, writer, threads, progress, cancellation).map(drop)
}

struct Map<'a> {
    unfolding: &'a Unfolding,
    stems: Stems,
    variables: Vec<String>,
}

impl Map<'_> {
    fn places(&self, text: &mut Text, id: PlaceId, run: &Run) {
        let net = self.unfolding.net();
        let name = json(&net[id].name);
        for place in places(self.unfolding, id, run) {
            text.str(entry_opening(place.is_first)).place_id(&self.stems, id, place.slot);
            text.str("\": {\"place\": ").str(&name);
            let Slot::Class(class) = place.slot else {
                text.str(", \"sum\": true}");
                continue;
            };
            text.str(", \"colors\": [");
            for (position, colors) in self.unfolding.class_colors(id, class).iter().enumerate() {
                text.str(separator(position)).str(&json(&box_text(net, net[id].sort, colors)));
            }
            text.str("]}");
        }
    }

    fn transitions(&self, text: &mut Text, id: TransitionId, run: &Run) {
        let name = json(&self.unfolding.net()[id].name);
        let mut transitions = self.unfolding.transitions(id, run.indices.clone());
        let mut index = run.indices.start;
        while transitions.advance().is_some() {
            text.str(entry_opening(run.base + index == 0)).transition_id(&self.stems, id, index);
            text.str("\": {\"transition\": ").str(&name).str(", \"binding\": {");
            for (position, (variable, color)) in transitions.binding().iter().enumerate() {
                text.str(separator(position)).str(&self.variables[variable.index()]);
                text.str(": ").str(&json(color));
            }
            text.str("}}");
            index += 1;
        }
    }
}

fn entry_opening(is_first: bool) -> &'static str {
    if is_first { "\n  \"" } else { ",\n  \"" }
}

fn separator(position: usize) -> &'static str {
    if position == 0 { "" } else { ", " }
}

fn json(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// Such as `(1, 3..4)`.
fn box_text(net: &Net, sort: SortId, intervals: &[Interval]) -> String {
    let mut intervals = intervals.iter();
    net.tuple_text(sort, &mut |scalar| {
        let name = |ordinal| net.color_name(scalar, &[ordinal]);
        match intervals.next() {
            Some(&Interval { first, last }) if first < last => {
                format!("{}..{}", name(first), name(last))
            }
            only => name(only.map_or(0, |interval| interval.first)),
        }
    })
}
