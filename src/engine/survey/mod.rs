//! Survey-inspired decimation, for large random formulas near the threshold.
//!
//! There the models fall into clusters, and walks lose their way between them. Surveys ([`graph`]) estimate which
//! variables are frozen in most clusters, and [`decimation`] fixes those, until the surveys fade and the rest is easy
//! for a walk. Haste wastes clusters, so the pace follows their estimated number, and each dead end is followed by a
//! slower attempt that backtracks more. The members of a team make such attempts side by side.
//! Failure proves nothing: the engine finds a model or gives up.
//!
//! After Braunstein, Mézard and Zecchina (2005), with the backtracking of Marino, Parisi and Ricci-
//! Tersenghi (2016).

mod decimation;
mod graph;
mod options;
#[cfg(test)]
mod tests;

use rand_xoshiro::rand_core::SeedableRng;

pub(crate) use options::Options;

use super::walk;
use super::{Counters, Engine, Rng, Step, Task, Team};
use decimation::{Decimation, residue};
use graph::{Graph, Totals};

/// The cost of an edge in an iteration, of a variable in a step, and of a literal in building the graph or the residue.
const EDGE_TICKS: u64 = 2;
const VARIABLE_TICKS: u64 = 4;
const LITERAL_TICKS: u64 = 15;

pub(crate) struct SurveyTeam<'a> {
    pub(crate) task: Task<'a>,
    pub(crate) options: Options,
    /// For the walk that ends each attempt.
    pub(crate) walk: walk::Options,
}

impl Team for SurveyTeam<'_> {
    fn member(&self, index: usize) -> Box<dyn Engine + '_> {
        Box::new(Survey {
            task: &self.task,
            options: &self.options,
            walk_options: &self.walk,
            phase: Phase::Starting,
            rng: self.task.rng(index),
            granted: 0,
            spent: 0,
            spent_before: 0,
            iterations: 0,
            attempts: 0,
            skipped: index as u64 % self.options.paces,
        })
    }

    fn member_bytes(&self) -> usize {
        Graph::bytes_for(self.task.formula) + size_of::<u64>() * self.task.formula.clause_count()
    }
}

enum Phase<'a> {
    Starting,
    Converging {
        graph: Graph,
        iterations: usize,
    },
    Decimating {
        graph: Graph,
        decimation: Decimation<'a>,
    },
    /// `decimated` is false if the surveys were trivial from the start, so that another attempt would be no better.
    Walking {
        walk: Box<dyn Engine + 'a>,
        /// The ticks spent at which it ends.
        end: u64,
        decimated: bool,
    },
    Done,
}

struct Survey<'a> {
    task: &'a Task<'a>,
    options: &'a Options,
    walk_options: &'a walk::Options,
    phase: Phase<'a>,
    rng: Rng,
    /// The ticks received and spent so far, and those spent before this attempt.
    granted: u64,
    spent: u64,
    spent_before: u64,
    iterations: u64,
    attempts: u64,
    /// The quickest attempts, which it leaves to other members.
    skipped: u64,
}

impl<'a> Survey<'a> {
    fn start(&mut self) -> Phase<'a> {
        self.attempts += 1;
        self.spent_before = self.spent;
        self.spent += LITERAL_TICKS * self.task.formula.literal_count() as u64;
        Phase::Converging {
            graph: Graph::new(self.task.formula, &mut self.rng, self.task.stop),
            iterations: 0,
        }
    }

    fn iterate(&mut self, graph: &mut Graph) -> Totals {
        self.iterations += 1;
        self.spent += EDGE_TICKS * graph.edges() as u64;
        graph.iterate(self.task.stop)
    }

    fn converge(&mut self, mut graph: Graph, iterations: usize) -> Phase<'a> {
        let Totals { surveys, change } = self.iterate(&mut graph);
        let variables = self.task.formula.variable_count();
        if self.task.stop.is_requested() {
            // The graph may be incomplete.
            Phase::Starting
        } else if surveys <= self.options.trivial * variables as f64 {
            self.hand_over(graph, false)
        } else if change < self.options.converged * surveys {
            let complexity = graph.complexity() / self.task.formula.clause_count() as f64;
            let decimation = Decimation::new(
                variables,
                complexity,
                self.skipped + self.attempts - 1,
                self.options,
            );
            decimation.map_or(Phase::Done, |decimation| Phase::Decimating {
                graph,
                decimation,
            })
        } else if iterations < self.options.most_iterations {
            Phase::Converging {
                graph,
                iterations: iterations + 1,
            }
        } else {
            Phase::Done
        }
    }

    fn decimate(&mut self, mut graph: Graph, mut decimation: Decimation<'a>) -> Phase<'a> {
        self.spent += VARIABLE_TICKS * decimation.open.len() as u64;
        if !decimation.step(&mut graph) {
            return self.hand_over(graph, true);
        }
        self.iterate(&mut graph);
        Phase::Decimating { graph, decimation }
    }

    fn hand_over(&mut self, graph: Graph, decimated: bool) -> Phase<'a> {
        let (residue, mut start) = residue(self.task.formula, &graph);
        drop(graph);
        // Hints apply to the variables that decimation has left open.
        if self.task.hints.has_phases() {
            for var in residue.literals().iter().map(|lit| lit.var()) {
                start.set(var.lit(self.task.hints.phase(var).unwrap_or(start.value(var))));
            }
        }
        let literals = residue.literal_count() as u64;
        self.spent += LITERAL_TICKS * literals;
        let walk = walk::lone_walk(
            residue,
            start,
            Rng::from_rng(&mut self.rng),
            self.walk_options,
            self.task.stop,
        );
        let for_size = if decimated {
            self.options.walk_ticks_per_literal * literals
        } else {
            0
        };
        let end = self.spent
            + self.options.least_walk_ticks
            + for_size
            + (self.spent - self.spent_before) / self.options.walk_divisor;
        Phase::Walking {
            walk,
            end,
            decimated,
        }
    }
}

impl Engine for Survey<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        self.granted = self.granted.saturating_add(ticks);
        while self.spent < self.granted && !self.task.stop.is_requested() {
            self.phase = match std::mem::replace(&mut self.phase, Phase::Done) {
                Phase::Starting => self.start(),
                Phase::Converging { graph, iterations } => self.converge(graph, iterations),
                Phase::Decimating { graph, decimation } => self.decimate(graph, decimation),
                Phase::Walking {
                    mut walk,
                    end,
                    decimated,
                } if self.spent < end => {
                    let slice = self.granted.min(end) - self.spent;
                    self.spent += slice;
                    if let satisfied @ Step::Satisfied(_) = walk.run(slice) {
                        return satisfied;
                    }
                    Phase::Walking {
                        walk,
                        end,
                        decimated,
                    }
                }
                Phase::Walking {
                    decimated: true, ..
                } => Phase::Starting,
                Phase::Walking { .. } | Phase::Done => return Step::GaveUp,
            };
        }
        Step::Paused
    }

    fn counters(&self) -> Counters {
        vec![("sweeps", self.iterations), ("attempts", self.attempts)]
    }

    fn bytes(&self) -> usize {
        match &self.phase {
            Phase::Walking { walk, .. } => walk.bytes(),
            _ => Graph::bytes_for(self.task.formula),
        }
    }
}
