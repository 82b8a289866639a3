//! The tuning values of clause learning, each with the tiny values that tests draw so that small formulas reach every path.
//!
//! An *effort* is a budget in thousandths of the ticks that search has used. A *patience* is the ticks of search that
//! must pass for each unit of a job's size, so that the job stays a bounded share of the time. log(n) is log10(n + 9).

use crate::tuning::options;

options! {
    switches {
        /// Subsumption and strengthening.
        subsume,
        /// Bounded variable elimination.
        eliminate,
        /// Gate definitions, which spare elimination some resolvents.
        definitions,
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
        /// Lucky phases: guessing a model by deciding the variables in order.
        lucky,
        /// Stable mode. With only one of the two modes, search stays in it.
        stable,
        /// Focused mode.
        focused,
        /// True as the first value of a variable.
        initial_phase,
        /// Target phases in stable mode.
        target,
        /// Rephasing in stable mode, and constant phases in some focused periods.
        rephase,
        /// Reordering variables by the clauses that they occur in.
        reorder,
        /// Random decisions in focused mode.
        random,
        /// Restarts.
        restart,
        /// Keeping the decisions that a restart would make again.
        reuse_trail,
        /// Chronological backtracking.
        chrono,
        /// Recursive minimisation of learned clauses.
        minimise,
        /// All-UIP shrinking of learned clauses.
        shrink,
        /// On-the-fly strengthening of reasons.
        strengthen,
        /// Deleting the last learned clauses if the new one subsumes them.
        eager_subsume,
        /// Bumping the reasons of a learned clause's literals.
        reason_side,
        /// Treating assumptions as selectors: their levels count as one towards glue, and conflicts do not bump them.
        selectors,
        /// Gauss-Jordan elimination on XORs during search. Without it they are encoded.
        matrix,
        /// Propagating cardinality constraints by counting. Without it they are encoded.
        sums,
    }
    /// Conflicts in the first focused period. The n-th has n * log(n)^4 times as many, as in Kissat.
    mode_interval: u64 = 1000, 1..=1e9, [1, 3, 10];
    /// The ticks of a stable period, in percent of those of the focused period before it. Kissat gives both the same.
    stable_share: u64 = 100, 1..=1e4, [100, 1000];
    /// Thousandths of its score that a variable keeps at each conflict, as in MiniSat.
    decay: u64 = 950, 1..=1000, [1, 500, 950];
    /// A backjump over more levels than this undoes only one, as in Nadel and Ryvchin's paper.
    chrono_levels: u32 = 100, 1..=1e9, [1, 1, 2, 100];
    /// Watches that propagation gathers before it visits their clauses. More overlap their loads; a conflict wastes them.
    wave_visits: usize = 48, 1..=1e6, [1, 48, 48];
    /// The deepest recursion of minimisation, in reasons. It bounds the stack.
    minimise_depth: u32 = 200, 0..=1000, [1, 200];
    /// The reason side is bumped only while a conflict takes fewer decisions than this on average, as in Kissat.
    reason_side_rate: f64 = 10.0, 0..=1e9;
    /// The most that the reason side may multiply the bumped variables by, as in Kissat.
    reason_side_growth: usize = 10, 1..=1e6, [2, 10];

    /// Conflicts in the fast moving average of glue, as in Kissat.
    fast_window: f64 = 33.0, 1..=1e9, [2.0, 33.0];
    /// Conflicts in the slow moving averages, as in Kissat.
    slow_window: f64 = 1e5, 1..=1e9;
    /// Focused search restarts when the fast average of glue is this many times the slow one, as in Kissat.
    restart_margin: f64 = 1.1, 0..=100, [0.0, 1.1];
    /// Conflicts for each unit of the Luby sequence, between stable restarts, as in Kissat.
    luby_unit: u64 = 1024, 1..=1e9, [1, 2, 16];
    /// The Luby sequence starts over when it reaches this term, as in Kissat.
    luby_limit: u64 = 1024, 1..=1e9, [4, 1024];
    /// Literals that a restart may undo for free: propagating them again costs about what a conflict does.
    cheap_restart: usize = 2000, 0..=1e9, [2];
    /// Ticks until the next restart, for each further literal that the last one undid.
    restart_patience: u64 = 200, 0..=1e6, [0, 100];

    /// Conflicts before the first reduction. The n-th interval is sqrt(n) times this, as in Kissat.
    reduce_interval: u64 = 1000, 1..=1e9, [2, 5, 30];
    /// Search between two reductions takes at least this many times the ticks of one garbage collection.
    reduce_patience: u64 = 10, 0..=1e6, [0];
    /// The n-th reduction deletes the share reduce_share - reduce_ramp / log(n) of the unprotected clauses, as in Kissat.
    reduce_share: f64 = 0.9, 0.5..=1;
    /// How much smaller a share the first reduction deletes.
    reduce_ramp: f64 = 0.4, 0..=0.5;
    /// The percentage of all uses of learned clauses that the glues of the first tier cover, as in Kissat.
    tier1_coverage: u64 = 50, 0..=100;
    /// The percentage that the first two tiers cover, as in Kissat.
    tier2_coverage: u64 = 90, 0..=100;
    /// Conflicts before the first rephasing. The n-th interval is n * log(n)^3 times this, as in Kissat.
    rephase_interval: u64 = 1000, 1..=1e9, [1, 4, 20];
    /// Conflicts before the first reordering. The n-th interval is n times this, as in Kissat.
    reorder_interval: u64 = 10_000, 1..=1e9, [1, 7, 10_000];
    /// Conflicts between the first periods of random decisions, as in Kissat. The n-th interval is log(n) times this.
    random_interval: u64 = 500, 15..=1e9, [15, 500];
    /// Conflicts in the first such period, as in Kissat.
    random_length: u64 = 10, 0..=14;
    /// The effort of random lucky phases.
    lucky_effort: u64 = 10, 0..=1e4, [0, 10, 1000];
    /// The most ticks of one try of lucky phases, for each literal and variable: about eight propagations of everything.
    lucky_ticks: u64 = 112, 0..=1e6;
    /// The effort of local search, as in Kissat.
    walk_effort: u64 = 50, 0..=1e4, [0, 50, 1000];
    /// The least ticks of a walk, for each literal of the formula. A shorter one does not repay building its index.
    walk_patience: u64 = 30, 0..=1e6, [0];

    /// From this many literals a formula is large, and elimination minds its length.
    large_literals: u64 = 1_000_000, 0..=1e9, [0, 1_000_000];
    /// Conflicts before the first round of inprocessing. An easy formula is solved sooner than simplified.
    first_round: u64 = 1000, 0..=1e9, [0, 0, 1, 5];
    /// Where conflicts are slow, the first round comes after this many ticks for each literal, counting those up to
    /// large_literals three times.
    first_round_patience: u64 = 50, 1..=1e6, [50];
    /// That count is at least this, so that on a small formula the first round waits for its conflicts.
    first_round_literals: u64 = 200_000, 0..=1e9;
    /// Search between two rounds takes at least this percentage of the ticks of the first of them.
    round_payback: u64 = 100, 0..=1e4, [0];
    /// Conflicts before the second round. The n-th interval is n * log(n) times this.
    round_interval: u64 = 2500, 1..=1e9, [1, 2, 10];
    /// With c clauses, more than this, rounds and eliminations are 1 + log10(c / this)^2 times as far apart, after Kissat.
    round_clauses: f64 = 1e5, 1..=1e9;
    /// Ticks of search between rounds, at least, for each literal of the formula: two memory accesses.
    round_patience: u64 = 28, 0..=1e6, [0];
    /// Efforts count from at least this many ticks, since a smaller budget is spent on setting up.
    least_allowance: u64 = 70_000_000, 1..=1e12, [1400, 140_000, 14_000_000];
    /// Ticks that a pass over the whole formula gets on top of its effort, for each literal: forty memory accesses.
    ticks_per_literal: u64 = 560, 0..=1e6, [0, 28, 1400];
    /// A technique skips rounds unless it fixes or replaces one variable in this many, as in Kissat.
    worthwhile_yield: usize = 1000, 1..=1e6;
    /// Clauses longer than this lose all their false literals at once, since one at a time takes quadratic time.
    long_clause: usize = 32, 2..=1e9, [3];
    /// In an occurrence list longer than this, finding a clause costs more than replacing it by a copy.
    long_list: usize = 128, 0..=1e9, [4];
    /// The longest clause that subsumption tries. Longer ones are hardly ever subsumed, and dear to check.
    subsume_length: usize = 200, 2..=1e9, [3, 200, 200];
    /// Conflicts before the second elimination. The n-th interval is n * log(n)^2 times this, as in Kissat.
    eliminate_interval: u64 = 5000, 0..=1e9, [1, 3, 1000];
    /// The effort of elimination, as in Kissat.
    eliminate_effort: u64 = 100, 0..=1e4, [1, 100];
    /// How often subsumption and elimination take turns in one round, as in Kissat.
    eliminate_passes: u64 = 2, 1..=100, [1, 3];
    /// The most clauses of a variable that elimination tries, as in Kissat.
    eliminate_occurrences: usize = 2000, 0..=1e5, [8, 2000, 2000];
    /// The most literals of a resolvent, as in Kissat.
    resolvent_length: usize = 100, 1..=1e6, [4, 100, 100];
    /// The most clauses that eliminating a variable may ever add, as in Kissat.
    growth_limit: u64 = 16, 0..=1e4, [0, 16];
    /// On a large formula, the literals that eliminating a variable may add, and as many again for each clause
    /// that it may add. Unchecked, a chain of multiplexers turns into clauses as long as the chain.
    literal_growth: u64 = 24, 0..=1e4, [0, 16];
    /// The effort of vivification. The three tiers and the irredundant clauses share it as 3 : 3 : 1 : 3, as in Kissat.
    vivify_effort: u64 = 200, 0..=1e4, [10, 1000];
    /// Vivifying irredundant clauses skips rounds unless it changes one in this many, as in Kissat.
    vivify_yield: usize = 100, 1..=1e6;
    /// The effort of sweeping.
    sweep_effort: u64 = 50, 0..=1e4, [10, 1000];
    /// Each hundredth of the variables that sweeping fixes or replaces adds this percentage of the ticks of search to its
    /// budget, since one equivalence often reveals the next.
    sweep_reward: u64 = 10, 0..=1e4, [0, 10];
    /// The variables of a neighbourhood in the first pass of sweeping, as in Kissat.
    sweep_variables: usize = 256, 1..=1e4, [4, 256];
    /// How many passes double that, as in Kissat.
    sweep_doublings: u64 = 5, 0..=10;
    /// The most clauses of a neighbourhood, for each variable that it may have, as in Kissat.
    sweep_clauses: usize = 4, 1..=100;
    /// The steps from a variable to the edge of its neighbourhood in the first pass, as in Kissat. Later ones take one more.
    sweep_depth: u32 = 2, 1..=100;
    /// The most ticks for a neighbourhood, for each of its clauses, so that a hard one cannot take the whole budget.
    sweep_ticks: u64 = 5600, 0..=1e6, [100, 5600, 5600];
    /// The effort of probing, and again of transitive reduction, as in Kissat.
    probe_effort: u64 = 20, 0..=1e4, [10, 1000];
    /// The effort of bounded variable addition, as in Kissat.
    factor_effort: u64 = 50, 0..=1e4, [10, 1000];
    /// Ticks added to that budget for each clause saved, since a grid that is half factored helps little.
    factor_reward: u64 = 14_000, 0..=1e9, [0, 14_000];
    /// A new variable must save more clauses than this, and more than eliminating it may add.
    factor_margin: usize = 4, 0..=1e9, [0];
    /// The longest clause that it factors, as in Kissat.
    factor_length: usize = 5, 2..=100;
    /// The most rounds of `racesat simplify`.
    preprocess_rounds: u32 = 8, 0..=100;
    /// It ends after a round that removes less than one literal in this many.
    preprocess_yield: usize = 100, 1..=1e9;

    /// The most rows times columns of a sparse matrix of XORs.
    matrix_bits: usize = 1 << 22, 0..=1e10, [0, 1 << 22];
    /// The ticks that a matrix may take for each literal that it implies, times the mean length of its XORs.
    matrix_worth: usize = 200, 0..=1e6, [0, 200, 200];
    /// The implied literals that a new matrix is credited with, for each row.
    matrix_credit: usize = 100, 0..=1e4, [0, 100];
    /// Beyond this many variables, an XOR that a later call adds is encoded, and joins a matrix at the next renumbering.
    rebuilt_variables: usize = 20_000, 0..=1e9, [0, 20_000];
    /// A cardinality constraint is encoded if, between two rounds, its reasons have had more literals than that encoding,
    /// and more than one in this many of those of all such reasons.
    encoded_sums: u64 = 10, 0..=1e6, [0, 10];
    /// What `stable_share` grows by if matrices and sums find all conflicts. Their long reasons bump too much for VMTF.
    theory_stable_share: u64 = 4000, 0..=1e5;
    /// Ticks of one incremental call, for each literal, before the `structure` engine tries the question. Each try in
    /// vain makes that four times as many.
    structure_patience: u64 = 1000, 0..=1e9, [0, 1000, 1000, 1000, 1000, 1000, 1000, 1000];
    /// The effort of such a try.
    structure_effort: u64 = 125, 0..=1e4;

    /// Implied clauses from another engine start a round of inprocessing if there is one for every this many variables.
    implied_density: usize = 8, 0..=1e6;
    /// Conflicts for which an incremental call is young, and so keeps to its saved phases and adds no variables.
    young_conflicts: u64 = 20_000, 0..=1e9, [0, 0, 3, 20_000];
    /// What stands for `mode_interval` in a young call. Stable mode needs some conflicts to repay its heap.
    call_conflicts: u64 = 200, 1..=1e9, [1, 2];
    /// What stands for `stable_share` there.
    young_stable_share: u64 = 300, 1..=1e4;
    /// Rounds of simplification wait for this many times the usual search there, since the call may end at any time.
    young_patience: u64 = 2, 1..=1e3, [1, 2];
    /// What stands for `luby_unit` there. MiniSat has 100.
    young_luby_unit: u64 = 200, 1..=1e9, [1, 16];
    /// Clauses that a caller must have added before they are searched for retired and subsumed ones.
    tidy_clauses: usize = 100, 1..=1e9, [2];
    /// Ticks of search between two such clean-ups, for each byte of the solver: about what one costs.
    tidy_patience: u64 = 4, 0..=1e6, [1];
    /// Conflicts that listing models spends on a search before it hands that to a better engine: less than a start costs.
    listing_conflicts: u64 = 300, 0..=1e9, [0];
    /// Groups in a row, known to be necessary, that model rotation passes through in search of a new one for a minimal core.
    rotation_detours: u32 = 3, 0..=1e9, [0, 3];

    /// Ticks that a worker searches without extra clauses, for each literal of the formula. Breaking symmetry hides
    /// models and undoes eliminations, which only pays on a formula that is hard for its size.
    extra_clause_patience: u64 = 10_000, 0..=1e9, [0, 0, 1];
    /// Ticks between the phases that a worker posts for the walkers, for each literal: hundreds of times what one costs.
    phase_interval: u64 = 5000, 0..=1e9, [0, 1, 100];
    /// Ticks between a worker's visits to the exchange, for each doubling of the team.
    exchange_interval: u64 = 700_000, 1..=1e9, [140, 1400, 14_000];
    /// The highest glue that workers share.
    shared_glue: u32 = 8, 1..=1e9, [1, 20];
    /// The literals that a worker may pass on in a million ticks, if it has one partner.
    shared_literals: f64 = 200.0, 0..=1e9, [0.0, 60.0, 1e6];
    /// With n partners, that is divided by n to this power.
    shared_falloff: f64 = 0.5, 0..=1;
    /// In a team of n, the simplifier's rounds are n to this power times as frequent, and as thorough.
    simplifier_zeal: f64 = 0.3, 0..=1;
    /// The simplifier posts a snapshot once the formula's size has changed by one part in this many.
    snapshot_change: usize = 50, 1..=1e6, [1000];
    /// The bytes that searchers may take for copies of the input, for each worker. One always starts, and the rest wait for
    /// a snapshot.
    early_bytes: usize = 4 << 20, 0..=1e9, [0, 1 << 20];
}
