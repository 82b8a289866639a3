//! The circuit as gates with two inputs, AND and XOR, of which no two are alike and none is constant.
//!
//! Invariants: a node comes after those that it reads. Node 0 is false, and the inputs follow it.
//!
//! The sweep compiles into this form too, when it tries all inputs of a pair. Uniform gates make a branch-free
//! program, which on the miter `test_13_TOP9` tries 280 million patterns a second, where the sweep's graph does 8.

use std::iter::once;

use rustc_hash::FxHashMap;

use super::order::Order;
use crate::bits::{self, mask};
use crate::cnf::{Formula, Lit, Var, VarMap};
use crate::platform::vectors::Line;
use crate::platform::vectors::lanes::NO_LANE;

/// A node, perhaps negated.
pub(crate) type Signal = Lit;

pub(crate) const FALSE: Signal = Var::new(0).positive();
pub(crate) const TRUE: Signal = Var::new(0).negative();

/// Longer clauses are not searched for a variable to split on.
const LONGEST_SPLIT: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    False,
    Input(usize),
    And([Signal; 2]),
    Xor([Signal; 2]),
}

#[derive(Clone)]
pub(crate) struct Netlist {
    pub(crate) nodes: Vec<Node>,
    pub(crate) inputs: usize,
    /// For each node, a bit for each input that it depends on.
    supports: Vec<u64>,
    known: FxHashMap<Node, Signal>,
    /// For each variable of the formula.
    signals: VarMap<Signal>,
}

impl Netlist {
    /// No gates yet, and at most 64 inputs.
    pub(crate) fn of_inputs(inputs: usize) -> Self {
        Self {
            nodes: once(Node::False)
                .chain((0..inputs).map(Node::Input))
                .collect(),
            inputs,
            supports: once(0).chain((0..inputs).map(|input| 1 << input)).collect(),
            known: FxHashMap::default(),
            signals: VarMap::default(),
        }
    }

    pub(crate) fn input(number: usize) -> Signal {
        Var::new(1 + number).positive()
    }

    /// The circuit of a complete order.
    pub(super) fn new(formula: &Formula, order: &Order<'_>) -> Self {
        let mut netlist = Self::of_inputs(order.inputs.len());
        netlist.signals = VarMap::new(formula.variable_count(), FALSE);
        for (number, &var) in order.inputs.iter().enumerate() {
            netlist.signals[var] = Self::input(number);
        }
        for rule in &order.rules {
            let others = |&clause: &u32| without(formula.clause(clause as usize), rule.lit);
            let is_forced =
                netlist.any_is_false(&rule.clauses.iter().map(others).collect::<Vec<_>>());
            netlist.signals[rule.lit.var()] = is_forced.negated_if(!rule.lit.is_positive());
        }
        netlist
    }

    /// The signal of a literal of the formula.
    pub(crate) fn signal(&self, lit: Lit) -> Signal {
        self.signals[lit.var()].negated_if(!lit.is_positive())
    }

    pub(crate) fn support(&self, signal: Signal) -> u64 {
        self.supports[signal.var().index()]
    }

    /// The signal that says whether a clause of the formula is false.
    pub(crate) fn is_false(&mut self, clause: &[Lit]) -> Signal {
        clause
            .iter()
            .fold(TRUE, |all, &lit| self.and(all, self.signal(!lit)))
    }

    /// Splitting on a variable that all the clauses have turns the many clauses of an XOR into few gates.
    fn any_is_false(&mut self, clauses: &[Vec<Lit>]) -> Signal {
        let is_shared = |var: &Var| {
            clauses.iter().all(|clause| {
                clause.len() <= LONGEST_SPLIT && clause.iter().any(|lit| lit.var() == *var)
            })
        };
        if let [first, _, ..] = clauses
            && let Some(var) = first.iter().map(|lit| lit.var()).find(is_shared)
        {
            let [then, otherwise] = [var.negative(), var.positive()].map(|falsified| {
                let shortened = clauses.iter().filter(|clause| clause.contains(&falsified));
                self.any_is_false(
                    &shortened
                        .map(|clause| without(clause, falsified))
                        .collect::<Vec<_>>(),
                )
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

    /// Evaluates every node, plainly, for the 512 assignments that `input` gives.
    pub(crate) fn evaluate(&self, mut input: impl FnMut(usize) -> Line) -> Values<'_> {
        let mut values = Values {
            netlist: self,
            lines: Vec::with_capacity(self.nodes.len()),
        };
        for node in &self.nodes {
            values.lines.push(match *node {
                Node::False => NO_LANE,
                Node::Input(number) => input(number),
                Node::And([a, b]) => combine(values.of(a), values.of(b), |a, b| a & b),
                Node::Xor([a, b]) => combine(values.of(a), values.of(b), |a, b| a ^ b),
            });
        }
        values
    }
}

pub(crate) struct Values<'n> {
    netlist: &'n Netlist,
    lines: Vec<Line>,
}

impl Values<'_> {
    fn of(&self, signal: Signal) -> Line {
        let flip = mask(!signal.is_positive());
        Line(self.lines[signal.var().index()].0.map(|word| word ^ flip))
    }

    /// The lanes in which a clause of the formula is true.
    pub(crate) fn of_clause(&self, clause: &[Lit]) -> Line {
        clause.iter().fold(NO_LANE, |any, &lit| {
            combine(any, self.of(self.netlist.signal(lit)), |a, b| a | b)
        })
    }
}

pub(crate) fn combine(a: Line, b: Line, operation: impl Fn(u64, u64) -> u64) -> Line {
    Line(bits::combine(a.0, b.0, operation))
}

fn without(clause: &[Lit], removed: Lit) -> Vec<Lit> {
    clause
        .iter()
        .copied()
        .filter(|&lit| lit != removed)
        .collect()
}
