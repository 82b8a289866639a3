//! The options that tune single engines. Every command that runs engines for a user takes them.

use clap::Args;

use crate::engine::dpll::Branching;
use crate::race::Race;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Engine options")]
pub(in crate::cli) struct EngineOptions {
    /// How the dpll engine picks the variable to branch on
    #[arg(long, value_name = "RULE", value_enum, default_value_t)]
    branch: Branching,
}

impl EngineOptions {
    pub(in crate::cli) fn apply(&self, race: &mut Race) {
        race.branching = self.branch;
    }
}
