//! Finding all units and equivalences of a small formula: guess them from one model, and let each further model
//! rule out as many guesses as it can. What no model rules out is true.

use rand_xoshiro::rand_core::RngCore;

use super::local::LocalSolver;
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::Rng;

pub(super) struct Candidates<'a> {
    solver: &'a mut LocalSolver,
    rng: &'a mut Rng,
    /// The literals that were true in every model so far.
    constants: Vec<Lit>,
    /// For each variable among the constants, the value that it has not been seen with.
    unseen: VarMap<Option<bool>>,
    /// Literals with a label, sorted by it. Those with the same label have agreed in every model so far.
    classes: Vec<(u32, Lit)>,
    spare: Vec<(u32, Lit)>,
}

/// The equivalences found within the solver's ticks. They and the units are among the solver's lemmas.
pub(super) fn find_equivalences(solver: &mut LocalSolver, rng: &mut Rng) -> Vec<[Lit; 2]> {
    let mut equivalences = Vec::new();
    if let Some(true) = solver.solve(&[], |_| rng.next_u32() & 1 == 1) {
        let constants = solver.store.trail.lits().to_vec();
        let unseen = Var::first(constants.len())
            .map(|var| Some(solver.store.trail.is_false(var.positive())))
            .collect();
        let classes = constants.iter().map(|&lit| (0, lit)).collect();
        let mut candidates = Candidates {
            solver,
            rng,
            constants,
            unseen,
            classes,
            spare: Vec::new(),
        };
        candidates.test(&mut equivalences);
    }
    equivalences
}

impl Candidates<'_> {
    /// Tests the constants, and then the classes. `None` if the solver's ticks run out.
    fn test(&mut self, equivalences: &mut Vec<[Lit; 2]>) -> Option<()> {
        while let Some(lit) = self.constants.pop() {
            if self.is_implied(&[lit])? {
                self.classes.retain(|&(_, member)| member != lit);
            }
            self.unseen[lit.var()] = None;
        }

        while let [.., (label, a), (last_label, b)] = self.classes[..] {
            if label != last_label {
                self.classes.pop();
            } else if self.is_implied(&[!a, b])? && self.is_implied(&[a, !b])? {
                equivalences.push([a, b]);
                self.classes.pop();
            }
        }
        Some(())
    }

    /// Whether the clause is implied, and so now a lemma. If it is not, the counterexample rules out candidates.
    fn is_implied(&mut self, clause: &[Lit]) -> Option<bool> {
        let negation = [!clause[0], !clause[clause.len() - 1]];
        let phase = |var: Var| self.unseen[var].unwrap_or_else(|| self.rng.next_u32() & 1 == 1);
        let has_counterexample = self.solver.solve(&negation[..clause.len()], phase)?;
        if has_counterexample {
            self.rule_out();
        } else {
            self.solver.lemmas.add_clause(clause);
        }
        Some(!has_counterexample)
    }

    fn rule_out(&mut self) {
        let store = &mut self.solver.store;
        store.accesses += (self.classes.len() / 2) as u64;
        self.constants
            .retain(|&lit| store.trail.is_true(lit) || self.unseen[lit.var()].take().is_none());
        self.spare.clear();
        for class in self.classes.chunk_by(|a, b| a.0 == b.0) {
            for value in [true, false] {
                let start = self.spare.len();
                let members = class
                    .iter()
                    .filter(|(_, lit)| store.trail.is_true(*lit) == value);
                self.spare
                    .extend(members.map(|&(_, lit)| (start as u32, lit)));
                if self.spare.len() == start + 1 {
                    self.spare.pop();
                }
            }
        }
        std::mem::swap(&mut self.classes, &mut self.spare);
    }
}
