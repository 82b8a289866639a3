//! Settling one candidate, by attempts of which each may cost four times as much as the last.
//!
//! An attempt first compares the node with its head and its [neighbours](super::neighbours) in a window of a few gates,
//! which finds the counterpart that logic synthesis has made of it. Only then does it take on the whole cones, with the
//! solver and by exhaustive simulation. A merge that rests on deep reasons is better left for last, since the gates
//! above would need the same reasons again to meet their own counterparts.

use super::allowance::EFFORT_STEP;
use super::exhaust::Cone;
use super::pool::Claim;
use super::reporter::implications;
use super::solver::{Comparison, NO_HORIZON};
use super::sweeper::{Failures, Sweeper};
use crate::cnf::{Lit, Var};
use crate::engine::Budget;

/// Simulating a pair cannot be paused, so beyond this many ticks it gets only eight times as many as the solver.
const LONG_ATTEMPT: u64 = 1 << 30;

impl Sweeper<'_> {
    /// Makes the attempts that `node` has not failed on, up to `effort`.
    pub(super) fn compare(
        &mut self,
        node: Var,
        head: Lit,
        effort: u8,
        failures: &mut Failures,
    ) -> Comparison {
        let (options, mut neighbours) = (self.options, None);
        let efforts = (options.least_effort..=effort).step_by(EFFORT_STEP.into());
        for (earlier, effort) in (0u8..).zip(efforts) {
            if effort <= failures.proving {
                continue;
            }
            let is_simulated = |lit| {
                self.classes
                    .nodes
                    .binary_search(&self.graph.representative(lit).var())
                    .is_ok()
            };
            let pool = self.pool.filter(|_| earlier >= options.own_attempts);
            match pool.and_then(|pool| pool.claim(node, effort)) {
                Some(Claim::Tried(_)) => continue,
                // Another member may have found it equal to a node that this one has long dropped.
                Some(Claim::Equal(equal)) if is_simulated(equal) => {
                    return Comparison::Equal(equal);
                }
                _ => {}
            }
            let horizon = options.least_depth << earlier.min(8);
            let proves = |sweeper: &mut Self, other| {
                sweeper.ask(node, other, effort, horizon) == Comparison::Equal(other)
            };
            let comparison = if horizon <= options.most_depth && proves(self, head) {
                Comparison::Equal(head)
            } else if let Some(&equal) = neighbours
                .get_or_insert_with(|| self.neighbours(node, head))
                .iter()
                .find(|&&other| proves(self, other))
            {
                Comparison::Equal(equal)
            } else if earlier > 0 {
                self.compare_cones(node, head, effort, failures)
            } else {
                Comparison::Nothing
            };
            if comparison == Comparison::Nothing {
                failures.proving = effort;
                continue;
            } else if let Some(pool) = pool {
                self.reporter.writer.flush();
                pool.record(node, &comparison);
            }
            return comparison;
        }
        Comparison::Nothing
    }

    /// Asks the solver whether `node` can differ from `other`, one way and then the other, as far as `2^effort` ticks
    /// and the gates down to `horizon` can tell.
    fn ask(&mut self, node: Var, other: Lit, effort: u8, horizon: u16) -> Comparison {
        if effort > self.solving_effort {
            return Comparison::Nothing;
        }
        for clause in implications(node, other) {
            let budget = &mut Budget::new(1 << effort, self.task.stop);
            match self
                .solver
                .prove(&self.graph, &mut self.reporter, clause, horizon, budget)
            {
                Ok(()) => self.reporter.add(clause),
                Err(comparison) => return comparison,
            }
        }
        Comparison::Equal(other)
    }

    fn compare_cones(
        &mut self,
        node: Var,
        head: Lit,
        effort: u8,
        failures: &mut Failures,
    ) -> Comparison {
        let mut comparison = self.ask(node, head, effort, NO_HORIZON);
        let (graph, reporter, options) = (&self.graph, &mut self.reporter, self.options);
        if options.pair_simulation
            && comparison == Comparison::Nothing
            && effort > failures.exhausting
        {
            let limit = LONG_ATTEMPT
                .min(1 << (effort + options.simulation_bonus))
                .max(8 << effort);
            let budget = &mut Budget::new(u64::MAX, self.task.stop);
            match Cone::within(
                graph,
                [node.positive(), head],
                limit,
                reporter.has_proof(),
                options,
                budget,
            ) {
                Some(cone) => {
                    comparison = cone
                        .settle(graph, node, head, reporter, budget)
                        .unwrap_or(comparison)
                }
                None => failures.exhausting = effort,
            }
            self.own_ticks += budget.spent();
        }
        comparison
    }
}
