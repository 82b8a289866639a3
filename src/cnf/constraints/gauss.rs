//! Gauss-Jordan elimination on the XORs as written, where they are dense.
//!
//! The structure engine eliminates sparse equations, which it recovers from clauses. A dense system is quicker to
//! solve as a bit matrix than its encoding is to read. Variables that only XORs name become pivots first: such a row
//! can always be met, so it leaves the formula, and gives its pivot a value afterwards.

use super::Constraints;
use crate::cnf::{Formula, Line, Lit, Matrix, Model, Row, Var};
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
    /// The XORs that were left out, each with its pivot first.
    definitions: Vec<Vec<Lit>>,
}

impl<'a> Elimination<'a> {
    /// `None` if `original` has no dense XORs, elimination would lengthen them, or `stop` says so.
    pub(crate) fn of(original: &'a Formula, stop: &dyn Fn() -> bool) -> Option<Self> {
        let is_fit = |known: &&Constraints| known.xors().next().is_some() && !known.is_reduced;
        let constraints = original.constraints.as_deref().filter(is_fit)?;
        let (clauses, variables) = (
            original.without_encoding()?.0,
            constraints.written.variables,
        );
        let xors = Formula::from_iter(constraints.xors().map(|xor| &xor.lits));
        let in_xors = Model::naming(variables, xors.literals());
        let in_sums = constraints.sums().flat_map(|sum| &sum.lits);
        let elsewhere = Model::naming(variables, clauses.literals().iter().chain(in_sums));
        let mut vars: Vec<Var> = xors.variables().filter(|&var| in_xors.value(var)).collect();
        if vars.len().saturating_mul(xors.clause_count()) > SPARSEST_MATRIX * xors.literal_count() {
            return None;
        }
        vars.sort_cold_by_key(|&var| elsewhere.value(var));

        let is_unit = |clause: &&[Lit]| clause.len() == 1 && in_xors.value(clause[0].var());
        let rows = xors.clauses().chain(clauses.clauses().filter(is_unit));
        let mut matrix = Matrix::new(vars, rows.map(|xor| (xor, true)));
        while let Some(row) = matrix.next_waiting() {
            if stop() {
                return None;
            } else if matrix.examine(row) == Row::Contradictory {
                return Some(Self::Refuted);
            }
        }
        let (kept, definitions): (Vec<_>, _) =
            matrix.xors().partition(|xor| elsewhere.value(xor[0].var()));
        if kept.iter().flatten().count() > xors.literal_count() {
            return None;
        }
        let mut formula = Formula::with_variables(variables);
        formula.add_clauses(clauses.clauses());
        let kept = kept.into_iter().map(Line::xor);
        let reduced = Constraints {
            lines: constraints.sums().cloned().chain(kept).collect(),
            is_reduced: true,
            ..Constraints::default()
        };
        let formula = reduced.encode(formula).ok()?;
        Some(Self::Reduced(Box::new(Reduction {
            formula,
            original,
            definitions,
        })))
    }
}

impl Reduction<'_> {
    /// Turns a model of the reduced formula into one of the original.
    pub(crate) fn extend(&self, reduced: &Model) -> Model {
        let written = self.original.written_variable_count();
        let value = |var: Var| var.index() < written && reduced.value(var);
        let mut model = Model::from_fn(self.original.variable_count(), value);
        for xor in &self.definitions {
            let others = xor[1..].iter().filter(|&&lit| model.holds(lit)).count();
            model.set(xor[0].negated_if(others % 2 == 1));
        }
        self.original.settle_helpers(&mut model);
        model
    }
}
