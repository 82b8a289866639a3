//! The allowance of ticks that one piece of work may use. Work that overruns it is abandoned through `?`.

use crate::engine::Stop;

/// The ticks between two looks at the stop flag, which may read the clock.
const POLL_INTERVAL: u64 = 200_000;

/// The allowance ran out, or a stop was requested.
#[derive(Debug)]
pub(super) struct Exhausted;

pub(super) type Metered<T> = Result<T, Exhausted>;

pub(super) struct Meter<'a> {
    stop: &'a Stop,
    allowance: u64,
    spent: u64,
    next_check: u64,
    /// Set by work that has seen enough of its structure to deserve more of the race's time.
    pub(super) promising: bool,
}

impl<'a> Meter<'a> {
    pub(super) fn new(allowance: u64, stop: &'a Stop) -> Self {
        Self { stop, allowance, spent: 0, next_check: allowance.min(POLL_INTERVAL), promising: false }
    }

    #[inline]
    pub(super) fn spend(&mut self, ticks: usize) -> Metered<()> {
        self.spent += ticks as u64;
        if self.spent <= self.next_check { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> Metered<()> {
        if self.spent > self.allowance || self.stop.is_requested() {
            return Err(Exhausted);
        }
        self.next_check = self.allowance.min(self.spent + POLL_INTERVAL);
        Ok(())
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }
}
