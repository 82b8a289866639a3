//! When to restart. Focused search restarts as soon as its clauses get worse than usual; stable search seldom does.
//! The restart itself, which reuses the trail, is `Search::restart`.
//!
//! Focused restarts are Glucose's (Audemard and Simon, CP 2012), on moving averages (Biere and
//! Fröhlich, POS 2015) with ADAM's bias correction (Kingma and Ba, 2015). Stable ones follow Luby,
//! Sinclair and Zuckerman (1993).

use crate::engine::cdcl::options::Options;

/// An exponential moving average, corrected for having started at zero.
#[derive(Clone, Copy, Default)]
pub(super) struct Average {
    biased: f64,
    /// The weight that the samples so far have in `biased`.
    weight: f64,
}

impl Average {
    #[inline]
    pub(super) fn add(&mut self, sample: f64, window: f64) {
        let rate = window.recip();
        self.biased += rate * (sample - self.biased);
        self.weight += rate * (1.0 - self.weight);
    }

    #[inline]
    pub(super) fn value(&self) -> f64 {
        if self.weight > 0.0 {
            self.biased / self.weight
        } else {
            0.0
        }
    }
}

#[derive(Default)]
pub(crate) struct Restarts {
    pub(crate) count: u64,
    /// Conflicts that must still pass.
    wait: u64,
    /// What a restart undoes must be propagated again, so on a long trail the next one waits for that.
    pub(super) earliest_ticks: u64,
    fast_glue: Average,
    slow_glue: Average,
    /// The state of Knuth's "reluctant doubling", whose second half is the Luby sequence.
    luby: (u64, u64),
}

impl Restarts {
    #[inline]
    pub(super) fn note_conflict(&mut self, stable: bool, glue: u32, options: &Options) {
        self.wait = self.wait.saturating_sub(1);
        if !stable {
            self.fast_glue.add(glue.into(), options.fast_window);
            self.slow_glue.add(glue.into(), options.slow_window);
        }
    }

    #[inline]
    pub(super) fn is_due(&self, stable: bool, ticks: u64, options: &Options) -> bool {
        options.restart
            && self.wait == 0
            && ticks >= self.earliest_ticks
            && (stable || self.fast_glue.value() >= options.restart_margin * self.slow_glue.value())
    }

    pub(super) fn note_restart(&mut self, stable: bool, options: &Options) {
        self.count += 1;
        let (u, v) = self.luby;
        self.luby = match v {
            _ if v >= options.luby_limit => (1, 1),
            _ if u & u.wrapping_neg() == v => (u + 1, 1),
            _ => (u, 2 * v),
        };
        self.schedule(stable, options);
    }

    pub(super) fn begin_mode(&mut self, stable: bool, options: &Options) {
        self.luby = (1, 1);
        self.schedule(stable, options);
    }

    fn schedule(&mut self, stable: bool, options: &Options) {
        self.wait = if stable {
            options.luby_unit * self.luby.1
        } else {
            (self.count + 10).ilog10().into()
        };
    }
}
