//! The sweep itself: passes over the graph in order, in which each node is compared with the head of its class.
//!
//! A node that is proved equal is replaced at once, so all above it is hashed anew and stays easy. One that is refuted
//! yields a pattern. Patterns are simulated once as much time has gone on candidates that stayed open as a round of
//! simulation takes, and the pass then goes back to the first refuted node, which may have a new head.
//!
//! Each pass allows a pair more effort than the last. An open candidate is an *obstacle* that makes those above it
//! harder, so they get less, and far above several obstacles only what the [`Allowance`] grants.
//! The goal is a candidate for false until a pattern satisfies it, so given the effort the sweep always answers.

use rustc_hash::FxHashMap;

use super::allowance::{Allowance, EFFORT_STEP};
use super::build::Builder;
use super::classes::Classes;
use super::graph::Graph;
use super::hashing::Hasher;

use super::patterns::Patterns;
use super::pool::Pool;

use super::reporter::Reporter;
use super::solver::{Comparison, Solver};
use crate::bits::{first, has};
use crate::cnf::{Lit, Model, Var, VarMap};
use crate::engine::circuit::{FALSE, Options};
use crate::engine::{Step, Task};

const VISITING_TICKS: u64 = 12;

/// What the graph (20), the classes (40), the hasher (12), the solver (4) and the statuses (4) hold for each node.
const BYTES_PER_NODE: usize = 80;
/// An entry of `members_above`, with its share of the spare room.
const BYTES_PER_NEIGHBOUR: usize = 14;

