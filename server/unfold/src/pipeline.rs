//! Renders jobs on several threads and writes them in order.
//!
//! The calling thread is the only writer, and renders too whenever it has nothing to write.
//! A bounded window of jobs is in flight, and their buffers are reused.

use std::collections::VecDeque;
use std::io::Write;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use analysis::Cancellation;

use crate::Error;
use crate::plan::{JOB_COST, Job, Plan};
use crate::text::Text;

/// Below this cost, starting a thread takes longer than it saves.
const PARALLEL_COST: u64 = 8 * JOB_COST;
/// A heavier job is one huge transition. The writer streams it rather than hold its bytes.
const BUFFERED_COST: u64 = 32 * JOB_COST;
/// The cost in flight, which bounds the memory of all buffers together.
const WINDOW_COST: u64 = 128 * JOB_COST;
/// Buffers that have grown past this are freed after use.
const REUSED_BYTES: usize = 32 << 20;
const SPILL_BYTES: usize = 1 << 20;
/// More threads than this would only wait for the writer.
const MOST_THREADS: usize = 16;

/// Where a job's bytes go.
pub(crate) struct Page<'a> {
    pub(crate) text: Text,
    /// Present when everything before this job has been written.
    writer: Option<&'a mut dyn Write>,
    cancellation: &'a Cancellation,
}

impl Page<'_> {
    /// To be called often within one node, so that a huge one needs no huge buffer.
    #[inline(always)]
    pub(crate) fn spill_if_full(&mut self) -> Result<(), Error> {
        if self.writer.is_some() && self.text.len() >= SPILL_BYTES { self.spill() } else { Ok(()) }
    }

    fn spill(&mut self) -> Result<(), Error> {
        if self.cancellation.is_cancelled() {
            return Err(Error::Cancelled);
        }
        if let Some(writer) = &mut self.writer {
            writer.write_all(self.text.bytes())?;
            self.text.clear();
        }
        Ok(())
    }
}

/// Appends a job's bytes to a page, and returns how many arcs they hold.
pub(crate) type Render<'a> = &'a (dyn Fn(&Job, &mut Page<'_>) -> Result<u64, Error> + Sync);

enum Stage {
    Rendering,
    Rendered(Result<(Text, u64), Error>),
    /// Left for the writer to render.
    Deferred(Job),
}

struct State {
    plan: Plan,
    /// The jobs taken and not yet written, each with its cost.
    window: VecDeque<(u64, Stage)>,
    /// The number of the window's first job.
    first: u64,
    spare: Vec<Text>,
    exhausted: bool,
    /// The writer has left, or a thread has panicked.
    stopped: bool,
}

struct Pipeline<'a> {
    state: Mutex<State>,
    changed: Condvar,
    window_jobs: usize,
    render: Render<'a>,
    cancellation: &'a Cancellation,
}

/// Returns the number of arcs written. With `threads` 0, every core is used.
pub(crate) fn run(
    plan: Plan,
    render: Render<'_>,
    writer: &mut dyn Write,
    threads: usize,
    progress: &mut dyn FnMut(f64),
    cancellation: &Cancellation,
) -> Result<u64, Error> {
    let total_cost = plan.cost();
    let threads = match threads {
        _ if total_cost < PARALLEL_COST as f64 => 1,
        0 => thread::available_parallelism().map_or(1, usize::from),
        threads => threads,
    }
    .min(MOST_THREADS);
    let pipeline = Pipeline {
        state: Mutex::new(State {
            plan,
            window: VecDeque::new(),
            first: 0,
            spare: Vec::new(),
            exhausted: false,
            stopped: false,
        }),
        changed: Condvar::new(),
        window_jobs: 4 * threads,
        render,
        cancellation,
    };
    let mut written_cost = 0.0;
    thread::scope(|scope| {
        let _stop = StopOnDrop(&pipeline);
        for _ in 1..threads {
            // If no thread can be had, the writer renders everything.
            let _ = thread::Builder::new().spawn_scoped(scope, || pipeline.help());
        }
        pipeline.write(writer, &mut |cost| {
            written_cost += cost as f64;
            progress((written_cost / total_cost).min(1.0));
        })
    })
}

impl Pipeline<'_> {
    fn write(&self, writer: &mut dyn Write, written: &mut dyn FnMut(u64)) -> Result<u64, Error> {
        let mut arcs = 0;
        let mut state = self.lock();
        while !(state.exhausted && state.window.is_empty()) {
            if state.stopped {
                // A helper has panicked, and the scope passes that on.
                return Err(Error::Cancelled);
            }
            let Some((cost, stage)) = state.take_writable() else {
                state = self.render_or_wait(state);
                continue;
            };
            drop(state);
            self.changed.notify_all();
            let mut page = self.page(Text::default(), Some(&mut *writer));
            match stage {
                Stage::Deferred(job) => arcs += (self.render)(&job, &mut page)?,
                Stage::Rendered(result) => {
                    let (text, count) = result?;
                    page.text = text;
                    arcs += count;
                }
                Stage::Rendering => unreachable!("a job is writable only once rendered"),
            }
            let reusable = cost <= BUFFERED_COST && page.text.len() <= REUSED_BYTES;
            page.spill()?;
            written(cost);
            state = self.lock();
            state.spare.extend(reusable.then_some(page.text));
        }
        drop(state);
        writer.flush()?;
        Ok(arcs)
    }

    fn help(&self) {
        let stop = StopOnDrop(self);
        let mut state = self.lock();
        while !state.stopped && !state.exhausted {
            state = self.render_or_wait(state);
        }
        std::mem::forget(stop);
    }

    fn render_or_wait<'s>(&'s self, mut state: MutexGuard<'s, State>) -> MutexGuard<'s, State> {
        let in_flight: u64 = state.window.iter().map(|(cost, _)| *cost.min(&WINDOW_COST)).sum();
        if state.exhausted || state.window.len() >= self.window_jobs || in_flight >= WINDOW_COST {
            return self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        match state.plan.next() {
            None => state.exhausted = true,
            Some(job) if job.cost > BUFFERED_COST => {
                state.window.push_back((job.cost, Stage::Deferred(job)));
            }
            Some(job) => {
                let number = state.first + state.window.len() as u64;
                state.window.push_back((job.cost, Stage::Rendering));
                let mut page = self.page(state.spare.pop().unwrap_or_default(), None);
                drop(state);
                let result = (self.render)(&job, &mut page);
                state = self.lock();
                let position = (number - state.first) as usize;
                state.window[position].1 = Stage::Rendered(result.map(|arcs| (page.text, arcs)));
            }
        }
        self.changed.notify_all();
        state
    }

    fn page<'p>(&'p self, text: Text, writer: Option<&'p mut dyn Write>) -> Page<'p> {
        Page { text, writer, cancellation: self.cancellation }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn take_writable(&mut self) -> Option<(u64, Stage)> {
        if matches!(self.window.front()?, (_, Stage::Rendering)) {
            return None;
        }
        self.first += 1;
        self.window.pop_front()
    }
}

/// Wakes the other threads when one leaves early, so that none waits for ever.
struct StopOnDrop<'p, 'a>(&'p Pipeline<'a>);

impl Drop for StopOnDrop<'_, '_> {
    fn drop(&mut self) {
        self.0.lock().stopped = true;
        self.0.changed.notify_all();
    }
}
