//! `racesat bench`: solvers side by side on files, as a table and as charts.

use std::error::Error;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;

use super::solve::SolveArguments;
use super::table::{self, Column};
use super::{CommandResult, console, long_run, values};
use crate::io::{Folder, counted, shown_path};
use crate::lab::bench::{
    Bench, BenchError, Contestant, Ledger, Limits, NamedCommand, Record, RunResult, Score,
    Scoreboard, find_formulas,
};
use crate::lab::unit::Unit;

#[derive(Args)]
#[command(
    after_help = "Exit codes: 0 all answers agree, 1 a disagreement or an error, 130 interrupted"
)]
pub(super) struct Arguments {
    /// Formulas, and folders to search for .cnf and .dimacs files, plain or compressed
    #[arg(required = true, value_name = "FILES_OR_FOLDERS")]
    paths: Vec<PathBuf>,
    /// An outside solver, such as 'kissat=kissat -q {}', where {} is the formula; repeatable
    #[arg(long, value_name = "NAME=COMMAND")]
    solver: Vec<NamedCommand>,
    /// Racesat with options, such as 'dpll=--engine dpll', in place of plain racesat; repeatable. It has one thread unless they say otherwise
    #[arg(long, value_name = "NAME=OPTIONS")]
    config: Vec<NamedCommand>,
    /// Run only the outside solvers
    #[arg(long, requires = "solver", conflicts_with = "config")]
    no_racesat: bool,
    /// The wall-clock limit of each run
    #[arg(short, long, value_name = "SECONDS", default_value = "60", value_parser = values::positive_seconds)]
    time: Duration,
    /// The limit on each run's resident memory
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..))]
    memory: Option<u64>,
    /// Write runs.csv and SVG charts to this folder, or resume from the runs.csv in it
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Arguments {
    fn contestants(&self) -> Result<Vec<Contestant>, Box<dyn Error>> {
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
        match (1..contestants.len()).find(|&i| {
            contestants[..i]
                .iter()
                .any(|c| c.name == contestants[i].name)
        }) {
            Some(repeat) => {
                Err(format!("two solvers are named {:?}", contestants[repeat].name).into())
            }
            None => Ok(contestants),
        }
    }
}

/// Fails unless `racesat solve` takes the words of `config`, and they leave the choice of formula to us.
fn check_options(config: &NamedCommand) -> Result<(), String> {
    let solve = SolveArguments::augment_args(clap::Command::new("racesat").no_binary_name(true));
    let refusal = |cause: &str| {
        format!(
            "--config {:?}: {}",
            config.name,
            cause.trim_start_matches("error: ")
        )
    };
    let parsed = solve.try_get_matches_from(&config.words);
    let parsed =
        parsed.map_err(|error| refusal(error.to_string().lines().next().unwrap_or_default()))?;
    match parsed.get_one::<PathBuf>("file") {
        Some(file) if file.as_os_str() != "{}" => {
            Err(refusal(&format!("{file:?} is not an option")))
        }
        _ => Ok(()),
    }
}

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    let contestants = arguments.contestants()?;
    let formulas = find_formulas(&arguments.paths)?;
    let limits = Limits {
        time: arguments.time,
        megabytes: arguments.memory,
    };
    let mut bench = Bench {
        contestants,
        limits,
        interrupt: long_run::interrupt_on_signal()?,
    };
    let folder = arguments.out.as_deref().map(Folder::open).transpose()?;
    let mut ledger = folder
        .as_ref()
        .map(|folder| Ledger::open(folder, &mut bench))
        .transpose()?
        .unwrap_or_default();

    let board = match run_all(&bench, &formulas, &mut ledger) {
        Err(BenchError::Interrupted) if folder.is_some() => {
            return Ok(long_run::interrupted("the same command resumes"));
        }
        Err(BenchError::Interrupted) => {
            return Ok(long_run::interrupted(
                "only a run with --out can be resumed",
            ));
        }
        board => board?,
    };
    let disagreements: Vec<String> = board.disagreements().map(describe_disagreement).collect();
    if !board.rows.is_empty() {
        let mut report = describe_scores(&board) + &disagreements.concat();
        if let (Some(folder), Some(out)) = (&folder, &arguments.out) {
            let charts = board.save_charts(folder)?.join(", ");
            report += &format!("\nWritten to {}: runs.csv, {charts}\n", shown_path(out));
        }
        console::report(report)?;
    }
    match (disagreements.len(), formulas.len() - board.rows.len()) {
        (0, 0) => Ok(ExitCode::SUCCESS),
        (0, skipped) => Err(format!("{} could not be read", counted(skipped, "file")).into()),
        (disputed, _) => Err(format!("wrong answers on {}", counted(disputed, "formula")).into()),
    }
}

