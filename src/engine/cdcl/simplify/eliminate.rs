//! Bounded variable elimination: a variable's clauses are replaced by their resolvents on it, if those are few enough.
//!
//! Cheap variables go first, but not one by one from a heap: passes over the variables, in order, each
//! admit a higher cost. Neighbours in the formula are mostly neighbours in memory, so a pass finds
//! their clauses in the cache, and leaves the resolvents in the same order.
//!
//! When some of the clauses define the variable, resolvents between the others are implied, and are left out.
//!
//! BVE with definitions is from Eén and Biere (SAT 2005), and the growing bound from Nabeshima,
//! Iwanuma and Inoue (GlueMiniSat, 2015).

use super::dense::Dense;
use crate::cnf::{Formula, Lit, LitMap, Var, VarMap};
use crate::engine::Budget;
use crate::engine::cdcl::extension::ExtensionStack;
use crate::engine::cdcl::store::ClauseRef;
use crate::gates::Definitions;

/// How much more an elimination may add than it removes.
#[derive(Clone, Copy)]
pub(super) struct Growth {
    pub(super) clauses: usize,
    pub(super) literals: usize,
}

pub(super) struct Eliminator<'e> {
    extension: &'e mut ExtensionStack,
    frozen: &'e VarMap<bool>,
    growth: Growth,
    /// Whether the last run tried all that it had to.
    pub(super) has_finished: bool,
    /// The clauses of the positive and of the negative literal.
    sides: [Vec<ClauseRef>; 2],
    definitions: Definitions<ClauseRef>,
    resolvents: Formula,
    resolvent: Vec<Lit>,
    in_clause: LitMap<bool>,
}

impl<'e> Eliminator<'e> {
    pub(super) fn new(
        variables: usize,
        extension: &'e mut ExtensionStack,
        frozen: &'e VarMap<bool>,
        growth: Growth,
    ) -> Self {
        Self {
            extension,
            frozen,
            growth,
            has_finished: false,
            sides: Default::default(),
            definitions: Definitions::new(variables),
            resolvents: Formula::new(),
            resolvent: Vec::new(),
            in_clause: LitMap::new(variables, false),
        }
    }

    /// Tries every variable that has lost a clause since its last try. Returns how many were eliminated.
    pub(super) fn run(&mut self, dense: &mut Dense<'_>, budget: &mut Budget<'_>) -> usize {
        let mut waiting: Vec<Var> = Var::first(dense.variables()).collect();
        let (mut count, mut admitted) = (0, 0);
        self.has_finished = false;
        while !self.has_finished {
            waiting.retain(|&var| dense.is_active(var) && !self.frozen[var]);
            dense.store.accesses += waiting.len() as u64 / 2;
            let (before, mut cheapest_left) = (count, None);
            for &var in &waiting {
                let Some(cost) = cost(dense, var) else {
                    continue;
                };
                if cost > admitted {
                    cheapest_left = Some(cost.min(cheapest_left.unwrap_or(cost)));
                } else if budget.is_spent(dense.store.ticks()) || !dense.propagate() {
                    return count;
                } else if dense.is_active(var) {
                    dense.store.pending[var].elimination = false;
                    if self.resolve_within_bounds(dense, var) {
                        self.replace_by_resolvents(dense, var);
                        dense.limit_memory();
                        count += 1;
                    }
                }
            }
            self.has_finished = cheapest_left.is_none() && count == before;
            if let Some(cheapest) = cheapest_left {
                admitted = cheapest.max(2 * admitted);
            }
        }
        count
    }

    /// Collects the resolvents on `var`, and tells whether they are few and short enough.
    fn resolve_within_bounds(&mut self, dense: &mut Dense<'_>, var: Var) -> bool {
        dense.copy_clauses_of(var.positive(), &mut self.sides[0]);
        dense.copy_clauses_of(var.negative(), &mut self.sides[1]);
        let is_too_long = |&clause: &ClauseRef| {
            dense.lits(clause).len() > dense.store.options.resolvent_length + 1
        };
        if self.sides.iter().all(|side| !side.is_empty())
            && self.sides.iter().flatten().any(is_too_long)
        {
            return false;
        }
        let clauses = dense.count_both(var);
        dense.store.accesses += 2 * clauses as u64;
        let mut defining = None;
        if dense.store.options.definitions {
            defining =
                self.definitions
                    .move_to_front(&|clause| dense.lits(clause), var, &mut self.sides);
        }
        let most_clauses = clauses + self.growth.clauses;
        let lengths = self
            .sides
            .iter()
            .flatten()
            .map(|&clause| dense.lits(clause).len());
        let most_literals = lengths.sum::<usize>().saturating_add(self.growth.literals);
        self.resolvents.clear();
        let mut accesses = 0;
        let within_bounds = (0..self.sides[0].len()).all(|index| {
            let first = dense.lits(self.sides[0][index]);
            let partners = match defining {
                Some([positive, negative]) if index >= positive => &self.sides[1][..negative],
                _ => &self.sides[1],
            };
            for &lit in first {
                self.in_clause[lit] = lit.var() != var;
            }
            let within_bounds = partners.iter().all(|&partner| {
                accesses += 1;
                let second = dense.lits(partner);
                if second.iter().any(|&lit| self.in_clause[!lit]) {
                    return true;
                }
                accesses += 1;
                self.resolvent.clear();
                let new = second.iter().filter(|&&lit| !self.in_clause[lit]);
                self.resolvent
                    .extend(first.iter().chain(new).filter(|lit| lit.var() != var));
                self.resolvents.add_clause(&self.resolvent);
                self.resolvents.clause_count() <= most_clauses
                    && self.resolvents.literal_count() <= most_literals
                    && self.resolvent.len() <= dense.store.options.resolvent_length
            });
            for &lit in first {
                self.in_clause[lit] = false;
            }
            within_bounds
        });
        dense.store.accesses += accesses;
        within_bounds
    }

    fn replace_by_resolvents(&mut self, dense: &mut Dense<'_>, var: Var) {
        for resolvent in self.resolvents.clauses() {
            dense.add(resolvent);
        }

        dense.store.tracer.is_eliminating = true;
        for (side, witness) in self.sides.iter().zip(var.literals()) {
            for &clause in side {
                let lits = std::iter::once(witness).chain(dense.lits_without(clause, witness));
                self.extension
                    .push(lits.map(|lit| dense.store.mapping.external(lit)));
                dense.remove(clause);
            }
        }
        dense.store.tracer.is_eliminating = false;
        dense.store.mapping.bind_as_eliminated(var);
    }
}

/// How many more resolvents than clauses `var` may have; `None` if it is not worth an attempt.
#[inline]
fn cost(dense: &Dense<'_>, var: Var) -> Option<usize> {
    let (positive, negative) = (dense.count(var.positive()), dense.count(var.negative()));
    let is_affordable = positive + negative <= dense.store.options.eliminate_occurrences
        || positive.min(negative) == 0;
    (dense.store.pending[var].elimination && is_affordable)
        .then(|| (positive * negative).saturating_sub(positive + negative))
}
