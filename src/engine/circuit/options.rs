//! The tuning values of sweeping and simulation. A share is one of the thread's time.

use crate::tuning::options;

options! {
    switches {
        /// SAT sweeping.
        sweep,
        /// Trying all inputs.
        simulation,
    }
    /// The share for a first look, and for a search for inputs.
    looking_share: f64 = 0.09, 0..=1;
    /// The sweep's share for its first look at a formula of nothing but gates. Many such formulas are no miters.
    opening_share: f64 = 0.33, 0..=1;
    /// The ticks a literal within which the first look should be over.
    opening_ticks: f64 = 2000.0, 0..=1e9;
    /// The share that a promise of 1 earns. A promise p earns p^0.75 of that, and p^1.5 on a large formula, which is
    /// mostly an unrolled design that the sweep simplifies but seldom answers.
    promised_share: f64 = 1.6, 0..=100;
    /// The sweep's largest share on a formula of nothing but gates. Merging nodes is no sure way to an answer.
    most_share: f64 = 0.8, 0..=1;
    /// The same where the circuit has side constraints.
    constrained_share: f64 = 0.125, 0..=1;
    /// The same for its first ticks, since clause learning soon answers many circuits that look like miters.
    early_share: f64 = 0.5, 0..=1;
    /// How many those ticks are.
    early_ticks: u64 = 400_000_000, 0..=1e18;
    /// The sweep's least share. Unless the formula is small, it leaves the race when it earns less.
    least_share: f64 = 0.01, 0..=1;
    /// The literals up to which the sweep holds too little memory to be worth giving up.
    small_literals: f64 = 1.3e5, 0..=1e18, [0.0, 1.3e5];
    /// The literals around which the graph outgrows the caches, so that all takes twice as long. Only one member sweeps
    /// such a formula, and it leaves the race when it earns less than the share for a first look.
    large_literals: f64 = 1e6, 1..=1e18, [100.0, 1e6, 1e6];
    /// A large circuit is swept first, for up to so many ticks a literal. Clause learning then simplifies it once and
    /// not twice, in the memory that the sweep has given back.
    first_ticks: f64 = 3000.0, 0..=1e9;
    /// After so many ticks a literal, the sweep also leaves a large formula once its merges stall.
    patient_ticks: f64 = 500.0, 0..=1e9;
    /// The share of the clauses that the recovered gates must have for the sweep to start.
    gate_share: f64 = 0.33, 0..=1;
}
