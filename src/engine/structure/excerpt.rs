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
    pub(super) fn new<'a>(clauses: impl Iterator<Item = &'a [Lit]> + Clone) -> Self {
        let names = distinct(clauses.clone().flatten().map(|lit| lit.var()));
        let local =
            |clause: &[Lit]| Vec::from_iter(clause.iter().filter_map(|&lit| local(&names, lit)));
        Self {
            clauses: clauses.map(local).collect(),
            names,
        }
    }

    pub(super) fn local(&self, lit: Lit) -> Option<Lit> {
        local(&self.names, lit)
    }

    pub(super) fn global(&self, lit: Lit) -> Lit {
        self.names[lit.var().index()].lit(lit.is_positive())
    }
}

fn local(names: &[Var], lit: Lit) -> Option<Lit> {
    let index = names.binary_search(&lit.var()).ok()?;
    Some(Var::new(index).lit(lit.is_positive()))
}
