//! Giving a solver the gates that its goals need, and no others.
//!
//! A variable that is known to be constant, or equal to an earlier one, never enters the solver: its readers read its
//! representative, and a gate that only it read stays out too. A variable that later gates will read is frozen.
//!
//! Invariants: a representative has an earlier place than its variable, and no variable that is loaded has one. Every clause
//! given to the solver follows by unit propagation from the formula and the facts that have been noted.

use std::ops::Range;

use crate::cnf::{Formula, Lit, Model, Var, VarMap};
use crate::engine::Stop;
use crate::engine::cdcl::instance::Cdcl;
use crate::engine::cdcl::store::Representative;
use crate::gates::Cones;

/// The cost of a variable, each time that all are checked for readers.
const SCANNING_TICKS: u64 = 20;
/// The places between two looks at the stop signal.
const PLACES_PER_POLL: usize = 4096;

pub(super) struct Supply<'f> {
    pub(super) cones: Cones<'f>,
    representatives: VarMap<Representative>,
    is_loaded: VarMap<bool>,
    /// All that is needed before this place is loaded.
    end: usize,
    translated: Vec<Lit>,
}

impl<'f> Supply<'f> {
    pub(super) fn new(cones: Cones<'f>) -> Self {
        let variables = cones.formula().variable_count();
        Self {
            cones,
            representatives: Var::first(variables).map(itself).collect(),
            is_loaded: VarMap::new(variables, false),
            end: 0,
            translated: Vec::new(),
        }
    }

    pub(super) fn has_loaded(&self, end: usize) -> bool {
        end <= self.end
    }

    /// How many clauses the gates have that were loaded or passed over.
    pub(super) fn loaded_clauses(&self) -> usize {
        self.cones.clauses_before(self.end)
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = size_of_val(self.representatives.as_slice()) + self.is_loaded.as_slice().len();
        self.cones.bytes() + tables
    }

    pub(super) fn representative(&mut self, mut lit: Lit) -> Representative {
        loop {
            match self.representatives[lit.var()] {
                Representative::Value(value) => {
                    return Representative::Value(value == lit.is_positive());
                }
                Representative::Literal(next) if next.var() == lit.var() => {
                    return Representative::Literal(lit);
                }
                Representative::Literal(next) => {
                    // Skipping a link on the way keeps chains short.
                    if let Representative::Literal(beyond) = self.representatives[next.var()] {
                        self.representatives[lit.var()] =
                            Representative::Literal(beyond.negated_if(!next.is_positive()));
                    }
                    lit = next.negated_if(!lit.is_positive());
                }
            }
        }
    }

    /// The representatives of a clause's literals, unless one is true.
    pub(super) fn translate(&mut self, clause: &[Lit]) -> Option<&[Lit]> {
        self.translated.clear();
        for &lit in clause {
            match self.representative(lit) {
                Representative::Literal(other) => self.translated.push(other),
                Representative::Value(true) => return None,
                Representative::Value(false) => {}
            }
        }
        Some(&self.translated)
    }

    /// Adds a clause that the formula implies.
    pub(super) fn add(&mut self, solver: &mut Cdcl, clause: &[Lit]) {
        if let Some(lits) = self.translate(clause) {
            solver.add_lasting(lits);
        }
    }

    /// Notes a literal that the formula implies, if its variable has not been loaded.
    pub(super) fn note_unit(&mut self, unit: Lit) {
        if let Representative::Literal(unit) = self.representative(unit)
            && !self.is_loaded[unit.var()]
        {
            self.representatives[unit.var()] = Representative::Value(unit.is_positive());
        }
    }

    fn note_equivalence(&mut self, a: Lit, b: Lit) {
        match [a, b].map(|lit| self.representative(lit)) {
            [Representative::Value(value), _] => self.note_unit(b.negated_if(!value)),
            [_, Representative::Value(value)] => self.note_unit(a.negated_if(!value)),
            [Representative::Literal(a), Representative::Literal(b)] => {
                let mut pair = [a, b];
                pair.sort_unstable_by_key(|lit| self.cones.place(lit.var()));
                let [earlier, later] = pair;
                if earlier.var() != later.var() && !self.is_loaded[later.var()] {
                    self.representatives[later.var()] =
                        Representative::Literal(earlier.negated_if(!later.is_positive()));
                }
            }
        }
    }

