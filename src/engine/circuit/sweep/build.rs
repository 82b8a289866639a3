//! Making the graph of a recovered circuit, with every gate hashed as it comes.
//!
//! Nodes are ordered by their distance from the inputs, which puts the counterparts in a miter close together.
//! A gate that would close a cycle is taken for constraints. Those who read a variable that a unit clause fixes read
//! the constant. A one-sided gate gets the clauses of its other side, which no proof records.

use super::cover::{Cube, complete};
use super::graph::{FALSE, Graph, TRUE};
use super::hashing::Hasher;
use super::reporter::Reporter;
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::circuit::Options;
use crate::gates::{Circuit, Encoding, Visit, Walk, place_among};
use crate::sorting::sort_by_rank;

/// The cost of a step, and of a literal that it reads.
const STEP_TICKS: u64 = 15;
const LITERAL_TICKS: u64 = 8;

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
    nodes: VarMap<Var>,
    units: VarMap<Option<bool>>,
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
        let mut units = VarMap::new(variables, None);
        for constraint in formula.clauses_at(&constraints) {
            if let [unit] = *constraint {
                units[unit.var()] = Some(unit.is_positive());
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
            nodes: VarMap::new(variables, FALSE.var()),
            units,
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
            self.hasher.cubes.clear();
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

    fn node(&self, lit: Lit) -> Lit {
        self.nodes[lit.var()].lit(lit.is_positive())
    }

    fn read(&self, lit: Lit) -> Lit {
        let constant = |value| TRUE.negated_if(value != lit.is_positive());
        self.units[lit.var()].map_or(self.node(lit), constant)
    }

    fn add_variable(&mut self, var: Var) {
        let node = self.graph.add_node();
        self.nodes[var] = node;
        self.reporter.variables.push(var);
        if let Some(encoding) = self.circuit.encoding(var) {
            let output = self
                .read_and(var, encoding)
                .unwrap_or_else(|| self.read_cover(var, encoding));
            self.define(self.node(output), encoding == Encoding::Full);
        } else {
            self.reporter.is_implied.push(true);
            if self.units[var].is_some() {
                self.graph.replace(node, self.read(var.positive()));
            }
        }
    }

    /// Hands the hasher the gate of `var` if it is written as an AND, and returns the literal that is the conjunction.
    fn read_and(&mut self, var: Var, encoding: Encoding) -> Option<Lit> {
        let clauses = self.circuit.gate(var);
        let own = |clause: &[Lit]| var.lit(clause.contains(&var.positive()));
        let mut long = clauses.clone().filter(|clause| clause.len() > 2);
        let mut inputs = std::mem::take(&mut self.hasher.inputs);
        inputs.clear();
        let output = match (long.next(), long.next(), encoding) {
            (None, _, Encoding::OneSided) => {
                let others = clauses.clone().flatten().filter(|lit| lit.var() != var);
                inputs.extend(others.map(|&lit| self.read(lit)));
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
                inputs.extend(others.map(|&lit| self.read(!lit)));
                is_and.then_some(output)
            }
            _ => None,
        };
        self.hasher.inputs = inputs;
        self.hasher.cubes.clear();
        output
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
        self.hasher.inputs.clear();
        for index in 0..self.variables.len() {
            let input = self.read(self.variables[index].positive());
            self.hasher.inputs.push(input);
        }
        var.positive()
    }

    /// Returns the literal that is true where `clause` is.
    fn add_constraint(&mut self, clause: &[Lit]) -> Lit {
        if let [unit] = *clause {
            return self.node(unit);
        }
        self.hasher.cubes.clear();
        self.hasher.inputs.clear();
        for &lit in clause {
            self.hasher.inputs.push(self.read(!lit));
        }
        let holds = self.graph.add_node().positive();
        self.define(!holds, true);
        holds
    }

    /// Gives the newest node the gate that the hasher has in hand.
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
    }
}
