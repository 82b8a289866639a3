//! Structural hashing: bringing a gate into normal form over the representatives of its inputs, and finding its twin
//! (Kuehlmann, Paruthi, Krohm and Ganai, "Robust Boolean Reasoning for Equivalence Checking and Functional Property
//! Verification", 2002). Three ANDs that make an XOR or an if-then-else become one gate.
//!
//! A checker propagates through logged equivalences by itself, so a rewritten clause is logged only if it is shorter
//! for another reason than a constant.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cover::{Cube, IF_THEN_ELSE, minimise};
use super::graph::{AND, Gate, Graph};
use super::reporter::{Reporter, implications};
use crate::bits::ones;
use crate::cnf::{Lit, Var};
use crate::engine::circuit::{FALSE, TRUE};

/// The cost of a gate, of each input, and of each pair of cubes.
const GATE_TICKS: u64 = 50;
const INPUT_TICKS: u64 = 5;
const CUBE_PAIR_TICKS: u64 = 5;

#[derive(Default)]
pub(super) struct Hasher {
    pub(super) finds_multiplexers: bool,
    /// The gate in hand. Its inputs may be constant, repeated, negated or replaced. It has no cubes if it is an AND.
    pub(super) inputs: Vec<Lit>,
    pub(super) cubes: Vec<Cube>,
    earlier_inputs: Vec<Lit>,
    /// A node for each hash of a gate.
    known: FxHashMap<u32, Var>,
    covers: FxHashMap<Vec<Cube>, u32>,
    pub(super) ticks: u64,
}

impl Hasher {
    pub(super) fn forget_gates(&mut self, room: usize) {
        self.known = FxHashMap::with_capacity_and_hasher(room, FxBuildHasher);
    }

    /// Brings the gate of `node` up to date. Returns what [`Hasher::define`] does.
    pub(super) fn rewrite(
        &mut self,
        graph: &mut Graph,
        reporter: &mut Reporter,
        node: Var,
    ) -> Option<Lit> {
        let gate = graph.gate(node);
        gate.inputs.clone_into(&mut self.inputs);
        gate.cubes.clone_into(&mut self.cubes);
        self.define(graph, reporter, gate.output)
    }

    /// Gives `output` the gate in hand. If its node then plainly equals an earlier literal, logs that and returns it.
    pub(super) fn define(
        &mut self,
        graph: &mut Graph,
        reporter: &mut Reporter,
        mut output: Lit,
    ) -> Option<Lit> {
        self.ticks += GATE_TICKS + INPUT_TICKS * self.inputs.len() as u64;
        for input in &mut self.inputs {
            *input = graph.representative(*input);
        }
        if self.cubes.is_empty() {
            self.normalise_and(reporter, output);
            output = output.negated_if(
                self.finds_multiplexers && self.absorb_multiplexer(graph, reporter, output),
            );
        }
        if !self.cubes.is_empty() {
            self.substitute(reporter, output);
            output = self.normalise_cover(reporter, output);
        }
        let equal = match *self.inputs {
            [] => TRUE,
            [input] => input,
            _ => self.find_twin(graph, output)?,
        };
        let equal = equal.negated_like(output);
        // Propagation gets through an AND by itself, and through a cover once all its inputs have values.
        let inputs = if self.cubes.is_empty() || !reporter.has_proof() {
            &[][..]
        } else {
            &self.inputs
        };
        for clause in implications(output.var(), equal) {
            for case in (0..1 << inputs.len()).rev() {
                reporter.add_case(clause, inputs, case);
            }
        }
        Some(graph.representative(equal))
    }

