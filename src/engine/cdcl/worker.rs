//! Clause learning in the race: a team of differently tuned solvers that share their best clauses.
//!
//! On a large formula the others start from the first worker's snapshot, taken after its first round of
//! simplification. From then on each simplifies for itself. Whatever a worker learns over the task's
//! variables is implied by the formula and the extra clauses, so any other may take it, even before the
//! extra clauses; clauses over variables that it added stay with it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::exchange::{Exchange, Visitor};
use super::instance::{Cdcl, Snapshot, Status};
use super::intake::Intake;
use super::options::{Modes, Options, Technique};
use super::store::{Arena, ExportLimits, Journal, Store};
use crate::cnf::{Formula, Lit, Model};
use crate::engine::{
    Checkpoint, Counters, Engine, ExtraClauses, PhaseExchange, SavedSearch, Step, Task, Team,
};
use crate::platform::lock;
use crate::proof::ProofSystem;

/// Longer clauses are not worth another worker's time, whatever their glue.
const SHARED_LENGTH: usize = 40;

pub(crate) struct CdclTeam<'a> {
    task: Task<'a>,
    options: Options,
    extra_clauses: ExtraClauses,
    phases: PhaseExchange,
    exchange: Exchange,
    /// What each worker is to start from. Empty until the first one starts.
    starts: Mutex<Vec<Start>>,
    /// The ticks of the runs that this one resumes, and the batches that are not implied and that those took.
    earlier_ticks: u64,
    earlier_batches: Vec<Formula>,
    /// Whether a worker of this run has taken such a batch.
    has_taken_batches: AtomicBool,
}

#[derive(Clone)]
enum Start {
    Input,
    /// The first worker is still simplifying.
    Pending,
    Snapshot(Arc<Snapshot>, Intake),
    Saved(Arc<SavedSearch>),
}

impl<'a> CdclTeam<'a> {
    pub(crate) fn new(
        task: Task<'a>,
        options: Options,
        extra_clauses: ExtraClauses,
        phases: PhaseExchange,
    ) -> Self {
        Self {
            starts: Mutex::default(),
            earlier_ticks: 0,
            earlier_batches: Vec::new(),
            has_taken_batches: AtomicBool::new(false),
            exchange: Exchange::new(task.members),
            task,
            options,
            extra_clauses,
            phases,
        }
    }

    /// Makes all workers go on from the search in `checkpoint`, if it has one.
    pub(crate) fn resuming(mut self, checkpoint: &Checkpoint) -> Self {
        if let Some(saved) = &checkpoint.search {
            self.starts = Mutex::new(vec![Start::Saved(Arc::clone(saved)); self.task.members]);
            self.earlier_batches.clone_from(&saved.batches);
        }
        self.earlier_ticks = checkpoint.age;
        self
    }

    /// Whether this run has posted again what the earlier ones took. Otherwise the two together might lose all models.
    fn repeats_earlier_batches(&self) -> bool {
        let mut posted = self.extra_clauses.not_implied();
        let is_next = |earlier: &Formula| {
            posted
                .next()
                .is_some_and(|batch| batch.clauses.clauses().eq(earlier.clauses()))
        };
        self.earlier_batches.iter().all(is_next)
    }

    /// Workers that search alike learn the same clauses, so each differs from its neighbours.
    fn options_of(&self, member: usize) -> Options {
        let mut options = self.options;
        if member > 0 {
            // A worker with one mode depends on the others for the second, so the first two have both, out of step.
            options.modes =
                [options.modes, options.modes, Modes::Stable, Modes::Focused][member % 4];
            options.mode_interval = options.mode_interval.div_ceil(1 + 2 * (member % 4) as u64);
            options.initial_phase ^= member.count_ones() % 2 == 1;
            options.decay -= options.decay * [0, 5, 2, 10][member / 4 % 4] / 100;
        }
        let adds_variables = member.is_multiple_of(2) && self.task.allows(ProofSystem::Extended);
        if adds_variables {
            options
        } else {
            options.without(Technique::Factor)
        }
    }

    /// A worker hears from all the others, so the more there are, the less each may say.
    fn export_limits(&self) -> Option<ExportLimits> {
        let doublings = self.task.members.ilog2();
        (doublings > 0).then(|| ExportLimits {
            glue: (self.options.shared_glue / doublings).max(1),
            length: SHARED_LENGTH,
        })
    }

    /// Whether the arena can address `formula`.
    pub(crate) fn can_hold(formula: &Formula) -> bool {
        arena_words(formula) < Arena::INPUT_WORD_LIMIT
    }

