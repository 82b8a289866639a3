//! Congruence closure: two gates that compute the same function of the same inputs have equivalent outputs.
//!
//! Merging those makes further gates alike, so two copies of a circuit collapse into one without any search
//! (Biere, Fazekas, Fleury and Froleyks, "Clausal Congruence Closure", 2024).

mod normal;

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::iter::successors;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::dense::Dense;
use crate::cnf::{Lit, Occurrences, Var, VarMap};
use crate::engine::Budget;
use crate::gates::{Function, Gates};
use crate::sorting::distinct;
use normal::{Key, Normal, normalise};

/// Returns how many variables were fixed or replaced.
pub(super) fn close(dense: &mut Dense<'_>, mut budget: Budget<'_>) -> usize {
    let mut closure = Closure::new(extract(dense, &mut budget), dense.variables());
    while dense.propagate()
        && !budget.is_spent(dense.store.ticks())
        && let Some(gate) = closure.queue.pop_front()
    {
        closure.is_queued[gate as usize] = false;
        closure.visit(dense, gate);
    }
    dense.restore_long_clauses();
    closure.settled
}

/// The gates of as many variables as the budget lasts for.
fn extract(dense: &mut Dense<'_>, budget: &mut Budget<'_>) -> Gates {
    let mut gates = Gates::new(dense.variables());
    for var in Var::first(dense.variables()) {
        if budget.is_spent(dense.store.ticks()) {
            break;
        }
        let lits = var.literals();
        for lit in lits {
            dense.purge(lit);
        }
        let sides = lits.map(|lit| dense.clauses_of(lit));
        gates.extract(&|clause| dense.lits(clause), var, sides);
    }
    gates
}

struct Closure {
    gates: Gates,
    readers: Occurrences,
    /// Links the variables that have been merged into one in a cycle.
    next_merged: VarMap<Var>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// A gate for each hash of a key. The keys themselves would take four times the memory.
    known: FxHashMap<u32, u32>,
    wires: Vec<Lit>,
    settled: usize,
}

impl Closure {
    fn new(gates: Gates, variables: usize) -> Self {
        Self {
            readers: gates.occurrences(),
            next_merged: Var::first(variables).collect(),
            queue: (0..gates.len() as u32).collect(),
            is_queued: vec![true; gates.len()],
            known: FxHashMap::with_capacity_and_hasher(gates.len(), FxBuildHasher),
            gates,
            wires: Vec::new(),
            settled: 0,
        }
    }

    fn visit(&mut self, dense: &mut Dense<'_>, gate: u32) {
        dense.store.accesses += 4 + self.gates.inputs(gate).len() as u64;
        let units = dense.store.trail.len();
        let output = dense.representative(self.gates.output(gate));
        match normalise(dense, &self.gates, gate, &mut self.wires) {
            Normal::Constant(value) => {
                let unit = output.negated_if(!value);
                if !dense.store.trail.is_true(unit) {
                    self.prove(dense, &[unit], &[gate]);
                    dense.store.add_unit(unit);
                    dense.propagate();
                }
            }
            Normal::Literal(lit) => self.merge(dense, output, lit, &[gate]),
            Normal::Gate { key, negated } => {
                if let Some((twin, twin_value)) = self.find_twin(dense, gate, &key) {
                    self.merge(dense, output.negated_if(negated), twin_value, &[gate, twin]);
                }
            }
        }
        for position in units..dense.store.trail.len() {
            self.revisit_readers(dense.store.trail.lits()[position].var());
        }
    }

    /// Another gate with this key, and the literal that equals the key's function. `gate` takes its place.
    fn find_twin(&mut self, dense: &mut Dense<'_>, gate: u32, key: &Key) -> Option<(u32, Lit)> {
        let twin = self
            .known
            .insert(FxBuildHasher.hash_one(key) as u32, gate)
            .filter(|&twin| twin != gate)?;
        match normalise(dense, &self.gates, twin, &mut self.wires) {
            Normal::Gate {
                key: twin_key,
                negated,
            } if twin_key == *key => Some((twin, self.gates.output(twin).negated_if(negated))),
            _ => None,
        }
    }

    fn merge(&mut self, dense: &mut Dense<'_>, a: Lit, b: Lit, gates: &[u32]) {
        let b = dense.representative(b);
        let trail = &dense.store.trail;
        if a == b || trail.is_true(a) && trail.is_true(b) || trail.is_false(a) && trail.is_false(b)
        {
            return;
        }
        let implications = [[!a, b], [a, !b]];
        // With opposite literals, each implication is a unit clause.
        let width = if a == !b { 1 } else { 2 };
        for clause in &implications {
            self.prove(dense, &clause[..width], gates);
        }
        if let Some(replaced) = dense.merge(a, b) {
            for clause in &implications {
                dense.store.unlog(clause);
            }
            self.revisit_readers(replaced);
            let kept = dense.representative(replaced.positive()).var();
            self.next_merged.swap(kept.index(), replaced.index());
        }
    }

    fn revisit_readers(&mut self, var: Var) {
        self.settled += 1;
        let next = |&member: &Var| Some(self.next_merged[member]).filter(|&next| next != var);
        for member in successors(Some(var), next) {
            for &gate in self.readers.of_both(member) {
                if !std::mem::replace(&mut self.is_queued[gate as usize], true) {
                    self.queue.push_back(gate);
                }
            }
        }
    }

    /// Logs a clause that `gates` imply. Propagation runs through an AND both ways, but other gates need cases.
    fn prove(&self, dense: &mut Dense<'_>, clause: &[Lit], gates: &[u32]) {
        if !dense.store.tracer.has_proof() {
            return;
        }
        let tabled = gates
            .iter()
            .filter(|&&gate| self.gates.function(gate) != Function::And);
        let inputs = tabled.flat_map(|&gate| self.gates.inputs(gate));
        let mut cases = distinct(inputs.map(|&lit| dense.representative(lit).var()));
        cases.retain(|&var| {
            !dense.store.trail.is_assigned(var) && clause.iter().all(|lit| lit.var() != var)
        });

        prove_by_cases(dense, &mut clause.to_vec(), &cases);
    }
}

/// Logs `clause`, which follows by propagation under every assignment of `cases`.
fn prove_by_cases(dense: &mut Dense<'_>, clause: &mut Vec<Lit>, cases: &[Var]) {
    let Some((var, rest)) = cases.split_first() else {
        return dense.store.log(clause);
    };
    for lit in var.literals() {
        clause.push(lit);
        prove_by_cases(dense, clause, rest);
        clause.pop();
    }
    dense.store.log(clause);
    for lit in var.literals() {
        clause.push(lit);
        dense.store.unlog(clause);
        clause.pop();
    }
}
