//! The order of the additions: always the two constraints with the shortest sum, and among those the least used, so
//! that the additions form a balanced tree along the small cuts of the formula.
//!
//! Dense formulas have no small cuts. But where a sum counts two literals of a long clause that is still to be added,
//! it only matters whether either is true, so a new variable *joins* them, in the sum and in the clause. That takes
//! the proof of the pigeonhole principle from n^4 steps to n^3.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::addition::Join;
use super::constraint::{Constraint, Place, Premise, Source};
use crate::cnf::{Lit, Var};
use crate::engine::structure::{Derivation, Options};
use crate::engine::{Budget, Budgeted};

/// One addition. Constraints are numbered: the premises in order, and then the sums.
pub(super) struct Step {
    pub(super) operands: [usize; 2],
    pub(super) joins: Vec<Join>,
    pub(super) sum: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pairing {
    length: usize,
    premises: usize,
    /// Breaks ties differently for each constraint, so that they do not all want the same partner.
    distance: usize,
    operands: [usize; 2],
}

struct Item {
    constraint: Constraint,
    /// How many premises it is the sum of; none once it has been used up.
    premises: usize,
}

#[derive(Default)]
pub(super) struct Schedule {
    items: Vec<Item>,
    pub(super) sources: Vec<Source>,
    /// The unused constraints that name each variable, with its weight there.
    holders: FxHashMap<Var, Vec<(usize, i64)>>,
    /// The clause whose variables form each of the first groups.
    clauses: Vec<usize>,
    queue: BinaryHeap<Reverse<Pairing>>,
}

impl Schedule {
    /// There is at least one premise.
    pub(super) fn new(
        premises: Vec<Premise>,
        options: &Options,
        budget: &mut Budget,
    ) -> Budgeted<Self> {
        let mut schedule = Self::default();
        let mut groups = FxHashMap::default();
        for (index, premise) in premises.iter().enumerate() {
            let vars = premise.terms.iter().map(|(lit, _)| lit.var());
            let is_long =
                matches!(premise.source, Source::Clause) && vars.len() >= options.shortest_joined;
            if options.joins && is_long && vars.clone().all(|var| !groups.contains_key(&var)) {
                groups.extend(vars.map(|var| (var, schedule.clauses.len() as u32)));
                schedule.clauses.push(index);
            }
        }
        for premise in premises {
            budget.spend(200 * premise.terms.len())?;
            let grouped = premise.terms.iter().map(|&(lit, weight)| {
                let next = groups.len() as u32;
                (*groups.entry(lit.var()).or_insert(next), lit, weight)
            });
            schedule.enter(Constraint::new(grouped, premise.bound, premise.modulus), 1);
            schedule.sources.push(premise.source);
        }
        for index in 0..schedule.items.len() {
            schedule.find_partner(index, budget)?;
        }
        Ok(schedule)
    }

    pub(super) fn constraint(&self, index: usize) -> &Constraint {
        &self.items[index].constraint
    }

    /// The next addition, with its joins defined; `None` once a single constraint is left.
    pub(super) fn next(
        &mut self,
        derivation: &mut Derivation,
        budget: &mut Budget,
    ) -> Budgeted<Option<Step>> {
        let Some(operands) = self.best_pair(budget)? else {
            return Ok(None);
        };
        let premises = operands.map(|index| self.retire(index)).iter().sum();
        let mut total = self
            .constraint(operands[0])
            .plus(self.constraint(operands[1]));
        let mut joinable = total.terms.clone();
        joinable.retain(|&term| self.cancelling_clause(term).is_some());
        let mut joins = Vec::new();
        for group in joinable.chunk_by(|a, b| a.0.group == b.0.group) {
            if let [first, second, ..] = *group {
                budget.spend(20 * total.terms.len())?;
                joins.push(self.join([first, second], &mut total, derivation));
            }
        }
        let sum = self.enter(total, premises);
        self.find_partner(sum, budget)?;
        Ok(Some(Step {
            operands,
            joins,
            sum,
        }))
    }

    fn best_pair(&mut self, budget: &mut Budget) -> Budgeted<Option<[usize; 2]>> {
        while let Some(Reverse(Pairing { operands, .. })) = self.queue.pop() {
            match operands.map(|index| self.is_unused(index)) {
                [true, true] => return Ok(Some(operands)),
                [true, false] => self.find_partner(operands[0], budget)?,
                [false, _] => {}
            }
        }
        // What is left has no variable in common.
        budget.spend(self.items.len())?;
        let mut left = (0..self.items.len()).filter(|&index| self.is_unused(index));
        Ok(left.next().zip(left.next()).map(Into::into))
    }

