//! The tuning values of solving goal by goal. They were fitted on ABC's unrollings of designs from the Hardware Model
//! Checking Competition.

use crate::tuning::options;

options! {
    switches {
        /// Solving a circuit goal by goal.
        goals,
    }
    /// The literals from which goals are looked for. A smaller formula is propagated whole at little cost.
    literals: usize = 100_000, 0..=1e18, [0, 0, 100_000];
    /// How far, from 0 to 1, the formula must be a circuit. The cones of all other clauses come with the first goal.
    circuit: f64 = 0.5, 0..=1, [0.0, 0.5];
    /// The largest percentage of the circuit that the first goal may need.
    first_cone_share: u64 = 33, 0..=100, [33, 100, 100];
    /// Further goals are loaded early, until the circuit has grown by this percentage.
    cone_growth: u64 = 50, 0..=1e4, [0, 50, 300];
    /// The ticks of search that single goals get, for each literal of the formula.
    goal_patience: u64 = 150, 0..=1e6, [0, 10, 100_000];
    /// The further ticks a literal that closing all of them earns. Closing a share s of them earns s² of that.
    goal_reward: u64 = 10_000, 0..=1e6, [0, 10_000];
    /// The factor on both in a team, where the other workers have all of the formula and so nothing is missed.
    team_patience: u64 = 10, 1..=1000;
}
