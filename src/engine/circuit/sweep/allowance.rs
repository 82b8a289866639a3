//! What a pass may spend on candidates that lie far above open ones.
//!
//! Such a candidate seldom falls, but a large design has them by the ten thousand. So effort beyond the first attempt
//! is paid from what the successes of the pass have cost.

use super::solver::Comparison;
use crate::engine::circuit::Options;

/// An attempt with effort e may cost 2^e ticks, and the next one has this much more effort.
pub(super) const EFFORT_STEP: u8 = 2;

#[derive(Default)]
pub(super) struct Allowance {
    least_effort: u8,
    ticks: i64,
    /// What a candidate gets while ticks are left.
    effort: u8,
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
            least_effort: options.least_effort,
        }
    }

    /// The effort for the next candidate, whose obstacles leave it `deserved`.
    pub(super) fn grant(&self, deserved: u8) -> u8 {
        deserved.max(if self.ticks > 0 {
            self.effort
        } else {
            self.least_effort
        })
    }

    /// Takes note of what came of the last grant, and of the ticks that it cost.
    pub(super) fn record(&mut self, deserved: u8, comparison: &Comparison, cost: u64) {
        // A success earns at most what two first attempts may cost.
        let most_earned = 2 << self.least_effort;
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
    use crate::engine::circuit::FALSE;

    const OPTIONS: &Options = &Options {
        least_effort: 7,
        ..Options::DEFAULT
    };
    const EFFORT: u8 = OPTIONS.least_effort + 2 * EFFORT_STEP;

    #[test]
    fn failures_use_up_the_extra_effort_and_merges_earn_it_back() {
        let allowance = &mut Allowance::for_pass(EFFORT, 10_000, OPTIONS);
        let extra = allowance.grant(0);
        assert!(extra > OPTIONS.least_effort);
        for _ in 0..OPTIONS.first_attempts {
            allowance.record(0, &Comparison::Nothing, 1 << EFFORT);
        }
        assert_eq!(
            [0, EFFORT].map(|deserved| allowance.grant(deserved)),
            [OPTIONS.least_effort, EFFORT]
        );
        allowance.record(0, &Comparison::Equal(FALSE), 5);
        assert_eq!(allowance.grant(0), extra);
    }
}
