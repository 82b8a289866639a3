//! The race: sharing threads and time among the engines, and what comes of it.
//!
//! The automatic race first [cleans](clean) the formula. The [`plan`] gives each thread a list of entries. A [`scheduler`] runs them in turn, slice by slice,
//! until one engine answers. Invariant: no model leaves the race before it is checked against the input.

mod clean;
mod cover;
mod elimination;
mod kind;
mod options;
mod outcome;
mod plan;
mod roster;
mod saving;
mod scheduler;
mod share;
mod sight;
mod track;
mod tuning;

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub(crate) use cover::{cubes_cover_space, negations};
pub use kind::EngineKind;
pub(crate) use outcome::Event;
pub use outcome::{EngineReport, Outcome, RaceError, Verdict};
pub(crate) use saving::Keeper;
pub(crate) use tuning::Tuning;

use crate::cnf::{Formula, Lit, Normalised, Numbering, Var};
use crate::engine::dpll::Branching;
use crate::engine::walk::WalkOptions;
use crate::engine::{Analysis, Hints, Interrupt, Step, StepTracer, Stop, Task, cdcl};
use crate::proof::{ProofLog, ProofSystem};
use clean::{Extension, Refuted, clean};
use plan::Plan;
use saving::Saver;
use track::Track;

/// Receives what happens during a race, from any of its threads.
pub(crate) type Observer = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// The settings of a race between engines. By default it picks engines by the formula, on one thread.
#[derive(Clone)]
pub struct Race {
    /// Empty for the automatic choice.
    pub(crate) engines: Vec<EngineKind>,
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) time_limit: Option<Duration>,
    /// The work after which each thread gives up: a limit that repeats exactly.
    pub(crate) tick_limit: Option<u64>,
    /// The conflicts of clause learning, over all threads, after which the race ends.
    pub(crate) conflict_limit: Option<u64>,
    /// The bytes that the formula and all engines may hold together.
    pub(crate) memory_limit: Option<usize>,
    pub(crate) phases: Vec<Lit>,
    pub(crate) preferred: Vec<Var>,
    pub(crate) keeper: Option<Arc<dyn Keeper>>,
    pub(crate) walk: WalkOptions,
    pub(crate) tuning: Tuning,
    pub(crate) interrupt: Interrupt,
    /// Where proofs are spooled; `None` if no proof is wanted.
    pub(crate) proof_folder: Option<PathBuf>,
    pub(crate) proof_system: ProofSystem,
    pub(crate) observer: Option<Observer>,
    pub(crate) branching: Branching,
    /// The engine whose every step the observer hears of.
    pub(crate) traced: Option<EngineKind>,
}

impl Default for Race {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Race {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Race")
            .field("engines", &self.engines)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}

impl Race {
    /// The default race: automatic choice of engines, one thread, seed 0, no limits.
    pub fn new() -> Self {
        Self {
            engines: Vec::new(),
            threads: 1,
            seed: 0,
            time_limit: None,
            tick_limit: None,
            conflict_limit: None,
            memory_limit: None,
            phases: Vec::new(),
            preferred: Vec::new(),
            keeper: None,
            walk: WalkOptions::default(),
            tuning: Tuning::default(),
            interrupt: Interrupt::new(),
            proof_folder: None,
            proof_system: ProofSystem::Extended,
            observer: None,
            branching: Branching::default(),
            traced: None,
        }
    }

    /// Races just these engines, with equal shares. None at all means the automatic choice.
    #[must_use]
    pub fn engines(self, engines: impl IntoIterator<Item = EngineKind>) -> Self {
        Self {
            engines: engines.into_iter().collect(),
            ..self
        }
    }

