//! Listing models at a steady rate, by walking a decision tree over the variables of interest.
//!
//! No clause is added for a model that has been listed, so the millionth costs what the first did. Invariant: the
//! model of the `repairer` agrees with the path, so going down needs no search. Only turning a decision round does:
//! unit propagation refutes most such turns, repairing that model confirms many, and a search decides the rest.
//! That is plain backtracking on an exact cover, for as long as it keeps finding models, and otherwise clause learning.
//! A variable whose clauses the path has all satisfied is free, and not decided, so a leaf is a block of 2^n models.
//!
//! XOR and cardinality lines are left to the solver, whose theories also say which of their variables the path implies.

use std::borrow::Cow;

use super::incremental::Solver;
use super::repair::Repairer;
use crate::cnf::{Formula, Line, Lit, Model, Propagator, Var, VarMap};
use crate::engine::Budget;
use crate::engine::structure::Covers;

use crate::race::{EngineKind, Race, Verdict};

/// What the walk finds next.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Next {
    /// A leaf that it has not been at.
    Leaf,
    Exhausted,
    Interrupted,
}

struct Decision {
    /// Where on the trail the decided literal is.
    position: usize,
    /// Where its variable is among the shown ones.
    place: usize,
    /// Whether the other value has been dealt with.
    is_last: bool,
}

/// The distinct values that the models of a formula give to some variables.
pub(super) struct Enumeration {
    /// Ascending.
    pub(super) shown: Vec<Var>,
    /// The shown variables that may have any values at this leaf, ascending.
    pub(super) free: Vec<Var>,
    pub(super) repairer: Repairer,
    /// Its trail holds the decisions, each followed by what it implies.
    propagator: Propagator<'static>,
    /// How many literals of each clause are among the first `counted` of the trail.
    true_counts: Vec<i32>,
    counted: usize,
    lines: Vec<Line>,
    is_in_line: VarMap<bool>,

    /// The search for exact covers, with the ticks that it has left.
    covers: Option<(Covers, u64)>,
    solver: Solver,
    solver_is_loaded: bool,
    /// Takes the hard searches, if clause learning is known not to suit the formula.
    fallback: Option<Race>,
    decisions: Vec<Decision>,
}

impl Enumeration {
    /// Starts at the leaf of `first`, a model of `formula`, in which no clause repeats a variable.
    pub(super) fn new(formula: Formula, shown: Vec<Var>, first: Model, race: &Race) -> Self {
        let hides_helpers = shown
            .last()
            .is_none_or(|var| var.index() < formula.written_variable_count());
        let written = formula.without_encoding().filter(|_| hides_helpers);
        let written = written.map(|(clauses, lines)| (clauses, lines.to_vec()));
        let (formula, lines) = written.unwrap_or((formula, Vec::new()));
        let is_in_line = VarMap::named_by(
            formula.variable_count(),
            lines.iter().flat_map(|line| &line.lits),
        );
        let options = &race.tuning.structure;
        let covers = Covers::new(&formula, options).filter(|_| lines.is_empty());
        let mut propagator = Propagator::holding(Cow::Owned(formula));
        assert!(
            propagator.assume_units() && propagator.formula.is_satisfied_by(&first),
            "the walk starts at a model"
        );
        let mut walk = Self {
            shown,
            free: Vec::new(),
            repairer: Repairer::new(first, &propagator.formula),
            true_counts: vec![0; propagator.formula.clause_count()],
            counted: 0,
            propagator,
            lines,
            is_in_line,

            covers: covers.map(|covers| (covers, options.cover_ticks)),
            solver: Solver::like(race),
            solver_is_loaded: false,
            fallback: None,
            decisions: Vec::new(),
        };
        walk.descend(0);
        walk
    }

    /// Leaves the hard searches to `engine`.
    pub(super) fn fall_back_on(&mut self, engine: EngineKind) {
        if self.lines.is_empty() {
            let race = &mut self.solver.race;
            self.fallback = Some(Race {
                engines: vec![engine],
                observer: None,
                proof_folder: None,
                // These searches number the variables in their own way.
                phases: Vec::new(),
                preferred: Vec::new(),
                ..Race::clone(race)
            });
            race.conflict_limit = Some(race.tuning.cdcl.listing_conflicts);
        }
    }

    /// Whether it is already clear that this leaf is the last.
    pub(super) fn is_at_last(&self) -> bool {
        self.decisions.iter().all(|decision| decision.is_last)
    }

