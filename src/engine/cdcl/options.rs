//! The engine's settings. Each is declared once, with its default and the tiny values that tests draw for it,
//! so that small formulas reach every path. Efforts are in thousandths of the ticks that search has used.
//!
//! The intervals, the decay, the Luby unit and the efforts start from Kissat's defaults.

use crate::tuning::options;

options! {
    switches {
        /// Subsumption and strengthening.
        subsume,
        /// Bounded variable elimination.
        eliminate,
        /// Replacing equivalent literals.
        substitute,
        /// Failed literals and transitive reduction, over binary clauses.
        probe,
        /// Shortening clauses by propagation.
        vivify,
        /// Merging gates that have the same inputs.
        congruence,
        /// Finding equivalences with an embedded solver.
        sweep,
        /// Bounded variable addition.
        factor,
        /// Phases from local search.
        walk,
        /// Guessing a model.
        lucky,
        /// Stable mode. With only one of the two modes, search stays in it.
        stable,
        /// Focused mode.
        focused,
        /// True as the first value of a variable.
        initial_phase,
    }
    /// Conflicts in the first focused period.
    mode_interval: u64 = 1000, 1..=1e9, [1, 3, 10];
    /// The ticks of a stable period, in percent of those of the focused period before it.
    stable_share: u64 = 100, 1..=1e9, [100, 1000];
    /// Thousandths of its score that a variable keeps at each conflict.
    decay: u64 = 950, 1..=1e9, [1, 500, 950];
    /// A backjump over more levels than this undoes only one.
    chrono_levels: u32 = 100, 1..=1e9, [1, 1, 2, 100];
    /// Conflicts for each unit of the Luby sequence, between stable restarts.
    luby_unit: u64 = 1024, 1..=1e9, [1, 2, 16];
    /// The least ticks between two restarts, for each literal that the first has undone if it was dear.
    restart_patience: u64 = 200, 0..=1e9, [0, 100];
    /// Conflicts before the first reduction. Later intervals grow with the square root of their number.
    reduce_interval: u64 = 1000, 1..=1e9, [2, 5, 30];
    /// Search between two reductions takes at least this many times as long as one of them.
    reduce_patience: u64 = 10, 0..=1e9, [0];
    /// Conflicts before the first rephasing.
    rephase_interval: u64 = 1000, 1..=1e9, [1, 4, 20];
    /// Conflicts before the first reordering. The n-th interval is n times this.
    reorder_interval: u64 = 10_000, 1..=1e9, [1, 7, 10_000];
    /// Conflicts between periods of random decisions.
    random_interval: u64 = 500, 1..=1e9, [15, 500];
    /// The effort of luck.
    lucky_effort: u64 = 10, 0..=1e9, [0, 10, 1000];
    /// The effort of walk.
    walk_effort: u64 = 50, 0..=1e9, [0, 50, 1000];
    /// The least ticks of a walk, for each literal of the formula.
    walk_patience: u64 = 30, 0..=1e9, [0];

    /// From this many literals a formula is large: elimination minds its length, and one worker simplifies it for all.
    large_literals: u64 = 1_000_000, 0..=1e9, [0, 1_000_000];
    /// Conflicts before the first round of simplification. An easy formula is solved sooner than simplified.
    first_round: u64 = 1000, 0..=1e9, [0, 0, 1, 5];
    /// Where conflicts are slow, the first round comes after one to three times this many ticks a literal.
    first_round_patience: u64 = 50, 1..=1e9, [50];
    /// Search between two rounds takes at least this percentage of the ticks of the first of them.
    round_payback: u64 = 100, 0..=1e9, [0];
    /// Conflicts before the second round.
    round_interval: u64 = 2500, 1..=1e9, [1, 2, 10];
    /// Ticks of search between rounds, at least, for each literal of the formula.
    round_patience: u64 = 28, 0..=1e9, [0];
    /// Efforts count from at least this many ticks, since too small a budget is spent on setting up.
    least_allowance: u64 = 70_000_000, 1..=1e9, [1400, 140_000, 14_000_000];
    /// Ticks that a pass over the whole formula gets on top of its effort, for each literal.
    ticks_per_literal: u64 = 560, 0..=1e9, [0, 28, 1400];
    /// Conflicts before the second elimination.
    eliminate_interval: u64 = 5000, 1..=1e9, [1, 3, 1000];
    /// The effort of eliminate.
    eliminate_effort: u64 = 100, 1..=1e9, [1, 100];
    /// How often subsumption and elimination take turns in one round.
    eliminate_passes: u64 = 2, 1..=1e9, [1, 3];
    /// The most clauses that eliminating a variable may ever add.
    growth_limit: u64 = 16, 0..=1e9, [0, 16];
    /// On a large formula, the literals that eliminating a variable may add, and as many again for each clause
    /// that it may add. Unchecked, a chain of multiplexers turns into clauses as long as the chain.
    literal_growth: u64 = 24, 0..=1e9, [0, 16];
    /// The effort of vivify.
    vivify_effort: u64 = 200, 1..=1e9, [10, 1000];
    /// The effort of sweep.
    sweep_effort: u64 = 50, 1..=1e9, [10, 1000];
    /// For settling a hundredth of the variables, sweeping earns this percentage of the ticks of search.
    sweep_reward: u64 = 10, 0..=1e9, [0, 10];
    /// The effort of probe.
    probe_effort: u64 = 20, 1..=1e9, [10, 1000];
    /// The effort of factor.
    factor_effort: u64 = 50, 1..=1e9, [10, 1000];
    /// The ticks that factoring earns with each clause that it saves.
    factor_reward: u64 = 14_000, 0..=1e9, [0, 14_000];

    /// Ticks that a worker searches without extra clauses, for each literal of the formula. Breaking symmetry hides
    /// models and undoes eliminations, which only pays on a formula that is hard for its size.
    extra_clause_patience: u64 = 10_000, 0..=1e9, [0, 0, 1];
    /// Ticks between the phases that a worker posts for the walkers, for each literal: hundreds of times what one costs.
    phase_interval: u64 = 5000, 0..=1e9, [0, 1, 100];
    /// Ticks between a worker's visits to the exchange.
    exchange_interval: u64 = 700_000, 1..=1e9, [140, 1400, 14_000];
    /// The highest glue that two workers share. Larger teams share less.
    shared_glue: u32 = 8, 1..=1e9, [1, 20];
}
