//! Finding symmetries and breaking them.
//!
//! Where they allow a [`cut`] that fixes a literal of a clause, the work goes on with what is left. That colours a
//! clique, seats one pigeon after another, and often ends in a conflict. Symmetries that the cut spares also hold for
//! what is left, so new ones are sought only when those offer no good choice. Once there is none at all, the remaining
//! symmetries go to [`leader`]; or, since its clauses have no short proofs, to the weaker kinds of cut.

mod choice;
mod cut;
mod finder;
mod justify;
mod leader;
mod orbits;
mod partition;

use rustc_hash::FxHashSet;

pub(super) use cut::Cut;

use super::residual::Residual;
use super::{Derivation, Finding, Inquiry};
use crate::cnf::{Lit, Var};
use crate::engine::{Budget, Budgeted};
use crate::proof::ProofSystem;
use choice::Chooser;
use finder::{Finder, Symmetry};
use partition::Partition;

/// Symmetries are left alone unless they move one variable in this many: local ones cost a search more than they save.
const SMALLEST_SHARE: usize = 3;
/// A lone symmetry can at best halve a search, and its clauses keep variables from being eliminated.
const FEWEST_SYMMETRIES: usize = 2;
/// Each cut rebuilds the residual, and search waits for the last, so only this many of the weaker kinds are made.
const MOST_WEAK_CUTS: usize = 128;
/// The lemmas that cuts may cost in DRAT, in all: about a minute of checking.
const MOST_LEMMAS: usize = 20_000_000;
const TICKS_PER_LEMMA: usize = 50;

/// What lasts from one cut to the next.
#[derive(Default)]
pub(super) struct Breaker {
    /// Symmetries of the current residual.
    known: Vec<Symmetry>,
    has_cut: bool,
    weak_cuts: usize,
    lemmas: usize,
}

impl Breaker {
    /// The inquiry's residual is what the last [`Finding::Cut`] left, if there was one.
    pub(super) fn examine(
        &mut self,
        inquiry: &mut Inquiry,
        budget: &mut Budget,
    ) -> Budgeted<Finding> {
        let residual = inquiry.residual;
        budget.promising = self.has_cut;
        if !self.known.is_empty() {
            let mut chooser = Chooser::new(residual, &self.known, budget)?;
            let cut = match self.weak_cuts {
                0 => chooser.clause_fixing(1, budget)?,
                _ => self.any_cut(chooser, inquiry, budget)?,
            };
            if let Some(cut) = cut {
                return self.apply(cut, inquiry, budget);
            }
        }
        let Some(order) = self.detect(inquiry, budget)? else {
            return Ok(Finding::Nothing);
        };
        let chooser = Chooser::new(residual, &self.known, budget)?;
        match self.any_cut(chooser, inquiry, budget)? {
            Some(cut) => self.apply(cut, inquiry, budget),
            None if inquiry.proof.is_some() => Ok(Finding::Nothing),
            None => {
                let symmetries = std::mem::take(&mut self.known);
                leader::clauses(&order, symmetries, residual.variables(), budget)
                    .map(|clauses| Finding::Clauses(clauses, Derivation::default()))
            }
        }
    }

    /// Finds the symmetries afresh. If they are worth breaking, returns the order of literals that suits them.
    fn detect(&mut self, inquiry: &mut Inquiry, budget: &mut Budget) -> Budgeted<Option<Vec<Lit>>> {
        let residual = inquiry.residual;
        let partition = Partition::new(residual, budget)?;
        let variables = || Var::first(residual.variables());
        // What cuts leave of a large symmetry is worth breaking, however small it is.
        let fewest_moved = match self.has_cut {
            true => 1,
            false => variables()
                .filter(|&var| residual.names(var))
                .count()
                .div_ceil(SMALLEST_SHARE),
        };
        let is_movable = |var: &Var| partition.cell_of(var.positive()).len() > 1;
        if variables().filter(is_movable).count() < fewest_moved {
            return Ok(None);
        }
        budget.promising = true;
        let (order, symmetries) = Finder::new(residual, partition, budget)?.generators(budget)?;
        let moved: FxHashSet<_> = symmetries
            .iter()
            .flatten()
            .map(|(lit, _)| lit.var())
            .collect();
        inquiry.tally.symmetries = inquiry.tally.symmetries.max(symmetries.len());
        if moved.len() < fewest_moved || symmetries.len() < FEWEST_SYMMETRIES && !self.has_cut {
            return Ok(None);
        }
        self.known = symmetries;
        Ok(Some(order))
    }

    fn any_cut(
        &mut self,
        mut chooser: Chooser,
        inquiry: &Inquiry,
        budget: &mut Budget,
    ) -> Budgeted<Option<Cut>> {
        let cut = chooser.clause_fixing(0, budget)?;
        if cut.is_some() || inquiry.proof.is_none() || self.weak_cuts == MOST_WEAK_CUTS {
            return Ok(cut);
        }
        self.weak_cuts += 1;
        Ok(chooser
            .orbitopal_fixing(budget)?
            .or_else(|| chooser.ordering()))
    }

    fn apply(&mut self, mut cut: Cut, inquiry: &Inquiry, budget: &mut Budget) -> Budgeted<Finding> {
        let residual = inquiry.residual;
        let left = residual.with(&cut.clauses(), budget)?;
        if inquiry.proof.is_some() {
            cut.find_witnesses(&self.known, budget)?;
        }
        if inquiry.proof == Some(ProofSystem::Extended) {
            let lemmas = cut.lemmas(residual);
            if self.lemmas + lemmas > MOST_LEMMAS {
                return Ok(Finding::Nothing);
            }
            budget.spend(TICKS_PER_LEMMA * lemmas)?;
            self.lemmas += lemmas;
        }
        if let Some(left) = &left {
            self.keep_symmetries_of(left, &cut);
        }
        self.has_cut = true;
        Ok(Finding::Cut(cut, left.map(Box::new)))
    }

    fn keep_symmetries_of(&mut self, left: &Residual, cut: &Cut) {
        self.known.retain_mut(|symmetry| {
            let is_spared = cut.spares(symmetry);
            symmetry.retain(|(lit, _)| left.names(lit.var()));
            is_spared && !symmetry.is_empty()
        });
    }
}
