//! The options that tune single engines. Every command that runs engines for a user takes them.

use clap::Args;

use crate::race::Race;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Engine options")]
pub(in crate::cli) struct EngineOptions {}

impl EngineOptions {
    pub(in crate::cli) fn apply(&self, _race: &mut Race) {}
}
