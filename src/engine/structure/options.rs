//! The tuning values of the reasoning about structure. A share is one of the thread's time.

use crate::tuning::options;

options! {
    switches {
        /// The search with Gaussian elimination on long XOR lines, as they are written.
        written_xors,
        /// Counting with cardinality lines, as they are written.
        written_counting,
        /// The pigeonhole principle.
        pigeons,
        /// Recovering XORs, eliminating with them, and searching with them.
        parity,
        /// Counting with the cardinality constraints that clauses state directly.
        counting,
        /// Breaking symmetry.
        symmetry,
        /// Linear equations modulo small primes.
        modular,
        /// Counting with constraints behind counters and their helper variables.
        encoded_counting,
        /// Counting with constraints that only propagation reveals.
        hidden_counting,
    }
    /// A stage that runs out comes back with so many times its allowance. With 4, all repeats add a third.
    allowance_growth: u64 = 4, 2..=100;
    /// A stage that has run out of so many ticks is dropped for good.
    last_allowance: u64 = 50_000_000, 0..=1e15;
    /// The same for one that has found its structure to be plentiful.
    last_promising_allowance: u64 = 600_000_000, 0..=1e15;
    /// The share that such a stage wants, and a search that one has prepared.
    promising_share: f64 = 0.5, 0..=1;
    /// The ticks for which they want it, in all. The search of the formula without symmetry wants it for good.
    promised_ticks: u64 = 3_000_000_000, 0..=1e18;
    /// The share of the search on long XOR lines. Clause learning sees little through them.
    written_xors_share: f64 = 0.8, 0..=1;
    /// Larger formulas are left alone: the copies would take too much memory, and the race seldom lasts long enough.
    most_literals: usize = 1 << 23, 0..=1e18;
    /// With more literals that are all in gates, only XORs are looked for. The other stages would hold a third of the
    /// race's memory for a minute, to find no constraint between the gates.
    circuit_literals: f64 = 1.3e5, 0..=1e18;
}
