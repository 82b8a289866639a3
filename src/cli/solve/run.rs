//! One run of `solve`, from checking its options to the last line of its answer.

use std::error::Error;
use std::path::Path;
use std::sync::Arc;

use super::checkpoint::CheckpointFile;
use super::commentary::Commentary;
use super::listing;
use super::proof_options::ProofJob;
use super::queries;
use super::records::Records;
use super::{ONE_FORMULA, SolveArguments, remarks};
use crate::cli::values::Limit;
use crate::cli::watchdog::Watchdog;
use crate::cli::{CommandResult, console};
use crate::cnf::{Formula, Lit};
use crate::io::{OutputFile, is_standard_stream};
use crate::platform::lock;
use crate::race::{EngineKind, Event, Observer, Outcome, Race, Verdict};
use crate::solver::{Models, Projection};

/// A file up to this size is read and its engines are built in a moment, so the watchdog may sleep until the race
/// first reports progress.
const SMALL_FILE_BYTES: u64 = 1 << 18;

/// What `-v` may spend on stating the sum that refutes a formula.
const STATEMENT_TICKS: u64 = 300_000_000;

/// A run whose options and paths have been checked, and which the watchdog guards.
struct Run<'a> {
    arguments: &'a SolveArguments,
    race: Race,
    proof: ProofJob<'a>,
    records: Records,
    checkpoint: Option<CheckpointFile>,
    commentary: Arc<Commentary>,
    watchdog: Arc<Watchdog>,
}

pub(in crate::cli) fn run(arguments: &SolveArguments) -> CommandResult {
    let mut run = Run::prepare(arguments)?;
    let mut reader = arguments.input;
    reader.wants.lines = arguments.proof.core_lines;
    let input = match reader.read(arguments.input()) {
        Err(error) if error.cause.is_out_of_memory() => {
            console::warning("the formula does not fit into memory");
            return run.conclude(
                &Formula::new(),
                run.commentary.so_far().1,
                &[],
                Projection::default(),
            );
        }
        other => other?,
    };
    let shown = arguments.query.shown(&input)?;
    arguments.hints.apply(&input.formula, &mut run.race)?;
    if let Some(core) = &mut run.proof.core {
        if input.groups.is_some() && input.formula.constraints.is_some() {
            return Err("a core of lines or groups cannot be given for XOR or cardinality lines; plain --core gives the clauses that encode them".into());
        }
        core.groups = input.groups;
    }
    let cubes = input.cubes.unwrap_or_default();
    let (outcome, failed) = run.decide(&input.formula, &cubes)?;
    remarks::on_idle_options(arguments.engines.given(), &outcome);
    remarks::on_memory(&run.race, &outcome);
    run.conclude(&input.formula, outcome, &failed, shown)
}

impl<'a> Run<'a> {
    fn prepare(arguments: &'a SolveArguments) -> Result<Self, Box<dyn Error>> {
        if !arguments.tolerated.more_files.is_empty() {
            return Err(format!("too many files: {ONE_FORMULA}").into());
        }
        let mut race = arguments.race.race()?;
        arguments.engines.apply(&mut race);
        if arguments.display.verbose {
            let ticks = &mut race.tuning.structure.statement_ticks;
            *ticks = STATEMENT_TICKS.max(*ticks);
        }
        arguments
            .display
            .apply(&mut race, arguments.records.tree.is_some())?;
        if arguments.query.assumes() {
            suits_incremental_solver(&race, "--assume")?;
        }
        let inputs = arguments.hints.inputs(arguments.input())?;
        let outputs = &mut arguments.output.beside(&inputs);
        let proof = arguments.proof.prepare(outputs, &mut race)?;
        if arguments.proof.minimal && proof.core.is_none() && !arguments.query.assumes() {
            return Err("--minimal needs --core or --assume".into());
        }
        let records = arguments.records.prepare(outputs, &race)?;
        let checkpoint = arguments.checkpoint.prepare(outputs)?;
        if checkpoint.is_some() && race.proof_folder.is_some() {
            return Err("--checkpoint cannot be combined with a proof, --verify or --core, since it does not keep the steps of earlier runs".into());
        }

        let commentary = Arc::new(Commentary::new(
            arguments.display.quiet,
            arguments.display.verbose,
        ));
        let watchdog = Watchdog::asleep(
            arguments.race.limits(),
            last_words(&commentary, &records, &proof),
        )?;
        let uses_files = !outputs.files.is_empty() || inputs.len() > 1;
        let may_stall =
            uses_files || arguments.query.models.is_some() || !is_small_file(arguments.input());
        if may_stall || arguments.race.limits().any() {
            watchdog.wake()?;
        }
        race.interrupt = watchdog.interrupt.clone();
        race.observer = Some(observer(
            &commentary,
            &watchdog,
            &records,
            arguments.display.trace,
        ));
        Ok(Self {
            arguments,
            race,
            proof,
            records,
            checkpoint,
            commentary,
            watchdog,
        })
    }

