//! Limits, cancellation and progress.
//!
//! *Work* counts the arcs and words that are visited. All budgets but the deadline are in work or
//! in markings, so results do not depend on the machine.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use analysis::Cancellation;

use crate::Stop;

/// Between two looks at the clock.
const WORK_PER_CHECK: u64 = 1 << 19;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether colors that behave alike are explored as one.
    pub quotient: bool,
    /// The most markings to store. Without it, as many as fit in 2 GB.
    pub markings: Option<u64>,
    pub deadline: Option<Instant>,
    /// A large net is explored only until its properties are decided.
    pub only_properties: bool,
    /// Nobody waits for it, so its work and memory stay in proportion to `markings`.
    pub background: bool,
    /// With 0, one for each core.
    pub threads: usize,
    pub without: Methods,
}

/// The ways to explore. No verdict depends on which are used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Values,
    Unfolding,
    RandomWalks,
    Slices,
}

impl Method {
    pub const ALL: [Method; 4] =
        [Method::Values, Method::Unfolding, Method::RandomWalks, Method::Slices];

    pub fn name(self) -> &'static str {
        match self {
            Method::Values => "values",
            Method::Unfolding => "unfolding",
            Method::RandomWalks => "random-walks",
            Method::Slices => "slices",
        }
    }
}

impl std::str::FromStr for Method {
    type Err = String;

    fn from_str(name: &str) -> Result<Method, String> {
        let unknown = || {
            format!(
                "unknown method `{name}`; there are {}",
                Method::ALL.map(Method::name).join(", ")
            )
        };
        Method::ALL.into_iter().find(|method| method.name() == name).ok_or_else(unknown)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Methods(u8);

impl FromIterator<Method> for Methods {
    fn from_iter<T: IntoIterator<Item = Method>>(methods: T) -> Methods {
        Methods(methods.into_iter().fold(0, |all, method| all | 1 << method as u8))
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            quotient: true,
            markings: None,
            deadline: None,
            only_properties: false,
            background: false,
            threads: 0,
            without: Methods::default(),
        }
    }
}

impl Options {
    pub(crate) fn uses(&self, method: Method) -> bool {
        self.without.0 >> method as u8 & 1 == 0
    }

    pub(crate) fn also_without(self, methods: impl IntoIterator<Item = Method>) -> Options {
        Options { without: Methods(self.without.0 | Methods::from_iter(methods).0), ..self }
    }

    pub(crate) fn threads(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }

    pub(crate) fn most_markings(&self) -> u64 {
        self.markings.unwrap_or(u64::MAX).clamp(1, 1_000_000_000)
    }

    pub(crate) fn most_bytes(&self) -> u64 {
        match self.markings {
            None => 2_000_000_000,
            Some(markings) if self.background => markings.saturating_mul(1_000).max(10_000_000),
            Some(_) => u64::MAX,
        }
    }

    /// The nodes and arcs of a P/T net that is held in memory.
    pub(crate) fn most_parts(&self) -> u64 {
        if self.background { 2_000_000 } else { 40_000_000 }
    }

    /// For storing markings.
    pub(crate) fn most_work(&self) -> u64 {
        self.in_proportion().max(10_000_000)
    }

    /// For one turn of random walks.
    pub(crate) fn most_running(&self) -> u64 {
        self.in_proportion().max(500_000)
    }

    fn in_proportion(&self) -> u64 {
        if self.background { self.most_markings().saturating_mul(2_000) } else { u64::MAX }
    }
}

/// Of all traces together.
pub fn most_trace_steps(background: bool) -> usize {
    if background { 20_000 } else { 500_000 }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub markings: u64,
    /// The markings whose successors are still to be seen.
    pub waiting: u64,
    pub decided: usize,
    pub properties: usize,
}

impl std::fmt::Display for Progress {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [markings, waiting] = [self.markings, self.waiting].map(net::grouped);
        write!(formatter, "{markings} markings, {waiting} waiting")?;
        match self.properties {
            0 => Ok(()),
            all => write!(formatter, ", {} of {all} decided", self.decided),
        }
    }
}

pub(crate) struct Meter<'a> {
    pub(crate) work: u64,
    pub(crate) progress: Progress,
    next_check: u64,
    deadline: Option<Instant>,
    cancellation: &'a Cancellation,
    report: &'a mut dyn FnMut(Progress),
}

impl<'a> Meter<'a> {
    pub(crate) fn new(
        deadline: Option<Instant>,
        cancellation: &'a Cancellation,
        report: &'a mut dyn FnMut(Progress),
    ) -> Meter<'a> {
        let progress = Progress::default();
        Meter { work: 0, progress, next_check: 0, deadline, cancellation, report }
    }

    #[inline]
    pub(crate) fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work += work as u64;
        if self.work < self.next_check { Ok(()) } else { self.check() }
    }

    /// Looks at the clock as [`Meter::spend`] would, for work that is spent later.
    pub(crate) fn check_after(&mut self, work: usize) -> Result<(), Stop> {
        self.next_check = self.next_check.saturating_sub(work as u64);
        self.spend(0)
    }

    #[cold]
    pub(crate) fn check(&mut self) -> Result<(), Stop> {
        if self.cancellation.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::Deadline);
        }
        self.next_check = self.work + WORK_PER_CHECK;
        (self.report)(self.progress);
        Ok(())
    }

    /// Runs work that does not look at the clock itself, and may be of no use. So that it starves
    /// no search, it gets half of the time that is left.
    pub(crate) fn in_share<T>(&self, work: impl FnOnce(&Cancellation) -> T) -> T {
        until(self.share(2), self.cancellation, work)
    }

    /// When the first of so many equal parts of the time that is left is over.
    pub(crate) fn share(&self, parts: u32) -> Option<Instant> {
        let now = Instant::now();
        self.deadline.map(|deadline| now + deadline.saturating_duration_since(now) / parts)
    }
}

/// Runs `work` with a cancellation that the deadline triggers too.
pub fn until<T>(
    deadline: Option<Instant>,
    cancellation: &Cancellation,
    work: impl FnOnce(&Cancellation) -> T,
) -> T {
    let Some(deadline) = deadline else {
        return work(cancellation);
    };
    let (either, (running, finished)) = (&Cancellation::default(), channel::<()>());
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while !cancellation.is_cancelled() && Instant::now() < deadline {
                if finished.recv_timeout(Duration::from_millis(10))
                    != Err(RecvTimeoutError::Timeout)
                {
                    return;
                }
            }
            either.cancel();
        });
        let _running = running;
        work(either)
    })
}
