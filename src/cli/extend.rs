//! `racesat extend`: turn a solver's answer for a simplified formula into the answer for the original.

use std::path::PathBuf;

use super::{CommandResult, console};
use crate::io::{is_standard_stream, open, shown_input};
use crate::proof::Answer;
use crate::race::Verdict;
use crate::solver::reduction::Map;

#[derive(clap::Args)]
#[command(after_help = "Exit codes: 10 satisfiable, 20 unsatisfiable, 0 unknown, 1 error")]
pub(super) struct Arguments {
    /// The map that `racesat simplify` wrote
    map: PathBuf,
    /// Any solver's output or MiniSat result file for the simplified formula, or - for standard input
    solution: PathBuf,
}

pub(super) fn run(Arguments { map, solution }: &Arguments) -> CommandResult {
    if is_standard_stream(map) && is_standard_stream(solution) {
        return Err("the map and the solution cannot both come from standard input".into());
    }
    let (map_name, solution_name) = (shown_input(map), shown_input(solution));
    // In a pipeline, the map is there only once the solver has had its formula.
    let answer =
        Answer::from_file(solution).map_err(|error| format!("{solution_name}: {error}"))?;
    let map = open(map)
        .and_then(Map::read)
        .map_err(|error| format!("{map_name}: {error}"))?;
    let verdict = match answer {
        Answer::Satisfiable(literals) => {
            Verdict::Satisfiable(map.extend(&literals).map_err(|misfit| {
                format!("{solution_name}: this is no model of the simplified formula: {misfit}")
            })?)
        }
        Answer::Unsatisfiable => Verdict::Unsatisfiable,
        Answer::Unknown => Verdict::Unknown,
    };
    Ok(console::answer(&verdict, true))
}
