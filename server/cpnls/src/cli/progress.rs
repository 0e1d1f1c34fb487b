//! How far long work has come, on a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Shorter work shows no bar.
const DELAY: Duration = Duration::from_millis(300);
const INTERVAL: Duration = Duration::from_millis(100);
const STEPS: u64 = 1 << 40;
const TEMPLATE: &str = "{msg} [{wide_bar}] {percent:>3}%  {eta} left ";

pub struct Progress {
    title: &'static str,
    /// `None` when there is to be no bar.
    started: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(title: &'static str, is_wanted: bool) -> Progress {
        let started = (is_wanted && io::stderr().is_terminal()).then(Instant::now);
        Progress { title, started, bar: None }
    }

    pub fn show(&mut self, share: f64) {
        let step = (share * STEPS as f64) as u64;
        if let Some(bar) = &self.bar {
            bar.set_position(step);
        } else if self.started.is_some_and(|started| started.elapsed() >= DELAY) {
            let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid");
            let bar = ProgressBar::new(STEPS).with_style(style.progress_chars("=> "));
            let bar = bar.with_message(self.title).with_position(step);
            // What was done before the bar appeared would otherwise count as done in no time.
            bar.reset_eta();
            self.bar = Some(bar);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}

/// One line about work whose end is not known.
pub struct Ticker {
    /// When to draw next; `None` when there is to be no line.
    due: Option<Instant>,
    line: Option<ProgressBar>,
}

impl Ticker {
    pub fn new(is_wanted: bool) -> Ticker {
        let due = (is_wanted && io::stderr().is_terminal()).then(|| Instant::now() + DELAY);
        Ticker { due, line: None }
    }

    pub fn show(&mut self, state: &dyn Display) {
        if self.due.is_some_and(|due| due <= Instant::now()) {
            self.due = Some(Instant::now() + INTERVAL);
            let line = self.line.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{msg}");
                ProgressBar::no_length().with_style(style.expect("the template is valid"))
            });
            line.set_message(format!("{state}  (Ctrl-C reports what is known)"));
        }
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        if let Some(line) = &self.line {
            line.finish_and_clear();
        }
    }
}
