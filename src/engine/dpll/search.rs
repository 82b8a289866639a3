//! The search loop, in moves small enough to pause between any two.
//!
//! The trail holds the true literals in order. Its first `visited` have been propagated, and its first `counted`
//! are counted in the open clauses. When a branch fails, its negation stays on the trail as a consequence of the branches
//! above it, and the proof gets the clause that says so.

use std::collections::VecDeque;

use super::open::OpenClauses;
use super::watches::Watches;
use super::{Branching, DpllTeam};
use crate::cnf::{Formula, Lit, LitMap, Model, Occurrences, Var};
use crate::engine::{Counters, Engine, Move, Step, Team};
use crate::proof::ProofWriter;

/// Measured costs: of a move, of a clause that it looks at, and of a variable that a decision compares.
const MOVE_TICKS: u64 = 15;
const CLAUSE_TICKS: u64 = 6;
const VARIABLE_TICKS: u64 = 2;
/// On formulas beyond the caches, everything takes this many times as long.
const CACHE_MISS_FACTOR: u64 = 4;
const CACHED_BYTES: usize = 8 << 20;
const POLL_TICKS: u64 = 100_000;

/// A branch whose other side is still to be tried.
struct Branch {
    lit: Lit,
    /// The lengths of the trail and of `failed` before the branch.
    trail: usize,
    failed: usize,
    lowest_open: usize,
}

pub(super) struct Search<'a> {
    team: &'a DpllTeam<'a>,
    formula: &'a Formula,
    watches: Watches,
    open: OpenClauses<'a>,
    /// How many clauses have been entered in `watches` and `open`.
    entered: usize,
    truth: LitMap<bool>,
    trail: Vec<Lit>,
    visited: usize,
    counted: usize,
    /// Units that wait until no literal is pure, with their clauses.
    units: VecDeque<(Lit, usize)>,
    branches: Vec<Branch>,
    /// The branch that has failed and is being undone.
    undoing: Option<Branch>,
    /// The failed branches whose clauses the proof holds.
    failed: Vec<Lit>,
    /// No variable below this one is both free and in an open clause.
    lowest_open: usize,
    proof: ProofWriter,
    ticks: u64,
    allowance: u64,
    decisions: u64,
    conflicts: u64,
    propagations: u64,
    pure_literals: u64,
}

impl<'a> Search<'a> {
    pub(super) fn new(team: &'a DpllTeam<'a>) -> Self {
        let formula = team.task.formula;
        let occurrences = Occurrences::new(formula);
        Self {
            team,
            formula,
            watches: Watches::new(formula, &occurrences),
            open: OpenClauses::new(formula, occurrences, team.options.length_factor),
            entered: 0,
            truth: LitMap::new(formula.variable_count(), false),
            trail: Vec::new(),
            visited: 0,
            counted: 0,
            units: VecDeque::new(),
            branches: Vec::new(),
            undoing: None,
            failed: Vec::new(),
            lowest_open: 0,
            proof: team.task.proof_writer(),
            ticks: 0,
            allowance: 0,
            decisions: 0,
            conflicts: 0,
            propagations: 0,
            pure_literals: 0,
        }
    }

    /// Makes the most urgent move, and returns the answer if that gives one.
    #[inline]
    fn advance(&mut self) -> Option<Step> {
        self.ticks += MOVE_TICKS;
        if self.entered < self.formula.clause_count() {
            self.enter_clause();
        } else if let Some(branch) = &self.undoing {
            self.backtrack_to(branch.trail);
        } else if let Some(&lit) = self.trail.get(self.visited) {
            return self.propagate(lit).and_then(|clause| self.fail(clause));
        } else if let Some(&lit) = self.trail.get(self.counted) {
            self.counted += 1;
            self.ticks += CLAUSE_TICKS * self.open.load(lit) as u64;
            self.open.count(lit, &self.truth);
        } else if self.open.all_satisfied() {
            self.trace(Move::AllSatisfied);
            let model = Model::from_fn(self.formula.variable_count(), |var| {
                self.truth[var.positive()]
            });
            return Some(Step::Satisfied(model));
        } else if self.team.options.pure_literals
            && let Some(lit) = self.open.take_pure(&self.truth)
        {
            self.pure_literals += 1;
            self.assign(lit, Move::Pure(lit));
        } else if let Some((lit, clause)) = self.units.pop_front() {
            if !self.truth[lit] {
                self.assign(lit, Move::Unit(lit, self.formula.clause(clause)));
            }
        } else {
            self.branch();
        }
        None
    }

    fn enter_clause(&mut self) {
        let clause = self.formula.clause(self.entered);
        self.watches.watch(self.entered, clause);
        self.open.enter(clause);
        if let [lit] = *clause {
            self.units.push_back((lit, self.entered));
        }
        self.entered += 1;
    }

    #[inline]
    fn trace(&self, step: Move<'_>) {
        if let Some(tracer) = &self.team.task.tracer {
            tracer.tell(step, self.branches.len());
        }
    }

    fn assign(&mut self, lit: Lit, step: Move<'_>) {
        debug_assert!(!self.truth[lit] && !self.truth[!lit]);
        self.trace(step);
        self.truth[lit] = true;
        self.trail.push(lit);
    }