    /// Notes the units among clauses that the formula implies, and the equivalences whose halves stand together.
    /// Returns what the clauses say about the variables that are loaded.
    pub(super) fn note_implied(&mut self, clauses: &Formula) -> Formula {
        let mut loaded = Formula::new();
        let mut previous: &[Lit] = &[];
        for clause in clauses.clauses() {
            match (clause, std::mem::replace(&mut previous, clause)) {
                (&[unit], _) => self.note_unit(unit),
                (&[a, b], earlier) if *earlier == [!a, !b] => self.note_equivalence(a, !b),
                _ => {}
            }
            if self.translate(clause).is_some()
                && self.translated.iter().all(|lit| self.is_loaded[lit.var()])
            {
                loaded.add_clause(&self.translated);
            }
        }
        loaded
    }

    /// Loads what the constraints and `roots` need before the place `end`, and freezes what they will need later.
    /// A stop leaves gates out, which can only admit models that simulation then rejects.
    pub(super) fn load(&mut self, solver: &mut Cdcl, end: usize, roots: &[Lit], stop: &Stop) {
        let variables = self.cones.formula().variable_count();
        let mut is_needed = VarMap::new(variables, false);
        roots.iter().for_each(|lit| is_needed[lit.var()] = true);
        self.spread_need(end..variables, &mut is_needed);
        let mut frozen = Vec::new();
        for place in 0..end {
            let var = self.cones.variable(place);
            if is_needed[var]
                && let Representative::Literal(lit) = self.representative(var.positive())
            {
                frozen.push(lit);
            }
        }

        let is_first = std::mem::replace(&mut self.end, end) == 0;
        let mut clauses = Vec::from_iter(self.cones.constraints().filter(|_| is_first));
        let constrained = clauses.iter().copied().flatten();
        constrained.for_each(|lit| is_needed[lit.var()] = true);
        self.spread_need(0..end, &mut is_needed);
        for place in 0..end {
            if place % PLACES_PER_POLL == 0 && stop.is_requested() {
                return;
            }
            let var = self.cones.variable(place);
            let is_wanted = is_needed[var] && self.representatives[var] == itself(var);
            if is_wanted && !std::mem::replace(&mut self.is_loaded[var], true) {
                clauses.extend(self.cones.gate(place));
            }
            clauses
                .drain(..)
                .for_each(|clause| self.add(solver, clause));
        }
        solver.charge(SCANNING_TICKS * variables as u64);
        solver.freeze(frozen);
        solver.finish_part();
    }

    /// Marks what the needed variables at `places` read, unless they are loaded.
    fn spread_need(&self, places: Range<usize>, is_needed: &mut VarMap<bool>) {
        for place in places.rev() {
            let var = self.cones.variable(place);
            if is_needed[var] && !self.is_loaded[var] {
                match self.representatives[var] {
                    Representative::Literal(own) if own.var() == var => {
                        let inputs = self.cones.gate(place).flatten();
                        inputs.for_each(|lit| is_needed[lit.var()] = true);
                    }
                    Representative::Literal(earlier) => is_needed[earlier.var()] = true,
                    Representative::Value(_) => {}
                }
            }
        }
    }

    /// Loads all clauses as they are written. From then on, each variable stands for itself.
    pub(super) fn load_formula(&mut self, solver: &mut Cdcl) {
        let formula = self.cones.formula();
        for clause in formula.clauses() {
            solver.add_lasting(clause);
        }
        for var in Var::first(formula.variable_count()) {
            let representative = std::mem::replace(&mut self.representatives[var], itself(var));
            for clause in representative.definition(var) {
                solver.add_lasting(&clause);
            }
            self.is_loaded[var] = true;
        }
        solver.freeze(Vec::new());
        solver.finish_part();
    }

    /// The values of all variables under the inputs that the solver's model has.
    pub(super) fn simulate(&mut self, solver: &mut Cdcl) -> Model {
        let found = solver.model();
        let variables = self.cones.formula().variable_count();
        let mut model =
            Model::from_fn(variables, |var| match self.representative(var.positive()) {
                Representative::Literal(lit) => found.holds(lit),
                Representative::Value(value) => value,
            });
        self.cones.simulate(&mut model);
        model
    }
}

fn itself(var: Var) -> Representative {
    Representative::Literal(var.positive())
}
