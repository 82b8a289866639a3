//! The tuning values of recovering a circuit.

use crate::tuning::options;

options! {
    switches {
        /// Gates that have the clauses of one direction only. They need a run without a proof.
        one_sided,
    }
    /// The most clauses that completing a one-sided gate may take: one for each choice of a literal from each of its own.
    completing_clauses: usize = 16, 0..=64, [2, 16];
    /// The clauses that are looked at to judge a doubtful gate or a constraint, and the literals of each.
    compared_clauses: usize = 32, 0..=1e4, [1, 32];
    /// A variable with more clauses is ranked only once, since ranking it after each change would take quadratic time.
    reranked_clauses: usize = 256, 0..=1e4, [4, 256];
}
