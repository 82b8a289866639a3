//! Warnings that keep an outcome from being misread: options that played no part, and a want of memory.

use crate::cli::console;
use crate::race::{EngineKind, Outcome, Race, Verdict};

/// Warns of each option whose engine had no part in the outcome.
pub(super) fn on_idle_options(
    options: impl Iterator<Item = (&'static str, EngineKind)>,
    outcome: &Outcome,
) {
    for (option, kind) in options {
        let has_run = outcome.engines.iter().any(|report| report.kind == kind);
        let cause = match outcome.winner {
            _ if !has_run => "which did not run".to_owned(),
            Some(winner) if winner != kind => format!("but {winner} answered first"),
            _ => continue,
        };
        console::warning(format_args!(
            "{option} is for the {kind} engine, {cause}; `--engine {kind}` runs it alone"
        ));
    }
}

/// Warns if memory has cost the race an engine, and nothing else has ended it.
pub(super) fn on_memory(race: &Race, outcome: &Outcome) {
    if outcome.lacked_memory
        && outcome.verdict == Verdict::Unknown
        && !race.interrupt.is_raised()
        && !race.is_out_of_conflicts(outcome.engines.iter())
    {
        console::warning(
            "the engines do not fit into the memory that --memory or the system allows",
        );
    }
}
