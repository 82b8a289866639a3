//! One look at a batch of nodes, in stages of one pass each, so that it can pause even on a huge formula.

use super::clauses::{Clauses, FALSE, FREE, Residue, TRUE};
use super::options::Settings;
use super::probes::Probes;
use super::report::{Evaluator, Evidence, Report};
use super::row::{Isa, NODES, NodeSet, Row};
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
    /// Starts a look. Literals that score more than `trigger` will be proposed for a double look-ahead.
    fn begin(&mut self, nodes: &[Node], trigger: f32);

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
    trigger: f32,
    /// The nodes that had each literal before this look. Places without a node repeat the first.
    known: LitMap<NodeSet>,
    shared_values: LitMap<u8>,
    residue: Residue,
    weights: Weights<I>,
    probes: Probes<I>,
    evaluator: Evaluator<I>,
    autarky_pause: u32,
    autarky_wait: u32,
}

impl<'a, I: Isa> Batch<'a, I> {
    fn new(source: &'a Clauses, settings: Settings) -> Self {
        let variables = source.variable_count();
        Self {
            source,
            settings,
            stage: Stage::Copy,
            count: 0,
            trigger: 0.0,
            known: LitMap::new(variables, 0),
            shared_values: LitMap::new(variables, FREE),
            residue: Residue::new(source),
            weights: Weights::new(variables),
            probes: Probes::new(variables),
            evaluator: Evaluator::new(variables),
            autarky_pause: 1,
            autarky_wait: 0,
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
                self.weights
                    .refine(done, &self.residue.clauses, &self.known, settings);
                if done + 1 < settings.rounds {
                    Stage::Weigh(done + 1)
                } else {
                    Stage::Select
                }
            }
            Stage::Select => {
                let nodes = if self.residue.clauses.has_empty() {
                    0
                } else {
                    NodeSet::MAX >> (NODES - self.count)
                };
                self.probes.start(
                    nodes,
                    &self.known,
                    &self.weights,
                    settings.options.own_support,
                );
                Stage::Propagate(0)
            }
            Stage::Propagate(done) => self.propagate(done + 1),
            Stage::Conclude => {
                self.conclude(reports);
                Stage::Copy
            }
        }
    }

    #[inline(always)]
    fn copy(&mut self) {
        for lit in Lit::all(self.source.variable_count()) {
            let everywhere = |lit| u8::from(self.known[lit] == NodeSet::MAX);
            self.shared_values[lit] = (everywhere(lit) * TRUE) | (everywhere(!lit) * FALSE);
        }
        self.residue.copy(self.source, &self.shared_values);
    }

    #[inline(always)]
    fn propagate(&mut self, number: usize) -> Stage {
        self.probes.propagate(&self.residue.clauses);
        let left = self.settings.passes - number;
        // Conflicts are rare in the first quarter.
        if 4 * number > self.settings.passes {
            self.probes.force_failures();
        }
        // Once is enough, when the lanes have grown and there is still a pass to use the result.
        if left == 1 && self.settings.options.necessary_assignments {
            self.probes.force_common();
        }
        if left > 0 && self.probes.open_nodes() != 0 {
            Stage::Propagate(number)
        } else {
            Stage::Conclude
        }
    }

    #[inline(always)]
    fn conclude(&mut self, reports: &mut Vec<Report>) {
        let autarkies = self.autarkies();
        let evidence = Evidence {
            known: &self.known,
            probes: &self.probes,
            autarkies,
            trigger: self.trigger,
            settings: &self.settings,
        };
        self.evaluator.score(&evidence, &self.weights);
        self.evaluator.conclude(&evidence, self.count, reports);
    }

    #[inline(always)]
    fn autarkies(&mut self) -> Row<I> {
        if self.autarky_wait > 0 || !self.settings.options.autarkies {
            self.autarky_wait = self.autarky_wait.saturating_sub(1);
            return Row::ZERO;
        }
        let lanes = self
            .probes
            .autarkies(&self.residue.clauses)
            .within(self.probes.open_nodes());
        self.autarky_pause = if lanes.nonzero() != 0 {
            1
        } else {
            self.settings
                .options
                .longest_autarky_pause
                .min(2 * self.autarky_pause)
        };
        self.autarky_wait = self.autarky_pause - 1;
        lanes
    }
}

impl<I: Isa> Lookahead for Batch<'_, I> {
    fn begin(&mut self, nodes: &[Node], trigger: f32) {
        debug_assert!((1..=NODES).contains(&nodes.len()));
        self.stage = Stage::Copy;
        self.count = nodes.len();
        self.trigger = trigger;
        self.known.as_mut_slice().fill(0);
        let vacant = !(NodeSet::MAX >> (NODES - nodes.len()));
        Node::mark_literals(nodes, |literals, set| {
            let set = if set & 1 != 0 { set | vacant } else { set };
            for &lit in literals {
                self.known[lit] |= set;
            }
        });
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
