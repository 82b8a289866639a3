//! For each literal, the clauses that hold it: all rows in one vector, each in ascending order.

use super::{Formula, Lit, Var};

pub(crate) struct Occurrences {
    bounds: Vec<u32>,
    clauses: Vec<u32>,
}

impl Occurrences {
    pub(crate) fn new(formula: &Formula) -> Self {
        let mut bounds = vec![0u32; 2 * formula.variable_count() + 1];
        for lit in formula.literals() {
            bounds[lit.index()] += 1;
        }
        let mut end = 0;
        for bound in &mut bounds {
            end += *bound;
            *bound = end;
        }
        // Filling each row from its end leaves its bound at its start.
        let mut clauses = vec![0; formula.literal_count()];
        for (index, clause) in formula.clauses().enumerate().rev() {
            for lit in clause {
                bounds[lit.index()] -= 1;
                clauses[bounds[lit.index()] as usize] = index as u32;
            }
        }
        Self { bounds, clauses }
    }

    /// The indices of the clauses that hold `lit`.
    #[inline]
    pub(crate) fn of(&self, lit: Lit) -> &[u32] {
        &self.clauses[self.bounds[lit.index()] as usize..self.bounds[lit.index() + 1] as usize]
    }

    /// The indices of the clauses that hold `var`, first those of its positive literal.
    #[inline]
    pub(crate) fn of_both(&self, var: Var) -> &[u32] {
        let row = var.positive().index();
        &self.clauses[self.bounds[row] as usize..self.bounds[row + 2] as usize]
    }
}
