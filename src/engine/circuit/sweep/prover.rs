//! Settling one candidate, by attempts of which each may cost four times as much as the last.
//!
//! An attempt first compares the node with its head and its [`Neighbours`] in a window of a few gates, which finds the
//! counterpart that logic synthesis has made of it. Only then does it take on the whole cones, with the solver and by
//! exhaustive simulation. A merge that rests on deep reasons is better left for last, since the gates above would need
//! the same reasons again to meet their own counterparts.

use super::classes::Classes;
use super::exhaust::Cone;
use super::graph::Graph;
use super::neighbours::Neighbours;
use super::pool::{Claim, Pool};
use super::reporter::{Reporter, implications};
use super::solver::{Answer, NO_HORIZON, Solver};
use crate::cnf::{Lit, Var};
use crate::engine::circuit::Options;
use crate::engine::{Budget, Stop};

/// An attempt with effort e may cost 2^e ticks, and the next one has this much more effort.
pub(super) const EFFORT_STEP: u8 = 2;
/// Simulating a pair cannot be paused, so beyond this many ticks it gets only eight times as many as the solver.
const LONG_ATTEMPT: u64 = 1 << 30;

pub(super) enum Comparison {
    Equal(Lit),
    /// The node differs from its head where these literals of inputs are true.
    Counterexample(Vec<Lit>),
    Nothing,
}

/// The efforts that have not been enough for a node, as things stand.
#[derive(Clone, Copy, Default)]
pub(super) struct Failures {
    pub(super) proving: u8,
    /// To simulate its cone exhaustively, or a part of that.
    pub(super) exhausting: u8,
}

/// Whether `node` equals `other`, as far as `2^effort` ticks and the gates down to `horizon` can tell.
#[derive(Clone, Copy)]
struct Attempt {
    node: Var,
    other: Lit,
    effort: u8,
    horizon: u16,
}

/// What attempts work on.
pub(super) struct Workspace<'s> {
    pub(super) graph: &'s Graph,
    pub(super) classes: &'s Classes,
    pub(super) reporter: &'s mut Reporter,
}

pub(super) struct Prover<'t> {
    pub(super) solver: Solver,
    pub(super) neighbours: Neighbours,
    /// `None` if the team has no other member.
    pub(super) pool: Option<&'t Pool>,
    /// The most effort that the solver gets. Later attempts only simulate.
    pub(super) solving_effort: u8,
    options: &'t Options,
    stop: &'t Stop,
    exhausting_ticks: u64,
}

impl<'t> Prover<'t> {
    pub(super) fn new(
        nodes: usize,
        pool: Option<&'t Pool>,
        options: &'t Options,
        stop: &'t Stop,
    ) -> Self {
        Self {
            solver: Solver::new(nodes, options),
            options,
            neighbours: Neighbours::default(),
            pool,
            solving_effort: u8::MAX,
            stop,
            exhausting_ticks: 0,
        }
    }

    pub(super) fn ticks(&self) -> u64 {
        self.solver.ticks + self.neighbours.ticks + self.exhausting_ticks
    }

