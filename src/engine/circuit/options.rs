//! The tuning values of sweeping and simulation. A share is one of the thread's time.

use crate::tuning::options;

options! {
    switches {
        /// SAT sweeping.
        sweep,
        /// Trying all inputs.
        simulation,
        /// In the sweep, making one gate of three ANDs that are an XOR or an if-then-else.
        multiplexers,
        /// In the sweep, trying all inputs of a pair that has few.
        pair_simulation,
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
    /// The same where the circuit has side constraints. After `opening_ticks` it falls in inverse proportion to the ticks.
    constrained_share: f64 = 0.125, 0..=1;
    /// The share of clauses outside gates from which that applies. Up to a tenth of it, there count as none.
    constraint_share: f64 = 0.003, 0..=1;
    /// The sweep's largest share for its first ticks, since clause learning soon answers many circuits that look like miters.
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
    /// The sweep's promise is the greater of (m / this)^2, where m is the share of the visited nodes that it has merged
    /// and counts up to this, and of the next. Each is multiplied by the share of its time that lies before its last gain.
    miter_density: f64 = 0.25, 0.001..=1;
    /// The other term is (this e)^2, where e is the share of its time that has gone on proofs that succeeded.
    efficiency_weight: f64 = 0.22, 0..=1;
    /// A circuit in which a smaller share of the nodes has a candidate is no miter, whatever its first nodes suggest.
    paired_share: f64 = 0.05, 0..=1;
    /// Merges count as a gain once they have grown by one part in so many.
    gain_divisor: u64 = 32, 1..=1e9;
    /// Within a pass, equivalences are posted once there is a clause for every so many nodes. Each large batch makes
    /// clause learning simplify anew.
    nodes_per_posted: usize = 4, 0..=1e6, [4, 100];

    /// An attempt on a pair with effort e may cost 2^e ticks. This is the effort of the first; each further one has 2 more.
    least_effort: u8 = 15, 2..=25, [7, 7, 15];
    /// The attempts after the first that a pair gets in the first pass. Each pass allows one more.
    first_retries: u8 = 2, 0..=4;
    /// In a team, the attempts that each member makes for itself. Later ones are worth sharing out.
    own_attempts: u8 = 3, 0..=20, [0, 3];
    /// In a race, the effort of the last pass. Beyond it a pair would take seconds.
    last_effort: u8 = 29, 0..=35;
    /// In a race, the solver's most effort once the goal is the only candidate. That question is the whole formula.
    lone_goal_effort: u8 = 21, 0..=35;
    /// Both of those where the user has named the engine.
    named_effort: u8 = 35, 0..=35;
    /// The effort that simulating a pair gets beyond the solver's, since it is sure to answer.
    simulation_bonus: u8 = 4, 0..=20, [4, 6];
    /// The depth in gates of the window in which the first attempt compares a pair. Each further attempt doubles it.
    least_depth: u16 = 4, 1..=100, [1, 1, 4];
    /// A deeper window is much the same as the whole cone, and is tried only with neighbours. With 0, all are.
    most_depth: u16 = 16, 0..=1e4;
    /// The nearby members of its class that a node is compared with, beside the head. With 0, none are looked for.
    neighbours: usize = 2, 0..=100, [0, 2, 2];
    /// The nodes below each member by which they are found.
    neighbour_reach: usize = 16, 1..=1000;
    /// A pass starts with an allowance for so many attempts at its full effort, for pairs far above open ones.
    first_attempts: i64 = 8, 0..=1e6;
    /// The first rounds of random simulation.
    least_rounds: u64 = 8, 0..=1e6, [1, 1, 8];
    /// They go on while they make a new class for every so many ticks.
    ticks_per_split: u64 = 5_000, 0..=1e9, [0, 0, 5_000];
    /// Later, simulation keeps one part in so many of the time, for faults that are rare and yet hard for the solver.
    /// With 0 it keeps none.
    simulation_parts: u64 = 8, 0..=1e6, [0, 0, 8];

    /// The conflicts of the sweep's solver for each unit of the Luby sequence.
    restart_conflicts: u64 = 32, 1..=1e6, [2, 32];
    /// It forgets all its clauses once it has had more than so many questions, and more variables than the next.
    renewal_questions: u32 = 200, 0..=1e9, [8, 200];
    /// See `renewal_questions`.
    renewal_variables: usize = 2000, 0..=1e9, [20, 2000];
    /// The learned clauses at which it first drops half of them.
    first_reduction: usize = 2000, 1..=1e9, [4, 2000];
    /// How many more it keeps before each further reduction.
    reduction_step: usize = 200, 0..=1e6, [1, 200];
    /// The share of its activity that a variable keeps at each conflict.
    decay: f32 = 0.92, 0.1..=1;

    /// A proof by cases is written only while its lemmas times the operations for each stay within this. A checker
    /// takes about a minute for 2^30.
    checked_operations: u64 = 1 << 30, 0..=1e15;
    /// Simulation leaves larger formulas alone, since neither a pass of its search for inputs nor compiling can be paused.
    simulated_literals: usize = 1 << 21, 0..=1e8;
    /// The ticks for each literal after which one such pass gives up.
    pass_ticks: u64 = 2000, 0..=1e9;
    /// The search gives up at so many guessed inputs, since too few of them would be dropped again.
    most_guesses: usize = 80, 0..=1e4;
    /// The most inputs that are simulated. No machine tries more, even where most values can be skipped.
    most_inputs: usize = 56, 0..=60;
    /// Trying all values of so many inputs takes less time than looking for fewer.
    few_inputs: usize = 20, 0..=60, [0, 20];
    /// Up to so many inputs the time is guessed before a block has run. With more, it depends too much on skipping.
    guessable_inputs: usize = 28, 0..=60;
    /// The first blocks are the slowest, since each survivor adds a test. So a forecast counts only after so many
    /// ticks, or as many as the search for inputs took. Within as many, the sweep keeps a falling part of `looking_share`.
    trial_ticks: u64 = 30_000_000, 0..=1e15;
    /// Tests that end at least so many of 512 random assignments at once, and leave none, probably decide the formula.
    /// The inputs just before them vary within a block.
    decisive_lanes: u32 = 32, 0..=512;
    /// Threads share the blocks in at least 2^this chunks, where there are so many blocks.
    chunk_bits: u32 = 10, 0..=60, [1, 10];
    /// A chunk has at most 2^this blocks. A failing block skips no further than its chunk.
    chunk_size_bits: u32 = 16, 0..=60;
}
