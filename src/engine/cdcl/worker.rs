//! One solver of a team: the *simplifier*, or one of the *searchers* that work on its snapshots.
//!
//! Only the simplifier eliminates, replaces and adds variables, and only it takes extra clauses. So a variable means the
//! same to all that know it, and whatever a worker learns holds for every other, whichever snapshot that has.
//!
//! XOR and cardinality lines are the exception, since a solver may come to encode them with variables of its own. There
//! each worker simplifies for itself, and hears only clauses over the task's variables.

use super::exchange::Exchange;
use super::instance::{Cdcl, Status};
use super::intake::Intake;
use super::options::Options;
use super::store::{Store, Tracer};
use super::team::CdclTeam;
use crate::cnf::Model;
use crate::engine::{Checkpoint, Rng, Step};

pub(super) struct Worker<'t> {
    team: &'t CdclTeam<'t>,
    pub(super) solver: Cdcl,
    options: Options,
    rng: Rng,
    /// Only the simplifier has one.
    intake: Option<Intake>,
    /// The simplifier's rounds and size at its last snapshot.
    published: (u64, usize),
    /// `None` for a worker that is alone.
    exchange: Option<Exchange<'t>>,
    seen_snapshots: usize,
    seen_phases: usize,
    ticks_since_posting: u64,
}

impl<'t> Worker<'t> {
    /// Starts from the latest snapshot, or else from an earlier run or the input.
    pub(super) fn new(
        team: &'t CdclTeam<'t>,
        options: Options,
        mut rng: Rng,
        is_simplifier: bool,
    ) -> Self {
        let task = &team.task;
        let exchange =
            (task.members > 1).then(|| Exchange::new(&team.batches, task.members, &options));
        let mut tracer = Tracer::new(task.formula, task.proof_writer());
        tracer.export_limits = exchange.as_ref().map(Exchange::limits);
        match (is_simplifier, &exchange) {
            (false, _) => tracer.keep_irredundant(),
            (true, Some(_)) => tracer.keep_input(task.formula),
            (true, None) => {}
        }
        let (mut seen_snapshots, own_rng) = (0, rng.clone());
        rng.long_jump();
        let written = team
            .has_lines()
            .then(|| task.formula.without_encoding())
            .flatten();
        let (clauses, lines) = written
            .as_ref()
            .map_or((task.formula, &[][..]), |it| (&it.0, it.1));
        let snapshot = team.snapshots.read(&mut seen_snapshots).pop();
        let mut solver = match (snapshot, &team.earlier.search) {
            (Some(snapshot), _) => Cdcl::from_snapshot(&snapshot, options, own_rng, tracer),
            (None, Some(saved)) => Cdcl::resume(saved, options, own_rng, tracer),
            (None, None) => Cdcl::around(Store::load(clauses, tracer), options, own_rng),
        };
        for line in lines {
            solver.add_line(line, false);
        }
        if let Some(tracer) = &task.tracer {
            solver.trace(tracer.clone());
        }
        team.apply_hints(&mut solver);
        if !is_simplifier {
            solver.only_search();
        }
        if task.hints.has_phases() && team.earlier.search.is_none() {
            let phases = Vec::from_iter(task.hints.literals());
            solver.start_from([&phases; 2]);
        }
        Self {
            intake: is_simplifier.then(|| Intake::new(team)),
            published: (0, 0),
            team,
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
        self.intake.is_some()
    }

    pub(super) fn run(&mut self, mut ticks: u64) -> Step {
        let team = self.team;
        let (formula, stop) = (team.task.formula, team.task.stop);
        self.ticks_since_posting = self.ticks_since_posting.saturating_add(ticks);
        if let Some(intake) = &mut self.intake
            && intake.take(team, &mut self.solver, ticks)
        {
            self.published = (0, 0);
        }
        let stint = match team.task.members.ilog2() {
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
                if team.has_lines() {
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

    fn trade_snapshots(&mut self) {
        let snapshots = &self.team.snapshots;
        if self.is_simplifier() {
            let (rounds, size) = self.solver.progress();
            if rounds > self.published.0
                && size.abs_diff(self.published.1) * self.options.snapshot_change > size
                && let Some(snapshot) = self.solver.snapshot()
            {
                snapshots.post(snapshot);
                self.published = (rounds, size);
            }
        } else if let Some(snapshot) = snapshots.read(&mut self.seen_snapshots).pop() {
            self.solver.move_to(&snapshot, &mut self.rng);
            self.team.apply_hints(&mut self.solver);
        }
    }

    fn trade_phases(&mut self) {
        let (phases, formula) = (&self.team.phases, self.team.task.formula);
        // A suggestion is followed only when rephasing by local search.
        if self.options.stable && self.options.walk {
            for assignment in phases.for_learners.read(&mut self.seen_phases) {
                self.solver.suggest(&assignment);
            }
        }
        if self.ticks_since_posting >= self.options.phase_interval * formula.literal_count() as u64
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
        saved.batches = self.team.batches_taken();
        checkpoint.search = Some(saved.into());
        true
    }
}
