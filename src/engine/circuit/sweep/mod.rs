//! SAT sweeping: merging the nodes of a circuit that compute the same function, from the inputs upwards.
//!
//! The two halves of a miter have many such nodes, and once those below a pair are merged, the pair differs only in a
//! few gates (Kuehlmann, "Dynamic Transition Relation Simplification for Bounded Property Checking", 2004; Mishchenko,
//! Chatterjee, Jiang and Brayton, "FRAIGs: A Unifying Representation for Logic Synthesis and Verification", 2005).
//!
//! The task has the gates, and [`build`] makes a [`graph`] of them. Simulating [`patterns`] proposes
//! [`classes`] of equal nodes, and the [`sweeper`] settles each candidate by [`hashing`] or with the [`prover`]. The
//! [`reporter`] writes the proof and posts what has been found, and the members of a team [`pool`] their hard pairs.

mod allowance;
mod build;
mod classes;
mod cover;
mod exhaust;
mod graph;
mod hashing;
mod neighbours;
mod patterns;
mod pool;
mod prover;
mod reporter;
mod solver;
mod sweeper;

use std::sync::OnceLock;

use super::Options;
use crate::engine::{
    Budget, Checkpoint, Counters, Engine, ExtraClauses, Outlook, Step, Task, Team,
};
use crate::tuning::{blend, ramp};
use build::Builder;
use pool::Pool;
use reporter::Reporter;
use sweeper::Sweeper;

/// About what peeling holds, and what the sweep does.
const PEELING_BYTES_PER_LITERAL: usize = 10;
const SWEEPING_BYTES_PER_LITERAL: usize = 16;

pub(crate) struct SweepTeam<'a> {
    task: Task<'a>,
    options: Options,
    extra_clauses: ExtraClauses,
    pool: Pool,
    is_named: bool,
    /// From 0 to 1: how far the formula counts as large.
    large: f64,
    /// The same for not being huge.
    moderate: f64,
    /// The ticks for which the sweep wants its thread to itself.
    ticks_alone: f64,
    /// From 0 to 1: how far the recovered circuit is free of side constraints.
    unconstrained: OnceLock<f64>,
}

impl<'a> SweepTeam<'a> {
    /// A team that `is_named` by the user goes on where it would otherwise leave the formula to clause learning.
    pub(crate) fn new(
        task: Task<'a>,
        mut options: Options,
        extra_clauses: ExtraClauses,
        is_named: bool,
    ) -> Self {
        if is_named {
            options.last_effort = options.named_effort;
            options.lone_goal_effort = options.named_effort;
        }
        let features = task.features();
        let size = features.literals / options.large_literals;
        let large = ramp(size, 0.8, 1.25);
        // On a huge formula the first look alone takes seconds.
        let moderate = ramp(size, 10.0, 7.0);
        let goes_first = features.circuit * large * moderate;
        Self {
            ticks_alone: options.first_ticks * features.literals * goes_first,
            task,
            options,
            extra_clauses,
            pool: Pool::default(),
            is_named,
            large,
            moderate,
            unconstrained: OnceLock::new(),
        }
    }

    /// A search that goes on from `checkpoint` does not wait for the sweep again.
    pub(crate) fn resuming(mut self, checkpoint: &Checkpoint) -> Self {
        self.ticks_alone -= checkpoint.age as f64;
        self
    }

    fn literals(&self) -> usize {
        self.task.formula.literal_count()
    }

    /// From 0 to 1: how far the formula is one circuit with its output asserted, as a miter is.
    fn purity(&self) -> f64 {
        self.task.features().circuit * self.unconstrained.get().unwrap_or(&1.0)
    }

    /// The share of the time that the sweep has earned, once that shows.
    fn earned_share(&self, sweeper: &Sweeper<'_>) -> Option<f64> {
        let options = &self.options;
        let earned = options.promised_share * sweeper.promise()?.powf(0.75 * (1.0 + self.large));
        let is_early = sweeper.ticks() < options.early_ticks;
        let most = if is_early {
            options.early_share
        } else {
            options.most_share
        };
        let looks = sweeper.ticks() as f64 / (options.opening_ticks * self.literals() as f64);
        let constrained = options.constrained_share / looks.max(1.0);
        Some(earned.min(blend(constrained, most, self.purity())))
    }

    /// Whether the sweep should leave the race, with its equivalences, for the sake of the time and the memory.
    fn is_spent(&self, sweeper: &Sweeper<'_>) -> bool {
        let (options, literals) = (&self.options, self.literals() as f64);
        let holds_memory = ramp(
            literals,
            options.small_literals,
            1.25 * options.small_literals,
        );
        let least = holds_memory * blend(options.least_share, options.looking_share, self.large);
        let is_late = self.large * sweeper.ticks() as f64 > options.patient_ticks * literals;
        !self.is_named
            && (self
                .earned_share(sweeper)
                .is_some_and(|share| share < least)
                || is_late && sweeper.has_stalled())
    }

    /// The outlook before the first candidates have been tried.
    fn opening(&self, spent: f64) -> Outlook {
        let (options, features) = (&self.options, self.task.features());
        let is_due = spent < options.opening_ticks * features.literals;
        let share = blend(
            options.looking_share,
            options.opening_share,
            self.purity() * f64::from(is_due),
        );
        Outlook::Wants(blend(options.least_share, share, self.moderate))
    }
}

