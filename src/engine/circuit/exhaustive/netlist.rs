//! The circuit as gates with two inputs, AND and XOR, of which no two are alike and none is constant.
//!
//! Invariants: a node comes after those that it reads. Node 0 is false, and the inputs follow it.
//!
//! The sweep compiles into this form too, when it tries all inputs of a pair. Uniform gates make a branch-free
//! program, which on the miter `test_13_TOP9` tries 280 million patterns a second, where the sweep's graph does 8.

use rustc_hash::FxHashMap;

use super::order::Order;
use crate::bits::{combine, mask};
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::circuit::{FALSE, TRUE};
use crate::platform::vectors::lanes::WORDS;

/// A node, perhaps negated.
pub(crate) type Signal = Lit;

/// A truth value for each of 512 assignments.
pub(crate) type Sample = [u64; WORDS];

/// Longer clauses are not searched for a variable to split on.
const LONGEST_SPLIT: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    False,
    Input(usize),
    And([Signal; 2]),
    Xor([Signal; 2]),
}

#[derive(Clone, Default)]
pub(crate) struct Netlist {
    pub(crate) nodes: Vec<Node>,

    /// For each node, a bit for each input that it depends on.
    supports: Vec<u64>,
    known: FxHashMap<Node, Signal>,
    /// For each variable of the formula.
    signals: VarMap<Signal>,
}

impl Netlist {
    /// No gates yet, and at most 64 inputs.
    pub(crate) fn of_inputs(inputs: usize) -> Self {
        let mut netlist = Self::default();
        netlist.add(Node::False, 0);
        for input in 0..inputs {
            netlist.add(Node::Input(input), 1 << input);
        }
        netlist
    }

    pub(crate) fn input(number: usize) -> Signal {
        Var::new(1 + number).positive()
    }

    /// The circuit of a complete order.
    pub(super) fn new(order: &Order<'_>) -> Self {
        let (formula, mut netlist) = (order.formula, Self::of_inputs(order.inputs.len()));
        netlist.signals = VarMap::new(formula.variable_count(), FALSE);
        for (number, &var) in order.inputs.iter().enumerate() {
            netlist.signals[var] = Self::input(number);
        }
        for rule in &order.rules {
            let others = |&clause: &u32| without(formula.clause(clause as usize), rule.lit);
            let is_forced = netlist.any_is_false(rule.clauses.iter().map(others).collect());
            netlist.signals[rule.lit.var()] = is_forced.negated_like(rule.lit);
        }
        netlist
    }

    /// The signal of a literal of the formula.
    pub(crate) fn signal(&self, lit: Lit) -> Signal {
        self.signals[lit.var()].negated_like(lit)
    }

    pub(super) fn support(&self, signal: Signal) -> u64 {
        self.supports[signal.var().index()]
    }

    /// The signal that says whether a clause of the formula is false.
    pub(crate) fn is_false(&mut self, clause: &[Lit]) -> Signal {
        clause
            .iter()
            .fold(TRUE, |all, &lit| self.and(all, self.signal(!lit)))
    }

    /// Splitting on a variable that all the clauses have turns the many clauses of an XOR into few gates.
    fn any_is_false(&mut self, clauses: Vec<Vec<Lit>>) -> Signal {
        let is_shared = |var: &Var| {
            clauses.iter().all(|clause| {
                clause.len() <= LONGEST_SPLIT && clause.iter().any(|lit| lit.var() == *var)
            })
        };
        if let [first, _, ..] = &clauses[..]
            && let Some(var) = first.iter().map(|lit| lit.var()).find(is_shared)
        {
            let [then, otherwise] = [var.negative(), var.positive()].map(|falsified| {
                let shortened = clauses.iter().filter(|clause| clause.contains(&falsified));
                self.any_is_false(shortened.map(|clause| without(clause, falsified)).collect())
            });
            return self.select(self.signals[var], then, otherwise);
        }
        clauses.iter().fold(FALSE, |any, clause| {
            let is_false = self.is_false(clause);
            !self.and(!any, !is_false)
        })
    }

    pub(crate) fn select(&mut self, condition: Signal, then: Signal, otherwise: Signal) -> Signal {
        let (first, second) = (self.and(condition, then), self.and(!condition, otherwise));
        !self.and(!first, !second)
    }

    pub(crate) fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let (a, b) = (a.min(b), a.max(b));
        if a == FALSE || a == !b {
            return FALSE;
        } else if a == TRUE || a == b {
            return b;
        }
        match [a, b].map(|signal| (self.nodes[signal.var().index()], signal.is_positive())) {
            [(Node::And([p, q]), false), (Node::And(opposite), false)] if opposite == [!p, !q] => {
                let operands = [p, q].map(|signal| signal.var().positive());
                let xor = self.add(Node::Xor(operands), self.support(a));
                xor.negated_if(p.is_positive() != q.is_positive())
            }
            _ => self.add(Node::And([a, b]), self.support(a) | self.support(b)),
        }
    }

    fn add(&mut self, node: Node, support: u64) -> Signal {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.supports.push(support);
            Var::new(self.nodes.len() - 1).positive()
        })
    }

    /// The values of the formula's variables, found plainly, for the assignments that `input` gives.
    pub(super) fn evaluate(&self, input: &mut dyn FnMut(usize) -> Sample) -> VarMap<Sample> {
        let mut values = VarMap::new(self.nodes.len(), Sample::default());
        for (var, node) in Var::first(self.nodes.len()).zip(&self.nodes) {
            let of = |signal| value(&values, signal);
            values[var] = match *node {
                Node::False => continue,
                Node::Input(number) => input(number),
                Node::And([a, b]) => combine(of(a), of(b), |a, b| a & b),
                Node::Xor([a, b]) => combine(of(a), of(b), |a, b| a ^ b),
            };
        }
        self.signals
            .iter()
            .map(|&signal| value(&values, signal))
            .collect()
    }
}

fn value(values: &VarMap<Sample>, lit: Lit) -> Sample {
    values[lit.var()].map(|word| word ^ mask(!lit.is_positive()))
}

/// Those of the `lanes` in which `clause` is true.
pub(super) fn satisfying(lanes: Sample, clause: &[Lit], values: &VarMap<Sample>) -> Sample {
    let or = |any, &lit| combine(any, value(values, lit), |a, b| a | b);
    combine(lanes, clause.iter().fold(Sample::default(), or), |a, b| {
        a & b
    })
}

fn without(clause: &[Lit], removed: Lit) -> Vec<Lit> {
    clause
        .iter()
        .copied()
        .filter(|&lit| lit != removed)
        .collect()
}
