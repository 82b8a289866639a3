//! DPLL with look-ahead: before each branch, try the most promising literals and see what they do.
//!
//! A probe that fails forces its negation, and the others tell which variable is best to branch on. What makes
//! this fast is doing much at once: a vector [`row`] has a word for each of sixteen nodes, and the word has a bit
//! for each of that node's probes, so a few branch-free passes over the clauses serve them all.
//!
//! A [`batch`] copies the [`clauses`] that its nodes have left, computes recursive [`weights`], lets [`select`]
//! pick the probes, propagates the [`probes`], and writes a [`report`] for each node. Each [`member`] takes batches from its
//! own part of the [`tree`], and keeps subtrees ready for the others to take.
//!
//! The method is march's (Heule and van Maaren, Handbook of Satisfiability), with the recursive
//! weights of Mijnders, de Wilde and Heule (2010). Its double look-aheads, autarkies and necessary assignments are
//! left out: on random formulas and exact covers each changes the size of the tree by less than 2%.

mod batch;
mod clauses;
mod forecast;
mod member;
mod options;
mod pass;
mod probes;
mod report;
mod row;
mod select;
mod split;
#[cfg(test)]
mod tests;
mod tree;
mod weights;

use std::sync::{Once, OnceLock};

pub(crate) use options::Options;
pub(crate) use split::split;

use super::{Board, Checkpoint, Engine, ExtraClauses, Outlook, Task, Team};
use crate::platform::vectors::Vectors;
use crate::proof::ProofWriter;
use batch::Lookahead;
use clauses::Clauses;
use member::{Member, Pool};
use options::Settings;
use tree::Node;

/// Members share one search tree.
pub(crate) struct LookaheadTeam<'a> {
    task: Task<'a>,
    settings: Settings,
    vectors: Vectors,
    /// Packed by the first member that starts.
    clauses: OnceLock<Clauses>,
    pool: Pool,
    /// The ticks that the first member expects each to need, if all join in.
    forecast: Board<f64>,
    /// Where a team that searches only what breaking symmetry leaves gets the literals of its root.
    broken: Option<(ExtraClauses, Once)>,
}

impl<'a> LookaheadTeam<'a> {
    /// Leaves out the subtrees that `checkpoint` has as refuted.
    pub(crate) fn new(task: Task<'a>, options: Options, checkpoint: &Checkpoint) -> Self {
        let refuted = checkpoint.refuted_cubes.iter().map(Vec::as_slice);
        Self {
            settings: Settings::new(task.formula, options),
            forecast: Board::new(&task.stop.lockstep, 1),
            task,
            vectors: Vectors::widest(),
            clauses: OnceLock::new(),
            pool: Pool::new(Node::beside(refuted.collect())),
            broken: None,
        }
    }

    /// A team with a tree of its own, beneath the literals that breaking symmetry fixes. The open nodes of another tree
    /// could not take those on, since their pure literals may have ruled out just the models that are left.
    pub(crate) fn without_symmetry(
        task: Task<'a>,
        options: Options,
        extra_clauses: ExtraClauses,
    ) -> Self {
        Self {
            pool: Pool::default(),
            broken: Some((extra_clauses, Once::new())),
            ..Self::new(task, options, &Checkpoint::default())
        }
    }

    /// Whether the tree has a root. The first member to know its literals puts it into the pool.
    fn has_root(&self) -> bool {
        let Some((extra_clauses, planting)) = &self.broken else {
            return true;
        };
        let Some(fixed) = extra_clauses.fixed.latest() else {
            return false;
        };
        planting.call_once(|| {
            let mut root = Node::root();
            root.literals.extend(fixed.iter());
            self.pool.give(root, &mut ProofWriter::default());
        });
        true
    }

    fn lookahead(&self) -> Box<dyn Lookahead + '_> {
        let most_sorted = self.settings.options.most_sorted_literals;
        let clauses = self
            .clauses
            .get_or_init(|| Clauses::new(self.task.formula, most_sorted));
        batch::lookahead(clauses, self.settings, self.vectors)
    }
}

impl Team for LookaheadTeam<'_> {
    fn outlook(&self) -> Outlook {
        if let Some((extra_clauses, _)) = &self.broken
            && extra_clauses.fixed.latest().is_none()
        {
            return Outlook::Wants(0.0);
        }
        let left = self.forecast.latest();
        left.map_or(Outlook::Unknown, |left| Outlook::TicksLeft(*left))
    }

    fn member(&self, index: usize) -> Box<dyn Engine + '_> {
        Box::new(Member::new(self, index == 0))
    }

    fn member_bytes(&self) -> usize {
        batch::lookahead_bytes(self.task.formula)
    }
}