impl Team for SweepTeam<'_> {
    fn outlook(&self) -> Outlook {
        if self.ticks_alone > 0.0 {
            Outlook::Wants(1.0)
        } else {
            self.opening(0.0)
        }
    }

    fn member(&self, index: usize) -> Box<dyn Engine + '_> {
        Box::new(Member {
            team: self,
            index,
            stage: Stage::Waiting,

            granted: 0,
            earlier_ticks: 0,
        })
    }

    fn member_bytes(&self) -> usize {
        PEELING_BYTES_PER_LITERAL * self.literals()
    }
}

enum Stage<'t> {
    /// The first member starts at once, and the others when it has come to hard pairs.
    Waiting,
    Building(Box<Builder<'t>>),
    Sweeping(Box<Sweeper<'t>>),
}

struct Member<'t> {
    team: &'t SweepTeam<'t>,
    index: usize,
    stage: Stage<'t>,

    granted: u64,
    /// The ticks of the stages before this one.
    earlier_ticks: u64,
}

impl Member<'_> {
    fn spent(&self) -> u64 {
        let ticks = match &self.stage {
            Stage::Waiting => 0,
            Stage::Building(builder) => builder.ticks(),
            Stage::Sweeping(sweeper) => sweeper.ticks(),
        };
        ((1.0 + self.team.large) * (self.earlier_ticks + ticks) as f64) as u64
    }

    fn step(&mut self) -> Step {
        let (team, task) = (self.team, &self.team.task);
        match &mut self.stage {
            Stage::Sweeping(sweeper) => return sweeper.step(),
            Stage::Building(builder) => {
                if !builder.step()
                    && let Stage::Building(builder) =
                        std::mem::replace(&mut self.stage, Stage::Waiting)
                {
                    self.earlier_ticks += builder.ticks();
                    let sweeper =
                        Sweeper::new(*builder, task, self.index, &team.pool, &team.options);
                    self.stage = Stage::Sweeping(Box::new(sweeper));
                }
            }
            Stage::Waiting => {
                let Some(circuit) = task.circuit(&mut self.earlier_ticks) else {
                    return Step::GaveUp;
                };
                let share = circuit.gate_clauses() as f64 / task.formula.clause_count() as f64;
                // The output itself may take a few clauses.
                let constraints = 1.0 - share - 8.0 / task.formula.clause_count() as f64;
                let most = team.options.constraint_share;
                team.unconstrained
                    .get_or_init(|| ramp(constraints, most, most / 10.0));
                if share < team.options.gate_share && !team.is_named {
                    return Step::GaveUp;
                }
                let extra_clauses = (self.index == 0).then(|| team.extra_clauses.clone());
                let reporter = Reporter::new(task.proof_writer(), extra_clauses);
                self.stage =
                    Stage::Building(Box::new(Builder::new(circuit, reporter, &team.options)));
            }
        }
        Step::Paused
    }
}

impl Engine for Member<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        let team = self.team;
        let is_waiting = matches!(self.stage, Stage::Waiting);
        if !team.options.sweep
            || self.index > 0 && is_waiting && (team.pool.is_closed() || team.large > 0.5)
        {
            return Step::GaveUp;
        } else if self.index > 0 && is_waiting && !team.pool.has_claims() {
            return Step::Paused;
        }
        self.granted = self.granted.saturating_add(ticks);
        if is_waiting && self.granted < team.task.circuit_cost() {
            return Step::Paused;
        }
        let (mut budget, mut step) = (Budget::new(self.granted, team.task.stop), Step::Paused);
        while matches!(step, Step::Paused) && !budget.is_spent(self.spent()) {
            step = self.step();
        }
        if let (Stage::Sweeping(sweeper), Step::Paused) = (&mut self.stage, &step)
            && team.is_spent(sweeper)
        {
            sweeper.reporter.post();
            return Step::GaveUp;
        }
        step
    }

    fn counters(&self) -> Counters {
        let (merged, refuted) = match &self.stage {
            Stage::Sweeping(sweeper) => (sweeper.progress.merged, sweeper.progress.refuted),
            _ => (0, 0),
        };
        vec![
            ("merges", merged),
            ("counterexamples", refuted),
            ("ticks", self.spent()),
        ]
    }

    fn bytes(&self) -> usize {
        match &self.stage {
            Stage::Waiting => 0,
            Stage::Building(_) => SWEEPING_BYTES_PER_LITERAL * self.team.literals(),
            Stage::Sweeping(sweeper) => sweeper.bytes(),
        }
    }

    fn outlook(&mut self) -> Outlook {
        let team = self.team;
        match &self.stage {
            Stage::Waiting if self.index > 0 && !team.pool.has_claims() => Outlook::Wants(0.0),
            _ if (self.granted as f64)
                < team.ticks_alone * team.unconstrained.get().unwrap_or(&1.0) =>
            {
                Outlook::Wants(1.0)
            }
            Stage::Sweeping(sweeper) => match team.earned_share(sweeper) {
                Some(share) => {
                    // One hard pair hides all promise, and a small miter may be done before the look is over.
                    let options = &team.options;
                    let looked = sweeper.ticks() as f64 / options.trial_ticks as f64;
                    let look = options.looking_share * (1.0 - looked);
                    Outlook::Wants(share.max(look).max(options.least_share))
                }
                None => team.opening(self.spent() as f64),
            },
            _ => team.opening(self.spent() as f64),
        }
    }
}

/// The others would otherwise wait for ever for hard pairs.
impl Drop for Member<'_> {
    fn drop(&mut self) {
        if self.index == 0 {
            self.team.pool.close();
        }
    }
}
