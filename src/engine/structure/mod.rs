//! Reasoning that resolution cannot imitate in few steps: [`parity`], [`counting`] and [`symmetry`]; and a search for [`covers`].
//!
//! The work is a list of stages, each with an allowance of ticks. The engine saves up its slices, and starts the
//! cheapest stage once it can pay for all of the allowance, or for a part if the stage is promising. A stage that runs
//! out is dropped, and comes back with a larger allowance. So in the long run the engine takes the time that it is given.
//!
//! A search that a stage prepares becomes an engine of its own in the race, by a [`handover`].
//!
//! Invariant: the [`Residual`] has a model if the formula has one, and its models, with the fixed literals, satisfy the
//! formula. Extra clauses hold in all models of the residual, except for the one batch that ends symmetry breaking,
//! which keeps one of them. With a proof, only implied clauses are posted, and the engine searches the broken formula
//! itself. Arguments that add up constraints are proved by [`sums`].

mod broken;
mod counting;
mod covers;
mod derivation;

mod handover;
mod job;
mod linear;
mod options;
mod parity;
mod residual;
mod stages;
mod states;
mod sums;
mod symmetry;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use covers::Covers;
pub(crate) use options::Options;
pub(crate) use parity::recovered_xors;

use super::{Budget, Budgeted, ExtraClauses, Task, Team, cdcl};
use crate::cnf::{Formula, Model};
use crate::proof::ProofSystem;
use derivation::Derivation;

use handover::Handover;
use linear::{Equation, System};
use parity::Search;
use residual::{LOOKUP_TICKS, Residual, completed, probe};
use stages::Stages;
use states::fewest_true;

use sums::Premise;
use symmetry::Cut;
use writer::Writer;

/// Three teams of one: the stages, which post to `extra_clauses`, the XOR search, and the search without symmetry.
pub(crate) fn teams<'a>(
    task: Task<'a>,
    options: Options,
    solver_options: cdcl::Options,
    extra_clauses: ExtraClauses,
) -> Vec<Box<dyn Team + 'a>> {
    let [(to_stages, stages), (to_xors, xors), (to_broken, broken)] =
        [(); 3].map(|()| Handover::new());
    let handovers = [to_xors, to_broken];
    _ = to_stages.send(Box::new(Stages::new(
        task,
        options,
        solver_options,
        extra_clauses,
        handovers,
    )));
    vec![Box::new(stages), Box::new(xors), Box::new(broken)]
}

/// What a stage that ran to its end has to show.
enum Conclusion {
    Nothing,
    Satisfied(Model),
    /// The derivation is empty if no proof is wanted.
    Refuted(Derivation),
    Simplified(Residual),
    /// What the cut leaves; `None` if that is a conflict.
    Cut(Cut, Option<Residual>),
    /// Extra clauses. If a proof is wanted, they are implied.
    Clauses(Formula, Derivation),
    /// A search that is worth running, and implied clauses.
    Search(Search, Formula, Derivation),
}

/// What a stage works on.
struct Context<'a> {
    residual: &'a Residual,
    /// The rules that a proof may use, if one is wanted.
    proof: Option<ProofSystem>,
    options: &'a Options,
    counts: &'a mut Counts,
}

impl Context<'_> {
    /// The conclusion that the residual has no model, which is worth nothing if a proof is wanted and `prove` has none.
    fn refuted(
        &self,
        prove: impl FnOnce() -> Budgeted<Option<Derivation>>,
    ) -> Budgeted<Conclusion> {
        let derivation = match self.proof {
            None => Some(Derivation::default()),
            Some(ProofSystem::Resolution) => None,
            Some(_) => prove()?,
        };
        Ok(derivation.map_or(Conclusion::Nothing, Conclusion::Refuted))
    }

    /// A refutation of the residual from `premises` that add up to a contradiction.
    fn prove(
        &self,
        premises: Option<Vec<Premise>>,
        budget: &mut Budget,
    ) -> Budgeted<Option<Derivation>> {
        sums::refute(self, &Formula::new(), premises, budget)
    }
}

/// The engine's counters, which the stages keep up to date.
#[derive(Default)]
struct Counts {
    equations: u64,
    constraints: u64,
    symmetries: u64,
    cuts: u64,
    extra_clauses: u64,
    /// What a contradictory sum needs, and what is available.
    refuting_sum: Option<[u64; 2]>,
    ticks: u64,
}

impl Counts {
    fn note_constraints(&mut self, found: usize) {
        self.constraints = self.constraints.max(found as u64);
    }
}
