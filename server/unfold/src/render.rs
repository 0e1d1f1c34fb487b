//! Walks the nodes and arcs of a job, and has a format spell each.

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::{Mutex, PoisonError};

use analysis::{Cancellation, FlatArc, Slot};
use net::{PlaceId, TransitionId};

use crate::formats::{Current, Dot, FlatPlace, Lola, Notation, Pnml, Side, Tina};
use crate::pipeline::{self, Page};
use crate::plan::{Job, Plan, Run, Subject};
use crate::text::Text;
use crate::{Error, FlatNet, Format};

/// What was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Totals {
    pub places: u64,
    pub transitions: u64,
    pub arcs: u64,
    pub(crate) largest: Largest,
}

/// Each is 0 where there is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Largest {
    pub(crate) marking: u64,
    pub(crate) weight: u64,
    /// Of an inhibitor arc.
    pub(crate) threshold: u64,
    pub(crate) has_resets: bool,
}

/// Writes the P/T net in large blocks, so `writer` needs no buffer. With `threads` 0, every core
/// is used. `progress` hears the share done, from 0 to 1, after each block.
pub fn write(
    flat: &FlatNet<'_>,
    format: Format,
    writer: &mut dyn Write,
    threads: usize,
    progress: &mut dyn FnMut(f64),
    cancellation: &Cancellation,
) -> Result<Totals, Error> {
    format.admit(flat)?;
    let stream = Stream { flat, writer, threads, progress, cancellation };
    let (arcs, largest) = match format {
        Format::Pnml => stream.run(&Pnml(&flat.ids)),
        Format::Net => stream.run(&Tina(&flat.ids)),
        Format::Lola => stream.run(&Lola(flat)),
        Format::Dot => stream.run(&Dot(&flat.ids)),
    }?;
    if format.has_priorities() {
        Tina::write_priorities(flat, writer, cancellation)?;
    }
    let net = flat.net();
    Ok(Totals {
        places: net.place_ids().map(|id| flat.slot_count(id)).sum(),
        transitions: net.transition_ids().map(|id| flat.unfolding.transition_count(id)).sum(),
        arcs,
        largest,
    })
}

struct Stream<'a> {
    flat: &'a FlatNet<'a>,
    writer: &'a mut dyn Write,
    threads: usize,
    progress: &'a mut dyn FnMut(f64),
    cancellation: &'a Cancellation,
}

impl Stream<'_> {
    fn run<N: Notation>(self, notation: &N) -> Result<(u64, Largest), Error> {
        let Stream { flat, writer, threads, progress, cancellation } = self;
        writer.write_all(notation.header(&flat.net().name).as_bytes())?;
        let largest = Mutex::new(Largest::default());
        let render = |job: &Job, page: &mut Page<'_>| {
            let mut renderer = Renderer { flat, notation, largest: Largest::default() };
            let arcs = job.runs.iter().map(|run| renderer.run(run, page)).sum();
            let (own, mut all) =
                (renderer.largest, largest.lock().unwrap_or_else(PoisonError::into_inner));
            all.marking = all.marking.max(own.marking);
            all.weight = all.weight.max(own.weight);
            all.threshold = all.threshold.max(own.threshold);
            all.has_resets |= own.has_resets;
            arcs
        };
        let plan = Plan::new(flat, N::SECTIONS);
        let arcs = pipeline::run(plan, &render, writer, threads, progress, cancellation)?;
        Ok((arcs, largest.into_inner().unwrap_or_else(PoisonError::into_inner)))
    }
}

/// The P/T places of a run.
pub(crate) fn places(
    flat: &FlatNet<'_>,
    place: PlaceId,
    run: &Run,
) -> impl Iterator<Item = FlatPlace> {
    let count = flat.class_count(place);
    let classes = run.indices.start..run.indices.end.min(count);
    let sum = flat.unfolding.sum_marking(place).filter(|_| run.indices.end > count);
    let opens_section = run.base == 0 && run.indices.start == 0;
    let spare = flat.is_spare(place).then_some(0);
    (classes.clone().map(Slot::Class))
        .zip(flat.unfolding.markings(place, classes).chain(spare))
        .chain(sum.map(|tokens| (Slot::Sum, tokens)))
        .enumerate()
        .map(move |(position, (slot, tokens))| FlatPlace {
            place,
            slot,
            tokens,
            is_first: opens_section && position == 0,
        })
}

/// The work on one job.
struct Renderer<'a, N> {
    flat: &'a FlatNet<'a>,
    notation: &'a N,
    largest: Largest,
}

impl<N: Notation> Renderer<'_, N> {
    /// Returns the number of arcs.
    fn run(&mut self, run: &Run, page: &mut Page<'_>) -> Result<u64, Error> {
        let (text, notation) = (&mut page.text, self.notation);
        match run.subject {
            Subject::Literal(literal) => _ = text.str(literal),
            Subject::Place(id) => places(self.flat, id, run).for_each(|place| {
                self.largest.marking = self.largest.marking.max(place.tokens);
                notation.place(text, place);
            }),
            Subject::Marking(id) => {
                places(self.flat, id, run).try_for_each(|place| notation.marking(text, place))?;
            }
            Subject::Transition(id) => return self.transitions(id, run, page),
        }
        Ok(0)
    }

    fn transitions(
        &mut self,
        transition: TransitionId,
        run: &Run,
        page: &mut Page<'_>,
    ) -> Result<u64, Error> {
        let (notation, mut largest) = (self.notation, self.largest);
        let mut cursor = self.flat.unfolding.transitions(transition, run.indices.clone());
        let mut current =
            Current { transition, id: Text::default(), serial: 0, arc_opening: Text::default() };
        let emptied: BTreeSet<PlaceId> =
            self.flat.net()[transition].resets.iter().map(|it| it.place).collect();
        let mut arcs = 0;
        let mut index = run.indices.start;
        while cursor.advance().is_some() {
            current.id.clear().transition_id(&self.flat.ids, transition, index, &cursor);
            current.serial = run.base + index;
            notation.open_transition(&mut page.text, &mut current);
            let (flat, mut position) = (cursor.current(), 0);
            for arc in &flat.inputs {
                largest.weight = largest.weight.max(arc.weight);
                notation.arc(&mut page.text, &current, Side::Input, position, arc)?;
                position += 1;
                page.spill_if_full()?;
            }
            for arc in &flat.inhibitors {
                largest.threshold = largest.threshold.max(arc.weight);
                notation.arc(&mut page.text, &current, Side::Inhibitor, position, arc)?;
                position += 1;
                page.spill_if_full()?;
            }
            for &place in &emptied {
                for slot in self.flat.unfolding.slots(place) {
                    largest.has_resets = true;
                    notation.arc(
                        &mut page.text,
                        &current,
                        Side::Reset,
                        position,
                        &FlatArc { place, slot, weight: 1 },
                    )?;
                    position += 1;
                    page.spill_if_full()?;
                }
            }
            notation.open_outputs(&mut page.text);
            for (arc, position) in flat.outputs.iter().zip(0..) {
                largest.weight = largest.weight.max(arc.weight);
                notation.arc(&mut page.text, &current, Side::Output, position, arc)?;
                page.spill_if_full()?;
            }
            notation.close_transition(&mut page.text);
            arcs += position + flat.outputs.len() as u64;
            index += 1;
        }
        self.largest = largest;
        Ok(arcs)
    }
}