    /// The outcome, with any proof written, and the assumptions that failed.
    fn decide(
        &mut self,
        formula: &Formula,
        cubes: &[Vec<Lit>],
    ) -> Result<(Outcome, Vec<Lit>), Box<dyn Error>> {
        let query = &self.arguments.query;

        if !cubes.is_empty() {
            suits_incremental_solver(&self.race, "iCNF input")?;
            if query.assumes() || query.models.is_some() || self.race.proof_folder.is_some() {
                return Err("iCNF input cannot be combined with --assume, --models, a proof, --verify or --core".into());
            }
            if self.checkpoint.is_some() {
                return Err("iCNF input cannot be combined with --checkpoint".into());
            }
        }
        let resumes = match &mut self.checkpoint {
            Some(file) => file.load(formula)?,
            None => false,
        };
        // A small file may still unpack to a large formula, or declare a huge model.
        if formula.bytes().max(formula.variable_count()) as u64 > SMALL_FILE_BYTES {
            self.watchdog.wake()?;
        }
        let threads = if cubes.is_empty() && !query.assumes() {
            self.race.threads
        } else {
            1
        };
        self.commentary.introduce(formula, threads);
        if resumes {
            self.commentary.say("resuming from the checkpoint");
        }

        if query.assumes() {
            return Ok(queries::assume(
                &self.race,
                formula,
                &query.assumptions(),
                self.arguments.proof.minimal,
            ));
        }
        let mut outcome = match self.checkpoint.take() {
            Some(file) => self.race_with_checkpoints(formula, Arc::new(file))?,
            None if cubes.is_empty() => self.race.run(formula)?,
            None => queries::try_cubes(&self.race, formula, cubes)?,
        };
        self.proof.finish(formula, &mut outcome, &self.race)?;
        Ok((outcome, Vec::new()))
    }

    fn race_with_checkpoints(
        &mut self,
        formula: &Formula,
        file: Arc<CheckpointFile>,
    ) -> Result<Outcome, Box<dyn Error>> {
        self.watchdog.allow_for_saving();
        self.race.keeper = Some(file.clone());
        let outcome = self.race.run(formula)?;
        if outcome.verdict == Verdict::Unknown {
            file.confirm()?;
        }
        Ok(outcome)
    }

    /// Writes the records, the answer and the summary, and ends the process without the cost of freeing anything.
    fn conclude(
        &self,
        formula: &Formula,
        mut outcome: Outcome,
        failed: &[Lit],
        shown: Projection,
    ) -> CommandResult {
        let (query, prints) = (&self.arguments.query, !self.arguments.display.no_model);
        console::claim_answer();
        let first = query.models.map(|limit| (limit, outcome.verdict.clone()));
        if let Verdict::Satisfiable(model) = &mut outcome.verdict {
            model.truncate(formula.written_variable_count());
        }
        self.records.write(self.commentary.so_far().0, &outcome)?;
        console::answer(&outcome.verdict, prints && query.models.is_none());
        if query.assumes() && outcome.verdict == Verdict::Unsatisfiable {
            queries::print_failed(failed);
        }
        let tally = first.map(|(Limit(limit), first)| {
            let models = Models::after(&self.race, formula, &query.assumptions(), shown, &first)
                .following(&self.race, outcome.winner);
            if prints {
                listing::print(models, limit, &self.race.interrupt)
            } else {
                models.tally(&self.race, limit)
            }
        });
        self.commentary.summarise(&outcome);
        if let Some(tally) = tally {
            console::comment(tally.describe("model", prints));
        }
        console::exit(console::status(&outcome.verdict).1)
    }
}

fn suits_incremental_solver(race: &Race, purpose: &str) -> Result<(), String> {
    match race.engines.iter().find(|&&kind| kind != EngineKind::Cdcl) {
        Some(kind) => Err(format!(
            "{purpose} needs the cdcl engine, and cannot be combined with {kind}"
        )),
        None if race.traced.is_some() => Err(format!("{purpose} cannot be combined with --trace")),
        None => Ok(()),
    }
}

fn is_small_file(path: &Path) -> bool {
    !is_standard_stream(path)
        && path
            .metadata()
            .is_ok_and(|found| found.is_file() && found.len() <= SMALL_FILE_BYTES)
}

/// What the watchdog does before it answers in place of the run.
fn last_words(
    commentary: &Arc<Commentary>,
    records: &Records,
    proof: &ProofJob,
) -> impl FnOnce() + use<> {
    let (commentary, records) = (Arc::clone(commentary), records.clone());
    let stale: Vec<OutputFile> = proof.files().cloned().collect();
    move || {
        let (reading, outcome) = commentary.so_far();
        if let Err(error) = records
            .write(reading, &outcome)
            .and_then(|()| stale.iter().try_for_each(OutputFile::clear))
        {
            console::error(error);
            console::exit(1);
        }
    }
}

fn observer(
    commentary: &Arc<Commentary>,
    watchdog: &Arc<Watchdog>,
    records: &Records,
    prints_steps: bool,
) -> Observer {
    let tree = Arc::clone(&records.tree);
    let (commentary, watchdog) = (Arc::clone(commentary), Arc::clone(watchdog));
    Arc::new(move |event| {
        if matches!(event, Event::Progress(_)) {
            // Without its thread, signals still stop the race.
            let _ = watchdog.wake();
        }
        if let Event::Traced(step) = event {
            lock(&tree).add(step);
            if !prints_steps {
                return;
            }
        }
        commentary.observe(event);
    })
}
