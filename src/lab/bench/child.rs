//! One child process under a time and a memory limit.
//!
//! Invariant: when [`supervise`] returns, the child is gone, and so is its process group. On Linux and Windows so is
//! everything else that it started, and the child also dies if this process is killed.

use std::process::{Command, ExitStatus};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{fmt, io};

use serde::{Deserialize, Serialize};

use super::judge::RunResult;
use crate::engine::Interrupt;
use crate::platform::os::{Child, Usage};

/// How often memory, processor time and the interrupt are looked at. The end of a run is timed exactly, not at this interval.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// By processor time, a solver that only waits would never end. So it is out of time once it has used none for as
/// long as its limit, and for at least this long.
const LEAST_STALL: Duration = Duration::from_secs(1);

/// Which time limits a run, and ranks it.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Clock {
    #[default]
    Wall,
    /// Of all the solver's threads and processes together.
    Cpu,
}

impl fmt::Display for Clock {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(out)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) time: Duration,
    pub(crate) clock: Clock,
    /// Resident memory of all the solver's processes together.
    pub(crate) megabytes: Option<u64>,
}

impl Limits {
    fn exceeded_by(&self, wall: Duration, usage: &Usage) -> Option<RunResult> {
        let time = if self.clock == Clock::Wall {
            wall
        } else {
            usage.cpu
        };
        if self
            .megabytes
            .is_some_and(|limit| usage.peak_bytes > Some(limit.saturating_mul(1 << 20)))
        {
            Some(RunResult::Memout)
        } else {
            (time >= self.time).then_some(RunResult::Timeout)
        }
    }
}

pub(super) struct Report {
    /// How the child exited within the limits, or else the limit that it met.
    pub(super) ending: Result<ExitStatus, RunResult>,
    pub(super) wall: Duration,
    /// Without a peak if the run was too short and too small to tell.
    pub(super) usage: Usage,
}

/// After an interrupt the report means nothing.
pub(super) fn supervise(
    command: &mut Command,
    limits: Limits,
    interrupt: &Interrupt,
) -> io::Result<Report> {
    let child = Child::spawn(command)?;
    let start = child.start;
    let mut seen = Usage::default();
    let (cut_short, wall) = std::thread::scope(|scope| {
        let (sender, exits) = mpsc::channel();
        let child = &child;
        scope.spawn(move || {
            child.await_exit();
            sender.send(start.elapsed())
        });
        let mut last_busy = start;
        let outcome = loop {
            let left = limits.time.checked_sub(start.elapsed());
            if let Ok(wall) = exits.recv_timeout(left.unwrap_or(POLL_INTERVAL).min(POLL_INTERVAL)) {
                break (None, wall);
            }
            let now = child.usage();
            if now.cpu != seen.cpu {
                last_busy = Instant::now();
            }
            seen.cpu = now.cpu;
            seen.peak_bytes = seen.peak_bytes.max(now.peak_bytes);
            let is_over =
                interrupt.is_raised() || last_busy.elapsed() > limits.time.max(LEAST_STALL);
            let exceeded = limits.exceeded_by(start.elapsed(), &seen);
            if exceeded.is_some() || is_over {
                break (exceeded.or(Some(RunResult::Timeout)), start.elapsed());
            }
        };
        child.kill();
        outcome
    });
    let (status, mut usage) = child.finish()?;
    usage.peak_bytes = usage.peak_bytes.max(seen.peak_bytes);
    let exceeded = cut_short.or(limits.exceeded_by(wall, &usage));
    Ok(Report {
        ending: exceeded.map_or(Ok(status), Err),
        wall,
        usage,
    })
}
