//! The plan for trying all inputs: which clauses to test, in which order, and how the inputs are counted through.
//!
//! Most clauses belong to a gate and are always true, so only those that a random sample violates are tested. An
//! assignment that passes is checked against all clauses, and any clause that it violates is tested from then on.
//!
//! Clauses that need few inputs come first. Some inputs vary across the lanes of a block, and the others are the digits
//! of the block's number, with those needed first as the highest. So when a whole block fails early, its neighbours
//! are known to fail too.

use std::array::from_fn;

use rand_xoshiro::rand_core::RngCore;

use super::netlist::{Netlist, Signal, TRUE, combine};
use super::program::{LANE_INPUTS, Program, lane_pattern};
use crate::bits::{first, has, ones};
use crate::cnf::{Formula, Lit, Model, Var};
use crate::engine::Rng;
use crate::engine::circuit::Options;
use crate::platform::vectors::Line;
use crate::platform::vectors::lanes::EVERY_LANE;
use crate::sorting::ColdSort;

#[derive(Clone)]
pub(super) struct Schedule {
    netlist: Netlist,
    /// For each stage, the signal that says whether all tests up to its own are passed.
    stages: Vec<Signal>,
    lane_inputs: Vec<usize>,
    /// The input of each digit of a block's number, from the lowest.
    pub(super) digits: Vec<usize>,
}

/// A clause to test.
struct Test {
    holds: Signal,
    /// The lanes of the sample in which it does.
    sample: Line,
}

impl Schedule {
    pub(super) fn new(
        formula: &Formula,
        mut netlist: Netlist,
        rng: &mut Rng,
        options: &Options,
    ) -> Self {
        let mut tests = violated_at_random(formula, &mut netlist, rng);
        let (mut inputs, mut read, mut decisive_inputs) = (Vec::new(), 0, None);
        let (mut stages, mut sample) = (Vec::new(), EVERY_LANE);
        while let Some(new) = tests
            .iter()
            .map(|test| netlist.support(test.holds) & !read)
            .min_by_key(|new| new.count_ones())
        {
            inputs.extend(ones(new));
            read |= new;
            let before = lane_count(sample);
            let due: Vec<Test> = tests
                .extract_if(.., |test| netlist.support(test.holds) & !read == 0)
                .collect();
            for test in due {
                stages.push(netlist.and(stages.last().copied().unwrap_or(TRUE), test.holds));
                sample = combine(sample, test.sample, |a, b| a & b);
            }
            if before >= options.decisive_lanes && lane_count(sample) == 0 {
                decisive_inputs = Some(inputs.len());
            }
        }

        // The lanes do most good where the tree of assignments is widest: just before it ends.
        let end = decisive_inputs
            .unwrap_or(inputs.len())
            .max(LANE_INPUTS)
            .min(netlist.inputs);
        inputs.extend(ones(!read).take_while(|&input| input < netlist.inputs));
        let lane_inputs = inputs.drain(end.saturating_sub(LANE_INPUTS)..end).collect();
        inputs.reverse();
        Self {
            netlist,
            stages,
            lane_inputs,
            digits: inputs,
        }
    }

    pub(super) fn nodes(&self) -> usize {
        self.netlist.nodes.len()
    }

    /// The program, with its inputs set to block 0.
    pub(super) fn compile(&self) -> Program {
        let mut program = Program::new(&self.netlist, &self.stages);
        for (number, &input) in self.lane_inputs.iter().enumerate() {
            *program.input(input) = lane_pattern(number);
        }
        program
    }

    /// How many of the lowest digits a stage does not depend on.
    pub(super) fn unread_digits(&self, stage: usize) -> usize {
        let support = self.netlist.support(self.stages[stage]);
        self.digits
            .iter()
            .take_while(|&input| support >> input & 1 == 0)
            .count()
    }

    /// Finds a model in the `lanes` of the assignments that `input` gives, or else adds tests that none of them passes.
    pub(super) fn examine(
        &mut self,
        formula: &Formula,
        mut lanes: Line,
        input: impl FnMut(usize) -> Line,
    ) -> Option<Model> {
        let values = self.netlist.evaluate(input);
        let ends_a_lane = |clause: &&[Lit]| {
            let left = combine(lanes, values.of_clause(clause), |a, b| a & b);
            std::mem::replace(&mut lanes, left) != left
        };
        let violated: Vec<&[Lit]> = formula.clauses().filter(ends_a_lane).collect();
        if let Some(lane) = first(&lanes.0) {
            let is_true = |var: Var| has(&values.of_clause(&[var.positive()]).0, lane);
            return Some(Model::from_fn(formula.variable_count(), is_true));
        }
        for clause in violated {
            let holds = !self.netlist.is_false(clause);
            self.stages.push(
                self.netlist
                    .and(self.stages.last().copied().unwrap_or(TRUE), holds),
            );
        }
        None
    }
}

/// The clauses that are false for some of 512 random inputs, those nearest to the inputs first.
fn violated_at_random(formula: &Formula, netlist: &mut Netlist, rng: &mut Rng) -> Vec<Test> {
    let values = netlist.evaluate(|_| Line(from_fn(|_| rng.next_u64())));
    let samples = formula
        .clauses()
        .map(|clause| (clause, values.of_clause(clause)));
    let mut violated: Vec<_> = samples
        .filter(|(_, sample)| *sample != EVERY_LANE)
        .collect();
    violated
        .sort_cold_by_key(|(clause, _)| clause.iter().map(|&lit| netlist.signal(lit).var()).max());
    violated
        .into_iter()
        .map(|(clause, sample)| Test {
            holds: !netlist.is_false(clause),
            sample,
        })
        .collect()
}

fn lane_count(line: Line) -> u32 {
    line.0.iter().map(|word| word.count_ones()).sum()
}
