//! `racesat solve`, the default command: read a formula, race the engines on it, and print the answer.

mod commentary;
mod engine_options;
mod proof_options;
mod race_options;
mod records;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

pub(super) use engine_options::EngineOptions;
pub(super) use race_options::{MOST_THREADS, RaceOptions, parse_seconds};

use super::input::{InputError, is_standard_stream, read_input};
use super::output_file::OutputFile;
use super::watchdog::Watchdog;
use super::{CommandResult, console};
use crate::race::{EngineKind, Event, Observer, Outcome, Race};
use commentary::{Commentary, Verbosity};
use proof_options::{ProofJob, ProofOptions};
use records::{Reading, RecordOptions, Records};

const ONE_FORMULA: &str = "racesat solves one formula at a time, and `racesat bench` runs several";

/// A file up to this size is read and its engines are built in a moment, so the watchdog may sleep until the race
/// first reports progress.
const SMALL_FILE_BYTES: u64 = 1 << 18;

#[derive(Args, Debug)]
#[command(args_override_self = true)]
pub(super) struct SolveArguments {
    /// A formula in DIMACS CNF, plain or compressed [default: standard input]
    #[arg(index = 1)]
    file: Option<PathBuf>,

    /// Treat every warning about the input as an error
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    race: RaceOptions,

    #[command(flatten)]
    engines: EngineOptions,

    #[command(flatten)]
    proof: ProofOptions,

    #[command(flatten)]
    display: DisplayOptions,

    #[command(flatten)]
    records: RecordOptions,

    #[command(flatten)]
    tolerated: Tolerated,
}

#[derive(Args, Debug)]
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

    /// Print each step of the dpll engine with its reason; runs dpll alone unless --engine says more
    #[arg(long, conflicts_with = "quiet")]
    trace: bool,
}

// What clients of other solvers pass, and what a glob leaves over.
#[derive(Args, Debug)]
struct Tolerated {
    #[arg(long, hide = true)]
    relaxed: bool,
    #[arg(short, long, hide = true)]
    force: bool,
    #[arg(long, hide = true)]
    sat: bool,
    #[arg(long, hide = true)]
    unsat: bool,
    #[arg(long, hide = true)]
    shrink: Option<u32>,
    #[arg(index = 3, hide = true)]
    more_files: Vec<PathBuf>,
}

impl DisplayOptions {
    fn apply(&self, race: &mut Race) -> Result<(), &'static str> {
        race.trace = self.trace;
        if self.trace && race.engines.is_empty() {
            race.engines.push(EngineKind::Dpll);
        }
        if self.trace && !race.engines.contains(&EngineKind::Dpll) {
            return Err("--trace shows the steps of the dpll engine, which --engine leaves out");
        }
        Ok(())
    }

    fn verbosity(&self) -> Verbosity {
        match (self.quiet, self.verbose) {
            (true, _) => Verbosity::Quiet,
            (false, false) => Verbosity::Normal,
            (false, true) => Verbosity::Verbose,
        }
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

/// A run whose options and paths have been checked, and which the watchdog guards.
struct Run {
    race: Race,
    proof: ProofJob,
    records: Records,
    commentary: Arc<Commentary>,
    watchdog: Arc<Watchdog>,
    with_model: bool,
}

pub(super) fn run(arguments: &SolveArguments) -> CommandResult {
    let run = Run::prepare(arguments)?;
    let input = match read_input(arguments.input(), arguments.strict) {
        Err(error) if error.downcast_ref().is_some_and(|error: &InputError| error.cause.is_out_of_memory()) => {
            console::warning("the formula does not fit into memory");
            return run.conclude(&run.commentary.so_far().1);
        }
        other => other?,
    };
    if input.cubes.is_some() {
        return Err("iCNF input is not supported".into());
    }
    // A small file may still unpack to a large formula, or declare a huge model.
    if input.formula.bytes().max(input.formula.variable_count()) as u64 > SMALL_FILE_BYTES {
        run.watchdog.wake()?;
    }
    run.commentary.introduce(Reading::just_finished(&input.formula), run.race.threads);
    let mut outcome = run.race.run(&input.formula)?;
    run.proof.finish(&input.formula, &mut outcome, &run.race.interrupt)?;
    run.conclude(&outcome)
}

impl Run {
    fn prepare(arguments: &SolveArguments) -> Result<Self, Box<dyn Error>> {
        if !arguments.tolerated.more_files.is_empty() {
            return Err(format!("too many files: {ONE_FORMULA}").into());
        }
        let mut race = arguments.race.race()?;
        arguments.engines.apply(&mut race);
        arguments.display.apply(&mut race)?;
        let proof = arguments.proof.prepare(arguments.input(), &mut race)?;
        let records = arguments.records.prepare(arguments.input(), &race)?;
        OutputFile::all_differ(proof.files().chain(records.files()))?;

        let commentary = Arc::new(Commentary::new(arguments.display.verbosity()));
        let watchdog = Watchdog::asleep(arguments.race.limits(), last_words(&commentary, &records))?;
        let writes_files = proof.files().chain(records.files()).next().is_some();
        if arguments.race.limits().any() || writes_files || !is_small_file(arguments.input()) {
            watchdog.wake()?;
        }
        race.interrupt = watchdog.interrupt.clone();
        race.observer = Some(observer(&commentary, &watchdog));
        Ok(Self { race, proof, records, commentary, watchdog, with_model: !arguments.display.no_model })
    }

    /// Writes the records, the answer and the summary, and ends the process without the cost of freeing anything.
    fn conclude(&self, outcome: &Outcome) -> CommandResult {
        console::claim_answer();
        self.records.write(self.commentary.so_far().0, outcome)?;
        console::answer(&outcome.verdict, self.with_model);
        self.commentary.summarise(outcome);
        console::exit(console::status(&outcome.verdict).1)
    }
}

fn is_small_file(path: &Path) -> bool {
    !is_standard_stream(path) && path.metadata().is_ok_and(|found| found.is_file() && found.len() <= SMALL_FILE_BYTES)
}

/// What the watchdog does before it answers in place of the run.
fn last_words(commentary: &Arc<Commentary>, records: &Records) -> impl FnOnce() + use<> {
    let (commentary, records) = (Arc::clone(commentary), records.clone());
    move || {
        let (reading, outcome) = commentary.so_far();
        if let Err(error) = records.write(reading, &outcome) {
            console::error(error);
            console::exit(1);
        }
    }
}

fn observer(commentary: &Arc<Commentary>, watchdog: &Arc<Watchdog>) -> Observer {
    let (commentary, watchdog) = (Arc::clone(commentary), Arc::clone(watchdog));
    Arc::new(move |event| {
        if matches!(event, Event::Progress(_)) {
            // Without its thread, signals still stop the race.
            let _ = watchdog.wake();
        }
        commentary.observe(event);
    })
}
