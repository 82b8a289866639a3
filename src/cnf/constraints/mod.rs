//! XOR and cardinality constraints, kept as they were written beside the clauses that [`encode`] them.
//!
//! Invariant: the formula holds the written clauses, then the encoding of the cardinality constraints, then that of the
//! XORs, and numbers its variables in the same order. An assignment of the written variables extends to a model
//! exactly if it satisfies what was written.

mod encode;
mod gauss;
#[cfg(test)]
mod tests;
mod totalizer;

pub(crate) use encode::TooLarge;
pub(crate) use gauss::Elimination;
pub(crate) use totalizer::Totalizer;

use super::formula::{Constraints, Size};
use super::{Formula, Line, Lit, Model};

impl Constraints {
    pub(crate) fn of(lines: Vec<Line>) -> Self {
        Self {
            lines,
            ..Self::default()
        }
    }

    pub(crate) fn xors(&self) -> impl Iterator<Item = &Line> + Clone {
        self.lines.iter().filter(|line| line.bound.is_none())
    }

    pub(crate) fn sums(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(|line| line.bound.is_some())
    }

    pub(crate) fn are_met_by(&self, model: &Model) -> bool {
        self.lines
            .iter()
            .all(|line| line.is_met(|lit| model.holds(lit)))
    }

    /// The kind and the number, from 1, of a constraint that the true literals do not make true by themselves.
    pub(crate) fn first_unmet(
        &self,
        is_true: impl Fn(Lit) -> bool,
    ) -> Option<(&'static str, usize)> {
        let is_unmet = |line: &Line| !line.is_met(&is_true);
        let is_open = |xor: &Line| xor.lits.iter().any(|&lit| !is_true(lit) && !is_true(!lit));
        match self.xors().position(|xor| is_unmet(xor) || is_open(xor)) {
            Some(index) => Some(("XOR", index + 1)),
            None => Some(("cardinality", self.sums().position(is_unmet)? + 1)),
        }
    }
}

impl Formula {
    /// Whether `model` makes every clause true, and every XOR and cardinality line as it was written.
    pub fn is_satisfied_by(&self, model: &Model) -> bool {
        self.clauses().all(|clause| model.satisfies(clause))
            && self.constraints.iter().all(|lines| lines.are_met_by(model))
    }

    pub(crate) fn size(&self) -> Size {
        Size {
            variables: self.variable_count(),
            clauses: self.clause_count(),
        }
    }

    /// The first variables and clauses, which are not those of an encoding.
    pub(crate) fn written(&self) -> Size {
        self.constraints
            .as_ref()
            .map_or(self.size(), |constraints| constraints.written)
    }

    /// The clauses that encode no line, over all variables, and the lines. `None` if there is no line, or if a clause
    /// that was added later names a helper.
    pub(crate) fn without_encoding(&self) -> Option<(Self, &[Line])> {
        let known = self.constraints.as_deref()?;
        let mut added = self.clauses().skip(known.encoded.clauses).flatten();
        let is_kept =
            |index, _: &[Lit]| index < known.written.clauses || index >= known.encoded.clauses;
        added
            .all(|lit| lit.var().index() < known.written.variables)
            .then(|| (self.filtered(is_kept), &known.lines[..]))
    }

    /// Gives the helpers the values that follow from the written variables. A model stays as it is.
    pub(crate) fn settle_helpers(&self, model: &mut Model) {
        let constraints = self.constraints.as_deref();
        let Some(lines) = constraints.filter(|_| !self.is_satisfied_by(model)) else {
            return;
        };
        let encoding =
            (lines.written.clauses..lines.encoded.clauses).map(|index| self.clause(index));
        let is_helper = |lit: &&Lit| lit.var().index() >= lines.written.variables;
        // A helper starts from the value that its first clause would have to change, if that defines it, and else wants.
        for clause in encoding.clone().rev() {
            for lit in clause.iter().filter(is_helper) {
                model.set(lit.negated_if(clause.iter().max() == Some(lit)));
            }
        }
        for clause in encoding {
            if !model.satisfies(clause)
                && let Some(&helper) = clause.iter().filter(is_helper).max()
            {
                model.set(helper);
            }
        }
    }

    /// The number of variables, without the helpers that encode XOR and cardinality lines. Those come last.
    pub fn written_variable_count(&self) -> usize {
        self.written().variables
    }
}