    /// The worker with this index, unless it has to wait for the first one.
    fn start(&self, index: usize) -> Option<Worker<'_, 'a>> {
        let (formula, options) = (self.task.formula, self.options_of(index));
        let mut starts = lock(&self.starts);
        let is_large = formula.literals().len() as u64 >= options.large_literals;
        let has_heirs = starts.is_empty() && is_large && self.task.members > 1;
        if starts.is_empty() {
            starts.resize(
                self.task.members,
                if has_heirs {
                    Start::Pending
                } else {
                    Start::Input
                },
            );
        } else if let Start::Pending = starts[index] {
            return None;
        }
        let start = std::mem::replace(&mut starts[index], Start::Input);
        drop(starts);

        let (rng, proof, export) = (
            self.task.rng(index),
            self.task.proof_writer(),
            self.export_limits(),
        );
        let is_resumed = matches!(start, Start::Saved(_));
        let (mut solver, intake) = match start {
            Start::Snapshot(snapshot, intake) => {
                let journal = Journal::new(formula, proof, export);
                (
                    Cdcl::from_snapshot(&snapshot, options, rng, journal),
                    intake,
                )
            }
            Start::Saved(saved) => (
                Cdcl::resume(&saved, options, rng, export),
                Intake::default(),
            ),
            Start::Input | Start::Pending => (
                Cdcl::new(formula, options, rng, proof, export),
                Intake::default(),
            ),
        };
        let hints = self.task.hints;
        solver.prefer(&Vec::from_iter(
            hints.preferred.iter().map(|var| var.positive()),
        ));
        if hints.has_phases() && !is_resumed {
            let phases = Vec::from_iter(hints.literals());
            solver.start_from([&phases; 2]);
        }
        Some(Worker {
            team: self,
            has_heirs,
            walks: options.modes != Modes::Focused && options.uses(Technique::Walk),
            solver,
            visitor: self.exchange.visitor(index),
            outbox: Formula::new(),
            patience: (self.options.extra_clause_patience * formula.literals().len() as u64)
                .saturating_sub(self.earlier_ticks),
            may_take_batches: false,
            ticks_since_posting: 0,
            intake,
        })
    }

    fn release_heirs(&self, start: &Start) {
        let mut starts = lock(&self.starts);
        starts
            .iter_mut()
            .filter(|start| matches!(start, Start::Pending))
            .for_each(|pending| *pending = start.clone());
    }
}

fn arena_words(formula: &Formula) -> usize {
    Arena::words_for(formula.clause_count(), formula.literals().len())
}

impl Team for CdclTeam<'_> {
    fn member(&self, index: usize) -> Box<dyn Engine + '_> {
        Box::new(Member {
            team: self,
            index,
            worker: None,
        })
    }

    fn member_bytes(&self) -> usize {
        const WATCH_BYTES_PER_CLAUSE: usize = 24;
        let formula = self.task.formula;
        size_of::<Lit>() * arena_words(formula)
            + WATCH_BYTES_PER_CLAUSE * formula.clause_count()
            + Store::BYTES_PER_VARIABLE * formula.variable_count()
    }
}

/// A worker, once it can start.
struct Member<'t, 'a> {
    team: &'t CdclTeam<'a>,
    index: usize,
    worker: Option<Worker<'t, 'a>>,
}

/// The others would otherwise wait for ever for a first worker that has left the race.
impl Drop for Member<'_, '_> {
    fn drop(&mut self) {
        if self.worker.as_ref().is_some_and(|worker| worker.has_heirs) {
            self.team.release_heirs(&Start::Input);
        }
    }
}

struct Worker<'t, 'a> {
    team: &'t CdclTeam<'a>,
    /// Whether other workers wait for its snapshot.
    has_heirs: bool,
    /// Whether it ever rephases by local search, which is when it follows the walkers' phases.
    walks: bool,
    solver: Cdcl,
    visitor: Visitor<'t>,
    outbox: Formula,
    /// The race's ticks that must still pass before it takes extra clauses that are not implied.
    patience: u64,
    may_take_batches: bool,
    ticks_since_posting: u64,
    intake: Intake,
}

impl Worker<'_, '_> {
    fn trade_phases(&mut self) {
        let (phases, formula) = (&self.team.phases, self.team.task.formula);
        if self.walks {
            phases
                .for_learners
                .take()
                .iter()
                .for_each(|assignment| self.solver.suggest(assignment));
        }
        if self.ticks_since_posting
            >= self.team.options.phase_interval * formula.literals().len() as u64
        {
            self.ticks_since_posting = 0;
            let best = self.solver.best_assignment();
            phases
                .for_walkers
                .put(Model::from_fn(formula.variable_count(), |var| {
                    best.value(var)
                }));
        }
    }

