//! Runs a program under limits, and measures it.

use std::fmt;
use std::io::{Read, Seek};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};
use serde::{Deserialize, Serialize};
use wait4::Wait4;

const MEMORY_LIMIT_MB: f64 = 10_000.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Usage {
    /// Wall time, from before the process starts to its end.
    pub seconds: f64,
    /// Peak resident memory, in 10^6 bytes.
    pub megabytes: f64,
    pub written_bytes: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Run {
    Done(Usage),
    OutOfTime { seconds: f64 },
    OutOfMemory,
    Failed(String),
    NotAttempted(String),
}

impl Run {
    pub fn usage(&self) -> Option<Usage> {
        match self {
            Run::Done(usage) => Some(*usage),
            _ => None,
        }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Run::Done(usage) => {
                write!(formatter, "{}, {:.0} MB", duration(usage.seconds), usage.megabytes)
            }
            Run::OutOfTime { seconds } => write!(formatter, "stopped at {}", duration(*seconds)),
            Run::OutOfMemory => write!(formatter, "stopped at {MEMORY_LIMIT_MB} MB"),
            Run::Failed(cause) => write!(formatter, "failed: {cause}"),
            Run::NotAttempted(cause) => write!(formatter, "not attempted: {cause}"),
        }
    }
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..0.1 => format!("{:.1} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        ..100.0 => format!("{seconds:.1} s"),
        _ => format!("{seconds:.0} s"),
    }
}

/// The median of up to five runs, as many as start within a quarter of a second.
pub fn measure(command: &mut Command, limit_seconds: f64) -> Result<Run> {
    measure_ending_with(ExitStatus::default(), command, limit_seconds)
}

/// For a program whose status is its verdict.
pub fn measure_ending_with(
    status: ExitStatus,
    command: &mut Command,
    limit_seconds: f64,
) -> Result<Run> {
    let (started, mut usages) = (Instant::now(), Vec::new());
    while usages.is_empty() || usages.len() < 5 && started.elapsed() < Duration::from_millis(250) {
        match run_once(status, command, limit_seconds)? {
            Run::Done(usage) => usages.push(usage),
            other => return Ok(other),
        }
    }
    usages.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(Run::Done(usages[usages.len() / 2]))
}

fn run_once(status: ExitStatus, command: &mut Command, limit_seconds: f64) -> Result<Run> {
    let mut errors = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(errors.try_clone()?);
    // Linux adds a child's written bytes to its parent's when it is reaped.
    let written = || process_figure("self/io", "wchar:").context("/proc/self/io is unreadable");
    let (written_before, started) = (written()?, Instant::now());
    let program = command.get_program().to_owned();
    let mut child = command.spawn().with_context(|| format!("cannot run {}", program.display()))?;
    let (pid, (has_ended, ended)) = (Pid::from_child(&child), channel());
    let watchdog = std::thread::spawn(move || watch(pid, started, limit_seconds, &ended));
    // Not reaped yet, so that its id cannot be reused while the watchdog holds it.
    waitid(WaitId::Pid(pid), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT)?;
    let seconds = started.elapsed().as_secs_f64();
    drop(has_ended);
    let stopped = watchdog.join().expect("the watchdog does not panic");
    let end = child.wait4()?;
    if end.status == status {
        let megabytes = end.rusage.maxrss as f64 / 1e6;
        return Ok(Run::Done(Usage {
            seconds,
            megabytes,
            written_bytes: written()? - written_before,
        }));
    }
    let mut said = Vec::new();
    errors.rewind()?;
    errors.read_to_end(&mut said)?;
    let first_line = String::from_utf8_lossy(&said).lines().next().unwrap_or_default().to_owned();
    Ok(stopped.unwrap_or_else(|| Run::Failed(format!("{}: {first_line}", end.status))))
}

/// What a program prints, unless it crashes or is still running at the deadline.
pub fn output_by(command: &mut Command, deadline: Instant) -> Result<Option<String>> {
    let mut output = tempfile::tempfile()?;
    let mut child =
        command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(Stdio::null()).spawn()?;
    while child.try_wait()?.is_none() {
        if Instant::now() >= deadline {
            child.kill()?;
            child.wait()?;
            return Ok(None);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    let mut bytes = Vec::new();
    output.rewind()?;
    output.read_to_end(&mut bytes)?;
    // verifypn's status is its verdict.
    Ok(child.wait()?.code().map(|_| String::from_utf8_lossy(&bytes).into_owned()))
}

/// Kills the process if it passes a limit, and says which.
fn watch(pid: Pid, started: Instant, limit_seconds: f64, ended: &Receiver<()>) -> Option<Run> {
    while ended.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
        let kibibytes = process_figure(&format!("{}/status", pid.as_raw_nonzero()), "VmRSS:");
        let verdict = if started.elapsed().as_secs_f64() > limit_seconds {
            Run::OutOfTime { seconds: limit_seconds }
        } else if kibibytes.unwrap_or(0) as f64 * 1024e-6 > MEMORY_LIMIT_MB {
            Run::OutOfMemory
        } else {
            continue;
        };
        return kill_process(pid, Signal::KILL).is_ok().then_some(verdict);
    }
    None
}

/// The number after `label` in a file under `/proc`.
pub fn process_figure(file: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(format!("/proc/{file}")).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
