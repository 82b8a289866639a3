//! One solver of a team: the *simplifier*, or one of the *searchers* that work on its snapshots.
//!
//! Only the simplifier eliminates, replaces and adds variables, and only it takes extra clauses. So a variable means the
//! same to all that know it, and whatever a worker learns holds for every other, whichever snapshot that has.
//!
//! XOR and cardinality lines are the exception, since a solver may come to encode them with variables of its own. There
//! each worker simplifies for itself, and hears only clauses over the task's variables.

use std::sync::atomic::{AtomicBool, Ordering};

use super::exchange::Exchange;
use super::instance::{Cdcl, Snapshot, Status};
use super::intake::Intake;
use super::options::Options;
use super::store::Tracer;
use crate::cnf::{Formula, Model};
use crate::engine::{Board, Checkpoint, ExtraClauses, PhaseExchange, Rng, Step, Task};

/// How many batches of each worker wait for one that is busy.
const BATCHES_PER_WORKER: usize = 64;

/// What the workers of a team have in common.
pub(super) struct Common<'a> {
    pub(super) task: Task<'a>,
    pub(super) options: Options,
    pub(super) snapshots: Board<Snapshot>,
    /// What the runs before this one have left.
    pub(super) earlier: Checkpoint,
    batches: Board<Formula>,
    extra_clauses: ExtraClauses,
    phases: PhaseExchange,
    /// Whether this run has taken extra clauses that are not implied.
    has_taken_batches: AtomicBool,
}

impl<'a> Common<'a> {
    pub(super) fn new(
        task: Task<'a>,
        options: Options,
        extra_clauses: ExtraClauses,
        phases: PhaseExchange,
    ) -> Self {
        Self {
            snapshots: Board::new(&task.stop.lockstep, 1),
            batches: Board::new(&task.stop.lockstep, BATCHES_PER_WORKER * task.members),
            earlier: Checkpoint::default(),
            has_taken_batches: AtomicBool::new(false),
            task,
            options,
            extra_clauses,
            phases,
        }
    }

    /// Theories log nothing, so a proof needs the encoding of the lines instead.
    pub(super) fn has_lines(&self) -> bool {
        self.task.formula.constraints.is_some() && self.task.proof.is_none()
    }

    /// The extra clauses that are not implied, and that earlier runs took.
    fn earlier_batches(&self) -> &[Formula] {
        self.earlier
            .search
            .as_ref()
            .map_or(&[], |saved| &saved.batches)
    }

    /// Whether this run has posted again what the earlier ones took. Otherwise the two together might lose all models.
    fn repeats_earlier_batches(&self) -> bool {
        let mut posted = self.extra_clauses.not_implied();
        let is_next = |earlier: &Formula| {
            posted
                .next()
                .is_some_and(|batch| batch.clauses.clauses().eq(earlier.clauses()))
        };
        self.earlier_batches().iter().all(is_next)
    }

    fn apply_hints(&self, solver: &mut Cdcl) {
        let preferred = self.task.hints.preferred.iter();
        solver.prefer(&Vec::from_iter(preferred.map(|var| var.positive())));
    }
}

/// What only the simplifier has.
struct Simplifying {
    intake: Intake,
    /// The race's ticks that must still pass before it takes extra clauses that are not implied.
    patience: u64,
    may_take_batches: bool,
    /// The solver's rounds and size at its last snapshot.
    published: (u64, usize),
}

pub(super) struct Worker<'t, 'a> {
    common: &'t Common<'a>,
    pub(super) solver: Cdcl,
    options: Options,
    rng: Rng,
    simplifying: Option<Simplifying>,
    /// `None` for a worker that is alone.
    exchange: Option<Exchange<'t>>,
    seen_snapshots: usize,
    seen_phases: usize,
    ticks_since_posting: u64,
}

impl<'t, 'a> Worker<'t, 'a> {
    /// Starts from the latest snapshot, or else from an earlier run or the input.
    pub(super) fn new(
        common: &'t Common<'a>,
        options: Options,
        mut rng: Rng,
        is_simplifier: bool,
    ) -> Self {
        let task = &common.task;
        let exchange =
            (task.members > 1).then(|| Exchange::new(&common.batches, task.members, &options));
        let mut tracer = Tracer::new(
            task.formula,
            task.proof_writer(),
            exchange.as_ref().map(Exchange::limits),
        );
        match (is_simplifier, &exchange) {
            (false, _) => tracer.keep_irredundant(),
            (true, Some(_)) => tracer.keep_input(task.formula),
            (true, None) => {}
        }
        let (mut seen_snapshots, own_rng) = (0, rng.clone());
        rng.long_jump();
        let written = common
            .has_lines()
            .then(|| task.formula.without_encoding())
            .flatten();
        let (clauses, lines) = written
            .as_ref()
            .map_or((task.formula, &[][..]), |it| (&it.0, it.1));
        let snapshot = common.snapshots.read(&mut seen_snapshots).pop();
        let mut solver = match (snapshot, &common.earlier.search) {
            (Some(snapshot), _) => Cdcl::from_snapshot(&snapshot, options, own_rng, tracer),
            (None, Some(saved)) => Cdcl::resume(saved, options, own_rng, tracer),
            (None, None) => Cdcl::with_tracer(clauses, options, own_rng, tracer),
        };
        for line in lines {
            solver.add_line(line, false);
        }
        if let Some(tracer) = &task.tracer {
            solver.trace(tracer.clone());
        }
        common.apply_hints(&mut solver);
        if !is_simplifier {
            solver.only_search();
        }
        if task.hints.has_phases() && common.earlier.search.is_none() {
            let phases = Vec::from_iter(task.hints.literals());
            solver.start_from([&phases; 2]);
        }
        let literals = task.formula.literals().len() as u64;
        Self {
            simplifying: is_simplifier.then(|| Simplifying {
                intake: Intake::default(),
                patience: (options.extra_clause_patience * literals)
                    .saturating_sub(common.earlier.age),
                may_take_batches: false,
                published: (0, 0),
            }),
            common,
            solver,
            options,
            rng,
            exchange,
            seen_snapshots,
            seen_phases: 0,
            ticks_since_posting: 0,
        }
    }

