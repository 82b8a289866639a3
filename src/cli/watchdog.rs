//! Ending a run on a signal, at the time limit or at the memory limit, whatever it is doing.
//!
//! The watchdog first raises an [`Interrupt`], so that a search can wind down and report its work. If no answer
//! follows promptly, because a read has stalled or a phase does not poll, it answers `s UNKNOWN` itself and exits.

use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::{console, process};
use crate::engine::Interrupt;
use crate::logic::STOPPED;
use crate::platform::lock;
use crate::platform::memory::{IS_EXHAUSTED, peak_bytes, usable_bytes};
use crate::platform::os::on_signal;
use crate::race::Verdict;

/// How often the watchdog looks.
const PATROL: Duration = Duration::from_millis(20);

/// How long the run may take to answer by itself, and then how long the answer may take. Together, under a second.
const GRACE: Duration = Duration::from_millis(400);

/// How long it may take instead if it has a checkpoint to write.
const SAVING_GRACE: Duration = Duration::from_secs(60);

/// This many seconds after a signal, the system ends the process even if the watchdog cannot.
static LAST_RESORT: AtomicU32 = AtomicU32::new(2);

/// Whether the run has a checkpoint to write before it ends.
static MUST_SAVE: AtomicBool = AtomicBool::new(false);

/// The work of the watchdog's thread, until that starts. A process has one watchdog, as it has one answer.
static ASLEEP: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);

/// What ends a run, besides a signal.
#[derive(Clone, Copy, Default)]
pub(super) struct Limits {
    /// Wall-clock time since the process started.
    pub(super) time: Option<Duration>,
    /// The resident size of the process, in bytes.
    pub(super) memory: Option<usize>,
}

impl Limits {
    fn time_left(&self) -> Duration {
        self.time
            .unwrap_or(Duration::MAX)
            .saturating_sub(process::elapsed())
    }

    fn memory_is_spent(&self) -> bool {
        // Close to what the system allows, it is better to answer than to be killed.
        let limit = self
            .memory
            .or_else(|| usable_bytes().map(|bytes| bytes / 20 * 19));
        IS_EXHAUSTED.load(Ordering::Relaxed) || limit.is_some_and(|limit| peak_bytes() > limit)
    }
}

/// Starts watching, and returns the switch that searches should poll. The command must print its status line with
/// [`console::answer`]. If the watchdog has to answer instead, it calls `last_words` just before.
pub(super) fn watch(
    limits: Limits,
    last_words: impl Fn() + Send + 'static,
) -> io::Result<Interrupt> {
    let interrupt = watch_asleep(limits, last_words)?;
    wake()?;
    Ok(interrupt)
}

/// Starts watching a command that has no answer for the case that it is stopped, and so fails.
pub(super) fn fail_at_limit(time: Option<Duration>) -> io::Result<Interrupt> {
    watch(Limits { time, memory: None }, || console::fail(STOPPED))
}

/// As [`watch`], but without a thread, which costs 0.27 ms: 6% of a run on 50 variables. Only limits start it at once. Until
/// [`wake`], a signal only raises the interrupt.
pub(super) fn watch_asleep(
    limits: Limits,
    last_words: impl Fn() + Send + 'static,
) -> io::Result<Interrupt> {
    let (interrupt, signal) = (Interrupt::new(), Interrupt::new());
    on_signal(
        [signal.flag().clone(), interrupt.flag().clone()],
        &LAST_RESORT,
    )?;
    let shared = interrupt.clone();
    *lock(&ASLEEP) = Some(Box::new(move || {
        patrol(limits, &signal, &shared, &last_words)
    }));
    if limits.time.is_some() || limits.memory.is_some() {
        wake()?;
    }
    Ok(interrupt)
}

/// Starts the watchdog's thread, unless it is running.
pub(super) fn wake() -> io::Result<()> {
    if let Some(patrol) = lock(&ASLEEP).take() {
        thread::Builder::new().spawn(patrol)?;
    }
    Ok(())
}

/// Lets the run write a checkpoint before it ends, whatever ends it.
pub(super) fn allow_for_saving() {
    MUST_SAVE.store(true, Ordering::Relaxed);
    LAST_RESORT.fetch_add(SAVING_GRACE.as_secs() as u32, Ordering::Relaxed);
}

/// A signal raises both `signal` and `interrupt`, and a limit only the second.
fn patrol(limits: Limits, signal: &Interrupt, interrupt: &Interrupt, last_words: &dyn Fn()) {
    while !signal.is_raised() && !limits.time_left().is_zero() && !limits.memory_is_spent() {
        thread::sleep(limits.time_left().min(PATROL));
    }
    interrupt.raise();
    if limits.memory_is_spent() {
        console::warning(match limits.memory {
            Some(limit) if peak_bytes() > limit => "the run has outgrown --memory",
            _ => "the run has outgrown the memory that the system allows it",
        });
    }
    let raised = Instant::now();
    let may_go_on = || {
        if MUST_SAVE.load(Ordering::Relaxed) {
            raised.elapsed() < SAVING_GRACE && !IS_EXHAUSTED.load(Ordering::Relaxed)
        } else {
            raised.elapsed() < GRACE && !limits.memory_is_spent()
        }
    };
    while may_go_on() {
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
    while !signal.is_raised() {
        thread::sleep(PATROL);
    }
    exit_after_grace(1);
}

fn exit_after_grace(code: u8) {
    thread::sleep(GRACE);
    console::exit(code);
}
