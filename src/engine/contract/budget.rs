//! The allowance of ticks that one piece of work may use. Work that overruns it is abandoned through `?`.

use super::Stop;

/// The ticks between two looks at the stop signal, which may read the clock.
const POLL_INTERVAL: u64 = 200_000;

/// The allowance ran out, or a stop was requested.
#[derive(Debug)]
pub(crate) struct Exhausted;

pub(crate) type Budgeted<T> = Result<T, Exhausted>;

pub(crate) struct Budget<'a> {
    stop: &'a Stop,
    allowance: u64,
    spent: u64,
    next_check: u64,
    /// Set by work that has seen enough of its structure to deserve more of the race's time.
    pub(crate) promising: bool,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(allowance: u64, stop: &'a Stop) -> Self {
        Self {
            stop,
            allowance,
            spent: 0,
            next_check: allowance.min(POLL_INTERVAL),
            promising: false,
        }
    }

    #[inline]
    pub(crate) fn spend(&mut self, ticks: usize) -> Budgeted<()> {
        self.spent += ticks as u64;
        if self.spent <= self.next_check {
            Ok(())
        } else {
            self.check()
        }
    }

    #[cold]
    fn check(&mut self) -> Budgeted<()> {
        if self.spent > self.allowance || self.stop.is_requested() {
            return Err(Exhausted);
        }
        self.stop.lockstep.note_work(POLL_INTERVAL);
        self.next_check = self.allowance.min(self.spent + POLL_INTERVAL);
        Ok(())
    }

    /// For work that keeps its own count: whether `spent` ticks, in all, exhaust the allowance.
    #[inline]
    pub(crate) fn is_spent(&mut self, spent: u64) -> bool {
        self.spent = spent;
        self.spend(0).is_err()
    }

    pub(crate) fn extend(&mut self, ticks: u64) {
        self.allowance = self.allowance.saturating_add(ticks);
    }

    pub(crate) fn left(&self) -> u64 {
        self.allowance.saturating_sub(self.spent)
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }
}
