//! A netlist compiled for speed: straight code that evaluates a [`Block`] of assignments at once.
//!
//! The code is in stages, each of which ends with a signal to test, and holds just the gates that this signal needs
//! and no earlier one did. A value's slot is reused after its last reader, so that the slots fit the inner caches.
//! Every gate is the same instruction with different masks, so the loop has no branch to mispredict.

use std::array::from_fn;

use super::netlist::{Netlist, Node, Signal};
use crate::bits::mask;
use crate::cnf::{Var, VarMap};
use crate::platform::vectors::lanes::{EVERY_LANE, Lanes, NO_LANE, WORDS};
use crate::platform::vectors::{Isa, Kernel, Line, Vectors};

/// The lines of a block. With several, a gate need not wait for the one before it.
pub(crate) const LINES: usize = 4;
pub(crate) type Block = [Line; LINES];
pub(crate) const LINE_LANES: usize = 64 * WORDS;
/// The inputs whose values all fit into one block.
pub(crate) const LANE_INPUTS: usize = (LINES * LINE_LANES).ilog2() as usize;
/// The cost of a gate in one block.
pub(crate) const GATE_TICKS: u64 = 4;

/// A gate computes `a & b & masks[0] ^ a & masks[1] ^ b & masks[2]`.
#[derive(Clone, Copy)]
enum Operation {
    And,
    FirstOnly,
    SecondOnly,
    Or,
    Xor,
}

static MASKS: [[Line; 3]; 5] = [
    [EVERY_LANE, NO_LANE, NO_LANE],
    [EVERY_LANE, EVERY_LANE, NO_LANE],
    [EVERY_LANE, NO_LANE, EVERY_LANE],
    [EVERY_LANE, EVERY_LANE, EVERY_LANE],
    [NO_LANE, EVERY_LANE, EVERY_LANE],
];

struct Gate {
    operation: Operation,
    operands: [u32; 2],
    result: u32,
}

/// Where a signal's value lies, and whether it lies there negated.
#[derive(Clone, Copy)]
struct Place {
    slot: u32,
    is_negated: bool,
}

struct Stage {
    gates: Vec<Gate>,
    tested: Place,
}

pub(crate) struct Program {
    stages: Vec<Stage>,
    /// Slot 0 is false, and the inputs follow it.
    slots: Vec<Block>,
}

/// How far a block got.
pub(crate) struct Pass {
    /// The first stage whose signal is false in every lane.
    pub(crate) failed: Option<usize>,
    pub(crate) gates: usize,
}

impl Program {
    pub(crate) fn new(netlist: &Netlist, tests: &[Signal]) -> Self {
        let mut compiler = Compiler::new(netlist);
        let needs: Vec<Vec<Var>> = tests
            .iter()
            .map(|&test| compiler.newly_needed(test))
            .collect();
        let stages = needs.iter().zip(tests).map(|(nodes, &test)| Stage {
            gates: nodes.iter().map(|&node| compiler.compile(node)).collect(),
            tested: compiler.read(test),
        });
        Self {
            stages: stages.collect(),
            slots: vec![[NO_LANE; LINES]; compiler.slots as usize],
        }
    }

    pub(crate) fn input(&mut self, input: usize) -> &mut Block {
        &mut self.slots[1 + input]
    }

    /// Gives an input one value throughout the block.
    pub(crate) fn fix_input(&mut self, input: usize, value: bool) {
        *self.input(input) = constant(value);
    }

    pub(crate) fn pass(&mut self, vectors: Vectors) -> Pass {
        vectors.run(self)
    }

    /// After a pass in which no stage failed: the lanes in which the last signal is true.
    pub(crate) fn survivors(&self) -> Block {
        let Some(Stage { tested, .. }) = self.stages.last() else {
            return [EVERY_LANE; LINES];
        };
        let flip = mask(tested.is_negated);
        self.slots[tested.slot as usize].map(|line| Line(line.0.map(|word| word ^ flip)))
    }
}

impl Kernel for &mut Program {
    type Output = Pass;

