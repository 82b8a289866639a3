//! The engine's settings. Each is declared once, with its default and the tiny values that tests draw for it,
//! so that small formulas reach every path. Efforts are in thousandths of the ticks that search has used.
//!
//! The intervals, the decay, the Luby unit and the efforts start from Kissat's defaults.

#[cfg(test)]
use crate::testing::Dice;

/// A technique that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Technique {
    /// Subsumption and strengthening
    Subsume,
    /// Bounded variable elimination
    Eliminate,
    /// Replacing equivalent literals
    Substitute,
    /// Failed literals and transitive reduction, over binary clauses
    Probe,
    /// Shortening clauses by propagation
    Vivify,
    /// Merging gates that have the same inputs
    Congruence,
    /// Finding equivalences with an embedded solver
    Sweep,
    /// Bounded variable addition
    Factor,
    /// Phases from local search
    Walk,
    /// Guessing a model
    Lucky,
}

/// The modes that search uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Modes {
    Both,
    Focused,
    Stable,
}

macro_rules! options {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $default:expr, or $tiny:expr;)*) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Options {
            $($(#[$doc])* pub(super) $name: $type,)*
            /// A bit for each technique that is off.
            pub(super) off: u16,
        }

        impl Default for Options {
            fn default() -> Self {
                Self { $($name: $default,)* off: 0 }
            }
        }

        #[cfg(test)]
        impl Options {
            /// Tiny intervals, and each technique off one time in four.
            pub(crate) fn drawn(dice: &mut Dice) -> Self {
                let off = (dice.below(1 << 16) & dice.below(1 << 16)) as u16;
                Self { $($name: $tiny[dice.below($tiny.len())],)* off }
            }
        }
    };
}

options! {
    modes: Modes = Modes::Both, or [Modes::Both, Modes::Both, Modes::Focused, Modes::Stable];
    initial_phase: bool = true, or [true, false];
    /// Conflicts in the first focused spell.
    mode_interval: u64 = 1000, or [1, 3, 10];
    /// The ticks of a stable spell, in percent of those of the focused spell before it.
    stable_share: u64 = 100, or [100, 1000];
    /// Thousandths of its score that a variable keeps at each conflict.
    decay: u64 = 950, or [1, 500, 950];
    /// A backjump over more levels than this undoes only one.
    chrono_levels: u32 = 100, or [1, 1, 2, 100];
    /// Conflicts for each unit of the Luby sequence, between stable restarts.
    luby_unit: u64 = 1024, or [1, 2, 16];
    /// The least ticks between two restarts, for each literal that the first has undone if it was dear.
    restart_patience: u64 = 200, or [0, 100];
    /// Conflicts before the first reduction. Later intervals grow with the square root of their number.
    reduce_interval: u64 = 1000, or [2, 5, 30];
    /// Search between two reductions takes at least this many times as long as one of them.
    reduce_patience: u64 = 10, or [0];
    /// Conflicts before the first rephasing.
    rephase_interval: u64 = 1000, or [1, 4, 20];
    /// Conflicts before the first reordering. The n-th interval is n times this.
    reorder_interval: u64 = 10_000, or [1, 7, 10_000];
    /// Conflicts between spells of random decisions.
    random_interval: u64 = 500, or [15, 500];
    luck_effort: u64 = 10, or [0, 10, 1000];
    walk_effort: u64 = 50, or [0, 50, 1000];
    /// The least ticks of a walk, for each literal of the formula.
    walk_patience: u64 = 30, or [0];

    /// From this many literals a formula is large: elimination minds its length, and one worker simplifies it for all.
    large_literals: u64 = 1_000_000, or [0, 1_000_000];
    /// Conflicts before the first round of simplification. An easy formula is solved sooner than simplified.
    first_round: u64 = 1000, or [0, 0, 1, 5];
    /// Where conflicts are slow, the first round comes after one to three times this many ticks a literal.
    first_round_patience: u64 = 50, or [50];
    /// Search between two rounds takes at least this percentage of the ticks of the first of them.
    round_payback: u64 = 100, or [0];
    /// Conflicts before the second round.
    round_interval: u64 = 2500, or [1, 2, 10];
    /// Ticks of search between rounds, at least, for each literal of the formula.
    round_patience: u64 = 28, or [0];
    /// Efforts count from at least this many ticks, since too small a budget is spent on setting up.
    least_allowance: u64 = 70_000_000, or [1400, 140_000, 14_000_000];
    /// Ticks that a pass over the whole formula gets on top of its effort, for each literal.
    ticks_per_literal: u64 = 560, or [0, 28, 1400];
    /// Conflicts before the second elimination.
    eliminate_interval: u64 = 5000, or [1, 3, 1000];
    eliminate_effort: u64 = 100, or [1, 100];
    /// How often subsumption and elimination take turns in one round.
    eliminate_passes: u64 = 2, or [1, 3];
    /// The most clauses that eliminating a variable may ever add.
    growth_limit: u64 = 16, or [0, 16];
    /// On a large formula, the literals that eliminating a variable may add, and as many again for each clause
    /// that it may add. Unchecked, a chain of multiplexers turns into clauses as long as the chain.
    literal_growth: u64 = 24, or [0, 16];
    vivify_effort: u64 = 200, or [10, 1000];
    sweep_effort: u64 = 50, or [10, 1000];
    /// For settling a hundredth of the variables, sweeping earns this percentage of the ticks of search.
    sweep_reward: u64 = 10, or [0, 10];
    probe_effort: u64 = 20, or [10, 1000];
    factor_effort: u64 = 50, or [10, 1000];
    /// The ticks that factoring earns with each clause that it saves.
    factor_reward: u64 = 14_000, or [0, 14_000];

    /// A circuit with this many literals is solved goal by goal, if the first needs at most this percentage of it.
    agenda_literals: u64 = 100_000, or [0, 0, 100_000];
    first_cone_share: u64 = 33, or [33, 100, 100];
    /// Further goals are loaded early, until the circuit has grown by this percentage.
    cone_growth: u64 = 50, or [0, 50, 300];
    /// The ticks of search that single goals get for each literal of the formula, and that closing all of them earns.
    goal_patience: u64 = 150, or [0, 10, 100_000];
    goal_reward: u64 = 10_000, or [0, 10_000];

    /// Ticks that a worker searches without extra clauses, for each literal of the formula. Breaking symmetry hides
    /// models and undoes eliminations, which only pays on a formula that is hard for its size.
    extra_clause_patience: u64 = 10_000, or [0, 0, 1];
    /// Ticks between the phases that a worker posts for the walkers, for each literal: hundreds of times what one costs.
    phase_interval: u64 = 5000, or [0, 1, 100];
    /// Ticks between a worker's visits to the exchange.
    exchange_interval: u64 = 700_000, or [140, 1400, 14_000];
    /// The highest glue that two workers share. Larger teams share less.
    shared_glue: u32 = 8, or [1, 20];
}

impl Options {
    pub(super) fn uses(&self, technique: Technique) -> bool {
        self.off & 1 << technique as u16 == 0
    }

    #[must_use]
    pub(crate) fn without(self, technique: Technique) -> Self {
        Self {
            off: self.off | 1 << technique as u16,
            ..self
        }
    }
}
