//! `racesat simplify`: write a smaller formula for another solver, and the map that `extend` needs.

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::InputOptions;
use super::outputs::OutputOptions;
use super::values::{self, Selection};
use super::{CommandResult, console, watchdog};
use crate::cnf::{Formula, Var};
use crate::dimacs::{self, Input};
use crate::io::{Content, OutputFile, counted};
use crate::solver::reduction::{self, Map};
use crate::sorting::distinct;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A formula in DIMACS CNF, KNF or cnf+, plain or compressed, or - for standard input
    file: PathBuf,
    /// Where to write the result, as DIMACS CNF
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Where to write what `extend` needs
    #[arg(long, value_name = "FILE", required_unless_present = "only_encode")]
    map: Option<PathBuf>,
    /// Keep these variables, as in `1-9,12`, with their numbers and their meaning. Those of the `file`'s projection are always kept
    #[arg(long, value_name = "VARS|file|all", value_parser = values::selection)]
    freeze: Vec<Selection>,
    /// Only turn XOR and cardinality lines into the clauses that racesat's proofs refer to
    #[arg(long)]
    only_encode: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    let inputs = [&*arguments.file];
    let mut outputs = arguments.output.beside(&inputs);
    let out = outputs.add(Some(&arguments.out), Content::Formula)?;
    let map_file = outputs.add(arguments.map.as_deref(), Content::Opening(Map::SIGNATURE))?;
    watchdog::fail_at_limit(None)?;
    let input = arguments.input.read(&arguments.file)?;
    if input.cubes.is_some() {
        return Err("iCNF input cannot be simplified".into());
    }
    let listed = values::selected("--freeze", &arguments.freeze, &input)?;
    let shown = projection(&input, arguments.only_encode);
    let before = size(&input.formula);
    let (small, map) = if arguments.only_encode {
        reduction::unchanged(input.formula)
    } else {
        let frozen = distinct(listed.variables().chain(shown.iter().flatten().copied()));
        reduction::simplify(input.formula, &frozen)
    };
    console::claim_answer();
    // The formula comes last, so that one on the disk has its map.
    if let Some(file) = &map_file {
        file.write(|out| map.write(out))?;
    }
    if let Some(file) = &out {
        file.write(|out| {
            if let Some(shown) = &shown {
                dimacs::write_projection(out, shown)?;
            }
            dimacs::write_formula(out, &small)
        })?;
    }
    if !arguments.only_encode && !outputs.files.iter().any(OutputFile::is_stream) {
        console::comment(format_args!("from {before} to {}", size(&small)));
    }
    Ok(ExitCode::SUCCESS)
}

/// The projection that gives the result the input's count: the input's own, or one that hides an encoding's helpers.
fn projection(input: &Input, only_encodes: bool) -> Option<Vec<Var>> {
    if input.counting.has_weights {
        console::warning("the weights of the input are not passed on");
    }
    let written = input.formula.written_variable_count();
    let has_helpers = only_encodes && written < input.formula.variable_count();
    match input.counting.projection(written) {
        Ok(Some(shown)) => Some(shown.to_vec()),
        Ok(None) => has_helpers.then(|| Var::first(written).collect()),
        Err(flaw) => {
            console::warning(flaw + "; no projection is passed on");
            None
        }
    }
}

fn size(formula: &Formula) -> String {
    let variables = counted(formula.variable_count(), "variable");
    format!(
        "{variables} and {}",
        counted(formula.clause_count(), "clause")
    )
}
