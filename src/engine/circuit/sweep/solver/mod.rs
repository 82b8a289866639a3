//! A small clause-learning solver for the thousands of questions that a sweep asks about its graph.
//!
//! It is not the CDCL engine, because its cost must follow the question and not the circuit. Most questions are settled
//! a few gates below the pair, so it loads a gate only when a reader is assigned, and propagates only into the nodes
//! that the question in hand has *woken* in that way. It decides only where a gate's value still needs justifying, and
//! stops when none does, which leaves most inputs open (Zhang, Jiang and Mishchenko, "A Circuit-Based SAT Solver for
//! Logic Synthesis", 2021).
//!
//! Invariants: the assumptions share level 1. Every clause follows from the gates alone, and has a watch that is not
//! false, or is yet to be propagated, or a true literal. Implications may be missed, but conflicts are not.

mod analyse;
mod clauses;
mod justify;

use std::collections::BinaryHeap;

use super::graph::Graph;
use super::reporter::Reporter;
use crate::cnf::{Lit, LitMap, Var, VarMap};
use crate::engine::Budget;
use crate::engine::circuit::{FALSE, Options, TRUE};
use clauses::{ClauseRef, Clauses};
use justify::Unjustified;

/// The cost of a question, of an assignment and of a watch.
const QUESTION_TICKS: u64 = 100;
const ASSIGNING_TICKS: u64 = 20;
const WATCH_TICKS: u64 = 5;

pub(super) const NO_HORIZON: u16 = u16::MAX;

/// What has come of comparing a node with another literal.
#[derive(PartialEq)]
pub(super) enum Comparison {
    Equal(Lit),
    /// They differ where these literals of inputs are true, whatever the other inputs are.
    Counterexample(Vec<Lit>),
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Value {
    False,
    True,
    Open,
    /// Not assigned, and of no concern to the question so far.
    Asleep,
}

/// The solver numbers its variables for itself, so that they lie close together.
#[derive(Clone)]
struct Variable {
    node: Var,
    level: u32,
    reason: Option<ClauseRef>,
    activity: f32,
    /// The gate's inputs and clauses, once it is loaded.
    gate: Option<ClauseRef>,
    /// How many gates lie between it and the question, by the shortest way so far.
    distance: u16,
    has_woken_inputs: bool,
    is_seen: bool,
}

impl Variable {
    fn of(node: Var) -> Self {
        Self {
            node,
            level: 0,
            reason: None,
            activity: 0.0,
            gate: None,
            distance: 0,
            has_woken_inputs: false,
            is_seen: false,
        }
    }
}

#[derive(Default)]
pub(super) struct Solver {
    options: Options,
    /// The solver's variable for each node, or 0.
    locals: VarMap<Var>,
    variables: VarMap<Variable>,
    values: LitMap<Value>,
    clauses: Clauses,
    awake: Vec<Var>,
    trail: Vec<Lit>,
    /// Where each level above 0 starts in the trail.
    levels: Vec<usize>,
    /// How much of the trail has been propagated, and how much has been examined for the frontier.
    propagated: usize,
    examined: usize,
    frontier: BinaryHeap<Unjustified>,
    /// Literals that have been found justified, each with the level at which it was.
    justified: Vec<(Lit, usize)>,
    increment: f32,
    learned: Vec<Lit>,
    seen: Vec<Var>,
    questions: u32,
    horizon: u16,
    has_reached_horizon: bool,
    pub(super) ticks: u64,
}

impl Solver {
    /// [`Solver::renew`] must follow.
    pub(super) fn new(nodes: usize, options: &Options) -> Self {
        Self {
            locals: VarMap::new(nodes, FALSE.var()),
            options: *options,
            ..Self::default()
        }
    }

