//! The default mix: which rules, noise and restarts each member uses, and how much of its time goes to a bitwalk.

use super::WalkRule;
use super::index::Lengths;
use super::options::Options;
use super::rule::Picker;

/// The tries of one member: walks from a fresh start, each with a rule and a number of ticks.
pub(super) struct Mix<'a> {
    pub(super) options: &'a Options,
    pub(super) lengths: Lengths,
    /// The length of a try in the first round.
    pub(super) try_ticks: u64,
    pub(super) member: usize,
    pub(super) tries: usize,
}

impl Mix<'_> {
    pub(super) fn next_try(&mut self) -> (Picker, u64) {
        let Self {
            options, lengths, ..
        } = *self;
        // Random formulas are uniform. For them probSAT is known to be best, and restarts only lose ground.
        if lengths.typical_share >= options.uniform_share || !options.restarts {
            return (Picker::probsat(self.greed(), lengths, options), u64::MAX);
        }
        let picker = match (self.member + self.tries) % 4 {
            0 => Picker::probsat(1.0, lengths, options),
            1 => self.guided_try().0,
            turn => Picker::new(
                WalkRule::Skc,
                Some(options.try_noises.0[turn - 2]),
                lengths,
                options,
            ),
        };
        let doublings = 2u64.saturating_pow(self.tries as u32 / 4);
        self.tries += 1;
        (picker, doublings.saturating_mul(self.try_ticks))
    }

    /// A short and greedy try, for a start that comes from clause learning.
    pub(super) fn guided_try(&self) -> (Picker, u64) {
        let picker = Picker::probsat(self.options.high_greed, self.lengths, self.options);
        (picker, self.try_ticks)
    }

    fn greed(&self) -> f64 {
        self.options.greeds.0[self.member % 4]
    }

    pub(super) fn bitwalk_noise(&self) -> f64 {
        self.options
            .bitwalk_noises
            .for_length(self.lengths.mean)
            .powf(self.greed())
    }

    /// The ticks that a bitwalk gets for each tick of the walker beside it.
    pub(super) fn bitwalk_share(&self, variables: usize) -> f64 {
        let [small, medium, mixed] = self.options.bitwalk_shares.0;
        match variables as f64 / self.options.bitwalk_variables.for_length(self.lengths.mean) {
            _ if self.lengths.typical_share < self.options.uniform_share => mixed,
            ..=1.0 => small,
            ..=2.0 => medium,
            _ => 0.0,
        }
    }
}