    /// Makes the attempts that `node` has not failed on, up to `effort`.
    pub(super) fn settle(
        &mut self,
        space: &mut Workspace<'_>,
        node: Var,
        head: Lit,
        effort: u8,
        failures: &mut Failures,
    ) -> Comparison {
        let mut neighbours = None;
        let options = self.options;
        let efforts = (options.least_effort..=effort).step_by(EFFORT_STEP.into());
        for (earlier, effort) in (0u8..).zip(efforts) {
            if effort <= failures.proving {
                continue;
            }
            let pool = self.pool.filter(|_| earlier >= options.own_attempts);
            match pool.and_then(|pool| pool.claim(node, effort)) {
                Some(Claim::Tried(_)) => continue,
                // Another member may have found it equal to a node that this one has long dropped.
                Some(Claim::Equal(equal))
                    if space
                        .classes
                        .nodes
                        .binary_search(&space.graph.representative(equal).var())
                        .is_ok() =>
                {
                    return Comparison::Equal(equal);
                }
                _ => {}
            }
            let horizon = options.least_depth << earlier.min(8);
            let attempt = Attempt {
                node,
                other: head,
                effort,
                horizon,
            };
            let comparison = if horizon <= options.most_depth && self.proves(space, attempt) {
                Comparison::Equal(head)
            } else if let Some(&equal) = neighbours
                .get_or_insert_with(|| self.neighbours_of(space, node, head))
                .iter()
                .find(|&&other| self.proves(space, Attempt { other, ..attempt }))
            {
                Comparison::Equal(equal)
            } else if earlier > 0 {
                self.compare_cones(space, attempt, failures)
            } else {
                Comparison::Nothing
            };
            match (&comparison, pool) {
                (Comparison::Nothing, _) => {
                    failures.proving = effort;
                    continue;
                }
                (&Comparison::Equal(equal), Some(pool)) => {
                    space.reporter.writer.flush();
                    pool.add_equivalence(node, equal);
                }
                (Comparison::Counterexample(lits), Some(pool)) => {
                    pool.add_counterexample(node, lits)
                }
                (_, None) => {}
            }
            return comparison;
        }
        Comparison::Nothing
    }

    /// The literals of the nearest other members of its class that `node` would be equal to.
    fn neighbours_of(&mut self, space: &Workspace<'_>, node: Var, head: Lit) -> Vec<Lit> {
        if self.options.neighbours == 0 {
            return Vec::new();
        }
        let in_class = |member: Var| {
            let its_head = space.classes.candidate(member)?;
            (its_head.var() == head.var()).then_some(member.lit(its_head == head))
        };
        let members = self
            .neighbours
            .enter(space.graph, node, head, self.options.neighbour_reach)
            .into_iter();
        members
            .filter_map(in_class)
            .take(self.options.neighbours)
            .collect()
    }

    fn proves(&mut self, space: &mut Workspace<'_>, attempt: Attempt) -> bool {
        matches!(self.ask(space, attempt), Answer::Impossible)
    }

    /// Asks the solver whether the pair can differ, one way and then the other.
    fn ask(&mut self, space: &mut Workspace<'_>, attempt: Attempt) -> Answer {
        if attempt.effort > self.solving_effort {
            return Answer::Undecided;
        }
        for clause in implications(attempt.node, attempt.other) {
            let difference = clause.map(|lit| !lit);
            let budget = &mut Budget::new(1 << attempt.effort, self.stop);
            match self.solver.ask(
                space.graph,
                space.reporter,
                difference,
                attempt.horizon,
                budget,
            ) {
                Answer::Impossible => space.reporter.add(clause),
                answer => return answer,
            }
        }
        Answer::Impossible
    }

    fn compare_cones(
        &mut self,
        space: &mut Workspace<'_>,
        attempt: Attempt,
        failures: &mut Failures,
    ) -> Comparison {
        let Attempt {
            node,
            other: head,
            effort,
            ..
        } = attempt;
        let mut answer = self.ask(
            space,
            Attempt {
                horizon: NO_HORIZON,
                ..attempt
            },
        );
        if self.options.pair_simulation
            && matches!(answer, Answer::Undecided)
            && effort > failures.exhausting
        {
            let limit = LONG_ATTEMPT
                .min(1 << (effort + self.options.simulation_bonus))
                .max(8 << effort);
            let budget = &mut Budget::new(u64::MAX, self.stop);
            match Cone::within(
                space.graph,
                [node.positive(), head],
                limit,
                space.reporter.has_proof(),
                self.options,
                budget,
            ) {
                Some(cone) => answer = cone.settle(space.graph, space.reporter, budget),
                None => failures.exhausting = effort,
            }
            self.exhausting_ticks += budget.spent();
        }
        match answer {
            Answer::Impossible => Comparison::Equal(head),
            Answer::Possible(counterexample) => Comparison::Counterexample(counterexample),
            Answer::Undecided => Comparison::Nothing,
        }
    }
}
