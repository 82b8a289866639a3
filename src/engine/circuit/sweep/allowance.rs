//! What a pass may spend on candidates that lie far above open ones.
//!
//! Such a candidate seldom falls, but a large design has them by the ten thousand. So effort beyond the first attempt
//! is paid from what the successes of the pass have cost, and once that is spent, a long run of failures skips ever
//! more of them. A skipped candidate comes up again in the next pass.

use super::prover::{Comparison, EFFORT_STEP};
use crate::engine::circuit::Options;

#[derive(Default)]
pub(super) struct Allowance {
    options: Options,
    ticks: i64,
    /// What a candidate gets while ticks are left.
    effort: u8,
    failures_in_a_row: u32,
    skips: u32,
}

impl Allowance {
    pub(super) fn for_pass(effort: u8, candidates: u32, options: &Options) -> Self {
        let ticks = options.first_attempts << effort;
        let even_share = (ticks / i64::from(candidates + 1)).max(1).ilog2() as u8;
        Self {
            ticks,
            effort: even_share
                .min(effort)
                .max(options.least_effort + EFFORT_STEP),
            options: *options,
            ..Self::default()
        }
    }

    /// The effort for the next candidate, whose obstacles leave it `deserved`. `None` skips it.
    pub(super) fn grant(&mut self, deserved: u8) -> Option<u8> {
        if self.ticks > 0 {
            Some(deserved.max(self.effort))
        } else if deserved >= self.options.least_effort || self.skips == 0 {
            Some(deserved.max(self.options.least_effort))
        } else {
            self.skips -= 1;
            None
        }
    }

    /// Takes note of what came of the last grant, and of the ticks that it cost.
    pub(super) fn record(&mut self, deserved: u8, comparison: &Comparison, cost: u64) {
        if self.ticks <= 0 && deserved < self.options.least_effort {
            self.failures_in_a_row = match comparison {
                Comparison::Nothing => self.failures_in_a_row + 1,
                _ => 0,
            };
            self.skips = self.failures_in_a_row / self.options.failures_per_skip;
        }
        // A success earns at most what two first attempts may cost.
        let most_earned = 2 << self.options.least_effort;
        self.ticks += match comparison {
            Comparison::Equal(_) => (cost as i64).min(most_earned),
            Comparison::Counterexample(_) => most_earned,
            Comparison::Nothing if self.ticks > 0 && self.effort > deserved => -(cost as i64),
            Comparison::Nothing => 0,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::circuit::sweep::graph::FALSE;

    const OPTIONS: &Options = &Options {
        least_effort: 7,
        failures_per_skip: 2,
        ..Options::DEFAULT
    };
    const EFFORT: u8 = OPTIONS.least_effort + 2 * EFFORT_STEP;

    /// How many of `candidates` hopeless ones are attempted.
    fn fail(allowance: &mut Allowance, candidates: usize) -> usize {
        let mut attempt = || {
            let effort = allowance.grant(0)?;
            allowance.record(0, &Comparison::Nothing, 1 << effort);
            Some(())
        };
        (0..candidates).filter_map(|_| attempt()).count()
    }

    #[test]
    fn hopeless_candidates_are_skipped_ever_more_but_deserving_ones_never() {
        let allowance = &mut Allowance::for_pass(EFFORT, 10_000, OPTIONS);
        let [earlier, later] = [(); 2].map(|()| fail(allowance, 5000));
        assert!(0 < later && later < earlier && earlier < 250);
        assert!((0..100).all(|_| allowance.grant(EFFORT) == Some(EFFORT)));
    }

    #[test]
    fn a_merge_ends_the_skipping_and_earns_what_it_cost() {
        let allowance = &mut Allowance::for_pass(EFFORT, 10_000, OPTIONS);
        fail(allowance, 1000);
        let before = allowance.ticks;
        allowance.record(0, &Comparison::Equal(FALSE), 5);
        assert_eq!(allowance.ticks, before + 5);
        assert!(allowance.grant(0).is_some());
    }
}
