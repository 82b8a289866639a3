//! The circuit that is being swept: a node for each variable, one for each constraint, and the goal, their conjunction.
//!
//! A gate is an AND of any width, or a cover of cubes over a few inputs. Either stands for clauses that a proof checker
//! can propagate, so the proof needs no new variables.
//! Invariants: a node comes after its inputs and after what replaces it. Node 0 is false.
//!
//! The task's gates are shared and never change, while these are rewritten with every merge. Rewriting three ANDs into
//! one XOR or if-then-else alone takes the miter `sin-resyn2` from 1.5 s to 0.07 s. A netlist of two-input gates would
//! have nodes that the proof has no variable for.

use super::cover::Cube;
use crate::bits::ones;
use crate::cnf::{Equivalences, Lit, Var, VarMap};
use crate::engine::circuit::FALSE;

/// The number of an AND's cover, which has no cubes.
pub(super) const AND: u32 = 0;

#[derive(Clone, Copy)]
struct Record {
    output: Lit,
    start: u32,
    arity: u32,
    cover: u32,
}

/// `output` is a function of `inputs`. A node without inputs is an input of the circuit.
#[derive(Clone, Copy)]
pub(super) struct Gate<'g> {
    pub(super) output: Lit,
    pub(super) inputs: &'g [Lit],
    /// Empty for an AND. Otherwise all inputs are positive, and the cubes that make the output false come first.
    pub(super) cubes: &'g [Cube],
}

impl Gate<'_> {
    pub(super) fn is_and(&self) -> bool {
        self.cubes.is_empty()
    }

    /// The literals that are true within `cube`.
    pub(super) fn literals(&self, cube: Cube) -> impl Iterator<Item = Lit> {
        ones(cube.care).map(move |input| self.inputs[input].negated_if(!cube.value(input)))
    }

    /// The clause that says what the output is within `cube`, with the output first.
    pub(super) fn clause(&self, cube: Cube) -> impl Iterator<Item = Lit> {
        let output = self.output.negated_if(!cube.output);
        std::iter::once(output).chain(self.literals(cube).map(|lit| !lit))
    }
}

pub(super) struct Graph {
    records: Vec<Record>,
    pub(super) wires: Vec<Lit>,
    covers: Vec<Box<[Cube]>>,
    /// The nodes that have been proved equal, each class under its earliest.
    replacements: Equivalences,
}

impl Graph {
    pub(super) fn with_capacity(nodes: usize) -> Self {
        let mut graph = Self {
            records: Vec::with_capacity(nodes),
            wires: Vec::new(),
            covers: vec![Box::default()],
            replacements: Equivalences::default(),
        };
        graph.add_node();
        graph
    }

    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    /// Adds a node that is an input until it is given a gate.
    pub(super) fn add_node(&mut self) -> Var {
        let node = Var::new(self.len());
        self.records.push(Record {
            output: node.positive(),
            start: 0,
            arity: 0,
            cover: AND,
        });
        self.replacements.push(node);
        node
    }

    /// The last node, which is true just where all constraints are.
    pub(super) fn goal(&self) -> Lit {
        self.representative(Var::new(self.len() - 1).positive())
    }

    #[inline]
    pub(super) fn gate(&self, node: Var) -> Gate<'_> {
        let record = self.records[node.index()];
        Gate {
            output: record.output,
            inputs: &self.wires[record.start as usize..][..record.arity as usize],
            cubes: &self.covers[record.cover as usize],
        }
    }

    pub(super) fn add_cover(&mut self, cubes: &[Cube]) -> u32 {
        self.covers.push(cubes.into());
        self.covers.len() as u32 - 1
    }

    pub(super) fn set_gate(&mut self, output: Lit, inputs: &[Lit], cover: u32) {
        let record = &mut self.records[output.var().index()];
        if inputs.len() > record.arity as usize {
            record.start = self.wires.len() as u32;
            self.wires.extend_from_slice(inputs);
        } else {
            self.wires[record.start as usize..][..inputs.len()].copy_from_slice(inputs);
        }
        record.output = output;
        record.arity = inputs.len() as u32;
        record.cover = cover;
    }

    #[inline]
    pub(super) fn is_replaced(&self, node: Var) -> bool {
        self.representative(node.positive()).var() != node
    }

    /// The earliest literal that `lit` has been proved equal to.
    #[inline]
    pub(super) fn representative(&self, lit: Lit) -> Lit {
        self.replacements.root(lit)
    }

    pub(super) fn replace(&mut self, node: Var, by: Lit) {
        assert!(by.var() < node, "a replacement could close a cycle");
        self.replacements.replace(node.positive(), by);
    }

    /// Node 0 and the nodes that the goal depends on. No gate among them may read a replaced node.
    pub(super) fn cone_of_goal(&self) -> VarMap<bool> {
        let mut is_needed = VarMap::new(self.len(), false);
        is_needed[self.goal().var()] = true;
        is_needed[FALSE.var()] = true;
        for node in Var::first(self.len()).rev() {
            if is_needed[node] {
                for input in self.gate(node).inputs {
                    is_needed[input.var()] = true;
                }
            }
        }
        is_needed
    }
}
