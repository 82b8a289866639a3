//! A checker's internal variables, so that its tables follow the variables in use and not the largest external number.

use rustc_hash::FxHashMap;

use super::CheckError;
use crate::cnf::{Formula, Lit, Var};

/// Low numbers stand for themselves; the others are numbered after them as they appear.
#[derive(Default)]
pub(super) struct VariableMap {
    low: usize,
    index_of_high: FxHashMap<u32, Var>,
    high: Vec<u32>,
}

impl VariableMap {
    pub(super) fn new(formula: &Formula) -> Self {
        Self {
            low: formula.variable_count().min(formula.literals().len()),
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
        let var = if name as usize <= self.low {
            Var::new(name as usize - 1)
        } else {
            self.high_var(name)?
        };
        Ok(var.lit(number > 0))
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
        while self.index_of_high.contains_key(&name) {
            name += 1;
        }
        name as i32
    }

    fn high_var(&mut self, name: u32) -> Result<Var, CheckError> {
        if let Some(&var) = self.index_of_high.get(&name) {
            return Ok(var);
        }
        if self.count() == 2 * Var::LIMIT {
            return Err(CheckError::TooLarge);
        }
        let var = Var::new(self.count());
        self.index_of_high.insert(name, var);
        self.high.push(name);
        Ok(var)
    }
}