/// The efforts that have not been enough for a node, as things stand.
#[derive(Clone, Copy, Default)]
pub(super) struct Failures {
    pub(super) proving: u8,
    /// To simulate its cone exhaustively, or a part of that.
    pub(super) exhausting: u8,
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
    pub(super) task: &'t Task<'t>,
    /// `None` if the team has no other member.
    pub(super) pool: Option<&'t Pool>,
    pub(super) graph: Graph,
    hasher: Hasher,
    pub(super) reporter: Reporter,
    pub(super) classes: Classes,
    patterns: Patterns,
    pub(super) solver: Solver,
    /// For a head and a node: the latest member of the class above that node that has not been merged.
    pub(super) members_above: FxHashMap<[Var; 2], Var>,
    statuses: VarMap<Status>,
    /// The place among the simulated nodes of the next to visit, and of the first refuted since the last round.
    cursor: usize,
    first_refuted: Option<usize>,
    /// The effort of this pass, and the most that the solver gets in it.
    effort: u8,
    pub(super) solving_effort: u8,
    allowance: Allowance,
    pub(super) options: &'t Options,
    wants_random_round: bool,
    /// The cost of the last round of simulation, and the ticks that a round might have saved since.
    round_ticks: u64,
    wasted_ticks: u64,
    imported: usize,
    pub(super) own_ticks: u64,
    pub(super) progress: Progress,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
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
        builder: Builder,
        task: &'t Task<'_>,
        member: usize,
        pool: &'t Pool,
        options: &'t Options,
    ) -> Self {
        let nodes = builder.graph.len();
        let mut sweeper = Self {
            task,
            pool: (task.members > 1).then_some(pool),
            options,
            graph: builder.graph,
            hasher: builder.hasher,
            reporter: builder.reporter,
            classes: Classes::new(nodes),
            patterns: Patterns::new(task.rng(member)),
            solver: Solver::new(nodes, options),
            members_above: FxHashMap::default(),
            statuses: VarMap::new(nodes, Status::default()),
            cursor: 0,
            first_refuted: None,
            effort: options.least_effort + options.first_retries * EFFORT_STEP,
            solving_effort: 0,
            allowance: Allowance::default(),
            wants_random_round: true,
            round_ticks: 0,
            wasted_ticks: 0,
            imported: 0,
            own_ticks: 0,
            progress: Progress {
                merged: builder.merged,
                ..Progress::default()
            },
        };
        sweeper.hasher.ticks = 0;
        sweeper.begin_pass();
        sweeper.simulate_hints();
        sweeper
    }

    /// Makes the hinted values of the inputs one of the first patterns, which also brings its neighbours.
    fn simulate_hints(&mut self) {
        let hinted = |&input: &Var| {
            let var = self.reporter.variables.get(input.index().checked_sub(1)?)?;
            Some(input.lit(self.task.hints.phase(*var)?))
        };
        let pattern: Vec<Lit> = self.classes.inputs.iter().filter_map(hinted).collect();
        if !pattern.is_empty() {
            self.patterns.waiting.add_clause(&pattern);
        }
    }

    pub(super) fn ticks(&self) -> u64 {
        self.own_ticks + self.hasher.ticks + self.solver.ticks + self.classes.ticks
    }

    pub(super) fn bytes(&self) -> usize {
        let graph = BYTES_PER_NODE * self.graph.len() + size_of_val(&*self.graph.wires);
        graph + BYTES_PER_NEIGHBOUR * self.members_above.capacity() + self.solver.bytes()
    }

    /// From 0 to 1: how well the sweep is going, once that shows. It is going well if it merges many of the nodes that
    /// it visits, as in a miter, or if its time goes on proofs that succeed. Both fade while it finds little.
    pub(super) fn promise(&self) -> Option<f64> {
        let Progress {
            merged, visited, ..
        } = self.progress;
        let (ticks, opening) = (self.ticks(), self.progress.opening_ticks);
        // The first nodes are inputs and the gates right above them, which say little.
        let may_be_miter = self.progress.paired_share > self.options.paired_share;
        if visited == 0 || may_be_miter && ticks <= 2 * opening {
            return None;
        }
        let ticks = ticks as f64;
        let mut merged_share = merged as f64 / visited as f64;
        if !may_be_miter {
            merged_share = merged_share.min(self.progress.paired_share);
        }
        let density = self.options.miter_density.min(merged_share) / self.options.miter_density;
        let efficiency = self.progress.proving_ticks as f64 / ticks;
        let recency = |event: u64| event.max(opening) as f64 / ticks;
        let by_merges = density.powi(2) * recency(self.progress.last_milestone);
        let by_proofs = (self.options.efficiency_weight * efficiency).powi(2)
            * recency(self.progress.last_success);
        Some(by_merges.max(by_proofs))
    }

    /// Whether the merges have not grown markedly in the last quarter of its time.
    pub(super) fn has_stalled(&self) -> bool {
        4 * self.progress.last_milestone < 3 * self.ticks()
    }

    /// Visits a node, or simulates a round.
    pub(super) fn step(&mut self) -> Step {
        if self.reporter.is_refuted || self.graph.goal() == FALSE {
            return Step::Refuted;
        }
        let next = self.classes.nodes.get(self.cursor).copied();
        let is_round_due = self.patterns.has_waiting()
            && (next.is_none() || self.wasted_ticks >= self.round_ticks);
        // With one part in one, simulation would never catch up.
        let is_behind = self.options.simulation_parts > 1
            && (1..self.ticks()).contains(&(self.options.simulation_parts * self.classes.ticks));
        if self.wants_random_round || is_round_due || is_behind {
            return self.simulate();
        } else if let Some(node) = next {
            if self.progress.visited == 0 {
                self.progress.paired_share = self.paired_share();
            }
            self.visit(node);
            self.cursor += 1;
            self.progress.visited = self.progress.visited.max(self.cursor as u64);
            if self.reporter.unposted.clause_count() * self.options.nodes_per_posted
                > self.graph.len()
            {
                self.reporter.post();
            }
            return Step::Paused;
        }
        self.reporter.post();
        self.effort += EFFORT_STEP;
        if self.effort > self.options.last_effort {
            return Step::GaveUp;
        }
        self.begin_pass();
        Step::Paused
    }

    fn paired_share(&self) -> f64 {
        let nodes = &self.classes.nodes;
        let heads = nodes
            .iter()
            .filter_map(|&node| self.classes.candidate(node));
        let paired = heads.filter(|head| head.var() != FALSE.var()).count();
        (self.progress.merged + paired as u64) as f64 / nodes.len() as f64
    }

    fn begin_pass(&mut self) {
        self.classes.restrict_to_cone_of_goal(&self.graph);
        self.hasher.forget_gates(self.classes.nodes.len());
        self.solver.renew(&mut self.reporter);
        self.members_above.clear();
        let mut candidates = 0u32;
        for &node in &self.classes.nodes {
            self.statuses[node] = Status::default();
            candidates += u32::from(self.classes.candidate(node).is_some());
        }
        self.solving_effort = if candidates > 1 {
            self.options.last_effort
        } else {
            self.options.lone_goal_effort
        };
        self.allowance = Allowance::for_pass(self.effort, candidates, self.options);
        self.own_ticks += VISITING_TICKS * self.graph.len() as u64;
        self.cursor = 0;
        self.wants_random_round = true;
    }

    fn simulate(&mut self) -> Step {
        let start = self.ticks();
        if let Some(pool) = self.pool {
            self.imported = pool.counterexamples_since(self.imported, &mut self.patterns.waiting);
        }
        self.patterns.draw(&mut self.classes);
        let splits = self.classes.refine(&self.graph) as u64;
        if let Some(pattern) = first(&self.classes.signature(self.graph.goal())) {
            return Step::Satisfied(self.model(pattern));
        }
        self.round_ticks = self.ticks() - start;
        self.wasted_ticks = 0;
        self.wants_random_round &= self.classes.rounds < self.options.least_rounds
            || splits * self.options.ticks_per_split > self.round_ticks;
        if self.progress.visited == 0 {
            self.progress.opening_ticks = self.ticks();
        }
        if self.patterns.has_waiting() {
            self.wasted_ticks = self.round_ticks;
        } else if let Some(place) = self.first_refuted.take() {
            self.cursor = place;
            self.solver.renew(&mut self.reporter);
        }
        Step::Paused
    }

    fn model(&mut self, pattern: usize) -> Model {
        let mut model = Model::constant(self.task.formula.variable_count(), false);
        for (index, &var) in (1..).zip(&self.reporter.variables) {
            let node = Var::new(index);
            self.classes.evaluate(&self.graph, node);
            model.set(var.lit(has(&self.classes.signatures[node], pattern)));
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
                .rewrite(&mut self.graph, &mut self.reporter, node)
            {
                return self.merge(node, equal);
            }
            status.is_hashed = true;
            status.failures = Failures::default();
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
        let effort = self.allowance.grant(deserved);
        let start = self.ticks();
        let comparison = self.compare(node, head, effort, &mut status.failures);
        let cost = self.ticks() - start;
        self.allowance.record(deserved, &comparison, cost);
        match comparison {
            Comparison::Equal(equal) => {
                self.progress.proving_ticks += cost;
                return self.merge(node, equal);
            }
            Comparison::Counterexample(lits) => {
                self.progress.refuted += 1;
                self.progress.last_success = self.ticks();
                self.patterns.waiting.add_clause(&lits);
                self.first_refuted.get_or_insert(self.cursor);
                status.failures = Failures::default();
            }
            Comparison::Nothing => {}
        }
        if self.first_refuted.is_some() {
            self.wasted_ticks += cost;
        }
    }

    fn merge(&mut self, node: Var, equal: Lit) {
        self.reporter.note(node, equal);
        self.graph.replace(node, self.graph.representative(equal));
        self.progress.last_success = self.ticks();
        let progress = &mut self.progress;
        progress.merged += 1;
        if progress.merged > progress.milestone + progress.milestone / self.options.gain_divisor {
            progress.milestone = progress.merged;
            progress.last_milestone = progress.last_success;
        }
    }
}
