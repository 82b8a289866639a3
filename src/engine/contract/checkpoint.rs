//! What engines keep of their work, so that a later race on the same formula can go on from it.
//!
//! Invariant: each part is sound by itself, whenever it was saved. So threads save without waiting for one another.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::cnf::{Formula, Lit};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Checkpoint {
    /// The ticks of the first thread, in all runs so far.
    pub(crate) age: u64,
    /// The names of the engines that have given up.
    pub(crate) given_up: BTreeSet<String>,
    /// The decisions, from the root, of subtrees in which look-ahead has found no model.
    pub(crate) refuted_cubes: BTreeSet<Vec<Lit>>,
    pub(crate) search: Option<Arc<SavedSearch>>,
}

impl Checkpoint {
    /// Adds cubes, and drops those that lie within another.
    pub(crate) fn add_refuted_cubes(&mut self, cubes: impl IntoIterator<Item = Vec<Lit>>) {
        self.refuted_cubes.extend(cubes);
        let mut sorted = Vec::from_iter(std::mem::take(&mut self.refuted_cubes));
        sorted.dedup_by(|later, earlier| later.starts_with(earlier));
        self.refuted_cubes.extend(sorted);
    }
}

/// A clause-learning solver, over the task's variables and then those that it has added.
///
/// Invariants: no clause is empty or names a variable twice, and `clauses` declares every variable that is named
/// outside `batches`.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct SavedSearch {
    /// The simplified formula, with its units.
    pub(crate) clauses: Formula,
    /// Each first literal has been replaced by the second.
    pub(crate) equivalences: Vec<[Lit; 2]>,
    /// The reconstruction stack.
    pub(crate) eliminated: Formula,
    pub(crate) learned: Formula,
    pub(crate) glues: Vec<u32>,
    /// For focused and for stable mode: the decisions that it would make, the first in front.
    pub(crate) orders: [Vec<Lit>; 2],
    /// How far its schedules have got, by name. One that is missing starts over.
    pub(crate) clocks: BTreeMap<String, u64>,
    pub(crate) is_stable: bool,
    /// The batches of extra clauses that it may rest on, but for the implied ones. They may lose models, so a
    /// later run may add its own only if those begin with the same.
    pub(crate) batches: Vec<Formula>,
}
