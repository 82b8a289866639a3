//! Reasoning that resolution cannot imitate in few steps: [`parity`], [`counting`], [`modular`] equations and
//! [`symmetry`].
//!
//! The work is an agenda of stages, each with an allowance of ticks. The engine saves up its slices, and starts the
//! cheapest stage once it can pay for all of the allowance, or for a part if the stage is promising. A stage that runs
//! out is dropped, and comes back with a larger allowance. So in the long run the engine takes the time that it is given.
//!
//! Invariant: the [`Residual`] has a model if the formula has one, and its models, with the fixed literals, satisfy the
//! formula. Extra clauses hold in all models of the residual, except for the one batch that ends symmetry breaking,
//! which keeps one of them. With a proof, only implied clauses are posted, and the engine searches the broken formula
//! itself. Arguments that add up constraints are proved by [`sums`].

mod analyst;
mod broken;
mod counting;
mod derivation;
mod excerpt;
mod forest;
mod linear;
mod log;
mod modular;
mod parity;
mod purity;
mod residual;
mod stage;
mod sums;
mod symmetry;
#[cfg(test)]
mod tests;

use super::{Budgeted, Engine, ExtraClauses, Task, Team};
use crate::cnf::{Formula, Model};
use crate::proof::ProofSystem;
use analyst::Analyst;
use derivation::Derivation;
use parity::Search;
use residual::Residual;
use stage::Stage;
use symmetry::Cut;

/// Larger formulas are left alone: the copies would take too much memory, and the race seldom lasts long enough.
const MOST_LITERALS: usize = 1 << 23;

pub(crate) struct StructureTeam<'a> {
    task: Task<'a>,
    extra_clauses: ExtraClauses,
}

impl<'a> StructureTeam<'a> {
    /// A team of one, which posts to `extra_clauses`.
    pub(crate) fn new(task: Task<'a>, extra_clauses: ExtraClauses) -> Self {
        Self {
            task,
            extra_clauses,
        }
    }
}

impl Team for StructureTeam<'_> {
    fn member(&self, index: usize) -> Box<dyn Engine + '_> {
        let mut analyst = Analyst::new(&self.task, &self.extra_clauses, &Stage::AFTER_SIMPLIFYING);
        if index > 0 || self.task.formula.literals().len() > MOST_LITERALS {
            analyst.agenda.clear();
        }
        Box::new(analyst)
    }

    /// Nothing is built before it has been saved up for.
    fn member_bytes(&self) -> usize {
        0
    }
}

/// What a stage that ran to its end has to show.
enum Finding {
    Nothing,
    /// The derivation is empty if no proof is wanted.
    Refuted(Derivation),
    /// A model of the residual.
    Satisfied(Model),
    Simplified(Box<Residual>),
    /// What the cut leaves; `None` if that is a conflict.
    Cut(Cut, Option<Box<Residual>>),
    /// Extra clauses. If a proof is wanted, they are implied.
    Clauses(Formula, Derivation),
    /// A search that is worth running, and implied clauses.
    Search {
        search: Box<Search>,
        implied: Formula,
        derivation: Derivation,
    },
}

/// What a stage works on.
struct Inquiry<'a> {
    residual: &'a Residual,
    /// The rules that a proof may use, if one is wanted.
    proof: Option<ProofSystem>,
    tally: &'a mut Tally,
}

impl Inquiry<'_> {
    /// The finding that the residual has no model, which is worth nothing if a proof is wanted and `prove` has none.
    fn refuted(&self, prove: impl FnOnce() -> Budgeted<Option<Derivation>>) -> Budgeted<Finding> {
        let derivation = match self.proof {
            None => Some(Derivation::default()),
            Some(ProofSystem::Resolution) => None,
            Some(_) => prove()?,
        };
        Ok(derivation.map_or(Finding::Nothing, Finding::Refuted))
    }
}

/// The engine's counters, which the stages keep up to date.
#[derive(Default)]
struct Tally {
    equations: usize,
    constraints: usize,
    symmetries: usize,
    choices: usize,
    extra_clauses: usize,
    ticks: u64,
}
