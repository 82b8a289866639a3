//! The three reasons to stop early: the caller's interrupt, the deadline, and another engine's answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::Lockstep;
use crate::platform::Instant;

/// A switch that stops a search from another thread. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every search that holds this switch to stop, now and until [`Interrupt::clear`].
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    /// Lets searches run again.
    pub fn clear(&self) {
        self.0.store(false, Relaxed);
    }

    /// The switch itself, for a signal's handler.
    pub(crate) fn flag(&self) -> &Arc<AtomicBool> {
        &self.0
    }

    /// Whether the switch is on.
    pub fn is_raised(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// What engines poll. The default never asks to stop. Clones share their state.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    interrupt: Interrupt,
    deadline: Option<Instant>,
    ended: Interrupt,
    /// What members on different threads share must go by this, for the race to repeat.
    pub(crate) lockstep: Lockstep,
}

impl Stop {
    /// The time limit starts now.
    pub(crate) fn new(interrupt: Interrupt, time_limit: Option<Duration>) -> Self {
        Self {
            interrupt,
            deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            ..Self::default()
        }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        Some(self.deadline? - Instant::now())
    }

    /// Stops everyone who polls this, without touching the caller's interrupt.
    pub(crate) fn end(&self) {
        self.ended.raise();
    }

    /// May read the clock, so poll it at intervals of microseconds or more.
    pub(crate) fn is_requested(&self) -> bool {
        self.ended.is_raised()
            || self.interrupt.is_raised()
            || self.time_left() == Some(Duration::ZERO)
    }
}