    /// Forgets all clauses, as it must to see gates that have been rewritten since it loaded them.
    pub(super) fn renew(&mut self, reporter: &mut Reporter) {
        self.clauses.clear(&self.variables, reporter);
        for variable in std::mem::take(&mut self.variables).iter() {
            self.locals[variable.node] = FALSE.var();
        }

        self.trail.clear();
        self.propagated = 0;
        self.examined = 0;
        self.questions = 0;
        self.increment = 1.0;
        // Variable 0 is node 0. Adding it also cuts the values down to its own.
        self.add_variable(FALSE.var());
        self.values[FALSE] = Value::False;
        self.values[TRUE] = Value::True;
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.variables) + self.clauses.bytes()
    }

    /// Shows that `clause`, over two literals of the graph, follows by propagation from what it has logged, if it can.
    /// Nodes that lie `horizon` gates below them are taken for inputs, which leaves no counterexample.
    pub(super) fn prove(
        &mut self,
        graph: &Graph,
        reporter: &mut Reporter,
        clause: [Lit; 2],
        horizon: u16,
        budget: &mut Budget,
    ) -> Result<(), Comparison> {
        if self.questions > self.options.renewal_questions
            && self.variables.len() > self.options.renewal_variables
        {
            self.renew(reporter);
        }
        self.horizon = horizon;
        self.has_reached_horizon = false;
        self.questions += 1;
        let start = self.ticks;
        self.ticks += QUESTION_TICKS;
        let assumptions = clause.map(|lit| self.local(!lit));
        let (mut conflicts, mut luby) = (0, (1i64, 1i64));
        let answer = loop {
            if let Some(conflict) = self.propagate(graph, reporter) {
                if self.levels.len() <= 1 {
                    break Ok(());
                }
                self.learn(conflict, reporter);
                conflicts += 1;
            } else if self.levels.is_empty() {
                if !self.assume(graph, assumptions) {
                    break Ok(());
                }
            } else if budget.is_spent(self.ticks - start) {
                break Err(Comparison::Nothing);
            } else if conflicts >= self.options.restart_conflicts * luby.1 as u64 {
                let (turn, factor) = luby;
                luby = if turn & -turn == factor {
                    (turn + 1, 1)
                } else {
                    (turn, 2 * factor)
                };
                conflicts = 0;
                self.backtrack(0);
                self.ticks += self
                    .clauses
                    .reduce(&mut self.variables, &self.options, reporter);
            } else if let Some(decision) = self.next_decision() {
                self.levels.push(self.trail.len());
                self.assign(decision, None);
            } else if self.has_reached_horizon {
                break Err(Comparison::Nothing);
            } else {
                let lits = self.trail.iter().map(|&lit| node_of(&self.variables, lit));
                let inputs = lits.filter(|lit| graph.gate(lit.var()).inputs.is_empty());
                break Err(Comparison::Counterexample(inputs.collect()));
            }
        };
        self.backtrack(0);
        for var in self.awake.drain(..) {
            self.variables[var].has_woken_inputs = false;
            if self.values[var.positive()] == Value::Open {
                set_both(&mut self.values, var, Value::Asleep);
            }
        }
        answer
    }

    /// Opens level 1. Returns false if an assumption is false already.
    fn assume(&mut self, graph: &Graph, assumptions: [Lit; 2]) -> bool {
        self.levels.push(self.trail.len());
        assumptions.into_iter().all(|lit| {
            self.wake(graph, lit.var(), 0);
            if self.values[lit] == Value::Open {
                self.assign(lit, None);
            }
            self.values[lit] == Value::True
        })
    }

    fn add_variable(&mut self, node: Var) {
        let index = self.variables.len();
        self.locals[node] = Var::new(index);
        self.variables.resize(index + 1, Variable::of(node));
        self.values.resize(index + 1, Value::Asleep);
        self.clauses.make_room(index + 1);
    }

    #[inline]
    fn local(&mut self, lit: Lit) -> Lit {
        if self.locals[lit.var()] == FALSE.var() && lit.var() != FALSE.var() {
            self.add_variable(lit.var());
        }
        self.locals[lit.var()].with_sign_of(lit)
    }

