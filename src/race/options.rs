//! The tuning values of the plan and the scheduler. A weight is relative to the main engine's, which is 1. The weights
//! were chosen by hand, on the suites of docs/performance.md.

use crate::tuning::options;

options! {
    switches {
        /// Taking units, equivalent and pure literals and repeated clauses out of the formula before the automatic race.
        clean,
    }
    /// Literals from which a model is guessed from the units. With fewer, an engine is built too soon for that to pay.
    propagating_literals: usize = 1 << 20, 0..=1e18, [40];

    /// Ticks that the first thread runs alone: an answer within them is cheaper than starting threads.
    head_start: u64 = 200_000, 0..=1e18, [0, 0, 0, 0, 200_000];
    /// Ticks of the first round, so that an easy formula waits for no engine that is wrong for it.
    first_round: u64 = 50_000, 1..=1e9;
    /// Rounds are an eighth of the race's age, up to so many ticks. Then refilling the caches costs next to nothing.
    longest_round: u64 = 20_000_000, 1..=1e9;
    /// An engine saves up for a slice of a 32nd of a round, and of at least so many ticks.
    shortest_slice: u64 = 10_000, 1..=1e6;
    /// Ticks for which, with --deterministic, news from other threads is held back. With fewer they wait for one another
    /// more. A round is at most a quarter of that.
    lag: u64 = 10_000_000, 0..=1e12, [0, 100_000];
    /// An engine with less than this share of its thread's time frees its tables between slices.
    resting_share: f64 = 0.02, 0..=1, [0.02, 0.4];
    /// Those slices are so many times as long as building the tables again takes.
    burst: u64 = 4, 1..=1e3, [1, 4];
    /// Engines grow, so one that is not essential starts only while less than this share of the memory is taken.
    starting_memory: f64 = 0.4, 0..=1;

    /// The weight of an engine that has no end in sight, since it may have misjudged that.
    least_weight: f64 = 0.001, 1e-6..=1;
    /// An engine that has had only a part p of the share that it wants gets 1 / p³ of its weight, with p at least this.
    catch_up: f64 = 0.7, 0.01..=1;
    /// The weight of an engine that hardly ever wins.
    long_shot: f64 = 0.002, 0..=100;
    /// Ticks after which an early weight has halved. It goes on falling in inverse proportion to the race's age.
    early_ticks: f64 = 1e7, 1..=1e18;
    /// The first ticks of an engine, in which it has all of its trial weight.
    trial_ticks: f64 = 1e6, 1..=1e18;

    /// The steady weight of `structure`.
    structure: f64 = 0.01, 0..=100;
    /// Its early weight. Structure is found quickly or not at all, and where it is found, nothing else stands a chance.
    structure_early: f64 = 0.7, 0..=100;
    /// Literals a variable at which a formula counts as combinatorial. Circuits have about 7.
    dense: f64 = 40.0, 1..=1e9;
    /// Ticks a literal by which that lengthens the early weight of `structure`, as it does its first look.
    dense_ticks: f64 = 100.0, 0..=1e9;
    /// Literals up to which a formula with few gates gets those ticks too, since it may be made of counters.
    counter_literals: f64 = 5e5, 1..=1e18;
    /// The share of XOR clauses from which that lasts longer still. In adders and multipliers it is about a half.
    xor_share: f64 = 0.7, 0..=1;
    /// By how many ticks a literal, if all clauses are in XORs: about what eliminating with them takes.
    xor_ticks: f64 = 2000.0, 0..=1e9;
    /// Its early weight then. Clause learning is lost in such a formula.
    xor_early: f64 = 10.0, 0..=100;
    /// Variables from which a sparse system of XOR lines is too large for the matrix of clause learning.
    matrix_variables: f64 = 1500.0, 1..=1e18;
    /// The share of gate clauses at which `circuit` is fully in the race. It is out at half of that.
    circuit_gates: f64 = 0.4, 0..=1;
    /// The urgency of simulation: its weight is (urgency × age / its total ticks)³. So it ends within 1.5 times that total.
    circuit_urgency: f64 = 2.3, 1e-3..=1e6;

    /// The steady weight of local search on a structured formula.
    walk: f64 = 0.004, 0..=100;
    /// Its early weight. Where local search solves an encoding at all, it mostly does so at once.
    walk_early: f64 = 0.1, 0..=100;
    /// The weight of the walker on cardinality lines, which starts at 1.
    sum_walk: f64 = 0.15, 0..=100;
    /// Literals at which that walker fades out: it would add a third to the memory, and clause learning walks by itself.
    walk_literals: f64 = 2e6, 1..=1e18;
    /// The same on a formula of nothing but gates, whose long chains local search cannot follow.
    circuit_walk_literals: f64 = 1.3e5, 1..=1e18;
    /// One thread in so many goes to local search on a structured formula.
    threads_per_walker: usize = 8, 2..=1e6;

    /// Variables at which searches without learning fade out. They also do at a hundred times as many literals.
    tree_variables: f64 = 1e4, 1..=1e18;
    /// The trial weight of look-ahead on a structured formula. It wins on exact covers, and soon shows whether it will.
    lookahead_trial: f64 = 0.12, 0..=100;
    /// Its urgency there.
    lookahead_urgency: f64 = 0.63, 1e-3..=1e6;
    /// Its steady weight on a random formula below the threshold. Its early weight is five times that.
    waiting_lookahead: f64 = 0.03, 0..=100;
    /// Its urgency there. Local search that has failed for a tenth of the time that look-ahead needs goes on failing.
    waiting_urgency: f64 = 14.0, 1e-3..=1e6;
    /// Its urgency above the threshold, where the others matter only while it has no end in sight.
    leading_urgency: f64 = 3000.0, 1e-3..=1e6;
    /// The most weight that it earns above the threshold. Elsewhere it earns a fifth of that.
    leading_lookahead: f64 = 50.0, 1..=1e6;

    /// The load above which a random formula of more than a few dozen variables is all but certain to have no model.
    overload: f64 = 1.025, 0..=100;
    /// The weight of clause learning on a random formula.
    random_cdcl: f64 = 0.015, 1e-6..=100;
    /// The same above the threshold. A model there was planted, and clause learning finds many such models.
    planted_cdcl: f64 = 0.2, 1e-6..=100;
    /// Variables from which surveys overtake local search on 3-SAT. Each further literal a clause halves that, up to 5.
    survey_variables: f64 = 2000.0, 1..=1e18, [10.0, 2000.0];
    /// The load from which they do.
    survey_load: f64 = 0.925, 0..=100;
    /// How much lower that load is for each further literal.
    survey_load_step: f64 = 0.043, 0..=1;
    /// The most threads that surveys get. Each holds a graph of its own.
    survey_threads: usize = 9, 1..=1e6;
}
