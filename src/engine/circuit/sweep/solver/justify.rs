//! Loading gates, and choosing decisions that justify their values.
//!
//! A true literal of a gate's output is *justified* once each clause of the gate that has its negation is satisfied.
//! The assigned inputs of the gate then give it that value, whatever the others are.
//! Invariant: each examined literal above level 0 is justified at its own level, among `justified`, or on the
//! `frontier` (the J-frontier of test generation).

use super::super::graph::Graph;
use super::{Solver, Value};
use crate::cnf::{Lit, Var};

/// The cost of a literal when it is loaded and when it is examined, and of a turn in the heap.
const LOADING_TICKS: u64 = 10;
const EXAMINING_TICKS: u64 = 3;
const HEAP_TICKS: u64 = 25;

/// A literal to justify. That with the most active input comes first, and then that nearest to the question.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Unjustified {
    /// The bits of the activity, which is not negative, and then those of the node.
    urgency: u64,
    lit: Lit,
}

impl Solver {
    /// Stores the inputs of the gate, then its clauses, and then an empty clause.
    pub(super) fn load(&mut self, graph: &Graph, var: Var) {
        let gate = graph.gate(self.variables[var].node);
        let output = var.with_sign_of(gate.output);
        let mut clause = std::mem::take(&mut self.learned);
        clause.clear();
        clause.extend(gate.inputs.iter().map(|&input| self.local(input)));
        self.variables[var].gate = Some(self.clauses.store(&clause));
        if !gate.is_and() {
            for &cube in gate.cubes {
                clause.clear();
                clause.extend(gate.clause(cube).map(|lit| self.local(lit)));
                self.add_gate_clause(&mut clause);
            }
        } else if !clause.is_empty() {
            for input in &mut clause {
                self.clauses.add(&[!output, *input]);
                *input = !*input;
            }
            clause.insert(0, output);
            self.ticks += 2 * LOADING_TICKS * clause.len() as u64;
            self.add_gate_clause(&mut clause);
        }
        self.clauses.store(&[]);
        self.learned = clause;
    }

    /// The output comes first and is not assigned, so it can be watched whatever the inputs are.
    fn add_gate_clause(&mut self, clause: &mut [Lit]) {
        let usable = clause[1..]
            .iter()
            .position(|&lit| self.values[lit] != Value::False);
        clause.swap(1, 1 + usable.unwrap_or(0));
        self.clauses.add(clause);
        self.ticks += LOADING_TICKS * clause.len() as u64;
    }

    /// The most active open input of the clauses that keep `lit` from being justified, as it stands in one of them.
    fn best_input(&mut self, lit: Lit) -> Option<Lit> {
        let variable = &self.variables[lit.var()];
        let gate = variable.gate.filter(|_| variable.has_woken_inputs)?;
        let mut best = None;
        for clause in self.clauses.after(gate) {
            self.ticks += EXAMINING_TICKS * clause.len() as u64;
            // The clauses of the other side hold `lit` itself.
            if clause.iter().all(|&lit| self.values[lit] != Value::True) {
                let open = clause
                    .iter()
                    .filter(|&&lit| self.values[lit] == Value::Open);
                best = open
                    .map(|&input| (self.priority(input), input))
                    .max()
                    .max(best);
            }
        }
        best.map(|(_, input)| input)
    }

    fn priority(&self, input: Lit) -> u64 {
        let variable = &self.variables[input.var()];
        let node = variable.node.index() as u32;
        u64::from(variable.activity.to_bits()) << 32 | u64::from(node)
    }

    /// Enters `lit` on the frontier, unless it is justified.
    fn examine(&mut self, lit: Lit) {
        let variable = &self.variables[lit.var()];
        let (node, level) = (variable.node.index() as u64, variable.level as usize);
        if let Some(input) = self.best_input(lit) {
            let urgency = self.priority(input) >> 32 << 32 | node;
            self.frontier.push(Unjustified { urgency, lit });
            self.ticks += HEAP_TICKS;
        } else if level < self.levels.len() {
            self.justified.push((lit, self.levels.len()));
        }
    }

    /// Propagation must be complete. Returns `None` if every literal is justified.
    pub(super) fn next_decision(&mut self) -> Option<Lit> {
        // Constants hold whatever the inputs are.
        for place in self.examined.max(self.levels[0])..self.trail.len() {
            self.examine(self.trail[place]);
        }
        self.examined = self.trail.len();
        while let Some(&Unjustified { lit, .. }) = self.frontier.peek() {
            if self.values[lit] == Value::True {
                if let Some(input) = self.best_input(lit) {
                    return Some(input);
                }
                self.justified.push((lit, self.levels.len()));
            }
            self.frontier.pop();
            self.ticks += HEAP_TICKS;
        }
        None
    }

    /// After backtracking: literals that are still true, but no longer justified, return to the frontier.
    pub(super) fn restore_frontier(&mut self) {
        if self.levels.is_empty() {
            self.frontier.clear();
            return self.justified.clear();
        }
        let kept = self
            .justified
            .partition_point(|&(_, level)| level <= self.levels.len());
        for (lit, _) in self.justified.split_off(kept) {
            if self.values[lit] == Value::True {
                self.examine(lit);
            }
        }
    }
}
