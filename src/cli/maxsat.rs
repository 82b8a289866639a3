//! `racesat maxsat`: the cheapest solution of weighted clauses, in the words of the MaxSAT Evaluation.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use serde_json::json;

use super::input::InputOptions;
use super::outputs::OutputOptions;
use super::solve::{Commentary, HintOptions, RaceOptions, Records, TuningOptions};
use super::{CommandResult, console, watchdog};
use crate::cnf::WeightedFormula;
use crate::maxsat::Optimum;
use crate::platform::lock;
use crate::race::Verdict;

#[derive(clap::Args)]
#[command(mut_arg("engine", |option| option.hide(true)))]
#[command(after_help = "Exit codes: 30 optimum found, 10 a solution, 20 none, 0 unknown, 1 error")]
pub(super) struct Arguments {
    /// Clauses in WCNF, old or of 2022, or in CNF as soft ones of weight 1; plain or compressed
    #[arg(default_value = "-")]
    file: PathBuf,

    /// Print only the costs, the status line and the solution
    #[arg(short, long)]
    quiet: bool,

    /// Do not print the solution
    #[arg(short, long)]
    no_model: bool,

    /// Write the verdict, the bounds, times, memory and each engine's counters to a file, as JSON
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    output: OutputOptions,

    #[command(flatten)]
    race: RaceOptions,

    #[command(flatten)]
    hints: HintOptions,

    #[command(flatten)]
    tuning: TuningOptions,
}

/// What the run, or the watchdog in its place, needs in order to answer.
struct Answer {
    /// Whoever prints a cost or the answer holds this, so that the last cost is that of the solution.
    optimum: Mutex<Optimum>,
    commentary: Commentary,
    records: Records,
    with_model: bool,
}

pub(super) fn run(arguments: &Arguments) -> CommandResult {
    let mut race = arguments.race.race()?;
    if !race.engines.is_empty() {
        return Err("maxsat has its own engines, and takes no --engine".into());
    }
    arguments.tuning.apply(&mut race);
    let inputs = arguments.hints.inputs(&arguments.file)?;
    let outputs = &mut arguments.output.beside(&inputs);
    let answer = Arc::new(Answer {
        optimum: Mutex::default(),
        commentary: Commentary::new(arguments.quiet, false),
        records: Records::of_stats(arguments.stats.clone(), outputs, &race)?,
        with_model: !arguments.no_model,
    });
    let (last, observer) = (answer.clone(), answer.clone());
    race.interrupt = watchdog::watch(arguments.race.limits(), move || last.give())?;
    race.observer = Some(Arc::new(move |event| observer.commentary.observe(event)));

    let mut reader = arguments.input;
    reader.wants.weights = true;
    let input = reader.read(&arguments.file)?;
    arguments.hints.apply(&input.formula, &mut race)?;
    answer.commentary.introduce(&input.formula, race.threads);
    let optimum = race.maxsat(
        &WeightedFormula {
            clauses: input.formula,
            weights: input.weights,
        },
        |solution| {
            let mut optimum = lock(&answer.optimum);
            optimum.best = Some(solution.clone());
            console::show(&format!("o {}\n", solution.cost));
        },
    )?;
    *lock(&answer.optimum) = optimum;
    answer.give()
}

impl Answer {
    /// Writes the statistics, prints the answer, and ends the process.
    fn give(&self) -> ! {
        console::claim_answer();
        let Optimum {
            best,
            is_proved,
            lower_bound,
        } = &*lock(&self.optimum);
        let (reading, mut outcome) = self.commentary.so_far();
        outcome.verdict = match best {
            Some(best) => Verdict::Satisfiable(best.model.clone()),
            None if *is_proved => Verdict::Unsatisfiable,
            None => Verdict::Unknown,
        };
        let (word, code) = match console::status(&outcome.verdict) {
            (_, 10) if *is_proved => ("OPTIMUM FOUND", 30),
            other => other,
        };
        let mut records = self.records.clone();
        // As text, since few readers of JSON keep so many digits.
        records.more = json!({
            "verdict": word,
            "cost": best.as_ref().map(|best| best.cost.to_string()),
            "lower_bound": best.as_ref().map(|_| lower_bound.to_string()),
        });
        if let Err(error) = records.write(reading, &outcome) {
            console::error(error);
            console::exit(1);
        }
        self.commentary.summarise(&outcome);
        if code == 10 {
            self.commentary
                .say(format_args!("no solution costs less than {lower_bound}"));
        }
        console::status_line(word, code);
        if let Some(best) = best.as_ref().filter(|_| self.with_model) {
            let digits = best
                .model
                .literals()
                .map(|lit| if lit.is_positive() { '1' } else { '0' });
            console::show(&format!("v {}\n", String::from_iter(digits)));
        }
        console::exit(code)
    }
}
