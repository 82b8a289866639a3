//! The sweep itself: passes over the graph in order, in which each node is compared with the head of its class.
//!
//! A node that is proved equal is replaced at once, so all above it is hashed anew and stays easy. One that is refuted
//! yields a pattern. Patterns are simulated once as much time has gone on candidates that stayed open as a round of
//! simulation takes, and the pass then goes back to the first refuted node, which may have a new head.
//!
//! Each pass allows a pair more effort than the last. An open candidate is an *obstacle* that makes those above it
//! harder, so they get less, and far above several obstacles only what the [`Allowance`] grants.
//! The goal is a candidate for false until a pattern satisfies it, so given the effort the sweep always answers.

use super::allowance::Allowance;
use super::build::Built;
use super::classes::{Classes, first_true, is_true};
use super::graph::{FALSE, Graph};
use super::hashing::Hasher;
use super::journal::Journal;
use super::patterns::Patterns;
use super::pool::Pool;
use super::prover::{EFFORT_STEP, Failures, Finding, LEAST_EFFORT, Prover, Scene};
use crate::cnf::{Lit, Model, Var, VarMap};
use crate::engine::{Hints, Step, Task};

/// The effort for a pair in the first pass.
const FIRST_EFFORT: u8 = LEAST_EFFORT + 2 * EFFORT_STEP;
/// Random simulation starts with this many rounds, and goes on while it makes a new class for every so many ticks.
const LEAST_ROUNDS: u64 = if cfg!(test) { 1 } else { 8 };
const TICKS_PER_SPLIT: u64 = if cfg!(test) { 0 } else { 5_000 };
/// After that it keeps one part in this many of the time, for faults that are rare and yet hard for the solver.
const SIMULATING_SHARE: u64 = if cfg!(test) { 0 } else { 8 };
/// In a miter, at least this share of the nodes is merged.
const MITER_DENSITY: f64 = 0.25;
/// A circuit in which fewer nodes than this have a partner is no miter, whatever its first nodes suggest.
const LEAST_PAIRED_SHARE: f64 = 0.05;
/// Merges have grown markedly once they have by one part in this many.
const MILESTONE_PARTS: u64 = 32;
/// Proofs that succeed at ever greater cost may lead nowhere, so they earn at most a fifth of the time.
const EFFICIENCY_WEIGHT: f64 = 0.22;
/// A batch is posted within a pass once it has a clause for every so many nodes.
const NODES_PER_FINDING: usize = 4;
const VISITING_TICKS: u64 = 12;

/// Limits on the effort for a pair, which may then cost `2^effort` ticks.
#[derive(Clone, Copy)]
pub(super) struct Efforts {
    pub(super) last: u8,
    /// For the solver, once the goal is the only candidate. That question is the whole formula.
    pub(super) for_lone_goal: u8,
}

#[derive(Clone, Copy, Default)]
struct Status {
    /// Its gate has been hashed in this pass.
    is_hashed: bool,
    /// The most obstacles on a path from an input to it, itself included.
    obstacles: u8,
    failures: Failures,
}

pub(super) struct Sweeper<'t> {
    variables: usize,
    graph: Graph,
    hasher: Hasher,
    journal: Journal,
    classes: Classes,
    patterns: Patterns,
    prover: Prover<'t>,
    statuses: VarMap<Status>,
    /// The place among the simulated nodes of the next to visit, and of the first refuted since the last round.
    cursor: usize,
    first_refuted: Option<usize>,
    /// The effort of this pass.
    effort: u8,
    allowance: Allowance,
    efforts: Efforts,
    wants_random_round: bool,
    /// The cost of the last round of simulation, and the ticks that a round might have saved since.
    round_ticks: u64,
    wasted_ticks: u64,
    imported: usize,
    own_ticks: u64,
    tally: Tally,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) merged: u64,
    pub(super) refuted: u64,
    /// The share of the nodes that hashing had merged or simulation had paired, when the first was visited.
    paired_share: f64,
    /// The nodes that the first pass has come to.
    visited: u64,
    /// The ticks that went on proofs that succeeded.
    proving_ticks: u64,
    /// The ticks at which the first node was visited, and at which the last was merged or refuted.
    opening_ticks: u64,
    last_success: u64,
    /// How many nodes were merged when that number last grew markedly, and the ticks at that time.
    milestone: u64,
    last_milestone: u64,
}

impl<'t> Sweeper<'t> {
    pub(super) fn new(
        built: Built,
        task: &'t Task<'_>,
        member: usize,
        pool: &'t Pool,
        efforts: Efforts,
    ) -> Self {
        let nodes = built.graph.len();
        let mut sweeper = Self {
            variables: task.formula.variable_count(),
            efforts,
            graph: built.graph,
            hasher: built.hasher,
            journal: built.journal,
            classes: Classes::new(nodes),
            patterns: Patterns::new(task.rng(member)),
            prover: Prover::new(nodes, (task.members > 1).then_some(pool), task.stop),
            statuses: VarMap::new(nodes, Status::default()),
            cursor: 0,
            first_refuted: None,
            effort: FIRST_EFFORT,
            allowance: Allowance::default(),
            wants_random_round: true,
            round_ticks: 0,
            wasted_ticks: 0,
            imported: 0,
            own_ticks: 0,
            tally: Tally {
                merged: built.merged,
                ..Tally::default()
            },
        };
        sweeper.begin_pass();
        sweeper.simulate_hints(task.hints);
        sweeper
    }

