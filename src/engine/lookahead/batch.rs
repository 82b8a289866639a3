//! One look at a batch of nodes, in stages of one pass each, so that it can pause even on a huge formula.

use super::clauses::{Clauses, FALSE, FREE, Residue, TRUE};
use super::options::Settings;
use super::probes::Probes;
use super::report::{Evaluator, Report};
use super::row::{Isa, NODES, NodeSet};
use super::tree::Node;
use super::weights::Weights;
use crate::cnf::{Formula, Lit, LitMap};
use crate::platform::vectors::{Kernel, Vectors};

/// Measured costs of a stage, in sixteenths of a tick: for each literal that a pass visits, and for each variable.
const LITERAL_COST: u64 = 12;
const VARIABLE_COST: u64 = 48;
/// With more variables than this the tables leave the caches, and a stage takes so many times as long.
const CACHED_VARIABLES: usize = 8_000;
const CACHE_MISS_FACTOR: u64 = 3;

/// Looks ahead from up to [`NODES`] nodes at once.
pub(super) trait Lookahead {
    /// Starts a look.
    fn begin(&mut self, nodes: &[Node]);

    /// Runs the next stage, and returns the ticks that it took. The last stage appends a report for each node.
    fn advance(&mut self, reports: &mut Vec<Report>) -> u64;
}

pub(super) fn lookahead(
    source: &Clauses,
    settings: Settings,
    vectors: Vectors,
) -> Box<dyn Lookahead + '_> {
    struct Wanted<'a>(&'a Clauses, Settings);

    impl<'a> Kernel for Wanted<'a> {
        type Output = Box<dyn Lookahead + 'a>;

        fn run<I: Isa>(self) -> Self::Output {
            Box::new(Batch::<I>::new(self.0, self.1))
        }
    }

    vectors.run(Wanted(source, settings))
}

/// Roughly what a lookahead holds: three rows and some small entries a literal, and room to copy the clauses.
pub(super) fn lookahead_bytes(formula: &Formula) -> usize {
    formula.variable_count() * 2 * (3 * NODES * size_of::<u32>() + 24) + 3 * formula.bytes()
}

#[derive(Clone, Copy)]
enum Stage {
    Copy,
    /// With the number of rounds that are done.
    Weigh(usize),
    Select,
    /// With the number of passes that are done.
    Propagate(usize),
    Conclude,
}

struct Batch<'a, I> {
    source: &'a Clauses,
    settings: Settings,
    stage: Stage,
    count: usize,

    shared_values: LitMap<u8>,
    residue: Residue,
    weights: Weights<I>,
    probes: Probes<I>,
    evaluator: Evaluator<I>,
}

impl<'a, I: Isa> Batch<'a, I> {
    fn new(source: &'a Clauses, settings: Settings) -> Self {
        let variables = source.variable_count();
        Self {
            source,
            settings,
            stage: Stage::Copy,
            count: 0,

            shared_values: LitMap::new(variables, FREE),
            residue: Residue::new(source),
            weights: Weights::new(variables),
            probes: Probes::new(variables),
            evaluator: Evaluator::new(variables, settings),
        }
    }

    #[inline(always)]
    fn run_stage(&mut self, reports: &mut Vec<Report>) -> Stage {
        let settings = &self.settings;
        match self.stage {
            Stage::Copy => {
                self.copy();
                Stage::Weigh(0)
            }
            Stage::Weigh(done) => {
                self.weights.refine(done, &self.residue.clauses, settings);
                if done + 1 < settings.rounds {
                    Stage::Weigh(done + 1)
                } else {
                    Stage::Select
                }
            }
            Stage::Select => {
                let nodes = if self.residue.clauses.has_empty {
                    0
                } else {
                    NodeSet::MAX >> (NODES - self.count)
                };
                self.probes
                    .start(nodes, &self.weights, settings.options.own_support);
                Stage::Propagate(0)
            }
            Stage::Propagate(done) => self.propagate(done + 1),
            Stage::Conclude => {
                self.evaluator
                    .conclude(&self.probes, &self.weights, self.count, reports);
                Stage::Copy
            }
        }
    }

    #[inline(always)]
    fn copy(&mut self) {
        for lit in Lit::all(self.source.variable_count()) {
            let everywhere = |lit| u8::from(self.weights.known[lit] == NodeSet::MAX);
            self.shared_values[lit] = (everywhere(lit) * TRUE) | (everywhere(!lit) * FALSE);
        }
        self.residue.copy(self.source, &self.shared_values);
    }

    #[inline(always)]
    fn propagate(&mut self, number: usize) -> Stage {
        self.probes.propagate(&self.residue.clauses);
        // Conflicts are rare in the first quarter.
        if 4 * number > self.settings.passes {
            self.probes.force_failures();
        }
        if number < self.settings.passes && self.probes.open_nodes() != 0 {
            Stage::Propagate(number)
        } else {
            Stage::Conclude
        }
    }
}

impl<I: Isa> Lookahead for Batch<'_, I> {
    fn begin(&mut self, nodes: &[Node]) {
        debug_assert!((1..=NODES).contains(&nodes.len()));
        self.stage = Stage::Copy;
        self.count = nodes.len();
        Node::mark_literals(nodes, &mut self.weights.known);
    }

    fn advance(&mut self, reports: &mut Vec<Report>) -> u64 {
        let clauses = if matches!(self.stage, Stage::Copy) {
            self.source
        } else {
            &self.residue.clauses
        };
        let variables = self.source.variable_count();
        let cost = 1
            + (LITERAL_COST * clauses.pass_length() as u64 + VARIABLE_COST * variables as u64) / 16;
        self.stage = I::run(
            &mut *self,
            #[inline(always)]
            |batch| batch.run_stage(reports),
        );
        if variables > CACHED_VARIABLES {
            CACHE_MISS_FACTOR * cost
        } else {
            cost
        }
    }
}
