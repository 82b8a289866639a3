//! How a worker takes in the [`ExtraClauses`] that other engines have found.

use rustc_hash::FxHashMap;

use super::instance::Cdcl;
use crate::cnf::{Lit, Var};
use crate::engine::ExtraClauses;

#[derive(Clone, Default)]
pub(super) struct Intake {
    /// How many batches have been searched for implied ones, and how many for the others.
    seen_implied: usize,
    seen_others: usize,
    /// The solver's variable for each helper variable of the extra clauses.
    helper_variables: FxHashMap<Var, Var>,
}

impl Intake {
    pub(super) fn take_implied(&mut self, board: &ExtraClauses, solver: &mut Cdcl) {
        let batches = board.since(self.seen_implied);
        self.seen_implied += batches.len();
        for batch in batches.iter().filter(|batch| batch.is_implied) {
            solver.tracer().rely_on(&batch.derivation);
            solver.add_implied(&batch.clauses);
        }
    }

    /// Takes the batches that may lose models, or have helper variables beyond the `given` ones. Tells whether
    /// there were any.
    pub(super) fn take_others(
        &mut self,
        board: &ExtraClauses,
        solver: &mut Cdcl,
        given: usize,
    ) -> bool {
        let batches = board.since(self.seen_others);
        self.seen_others += batches.len();
        for batch in batches.iter().filter(|batch| !batch.is_implied) {
            solver.tracer().rely_on(&batch.derivation);
            for clause in batch.clauses.clauses() {
                let own = |&lit: &Lit| match lit.var().index() < given {
                    true => lit,
                    false => self.helper(lit.var(), solver).lit(lit.is_positive()),
                };
                let clause: Vec<Lit> = clause.iter().map(own).collect();
                solver.add_clause(&clause);
            }
        }
        batches.iter().any(|batch| !batch.is_implied)
    }

    fn helper(&mut self, var: Var, solver: &mut Cdcl) -> Var {
        *self.helper_variables.entry(var).or_insert_with(|| {
            let own = solver.add_variable();
            solver.tracer().identify(own, var);
            own
        })
    }
}