    /// Makes the hinted values of the inputs one of the first patterns, which also brings its neighbours.
    fn simulate_hints(&mut self, hints: &Hints) {
        let hinted = |&input: &Var| {
            let var = self
                .journal
                .names
                .variables
                .get(input.index().checked_sub(1)?)?;
            Some(input.lit(hints.phase(*var)?))
        };
        let pattern: Vec<Lit> = self.classes.inputs.iter().filter_map(hinted).collect();
        if !pattern.is_empty() {
            self.patterns.add(&pattern);
        }
    }

    pub(super) fn ticks(&self) -> u64 {
        self.own_ticks + self.hasher.ticks + self.prover.ticks() + self.simulating_ticks()
    }

    fn simulating_ticks(&self) -> u64 {
        self.classes.ticks + self.patterns.ticks
    }

    pub(super) fn bytes(&self) -> usize {
        let proving = self.prover.solver.bytes() + self.prover.neighbours.bytes();
        let simulating = self.classes.bytes() + size_of_val(self.statuses.as_slice());
        self.graph.bytes() + self.hasher.bytes() + simulating + proving
    }

    pub(super) fn tally(&self) -> Tally {
        self.tally
    }

    pub(super) fn post(&mut self) {
        self.journal.post();
    }

    /// From 0 to 1: how well the sweep is going, once that shows. It is going well if it merges many of the nodes that
    /// it visits, as in a miter, or if its time goes on proofs that succeed. Both fade while it finds little.
    pub(super) fn promise(&self) -> Option<f64> {
        let Tally {
            merged, visited, ..
        } = self.tally;
        let (ticks, opening) = (self.ticks(), self.tally.opening_ticks);
        // The first nodes are inputs and the gates right above them, which say little.
        let may_be_miter = self.tally.paired_share > LEAST_PAIRED_SHARE;
        let ticks =
            (visited > 0 && (ticks > 2 * opening || !may_be_miter)).then_some(ticks as f64)?;
        let merged_share = if may_be_miter {
            merged as f64 / visited as f64
        } else {
            self.tally.paired_share.min(merged as f64 / visited as f64)
        };
        let density = MITER_DENSITY.min(merged_share) / MITER_DENSITY;
        let efficiency = self.tally.proving_ticks as f64 / ticks;
        let recency = |event: u64| event.max(opening) as f64 / ticks;
        let by_merges = density.powi(2) * recency(self.tally.last_milestone);
        let by_proofs = (EFFICIENCY_WEIGHT * efficiency).powi(2) * recency(self.tally.last_success);
        Some(by_merges.max(by_proofs))
    }

    /// Whether the merges have not grown markedly in the last quarter of its time.
    pub(super) fn has_stalled(&self) -> bool {
        4 * self.tally.last_milestone < 3 * self.ticks()
    }

    /// Visits a node, or simulates a round.
    pub(super) fn step(&mut self) -> Step {
        if self.journal.is_refuted() || self.graph.goal() == FALSE {
            return Step::Refuted;
        }
        let next = self.classes.nodes().get(self.cursor).copied();
        let is_round_due = self.patterns.waiting() > 0
            && (next.is_none() || self.wasted_ticks >= self.round_ticks);
        let is_behind = (1..self.ticks()).contains(&(SIMULATING_SHARE * self.simulating_ticks()));
        if self.wants_random_round || is_round_due || is_behind {
            return self.simulate();
        } else if let Some(node) = next {
            if self.tally.visited == 0 {
                self.tally.paired_share = self.paired_share();
            }
            self.visit(node);
            self.cursor += 1;
            self.tally.visited = self.tally.visited.max(self.cursor as u64);
            // Clause learning simplifies anew for each large batch, so there are few.
            if self.journal.unposted() * NODES_PER_FINDING > self.graph.len() {
                self.journal.post();
            }
            return Step::Paused;
        }
        self.journal.post();
        self.effort += EFFORT_STEP;
        if self.effort > self.efforts.last {
            return Step::GaveUp;
        }
        self.begin_pass();
        Step::Paused
    }

    fn paired_share(&self) -> f64 {
        let nodes = self.classes.nodes();
        let heads = nodes
            .iter()
            .filter_map(|&node| self.classes.candidate(node));
        let paired = heads.filter(|head| head.var() != FALSE.var()).count();
        (self.tally.merged + paired as u64) as f64 / nodes.len() as f64
    }

