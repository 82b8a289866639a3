//! The tuning values of local search. A list of five has a value for each mean clause length from 3 to 7.

use crate::tuning::{List, options};

options! {
    switches {
        /// On small formulas, 512 walks in the bits of a vector, beside the single walk.
        bitwalk,
        /// Choosing flips for several false clauses at once, so that cache misses overlap.
        batches,
        /// On clauses of mixed lengths, restarting with four rules in turn. Otherwise probSAT never restarts.
        restarts,
        /// Between restarts, improving the best assignment of clause learning and handing it back.
        guided,
        /// Walking on cardinality lines as they are written, and not on their encoding.
        sums,
    }
    /// The share of clauses of one length from which the rules for uniform random formulas apply.
    uniform_share: f64 = 0.95, 0..=1;
    /// Under probSAT, a flip that breaks b clauses has the weight base^-b. From Balint and Schöning (2012).
    bases: List<5> = List([2.5, 2.85, 3.7, 5.1, 5.4]), 1..=100;
    /// On 3-SAT the weight is (offset + b)^-exponent instead, which the same paper found better.
    exponent: f64 = 2.06, 0..=10;
    /// See `exponent`.
    offset: f64 = 0.9, 0.1..=10;
    /// The probability of a random step under SKC: the customary values for odd lengths, and between them for even ones.
    skc_noises: List<5> = List([0.567, 0.4, 0.25, 0.17, 0.1]), 0..=1;
    /// Member i raises its weights to the power in place i mod 4, since formulas differ in what suits them.
    greeds: List<4> = List([1.0, 1.08, 0.95, 1.16]), 0..=10;
    /// That power in greedy tries and in guided ones, which should keep most of what is good in their start.
    high_greed: f64 = 2.0, 0..=10;
    /// The probabilities of a random step in the two tries of each round that use SKC.
    try_noises: List<2> = List([0.4, 0.1]), 0..=1;
    /// The ticks of a try for each literal of the formula. Each round of four tries doubles that.
    try_ticks: u64 = 100, 1..=1e6, [1, 100];
    /// A batch has at most one clause for this many variables, so that its flips seldom affect one another.
    variables_per_batched: usize = 500, 1..=1e9, [2, 500];
    /// A bitwalk makes a flip that leaves d more clauses false with probability noise^d. Within a quarter of these
    /// values it does nearly as well.
    bitwalk_noises: List<5> = List([0.14, 0.16, 0.19, 0.21, 0.23]), 0..=1;
    /// The variables up to which a bitwalk beats a single walk on hard random formulas.
    bitwalk_variables: List<5> = List([1500.0, 800.0, 400.0, 220.0, 140.0]), 1..=1e9;
    /// A bitwalk's ticks for each of the single walk's: up to that size, up to twice that size, and with mixed lengths.
    bitwalk_shares: List<3> = List([12.0, 0.3, 1.0]), 0..=1000;
    /// On lines, the most literals that a step weighs.
    sum_candidates: usize = 40, 1..=1e9, [1, 40];
    /// The flips for which a variable is not flipped back there, if another will do.
    sum_tenure: u64 = 2, 0..=1e6;
    /// The share of their rise that penalties keep, after as many rises as there are clauses and lines.
    sum_retention: f32 = 0.9, 0..=1;
}
