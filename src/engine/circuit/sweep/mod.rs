//! SAT sweeping: merging the nodes of a circuit that compute the same function, from the inputs upwards.
//!
//! The two halves of a miter have many such nodes, and once those below a pair are merged, the pair differs only in a
//! few gates (Kuehlmann, "Dynamic Transition Relation Simplification for Bounded Property Checking", 2004; Mishchenko,
//! Chatterjee, Jiang and Brayton, "FRAIGs: A Unifying Representation for Logic Synthesis and Verification", 2005).
//!
//! The gates are recovered by [`Peeling`], and [`build`] makes a [`graph`] of them. Simulating [`patterns`] proposes
//! [`classes`] of equal nodes, and the [`sweeper`] settles each candidate by [`hashing`] or with the [`prover`]. The
//! [`journal`] writes the proof and posts what has been found, and the members of a team [`pool`] their hard pairs.

mod allowance;
mod build;
mod classes;
mod cover;
mod exhaust;
mod graph;
mod hashing;
mod journal;
mod neighbours;
mod patterns;
mod pool;
mod prover;
mod solver;
mod sweeper;

use std::sync::OnceLock;

use crate::engine::{Budget, Counters, Engine, ExtraClauses, Step, Task, Team};
use crate::gates::{Peeling, estimate_gate_share, is_pure_circuit};
use build::Builder;
use journal::Journal;
use pool::Pool;
use sweeper::{Efforts, Sweeper, Tally};

/// A formula is left alone unless this share of its clauses belongs to gates.
const LEAST_GATE_SHARE: f64 = 0.33;
/// About what peeling holds, and what the sweep does.
const PEELING_BYTES_PER_LITERAL: usize = 10;
const SWEEPING_BYTES_PER_LITERAL: usize = 16;
/// The graph of a formula with more literals does not fit the caches, so all takes twice as long. Only one member
/// sweeps it, to save memory.
pub(crate) const LARGE_CIRCUIT: usize = 1 << 20;
/// The sweep of a formula with fewer literals holds too little memory to be worth giving up.
const SMALL_CIRCUIT: usize = 1 << 17;
/// There it never counts as less far on than this, which gets it a hundredth of the time. Elsewhere it gives up.
const LEAST_PROGRESS: f64 = 0.001;
/// On a large formula it gives up below this.
const LEAST_PROGRESS_IF_LARGE: f64 = 0.02;
/// After this long it also does once its merges stall. Clause learning is better at the hard pairs of such a circuit,
/// and gets it without all that has been merged.
const PATIENT_TICKS_PER_LITERAL: u64 = 500;
/// Merging nodes is no sure way to an answer, so the sweep gets at most four fifths of the time, and an eighth
/// where the circuit has side constraints.
const MOST_PROGRESS: f64 = 0.6;
const MOST_PROGRESS_UNDER_CONSTRAINTS: f64 = 0.025;
/// For its first ticks it gets at most half, since clause learning soon answers many circuits that look like miters.
const EARLY_TICKS: u64 = 400_000_000;
const MOST_EARLY_PROGRESS: f64 = 0.2;
/// The first candidates should have been tried after this long. If not, the sweep gets a tenth of the time.
const OPENING_TICKS_PER_LITERAL: u64 = 2000;
const OVERDUE_PROGRESS: f64 = 0.02;
/// In a race the sweep gives up before a pair may take a second or two, and leaves a lone goal to clause learning.
const EFFORTS: Efforts = Efforts {
    last: 29,
    for_lone_goal: 21,
};
const EFFORTS_IF_NAMED: Efforts = Efforts {
    last: 35,
    for_lone_goal: 35,
};

pub(super) struct SweepTeam<'a> {
    task: Task<'a>,
    board: ExtraClauses,
    pool: Pool,
    is_named: bool,
    is_pure_circuit: OnceLock<bool>,
}

impl<'a> SweepTeam<'a> {
    pub(super) fn new(task: Task<'a>, board: ExtraClauses, is_named: bool) -> Self {
        Self {
            task,
            board,
            pool: Pool::default(),
            is_named,
            is_pure_circuit: OnceLock::new(),
        }
    }

    fn literals(&self) -> usize {
        self.task.formula.literals().len()
    }

    pub(super) fn is_pure_circuit(&self) -> bool {
        *self
            .is_pure_circuit
            .get_or_init(|| is_pure_circuit(self.task.formula))
    }

    pub(super) fn is_large(&self) -> bool {
        self.literals() > LARGE_CIRCUIT
    }

    /// A large formula is mostly an unrolled design, which the sweep simplifies but seldom answers. So it must do better.
    fn promise(&self, sweeper: &Sweeper<'_>) -> Option<f64> {
        let promise = sweeper.promise()?.powi(1 + i32::from(self.is_large()));
        let most = match (self.is_pure_circuit(), sweeper.ticks() < EARLY_TICKS) {
            (false, _) => MOST_PROGRESS_UNDER_CONSTRAINTS,
            (true, true) => MOST_EARLY_PROGRESS,
            (true, false) => MOST_PROGRESS,
        };
        Some(promise.min(most))
    }

    /// Whether the sweep should leave the race, with its findings, for the sake of the time and the memory.
    fn is_spent(&self, sweeper: &Sweeper<'_>) -> bool {
        let is_below = |least| self.promise(sweeper).is_some_and(|promise| promise < least);
        if self.is_named || self.literals() <= SMALL_CIRCUIT {
            false
        } else if self.is_large() {
            let is_late = sweeper.ticks() > PATIENT_TICKS_PER_LITERAL * self.literals() as u64;
            is_below(LEAST_PROGRESS_IF_LARGE) || is_late && sweeper.has_stalled()
        } else {
            is_below(LEAST_PROGRESS)
        }
    }

