//! Making the graph of a recovered circuit, with every gate hashed as it comes.
//!
//! Nodes are ordered by their distance from the inputs, which puts the counterparts in a miter close together.
//! A gate that would close a cycle is taken for constraints. Those who read a variable that a unit clause fixes read
//! the constant. A one-sided gate gets the clauses of its other side, which no proof records.

use super::cover::{Cube, complete};
use super::graph::Graph;
use super::hashing::Hasher;
use super::reporter::Reporter;
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::circuit::{FALSE, Options, TRUE};
use crate::gates::{Circuit, Encoding, Visit, Walk, place_among};
use crate::sorting::sort_by_rank;

/// The cost of a step, and of a literal that it reads.
const STEP_TICKS: u64 = 15;
const LITERAL_TICKS: u64 = 8;

/// What stands for a variable in the graph.
#[derive(Clone, Copy)]
struct Wire {
    node: Var,
    /// The value that a unit clause gives it.
    unit: Option<bool>,
}

/// What those who read `lit` get: its node, or a constant.
fn read(wires: &VarMap<Wire>, lit: Lit) -> Lit {
    let Wire { node, unit } = wires[lit.var()];
    unit.map_or(node.with_sign_of(lit), |value| {
        TRUE.negated_if(value != lit.is_positive())
    })
}

pub(super) struct Builder<'f> {
    circuit: Circuit<'f>,
    constraints: Vec<u32>,
    /// How many constraints have been visited, and how many variables after them.
    visited: usize,
    scanned: usize,
    /// The literal of each constraint that has a node.
    asserted: Vec<Lit>,
    walk: Walk,
    /// The variables that have been visited, and the distance of each from the inputs.
    order: Vec<Var>,
    levels: VarMap<u32>,
    wires: VarMap<Wire>,
    /// The inputs of the cover in hand.
    variables: Vec<Var>,
    pub(super) graph: Graph,
    pub(super) hasher: Hasher,
    pub(super) reporter: Reporter,
    /// How many nodes hashing has merged.
    pub(super) merged: u64,
    ticks: u64,
}

impl<'f> Builder<'f> {
    pub(super) fn new(circuit: Circuit<'f>, reporter: Reporter, options: &Options) -> Self {
        let (formula, constraints) = (circuit.formula, circuit.constraints());
        let variables = formula.variable_count();
        let mut wires = VarMap::new(
            variables,
            Wire {
                node: FALSE.var(),
                unit: None,
            },
        );
        for constraint in formula.clauses_at(&constraints) {
            if let [unit] = *constraint {
                wires[unit.var()].unit = Some(unit.is_positive());
            }
        }
        let mut hasher = Hasher::default();
        hasher.finds_multiplexers = options.multiplexers;
        hasher.forget_gates(variables.min(circuit.gate_clauses() / 3));
        Self {
            graph: Graph::with_capacity(variables + constraints.len() + 2),
            walk: Walk::new(&circuit),
            circuit,
            constraints,
            visited: 0,
            scanned: 0,
            asserted: Vec::new(),
            order: Vec::new(),
            levels: VarMap::new(variables, 0),
            wires,
            variables: Vec::new(),
            hasher,
            reporter,
            merged: 0,
            ticks: 2 * formula.clause_count() as u64,
        }
    }

    pub(super) fn ticks(&self) -> u64 {
        self.ticks + self.hasher.ticks
    }

    /// Adds a node, or prepares to. Returns false once it has added the goal.
    pub(super) fn step(&mut self) -> bool {
        self.ticks += STEP_TICKS;
        let formula = self.circuit.formula;
        if let Some(visit) = self.walk.step(&self.circuit) {
            self.follow(visit);
        } else if let Some(&constraint) = self.constraints.get(self.visited) {
            self.visited += 1;
            let lits = formula.clause(constraint as usize).iter();
            self.walk.stack.extend(lits.rev().map(|lit| lit.var()));
        } else if self.scanned < formula.variable_count() {
            // No constraint depends on these gates, but a model has to get them right.
            let var = Var::new(self.scanned);
            self.walk
                .stack
                .extend(self.circuit.has_gate(var).then_some(var));
            self.scanned += 1;
        } else if self.graph.len() <= self.order.len() {
            if self.graph.len() == 1 {
                sort_by_rank(&mut self.order, |&var| self.levels[var]);
            }
            self.add_variable(self.order[self.graph.len() - 1]);
        } else if let Some(&constraint) = self.constraints.get(self.asserted.len()) {
            let holds = self.add_constraint(formula.clause(constraint as usize));
            self.asserted.push(holds);
        } else {
            self.hasher.inputs = std::mem::take(&mut self.asserted);
            let goal = self.graph.add_node();
            self.define(goal.positive(), true);
            return false;
        }
        true
    }

