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

use super::{Conclusion, Context, Derivation};
use crate::cnf::{Lit, Var};
use crate::engine::{Budget, Budgeted};
use crate::proof::ProofSystem;
use choice::Chooser;
use finder::{Finder, Symmetry};
use partition::Partition;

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
    /// The context's residual is what the last [`Conclusion::Cut`] left, if there was one.
    pub(super) fn examine(
        &mut self,
        context: &mut Context,
        budget: &mut Budget,
    ) -> Budgeted<Conclusion> {
        budget.promising = self.has_cut;
        if !self.known.is_empty()
            && let Some(cut) = self.choose(self.weak_cuts == 0, context, budget)?
        {
            return self.apply(cut, context, budget);
        }
        let Some(order) = self.detect(context, budget)? else {
            return Ok(Conclusion::Nothing);
        };
        match self.choose(false, context, budget)? {
            Some(cut) => self.apply(cut, context, budget),
            None if context.proof.is_some() || !context.options.lex_leader => {
                Ok(Conclusion::Nothing)
            }
            None => {
                let symmetries = std::mem::take(&mut self.known);
                leader::clauses(&order, symmetries, context, budget)
                    .map(|clauses| Conclusion::Clauses(clauses, Derivation::default()))
            }
        }
    }

    /// Finds the symmetries afresh. If they are worth breaking, returns the order of literals that suits them.
    fn detect(&mut self, context: &mut Context, budget: &mut Budget) -> Budgeted<Option<Vec<Lit>>> {
        let residual = context.residual;
        let partition = Partition::new(residual, budget)?;
        let named = Var::first(residual.variables()).filter(|&var| residual.names(var));
        // What cuts leave of a large symmetry is worth breaking, however small it is.
        let (fewest_moved, fewest_symmetries) = if self.has_cut {
            (1, 1)
        } else {
            (
                named.count().div_ceil(context.options.moved_divisor),
                context.options.fewest_symmetries,
            )
        };
        if partition.shared().len() < 2 * fewest_moved {
            return Ok(None);
        }
        budget.promising = true;
        let (order, symmetries) =
            Finder::new(residual, context.options, partition, budget)?.generators(budget)?;
        let moved: FxHashSet<_> = symmetries
            .iter()
            .flatten()
            .map(|(lit, _)| lit.var())
            .collect();
        context.counts.symmetries = context.counts.symmetries.max(symmetries.len() as u64);
        if moved.len() < fewest_moved || symmetries.len() < fewest_symmetries {
            return Ok(None);
        }
        self.known = symmetries;
        Ok(Some(order))
    }

    /// A cut that the known symmetries allow. If it `must_narrow`, only one that fixes a literal and narrows another clause will do.
    fn choose(
        &mut self,
        must_narrow: bool,
        context: &Context,
        budget: &mut Budget,
    ) -> Budgeted<Option<Cut>> {
        let mut chooser = Chooser::new(context.residual, &self.known, budget)?;
        if context.options.clause_fixing
            && let Some(cut) = chooser.clause_fixing(must_narrow.into(), budget)?
        {
            return Ok(Some(cut));
        } else if must_narrow
            || context.proof.is_none()
            || self.weak_cuts == context.options.weak_cuts
        {
            return Ok(None);
        }
        self.weak_cuts += 1;
        Ok(chooser
            .orbitopal_fixing(budget)?
            .or_else(|| chooser.ordering()))
    }

    fn apply(
        &mut self,
        mut cut: Cut,
        context: &Context,
        budget: &mut Budget,
    ) -> Budgeted<Conclusion> {
        let residual = context.residual;
        let left = residual.with(&cut.clauses(), budget)?;
        if context.proof.is_some() {
            cut.find_witnesses(&self.known, budget)?;
        }
        if context.proof == Some(ProofSystem::Extended) {
            let lemmas = cut.lemmas(residual);
            if self.lemmas + lemmas > context.options.cut_lemmas {
                return Ok(Conclusion::Nothing);
            }
            budget.spend(TICKS_PER_LEMMA * lemmas)?;
            self.lemmas += lemmas;
        }
        if let Some(left) = &left {
            self.known.retain_mut(|symmetry| {
                let is_spared = cut.spares(symmetry);
                symmetry.retain(|(lit, _)| left.names(lit.var()));
                is_spared && !symmetry.is_empty()
            });
        }
        self.has_cut = true;
        Ok(Conclusion::Cut(cut, left))
    }
}