    #[inline(always)]
    fn run<R: Isa>(self) -> Pass {
        let (slots, mut gates) = (self.slots.as_mut_slice(), 0);
        for (number, stage) in self.stages.iter().enumerate() {
            for gate in &stage.gates {
                let masks = &MASKS[gate.operation as usize];
                let (both, first, second) = (
                    Lanes::<R>::load(masks[0]),
                    Lanes::load(masks[1]),
                    Lanes::load(masks[2]),
                );
                let (a, b) = (
                    &slots[gate.operands[0] as usize],
                    &slots[gate.operands[1] as usize],
                );
                let mut result = [NO_LANE; LINES];
                for line in 0..LINES {
                    let (a, b) = (Lanes::load(a[line]), Lanes::load(b[line]));
                    result[line] = (a & (b & both ^ first) ^ b & second).store();
                }
                slots[gate.result as usize] = result;
            }
            gates += stage.gates.len();
            if slots[stage.tested.slot as usize] == constant(stage.tested.is_negated) {
                return Pass {
                    failed: Some(number),
                    gates,
                };
            }
        }
        Pass {
            failed: None,
            gates,
        }
    }
}

#[inline(always)]
fn constant(value: bool) -> Block {
    [if value { EVERY_LANE } else { NO_LANE }; LINES]
}

/// The values that the lane input with this number takes across a block.
pub(crate) fn lane_pattern(number: usize) -> Block {
    let word = |first: usize| {
        (0..64)
            .map(|bit| (((first + bit) >> number & 1) as u64) << bit)
            .sum()
    };
    from_fn(|line| Line(from_fn(|at| word(line * LINE_LANES + at * 64))))
}

struct Compiler<'n> {
    netlist: &'n Netlist,
    is_needed: VarMap<bool>,
    /// The reads of each node that are still to be compiled.
    reads: VarMap<u32>,
    places: VarMap<Place>,
    free: Vec<u32>,
    slots: u32,
}

impl<'n> Compiler<'n> {
    fn new(netlist: &'n Netlist) -> Self {
        let (nodes, slots) = (0..netlist.nodes.len() as u32, netlist.inputs as u32 + 1);
        Self {
            netlist,
            is_needed: nodes.clone().map(|node| node < slots).collect(),
            // A read that never comes keeps the inputs in their slots.
            reads: nodes.clone().map(|node| u32::from(node < slots)).collect(),
            places: nodes
                .map(|slot| Place {
                    slot,
                    is_negated: false,
                })
                .collect(),
            free: Vec::new(),
            slots,
        }
    }

    fn operands(&self, node: Var) -> [Signal; 2] {
        match self.netlist.nodes[node.index()] {
            Node::And(operands) | Node::Xor(operands) => operands,
            Node::False | Node::Input(_) => unreachable!("these are in their slots from the start"),
        }
    }

    /// The gates that `test` adds to those needed, depth first. Counts their reads too.
    fn newly_needed(&mut self, test: Signal) -> Vec<Var> {
        self.reads[test.var()] += 1;
        let (mut needed, mut path) = (Vec::new(), vec![test.var()]);
        while let Some(&node) = path.last().filter(|&&node| !self.is_needed[node]) {
            let operands = self.operands(node).map(Signal::var);
            if let Some(&missing) = operands
                .iter()
                .rev()
                .find(|&&operand| !self.is_needed[operand])
            {
                path.push(missing);
            } else {
                for &operand in operands.iter() {
                    self.reads[operand] += 1;
                }
                self.is_needed[node] = true;
                needed.extend(path.pop());
            }
        }
        needed
    }

    fn read(&mut self, signal: Signal) -> Place {
        let Place { slot, is_negated } = self.places[signal.var()];
        self.reads[signal.var()] -= 1;
        if self.reads[signal.var()] == 0 {
            self.free.push(slot);
        }
        Place {
            slot,
            is_negated: is_negated == signal.is_positive(),
        }
    }

    fn compile(&mut self, node: Var) -> Gate {
        let [a, b] = self.operands(node).map(|signal| self.read(signal));
        let (operation, is_negated) =
            match (self.netlist.nodes[node.index()], a.is_negated, b.is_negated) {
                (Node::Xor(_), ..) => (Operation::Xor, a.is_negated != b.is_negated),
                (_, false, false) => (Operation::And, false),
                (_, false, true) => (Operation::FirstOnly, false),
                (_, true, false) => (Operation::SecondOnly, false),
                (_, true, true) => (Operation::Or, true),
            };
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots += 1;
            self.slots - 1
        });
        self.places[node] = Place { slot, is_negated };
        Gate {
            operation,
            operands: [a.slot, b.slot],
            result: slot,
        }
    }
}
