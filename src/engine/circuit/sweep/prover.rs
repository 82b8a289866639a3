//! Settling one candidate, by a ladder of attempts on which each rung may cost four times as much as the last.
//!
//! A rung first compares the node with its head and its [`Neighbours`] in a window of a few gates, which finds the
//! counterpart that logic synthesis has made of it. Only then does it take on the whole cones, with the solver and by
//! exhaustive simulation. A merge that rests on deep reasons is better left for last, since the gates above would need
//! the same reasons again to meet their own counterparts.

use super::classes::Classes;
use super::exhaust::Cone;
use super::graph::Graph;
use super::journal::{Journal, implications};
use super::neighbours::Neighbours;
use super::pool::{Claim, Pool};
use super::solver::{Answer, NO_HORIZON, Solver};
use crate::cnf::{Lit, Var};
use crate::engine::{Budget, Stop};

/// An attempt with effort `e` may cost `2^e` ticks. This is the effort of the lowest rung, and the step to the next.
pub(super) const LEAST_EFFORT: u8 = if cfg!(test) { 7 } else { 15 };
pub(super) const EFFORT_STEP: u8 = 2;
/// From this effort on, an attempt is worth sharing out.
const POOLED_EFFORT: u8 = LEAST_EFFORT + 3 * EFFORT_STEP;
/// How much more effort exhaustive simulation gets, which is sure to answer.
const EXHAUSTIVE_BONUS: u8 = if cfg!(test) { 6 } else { 4 };
/// The depth of the window on the lowest rung. It doubles on each further one.
const LEAST_HORIZON: u16 = if cfg!(test) { 1 } else { 4 };
/// Beyond this depth a window is much the same as the whole cone, and it is tried only with neighbours.
const WIDE_HORIZON: u16 = 16;
/// An attempt cannot be paused, so the bonus shrinks once it comes to this many ticks.
const LONG_ATTEMPT: u64 = 1 << 30;
const MOST_NEIGHBOURS: usize = 2;

pub(super) enum Finding {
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
pub(super) struct Scene<'s> {
    pub(super) graph: &'s Graph,
    pub(super) classes: &'s Classes,
    pub(super) journal: &'s mut Journal,
}

pub(super) struct Prover<'t> {
    pub(super) solver: Solver,
    pub(super) neighbours: Neighbours,
    /// `None` if the team has no other member.
    pub(super) pool: Option<&'t Pool>,
    /// The most effort that the solver gets. Higher rungs only simulate.
    pub(super) solving_effort: u8,
    stop: &'t Stop,
    exhausting_ticks: u64,
}

impl<'t> Prover<'t> {
    pub(super) fn new(nodes: usize, pool: Option<&'t Pool>, stop: &'t Stop) -> Self {
        Self {
            solver: Solver::new(nodes),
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

    /// Climbs the rungs that `node` has not failed on, up to `effort`.
    pub(super) fn settle(
        &mut self,
        scene: &mut Scene<'_>,
        node: Var,
        head: Lit,
        effort: u8,
        failures: &mut Failures,
    ) -> Finding {
        let mut neighbours = None;
        let rungs = (LEAST_EFFORT..=effort).step_by(EFFORT_STEP.into());
        let failed = failures.proving;
        for (rung, effort) in rungs.enumerate().filter(|&(_, effort)| effort > failed) {
            let pool = self.pool.filter(|_| effort >= POOLED_EFFORT);
            match pool.and_then(|pool| pool.claim(node, effort)) {
                Some(Claim::Tried(_)) => continue,
                Some(Claim::Equal(equal)) if scene.is_simulated(equal) => {
                    return Finding::Equal(equal);
                }
                _ => {}
            }
            let horizon = LEAST_HORIZON << rung.min(8);
            let attempt = Attempt {
                node,
                other: head,
                effort,
                horizon,
            };
            let finding = if horizon <= WIDE_HORIZON && self.proves(scene, attempt) {
                Finding::Equal(head)
            } else if let Some(&equal) = neighbours
                .get_or_insert_with(|| self.neighbours_of(scene, node, head))
                .iter()
                .find(|&&other| self.proves(scene, Attempt { other, ..attempt }))
            {
                Finding::Equal(equal)
            } else if rung > 0 {
                self.compare_cones(scene, attempt, failures)
            } else {
                Finding::Nothing
            };
            match (&finding, pool) {
                (Finding::Nothing, _) => {
                    failures.proving = effort;
                    continue;
                }
                (&Finding::Equal(equal), Some(pool)) => {
                    scene.journal.flush();
                    pool.add_equivalence(node, equal);
                }
                (Finding::Counterexample(lits), Some(pool)) => pool.add_counterexample(node, lits),
                (_, None) => {}
            }
            return finding;
        }
        Finding::Nothing
    }

    /// The literals of the nearest other members of its class that `node` would be equal to.
    fn neighbours_of(&mut self, scene: &Scene<'_>, node: Var, head: Lit) -> Vec<Lit> {
        let in_class = |member: Var| {
            let its_head = scene.classes.candidate(member)?;
            (its_head.var() == head.var()).then_some(member.lit(its_head == head))
        };
        let members = self.neighbours.enter(scene.graph, node, head).into_iter();
        members.filter_map(in_class).take(MOST_NEIGHBOURS).collect()
    }

    fn proves(&mut self, scene: &mut Scene<'_>, attempt: Attempt) -> bool {
        matches!(self.ask(scene, attempt), Answer::Impossible)
    }

    /// Asks the solver whether the pair can differ, one way and then the other.
    fn ask(&mut self, scene: &mut Scene<'_>, attempt: Attempt) -> Answer {
        let Attempt {
            node,
            other,
            effort,
            horizon,
        } = attempt;
        if effort > self.solving_effort {
            return Answer::Undecided;
        }
        for clause in implications(node, other) {
            let (difference, budget) = (
                clause.map(|lit| !lit),
                &mut Budget::new(1 << effort, self.stop),
            );
            match self
                .solver
                .ask(scene.graph, scene.journal, difference, horizon, budget)
            {
                Answer::Impossible => scene.journal.add(clause),
                answer => return answer,
            }
        }
        Answer::Impossible
    }

    fn compare_cones(
        &mut self,
        scene: &mut Scene<'_>,
        attempt: Attempt,
        failures: &mut Failures,
    ) -> Finding {
        let Attempt {
            node,
            other: head,
            effort,
            ..
        } = attempt;
        let mut answer = self.ask(
            scene,
            Attempt {
                horizon: NO_HORIZON,
                ..attempt
            },
        );
        if matches!(answer, Answer::Undecided) && effort > failures.exhausting {
            let (pair, limit) = ([node.positive(), head], exhausting_limit(effort));
            let budget = &mut Budget::new(u64::MAX, self.stop);
            match Cone::within(scene.graph, pair, limit, scene.journal.has_proof(), budget) {
                Some(cone) => answer = cone.settle(scene.graph, scene.journal, budget),
                None => failures.exhausting = effort,
            }
            self.exhausting_ticks += budget.spent();
        }
        match answer {
            Answer::Impossible => Finding::Equal(head),
            Answer::Possible(counterexample) => Finding::Counterexample(counterexample),
            Answer::Undecided => Finding::Nothing,
        }
    }
}

impl Scene<'_> {
    /// Another member may have found a node equal to one that this member has long dropped.
    fn is_simulated(&self, lit: Lit) -> bool {
        self.classes.has(self.graph.representative(lit).var())
    }
}

fn exhausting_limit(effort: u8) -> u64 {
    LONG_ATTEMPT
        .min(1 << (effort + EXHAUSTIVE_BONUS))
        .max(8 << effort)
}
