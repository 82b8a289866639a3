//! Cube and conquer over plain files, for whatever scheduler starts the processes.
//!
//! A [`Job`] is a folder with a formula and the cubes that split it. Each [`Shard`] conquers its share of the cubes
//! and notes every refutation in a journal; the first to find a model publishes it. A [`JobStatus`] adds it all up.
//!
//! Invariants: no two processes ever write to one file, so nothing is locked; and a result counts only if it is whole
//! and this job's, so a process may be killed at any moment. A model is checked, and a sealed refutation is trusted.
//!
//! The method is from Heule, Kullmann, Wieringa and Biere, "Cube and Conquer: Guiding CDCL SAT Solvers by Lookaheads"
//! (HVC 2011).

mod conquer;
mod job;
mod journal;
mod merge;
mod proofs;
mod shard;
#[cfg(test)]
mod tests;

pub(crate) use conquer::{Conquest, Ending};
pub(crate) use job::Job;
pub(crate) use merge::JobStatus;
pub(crate) use shard::Shard;

use crate::cnf::{Formula, Lit, Normalised};
use crate::engine::cdcl::preprocess;
use crate::engine::{Stop, lookahead};

/// About `count` cubes over the variables of `formula` that cover the whole space.
///
/// The formula is simplified first. A look takes a pass over all clauses, and would clear away only the end of a chain.
pub(crate) fn split(formula: &Formula, count: usize) -> Vec<Vec<Lit>> {
    let Normalised { formula, numbering } = Normalised::new(formula);
    let simplified =
        (!formula.has_empty_clause()).then(|| preprocess(&formula, &[], &Default::default()));
    let Some(simplified) = simplified.flatten() else {
        return vec![Vec::new()];
    };
    let rest = Normalised::new(&simplified.clauses);
    let mut cubes = lookahead::split(&rest.formula, count, &Stop::default());
    for lit in cubes.iter_mut().flatten() {
        *lit = numbering.to_input(rest.numbering.to_input(*lit));
    }
    cubes
}
