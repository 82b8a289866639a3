//! Giving a solver the gates that its goals need, and no others.
//!
//! A variable that is known to be constant, or equal to an earlier one, never enters the solver: its readers read its
//! representative, and a gate that only it read stays out too. A variable that later gates will read is frozen.
//!
//! Invariants: a representative has an earlier place than its variable, and no variable that is loaded has one. Every clause
//! given to the solver follows by unit propagation from the formula and the facts that have been noted.

use std::ops::Range;

use crate::cnf::{Equivalences, Formula, Lit, Model, Var, VarMap};
use crate::engine::Stop;
use crate::engine::cdcl::Cdcl;
use crate::gates::{Cones, Goal};

/// The cost of a variable, each time that all are checked for readers.
const SCANNING_TICKS: u64 = 20;
/// The places between two looks at the stop signal.
const PLACES_PER_POLL: usize = 4096;

pub(super) struct Supply<'f> {
    pub(super) cones: Cones<'f>,
    /// Over the variables of the formula, and that of `truth`, which represents all that is known to be true.
    equivalences: Equivalences,
    truth: Lit,
    is_loaded: VarMap<bool>,
    /// All that is needed before this place is loaded.
    pub(super) end: usize,
    /// How many clauses the gates have that were loaded or passed over.
    pub(super) loaded_clauses: u64,
    translated: Vec<Lit>,
}

impl<'f> Supply<'f> {
    pub(super) fn new(cones: Cones<'f>) -> Self {
        let variables = cones.order.len();
        Self {
            cones,
            equivalences: Equivalences::new(variables + 1),
            truth: Var::new(variables).positive(),
            is_loaded: VarMap::new(variables + 1, false),
            end: 0,
            loaded_clauses: 0,
            translated: Vec::new(),
        }
    }

    /// The representatives of a clause's literals, unless one is true.
    pub(super) fn translate(&mut self, clause: &[Lit]) -> Option<&[Lit]> {
        self.translated.clear();
        for &lit in clause {
            let lit = self.equivalences.find(lit);
            if lit == self.truth {
                return None;
            } else if lit != !self.truth {
                self.translated.push(lit);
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

    /// Lets the earlier of two equal literals represent the later, unless that has been loaded.
    fn note_equivalence(&mut self, a: Lit, b: Lit) {
        let [a, b] = [a, b].map(|lit| self.equivalences.find(lit));
        let place =
            |lit: Lit| (lit.var() != self.truth.var()).then(|| self.cones.places[lit.var()]);
        let [earlier, later] = if place(a) < place(b) { [a, b] } else { [b, a] };
        if earlier.var() != later.var() && !self.is_loaded[later.var()] {
            self.equivalences.replace(later, earlier);
        }
    }

    /// The representative of `var`, unless it is a constant.
    fn representative(&mut self, var: Var) -> Option<Lit> {
        Some(self.equivalences.find(var.positive())).filter(|lit| lit.var() != self.truth.var())
    }

    /// Notes the units among clauses that the formula implies, and the equivalences whose halves stand together.
    /// Returns what the clauses say about the variables that are loaded.
    pub(super) fn note_implied(&mut self, clauses: &Formula) -> Formula {
        let mut loaded = Formula::new();
        let mut previous: &[Lit] = &[];
        for clause in clauses.clauses() {
            match (clause, std::mem::replace(&mut previous, clause)) {
                (&[unit], _) => self.note_equivalence(unit, self.truth),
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

    /// Loads what the constraints and `roots` need up to the cone of `last`, and freezes what they will need later.
    /// A stop leaves gates out, which can only admit models that simulation then rejects.
    pub(super) fn load(&mut self, solver: &mut Cdcl, last: Goal, roots: &[Lit], stop: &Stop) {
        let (end, variables) = (last.end, self.cones.order.len());
        let mut is_needed = VarMap::named_by(variables, roots);
        self.spread_need(end..variables, &mut is_needed);
        let mut frozen = Vec::new();
        for place in 0..end {
            let var = self.cones.order[place];
            if is_needed[var]
                && let Some(lit) = self.representative(var)
            {
                frozen.push(lit);
            }
        }

        let is_first = std::mem::replace(&mut self.end, end) == 0;
        self.loaded_clauses = last.clauses;
        let constraints = self
            .cones
            .circuit
            .formula
            .clauses_at(&self.cones.constraints);
        let mut clauses = Vec::from_iter(constraints.filter(|_| is_first));
        for lit in clauses.iter().copied().flatten() {
            is_needed[lit.var()] = true;
        }
        self.spread_need(0..end, &mut is_needed);
        for place in 0..end {
            if place % PLACES_PER_POLL == 0 && stop.is_requested() {
                return;
            }
            let var = self.cones.order[place];
            let is_wanted = is_needed[var] && self.representative(var) == Some(var.positive());
            if is_wanted && !std::mem::replace(&mut self.is_loaded[var], true) {
                clauses.extend(self.cones.circuit.gate(var));
            }
            for clause in clauses.drain(..) {
                self.add(solver, clause);
            }
        }
        solver.charge(SCANNING_TICKS * variables as u64);
        solver.freeze(frozen);
        solver.finish_part();
    }

    /// Marks what the needed variables at `places` read, unless they are loaded.
    fn spread_need(&mut self, places: Range<usize>, is_needed: &mut VarMap<bool>) {
        for place in places.rev() {
            let var = self.cones.order[place];
            if is_needed[var] && !self.is_loaded[var] {
                match self.representative(var) {
                    Some(own) if own.var() == var => {
                        for input in self.cones.circuit.gate(var).flatten() {
                            is_needed[input.var()] = true;
                        }
                    }
                    Some(earlier) => is_needed[earlier.var()] = true,
                    None => {}
                }
            }
        }
    }

    /// Loads all clauses as they are written. From then on, each variable stands for itself.
    pub(super) fn load_formula(&mut self, solver: &mut Cdcl) {
        let formula = self.cones.circuit.formula;
        for clause in formula.clauses() {
            solver.add_lasting(clause);
        }
        for var in formula.variables() {
            let (own, equal) = (var.positive(), self.equivalences.find(var.positive()));
            if equal.var() == self.truth.var() {
                solver.add_lasting(&[var.lit(equal == self.truth)]);
            } else if equal != own {
                solver.add_lasting(&[own, !equal]);
                solver.add_lasting(&[!own, equal]);
            }
            self.is_loaded[var] = true;
        }
        self.equivalences = Equivalences::new(formula.variable_count() + 1);
        solver.freeze(Vec::new());
        solver.finish_part();
    }

    /// The values of all variables under the inputs that `found` has.
    pub(super) fn simulate(&mut self, found: &Model) -> Model {
        let mut model = Model::from_fn(self.cones.order.len(), |var| {
            let equal = self.equivalences.find(var.positive());
            equal == self.truth || equal != !self.truth && found.holds(equal)
        });
        self.cones.simulate(&mut model);
        model
    }
}
