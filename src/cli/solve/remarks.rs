//! Warnings that keep an outcome from being misread: options that played no part, and a want of memory.

use crate::cli::console;
use crate::race::{EngineKind, Outcome, Race, Verdict};

fn has_run(kind: EngineKind, outcome: &Outcome) -> bool {
    outcome.engines.iter().any(|report| report.kind == kind)
}

/// Warns of each option whose engine had no part in the outcome.
pub(super) fn on_idle_options(
    options: impl Iterator<Item = (&'static str, EngineKind)>,
    outcome: &Outcome,
) {
    for (option, kind) in options {
        let cause = match outcome.winner {
            _ if !has_run(kind, outcome) => "which did not run".to_owned(),
            Some(winner) if winner != kind => format!("but {winner} answered first"),
            _ => continue,
        };
        console::warning(format_args!(
            "{option} is for the {kind} engine, {cause}; `--engine {kind}` runs it alone"
        ));
    }
}

/// Short of a limit or a signal, only the limit on memory ends a complete engine, or keeps one from starting.
pub(super) fn on_memory(race: &Race, outcome: &Outcome) {
    let is_shed = |&kind: &EngineKind| kind.is_complete() || !has_run(kind, outcome);
    if outcome.verdict == Verdict::Unknown
        && !race.interrupt.is_raised()
        && !race.is_out_of_conflicts(outcome.engines.iter())
        && (race.engines.is_empty() || race.engines.iter().any(is_shed))
    {
        console::warning(
            "the engines do not fit into the memory that --memory or the system allows",
        );
    }
}
