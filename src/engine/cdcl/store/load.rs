//! Filling a store from a formula.
//!
//! The [`Units`] are propagated first, so that what they settle never takes up room in the store.

use super::{Kind, Mapping, Store, Tracer};
use crate::cnf::{Formula, Lit, Units, Var, VarMap};

/// The irredundant clauses of a store, from which other stores can start.
pub(crate) struct Image {
    pub(crate) clauses: Formula,
    mapping: Mapping,
    /// The proof's names for the variables that the first store added.
    added_variables: Vec<Var>,
}

impl Store {
    /// A watched store with the clauses of `formula`, none of which is empty or names a variable
    /// twice. Only the variables that occur in an open clause get internal ones.
    pub(crate) fn load(formula: &Formula, tracer: Tracer) -> Self {
        let mut store = Self {
            tracer,
            ..Self::default()
        };
        for _ in 0..formula.variable_count() {
            store.mapping.add();
        }
        store.trail.grow_to(formula.variable_count());
        let rounds = Units::of(formula, |unit| store.add_unit(unit)).rounds;
        store.accesses += rounds * (formula.literal_count() as u64 / 4);
        store.cleaned_units = store.trail.len();

        let mut pairs = store.take_open_clauses(formula);

        let long = store
            .arena
            .clauses()
            .flat_map(|clause| store.arena.lits(clause));
        let lits = long.chain(pairs.as_flattened()).chain(store.trail.lits());
        let occurs = VarMap::named_by(formula.variable_count(), lits);
        for var in formula.variables().filter(|&var| !occurs[var]) {
            store.mapping.bind_as_eliminated(var);
        }
        store.renumber(&mut pairs);
        store.watch_all(pairs);
        store
    }

    /// As [`Store::load`], but every variable keeps its number, and nothing is logged.
    pub(crate) fn verbatim(formula: &Formula) -> Self {
        let mut store = Self::default();
        store.add_variables(formula.variable_count());
        let pairs = store.take_open_clauses(formula);
        store.watch_all(pairs);
        store
    }

    /// The proof keeps its clauses from now on. Propagation must be complete, at level 0.
    pub(crate) fn image(&mut self) -> Image {
        let mut clauses = self.to_formula();
        clauses.add_clauses(self.trail.lits().chunks(1));
        self.tracer
            .name_variables(self.mapping.external_variables());
        if self.tracer.has_proof() {
            let mut tracer = std::mem::take(&mut self.tracer);
            tracer.keep_only(clauses.clause_count());
            self.for_each_irredundant(|clause| {
                tracer.keep(clause.iter().map(|&lit| self.mapping.external(lit)))
            });
            tracer.proof.flush();
            self.tracer = tracer;
        }
        Image {
            clauses,
            mapping: self.mapping.clone(),
            added_variables: self.tracer.added_variables.clone(),
        }
    }

    pub(crate) fn from_image(image: &Image, mut tracer: Tracer) -> Self {
        tracer.added_variables.clone_from(&image.added_variables);
        Self {
            mapping: image.mapping.clone(),
            tracer,
            ..Self::verbatim(&image.clauses)
        }
    }

    /// Puts the long clauses into the arena as they are under the units, and returns the binary ones.
    fn take_open_clauses(&mut self, formula: &Formula) -> Vec<[Lit; 2]> {
        let (mut pairs, mut open) = (Vec::new(), Vec::new());
        for clause in formula.clauses() {
            if self.refuted || !self.trail.simplify(clause, &mut open) {
                continue;
            }
            match *open {
                [] | [_] => self.add_at_root(&open, Kind::Irredundant),
                [first, second] => pairs.push([first, second]),
                _ => drop(self.arena.push(&open, Kind::Irredundant)),
            }
            if (2..clause.len()).contains(&open.len()) {
                self.log(&open);
            }
        }
        pairs
    }
}
