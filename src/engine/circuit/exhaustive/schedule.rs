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

use super::netlist::{Netlist, Sample, Signal, satisfying};
use super::order::Order;
use super::program::{LANE_INPUTS, Program};
use crate::bits::{combine, first, has, ones};
use crate::cnf::{Formula, Lit, Model};
use crate::engine::Rng;
use crate::engine::circuit::{Options, TRUE};
use crate::sorting::ColdSort;

const ALL_LANES: Sample = [u64::MAX; _];

#[derive(Clone)]
pub(super) struct Schedule {
    /// The formula's literal for each input.
    pub(super) literals: Vec<Lit>,
    pub(super) netlist: Netlist,
    /// For each stage, the signal that says whether all tests up to its own are passed.
    stages: Vec<Signal>,
    /// The inputs that vary across the lanes, and then that of each digit of a block's number, from the lowest.
    inputs: Vec<usize>,
}

/// A clause to test.
struct Test {
    holds: Signal,
    /// The lanes of the sample in which it does.
    sample: Sample,
}

impl Schedule {
    /// `order` is complete.
    pub(super) fn new(order: &Order<'_>, rng: &mut Rng, options: &Options) -> Self {
        let mut netlist = Netlist::new(order);
        let mut tests = violated_at_random(order.formula, &mut netlist, rng);
        let (mut inputs, mut read, mut decisive_inputs) = (Vec::new(), 0, None);
        let (mut stages, mut sample) = (Vec::new(), ALL_LANES);
        while let Some(new) = tests
            .iter()
            .map(|test| netlist.support(test.holds) & !read)
            .min_by_key(|new| new.count_ones())
        {
            inputs.extend(ones(new));
            read |= new;
            let before: u32 = sample.map(u64::count_ones).iter().sum();
            let due: Vec<Test> = tests
                .extract_if(.., |test| netlist.support(test.holds) & !read == 0)
                .collect();
            for test in due {
                stages.push(netlist.and(stages.last().copied().unwrap_or(TRUE), test.holds));
                sample = combine(sample, test.sample, |a, b| a & b);
            }
            if before >= options.decisive_lanes && first(&sample).is_none() {
                decisive_inputs = Some(inputs.len());
            }
        }

        // The lanes do most good where the tree of assignments is widest: just before it ends.
        let end = decisive_inputs
            .unwrap_or(inputs.len())
            .max(LANE_INPUTS)
            .min(order.inputs.len());
        inputs.extend(ones(!read).take_while(|&input| input < order.inputs.len()));
        // Turned round, the inputs that are needed first are the highest digits.
        let mut order_of_use = Vec::from_iter(inputs.drain(end.saturating_sub(LANE_INPUTS)..end));
        order_of_use.extend(inputs.iter().rev());
        Self {
            literals: order.inputs.iter().map(|var| var.positive()).collect(),
            netlist,
            stages,
            inputs: order_of_use,
        }
    }

    pub(super) fn compile(&self) -> Program {
        Program::new(&self.netlist, &self.stages, &self.inputs)
    }

    /// How many of the lowest digits a stage does not depend on.
    pub(super) fn unread_digits(&self, stage: usize) -> usize {
        let support = self.netlist.support(self.stages[stage]);
        self.inputs
            .iter()
            .skip(LANE_INPUTS)
            .take_while(|&input| support >> input & 1 == 0)
            .count()
    }

    /// Finds a model in the `lanes` of the assignments that `input` gives, or else adds tests that none of them passes.
    pub(super) fn examine(
        &mut self,
        formula: &Formula,
        mut lanes: Sample,
        input: &mut dyn FnMut(usize) -> Sample,
    ) -> Option<Model> {
        let values = self.netlist.evaluate(input);
        let ends_a_lane = |clause: &&[Lit]| {
            let left = satisfying(lanes, clause, &values);
            std::mem::replace(&mut lanes, left) != left
        };
        let violated: Vec<&[Lit]> = formula.clauses().filter(ends_a_lane).collect();
        if let Some(lane) = first(&lanes) {
            return Some(Model::from_fn(formula.variable_count(), |var| {
                has(&values[var], lane)
            }));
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
    let values = netlist.evaluate(&mut |_| from_fn(|_| rng.next_u64()));
    let samples = formula
        .clauses()
        .map(|clause| (clause, satisfying(ALL_LANES, clause, &values)));
    let mut violated: Vec<_> = samples.filter(|(_, sample)| *sample != ALL_LANES).collect();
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
