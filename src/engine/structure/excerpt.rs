//! A few clauses of a formula, with their variables numbered afresh so that tables for them are small.

use crate::cnf::{Formula, Lit, Var};
use crate::sorting::distinct;

#[derive(Clone)]
pub(super) struct Excerpt {
    pub(super) clauses: Formula,
    /// The formula's variable for each one here, ascending.
    names: Vec<Var>,
}

impl Excerpt {
    pub(super) fn new<'a>(clauses: impl Iterator<Item = &'a [Lit]>) -> Self {
        let mut clauses = Formula::from_iter(clauses);
        let names = distinct(clauses.literals().iter().map(|lit| lit.var()));
        clauses.rename(names.len(), |lit| local(&names, lit));
        Self { clauses, names }
    }

    /// The excerpt must name the variable.
    pub(super) fn local(&self, lit: Lit) -> Lit {
        local(&self.names, lit)
    }

    pub(super) fn global(&self, lit: Lit) -> Lit {
        self.names[lit.var().index()].lit(lit.is_positive())
    }
}

fn local(names: &[Var], lit: Lit) -> Lit {
    Var::new(names.partition_point(|&name| name < lit.var())).lit(lit.is_positive())
}