    /// Replaces two `terms` of `total`, and their negations in the clause of their group, by one. If they are all of
    /// that clause, it is added instead.
    fn join(
        &mut self,
        terms: [(Place, i64); 2],
        total: &mut Constraint,
        derivation: &mut Derivation,
    ) -> Join {
        let (group, weight) = (terms[0].0.group, terms[0].1.abs());
        let lits = terms.map(|(place, weight)| place.var.lit(weight < 0));
        let scaled = |lits: &[Lit], bound: i64| {
            let terms = lits.iter().map(|&lit| (group, lit, weight));
            Constraint::new(terms, bound * weight, None)
        };
        let clause = self.clauses[group as usize];
        self.retire(clause);
        let either =
            (self.constraint(clause).terms.len() > 2).then(|| derivation.lemmas.add_variable());
        if let Some(either) = either {
            derivation.add([!either, lits[0], lits[1]]);
            for lit in lits {
                derivation.add([either, !lit]);
            }
            let change = scaled(&[!lits[0], !lits[1], either], 2);
            self.items[clause] = Item {
                constraint: self.constraint(clause).plus(&change),
                premises: 1,
            };
            self.register(clause);
        }
        let unless = either.map(|either| !either);
        *total = total.plus(&scaled(&Vec::from_iter(lits.into_iter().chain(unless)), 1));
        Join {
            group,
            lits,
            unless,
        }
    }

    /// The unused clause of the term's group, if the term cancels one of its literals.
    fn cancelling_clause(&self, (place, weight): (Place, i64)) -> Option<usize> {
        let &clause = self.clauses.get(place.group as usize)?;
        (self.is_unused(clause) && self.constraint(clause).weight(place) == -weight)
            .then_some(clause)
    }

    fn find_partner(&mut self, index: usize, budget: &mut Budget) -> Budgeted<()> {
        let own = self.constraint(index);
        // How much shorter than its operands the sum with each other constraint would be.
        let mut savings = FxHashMap::<usize, usize>::default();
        let mut last_clause = None;
        for &(place, weight) in &own.terms {
            budget.spend(30 * self.holders[&place.var].len())?;
            for &(other, other_weight) in &self.holders[&place.var] {
                let cancels = own.reduced(weight + other_weight) == 0;
                *savings.entry(other).or_default() += 1 + usize::from(cancels);
            }
            if let Some(clause) = self.cancelling_clause((place, weight))
                && last_clause.replace(clause) != Some(clause)
            {
                let terms = &self.constraint(clause).terms;
                budget.spend(30 * terms.len())?;
                let holders = terms
                    .iter()
                    .flat_map(|(place, _)| &self.holders[&place.var]);
                for &(other, _) in holders.filter(|&&(other, _)| other != clause) {
                    *savings.entry(other).or_default() += 1 + usize::from(terms.len() == 2);
                }
            }
        }
        savings.remove(&index);
        let pairing = |(other, saved): (usize, usize)| Pairing {
            length: (own.terms.len() + self.constraint(other).terms.len()).saturating_sub(saved),
            premises: self.items[index].premises + self.items[other].premises,
            distance: other.wrapping_sub(index),
            operands: [index, other],
        };
        let best = savings.into_iter().map(pairing).min();
        self.queue.extend(best.map(Reverse));
        Ok(())
    }

    fn is_unused(&self, index: usize) -> bool {
        self.items[index].premises > 0
    }

    fn enter(&mut self, constraint: Constraint, premises: usize) -> usize {
        self.items.push(Item {
            constraint,
            premises,
        });
        self.register(self.items.len() - 1);
        self.items.len() - 1
    }

    fn register(&mut self, index: usize) {
        for &(place, weight) in &self.items[index].constraint.terms {
            self.holders
                .entry(place.var)
                .or_default()
                .push((index, weight));
        }
    }

    /// Marks a constraint as used, and returns how many premises it is the sum of.
    fn retire(&mut self, index: usize) -> usize {
        for (place, _) in &self.items[index].constraint.terms {
            let holders = self.holders.entry(place.var).or_default();
            holders.retain(|&(holder, _)| holder != index);
        }
        std::mem::take(&mut self.items[index].premises)
    }
}
