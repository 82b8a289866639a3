//! Ending a run on a signal, at the time limit or at the memory limit, whatever it is doing.
//!
//! The watchdog first raises an [`Interrupt`], so that a search can wind down and report its work. If no answer
//! follows promptly, because a read has stalled or a phase does not poll, it answers `s UNKNOWN` itself and exits.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM, SIGXCPU};

use super::{console, process};
use crate::engine::Interrupt;
use crate::race::Verdict;

/// How often the watchdog looks.
const PATROL: Duration = Duration::from_millis(20);

/// How long the run may take to answer by itself, and then how long the answer may take. Together, under a second.
const GRACE: Duration = Duration::from_millis(400);

/// What ends a run, besides SIGINT, SIGTERM and SIGXCPU.
#[derive(Clone, Copy, Default)]
pub(super) struct Limits {
    /// Wall-clock time since the process started.
    pub(super) time: Option<Duration>,
    /// The resident size of the process, in bytes.
    pub(super) memory: Option<usize>,
}

impl Limits {
    pub(super) fn time_left(&self) -> Option<Duration> {
        self.time.map(|limit| limit.saturating_sub(process::elapsed()))
    }

    fn memory_is_spent(&self) -> bool {
        self.memory.is_some_and(|limit| process::peak_bytes() > limit)
    }
}

/// Starts watching, and returns the switch that searches should poll. The command must print its status line with
/// [`console::answer`]. If the watchdog has to answer instead, it calls `last_words` just before.
pub(super) fn watch(limits: Limits, last_words: impl FnOnce() + Send + 'static) -> io::Result<Interrupt> {
    let signalled = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM, SIGXCPU] {
        signal_hook::flag::register(signal, Arc::clone(&signalled))?;
    }
    let watchdog = Watchdog { limits, signalled, interrupt: Interrupt::new() };
    let interrupt = watchdog.interrupt.clone();
    thread::Builder::new().spawn(move || watchdog.run(last_words))?;
    Ok(interrupt)
}

struct Watchdog {
    limits: Limits,
    signalled: Arc<AtomicBool>,
    interrupt: Interrupt,
}

impl Watchdog {
    fn run(&self, last_words: impl FnOnce()) {
        while !self.is_signalled() && self.limits.time_left() != Some(Duration::ZERO) && !self.limits.memory_is_spent()
        {
            thread::sleep(self.limits.time_left().map_or(PATROL, |left| left.min(PATROL)));
        }
        self.interrupt.raise();
        let raised = Instant::now();
        while raised.elapsed() < GRACE && !self.limits.memory_is_spent() {
            thread::sleep(PATROL);
        }
        if console::try_claim_answer() {
            // Standard output may be a pipe that nobody reads. Without this thread, we still try to answer.
            let _ = thread::Builder::new().spawn(|| exit_after_grace(0));
            last_words();
            console::answer(&Verdict::Unknown, false);
            console::exit(0);
        }
        // The answer is on its way. A limit lets it finish, but a signal must end even a stalled write.
        while !self.is_signalled() {
            thread::sleep(PATROL);
        }
        exit_after_grace(1);
    }

    fn is_signalled(&self) -> bool {
        self.signalled.load(Ordering::Relaxed)
    }
}

fn exit_after_grace(code: u8) {
    thread::sleep(GRACE);
    console::exit(code);
}
