//! The tuning values of look-ahead. A list has a value for each mean clause length from 3 to 7.
//!
//! The numbers were fitted together, by an evolution strategy, to the least work on seeded random formulas near the
//! threshold. The optimum is flat. The ranges keep a product of six doubts between 10^-32 and 10^13, as the
//! invariant of the weights demands.

use crate::cnf::Formula;
use crate::tuning::{List, options};

options! {
    switches {
        /// A second tree, for what breaking symmetry leaves.
        without_symmetry,
    }
    /// Rounds of recursive weights. With longer clauses, weights differ less and settle sooner.
    rounds: List<5> = List([5.0, 3.0, 2.0, 2.0, 1.0]), 1..=100, [List([1.0; 5]), List([3.0; 5])];
    /// Passes of propagation in one look. With longer clauses, chains of implications are shorter.
    passes: List<5> = List([11.0, 7.0, 6.0, 5.0, 5.0]), 1..=1000, [List([1.0; 5]), List([3.0; 5])];
    /// A node that gains this many literals is weighed afresh before it is branched on.
    gains: List<5> = List([6.0, 3.0, 2.0, 2.0, 2.0]), 1..=1e9;
    /// That gain is at least the variables divided by this, since a large formula gains some at every look.
    gain_divisor: usize = 100, 1..=1e9;
    /// With s the support of a free literal and n that of its negation, both relative to the mean, its doubt is
    /// scale (floor + n + square n²) / (1 + damping (s + n)). So the scale says what a further literal costs a clause.
    scales: List<5> = List([0.19, 0.235, 0.26, 0.27, 0.29]), 0.05..=0.5;
    /// See `scales`.
    floor: f32 = 0.02, 0.005..=0.5;
    /// See `scales`.
    square: f32 = 0.15, 0..=1;
    /// See `scales`.
    damping: f32 = 0.27, 0..=1;
    /// The most that s and n count for, or the rounds would heap all weight on a few literals.
    cap: f32 = 4.0, 1..=10;
    /// The doubt of every free literal in the first round, in scales.
    first_round: f32 = 0.88, 0.5..=2;
    /// A factor on the scale in the last round, which the choices rest on.
    last_round: f32 = 1.16, 0.5..=2;
    /// A single probe is ranked by n + own_support s: forcing a variable that matters both ways achieves more.
    own_support: f32 = 0.7, 0..=10;
    /// A probe scores literal_score + n for each literal that it makes true.
    literal_score: f32 = 0.5, 0.01..=100;
    /// It also scores this times its own n, which sums up what lies further out.
    probe_score: f32 = 12.0, 0..=1000;
    /// The smaller side of a branch is taken to be at least this share of its work.
    least_share: f32 = 0.05, 0..=0.5;
    /// The literals up to which clauses are sorted for faster passes. Beyond, that would delay the start.
    most_sorted_literals: usize = 1 << 20, 0..=1e9, [0, 1 << 20];
    /// A forecast has slipped if the ticks that it expects in all have grown by this factor while those spent doubled.
    slip: f64 = 1.6, 1..=1e9;
    /// The factor on the forecast for each recent slip.
    distrust: f64 = 1.3, 1..=100;
}

/// The options, and the entries of their lists that apply to one formula.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub(super) options: Options,
    pub(super) rounds: usize,
    pub(super) passes: usize,
    pub(super) scale: f32,
    pub(super) gain_for_new_look: usize,
}

impl Settings {
    pub(super) fn new(formula: &Formula, options: Options) -> Self {
        let length = formula.literal_count() as f64 / formula.clause_count().max(1) as f64;
        let gain = options.gains.for_length(length) as usize;
        Self {
            options,
            rounds: options.rounds.for_length(length) as usize,
            passes: options.passes.for_length(length) as usize,
            scale: options.scales.for_length(length) as f32,
            gain_for_new_look: gain.max(formula.variable_count() / options.gain_divisor),
        }
    }
}
