//! Settling a pair by trying every value of the inputs that it depends on.
//!
//! In multipliers and the like, the last pairs have few inputs and are far too hard for clause learning (Chen, Zhang,
//! Qian and Cai, "Datapath Combinational Equivalence Checking with Hybrid Sweeping Engines and Parallelization", 2025).

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::graph::{FALSE, Graph};
use super::reporter::Reporter;
use super::solver::Answer;
use crate::bits::{first, has};
use crate::cnf::{Lit, Var};
use crate::engine::circuit::Options;
use crate::engine::circuit::cases::{Case, LEMMA_TICKS, is_checkable};
use crate::engine::circuit::exhaustive::netlist::{self, Netlist, Signal};
use crate::engine::circuit::exhaustive::program::{GATE_TICKS, LANE_INPUTS, Program, lane_pattern};
use crate::engine::{Budget, Budgeted};
use crate::platform::vectors::Vectors;
use crate::platform::vectors::lanes::NO_LANE;

/// The cost of a node when its cone is collected, and when it is compiled.
const COLLECTING_TICKS: usize = 25;
const COMPILING_TICKS: usize = 150;

/// The nodes that a pair depends on, in ascending order.
pub(super) struct Cone {
    pair: [Lit; 2],
    inputs: Vec<Var>,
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
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        let mut cone = Self {
            pair,
            inputs: Vec::new(),
            gates: Vec::new(),
            signals: FxHashMap::from_iter([(FALSE.var(), netlist::FALSE)]),
        };
        let (mut stack, mut operations) = (pair.to_vec(), 0);
        while let Some(node) = stack.pop().map(Lit::var) {
            if cone.signals.insert(node, netlist::FALSE).is_some() {
                continue;
            }
            budget.spend(COLLECTING_TICKS).ok()?;
            let gate = graph.gate(node);
            stack.extend(gate.inputs);
            match gate.inputs.len() {
                0 => cone.inputs.push(node),
                arity => {
                    cone.gates.push(node);
                    operations += (arity - 1).max(gate.cubes.len() / 2) as u64;
                }
            }
            let blocks = cone.blocks()?;
            let inputs = cone.inputs.len();
            let is_provable = || {
                (2 * LEMMA_TICKS) << inputs <= limit && is_checkable(inputs, operations, options)
            };
            if blocks.saturating_mul(GATE_TICKS * operations) > limit || has_proof && !is_provable()
            {
                return None;
            }
        }
        cone.gates.sort_unstable();
        Some(cone)
    }

    fn blocks(&self) -> Option<u64> {
        1u32.checked_shl(self.inputs.len().saturating_sub(LANE_INPUTS) as u32)
            .map(u64::from)
    }

    fn signal(&self, lit: Lit) -> Signal {
        self.signals[&lit.var()].negated_if(!lit.is_positive())
    }

    fn compile(&mut self, graph: &Graph) -> Program {
        let mut netlist = Netlist::of_inputs(self.inputs.len());
        for (number, &input) in self.inputs.iter().enumerate() {
            self.signals.insert(input, Netlist::input(number));
        }
        for &node in &self.gates {
            let gate = graph.gate(node);
            let mut all = |lits: &mut dyn Iterator<Item = Lit>| {
                lits.fold(netlist::TRUE, |all, lit| netlist.and(all, self.signal(lit)))
            };
            let value = if gate.is_and() {
                all(&mut gate.inputs.iter().copied())
            } else {
                let true_cubes = gate.cubes.iter().filter(|cube| cube.output);
                let terms: Vec<_> = true_cubes
                    .map(|&cube| all(&mut gate.literals(cube)))
                    .collect();
                !terms
                    .iter()
                    .fold(netlist::TRUE, |none, &term| netlist.and(none, !term))
            };
            self.signals
                .insert(node, value.negated_if(!gate.output.is_positive()));
        }
        let [a, b] = self.pair.map(|lit| self.signal(lit));
        let differs = netlist.select(a, !b, b);
        Program::new(&netlist, &[differs])
    }

    /// Looks for inputs on which the pair differs. If there are none, logs that it is equal.
    pub(super) fn settle(
        mut self,
        graph: &Graph,
        reporter: &mut Reporter,
        budget: &mut Budget<'_>,
    ) -> Answer {
        let answer = self.simulate(graph, budget);
        if matches!(answer, Answer::Impossible) && reporter.has_proof() {
            let [a, b] = self.pair;
            self.inputs.retain(|&input| input != b.var());
            for clause in [[!a, b], [a, !b]] {
                if prove_by_cases(reporter, clause, &self.inputs, budget).is_err() {
                    return Answer::Undecided;
                }
            }
        }
        answer
    }

    fn simulate(&mut self, graph: &Graph, budget: &mut Budget<'_>) -> Answer {
        let (mut program, vectors) = (self.compile(graph), Vectors::widest());
        let mut ticks = COMPILING_TICKS * self.gates.len();
        for input in 0..self.inputs.len().min(LANE_INPUTS) {
            *program.input(input) = lane_pattern(input);
        }
        for block in 0..self.blocks().expect("the cone has few inputs") {
            if budget.spend(ticks).is_err() {
                return Answer::Undecided;
            }
            // In the order of a Gray code, one input changes from each block to the next.
            if block > 0 {
                let input = LANE_INPUTS + block.trailing_zeros() as usize;
                let value = program.input(input)[0] == NO_LANE;
                program.fix_input(input, value);
            }
            let pass = program.pass(vectors);
            ticks = GATE_TICKS as usize * pass.gates;
            if pass.failed.is_none() {
                let mut lines = program.survivors().into_iter().enumerate();
                let (line, lane) = lines
                    .find_map(|(line, lanes)| Some((line, first(&lanes.0)?)))
                    .expect("a block that passes has a survivor");
                let value = |(number, input): (usize, &Var)| {
                    input.lit(has(&program.input(number)[line].0, lane))
                };
                return Answer::Possible(self.inputs.iter().enumerate().map(value).collect());
            }
        }
        Answer::Impossible
    }
}

/// Logs `clause`, which follows by propagation under every assignment of `inputs`.
fn prove_by_cases(
    reporter: &mut Reporter,
    clause: [Lit; 2],
    inputs: &[Var],
    budget: &mut Budget<'_>,
) -> Budgeted<()> {
    for case in successors(Some(Case::first(inputs)), |case| case.next()) {
        budget.spend(LEMMA_TICKS as usize)?;
        reporter.add(clause.into_iter().chain(case.literals()));
        for premise in case.premises() {
            reporter.delete(clause.into_iter().chain(premise.literals()));
        }
    }
    Ok(())
}
