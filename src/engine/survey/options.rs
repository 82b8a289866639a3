//! The tuning values of survey-inspired decimation.

use crate::tuning::options;

options! {
    switches {
        /// A quick first attempt, which backtracks less and fixes variables for good. That nearly halves the work, but
        /// the last few clusters are reached only without it.
        hasty,
    }
    /// Surveys have converged once an iteration changes them by less than this share of their sum.
    converged: f64 = 0.04, 0..=1, [0.04, 0.5];
    /// The iterations after which surveys count as divergent. Convergence takes 5 to 30, if it ever comes.
    most_iterations: usize = 60, 0..=1e6;
    /// Surveys whose sum is below this for each variable are trivial: they say that nothing is frozen.
    trivial: f64 = 0.01, 0..=1, [0.0, 0.01];
    /// The rate is the share of the free variables that a step fixes, net of releases. That of the first attempt is
    /// this times the complexity per clause: about as fast as random formulas allow, whatever their clause length.
    rate_per_complexity: f64 = 5.5, 0..=1e3;
    /// The highest rate.
    fastest_rate: f64 = 0.02, 1e-6..=0.5, [0.02, 0.2];
    /// Each failed attempt halves the rate. Below this one the engine gives up.
    slowest_rate: f64 = 0.0002, 1e-6..=0.5;
    /// The members of a team start at so many different rates, each half of the last.
    paces: u64 = 3, 1..=20;
    /// Below this rate a formula is too hard for a hasty attempt.
    least_hasty_rate: f64 = 0.0025, 0..=1;
    /// The variables released for each that is fixed (Marino, Parisi and Ricci-Tersenghi, 2016).
    backtracking: f64 = 0.9, 0..=0.99, [0.0, 0.9];
    /// The same in a hasty attempt.
    hasty_backtracking: f64 = 0.7, 0..=0.99;
    /// A hasty attempt never releases a fixed variable whose bias has been above this.
    certainty: f32 = 0.99, 0..=1, [0.5, 0.99];
    /// The steps between two removals of the clauses that those satisfy. One costs about as much as an iteration.
    removal_interval: usize = 10, 1..=1e6, [1, 10];
    /// The thresholds of a step are read from a sample in which about this many variables pass them.
    sample_size: f64 = 64.0, 1..=1e9, [1.0, 64.0];
    /// Decimation ends once the free variables' mean bias is below this. It falls from a half to 0 in a few steps.
    faded_bias: f32 = 0.15, 0..=1;
    /// It also ends when only this share of the variables is free, since surveys then hardly ever fade.
    least_free: f64 = 0.15, 0.001..=1;
    /// The final walk gets the ticks of the attempt divided by this.
    walk_divisor: u64 = 4, 1..=1e6;
    /// After decimation it also gets these ticks for each literal left, which is what an easy formula needs.
    walk_ticks_per_literal: u64 = 600, 0..=1e6;
    /// And it always gets these ticks, for the sake of tiny formulas.
    least_walk_ticks: u64 = 100_000, 1..=1e12, [100, 100_000];
}
