//! When a tree search will end, judged by its recent progress.
//!
//! Such a search closes its easy subtrees first, so its share of the tree says little by itself. The forecast extends
//! the rate since the ticks last doubled. A forecast that keeps slipping is taken to slip as much again.

use super::options::Options;

#[derive(Clone, Copy, Default)]
struct Sample {
    ticks: f64,
    done: f64,
    /// The ticks in all that the search was then expected to need.
    total: f64,
}

/// Samples from the last two doublings.
#[derive(Default)]
pub(super) struct Forecast {
    older: Sample,
    newer: Sample,
    /// The total is multiplied by the distrust to this power. Each slip adds 1, and each doubling without one halves it.
    slips: f64,
}

impl Forecast {
    /// The ticks that are left, when `ticks` have closed the share `done` of the tree.
    pub(super) fn ticks_left(&mut self, ticks: f64, done: f64, options: &Options) -> f64 {
        let rate = (done - self.older.done) / (ticks - self.older.ticks).max(1.0);
        let total = ticks + (1.0 - done) / rate.max(f64::EPSILON.powi(2));
        if ticks > 0.0 && ticks >= 2.0 * self.newer.ticks {
            let has_slipped = self.newer.ticks > 0.0 && total > options.slip * self.newer.total;
            self.slips = if has_slipped {
                self.slips + 1.0
            } else {
                self.slips / 2.0
            };
            self.older = std::mem::replace(&mut self.newer, Sample { ticks, done, total });
        }
        total * options.distrust.powf(self.slips) - ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ticks left at 2^20, as a multiple of those, after `done` at each doubling up to there.
    fn left_after(done: impl Fn(f64) -> f64) -> f64 {
        let mut forecast = Forecast::default();
        let ticks = (0..=20).map(|power| f64::from(1 << power));
        let left =
            ticks.map(|ticks| forecast.ticks_left(ticks, done(ticks), &Options::DEFAULT) / ticks);
        left.fold(0.0, |_, last| last)
    }

    #[test]
    fn steady_progress_is_extended() {
        assert_eq!(left_after(|ticks| ticks / f64::from(1 << 21)), 1.0);
    }

    #[test]
    fn a_search_that_stalls_or_always_seems_nearly_done_has_far_to_go() {
        assert!(left_after(|_| 0.9) > 1e9);
        assert!(left_after(|ticks| 1.0 - 0.5 / ticks) > 100.0);
    }
}
