//! One run of `solve`, from checking its options to the last line of its answer.

use std::path::Path;
use std::sync::Arc;

use super::checkpoint::CheckpointFile;
use super::proof_options::ProofJob;
use super::{Commentary, ONE_FORMULA, Records, SolveArguments, queries};
use crate::cli::{CommandResult, console, watchdog};
use crate::cnf::{Formula, Lit};
use crate::io::{Failure, is_standard_stream};
use crate::platform::lock;
use crate::race::{EngineKind, Event, Outcome, Race, Verdict};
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
}

pub(crate) fn run(arguments: &SolveArguments) -> CommandResult {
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
    if run.proof.core.is_some() && input.groups.is_some() && input.formula.constraints.is_some() {
        return Err("a core of lines or groups cannot be given for XOR or cardinality lines; plain --core gives the clauses that encode them".into());
    }
    run.proof.groups = input.groups;
    let cubes = input.cubes.unwrap_or_default();
    let (outcome, failed) = run.decide(&input.formula, &cubes)?;
    arguments.engines.warn_of_idle(&outcome);
    // Memory is to blame only if nothing else has ended the race.
    if outcome.lacked_memory
        && outcome.verdict == Verdict::Unknown
        && !run.race.interrupt.is_raised()
        && !run.race.is_out_of_conflicts(outcome.engines.iter())
    {
        console::warning(
            "the engines do not fit into the memory that --memory or the system allows",
        );
    }
    run.conclude(&input.formula, outcome, &failed, shown)
}

impl<'a> Run<'a> {
    fn prepare(arguments: &'a SolveArguments) -> Result<Self, Failure> {
        if !arguments.more_files.is_empty() {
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

        let display = &arguments.display;
        let mut run = Self {
            arguments,
            race,
            proof,
            records,
            checkpoint,
            commentary: Arc::new(Commentary::new(display.quiet, display.verbose)),
        };
        run.watch()?;
        let uses_files = !outputs.files.is_empty() || inputs.len() > 1;
        // The watchdog may sleep only if nothing can stall.
        if uses_files || arguments.query.models.is_some() || !is_small_file(arguments.input()) {
            watchdog::wake()?;
        }
        Ok(run)
    }

    /// Gives the race its observer, and the watchdog what it needs to answer in place of the run.
    fn watch(&mut self) -> Result<(), Failure> {
        let (commentary, records) = (self.commentary.clone(), self.records.clone());
        // A stream holds nothing stale, and could block.
        let stale = Vec::from_iter(self.proof.files().filter(|file| !file.is_stream()).cloned());
        self.race.interrupt = watchdog::watch_asleep(self.arguments.race.limits(), move || {
            let (reading, outcome) = commentary.so_far();
            records
                .write(reading, &outcome)
                .and_then(|()| stale.iter().try_for_each(|file| file.write(|_| Ok(()))))
                .unwrap_or_else(|error| console::fail(error));
        })?;

        let (commentary, tree) = (self.commentary.clone(), self.records.tree.clone());
        let prints_steps = self.arguments.display.trace;
        self.race.observer = Some(Arc::new(move |event| {
            if let Event::Progress(_) = event {
                // Without its thread, signals still stop the race.
                let _ = watchdog::wake();
            } else if let Event::Traced(step) = event {
                lock(&tree).add(step);
                if !prints_steps {
                    return;
                }
            }
            commentary.observe(event);
        }));
        Ok(())
    }

    /// The outcome, with any proof written, and the assumptions that failed.
    fn decide(
        &mut self,
        formula: &Formula,
        cubes: &[Vec<Lit>],
    ) -> Result<(Outcome, Vec<Lit>), Failure> {
        let query = &self.arguments.query;

        if !cubes.is_empty() {
            suits_incremental_solver(&self.race, "iCNF input")?;
            let keeps_files = self.checkpoint.is_some() || self.race.proof_folder.is_some();
            if keeps_files || query.assumes() || query.models.is_some() {
                return Err("iCNF input cannot be combined with --checkpoint, --assume, --models, a proof, --verify or --core".into());
            }
        }
        let resumes = match &mut self.checkpoint {
            Some(file) => file.load(formula)?,
            None => false,
        };
        // A small file may still unpack to a large formula, or declare a huge model.
        if formula.bytes().max(formula.variable_count()) as u64 > SMALL_FILE_BYTES {
            watchdog::wake()?;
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
            Some(file) => file.race(&mut self.race, formula)?,
            None if cubes.is_empty() => self.race.run(formula)?,
            None => queries::try_cubes(&self.race, formula, cubes)?,
        };
        self.proof.finish(formula, &mut outcome, &self.race)?;
        Ok((outcome, Vec::new()))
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
        let tally = first.map(|(limit, first)| {
            let models = Models::after(&self.race, formula, &query.assumptions(), shown, &first)
                .following(outcome.winner);
            if prints {
                queries::print_models(models, &self.race, limit)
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
