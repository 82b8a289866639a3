//! Telling the helper variables of unary encodings from the variables that they count, and one encoding from another.
//!
//! Sequential counters, totalizers and sorting networks are all made of *adders*: a few clauses that add two unary
//! numbers. An adder's clauses hang together by triangles, in which each two share a literal, and no triangle leaves
//! it. Two digits of one number never meet in a clause, while a counted literal meets all others of its adder.
//! Everything here is a guess, which the caller checks.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cnf::{Equivalences, Formula, Lit, LitMap, Occurrences, Var, VarMap};
use crate::engine::structure::residual::LOOKUP_TICKS;
use crate::engine::{Budget, Budgeted};
use crate::sorting::distinct;

/// A comparator, which adds two single digits, has this many clauses.
const SMALLEST_ADDER: usize = 3;
/// A clause of an adder names a digit of each operand, and one of the sum.
pub(super) const LONGEST_CLAUSE: usize = 3;

pub(super) struct Helpers<'a> {
    formula: &'a Formula,
    occurrences: Occurrences,
    /// For each clause, the first clause of its adder, if it is in one.
    adders: Vec<Option<u32>>,
    pub(super) is_helper: VarMap<bool>,
}

impl<'a> Helpers<'a> {
    /// No clause of `formula` is longer than an adder's.
    pub(super) fn find(formula: &'a Formula, budget: &mut Budget) -> Budgeted<Self> {
        budget.spend(30 * formula.literals().len())?;
        let mut helpers = Self {
            formula,
            occurrences: Occurrences::new(formula),
            adders: vec![None; formula.clause_count()],
            is_helper: VarMap::new(formula.variable_count(), false),
        };
        for clauses in helpers.large_sets(helpers.triangles(budget)?) {
            budget.spend(8 * LOOKUP_TICKS * clauses.len())?;
            helpers.mark_digits(&clauses);
        }
        while helpers.mark_gate_outputs(budget)? {}
        Ok(helpers)
    }

    /// Those of the `sets` of clauses that are large enough for an adder.
    fn large_sets(&self, mut sets: Equivalences) -> Vec<Vec<u32>> {
        let mut members = vec![Vec::new(); self.adders.len()];
        for index in 0..members.len() as u32 {
            members[sets.least(index) as usize].push(index);
        }
        members.retain(|set| set.len() >= SMALLEST_ADDER);
        members
    }

    fn clause(&self, index: u32) -> &'a [Lit] {
        self.formula.clause(index as usize)
    }

    /// The literals that share a clause with `lit`, each with that clause.
    fn neighbours(&self, lit: Lit) -> impl Iterator<Item = (u32, Lit)> {
        self.occurrences.of(lit).iter().flat_map(move |&index| {
            let others = self
                .clause(index)
                .iter()
                .filter(move |&&other| other != lit);
            others.map(move |&other| (index, other))
        })
    }

    fn triangles(&self, budget: &mut Budget) -> Budgeted<Equivalences> {
        let mut sets = Equivalences::new(self.formula.clause_count());
        // The latest literal that each has been a neighbour of, and in which clause.
        let mut met = LitMap::new(self.formula.variable_count(), None);
        for first in Lit::all(self.formula.variable_count()) {
            for (index, second) in self.neighbours(first) {
                met[second] = Some((first, index));
            }
            for (one, second) in self.neighbours(first).filter(|&(_, second)| first < second) {
                budget.spend(10 + 40 * self.occurrences.of(second).len())?;
                for (two, third) in self.neighbours(second).filter(|&(two, _)| two != one) {
                    if let Some((_, three)) = met[third].filter(|&(lit, _)| lit == first) {
                        sets.join(one, two);
                        sets.join(one, three);
                    }
                }
            }
        }
        Ok(sets)
    }

    /// If `clauses` look like an adder, marks the literals that do not meet all others.
    fn mark_digits(&mut self, clauses: &[u32]) {
        let mut met = FxHashMap::<Lit, FxHashSet<Lit>>::default();
        for clause in self.formula.clauses_at(clauses) {
            for &lit in clause {
                met.entry(lit).or_default().extend(clause);
            }
        }
        let adds = self
            .formula
            .clauses_at(clauses)
            .any(|clause| clause.len() == LONGEST_CLAUSE);
        if adds && met.keys().all(|&lit| !met.contains_key(&!lit)) {
            for &index in clauses {
                self.adders[index as usize] = Some(clauses[0]);
            }
            for (lit, others) in &met {
                self.is_helper[lit.var()] |= others.len() < met.len();
            }
        }
    }

    /// A comparator with an unused output is a plain gate. Marks the outputs of such gates over helper variables, and
    /// tells whether there were any.
    fn mark_gate_outputs(&mut self, budget: &mut Budget) -> Budgeted<bool> {
        budget.spend(20 * self.formula.variable_count())?;
        let mut found = false;
        for lit in Lit::all(self.formula.variable_count()) {
            let is_input = |(index, other): (u32, Lit)| {
                self.adders[index as usize].is_none() && self.is_helper[other.var()]
            };
            if !self.is_helper[lit.var()]
                && self.neighbours(lit).all(is_input)
                && self.neighbours(lit).count() == 2
            {
                self.is_helper[lit.var()] = true;
                found = true;
            }
        }
        Ok(found)
    }

    /// The sets of clauses that helper variables connect.
    pub(super) fn encodings(&self, budget: &mut Budget) -> Budgeted<Vec<Vec<u32>>> {
        let part = |index: u32| self.adders[index as usize].unwrap_or(index);
        let parts_with = |lit: Lit| self.occurrences.of(lit).iter().map(|&index| part(index));
        let mut sets = Equivalences::new(self.formula.clause_count());
        for index in 0..self.adders.len() as u32 {
            sets.join(index, part(index));
        }
        for var in Var::first(self.formula.variable_count()).filter(|&var| self.is_helper[var]) {
            let consumers = distinct(parts_with(var.negative()));
            for (index, neighbour) in self.neighbours(var.positive()) {
                budget.spend(20 + 5 * consumers.len() * self.occurrences.of(!neighbour).len())?;
                // Where an adder is encoded in both directions, each direction belongs to an encoding of its own.
                let is_converse = |&other: &u32| parts_with(!neighbour).any(|part| part == other);
                for &consumer in consumers.iter().filter(|other| !is_converse(other)) {
                    sets.join(index, consumer);
                }
            }
        }
        let mut sets = self.large_sets(sets);
        sets.retain(|set| {
            set.iter()
                .any(|&index| self.adders[index as usize].is_some())
        });
        Ok(sets)
    }
}
