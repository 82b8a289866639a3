//! A netlist compiled for speed: straight code that evaluates a [`Block`] of assignments at once.
//!
//! The code is in stages, each of which ends with a signal to test, and holds just the gates that this signal needs
//! and no earlier one did. A value's slot is reused after its last reader, so that the slots fit the inner caches.
//! Every gate is the same instruction with different masks, so the loop has no branch to mispredict.
//!
//! The first [`LANE_INPUTS`] inputs of its order vary across the lanes, and the others are the digits of a block's number.

use std::array::from_fn;

use super::netlist::{Netlist, Node, Sample, Signal};
use crate::bits::{mask, ones};
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::circuit::TRUE;
use crate::platform::vectors::lanes::{EVERY_LANE, Lanes, NO_LANE, WORDS};
use crate::platform::vectors::{Isa, Kernel, Line, Vectors};

/// The lines of a block. With several, a gate need not wait for the one before it.
const LINES: usize = 4;
type Block = [Line; LINES];
const LINE_LANES: usize = 64 * WORDS;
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
    operands: [Slot; 2],
    result: Slot,
}

type Slot = Var;
/// The slot in which a signal's value lies, negative if it lies there negated.
type Place = Lit;

struct Stage {
    gates: Vec<Gate>,
    tested: Place,
}

pub(crate) struct Program {
    stages: Vec<Stage>,
    /// Slot 0 is false, and the inputs follow it.
    slots: VarMap<Block>,
    /// The slot of each digit, from the lowest, and the block whose digits those hold.
    digits: Vec<Slot>,
    loaded: u64,
}

/// How far a block got.
pub(crate) struct Pass {
    /// The first stage whose signal is false in every lane.
    pub(crate) failed: Option<usize>,
    pub(crate) gates: usize,
}

impl Program {
    /// `order` has the numbers of all inputs.
    pub(crate) fn new(netlist: &Netlist, tests: &[Signal], order: &[usize]) -> Self {
        let mut compiler = Compiler::new(netlist, 1 + order.len());
        let needs: Vec<Vec<Var>> = tests
            .iter()
            .map(|&test| compiler.newly_needed(test))
            .collect();
        let stages = needs.iter().zip(tests).map(|(nodes, &test)| Stage {
            gates: nodes.iter().map(|&node| compiler.compile(node)).collect(),
            tested: compiler.read(test),
        });
        let stages = stages.collect();
        let mut slots = VarMap::new(compiler.slots, constant(false));
        let mut inputs = order.iter().map(|&input| Netlist::input(input).var());
        for (number, slot) in (0..LANE_INPUTS).zip(&mut inputs) {
            slots[slot] = lane_pattern(number);
        }
        Self {
            stages,
            slots,
            digits: inputs.collect(),
            loaded: 0,
        }
    }

    /// The values of an input in the last pass.
    pub(super) fn input(&self, input: usize) -> &Block {
        &self.slots[Netlist::input(input).var()]
    }

    pub(crate) fn pass(&mut self, block: u64, vectors: Vectors) -> Pass {
        for digit in ones(block ^ self.loaded) {
            self.slots[self.digits[digit]] = constant(block >> digit & 1 == 1);
        }
        self.loaded = block;
        vectors.run(self)
    }

    /// After a pass in which no stage failed: the lanes in which the last signal is true.
    pub(crate) fn survivors(&self) -> [Sample; LINES] {
        let last = self.stages.last().map_or(TRUE, |stage| stage.tested);
        self.slots[last.var()].map(|line| line.0.map(|word| word ^ mask(!last.is_positive())))
    }
}

impl Kernel for &mut Program {
    type Output = Pass;

    #[inline(always)]
    fn run<R: Isa>(self) -> Pass {
        let (slots, mut gates) = (&mut *self.slots, 0);
        for (number, stage) in self.stages.iter().enumerate() {
            for gate in &stage.gates {
                let masks = &MASKS[gate.operation as usize];
                let (both, first, second) = (
                    Lanes::<R>::load(masks[0]),
                    Lanes::load(masks[1]),
                    Lanes::load(masks[2]),
                );
                let (a, b) = (
                    &slots[gate.operands[0].index()],
                    &slots[gate.operands[1].index()],
                );
                let mut result = [NO_LANE; LINES];
                for line in 0..LINES {
                    let (a, b) = (Lanes::load(a[line]), Lanes::load(b[line]));
                    result[line] = (a & (b & both ^ first) ^ b & second).store();
                }
                slots[gate.result.index()] = result;
            }
            gates += stage.gates.len();
            if slots[stage.tested.var().index()] == constant(!stage.tested.is_positive()) {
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
fn lane_pattern(number: usize) -> Block {
    let word = |first: usize| {
        (0..64)
            .map(|bit| (((first + bit) >> number & 1) as u64) << bit)
            .sum()
    };
    from_fn(|line| Line(from_fn(|at| word(line * LINE_LANES + at * 64))))
}

struct Compiler<'n> {
    netlist: &'n Netlist,

    /// The reads of each node that are still to be compiled.
    reads: VarMap<u32>,
    places: VarMap<Place>,
    free: Vec<Slot>,
    slots: usize,
}

impl<'n> Compiler<'n> {
    /// The constant and the inputs take the first `slots`.
    fn new(netlist: &'n Netlist, slots: usize) -> Self {
        let nodes = 0..netlist.nodes.len();
        Self {
            netlist,

            // A read that never comes keeps them there.
            reads: nodes.clone().map(|node| u32::from(node < slots)).collect(),
            places: nodes.map(|node| Slot::new(node).positive()).collect(),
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
        let (mut needed, mut stack) = (Vec::new(), vec![(test.var(), false)]);
        while let Some((node, has_operands)) = stack.pop() {
            if has_operands {
                needed.push(node);
                continue;
            }
            self.reads[node] += 1;
            if self.reads[node] == 1 {
                stack.push((node, true));
                stack.extend(self.operands(node).map(|operand| (operand.var(), false)));
            }
        }
        needed
    }

    fn read(&mut self, signal: Signal) -> Place {
        let place = self.places[signal.var()];
        self.reads[signal.var()] -= 1;
        if self.reads[signal.var()] == 0 {
            self.free.push(place.var());
        }
        place.negated_like(signal)
    }

    fn compile(&mut self, node: Var) -> Gate {
        let operands = self.operands(node).map(|signal| self.read(signal));
        let (operation, is_positive) = match (
            self.netlist.nodes[node.index()],
            operands.map(Lit::is_positive),
        ) {
            (Node::Xor(_), [a, b]) => (Operation::Xor, a == b),
            (_, [true, true]) => (Operation::And, true),
            (_, [true, false]) => (Operation::FirstOnly, true),
            (_, [false, true]) => (Operation::SecondOnly, true),
            (_, [false, false]) => (Operation::Or, false),
        };
        let result = self.free.pop().unwrap_or_else(|| {
            self.slots += 1;
            Slot::new(self.slots - 1)
        });
        self.places[node] = result.lit(is_positive);
        Gate {
            operation,
            operands: operands.map(Lit::var),
            result,
        }
    }
}
