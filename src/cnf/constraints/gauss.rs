//! Gauss-Jordan elimination on the XORs as written, where they are dense.
//!
//! The structure engine eliminates sparse equations, which it recovers from clauses. A dense system is quicker to
//! solve as a bit matrix than its encoding is to read. Variables that only XORs name become pivots first: such a row
//! can always be met, so it leaves the formula, and gives its pivot a value afterwards.

use super::Constraints;
use crate::cnf::{Formula, Matrix, Model, Var};
use crate::sorting::ColdSort;

/// The matrix may have this many bits for each literal of the XORs.
const SPARSEST_MATRIX: usize = 64;

pub(crate) enum Elimination<'a> {
    /// The XORs contradict each other.
    Refuted,
    Reduced(Box<Reduction<'a>>),
}

pub(crate) struct Reduction<'a> {
    /// Has a model exactly if the original has, and shorter XORs.
    pub(crate) formula: Formula,
    original: &'a Formula,
    constraints: &'a Constraints,
    /// The XORs that were left out, each with its pivot first.
    definitions: Formula,
}

impl<'a> Elimination<'a> {
    /// `None` if `original` has no dense XORs, elimination would lengthen them, or `stop` says so.
    pub(crate) fn of(original: &'a Formula, stop: &dyn Fn() -> bool) -> Option<Self> {
        let is_fit = |known: &&Constraints| known.xor_count() > 0 && !known.is_reduced;
        let constraints = original.constraints.as_deref().filter(is_fit)?;
        let (xors, written) = (&constraints.xors, constraints.written);
        // Clauses that were added after the encoding count as written, unless they name its helpers.
        let added = || original.clauses().skip(constraints.encoded.clauses);
        if added()
            .flatten()
            .any(|lit| lit.var().index() >= written.variables)
        {
            return None;
        }
        let clauses = || original.clauses().take(written.clauses).chain(added());
        let in_xors = Model::naming(written.variables, xors.literals());
        let others = clauses()
            .flatten()
            .chain(constraints.cardinalities.literals());
        let elsewhere = Model::naming(written.variables, others);
        let mut vars: Vec<Var> = Var::first(xors.variable_count())
            .filter(|&var| in_xors.value(var))
            .collect();
        if vars.len().saturating_mul(xors.clause_count()) > SPARSEST_MATRIX * xors.literals().len()
        {
            return None;
        }
        vars.sort_cold_by_key(|&var| elsewhere.value(var));

        let units =
            clauses().filter(|clause| matches!(clause, [unit] if in_xors.value(unit.var())));
        let mut matrix = Matrix::new(vars, xors.variable_count());
        for xor in xors.clauses().chain(units) {
            matrix.push(xor.iter().copied(), true);
        }
        for row in 0..matrix.row_count() {
            if stop() {
                return None;
            }
            matrix.repivot(row);
        }
        if matrix.implied().is_none() {
            return Some(Self::Refuted);
        }
        let (mut kept, mut definitions) = (Formula::new(), Formula::new());
        for xor in matrix.xors() {
            let list = if elsewhere.value(xor[0].var()) {
                &mut kept
            } else {
                &mut definitions
            };
            list.add_clause(&xor);
        }
        if kept.literals().len() > xors.literals().len() {
            return None;
        }
        let mut formula = Formula::with_variables(written.variables);
        formula.add_clauses(clauses());
        let reduced = Constraints {
            xors: kept,
            cardinalities: constraints.cardinalities.clone(),
            bounds: constraints.bounds.clone(),
            is_reduced: true,
            ..Constraints::default()
        };
        let formula = reduced.encode(formula).ok()?;
        Some(Self::Reduced(Box::new(Reduction {
            formula,
            original,
            constraints,
            definitions,
        })))
    }
}

impl Reduction<'_> {
    /// Turns a model of the reduced formula into one of the original.
    pub(crate) fn extend(&self, reduced: &Model) -> Model {
        let shared = self.constraints.before_xors;
        let value = |var: Var| var.index() < shared.variables && reduced.value(var);
        let mut model = Model::from_fn(self.original.variable_count(), value);
        for xor in self.definitions.clauses() {
            let others = xor[1..].iter().filter(|&&lit| model.holds(lit)).count();
            model.set(xor[0].negated_if(others % 2 == 1));
        }
        self.original.settle_xor_helpers(&mut model);
        model
    }
}