    fn is_worth_sweeping(&self, gate_share: f64) -> bool {
        self.is_named || gate_share >= LEAST_GATE_SHARE
    }
}

impl Team for SweepTeam<'_> {
    fn member(&self, index: usize) -> Box<dyn Engine + '_> {
        Box::new(Member {
            team: self,
            index,
            stage: Stage::Waiting,
            tally: Tally::default(),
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
    Peeling(Box<Peeling<'t>>),
    Building(Box<Builder<'t>>),
    Sweeping(Box<Sweeper<'t>>),
}

impl Stage<'_> {
    fn ticks(&self) -> u64 {
        match self {
            Self::Waiting => 0,
            Self::Peeling(peeling) => peeling.ticks,
            Self::Building(builder) => builder.ticks(),
            Self::Sweeping(sweeper) => sweeper.ticks(),
        }
    }
}

struct Member<'t> {
    team: &'t SweepTeam<'t>,
    index: usize,
    stage: Stage<'t>,
    tally: Tally,
    granted: u64,
    /// The ticks of the stages before this one.
    earlier_ticks: u64,
}

impl Member<'_> {
    fn spent(&self) -> u64 {
        let slowdown = 1 + u64::from(self.team.is_large());
        slowdown * (self.earlier_ticks + self.stage.ticks())
    }

    fn step(&mut self) -> Step {
        let goes_on = match &mut self.stage {
            Stage::Waiting => false,
            Stage::Peeling(peeling) => peeling.step(),
            Stage::Building(builder) => builder.step(),
            Stage::Sweeping(sweeper) => return sweeper.step(),
        };
        if goes_on || self.begin_next_stage() {
            Step::Paused
        } else {
            Step::GaveUp
        }
    }

    /// Returns false if the formula is not enough of a circuit.
    fn begin_next_stage(&mut self) -> bool {
        let (team, task) = (self.team, &self.team.task);
        self.earlier_ticks += self.stage.ticks();
        self.stage = match std::mem::replace(&mut self.stage, Stage::Waiting) {
            Stage::Waiting => {
                if !team.is_worth_sweeping(estimate_gate_share(task.formula)) {
                    return false;
                }
                // What completes a one-sided gate does not follow from the formula, so no proof could log it.
                Stage::Peeling(Box::new(Peeling::new(task.formula, task.proof.is_none())))
            }
            Stage::Peeling(peeling) => {
                let circuit = peeling.finish();
                let share = circuit.gate_clauses() as f64 / task.formula.clause_count() as f64;
                if !team.is_worth_sweeping(share) {
                    return false;
                }
                let board = (self.index == 0).then(|| team.board.clone());
                let journal = Journal::new(task.proof_writer(), board);
                Stage::Building(Box::new(Builder::new(circuit, journal)))
            }
            Stage::Building(builder) => {
                let efforts = if team.is_named {
                    EFFORTS_IF_NAMED
                } else {
                    EFFORTS
                };
                let sweeper = Sweeper::new(builder.finish(), task, self.index, &team.pool, efforts);
                Stage::Sweeping(Box::new(sweeper))
            }
            sweeping @ Stage::Sweeping(_) => sweeping,
        };
        true
    }
}

impl Engine for Member<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        let team = self.team;
        if self.index > 0 && matches!(self.stage, Stage::Waiting) {
            if team.pool.is_closed() || team.is_large() {
                return Step::GaveUp;
            } else if !team.pool.has_claims() {
                return Step::Paused;
            }
        }
        self.granted = self.granted.saturating_add(ticks);
        let (mut budget, mut step) = (Budget::new(self.granted, team.task.stop), Step::Paused);
        while matches!(step, Step::Paused) && !budget.is_spent(self.spent()) {
            step = self.step();
        }
        if let Stage::Sweeping(sweeper) = &mut self.stage {
            self.tally = sweeper.tally();
            if matches!(step, Step::Paused) && team.is_spent(sweeper) {
                sweeper.post();
                return Step::GaveUp;
            }
        }
        step
    }

    fn counters(&self) -> Counters {
        vec![
            ("merges", self.tally.merged),
            ("counterexamples", self.tally.refuted),
            ("ticks", self.spent()),
        ]
    }

    fn bytes(&self) -> usize {
        match &self.stage {
            Stage::Waiting => 0,
            Stage::Peeling(_) => self.team.member_bytes(),
            Stage::Building(_) => SWEEPING_BYTES_PER_LITERAL * self.team.literals(),
            Stage::Sweeping(sweeper) => sweeper.bytes(),
        }
    }

    /// `None` until the first candidates have been tried.
    fn progress(&self) -> Option<f64> {
        let promise = match &self.stage {
            Stage::Waiting if self.index > 0 && !self.team.pool.has_claims() => return Some(0.0),
            Stage::Sweeping(sweeper) => self.team.promise(sweeper),
            _ => None,
        };
        let is_overdue = self.spent() > OPENING_TICKS_PER_LITERAL * self.team.literals() as u64;
        let promise = promise
            .or(is_overdue.then_some(OVERDUE_PROGRESS))?
            .max(LEAST_PROGRESS);
        // A long attempt is paid for afterwards, and the race should not take that time for work still to come.
        Some(promise * self.granted as f64 / self.spent().max(self.granted).max(1) as f64)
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
