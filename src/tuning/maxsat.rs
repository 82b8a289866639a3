//! The tuning values of `maxsat/`. They stand here because the race, which joins all tables, is a row above that folder.

use super::{List, options};

options! {
    switches {
        /// Making a soft literal hard once no better solution can do without it.
        harden,
        /// Raising the bound of a new totalizer for as long as it is refuted on its own.
        exhaust,
        /// Leaving literals out of a core for as long as it stays one.
        minimise,
    }
    /// The shares of the time, in whole numbers, of core-guided search, of flipping, and of moving by SAT calls.
    shares: List<3> = List([2.0, 1.0, 1.0]), 1..=1000;
    /// The ticks after which a member gives way to the next.
    turn_ticks: u64 = 1_000_000, 0..=1e8, [0, 3000];
    /// A stratum takes in the heaviest weight that is left out, and all that is lighter by at most one part in this many.
    stratum_width: u128 = 4, 1..=1e9, [1, 4, 1000];
    /// The most ticks for finding soft literals of which at most one can hold.
    clique_ticks: usize = 200_000_000, 0..=1e12, [0, 300, 200_000_000];
    /// The most ticks of one call in minimising and exhausting.
    probe_ticks: u64 = 2_000_000, 1..=1e12, [1, 5_000_000];
    /// Minimising and exhausting together may take this many times the ticks of the other calls.
    probe_effort: u64 = 20, 0..=1e4, [0, 1, 1000];
    /// The ticks of the first try of local search, by flips or by SAT calls. Later ones grow longer.
    try_ticks: u64 = 30_000_000, 100..=1e12, [100, 30_000];
    /// The most ticks of a SAT call that is a move of local search.
    move_ticks: u64 = 5_000_000, 1..=1e12, [1, 5_000_000];
    /// Such a move may raise the cost by this share of its soft clause's weight on average, as in simulated annealing.
    temperature: f32 = 0.3, 0..=10;
    /// The improving flips that are drawn, of which the best is made (Cai, 2015).
    samples: usize = 20, 1..=1000, [1, 20];
    /// In the second style of flipping, a soft clause gains its first weight divided by this.
    stiffness: i64 = 300, 1..=1e4;
    /// For each style, the local optima after which all that weights have gained is halved.
    decay_interval: List<2> = List([20000.0, 1000.0]), 1..=1e6, [List([3.0; 2])];
    /// For each style, the flips before which a flip is undone only by force.
    tenure: List<2> = List([1.0, 3.0]), 0..=100;
    /// The probability of leaving a local optimum by a random flip in a false clause.
    noise: f32 = 0.1, 0..=1;
}
