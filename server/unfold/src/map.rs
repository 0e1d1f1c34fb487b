//! The map from P/T nodes back to colors and bindings, as JSON with one node a line.

use std::io::Write;

use analysis::{Cancellation, Slot};
use net::{PlaceId, TransitionId};

use crate::pipeline::{self, Page};
use crate::plan::{Job, Plan, Run, Section, Subject};
use crate::render::places;
use crate::text::Text;
use crate::{Error, FlatNet};

const SECTIONS: &[Section] = &[
    Section::Literal("{\n\"places\": {"),
    Section::Places,
    Section::Literal("\n},\n\"transitions\": {"),
    Section::Transitions,
    Section::Literal("\n}\n}\n"),
];

/// The other arguments are those of [`crate::write`].
pub fn write_map(
    flat: &FlatNet<'_>,
    writer: &mut dyn Write,
    threads: usize,
    progress: &mut dyn FnMut(f64),
    cancellation: &Cancellation,
) -> Result<(), Error> {
    let variables = flat.net().variables.iter().map(|variable| json(&variable.name)).collect();
    let map = Map { flat, variables };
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
    let plan = Plan::new(flat, SECTIONS);
    pipeline::run(plan, &render, writer, threads, progress, cancellation).map(drop)
}

struct Map<'a> {
    flat: &'a FlatNet<'a>,
    variables: Vec<String>,
}

impl Map<'_> {
    fn places(&self, text: &mut Text, id: PlaceId, run: &Run) {
        let net = self.flat.net();
        let name = json(&net[id].name);
        for place in places(self.flat, id, run) {
            text.str(entry_opening(place.is_first)).place_id(&self.flat.ids, id, place.slot);
            text.str("\": {\"place\": ").str(&name);
            let Slot::Class(class) = place.slot else {
                text.str(", \"sum\": true}");
                continue;
            };
            text.str(", \"colors\": [");
            if !self.flat.is_spare(id) {
                let boxes = self.flat.unfolding.class_colors(id, class);
                for (position, colors) in boxes.iter().enumerate() {
                    text.str(separator(position)).str(&json(&net.box_name(net[id].sort, colors)));
                }
            }
            text.str("]}");
        }
    }

    fn transitions(&self, text: &mut Text, id: TransitionId, run: &Run) {
        let name = json(&self.flat.net()[id].name);
        let mut transitions = self.flat.unfolding.transitions(id, run.indices.clone());
        let mut index = run.indices.start;
        while transitions.advance().is_some() {
            text.str(entry_opening(run.base + index == 0));
            text.transition_id(&self.flat.ids, id, index, &transitions);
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
