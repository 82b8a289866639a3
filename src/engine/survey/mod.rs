//! Survey-inspired decimation, for large random formulas near the threshold.
//!
//! There the models fall into clusters, and walks lose their way between them. Surveys ([`graph`]) estimate which
//! variables are frozen in most clusters, and [`decimation`] fixes those, until the surveys fade and the rest is easy
//! for a walk. Haste wastes clusters, so the pace follows their estimated number, and each dead end is followed by a
//! slower attempt that backtracks more. Failure proves nothing: the engine finds a model or gives up.
//!
//! After Braunstein, Mézard and Zecchina (2005), with the backtracking of Marino, Parisi and Ricci-
//! Tersenghi (2016).

mod decimation;
mod graph;
#[cfg(test)]
mod tests;

use rand_xoshiro::rand_core::SeedableRng;

use super::walk::lone_walk;
use super::{Counters, Engine, Rng, Step, Task, Team};
use decimation::{Decimation, Pace, residue};
use graph::{Graph, Sweep};

/// Surveys have converged once a sweep changes them by this share, which takes 5 to 30 sweeps if they ever do.
const CONVERGED: f64 = 0.04;
const MOST_SWEEPS: usize = 60;

/// Surveys whose sum is below this for each variable are trivial: they say that nothing is frozen.
const TRIVIAL: f64 = 0.01;

/// The cost of an edge in a sweep, of a variable in a step, and of a literal in building the graph or the residue.
const EDGE_TICKS: u64 = 2;
const VARIABLE_TICKS: u64 = 4;
const LITERAL_TICKS: u64 = 15;

/// A walk gets a part of the work that led to it. After decimation it also gets what an easy formula of its size needs.
const WALK_DIVISOR: u64 = 4;
const WALK_TICKS_PER_LITERAL: u64 = 600;
const LEAST_WALK_TICKS: u64 = 100_000;

pub(crate) struct SurveyTeam<'a>(Task<'a>);

impl<'a> SurveyTeam<'a> {
    pub(crate) fn new(task: Task<'a>) -> Self {
        Self(task)
    }
}

impl Team for SurveyTeam<'_> {
    fn member(&self, index: usize) -> Box<dyn Engine + '_> {
        Box::new(Survey::new(&self.0, index))
    }

    fn member_bytes(&self) -> usize {
        Graph::bytes_for(self.0.formula) + size_of::<u64>() * self.0.formula.clause_count()
    }
}

enum Phase<'a> {
    Starting,
    Converging {
        graph: Graph,
        sweeps: usize,
    },
    Decimating {
        graph: Graph,
        decimation: Decimation,
    },
    /// `decimated` is false if the surveys were trivial from the start, so that another attempt would be no better.
    Walking {
        walk: Box<dyn Engine + 'a>,
        ticks_left: u64,
        decimated: bool,
    },
    Done,
}

struct Survey<'a> {
    task: &'a Task<'a>,
    phase: Phase<'a>,
    rng: Rng,
    /// The ticks received and spent so far, and those spent before this attempt.
    granted: u64,
    spent: u64,
    spent_before: u64,
    sweeps: u64,
    attempts: u64,
}

impl<'a> Survey<'a> {
    fn new(task: &'a Task<'a>, member: usize) -> Self {
        let rng = task.rng(member);
        Self {
            task,
            phase: Phase::Starting,
            rng,
            granted: 0,
            spent: 0,
            spent_before: 0,
            sweeps: 0,
            attempts: 0,
        }
    }

    fn start(&mut self) -> Phase<'a> {
        self.attempts += 1;
        self.spent_before = self.spent;
        self.spent += LITERAL_TICKS * self.task.formula.literals().len() as u64;
        Phase::Converging {
            graph: Graph::new(self.task.formula, &mut self.rng, self.task.stop),
            sweeps: 0,
        }
    }

    fn sweep(&mut self, graph: &mut Graph) -> Sweep {
        self.sweeps += 1;
        self.spent += EDGE_TICKS * graph.edges() as u64;
        graph.sweep(self.task.stop)
    }

    fn converge(&mut self, mut graph: Graph, sweeps: usize) -> Phase<'a> {
        let (sweep, variables) = (self.sweep(&mut graph), self.task.formula.variable_count());
        if self.task.stop.is_requested() {
            // The graph may be incomplete.
            Phase::Starting
        } else if sweep.surveys <= TRIVIAL * variables as f64 {
            self.hand_over(graph, false)
        } else if sweep.change < CONVERGED * sweep.surveys {
            let complexity = graph.complexity() / self.task.formula.clause_count() as f64;
            let Some(pace) = Pace::new(complexity, self.attempts - 1) else {
                return Phase::Done;
            };
            Phase::Decimating {
                graph,
                decimation: Decimation::new(variables, pace),
            }
        } else if sweeps < MOST_SWEEPS {
            Phase::Converging {
                graph,
                sweeps: sweeps + 1,
            }
        } else {
            Phase::Done
        }
    }

    fn decimate(&mut self, mut graph: Graph, mut decimation: Decimation) -> Phase<'a> {
        self.spent += VARIABLE_TICKS * decimation.open() as u64;
        if !decimation.step(&mut graph) {
            return self.hand_over(graph, true);
        }
        self.sweep(&mut graph);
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
        let literals = residue.literals().len() as u64;
        self.spent += LITERAL_TICKS * literals;
        let walk = Box::new(lone_walk(
            residue,
            start,
            Rng::from_rng(&mut self.rng),
            self.task.stop,
        ));
        let for_size = if decimated {
            WALK_TICKS_PER_LITERAL * literals
        } else {
            0
        };
        let ticks_left =
            LEAST_WALK_TICKS + for_size + (self.spent - self.spent_before) / WALK_DIVISOR;
        Phase::Walking {
            walk,
            ticks_left,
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
                Phase::Converging { graph, sweeps } => self.converge(graph, sweeps),
                Phase::Decimating { graph, decimation } => self.decimate(graph, decimation),
                Phase::Walking {
                    ticks_left: 0,
                    decimated: true,
                    ..
                } => Phase::Starting,
                Phase::Walking {
                    ticks_left: 0,
                    decimated: false,
                    ..
                }
                | Phase::Done => return Step::GaveUp,
                Phase::Walking {
                    mut walk,
                    ticks_left,
                    decimated,
                } => {
                    let slice = ticks_left.min(self.granted - self.spent);
                    self.spent += slice;
                    if let satisfied @ Step::Satisfied(_) = walk.run(slice) {
                        return satisfied;
                    }
                    Phase::Walking {
                        walk,
                        ticks_left: ticks_left - slice,
                        decimated,
                    }
                }
            };
        }
        Step::Paused
    }

    fn counters(&self) -> Counters {
        vec![("sweeps", self.sweeps), ("attempts", self.attempts)]
    }

    fn bytes(&self) -> usize {
        match &self.phase {
            Phase::Walking { walk, .. } => walk.bytes(),
            _ => Graph::bytes_for(self.task.formula),
        }
    }
}
