//! Settling a pair by trying every value of the inputs that it depends on.
//!
//! In multipliers and the like, the last pairs have few inputs and are far too hard for clause learning (Chen, Zhang,
//! Qian and Cai, "Datapath Combinational Equivalence Checking with Hybrid Sweeping Engines and Parallelization", 2025).

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::reporter::{Reporter, implications};
use super::solver::Comparison;
use crate::bits::first;
use crate::cnf::{Lit, Var};
use crate::engine::circuit::cases::{LEMMA_TICKS, is_checkable};
use crate::engine::circuit::exhaustive::netlist::{Netlist, Signal};
use crate::engine::circuit::exhaustive::program::{GATE_TICKS, LANE_INPUTS, Program};
use crate::engine::circuit::{FALSE, Options, TRUE};
use crate::engine::{Budget, Budgeted};
use crate::platform::vectors::Vectors;

/// The cost of a node when its cone is collected, and when it is compiled.
const COLLECTING_TICKS: usize = 25;
const COMPILING_TICKS: usize = 150;

/// The nodes that a pair depends on.
#[derive(Default)]
pub(super) struct Cone {
    /// Positive.
    inputs: Vec<Lit>,
    /// In ascending order.
    gates: Vec<Var>,
    signals: FxHashMap<Var, Signal>,
}

impl Cone {
    /// The cone, unless simulating it would cost more than `limit` ticks.
    pub(super) fn within(
        graph: &Graph,
        pair: [Lit; 2],
        limit: u64,
        has_proof: bool,
        options: &Options,
        budget: &mut Budget,
    ) -> Option<Self> {
        let mut cone = Self::default();
        cone.signals.insert(FALSE.var(), FALSE);
        let (mut stack, mut operations) = (pair.to_vec(), 0);
        while let Some(node) = stack.pop().map(Lit::var) {
            if cone.signals.insert(node, FALSE).is_some() {
                continue;
            }
            budget.spend(COLLECTING_TICKS).ok()?;
            let gate = graph.gate(node);
            stack.extend(gate.inputs);
            match gate.inputs.len() {
                0 => cone.inputs.push(node.positive()),
                arity => {
                    cone.gates.push(node);
                    operations += (arity - 1).max(gate.cubes.len() / 2) as u64;
                }
            }
            let inputs = cone.inputs.len();
            let blocks = 1u32.checked_shl(inputs.saturating_sub(LANE_INPUTS) as u32)?;
            let is_provable = || {
                (2 * LEMMA_TICKS) << inputs <= limit && is_checkable(inputs, operations, options)
            };
            if u64::from(blocks).saturating_mul(GATE_TICKS * operations) > limit
                || has_proof && !is_provable()
            {
                return None;
            }
        }
        cone.gates.sort_unstable();
        Some(cone)
    }

    fn signal(&self, lit: Lit) -> Signal {
        self.signals[&lit.var()].negated_like(lit)
    }

    /// A program that tests whether `node` and `head` differ.
    fn compile(&mut self, graph: &Graph, node: Var, head: Lit) -> Program {
        let mut netlist = Netlist::of_inputs(self.inputs.len());
        for (number, &input) in self.inputs.iter().enumerate() {
            self.signals.insert(input.var(), Netlist::input(number));
        }
        for &node in &self.gates {
            let gate = graph.gate(node);
            let mut and = |all, lit| netlist.and(all, self.signal(lit));
            let value = if gate.is_and() {
                gate.inputs.iter().copied().fold(TRUE, and)
            } else {
                let true_cubes = gate.cubes.iter().filter(|cube| cube.output);
                let terms = Vec::from_iter(
                    true_cubes.map(|&cube| gate.literals(cube).fold(TRUE, &mut and)),
                );
                !terms
                    .iter()
                    .fold(TRUE, |none, &term| netlist.and(none, !term))
            };
            self.signals.insert(node, value.negated_like(gate.output));
        }
        let differs = netlist.select(self.signals[&node], self.signal(!head), self.signal(head));
        Program::new(&netlist, &[differs], &Vec::from_iter(0..self.inputs.len()))
    }

    /// Looks for inputs on which the pair, `node` and `head`, differs. If there are none, logs that it is equal.
    pub(super) fn settle(
        mut self,
        graph: &Graph,
        node: Var,
        head: Lit,
        reporter: &mut Reporter,
        budget: &mut Budget,
    ) -> Budgeted<Comparison> {
        let (mut program, vectors) = (self.compile(graph, node, head), Vectors::widest());
        let mut ticks = COMPILING_TICKS * self.gates.len();
        for count in 0..1 << self.inputs.len().saturating_sub(LANE_INPUTS) {
            budget.spend(ticks)?;
            // In the order of a Gray code, one input changes from each block to the next.
            let block = count ^ count >> 1;
            let pass = program.pass(block, vectors);
            ticks = GATE_TICKS as usize * pass.gates;
            if pass.failed.is_none() {
                let lane = first(program.survivors().as_flattened())
                    .expect("a block that passes has a survivor");
                let values = block << LANE_INPUTS | lane as u64;
                let value =
                    |(number, input): (usize, &Lit)| input.negated_if(values >> number & 1 == 0);
                return Ok(Comparison::Counterexample(
                    self.inputs.iter().enumerate().map(value).collect(),
                ));
            }
        }
        if reporter.has_proof() {
            self.inputs.retain(|input| input.var() != head.var());
            for clause in implications(node, head) {
                for case in (0..1 << self.inputs.len()).rev() {
                    budget.spend(LEMMA_TICKS as usize)?;
                    reporter.add_case(clause, &self.inputs, case);
                }
            }
        }
        Ok(Comparison::Equal(head))
    }
}
