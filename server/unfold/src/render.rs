//! Walks the nodes and arcs of a job, and has a format spell each.

use std::io::Write;

use ::pnml::NodeIds;
use analysis::{Cancellation, Slot, Unfolding};
use net::{PlaceId, TransitionId};

use crate::formats::{Dot, FlatPlace, Lola, Notation, Pnml, Side, Tina};
use crate::pipeline::{self, Page};
use crate::plan::{Job, Plan, Run, Subject, slot_count};
use crate::{Error, Format};

/// What was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Totals {
    pub places: u64,
    pub transitions: u64,
    pub arcs: u64,
}

/// Writes the P/T net in large blocks, so `writer` needs no buffer. With `threads` 0, every core
/// is used. `progress` hears the share done, from 0 to 1, after each block.
pub fn write(
    unfolding: &Unfolding,
    format: Format,
    writer: &mut dyn Write,
    threads: usize,
    progress: &mut dyn FnMut(f64),
    cancellation: &Cancellation,
) -> Result<Totals, Error> {
    format.admit(unfolding)?;
    let net = unfolding.net();
    let ids = NodeIds::new(net);
    let stream = Stream { unfolding, writer, threads, progress, cancellation };
    let arcs = match format {
        Format::Pnml => stream.run(&Pnml::new(net, &ids)),
        Format::Net => stream.run(&Tina::new(net, &ids)),
        Format::Lola => stream.run(&Lola::new(net, &ids)),
        Format::Dot => stream.run(&Dot::new(net, &ids)),
    }?;
    Ok(Totals {
        places: net.place_ids().map(|id| slot_count(unfolding, id)).sum(),
        transitions: net.transition_ids().map(|id| unfolding.transition_count(id)).sum(),
        arcs,
    })
}

struct Stream<'a> {
    unfolding: &'a Unfolding,
    writer: &'a mut dyn Write,
    threads: usize,
    progress: &'a mut dyn FnMut(f64),
    cancellation: &'a Cancellation,
}

impl Stream<'_> {
    fn run<N: Notation>(self, notation: &N) -> Result<u64, Error> {
        let Stream { unfolding, writer, threads, progress, cancellation } = self;
        writer.write_all(notation.header(&unfolding.net().name).as_bytes())?;
        let render = |job: &Job, page: &mut Page<'_>| {
            job.runs.iter().map(|run| render_run(unfolding, notation, run, page)).sum()
        };
        let plan = Plan::new(unfolding, N::SECTIONS);
        pipeline::run(plan, &render, writer, threads, progress, cancellation)
    }
}

/// Returns the number of arcs.
fn render_run(
    unfolding: &Unfolding,
    notation: &impl Notation,
    run: &Run,
    page: &mut Page<'_>,
) -> Result<u64, Error> {
    let text = &mut page.text;
    match run.subject {
        Subject::Literal(literal) => _ = text.str(literal),
        Subject::Place(id) => places(unfolding, id, run).for_each(|at| notation.place(text, at)),
        Subject::Marking(id) => {
            places(unfolding, id, run).try_for_each(|at| notation.marking(text, at))?;
        }
        Subject::Transition(id) => return render_transitions(unfolding, notation, id, run, page),
    }
    Ok(0)
}

/// The P/T places of a run.
pub(crate) fn places(
    unfolding: &Unfolding,
    place: PlaceId,
    run: &Run,
) -> impl Iterator<Item = FlatPlace> {
    let count = unfolding.place_count(place);
    let classes = run.indices.start..run.indices.end.min(count);
    let sum = unfolding.sum_marking(place).filter(|_| run.indices.end > count);
    let opens_section = run.base == 0 && run.indices.start == 0;
    (classes.clone().map(Slot::Class))
        .zip(unfolding.markings(place, classes))
        .chain(sum.map(|tokens| (Slot::Sum, tokens)))
        .enumerate()
        .map(move |(position, (slot, tokens))| FlatPlace {
            place,
            slot,
            tokens,
            is_first: opens_section && position == 0,
        })
}

fn render_transitions<N: Notation>(
    unfolding: &Unfolding,
    notation: &N,
    transition: TransitionId,
    run: &Run,
    page: &mut Page<'_>,
) -> Result<u64, Error> {
    let mut transitions = unfolding.transitions(transition, run.indices.clone());
    let mut current = N::Current::default();
    let mut arcs = 0;
    let mut index = run.indices.start;
    while let Some(flat) = transitions.advance() {
        notation.open_transition(&mut page.text, &mut current, transition, index, run.base + index);
        let mut position = 0;
        for (side, list) in [(Side::Input, &flat.inputs), (Side::Inhibitor, &flat.inhibitors)] {
            for arc in list {
                notation.arc(&mut page.text, &current, side, position, arc)?;
                position += 1;
                page.spill_if_full()?;
            }
        }
        notation.open_outputs(&mut page.text);
        for (arc, position) in flat.outputs.iter().zip(0..) {
            notation.arc(&mut page.text, &current, Side::Output, position, arc)?;
            page.spill_if_full()?;
        }
        notation.close_transition(&mut page.text);
        arcs += position + flat.outputs.len() as u64;
        index += 1;
    }
    Ok(arcs)
}