    fn begin_pass(&mut self) {
        self.classes.restrict_to_cone_of_goal(&self.graph);
        self.hasher.forget_gates(self.classes.nodes().len());
        self.prover.solver.renew(&mut self.journal);
        self.prover.neighbours.clear();
        let mut candidates = 0u32;
        for &node in self.classes.nodes() {
            self.statuses[node] = Status::default();
            candidates += u32::from(self.classes.candidate(node).is_some());
        }
        self.prover.solving_effort = if candidates > 1 {
            self.efforts.last
        } else {
            self.efforts.for_lone_goal
        };
        self.allowance = Allowance::for_pass(self.effort, candidates);
        self.own_ticks += VISITING_TICKS * self.graph.len() as u64;
        (self.cursor, self.wants_random_round) = (0, true);
    }

    fn simulate(&mut self) -> Step {
        let start = self.ticks();
        if let Some(pool) = self.prover.pool {
            self.imported =
                pool.counterexamples_since(self.imported, |lits| self.patterns.add(lits));
        }
        self.patterns.draw(&mut self.classes);
        let splits = self.classes.refine(&self.graph) as u64;
        if let Some(pattern) = first_true(self.classes.signature(self.graph.goal())) {
            return Step::Satisfied(self.model(pattern));
        }
        (self.round_ticks, self.wasted_ticks) = (self.ticks() - start, 0);
        self.wants_random_round &=
            self.classes.rounds < LEAST_ROUNDS || splits * TICKS_PER_SPLIT > self.round_ticks;
        if self.tally.visited == 0 {
            self.tally.opening_ticks = self.ticks();
        }
        if self.patterns.waiting() > 0 {
            self.wasted_ticks = self.round_ticks;
        } else if let Some(place) = self.first_refuted.take() {
            self.cursor = place;
            self.prover.solver.renew(&mut self.journal);
        }
        Step::Paused
    }

    fn model(&mut self, pattern: usize) -> Model {
        let mut model = Model::constant(self.variables, false);
        for (index, &var) in (1..).zip(&self.journal.names.variables) {
            let node = Var::new(index);
            self.classes.evaluate(&self.graph, node);
            model.set(var.lit(is_true(self.classes.signatures[node], pattern)));
        }
        model
    }

    fn visit(&mut self, node: Var) {
        self.own_ticks += VISITING_TICKS;
        if self.graph.is_replaced(node) {
            return;
        }
        let (mut status, inputs) = (self.statuses[node], self.graph.gate(node).inputs);
        let is_stale = inputs
            .iter()
            .any(|input| self.graph.is_replaced(input.var()));
        if is_stale || !status.is_hashed && !inputs.is_empty() {
            if let Some(equal) = self
                .hasher
                .rewrite(&mut self.graph, &mut self.journal, node)
            {
                return self.merge(node, equal);
            }
            (status.is_hashed, status.failures) = (true, Failures::default());
        }
        status.obstacles = 0;
        for input in self.graph.gate(node).inputs {
            let below = self.statuses[input.var()];
            status.obstacles = status.obstacles.max(below.obstacles);
            status.failures.exhausting = status.failures.exhausting.max(below.failures.exhausting);
        }
        if let Some(head) = self.classes.candidate(node) {
            self.settle(node, head, &mut status);
            status.obstacles = status.obstacles.saturating_add(1);
        }
        self.statuses[node] = status;
    }

    fn settle(&mut self, node: Var, head: Lit, status: &mut Status) {
        let deserved = self
            .effort
            .saturating_sub(status.obstacles.saturating_mul(EFFORT_STEP));
        let Some(effort) = self.allowance.grant(deserved) else {
            return;
        };
        let start = self.ticks();
        let scene = &mut Scene {
            graph: &self.graph,
            classes: &self.classes,
            journal: &mut self.journal,
        };
        let finding = self
            .prover
            .settle(scene, node, head, effort, &mut status.failures);
        let cost = self.ticks() - start;
        self.allowance.record(deserved, &finding, cost);
        match finding {
            Finding::Equal(equal) => {
                self.tally.proving_ticks += cost;
                return self.merge(node, equal);
            }
            Finding::Counterexample(lits) => {
                (self.tally.refuted, self.tally.last_success) =
                    (self.tally.refuted + 1, self.ticks());
                self.patterns.add(&lits);
                self.first_refuted.get_or_insert(self.cursor);
                status.failures = Failures::default();
            }
            Finding::Nothing => {}
        }
        if self.first_refuted.is_some() {
            self.wasted_ticks += cost;
        }
    }

    fn merge(&mut self, node: Var, equal: Lit) {
        self.journal.note(node, equal);
        self.graph.replace(node, self.graph.representative(equal));
        (self.tally.merged, self.tally.last_success) = (self.tally.merged + 1, self.ticks());
        let tally = &mut self.tally;
        if tally.merged > tally.milestone + tally.milestone / MILESTONE_PARTS {
            (tally.milestone, tally.last_milestone) = (tally.merged, tally.last_success);
        }
    }
}