    fn gate(&self, output: Lit) -> Gate<'_> {
        Gate {
            output,
            inputs: &self.inputs,
            cubes: &self.cubes,
        }
    }

    fn normalise_and(&mut self, reporter: &mut Reporter, output: Lit) {
        let inputs = &mut self.inputs;
        let has_repeats = tidy(inputs, TRUE);
        if inputs.first() == Some(&FALSE) || inputs.windows(2).any(|pair| pair[0] == !pair[1]) {
            inputs.splice(.., [FALSE]);
        } else if has_repeats {
            reporter.add(inputs.iter().map(|&input| !input).chain([output]));
        }
    }

    /// Turns `~(c & t) & ~(~c & e)` into `if c then t else e`, its negation. Tells whether it did.
    fn absorb_multiplexer(&mut self, graph: &Graph, reporter: &mut Reporter, output: Lit) -> bool {
        let [first, second] = *self.inputs else {
            return false;
        };
        let conjuncts = |negation: Lit| {
            let gate = graph.gate(negation.var());
            let pair = <[Lit; 2]>::try_from(gate.inputs).ok();
            pair.filter(|_| gate.is_and() && gate.output == !negation)
        };
        let (Some([a, b]), Some([c, d])) = (conjuncts(first), conjuncts(second)) else {
            return false;
        };
        let arrangements = [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]];
        let Some([condition, then, _, otherwise]) =
            arrangements.into_iter().find(|lits| lits[0] == !lits[2])
        else {
            return false;
        };
        let inputs = [condition, then, otherwise];
        self.inputs
            .splice(.., inputs.map(|lit| graph.representative(lit)));
        self.cubes.extend(IF_THEN_ELSE);
        if then.var() != otherwise.var() {
            self.log_cubes(reporter, !output);
        }
        true
    }

    fn log_cubes(&self, reporter: &mut Reporter, output: Lit) {
        let gate = self.gate(output);
        for &cube in gate.cubes {
            reporter.add(gate.clause(cube));
        }
    }

    /// Rewrites the cubes over inputs that are positive, ascending and not constant.
    fn substitute(&mut self, reporter: &mut Reporter, output: Lit) {
        std::mem::swap(&mut self.inputs, &mut self.earlier_inputs);
        let (inputs, earlier) = (&mut self.inputs, &self.earlier_inputs);
        inputs.clear();
        inputs.extend(earlier.iter().map(|lit| lit.var().positive()));
        let has_repeats = tidy(inputs, FALSE);
        rename(&mut self.cubes, earlier, inputs);
        if has_repeats {
            self.log_cubes(reporter, output);
        }
    }

    /// Minimises the cover, and makes an AND of it if it is one. Returns the literal that the result computes.
    fn normalise_cover(&mut self, reporter: &mut Reporter, output: Lit) -> Lit {
        self.ticks += CUBE_PAIR_TICKS * self.cubes.len().pow(2) as u64;
        let mut cubes = std::mem::take(&mut self.cubes);
        minimise(&mut cubes, |cube| {
            reporter.add(self.gate(output).clause(cube))
        });
        for &cube in &cubes {
            let opposed = || cubes.iter().filter(|other| other.output != cube.output);
            if opposed().count() == cubes.len() - 1
                && cubes.len() - 1 == cube.care.count_ones() as usize
                && opposed().all(|other| other.care.is_power_of_two())
            {
                self.inputs = self.gate(output).literals(cube).collect();
                return output.negated_if(!cube.output);
            }
        }
        let used = cubes.iter().fold(0, |used, cube| used | cube.care);
        if (used.count_ones() as usize) < self.inputs.len() {
            let kept = Vec::from_iter(ones(used).map(|input| self.inputs[input]));
            rename(&mut cubes, &self.inputs, &kept);
            self.inputs = kept;
        }
        // Of a function and its negation, the one is kept that is false where all inputs are.
        let is_negated = cubes.iter().any(|cube| cube.values == 0 && cube.output);
        for cube in &mut cubes {
            cube.output ^= is_negated;
        }
        cubes.sort_unstable();
        self.cubes = cubes;
        output.negated_if(is_negated)
    }

    /// Stores the gate in hand, and returns the output of an earlier one that is the same.
    fn find_twin(&mut self, graph: &mut Graph, output: Lit) -> Option<Lit> {
        let cover = if self.cubes.is_empty() {
            AND
        } else {
            let entry = self.covers.entry(self.cubes.clone());
            *entry.or_insert_with(|| graph.add_cover(&self.cubes))
        };
        graph.set_gate(output, &self.inputs, cover);
        let hash = FxBuildHasher.hash_one((cover, &self.inputs)) as u32;
        let twin = self.known.entry(hash).or_insert(output.var());
        let gate = graph.gate(*twin);
        if *twin < output.var() && gate.inputs == self.inputs && gate.cubes == self.cubes {
            return Some(gate.output);
        }
        *twin = output.var();
        None
    }
}

/// Sorts `inputs`, and drops `constant` and all repeats. Tells whether there were repeats.
fn tidy(inputs: &mut Vec<Lit>, constant: Lit) -> bool {
    inputs.retain(|&input| input != constant);
    inputs.sort_unstable();
    let before = inputs.len();
    inputs.dedup();
    inputs.len() < before
}

/// Moves cubes from one list of inputs to another, which is positive and has all that they use but the constants.
fn rename(cubes: &mut Vec<Cube>, from: &[Lit], to: &[Lit]) {
    let mut places = [None; u8::BITS as usize];
    for (place, lit) in places.iter_mut().zip(from) {
        *place = to.iter().position(|input| input.var() == lit.var());
    }
    cubes.retain_mut(|cube| {
        let renamed = ones(cube.care).try_fold(Cube::everywhere(cube.output), |new, input| {
            let value = cube.value(input) == from[input].is_positive();
            match places[input] {
                Some(place) => new.restricted(place, value),
                None => (!value).then_some(new),
            }
        });
        renamed.map(|renamed| *cube = renamed).is_some()
    });
}
