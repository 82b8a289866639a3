//! The clauses as the caller gave them, over the engine's variables.
//!
//! New ones wait here until the next call, so the last model can still be read. Old ones stay, to check models against
//! and to propagate on. Those that a unit clause satisfies are dropped, so a retired clause leaves only its unit.

use crate::cnf::{Formula, Lit, LitMap, Model};
use crate::engine::cdcl::{Cdcl, Options};

#[derive(Default)]
pub(super) struct History {
    pub(super) clauses: Formula,
    /// How many of them the engine has.
    loaded: usize,
    /// The literals that the last pruning left.
    kept: usize,
    /// A second engine, which never simplifies, and how many clauses it has.
    plain: Option<Box<(Cdcl, usize)>>,
}

impl History {
    /// Gives the engine the new clauses, and tells whether there were any.
    pub(super) fn load(&mut self, engine: &mut Cdcl) -> bool {
        let new = self.loaded..self.clauses.clause_count();
        let mut has_unit = false;
        for clause in new.clone().map(|index| self.clauses.clause(index)) {
            engine.add_clause(clause);
            has_unit |= clause.len() == 1;
        }
        if has_unit && self.clauses.literals().len() > 2 * self.kept {
            self.prune();
        }
        self.loaded = self.clauses.clause_count();
        !new.is_empty()
    }

    fn prune(&mut self) {
        let mut is_unit = LitMap::new(self.clauses.variable_count(), false);
        for clause in self.clauses.clauses() {
            if let &[unit] = clause {
                is_unit[unit] = true;
            }
        }
        let is_needed =
            |clause: &&[Lit]| clause.len() == 1 || !clause.iter().any(|&lit| is_unit[lit]);
        self.clauses = self.clauses.clauses().filter(is_needed).collect();
        self.kept = self.clauses.literals().len();
        self.plain = None;
    }

    /// Whether `model` satisfies the clauses that the engine has.
    pub(super) fn is_satisfied_by(&self, model: &Model) -> bool {
        self.clauses
            .clauses()
            .take(self.loaded)
            .all(|clause| clause.iter().any(|&lit| model.holds(lit)))
    }

    /// As [`Cdcl::propagate`], on the clauses as given.
    pub(super) fn propagate(&mut self, assumptions: &[Lit]) -> Result<Vec<Lit>, Vec<Lit>> {
        let (plain, loaded) = &mut **self
            .plain
            .get_or_insert_with(|| Box::new((Cdcl::empty(Options::DEFAULT, 0), 0)));
        let highest = assumptions
            .iter()
            .map(|lit| lit.var().index() + 1)
            .fold(self.clauses.variable_count(), usize::max);
        while plain.variables() < highest {
            plain.add_variable();
        }
        for index in std::mem::replace(loaded, self.clauses.clause_count())..*loaded {
            plain.add_clause(self.clauses.clause(index));
        }
        plain.propagate(assumptions)
    }

    pub(super) fn bytes(&self) -> usize {
        self.clauses.bytes() + self.plain.as_ref().map_or(0, |plain| plain.0.bytes())
    }
}