    /// Moves to the next leaf. `before_search` is called before each step that may take long.
    pub(super) fn advance(&mut self, before_search: &mut dyn FnMut()) -> Next {
        while let Some(Decision {
            position,
            place,
            is_last,
        }) = self.decisions.pop()
        {
            let turned = !self.propagator.trail()[position];
            self.count_up_to(position.min(self.counted));
            self.propagator.backtrack(position);
            if is_last || !self.decide(turned, place, true) {
                continue;
            }
            if !self.repairer.adapt(&self.propagator, position)
                || !self
                    .lines
                    .iter()
                    .all(|line| line.is_met(|lit| self.repairer.model.holds(lit)))
            {
                before_search();
                match self.search() {
                    Verdict::Satisfiable(model) => self.repairer.adopt(&self.propagator, &model),
                    Verdict::Unsatisfiable => continue,
                    Verdict::Unknown => return Next::Interrupted,
                }
            }
            self.free
                .truncate(self.free.partition_point(|&var| var < turned.var()));
            self.descend(place + 1);
            return Next::Leaf;
        }
        Next::Exhausted
    }

    /// The decisions, for the solver, which is loaded if it was not.
    fn path(&mut self) -> Vec<Lit> {
        if !std::mem::replace(&mut self.solver_is_loaded, true) {
            self.solver.add_formula(&self.propagator.formula);
            for line in &self.lines {
                self.solver.add_line(line);
            }
        }
        let decided = |decision: &Decision| self.propagator.trail()[decision.position];
        self.decisions.iter().map(decided).collect()
    }

    fn search(&mut self) -> Verdict {
        if let Some((covers, ticks)) = &mut self.covers {
            let stop = self.solver.race.stop();
            let budget = &mut Budget::new(*ticks, &stop);
            let found = covers.search(self.propagator.trail(), budget);
            *ticks = budget.left();
            match found {
                Ok(Some(model)) => {
                    let literals = self.propagator.formula.literal_count() as u64;
                    *ticks += self.solver.race.tuning.structure.cover_reward * literals;
                    return Verdict::Satisfiable(model);
                }
                Ok(None) => return Verdict::Unsatisfiable,
                Err(_) if stop.is_requested() => return Verdict::Unknown,
                Err(_) => self.covers = None,
            }
        }
        let path = self.path();
        match (self.solver.solve_assuming(&path), &self.fallback) {
            (Verdict::Unknown, Some(race)) => {
                let mut restricted = self.propagator.formula.clone().into_owned();
                restricted.add_clauses(path.chunks(1));
                // A race that fails ends the list as a limit would.
                race.run(&restricted)
                    .map_or(Verdict::Unknown, |outcome| outcome.verdict)
            }
            (verdict, _) => verdict,
        }
    }

    /// Follows the model until every shown variable has a value or is free. Those before `first` are settled.
    fn descend(&mut self, first: usize) {
        let mut is_followed = false;
        for place in first..self.shown.len() {
            let var = self.shown[place];
            let lit = var.lit(self.repairer.model.value(var));
            if self.propagator.holds(lit) {
                continue;
            }
            self.count_up_to(self.propagator.trail().len());
            let mut clauses = self.propagator.occurrences.of_both(var).iter();
            let is_in_line = self.is_in_line[var];
            if !is_in_line && clauses.all(|&clause| self.true_counts[clause as usize] > 0) {
                self.free.push(var);
                continue;
            }
            if is_in_line && !std::mem::replace(&mut is_followed, true) {
                let path = self.path();
                self.solver.follow(&path);
            }
            let is_implied = is_followed && self.solver.is_implied(lit);
            is_followed &= is_implied;
            let consistent = self.decide(lit, place, is_implied);
            debug_assert!(consistent, "that model extends the path");
        }
    }

    /// Makes the counts those of the first `length` literals of the trail.
    fn count_up_to(&mut self, length: usize) {
        let (start, end) = (length.min(self.counted), length.max(self.counted));
        let change = if length < self.counted { -1 } else { 1 };
        for &lit in &self.propagator.trail()[start..end] {
            for &clause in self.propagator.occurrences.of(lit) {
                self.true_counts[clause as usize] += change;
            }
        }
        self.counted = length;
    }

    /// Extends the path by `lit`, and tells whether unit propagation lets it stand.
    fn decide(&mut self, lit: Lit, place: usize, is_last: bool) -> bool {
        let position = self.propagator.trail().len();
        self.decisions.push(Decision {
            position,
            place,
            is_last,
        });
        self.propagator.assume(lit)
    }
}
