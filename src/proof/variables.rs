//! A checker's internal variables, so that its tables follow the variables in use and not the largest external number.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::CheckError;
use crate::cnf::{Formula, Lit, Var};

/// Low numbers stand for themselves; the others are numbered after them as they appear.
#[derive(Default)]
pub(super) struct VariableMap {
    low: usize,
    high: IndexSet<u32, FxBuildHasher>,
}

impl VariableMap {
    pub(super) fn new(formula: &Formula) -> Self {
        Self {
            low: formula.variable_count().min(formula.literal_count()),
            ..Self::default()
        }
    }

    /// How many variables the checker's tables must cover.
    pub(super) fn count(&self) -> usize {
        self.low + self.high.len()
    }

    /// The checker's literal for a DIMACS number other than 0.
    #[inline]
    pub(super) fn lit(&mut self, number: i32) -> Result<Lit, CheckError> {
        let name = number.unsigned_abs();
        let index = if name as usize <= self.low {
            name as usize - 1
        } else {
            self.low + self.high.insert_full(name).0
        };
        if index >= 2 * Var::LIMIT {
            return Err(CheckError::TooLarge);
        }
        Ok(Var::new(index).lit(number > 0))
    }

    /// The DIMACS number of one of the checker's literals.
    fn number(&self, lit: Lit) -> i32 {
        match lit.var().index().checked_sub(self.low) {
            Some(place) => self.high[place] as i32 * lit.to_dimacs().signum(),
            None => lit.to_dimacs(),
        }
    }

    /// The DIMACS numbers of a clause, with its `pivot` back in front, from where watching may have moved it.
    pub(super) fn numbers(&self, clause: &[Lit], pivot: Option<Lit>) -> Vec<i32> {
        let others = clause.iter().filter(|&&lit| Some(lit) != pivot);
        let literals = pivot.iter().chain(others);
        literals.map(|&lit| self.number(lit)).collect()
    }

    /// The lowest variable that has not occurred.
    pub(super) fn unused(&self) -> i32 {
        let mut name = self.low as u32 + 1;
        while self.high.contains(&name) {
            name += 1;
        }
        name as i32
    }
}
