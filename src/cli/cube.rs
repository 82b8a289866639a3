//! `racesat cube`: split a formula into a job folder.

use std::path::PathBuf;
use std::process::ExitCode;

use super::input::InputOptions;
use super::outputs::OutputOptions;
use super::{CommandResult, console, values, watchdog};
use crate::cluster::{self, Job};
use crate::io::counted;

/// Each cube takes a synchronous write, and more than this many would spend their time on that.
const MOST_CUBES: u64 = 10_000_000;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A formula in DIMACS CNF, plain or compressed, or - for standard input
    file: PathBuf,
    /// A new or empty folder for the job
    job: PathBuf,
    /// How many cubes to aim for; a few dozen for each core keep all cores busy
    #[arg(long, value_name = "N", default_value_t = 1024, value_parser = values::count(MOST_CUBES))]
    cubes: usize,
    /// Have the shards keep their proofs, for `merge JOB PROOF` to join
    #[arg(long)]
    proof: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    watchdog::fail_at_limit(None)?;
    let input = arguments.input.read(&arguments.file)?;
    if input.cubes.is_some() {
        return Err("this is iCNF, which has cubes already; give the formula as CNF".into());
    }
    if input.formula.constraints.is_some() {
        return Err("a job holds only clauses; encode XOR and cardinality lines with `racesat simplify --only-encode`".into());
    }
    Job::check_outside(&arguments.job, &arguments.file)?;
    Job::make_room(&arguments.job, arguments.output.overwrite)?;
    let cubes = cluster::split(&input.formula, arguments.cubes);
    Job::write(&arguments.job, &input.formula, &cubes, arguments.proof)?;
    console::comment(format_args!("wrote {}", counted(cubes.len(), "cube")));
    Ok(ExitCode::SUCCESS)
}
