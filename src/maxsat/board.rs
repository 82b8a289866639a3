//! What the members share: the problem, the best solution and the lower bound.
//!
//! Invariants: no solution gets onto the board before it and its cost are checked against the input. No solution that is
//! better than the board's costs less than the lower bound.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::task::Poll;

use rand_xoshiro::rand_core::SeedableRng;

use crate::cnf::{Formula, Model, Normalised, Numbering, WeightedFormula, is_tautology};
use crate::engine::{Rng, Stop};
use crate::platform::lock;
use crate::race::{EngineReport, Event, Race};
use crate::sorting::distinct;

/// Fewer than 2^32 weights of 64 bits cannot overflow it. The highest value stands for infinity.
pub(super) type Cost = u128;

/// An assignment that satisfies the hard clauses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The value of each variable.
    pub model: Model,
    /// The weight of the soft clauses that it leaves false.
    pub cost: u128,
}

/// How a search for the cheapest solution ended.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Optimum {
    /// The cheapest solution that was found.
    pub best: Option<Solution>,
    /// Whether there is no better one. Without a solution, this says that the hard clauses have none.
    pub is_proved: bool,
    /// No solution costs less.
    pub lower_bound: u128,
}

pub(super) struct Board<'a> {
    /// With the hints renumbered, and a member's part of the memory.
    pub(super) race: Race,
    /// The soft clauses and then the hard ones, over dense variables. None names a variable twice.
    pub(super) clauses: Formula,
    /// Those of the soft clauses, none of them 0.
    pub(super) weights: Vec<Cost>,
    pub(super) stop: Stop,
    input: &'a WeightedFormula,
    numbering: Numbering,
    listener: &'a (dyn Fn(&Solution) + Sync),
    /// Its model is over the dense variables.
    optimum: Mutex<Optimum>,
    /// Those of the members, by their index.
    reports: Mutex<BTreeMap<usize, EngineReport>>,
}

impl Optimum {
    fn upper_bound(&self) -> Cost {
        self.best.as_ref().map_or(Cost::MAX, |best| best.cost)
    }
}

impl<'a> Board<'a> {
    pub(super) fn new(
        race: &Race,
        input: &'a WeightedFormula,
        listener: &'a (dyn Fn(&Solution) + Sync),
    ) -> Self {
        let numbering = Normalised::new(&input.clauses).numbering;
        let dense = |lit: &_| numbering.to_dense(*lit);
        let mut clauses = Formula::with_variables(numbering.variable_count());
        let mut weights = Vec::new();
        for is_soft in [true, false] {
            for (clause, weight) in input.clauses() {
                if weight.is_some() == is_soft && weight != Some(0) && !is_tautology(clause) {
                    clauses.add_clause(&distinct(clause.iter().filter_map(dense)));
                    weights.extend(weight.map(Cost::from));
                }
            }
        }
        let preferred = race
            .preferred
            .iter()
            .filter_map(|var| Some(dense(&var.positive())?.var()));
        Self {
            race: Race {
                phases: race.phases.iter().filter_map(dense).collect(),
                preferred: preferred.collect(),
                memory_limit: race.memory_limit.map(|bytes| bytes / race.threads.max(3)),
                ..race.clone()
            },
            clauses,
            weights,
            stop: race.stop(),
            input,
            numbering,
            listener,
            optimum: Mutex::default(),
            reports: Mutex::default(),
        }
    }

    /// The cost of the best solution.
    pub(super) fn upper_bound(&self) -> Cost {
        lock(&self.optimum).upper_bound()
    }

    pub(super) fn best(&self) -> Option<Solution> {
        lock(&self.optimum).best.clone()
    }

    /// Notes that no solution which is better than the board's costs less than `bound`.
    pub(super) fn raise_bound(&self, bound: Cost) {
        let optimum = &mut lock(&self.optimum);
        optimum.lower_bound = optimum.lower_bound.max(bound).min(optimum.upper_bound());
        if optimum.lower_bound == optimum.upper_bound() {
            optimum.is_proved = true;
            self.stop.end();
        }
    }

    pub(super) fn conclude(&self) -> Optimum {
        let mut optimum = lock(&self.optimum).clone();
        if let Some(best) = &mut optimum.best {
            best.model = self.numbering.model_of_input(best.model.clone());
        }
        optimum
    }

    /// Takes `solution` if it is better than the best.
    pub(super) fn offer(&self, solution: &Solution) {
        let mut optimum = lock(&self.optimum);
        if solution.cost < optimum.upper_bound() {
            let model = self.numbering.model_of_input(solution.model.clone());
            if self.input.cost(&model) != Some(solution.cost) || solution.cost < optimum.lower_bound
            {
                self.stop.end();
                panic!("internal error: a solution does not have its cost");
            }
            (self.listener)(&Solution { model, ..*solution });
            optimum.best = Some(solution.clone());
            drop(optimum);
            self.raise_bound(0);
        }
    }

    /// Shows the observer the work so far, now that the member of this index has made `report`.
    fn post(&self, index: usize, mut report: EngineReport) {
        let mut reports = lock(&self.reports);
        let earlier = reports.range(..index);
        report.members += earlier
            .filter(|(_, other)| other.kind == report.kind)
            .count();
        reports.insert(index, report);
        if self.race.is_out_of_conflicts(reports.values()) {
            self.stop.end();
        }
        self.race
            .announce(Event::Progress(&EngineReport::of_teams(reports.values())));
    }
}

/// One search's place at the board.
pub(super) struct Member<'a> {
    pub(super) board: &'a Board<'a>,
    pub(super) index: usize,
    /// The work of its finished turns.
    pub(super) ticks: Cell<u64>,
}

impl Member<'_> {
    pub(super) fn seed(&self) -> u64 {
        self.board.race.seed ^ (self.index as u64) << 40
    }

    pub(super) fn rng(&self) -> Rng {
        Rng::seed_from_u64(self.seed())
    }

    /// Ends the turn. `ticks` and `report` are of all turns so far.
    pub(super) async fn pause(&self, ticks: u64, report: EngineReport) {
        self.board.post(self.index, report);
        self.wait_until(ticks).await;
    }

    /// Lets the others on the thread catch up with `ticks`.
    pub(super) async fn wait_until(&self, ticks: u64) {
        self.ticks.set(ticks);
        let mut first = Some(Poll::Pending);
        std::future::poll_fn(|_| first.take().unwrap_or(Poll::Ready(()))).await;
    }
}
