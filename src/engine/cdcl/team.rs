//! Clause learning in the race: what its workers have in common.

use std::sync::atomic::AtomicBool;

use super::instance::{Cdcl, Snapshot};
use super::options::Options;
use super::store::{Arena, Store};
use crate::cnf::{Formula, Lit};
use crate::engine::{Board, Checkpoint, ExtraClauses, PhaseExchange, Task};

/// How many batches of each worker wait for one that is busy.
const BATCHES_PER_WORKER: usize = 64;

pub(crate) struct CdclTeam<'a> {
    pub(super) task: Task<'a>,
    pub(super) options: Options,
    /// What the runs before this one have left.
    pub(super) earlier: Checkpoint,
    pub(super) snapshots: Board<Snapshot>,
    /// The clauses that workers pass on.
    pub(super) batches: Board<Formula>,
    pub(super) phases: PhaseExchange,
    pub(super) extra_clauses: ExtraClauses,
    /// Whether this run has taken extra clauses that are not implied.
    pub(super) has_taken_batches: AtomicBool,
    pub(super) simplifier_has_started: AtomicBool,
    pub(super) simplifier_has_left: AtomicBool,
}

impl<'a> CdclTeam<'a> {
    pub(crate) fn new(
        task: Task<'a>,
        options: Options,
        extra_clauses: ExtraClauses,
        phases: PhaseExchange,
    ) -> Self {
        Self {
            earlier: Checkpoint::default(),
            snapshots: Board::new(&task.stop.lockstep, 1),
            batches: Board::new(&task.stop.lockstep, BATCHES_PER_WORKER * task.members),
            has_taken_batches: false.into(),
            simplifier_has_started: false.into(),
            simplifier_has_left: false.into(),
            task,
            options,
            phases,
            extra_clauses,
        }
    }

    /// Makes all workers go on from the search in `checkpoint`, if it has one.
    pub(crate) fn resuming(mut self, checkpoint: &Checkpoint) -> Self {
        self.earlier.search.clone_from(&checkpoint.search);
        self.earlier.age = checkpoint.age;
        self
    }

    /// Whether the arena can address `formula`.
    pub(crate) fn can_hold(formula: &Formula) -> bool {
        arena_words(formula) < Arena::INPUT_WORD_LIMIT
    }

    /// Theories log nothing, so a proof needs the encoding of the lines instead.
    pub(super) fn has_lines(&self) -> bool {
        self.task.formula.constraints.is_some() && self.task.proof.is_none()
    }

    pub(super) fn apply_hints(&self, solver: &mut Cdcl) {
        let preferred = self.task.hints.preferred.iter();
        solver.prefer(&Vec::from_iter(preferred.map(|var| var.positive())));
    }
}

fn arena_words(formula: &Formula) -> usize {
    Arena::words_for(formula.clause_count(), formula.literal_count())
}

impl Cdcl {
    /// Roughly the bytes that a solver of `formula` starts with.
    pub(crate) fn bytes_for(formula: &Formula) -> usize {
        const WATCH_BYTES_PER_CLAUSE: usize = 24;
        size_of::<Lit>() * arena_words(formula)
            + WATCH_BYTES_PER_CLAUSE * formula.clause_count()
            + Store::BYTES_PER_VARIABLE * formula.variable_count()
    }
}
