//! Clause learning in the race: a team of differently tuned solvers that share their best clauses.
//!
//! On a large formula the workers start from one snapshot, taken after the first round of simplification.
//! From then on each simplifies for itself. Whatever a worker learns over the task's variables is
//! implied by the formula and the extra clauses, so any other may take it, even before the extra clauses; clauses over
//! variables that it added stay with it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::exchange::{Exchange, Subscriber};
use super::instance::{Cdcl, Status};
use super::intake::Intake;
use super::options::Options;
use super::starts::{Start, Starts};
use super::store::{Arena, ExportLimits, Store, Tracer};
use crate::cnf::{Formula, Lit, Model};
use crate::engine::{Checkpoint, Counters, Engine, ExtraClauses, PhaseExchange, Step, Task, Team};
use crate::proof::ProofSystem;

/// Longer clauses are not worth another worker's time, whatever their glue.
const SHARED_LENGTH: usize = 40;

pub(crate) struct CdclTeam<'a> {
    task: Task<'a>,
    options: Options,
    extra_clauses: ExtraClauses,
    phases: PhaseExchange,
    exchange: Exchange,
    starts: Starts,
    /// The ticks of the runs that this one resumes, and the batches that are not implied and that those took.
    earlier_ticks: u64,
    earlier_batches: Vec<Formula>,
    /// Whether a worker of this run has taken such a batch.
    has_taken_batches: AtomicBool,
    is_resumed: bool,
}

impl<'a> CdclTeam<'a> {
    pub(crate) fn new(
        task: Task<'a>,
        options: Options,
        extra_clauses: ExtraClauses,
        phases: PhaseExchange,
    ) -> Self {
        Self {
            starts: match task.formula.literals().len() as u64 >= options.large_literals {
                true => Starts::inherited(task.members),
                false => Starts::alike(task.members, Start::Input),
            },
            earlier_ticks: 0,
            earlier_batches: Vec::new(),
            has_taken_batches: AtomicBool::new(false),
            is_resumed: false,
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
            self.starts = Starts::alike(self.task.members, Start::Saved(Arc::clone(saved)));
            self.is_resumed = true;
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
            if member % 4 >= 2 {
                options.stable = member % 4 == 2;
                options.focused = !options.stable;
            }
            options.mode_interval = options.mode_interval.div_ceil(1 + 2 * (member % 4) as u64);
            options.initial_phase ^= member.count_ones() % 2 == 1;
            options.decay -= options.decay * [0, 5, 2, 10][member / 4 % 4] / 100;
        }
        options.factor &= member.is_multiple_of(2) && self.task.allows(ProofSystem::Extended);
        options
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

    /// The worker with this index, unless it has to wait for another.
    fn start(&self, index: usize) -> Option<Worker<'_, 'a>> {
        let (formula, options) = (self.task.formula, self.options_of(index));
        let (start, has_heirs) = self.starts.take(index)?;
        let (rng, proof, export) = (
            self.task.rng(index),
            self.task.proof_writer(),
            self.export_limits(),
        );
        let mut intake = Intake::default();
        // Theories log nothing, so a proof needs the encoding of the lines.
        let written = formula
            .without_encoding()
            .filter(|_| self.task.proof.is_none());
        let (clauses, lines) = written
            .as_ref()
            .map_or((formula, &[][..]), |it| (&it.0, it.1));
        let mut solver = match start {
            Start::Snapshot(snapshot, inherited) => {
                intake = inherited;
                Cdcl::from_snapshot(&snapshot, options, rng, Tracer::new(formula, proof, export))
            }
            Start::Saved(saved) => Cdcl::resume(&saved, options, rng, export),
            Start::Input => Cdcl::new(clauses, options, rng, proof, export),
        };
        for line in lines {
            solver.add_line(line, false);
        }
        if let Some(tracer) = &self.task.tracer {
            solver.trace(tracer.clone());
        }
        let hints = self.task.hints;
        solver.prefer(&Vec::from_iter(
            hints.preferred.iter().map(|var| var.positive()),
        ));
        if hints.has_phases() && !self.is_resumed {
            let phases = Vec::from_iter(hints.literals());
            solver.start_from([&phases; 2]);
        }
        Some(Worker {
            team: self,
            has_heirs,
            walks: options.stable && options.walk,
            solver,
            subscriber: self.exchange.subscriber(index),
            outbox: Formula::new(),
            patience: (self.options.extra_clause_patience * formula.literals().len() as u64)
                .saturating_sub(self.earlier_ticks),
            may_take_batches: false,
            ticks_since_posting: 0,
            intake,
        })
    }
}

fn arena_words(formula: &Formula) -> usize {
    Arena::words_for(formula.clause_count(), formula.literals().len())
}

impl Cdcl {
    /// Roughly the bytes that a solver of `formula` starts with.
    pub(crate) fn bytes_for(formula: &Formula) -> usize {
        const WATCH_BYTES_PER_CLAUSE: usize = 24;
        size_of::<Lit>() * arena_words(formula)
            + WATCH_BYTES_PER_CLAUSE * formula.clause_count()
            + Store::BYTES_PER_VARIABLE * formula.variable_count()
    }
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
        Cdcl::bytes_for(self.task.formula)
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
            self.team.starts.release_heirs(&Start::Input);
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
    subscriber: Subscriber<'t>,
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
            for batch in self.subscriber.release().filter(is_racing) {
                self.solver.tracer().retire_exports(&batch);
            }
        }
        let received = self.subscriber.visit(&mut self.outbox);
        for clause in received.iter().flat_map(|batch| batch.clauses()) {
            self.solver.offer(clause);
        }
    }

    fn release_heirs_once_simplified(&mut self) {
        if self.has_heirs && self.solver.has_simplified() {
            let heirs = self.team.starts.waiting_heirs();
            if heirs > 0
                && let Some(snapshot) = self.solver.snapshot(heirs)
            {
                let start = Start::Snapshot(Arc::new(snapshot), self.intake.clone());
                self.team.starts.release_heirs(&start);
            }
            self.has_heirs = self.team.starts.waiting_heirs() > 0;
        }
    }

    fn solve(&mut self, ticks: u64) -> Step {
        let Task { formula, stop, .. } = self.team.task;
        match self.solver.solve(ticks, stop) {
            Status::Satisfied => {
                let model = self.solver.model();
                let mut model = Model::from_fn(formula.variable_count(), |var| model.value(var));
                formula.settle_helpers(&mut model);
                Step::Satisfied(model)
            }
            Status::Refuted(_) => Step::Refuted,
            Status::Paused => Step::Paused,
        }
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
            match self.solve(granted) {
                Step::Paused if task.members > 1 => self.trade_clauses(),
                Step::Paused => {}
                answer => return answer,
            }
        }
        if !task.stop.is_requested() {
            self.trade_phases();
            self.release_heirs_once_simplified();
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
