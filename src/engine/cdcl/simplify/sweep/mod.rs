//! Sweeping: a small solver finds the units and equivalences that hold in the neighbourhood of each variable.
//!
//! It sees what congruence closure cannot: circuits that compute the same in different ways. Neighbourhoods grow
//! each time that all variables have had their turn.
//!
//! After Biere, Fazekas, Fleury and Froleyks (FMCAD 2024), with Kissat's limits.

mod candidates;
mod local;

use rustc_hash::FxHashSet;

use super::dense::Dense;
use crate::cnf::{Formula, Lit, Var, VarMap};
use crate::engine::cdcl::store::{ClauseRef, Store};
use crate::engine::{Budget, Rng};
use crate::sorting::sort_by_rank;
use local::LocalSolver;

/// Each variable that is fixed or replaced extends the budget by `reward` ticks.
/// Returns how many neighbourhoods were swept, and how many variables were fixed or replaced.
pub(super) fn sweep(
    dense: &mut Dense<'_>,
    passes: &mut u64,
    rng: &mut Rng,
    mut budget: Budget<'_>,
    reward: u64,
) -> (usize, usize) {
    let mut waiting: Vec<Var> = Var::first(dense.variables())
        .filter(|&var| dense.store.pending[var].sweeping)
        .collect();
    sort_by_rank(&mut waiting, |&var| !(dense.count_both(var) as u32));

    let mut neighbourhood = Neighbourhood::new(dense.store, *passes);
    let (mut swept, mut settled) = (0, 0);
    while dense.propagate()
        && !budget.is_spent(dense.store.ticks())
        && let Some(centre) = waiting.pop()
    {
        dense.store.pending[centre].sweeping = false;
        if dense.is_active(centre) {
            let units = dense.store.trail.len();
            neighbourhood.gather(dense, centre);
            let merged = neighbourhood.settle(dense, rng);
            swept += 1;
            let found = merged.len() + dense.store.trail.len() - units;
            settled += found;
            budget.extend(reward * found as u64);
            // The next equivalences are likeliest around a variable that has just replaced another.
            waiting.extend(merged);
        }
    }
    if waiting.is_empty() {
        *passes += 1;
        for pending in dense.store.pending.iter_mut() {
            pending.sweeping = true;
        }
    }
    (swept, settled)
}

/// The clauses within a few steps of a variable, over variables numbered in the order found.
#[derive(Default)]
struct Neighbourhood {
    variable_limit: usize,
    clause_limit: usize,
    depth_limit: u32,
    formula: Formula,
    /// The variable that each local one stands for.
    vars: VarMap<Var>,
    local_names: VarMap<Option<Var>>,
    taken: FxHashSet<ClauseRef>,
}

impl Neighbourhood {
    fn new(store: &Store, passes: u64) -> Self {
        let options = &store.options;
        let variable_limit = options.sweep_variables << passes.min(options.sweep_doublings);
        Self {
            variable_limit,
            clause_limit: options.sweep_clauses * variable_limit,
            depth_limit: options.sweep_depth + u32::from(passes > 0),
            local_names: VarMap::new(store.variables(), None),
            ..Self::default()
        }
    }

    fn gather(&mut self, dense: &mut Dense<'_>, centre: Var) {
        for &var in std::mem::take(&mut self.vars).iter() {
            self.local_names[var] = None;
        }
        self.taken.clear();
        self.formula = Formula::with_variables(1);
        self.local_name(centre);
        let mut lits = Vec::new();
        let mut expanded = 0;
        for _ in 0..self.depth_limit {
            for index in std::mem::replace(&mut expanded, self.vars.len())..expanded {
                for lit in self.vars[Var::new(index)].literals() {
                    dense.purge(lit);
                    for &clause in dense.clauses_of(lit) {
                        if self.is_full() {
                            return;
                        } else if self.taken.insert(clause) {
                            lits.clear();
                            lits.extend(
                                dense
                                    .lits(clause)
                                    .iter()
                                    .map(|&lit| self.local_name(lit.var()).with_sign_of(lit)),
                            );
                            self.formula.add_clause(&lits);
                        }
                    }
                }
            }
        }
    }

    fn is_full(&self) -> bool {
        self.vars.len() >= self.variable_limit || self.taken.len() >= self.clause_limit
    }

    fn local_name(&mut self, var: Var) -> Var {
        *self.local_names[var].get_or_insert_with(|| self.vars.push(var))
    }

    /// Finds and applies the neighbourhood's units and equivalences. Returns the variables that replaced others.
    fn settle(&self, dense: &mut Dense<'_>, rng: &mut Rng) -> Vec<Var> {
        let mut solver = LocalSolver::new(
            &self.formula,
            dense.store.options.sweep_ticks * self.formula.clause_count() as u64,
        );
        let equivalences = candidates::find_equivalences(&mut solver, rng);
        dense.store.accesses +=
            solver.store.accesses + solver.store.propagations + self.formula.literal_count() as u64;
        let units = solver.store.trail.up_to(0);
        if equivalences.is_empty() && units.is_empty() {
            return Vec::new();
        }

        let global = |lit: Lit| self.vars[lit.var()].with_sign_of(lit);
        let lemmas = solver.lemmas.renamed(0, global);
        for lemma in lemmas.clauses() {
            dense.store.log(lemma);
        }
        if solver.store.is_refuted() {
            dense.store.refute();
        }
        for &unit in units {
            dense.store.add_unit(global(unit));
        }
        let mut merged = Vec::new();
        for [a, b] in equivalences.iter().map(|pair| pair.map(global)) {
            if dense.merge(a, b).is_some() {
                merged.push(dense.representative(a).var());
            }
        }
        for lemma in lemmas.clauses().filter(|lemma| lemma.len() > 1) {
            dense.store.unlog(lemma);
        }
        merged
    }
}