    fn trade_clauses(&mut self) {
        let shared = self.team.task.formula.variable_count();
        let exports = self.solver.take_exports();
        let is_public = |clause: &&[Lit]| clause.iter().all(|lit| lit.var().index() < shared);
        exports
            .clauses()
            .filter(is_public)
            .for_each(|clause| self.outbox.add_clause(clause));
        // Taking the exports has flushed this worker's copies of its imports.
        if !self.solver.has_offers() {
            // The winner's conflict may rest on a batch that it held to the end.
            let is_racing = |_: &Formula| !self.team.task.stop.is_requested();
            for batch in self.visitor.release().filter(is_racing) {
                self.solver.journal().retire_exports(&batch);
            }
        }
        let received = self.visitor.visit(&mut self.outbox);
        received
            .iter()
            .flat_map(|batch| batch.clauses())
            .for_each(|clause| self.solver.offer(clause));
    }

    fn run(&mut self, mut ticks: u64) -> Step {
        let task = &self.team.task;
        self.ticks_since_posting = self.ticks_since_posting.saturating_add(ticks);
        self.patience = self.patience.saturating_sub(ticks);
        let board = &self.team.extra_clauses;
        self.intake.take_implied(board, &mut self.solver);
        self.may_take_batches =
            self.may_take_batches || self.patience == 0 && self.team.repeats_earlier_batches();
        if self.may_take_batches
            && self
                .intake
                .take_others(board, &mut self.solver, task.formula.variable_count())
        {
            self.team.has_taken_batches.store(true, Ordering::SeqCst);
        }
        let stint = if task.members > 1 {
            self.team.options.exchange_interval
        } else {
            ticks
        };
        while ticks > 0 && !task.stop.is_requested() {
            let granted = stint.min(ticks);
            ticks -= granted;
            match self.solver.solve(granted, task.stop) {
                Status::Satisfied => {
                    let model = self.solver.model();
                    return Step::Satisfied(Model::from_fn(task.formula.variable_count(), |var| {
                        model.value(var)
                    }));
                }
                Status::Refuted(_) => return Step::Refuted,
                Status::Paused if task.members > 1 => self.trade_clauses(),
                Status::Paused => {}
            }
        }
        if !task.stop.is_requested() {
            self.trade_phases();
            if self.has_heirs
                && self.solver.has_simplified()
                && let Some(snapshot) = self.solver.snapshot(task.members - 1)
            {
                self.has_heirs = false;
                self.team
                    .release_heirs(&Start::Snapshot(Arc::new(snapshot), self.intake.clone()));
            }
        }
        Step::Paused
    }
}

impl Engine for Member<'_, '_> {
    fn run(&mut self, ticks: u64) -> Step {
        if self.worker.is_none() {
            self.worker = self.team.start(self.index);
        }
        match &mut self.worker {
            Some(worker) => worker.run(ticks),
            None => {
                // Most of the time goes to the thread's other engines, and none to spinning.
                std::thread::sleep(Duration::from_nanos(ticks / 16).min(Duration::from_millis(1)));
                Step::Paused
            }
        }
    }

    fn counters(&self) -> Counters {
        self.worker
            .as_ref()
            .map(|worker| worker.solver.counters())
            .unwrap_or_default()
    }

    /// A waiting member keeps the room that it will need.
    fn bytes(&self) -> usize {
        self.worker
            .as_ref()
            .map_or_else(|| self.team.member_bytes(), |worker| worker.solver.bytes())
    }

    /// The first worker saves for all, since it has heard the best of what the others know.
    fn save(&mut self, checkpoint: &mut Checkpoint) -> bool {
        let worker = self.worker.as_mut().filter(|_| self.index == 0);
        let Some(mut saved) = worker.and_then(|worker| worker.solver.save()) else {
            return false;
        };
        saved.batches = match self.team.has_taken_batches.load(Ordering::SeqCst) {
            true => self
                .team
                .extra_clauses
                .not_implied()
                .map(|batch| batch.clauses.clone())
                .collect(),
            false => self.team.earlier_batches.clone(),
        };
        checkpoint.search = Some(Arc::new(saved));
        true
    }

    fn shed_memory(&mut self) {
        self.worker
            .iter_mut()
            .for_each(|worker| worker.solver.shed_memory());
    }
}
