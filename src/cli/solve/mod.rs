//! `racesat solve`, the default command: read a formula, race the engines on it, and print the answer.

mod checkpoint;
mod commentary;

mod engine_options;
mod hint_options;

mod proof_options;
mod queries;
mod query_options;
mod race_options;
mod records;

mod run;

use std::path::{Path, PathBuf};

use clap::Args;

pub(super) use commentary::Commentary;
pub(super) use engine_options::{EngineOptions, TuningOptions};
pub(super) use hint_options::HintOptions;
pub(super) use race_options::RaceOptions;
pub(super) use records::Records;
pub(super) use run::run;

use super::input::InputOptions;
use super::outputs::OutputOptions;
use crate::race::{EngineKind, Race};
use checkpoint::CheckpointOptions;
use proof_options::ProofOptions;
use query_options::QueryOptions;
use records::RecordOptions;

const ONE_FORMULA: &str = "racesat solves one formula at a time, and `racesat bench` runs several";

#[derive(clap::Parser)]
#[command(args_override_self = true)]
pub(super) struct SolveArguments {
    /// A formula in DIMACS CNF, plain or compressed [default: standard input]
    #[arg(index = 1)]
    pub(super) file: Option<PathBuf>,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    race: RaceOptions,

    #[command(flatten)]
    hints: HintOptions,

    #[command(flatten)]
    checkpoint: CheckpointOptions,

    #[command(flatten)]
    engines: EngineOptions,

    #[command(flatten)]
    proof: ProofOptions,

    #[command(flatten)]
    query: QueryOptions,

    #[command(flatten)]
    display: DisplayOptions,

    #[command(flatten)]
    records: RecordOptions,

    #[command(flatten)]
    output: OutputOptions,

    /// The flags that clients of other solvers pass.
    #[arg(short, long, hide = true, aliases = ["statistics", "no-color", "no-colors", "sat", "unsat", "default"])]
    force: bool,

    #[arg(long, hide = true)]
    shrink: Option<u32>,

    /// What a glob leaves over.
    #[arg(index = 3, hide = true)]
    more_files: Vec<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Output options")]
struct DisplayOptions {
    /// Print only the status line and the model
    #[arg(short, long, overrides_with = "verbose")]
    quiet: bool,

    /// Also print the plan of the race, and every counter
    #[arg(short, long)]
    verbose: bool,

    /// Do not print the model
    #[arg(short, long)]
    no_model: bool,

    /// Print each step of dpll, walksat or cdcl with its reason; without --engine, dpll runs alone
    #[arg(long, conflicts_with = "quiet")]
    trace: bool,
}

impl DisplayOptions {
    fn apply(&self, race: &mut Race, draws_tree: bool) -> Result<(), &'static str> {
        if !self.trace && !draws_tree {
            return Ok(());
        }
        if race.engines.is_empty() {
            race.engines.push(EngineKind::Dpll);
        }
        let traceable = [EngineKind::Dpll, EngineKind::WalkSat, EngineKind::Cdcl];
        race.traced = traceable
            .into_iter()
            .find(|kind| race.engines.contains(kind));
        match race.traced {
            Some(EngineKind::Dpll) => {}
            _ if draws_tree => return Err("--tree shows dpll, which --engine leaves out"),
            None => return Err("--trace shows dpll, walksat or cdcl, which --engine leaves out"),
            // Several members would tell their steps through each other.
            Some(_) => race.threads = 1,
        }
        Ok(())
    }
}

impl SolveArguments {
    /// Whether the formula would have to be typed in, which is more likely a user in need of help.
    pub(super) fn waits_for_terminal(&self) -> bool {
        self.file.is_none() && std::io::IsTerminal::is_terminal(&std::io::stdin())
    }

    fn input(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new("-"))
    }
}