    pub(super) fn is_simplifier(&self) -> bool {
        self.simplifying.is_some()
    }

    pub(super) fn run(&mut self, mut ticks: u64) -> Step {
        let Task {
            formula,
            stop,
            members,
            ..
        } = self.common.task;
        self.ticks_since_posting = self.ticks_since_posting.saturating_add(ticks);
        self.take_extra_clauses(ticks);
        let stint = match members.ilog2() {
            0 => ticks,
            doublings => self.options.exchange_interval * u64::from(doublings),
        };
        while ticks > 0 && !stop.is_requested() {
            let granted = stint.min(ticks);
            ticks -= granted;
            match self.solver.solve(granted, stop) {
                Status::Satisfied => {
                    let model = self.solver.model();
                    let mut model =
                        Model::from_fn(formula.variable_count(), |var| model.value(var));
                    formula.settle_helpers(&mut model);
                    return Step::Satisfied(model);
                }
                Status::Refuted(_) => return Step::Refuted,
                Status::Paused if stop.is_requested() => return Step::Paused,
                Status::Paused => {}
            }
            if let Some(exchange) = &mut self.exchange {
                if self.common.has_lines() {
                    exchange.trade(&mut self.solver, granted, formula.variable_count(), stop);
                } else {
                    let known = self.solver.variables();
                    exchange.trade(&mut self.solver, granted, known, stop);
                    self.trade_snapshots();
                }
            }
        }
        self.trade_phases();
        Step::Paused
    }

    fn take_extra_clauses(&mut self, ticks: u64) {
        let (Some(own), common) = (&mut self.simplifying, self.common) else {
            return;
        };
        let (board, given) = (&common.extra_clauses, common.task.formula.variable_count());
        own.intake.take_implied(board, &mut self.solver);
        own.patience = own.patience.saturating_sub(ticks);
        own.may_take_batches =
            own.may_take_batches || own.patience == 0 && common.repeats_earlier_batches();
        if own.may_take_batches && own.intake.take_others(board, &mut self.solver, given) {
            common.has_taken_batches.store(true, Ordering::SeqCst);
            own.published = (0, 0);
        }
    }

    fn trade_snapshots(&mut self) {
        let snapshots = &self.common.snapshots;
        if let Some(Simplifying { published, .. }) = &mut self.simplifying {
            let (rounds, size) = self.solver.progress();
            if rounds > published.0
                && size.abs_diff(published.1) * self.options.snapshot_change > size
                && let Some(snapshot) = self.solver.snapshot()
            {
                snapshots.post(snapshot);
                *published = (rounds, size);
            }
        } else if let Some(snapshot) = snapshots.read(&mut self.seen_snapshots).pop() {
            self.solver.move_to(&snapshot, &mut self.rng);
            self.common.apply_hints(&mut self.solver);
        }
    }

    fn trade_phases(&mut self) {
        let (phases, formula) = (&self.common.phases, self.common.task.formula);
        // A suggestion is followed only when rephasing by local search.
        if self.options.stable && self.options.walk {
            for assignment in phases.for_learners.read(&mut self.seen_phases) {
                self.solver.suggest(&assignment);
            }
        }
        if self.ticks_since_posting >= self.options.phase_interval * formula.literals().len() as u64
        {
            self.ticks_since_posting = 0;
            let best = self.solver.best_assignment();
            phases
                .for_walkers
                .post(Model::from_fn(formula.variable_count(), |var| {
                    best.value(var)
                }));
        }
    }

    pub(super) fn save(&mut self, checkpoint: &mut Checkpoint) -> bool {
        let Some(mut saved) = self.solver.save() else {
            return false;
        };
        let common = self.common;
        saved.batches = match common.has_taken_batches.load(Ordering::SeqCst) {
            true => Vec::from_iter(
                common
                    .extra_clauses
                    .not_implied()
                    .map(|batch| batch.clauses.clone()),
            ),
            false => common.earlier_batches().to_vec(),
        };
        checkpoint.search = Some(saved.into());
        true
    }
}
