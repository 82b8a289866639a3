//! `racesat bench`: solvers side by side on files.

use std::path::PathBuf;
use std::time::Duration;

use super::experiments::{self, ExperimentOptions};
use super::solve::SolveArguments;
use super::{CommandResult, long_run, values};
use crate::io::{Failure, counted};
use crate::lab::bench::{
    self, Bench, Clock, Contestant, Expected, Ledger, Limits, NamedCommand, Record,
};
use crate::lab::files::find_formulas;
use crate::lab::records::from_csv;

#[derive(clap::Args)]
#[command(
    after_help = "With --out, the same command resumes. Without formulas, it draws the report again from runs.csv\n\n\
    Exit codes: 0 all answers agree, 1 a disagreement, a solver that always failed or an error, 130 interrupted"
)]
pub(super) struct Arguments {
    /// Formulas, and folders to search for .cnf and .dimacs files, plain or compressed
    #[arg(required_unless_present = "out", value_name = "FILES_OR_FOLDERS")]
    paths: Vec<PathBuf>,
    /// An outside solver, such as 'kissat=kissat -q {}'; repeatable. {} is the formula, {seed} the seed, and {proof} a proof to check
    #[arg(long, value_name = "NAME=COMMAND", requires = "paths")]
    solver: Vec<NamedCommand>,
    /// Racesat with options, such as 'dpll=--engine dpll', in place of plain racesat; repeatable. It has one thread unless they say otherwise
    #[arg(long, value_name = "NAME=OPTIONS", requires = "paths")]
    config: Vec<NamedCommand>,
    /// Run only the outside solvers
    #[arg(long, requires = "solver", conflicts_with = "config")]
    no_racesat: bool,
    /// The seeds that each solver gets on each formula, from 0
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = values::runs())]
    runs: usize,
    /// The runs to make at once
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = values::threads())]
    jobs: usize,
    /// The limit on each run's time
    #[arg(short, long, value_name = "SECONDS", default_value = "60", value_parser = values::positive_seconds)]
    time: Duration,
    /// Which time limits and ranks the runs
    #[arg(long, value_enum, default_value_t)]
    clock: Clock,
    /// The limit on each run's resident memory
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..))]
    memory: Option<u64>,
    /// A CSV file with the columns file and result, to hold the answers to
    #[arg(long, value_name = "FILE")]
    expected: Option<PathBuf>,

    #[command(flatten)]
    experiment: ExperimentOptions,
}

impl Arguments {
    fn contestants(&self) -> Result<Vec<Contestant>, Failure> {
        let plain = NamedCommand {
            name: "racesat".to_owned(),
            words: Vec::new(),
        };
        let replaced = self.no_racesat
            || !self.config.is_empty()
            || self.solver.iter().any(|s| s.name == plain.name);
        let mut contestants = Vec::new();
        for config in self.config.iter().chain((!replaced).then_some(&plain)) {
            check_options(config)?;
            contestants.push(Contestant::racesat(
                config.clone(),
                std::env::current_exe()?,
            ));
        }
        for solver in &self.solver {
            contestants.push(Contestant::outside(solver.clone())?);
        }
        experiments::check_distinct(contestants.iter().map(|contestant| &contestant.name))?;
        Ok(contestants)
    }
}

/// Fails unless `racesat solve` takes the words of `config`, and they leave the choice of formula to us.
fn check_options(NamedCommand { name, words }: &NamedCommand) -> Result<(), String> {
    let words = Vec::from_iter(words.iter().map(|word| word.replace("{seed}", "0")));
    match experiments::parse_options::<SolveArguments>(name, &words)?.file {
        Some(file) if file.as_os_str() != "{}" => Err(format!(
            "the options of {name:?}: {file:?} is not an option"
        )),
        _ => Ok(()),
    }
}

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    let options = &arguments.experiment;
    let formulas = find_formulas(&arguments.paths)?;
    let expected = match &arguments.expected {
        Some(path) => Expected::read(path, &formulas)
            .map_err(|cause| format!("--expected {path:?}: {cause}"))?,
        None => Expected::default(),
    };
    if formulas.is_empty() {
        return options.redraw(|table| {
            let mut records = from_csv(table, Record::FIRST_COLUMNS)?;
            for record in &mut records {
                expected.apply(record);
            }
            Ok(bench::report(&records, &|_| true))
        });
    }
    let mut bench = Bench {
        contestants: arguments.contestants()?,
        runs: arguments.runs,
        limits: Limits {
            time: arguments.time,
            clock: arguments.clock,
            megabytes: arguments.memory,
        },
        expected,
        interrupt: long_run::interrupt_on_signal()?,
    };
    let folder = options.folder()?;
    let ledger = match folder {
        Some(folder) => Ledger::open(
            folder,
            &mut bench,
            experiments::invocation("bench", |_| true),
        )?,
        None => Ledger::default(),
    };

    let bar = long_run::progress_bar(
        formulas.len() * bench.contestants.len() * bench.runs,
        "runs",
    );
    if !ledger.records.is_empty() {
        long_run::log(
            &bar,
            &format!("Resuming after {}", counted(ledger.records.len(), "run")),
        );
    }
    let widths = bench
        .contestants
        .iter()
        .map(|contestant| contestant.name.chars().count());
    let width = widths.max().unwrap_or(0);
    let on_run = |new: Option<&Record>| {
        if let Some(run) = new {
            long_run::log(&bar, run.line(width).trim_end());
        }
        bar.inc(1);
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.jobs)
        .build_global()?;
    let report = bench.run(&formulas, ledger, |path| options.read(path, &bar), on_run);
    drop(bar);
    if bench.interrupt.is_raised() {
        return Ok(long_run::interrupted(
            "with --out, the same command resumes",
        ));
    }
    options.publish(report?, folder)
}
