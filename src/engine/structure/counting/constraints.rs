//! A list of cardinality constraints: at least a bound of some sorted literals, all of different variables, are true.
//! Only the relaxation also takes lists in which a literal is repeated.

use std::rc::Rc;

use crate::cnf::{Formula, Lit, VarMap};
use crate::engine::structure::Options;
use crate::engine::structure::sums::Source;

pub(super) struct Cardinalities<'a> {
    pub(super) lits: Formula,
    bounds: Vec<u32>,
    /// For those that a counter implies, which come first: the literals in the order in which it counts them, and its clauses.
    pub(super) encodings: Vec<Rc<(Vec<Lit>, Source)>>,
    /// For the arguments that are tried on them.
    pub(super) options: &'a Options,
}

impl<'a> Cardinalities<'a> {
    pub(super) fn new(variables: usize, options: &'a Options) -> Self {
        Self {
            lits: Formula::with_variables(variables),
            bounds: Vec::new(),
            encodings: Vec::new(),
            options,
        }
    }

    pub(super) fn variables(&self) -> usize {
        self.lits.variable_count()
    }

    pub(super) fn push(&mut self, lits: &[Lit], bound: usize) {
        self.lits.add_clause(lits);
        self.bounds.push(bound as u32);
    }

    pub(super) fn len(&self) -> usize {
        self.bounds.len()
    }

    pub(super) fn get(&self, index: usize) -> (&[Lit], usize) {
        (self.lits.clause(index), self.bounds[index] as usize)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&[Lit], usize)> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// How many say more than a clause does.
    pub(super) fn strong(&self) -> usize {
        self.bounds.iter().filter(|&&bound| bound > 1).count()
    }

    pub(super) fn is_promising(&self) -> bool {
        self.strong() as f64 >= self.options.promising_constraints * self.len() as f64
    }

    /// The constraints whose indices `keep` accepts.
    pub(super) fn subset(&self, keep: impl Fn(usize) -> bool) -> Self {
        let mut subset = Self::new(self.variables(), self.options);
        for (index, (lits, bound)) in self.iter().enumerate().filter(|&(index, _)| keep(index)) {
            subset.push(lits, bound);
            subset.encodings.extend(self.encodings.get(index).cloned());
        }
        subset
    }

    /// Where the strong constraints name only a small part of the variables, the constraints within that part.
    pub(super) fn focused(self) -> Self {
        let named = VarMap::named_by(self.variables(), self.lits.literals());
        let strong = self.iter().filter(|&(_, bound)| bound > 1);
        let counted = VarMap::named_by(self.variables(), strong.flat_map(|(lits, _)| lits));
        let size = |set: &VarMap<bool>| set.iter().filter(|&&member| member).count() as f64;
        if size(&counted) >= self.options.focus_share * size(&named) {
            return self;
        }
        self.subset(|index| self.get(index).0.iter().all(|lit| counted[lit.var()]))
    }
}