    #[inline]
    fn wake(&mut self, graph: &Graph, var: Var, distance: u16) {
        let variable = &mut self.variables[var];
        if self.values[var.positive()] == Value::Asleep {
            set_both(&mut self.values, var, Value::Open);
            self.awake.push(var);
            variable.distance = distance;
            // What was active for the last question would draw this one away from its own gates.
            variable.activity = 0.0;
            if variable.gate.is_none() {
                self.load(graph, var);
            }
        } else {
            variable.distance = distance.min(variable.distance);
        }
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Option<ClauseRef>) {
        self.values[lit] = Value::True;
        self.values[!lit] = Value::False;
        let variable = &mut self.variables[lit.var()];
        variable.level = self.levels.len() as u32;
        variable.reason = reason;
        self.trail.push(lit);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else {
            return;
        };
        for lit in self.trail.drain(start..) {
            set_both(&mut self.values, lit.var(), Value::Open);
        }
        self.levels.truncate(level);
        self.propagated = start;
        self.examined = self.examined.min(start);
        self.restore_frontier();
    }

    /// Returns a clause that is false, if it comes to one.
    fn propagate(&mut self, graph: &Graph, reporter: &mut Reporter) -> Option<ClauseRef> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.ticks += ASSIGNING_TICKS;
            if self.levels.is_empty() {
                // Learned clauses leave these literals out, so they must outlast their reasons.
                reporter.add([node_of(&self.variables, lit)]);
            }
            let variable = &mut self.variables[lit.var()];
            if !variable.has_woken_inputs {
                let inputs = variable.gate.expect("a variable that is awake is loaded");
                let (arity, distance) = (self.clauses.lits(inputs).len(), variable.distance);
                if distance < self.horizon || self.horizon == NO_HORIZON {
                    variable.has_woken_inputs = true;
                    for index in 0..arity {
                        let input = self.clauses.lits(inputs)[index].var();
                        self.wake(graph, input, distance.saturating_add(1));
                    }
                } else {
                    self.has_reached_horizon |= arity > 0;
                }
            }
            if let Some(conflict) = self.visit_watches(!lit) {
                return Some(conflict);
            }
        }
        None
    }

    #[inline]
    fn visit_watches(&mut self, falsified: Lit) -> Option<ClauseRef> {
        let mut watches = std::mem::take(&mut self.clauses.watches[falsified.index()]);
        self.ticks += WATCH_TICKS * watches.len() as u64;
        let (mut kept, mut next, mut conflict) = (0, 0, None);
        while let Some(&(mut watch)) = watches.get(next) {
            next += 1;
            if self.values[watch.blocker] != Value::True && !watch.is_binary() {
                self.ticks += WATCH_TICKS;
                let lits = self.clauses.lits_mut(watch.clause());
                let other = Lit::from_code(lits[0].code() ^ lits[1].code() ^ falsified.code());
                watch.blocker = other;
                let is_usable = |&lit: &Lit| self.values[lit] != Value::False;
                if self.values[other] != Value::True
                    && let Some(place) = lits[2..].iter().position(is_usable)
                {
                    let usable = std::mem::replace(&mut lits[2 + place], falsified);
                    (lits[0], lits[1]) = (other, usable);
                    self.clauses.watches[usable.index()].push(watch);
                    continue;
                }
            }
            watches[kept] = watch;
            kept += 1;
            match self.values[watch.blocker] {
                Value::Open => self.assign(watch.blocker, Some(watch.clause())),
                Value::False => {
                    conflict = Some(watch.clause());
                    break;
                }
                Value::True | Value::Asleep => {}
            }
        }
        watches.drain(kept..next);
        self.clauses.watches[falsified.index()] = watches;
        conflict
    }
}

#[inline]
fn set_both(values: &mut LitMap<Value>, var: Var, value: Value) {
    for lit in var.literals() {
        values[lit] = value;
    }
}

/// The graph's literal for one of the solver's.
#[inline]
fn node_of(variables: &VarMap<Variable>, lit: Lit) -> Lit {
    variables[lit.var()].node.with_sign_of(lit)
}