fn run_all<'a>(
    bench: &'a Bench,
    formulas: &[PathBuf],
    ledger: &mut Ledger,
) -> Result<Scoreboard<'a>, BenchError> {
    let bar = long_run::progress_bar(formulas.len() * bench.contestants.len(), "runs");
    if ledger.run_count() > 0 {
        long_run::log(
            &bar,
            &format!("Resuming after {}", counted(ledger.run_count(), "run")),
        );
    }
    let width = bench
        .contestants
        .iter()
        .map(|contestant| contestant.name.chars().count())
        .max()
        .unwrap_or(0);
    let on_record = |record: &Record, is_new: bool| {
        let Record {
            file,
            solver,
            result,
            seconds,
            note,
            ..
        } = record;
        if is_new {
            let line = format!(
                "{:width$}  {seconds:9.3} s  {:13}  {}  {}",
                solver.0,
                word(*result),
                file.0,
                note.0
            );
            long_run::log(&bar, line.trim_end());
        }
        bar.inc(1);
    };
    let mut rows = Vec::new();
    for path in formulas {
        match bench.run_formula(path, ledger, on_record) {
            Err(error @ BenchError::BadFormula { .. }) => {
                bar.suspend(|| console::warning(format!("skipped {error}")))
            }
            row => rows.push(row?),
        }
    }
    Ok(Scoreboard { bench, rows })
}

fn word(result: RunResult) -> &'static str {
    match result {
        RunResult::Sat => "sat",
        RunResult::SatUnchecked => "sat, no model",
        RunResult::Unsat => "unsat",
        RunResult::BadModel => "bad model",
        RunResult::Unknown => "unknown",
        RunResult::Timeout => "timeout",
        RunResult::Memout => "memout",
        RunResult::Error => "error",
    }
}

fn describe_scores(board: &Scoreboard<'_>) -> String {
    use RunResult::{Error, Memout, Sat, SatUnchecked, Timeout, Unknown, Unsat};
    let (solvers, best) = (board.scores(), board.virtual_best());
    let scores = || solvers.iter().chain(&best);
    let mut columns = vec![
        Column::text("solver", scores().map(|score| score.name.clone())),
        Column::numbers("solved", scores().map(|score| score.solved().to_string())),
        Column::numbers(
            "sat",
            scores().map(|score| score.count(&[Sat, SatUnchecked]).to_string()),
        ),
        Column::numbers(
            "unsat",
            scores().map(|score| score.count(&[Unsat]).to_string()),
        ),
        Column::numbers(
            "PAR-2",
            scores().map(|score| Unit::Seconds.show(score.par2)),
        ),
    ];
    let mut add_if_any = |title: &str, count: &dyn Fn(&Score) -> usize| {
        if solvers.iter().any(|score| count(score) > 0) {
            columns.push(Column::numbers(
                title,
                solvers.iter().map(|score| count(score).to_string()),
            ));
        }
    };
    for result in [Timeout, Memout, Unknown, Error] {
        add_if_any(word(result), &|score| score.count(&[result]));
    }
    add_if_any("contradicted", &Score::contradicted);
    add_if_any("models unchecked", &|score| score.count(&[SatUnchecked]));
    let mut text = format!("{}\n\n{}\n", board.conditions(), table::render(&columns));
    for contestant in &board.bench.contestants {
        text += &format!("{} is `{}`\n", contestant.name, contestant.description);
    }
    text
}

fn describe_disagreement(row: &[Record]) -> String {
    let answers: Vec<_> = row
        .iter()
        .map(|record| format!("{} ({})", record.solver.0, word(record.result)))
        .collect();
    format!(
        "DISAGREEMENT on {}: {}\n",
        row[0].file.0,
        answers.join(", ")
    )
}