    /// Uses up to `threads` threads, and at least one. With one thread and one seed, a run repeats exactly.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: threads.max(1),
            ..self
        }
    }

    /// Seeds every random choice.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts the engines from these values, such as a model of a similar formula. They never change a verdict.
    #[must_use]
    pub fn phases(self, phases: impl IntoIterator<Item = Lit>) -> Self {
        Self {
            phases: phases.into_iter().collect(),
            ..self
        }
    }

    /// Makes the engines that branch do so on these variables before all others. That never changes a verdict.
    #[must_use]
    pub fn prefer(self, variables: impl IntoIterator<Item = Var>) -> Self {
        Self {
            preferred: variables.into_iter().collect(),
            ..self
        }
    }

    /// Answers [`Verdict::Unknown`] once a run has taken this long.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self {
            time_limit: Some(limit),
            ..self
        }
    }

    /// Lets the members of [`EngineKind::WalkSat`] make this many flips in total. Other engines go on after that.
    #[must_use]
    pub fn max_flips(self, flips: u64) -> Self {
        Self {
            walk: WalkOptions {
                max_flips: Some(flips),
                ..self.walk
            },
            ..self
        }
    }

    /// Answers [`Verdict::Unknown`] once `interrupt` is raised.
    #[must_use]
    pub fn interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Keeps the formula and the engines within about this many bytes, by shedding learned clauses and then engines.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// Makes a refutation come with an [`Outcome::proof`]. One that outgrows a megabyte waits in an unnamed file in
    /// `folder`, for which [`std::env::temp_dir`] will often do.
    #[must_use]
    pub fn proof_in(mut self, folder: impl Into<PathBuf>) -> Self {
        self.proof_folder = Some(folder.into());
        self
    }

    /// Shows `watcher` the work of each engine so far, a few times a second and from any thread of the race.
    #[must_use]
    pub fn on_progress(
        mut self,
        watcher: impl Fn(&[EngineReport]) + Send + Sync + 'static,
    ) -> Self {
        self.observer = Some(Arc::new(move |event| {
            if let Event::Progress(engines) = event {
                watcher(engines);
            }
        }));
        self
    }

    /// Decides `formula`, unless a limit comes first.
    ///
    /// # Errors
    ///
    /// If threads cannot be started, or an engine's model fails the check against `formula`.
    pub fn run(&self, formula: &Formula) -> Result<Outcome, RaceError> {
        let deadline = self
            .time_limit
            .and_then(|limit| Instant::now().checked_add(limit));
        if let Some(outcome) = self.answer_on_sight(formula)? {
            return Ok(outcome);
        }
        if let Some(outcome) = self.run_after_elimination(formula, deadline)? {
            return Ok(outcome);
        }
        let stop = Stop::new(self.interrupt.clone(), deadline);
        let mut normalised = Normalised::new(formula);
        let mut hinted = self.phases.clone();
        hinted.extend(self.preferred.iter().map(|var| var.positive()));
        let (mut preface, mut extension) = (None, Extension::default());
        if self.cleans(&normalised.formula) {
            preface = self.proof_log(normalised.numbering.clone());
            let writer = preface.as_ref().map(ProofLog::writer).unwrap_or_default();
            // A checkpoint is tied to the formula as it is when cleaning has ended.
            let never = Stop::new(Interrupt::new(), None);
            let stop = if self.keeper.is_some() { &never } else { &stop };
            extension = match clean(&mut normalised, &mut hinted, writer, stop) {
                Err(Refuted) => return Outcome::refuted(preface),
                Ok(_) if stop.is_requested() => {
                    return Ok(Outcome::without_engines(Verdict::Unknown));
                }
                Ok(extension) => extension,
            };
        }
        let Normalised {
            formula: cleaned,
            numbering,
        } = &normalised;
        let resumed = self.keeper.as_ref().map(|keeper| keeper.resume(cleaned));
        let checkpoint = resumed
            .transpose()
            .map_err(RaceError::Checkpoint)?
            .unwrap_or_default();
        let (phases, preferred) = hinted.split_at(self.phases.len());
        let dense = |lit: &Lit| numbering.to_dense(*lit);
        let task = Task {
            formula: cleaned,
            analysis: Arc::new(Analysis::new(self.tuning.features, self.tuning.gates)),
            hints: &Hints::new(
                phases.iter().filter_map(dense),
                preferred.iter().filter_map(dense).map(Lit::var),
            ),
            // A resumed race must not walk the same walks again.
            seed: self.seed ^ checkpoint.age,
            members: 0,
            tracer: None,
            stop: &stop,
            proof: self
                .proof_log(numbering.clone())
                .map(|log| log.behind(preface)),
        };
        let plan = match self.engines[..] {
            [] => Plan::automatic(
                task.features(),
                self.threads,
                &checkpoint,
                &self.tuning.race,
            ),
            _ => Plan::named(&self.engines, self.threads, &self.tuning.race),
        };
        let learns = plan.teams.iter().any(|&(kind, _)| kind == EngineKind::Cdcl);
        if learns && !cdcl::CdclTeam::can_hold(cleaned) {
            return Err(RaceError::TooLarge);
        }
        self.announce(Event::Planned(&plan.reason));

        let entrants = roster::entrants(&plan.teams, &task, self, numbering, &checkpoint);
        let saver = self
            .keeper
            .as_deref()
            .map(|keeper| Saver::new(keeper, checkpoint));
        let track = Track::new(
            self,
            &stop,
            entrants,
            saver,
            formula.bytes() + normalised.owned_bytes(),
        );
        scheduler::run_threads(&track, &plan)?;
        let finish = track.finish();

        let verdict = match finish.step {
            Step::Satisfied(model) => {
                let mut model = numbering.model_of_input(model);
                extension.apply(&mut model);
                if model.variable_count() != formula.variable_count()
                    || !formula.is_satisfied_by(&model)
                {
                    return Err(RaceError::WrongModel(
                        finish.winner.map_or("", EngineKind::name),
                    ));
                }
                Verdict::Satisfiable(model)
            }
            Step::Refuted => Verdict::Unsatisfiable,
            Step::Paused | Step::GaveUp => Verdict::Unknown,
        };
        let proof = finish
            .proof
            .map(ProofLog::finish)
            .transpose()
            .map_err(RaceError::Proof)?;
        Ok(Outcome {
            verdict,
            winner: finish.winner,
            engines: finish.reports,
            proof,
        })
    }

    pub(crate) fn is_out_of_conflicts<'a>(
        &self,
        reports: impl Iterator<Item = &'a EngineReport>,
    ) -> bool {
        let counters = reports
            .filter(|report| report.kind == EngineKind::Cdcl)
            .flat_map(|report| &report.counters);
        let conflicts = counters
            .filter(|(name, _)| *name == "conflicts")
            .map(|(_, count)| count);
        self.conflict_limit
            .is_some_and(|limit| conflicts.sum::<u64>() >= limit)
    }

    /// An engine that the user names gets the formula as written, and a saved search the one that it was saved for.
    /// The encoding of XOR and cardinality lines stays whole too, since engines find it by its place.
    fn cleans(&self, formula: &Formula) -> bool {
        let is_saved_as_written = self
            .keeper
            .as_ref()
            .and_then(|keeper| keeper.is_for(formula));
        let is_wanted = self.engines.is_empty() && self.tuning.race.clean;
        formula.constraints.is_none()
            && is_saved_as_written.map_or(is_wanted, |as_written| !as_written)
    }

    /// The features that the automatic race would go by, unless cleaning refutes `formula`.
    pub(crate) fn features(&self, formula: &Formula) -> Option<crate::engine::Features> {
        let mut normalised = Normalised::new(formula);
        clean(
            &mut normalised,
            &mut [],
            Default::default(),
            &Stop::default(),
        )
        .ok()?;
        Some(crate::engine::Features::of(
            &normalised.formula,
            &self.tuning.features,
        ))
    }

    fn tracer(&self, kind: EngineKind, numbering: &Numbering) -> Option<StepTracer> {
        let observer = self
            .observer
            .clone()
            .filter(|_| self.traced == Some(kind))?;
        Some(StepTracer {
            numbering: numbering.clone(),
            listener: Arc::new(move |step| observer(Event::Traced(step))),
        })
    }

    fn proof_log(&self, numbering: Numbering) -> Option<ProofLog> {
        self.proof_folder
            .as_deref()
            .map(|folder| ProofLog::new(folder, numbering, self.proof_system))
    }

    fn announce(&self, event: Event<'_>) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }
}
