//! The options that tune single engines. Every command that runs engines for a user takes them.

use clap::Args;

use crate::engine::cdcl::Technique;
use crate::engine::dpll::Branching;
use crate::race::Race;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Engine options")]
pub(in crate::cli) struct EngineOptions {
    /// How the dpll engine picks the variable to branch on
    #[arg(long, value_name = "RULE", value_enum, default_value_t)]
    branch: Branching,

    /// Techniques that the cdcl engine is to do without, to see what they are worth
    #[arg(long, value_name = "LIST", value_enum, value_delimiter = ',')]
    without: Vec<Technique>,
}

impl EngineOptions {
    pub(in crate::cli) fn apply(&self, race: &mut Race) {
        race.branching = self.branch;
        race.cdcl = self.without.iter().fold(race.cdcl, |options, &technique| options.without(technique));
    }
}
