//! `racesat extend`: turn a solver's answer for a simplified formula into the answer for the original.

use std::fmt::Display;
use std::path::{Path, PathBuf};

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
    // In a pipeline, the map is there only once the solver has had its formula.
    let answer = Answer::from_file(solution).map_err(|error| failure(solution, error))?;
    let way_back = open(map)
        .and_then(Map::read)
        .map_err(|error| failure(map, error))?;
    let verdict = match answer {
        Answer::Satisfiable(literals) => {
            Verdict::Satisfiable(way_back.extend(&literals).map_err(|misfit| {
                failure(
                    solution,
                    format_args!("this is no model of the simplified formula: {misfit}"),
                )
            })?)
        }
        Answer::Unsatisfiable => Verdict::Unsatisfiable,
        Answer::Unknown => Verdict::Unknown,
    };
    Ok(console::answer(&verdict, true))
}

fn failure(path: &Path, cause: impl Display) -> String {
    format!("{}: {cause}", shown_input(path))
}