    fn follow(&mut self, visit: Visit) {
        match visit {
            Visit::Opened { var, closes_cycle } => {
                self.ticks += LITERAL_TICKS * self.circuit.gate(var).flatten().count() as u64;
                if closes_cycle {
                    self.constraints.extend(self.circuit.remove_gate(var));
                }
            }
            Visit::Finished(var) => {
                self.levels[var] = self.circuit.level(var, &self.levels);
                self.order.push(var);
            }
            Visit::Repeated => {}
        }
    }

    fn add_variable(&mut self, var: Var) {
        let node = self.graph.add_node();
        self.wires[var].node = node;
        self.reporter.variables.push(var);
        if let Some(encoding) = self.circuit.encoding(var) {
            let output = self
                .read_and(var, encoding)
                .unwrap_or_else(|| self.read_cover(var, encoding));
            self.define(node.with_sign_of(output), encoding == Encoding::Full);
        } else {
            self.reporter.is_implied.push(true);
            if self.wires[var].unit.is_some() {
                self.graph.replace(node, read(&self.wires, var.positive()));
            }
        }
    }

    /// Hands the hasher the gate of `var` if it is written as an AND, and returns the literal that is the conjunction.
    fn read_and(&mut self, var: Var, encoding: Encoding) -> Option<Lit> {
        let clauses = self.circuit.gate(var);
        let own = |clause: &[Lit]| var.lit(clause.contains(&var.positive()));
        let mut long = clauses.clone().filter(|clause| clause.len() > 2);
        let inputs = &mut self.hasher.inputs;
        match (long.next(), long.next(), encoding) {
            (None, _, Encoding::OneSided) => {
                let others = clauses.clone().flatten().filter(|lit| lit.var() != var);
                inputs.extend(others.map(|&lit| read(&self.wires, lit)));
                clauses.clone().next().map(|clause| !own(clause))
            }
            (Some(base), None, _) => {
                let output = own(base);
                let implied = clauses.clone().filter(|clause| clause.len() == 2);
                let is_and = match encoding {
                    Encoding::OneSided => clauses.len() == 1,
                    Encoding::Full => {
                        clauses.len() == base.len() && implied.map(own).all(|lit| lit != output)
                    }
                };
                let others = base.iter().filter(|&&lit| lit != output);
                inputs.extend(others.map(|&lit| read(&self.wires, !lit)));
                is_and.then_some(output)
            }
            _ => None,
        }
    }

    /// Hands the hasher the gate of `var` as a cover, and returns the literal that it computes.
    fn read_cover(&mut self, var: Var, encoding: Encoding) -> Lit {
        let (variables, cubes) = (&mut self.variables, &mut self.hasher.cubes);
        variables.clear();
        for clause in self.circuit.gate(var) {
            let mut cube = Cube::everywhere(clause.contains(&var.positive()));
            for lit in clause.iter().filter(|lit| lit.var() != var) {
                cube = cube
                    .restricted(place_among(variables, lit.var()), !lit.is_positive())
                    .expect("no clause names a variable twice");
            }
            cubes.push(cube);
        }
        if encoding == Encoding::OneSided {
            complete(cubes);
        }
        let inputs = variables
            .iter()
            .map(|input| read(&self.wires, input.positive()));
        self.hasher.inputs.splice(.., inputs);
        var.positive()
    }

    /// Returns the literal that is true where `clause` is.
    fn add_constraint(&mut self, clause: &[Lit]) -> Lit {
        if let [unit] = *clause {
            return self.wires[unit.var()].node.with_sign_of(unit);
        }
        for &lit in clause {
            self.hasher.inputs.push(read(&self.wires, !lit));
        }
        let holds = self.graph.add_node().positive();
        self.define(!holds, true);
        holds
    }

    /// Gives the newest node the gate that the hasher has in hand, and leaves that empty for the next.
    fn define(&mut self, output: Lit, is_implied: bool) {
        let implied = &mut self.reporter.is_implied;
        let mut inputs = self.hasher.inputs.iter();
        implied.push(is_implied && inputs.all(|input| implied[input.var().index()]));
        if let Some(equal) = self
            .hasher
            .define(&mut self.graph, &mut self.reporter, output)
        {
            self.reporter.note(output.var(), equal);
            self.graph.replace(output.var(), equal);
            self.merged += 1;
        }
        self.hasher.inputs.clear();
        self.hasher.cubes.clear();
    }
}
