//! Search alternates between two modes, which get equal time in periods that grow longer.
//!
//! *Focused* mode decides by VMTF and restarts often, which is good for refuting. *Stable* mode decides by VSIDS,
//! seldom restarts and follows target phases, which is good for finding models.
//!
//! After Oh (SAT 2015), with Kissat's schedule.

use crate::engine::cdcl::options::Options;
use crate::engine::cdcl::pace::log;

#[derive(Default)]
pub(super) struct Mode {
    pub(super) is_stable: bool,
    /// The focused periods that have begun.
    pub(super) periods: u64,
    pub(super) start_ticks: u64,
    /// A focused period ends at this number of conflicts, a stable one at this number of ticks.
    pub(super) end: u64,
}

impl Mode {
    pub(super) fn new(options: &Options) -> Self {
        let end = if options.stable == options.focused {
            options.mode_interval
        } else {
            u64::MAX
        };
        Self {
            is_stable: options.stable && !options.focused,
            periods: 1,
            start_ticks: 0,
            end,
        }
    }

    /// The periods grow anew. A focused one starts over, so that a run of short calls never leaves it.
    pub(super) fn begin_call(&mut self, conflicts: u64, options: &Options) {
        self.periods = 1;
        if !self.is_stable && options.stable == options.focused {
            self.end = conflicts + options.mode_interval;
        }
    }

    #[inline]
    pub(super) fn is_over(&self, conflicts: u64, ticks: u64) -> bool {
        self.end <= if self.is_stable { ticks } else { conflicts }
    }

    pub(super) fn switch(&mut self, conflicts: u64, ticks: u64, options: &Options) {
        self.is_stable = !self.is_stable;
        if self.is_stable {
            self.end = ticks + (ticks - self.start_ticks) * options.stable_share / 100;
        } else {
            self.periods += 1;
            self.end = conflicts
                + ((options.mode_interval * self.periods) as f64 * log(self.periods).powi(4))
                    as u64;
        }
        self.start_ticks = ticks;
    }
}
