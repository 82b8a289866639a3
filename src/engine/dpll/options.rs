//! The tuning values of DPLL.

use crate::tuning::options;

options! {
    switches {
        /// Making a literal true when no open clause holds its negation.
        pure_literals,
    }
    /// In branching, a clause counts this many times as much as one with a literal more. Five gives the fewest
    /// decisions on random 3-SAT.
    length_factor: u64 = 5, 1..=20, [1, 5];
    /// The variables, from the lowest open one, that the weighted rule compares. This bounds the cost of a decision.
    window: usize = 4096, 1..=1e9, [2, 4096];
}