    /// Visits the clauses that `lit` shortens, and returns one that is false.
    #[inline]
    fn propagate(&mut self, lit: Lit) -> Option<usize> {
        self.visited += 1;
        self.propagations += 1;
        self.ticks += CLAUSE_TICKS * self.watches.load(!lit) as u64;
        self.watches
            .visit(!lit, &mut self.truth, |truth, unit, clause| {
                if self.team.branching == Branching::First {
                    return self.units.push_back((unit, clause));
                }
                truth[unit] = true;
                self.trail.push(unit);
                if let Some(tracer) = &self.team.task.tracer {
                    tracer.tell(
                        Move::Unit(unit, self.formula.clause(clause)),
                        self.branches.len(),
                    );
                }
            })
    }

    fn is_open(&self, var: Var) -> bool {
        let lit = var.positive();
        !self.truth[lit] & !self.truth[!lit] & (self.open.weight(lit) | self.open.weight(!lit) > 0)
    }

    fn branch(&mut self) {
        // With no conflict, an open clause has a free variable.
        while !self.is_open(Var::new(self.lowest_open)) {
            self.lowest_open += 1;
            self.ticks += VARIABLE_TICKS;
        }
        let hints = self.team.task.hints;
        let place = hints.preferred.iter().position(|&var| self.is_open(var));
        self.ticks += VARIABLE_TICKS * place.unwrap_or(hints.preferred.len()) as u64;
        let var = match (place, self.team.branching) {
            (Some(place), _) => hints.preferred[place],
            (None, Branching::First) => Var::new(self.lowest_open),
            (None, Branching::Weighted) => self.heaviest_variable(),
        };
        let satisfies_more = self.open.weight(var.positive()) >= self.open.weight(var.negative());
        let lit = var.lit(
            hints
                .phase(var)
                .unwrap_or(satisfies_more || self.team.branching == Branching::First),
        );
        self.decisions += 1;
        let (trail, failed) = (self.trail.len(), self.failed.len());
        self.assign(lit, Move::Branch(lit));
        self.branches.push(Branch {
            lit,
            trail,
            failed,
            lowest_open: self.lowest_open,
        });
    }

    /// The variable that shortens most on both sides.
    fn heaviest_variable(&mut self) -> Var {
        let window = self.lowest_open
            ..self
                .formula
                .variable_count()
                .min(self.lowest_open + self.team.options.window);
        self.ticks += VARIABLE_TICKS * window.len() as u64;
        let mut best = (0, Var::new(self.lowest_open));
        for var in window.map(Var::new) {
            let product = self
                .open
                .weight(var.positive())
                .saturating_mul(self.open.weight(var.negative()));
            let merit =
                product * u64::from(!self.truth[var.positive()] & !self.truth[var.negative()]);
            if merit > best.0 {
                best = (merit, var);
            }
        }
        best.1
    }

    /// Gives up the latest branch, or the search if there is none.
    fn fail(&mut self, clause: usize) -> Option<Step> {
        self.trace(Move::Conflict(self.formula.clause(clause)));
        self.conflicts += 1;
        self.units.clear();
        let Some(branch) = self.branches.pop() else {
            return Some(Step::Refuted);
        };
        if self.proof.is_on() {
            self.log_failure(&branch);
        }
        self.undoing = Some(branch);
        None
    }

    /// Logs that `branch` fails under those above it, and deletes the clauses of the failures below it.
    fn log_failure(&mut self, branch: &Branch) {
        let clause = || {
            self.branches
                .iter()
                .chain([branch])
                .map(|branch| !branch.lit)
        };
        let depth = self.branches.len();
        self.proof.add(clause());
        self.ticks += (CLAUSE_TICKS * (depth * (1 + self.failed.len() - branch.failed)) as u64) / 2;
        // Branches below this one are closed, so each failure that is left lies directly beneath it.
        for lit in self.failed.drain(branch.failed..) {
            self.proof.delete(clause().chain([!lit]));
        }
        self.failed.push(branch.lit);
    }

    /// Takes back literals until the trail has this length, and then tries the failed branch's other side.
    fn backtrack_to(&mut self, length: usize) {
        for lit in self.trail.drain(self.counted..) {
            self.truth[lit] = false;
        }
        if self.counted > length {
            self.counted -= 1;
            let lit = self.trail[self.counted];
            self.ticks += CLAUSE_TICKS * self.open.load(lit) as u64;
            self.open.withdraw(lit);
        } else if let Some(branch) = self.undoing.take() {
            self.visited = length;
            self.lowest_open = branch.lowest_open;
            self.assign(!branch.lit, Move::Backtrack(!branch.lit));
        }
    }
}

impl Engine for Search<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        let factor = if self.bytes() > CACHED_BYTES {
            CACHE_MISS_FACTOR
        } else {
            1
        };
        self.allowance = self.allowance.saturating_add(ticks.div_ceil(factor));
        while self.ticks < self.allowance && !self.team.task.stop.is_requested() {
            let next_poll = self.allowance.min(self.ticks + POLL_TICKS);
            while self.ticks < next_poll {
                if let Some(answer) = self.advance() {
                    return answer;
                }
            }
        }
        Step::Paused
    }

    fn counters(&self) -> Counters {
        vec![
            ("decisions", self.decisions),
            ("conflicts", self.conflicts),
            ("propagations", self.propagations),
            ("pure_literals", self.pure_literals),
        ]
    }

    fn bytes(&self) -> usize {
        self.team.member_bytes()
    }
}
