//! The tuning values of the reasoning about structure. A share is one of the thread's time.

use crate::cnf::Formula;
use crate::tuning::{List, options};

options! {
    switches {
        /// Counting with cardinality lines, as they are written.
        written_counting,
        /// The pigeonhole principle.
        pigeons,
        /// Recovering XORs, eliminating with them, and searching with them.
        parity,
        /// Counting with the cardinality constraints that clauses state directly.
        counting,
        /// Breaking symmetry, and counting with what that leaves.
        symmetry,
        /// Counting with constraints behind counters and their helper variables.
        encoded_counting,
        /// Counting with constraints that only propagation reveals.
        hidden_counting,
        /// Backtracking on exact covers, also for listing their models.
        covers,
        /// Reading a table as an XOR of variables and of products of two.
        products,
        /// Information-set decoding in the XOR search.
        decoding,
        /// Clauses from a sum of cardinality constraints that is only just reached.
        tight_sums,
        /// Exact cardinality constraints as equations modulo 2, 3, 5 and 7.
        remainders,
        /// In proofs of sums, a new variable for two literals of a long clause.
        joins,
        /// Fixing a literal of a clause whose literals share an orbit.
        clause_fixing,
        /// Lex-leader clauses for the symmetries that are left. A proof rules them out.
        lex_leader,
    }
    /// The first ticks for each literal, which are about what a stage needs to see whether there is anything for it:
    /// written counting, propagation, pigeons, parity, counting, symmetry, encoded and hidden counting, and covers.
    first_allowances: List<9> = List([30.0, 60.0, 30.0, 130.0, 150.0, 75.0, 70.0, 800.0, 15.0]), 1..=1e6;
    /// Allowances count so many literals more than there are, for the costs that do not shrink with the formula.
    overhead_literals: u64 = 500, 1..=1e6, [1, 500];
    /// A promising stage starts once its allowance divided by this has been saved.
    credit: u64 = 4, 1..=1e6;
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
    /// Larger formulas are left alone: the copies would take too much memory, and the race seldom lasts long enough.
    most_literals: usize = 1 << 23, 0..=1e8;
    /// With more literals that are all in gates, only XORs are looked for. The other stages would hold a third of the
    /// race's memory for a minute, to find no constraint between the gates.
    circuit_literals: f64 = 1.3e5, 0..=1e18;
    /// A formula is mostly XORs or cardinality constraints if at most this share of its clauses is left beside them.
    mostly_replaced: f64 = 0.5, 0..=1;

    /// XORs are promising if at most this share is left.
    promising_xors: f64 = 0.1, 0..=1;
    /// Clauses over k variables make a table if there are 2^k divided by this. A plain XOR has 2^k / 2.
    sparsest_table: usize = 8, 1..=4096;
    /// The variables from which a table may have products. Smaller ones are gates, which elimination learns nothing from.
    product_variables: usize = 4, 2..=12, [3, 4];
    /// An equation over more variables is long: not the work of a single gate.
    longest_local: usize = 6, 0..=1e6, [2, 6];
    /// Equations deserve a search if their variables are in more than so many on average. Adders stay under two.
    tangled_degree: f64 = 2.5, 0..=1e6, [1.0, 2.5];
    /// The most rows times columns for that search.
    matrix_bits: usize = 1 << 21, 0..=1e9;
    /// The variables of an implied equation that is passed on. Longer ones take more clauses than they are worth.
    longest_implied: usize = 3, 0..=10;
    /// The new variables that the proofs of those may take together. The checker pays for each, needed or not.
    implied_variables: usize = 1 << 12, 0..=1e7;
    /// The most conflicts of one search for a model that votes on the guesses of decoding.
    sampling_conflicts: u64 = 100, 1..=1e6, [1, 100];
    /// Those of one attempt at decoding: a few mend a late wrong guess, but an early one needs a new order.
    decoding_conflicts: u64 = 3, 1..=1e6;
    /// Decoding wants its full share if the votes promise a success in two to this power attempts, and none from twice that.
    decoding_bits: f64 = 13.0, 0..=1e6;
    /// The models that vote on the guesses: enough to tell a variable that is true one time in four from an even one.
    decoding_samples: usize = 48, 1..=1e4, [2, 48];

    /// Cardinality constraints are promising if at least this share of them says more than a clause.
    promising_constraints: f64 = 0.25, 0..=1;
    /// If those strong ones name less than this share of the variables, only the constraints among theirs are added up.
    focus_share: f64 = 0.5, 0..=1;
    /// The ticks for finding small factors for a sum that refutes, so that it can be stated. `-v` raises it from 0.
    statement_ticks: u64 = 0, 0..=1e12, [0, 1_000_000];
    /// Counting repeats a literal for its weight, up to this often. Larger weights are scaled down and rounded.
    most_repeats: u64 = 64, 1..=1000, [2, 64];
    /// The longest clauses that are tried as part of a constraint that is written out in full.
    widest_binomial: usize = 8, 0..=1e6;
    /// Hidden exclusions are sought among the literals of clauses this long. Shorter ones are mostly gates.
    shortest_choice: usize = 4, 2..=1e6, [2, 4];
    /// The most that are kept, plus one for each literal of the formula. A circuit can have quadratically many.
    hidden_pairs: usize = 1 << 19, 0..=1e9;
    /// The share of their neighbours that two digits of a number have in common. A comparator's outputs share two of five.
    twin_overlap: f64 = 0.4, 0..=1, [0.1, 0.4];
    /// Counters are promising if this share of the variables are helper variables with the clauses of one direction.
    promising_helpers: f64 = 0.5, 0..=1;
    /// The most states of a part of a counter. Two numbers of 128 digits have about so many.
    most_states: usize = 1 << 14, 1..=1e7, [2, 1 << 14];
    /// The fewest holes of a pigeonhole formula that is looked for. Clause learning refutes smaller ones at once.
    fewest_holes: usize = 5, 2..=1e6, [2, 5];
    /// The most clauses of one length among which it is looked for. They need a bit for each pair.
    most_pigeons: usize = 1 << 12, 0..=65536;
    /// Descent ends below this total shortfall. A counting argument with weights of one leaves a shortfall of one.
    least_shortfall: f64 = 0.2, 1e-6..=1;
    /// What is asked of every constraint beyond its bound, which turns a sum without slack into a contradiction.
    tight_surplus: f64 = 0.1, 0..=1;
    /// The steps of descent within which the weights of such a sum settle, if they are small.
    tight_steps: usize = 100, 0..=1e6;
    /// Its greatest weight. It needs its weights exactly, so only small ratios can be guessed.
    tight_weight: u32 = 4, 0..=1000;
    /// The binary clauses that it may add, for each clause of the formula.
    tight_growth: usize = 4, 0..=1000;
    /// With a proof, the shortest of its clauses that is derived. Clause learning finds shorter ones by itself.
    shortest_proved: usize = 4, 2..=1e6, [2, 4];

    /// The ticks beyond its allowance in which a stage may write down a sum that is known to refute the formula.
    proof_ticks: u64 = 1_000_000_000, 0..=1e15;
    /// The new variables of such a proof. drat-trim visits every variable for each clause that defines one.
    proof_variables: usize = 1 << 17, 0..=1e8;
    /// Its greatest weight. Diagrams grow with the weights, and additions with their square.
    proof_weight: u32 = 12, 1..=1000;
    /// The steps of descent before each try at rounding to such weights.
    rounding_steps: List<5> = List([10.0, 30.0, 100.0, 300.0, 1000.0]), 1..=1e6;
    /// The shortest clause whose literals are joined. Shorter ones are as well added whole.
    shortest_joined: usize = 4, 3..=1e6, [3, 4];

    /// Backtracking reads all choices at each node, so they are at most this times the square root of the formula's literals.
    scanned_choices: usize = 6, 0..=1e6;
    /// It is promising if it would end within so many ticks. A list of models gives it as many before clause learning takes over.
    cover_ticks: u64 = 2_000_000_000, 0..=1e15, [1000, 2_000_000_000];
    /// Each model of the list adds so many for each literal, which is about what one from clause learning costs at least.
    cover_reward: u64 = 30, 0..=1e6;

    /// Symmetries are left alone unless they move one variable in so many: local ones cost a search more than they save.
    moved_divisor: usize = 3, 1..=1e9, [3, 100];
    /// The fewest symmetries worth breaking. One at best halves a search, and keeps variables from being eliminated.
    fewest_symmetries: usize = 2, 1..=1e9, [1, 2];
    /// The most literals to individualise. More mean a host of small symmetries, which cost much to find and little to leave.
    longest_path: usize = 1000, 0..=2000;
    /// The dead ends after which the search for one symmetry ends.
    dead_ends: usize = 64, 0..=1e9, [1, 64];
    /// The pairs that a lex-leader constraint compares. An assignment seldom agrees with its image for longer.
    comparisons: usize = 50, 0..=1e9, [2, 50];
    /// With a proof, the most cuts other than clause fixing. Each rebuilds the formula, and search waits for the last.
    weak_cuts: usize = 128, 0..=1e9, [1, 128];
    /// The lemmas that all cuts may cost in DRAT: about a minute of checking.
    cut_lemmas: usize = 20_000_000, 0..=1e12;
}

impl Options {
    /// Whether `formula` is mostly constraints, if they stand for all but `left` of its clauses.
    pub(super) fn is_mostly_replaced(&self, left: usize, formula: &Formula) -> bool {
        left as f64 <= self.mostly_replaced * formula.clause_count() as f64
    }
}
