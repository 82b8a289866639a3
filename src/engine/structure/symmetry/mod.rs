//! Finding symmetries and breaking them.
//!
//! Where they allow a [`choice`], its literal is fixed, and the work goes on with what is left. That colours a clique,
//! seats one pigeon after another, and often ends in a conflict. Symmetries that leave the chosen literal in place
//! also hold for what is left, so new ones are sought only when those offer no good choice. Once there is none at all,
//! the remaining symmetries go to [`leader`].

mod choice;
mod finder;
mod leader;
mod orbits;
mod partition;

use rustc_hash::FxHashSet;

use super::residual::Residual;
use super::{Finding, Tally};
use crate::cnf::{Lit, Var};
use crate::engine::meter::{Meter, Metered};
use finder::{Finder, Symmetry};
use partition::Partition;

/// Symmetries are left alone unless they move one variable in this many: local ones cost a search more than they save.
const SMALLEST_SHARE: usize = 3;
/// A lone symmetry can at best halve a search, and its clauses keep variables from being eliminated.
const FEWEST_SYMMETRIES: usize = 2;

/// What lasts from one choice to the next.
#[derive(Default)]
pub(super) struct Breaker {
    /// Symmetries of the current residual.
    known: Vec<Symmetry>,
    has_chosen: bool,
}

impl Breaker {
    /// `residual` is what the last [`Finding::Choice`] left, if there was one.
    pub(super) fn examine(&mut self, residual: &Residual, tally: &mut Tally, meter: &mut Meter) -> Metered<Finding> {
        meter.promising = self.has_chosen;
        if !self.known.is_empty()
            && let Some(choice) = choice::best(residual, &self.known, meter)?.filter(|choice| choice.narrowed > 0)
        {
            return self.choose(choice.lit, residual, meter);
        }
        let partition = Partition::new(residual, meter)?;
        let variables = || Var::first(residual.variables()).map(Var::positive);
        let used = variables().filter(|&lit| residual.clauses_with(lit).len() + residual.clauses_with(!lit).len() > 0);
        // What choices leave of a large symmetry is worth breaking, however small it is.
        let fewest_moved = if self.has_chosen { 1 } else { used.count().div_ceil(SMALLEST_SHARE) };
        if variables().filter(|&lit| partition.cell_of(lit).len() > 1).count() < fewest_moved {
            return Ok(Finding::Nothing);
        }
        meter.promising = true;
        let (order, symmetries) = Finder::new(residual, partition, meter)?.generators(meter)?;
        let moved: FxHashSet<_> = symmetries.iter().flatten().map(|(lit, _)| lit.var()).collect();
        tally.symmetries = tally.symmetries.max(symmetries.len());
        if moved.len() < fewest_moved || symmetries.len() < FEWEST_SYMMETRIES && !self.has_chosen {
            return Ok(Finding::Nothing);
        }
        self.known = symmetries;
        match choice::best(residual, &self.known, meter)? {
            Some(choice) => self.choose(choice.lit, residual, meter),
            None => leader::clauses(&order, std::mem::take(&mut self.known), residual.variables(), meter)
                .map(Finding::Clauses),
        }
    }

    fn choose(&mut self, lit: Lit, residual: &Residual, meter: &mut Meter) -> Metered<Finding> {
        let Some(left) = residual.with(lit, meter)? else { return Ok(Finding::Refuted) };
        self.known.retain(|symmetry| symmetry.iter().all(|&(from, _)| from != lit));
        self.has_chosen = true;
        Ok(Finding::Choice(lit, Box::new(left)))
    }
}
