//! The tuning values of `solver/count/`. They stand here because the race, which joins all tables, is a row above it.

use super::options;

options! {
    switches {
        /// Eliminating the variables that are not shown, and those that shown ones define.
        simplify,
    }
    /// The percentage of the time in which models are listed, which is quicker where they are few and hard to find.
    listing_share: u32 = 20, 0..=99;
    /// The microseconds for each literal that listing has to itself, about what simplifying would take.
    head_start: u64 = 1, 0..=1e6;
    /// The most bytes of the cache, where the memory limit allows that many.
    cache_bytes: usize = 2_000_000_000, 0..=4e9, [0, 300, 1_000_000];
    /// What a conflict adds to the score of its variables, beside 1 for each open clause (Sang, Beame and Kautz, 2005).
    conflict_weight: f64 = 10.0, 0..=1000;
    /// Thousandths of that which stay at each later conflict.
    decay: u64 = 995, 1..=1000;
}
