//! Proof steps that are held back until their argument is complete, so that an abandoned one leaves no trace.
//!
//! Steps speak of the residual's variables, and of new ones that are numbered after those.

use std::ops::Range;

use crate::cnf::{Formula, Lit, Var};

/// A literal that is always true. No step shows it: it satisfies its clause, and its negation is left out.
pub(super) const TRUE: Lit = Var::new(2 * Var::LIMIT - 1).positive();

#[derive(Default)]
pub(super) struct Derivation {
    /// The added clauses in order, over all variables. Each follows by unit propagation, or is RAT on its first literal.
    pub(super) lemmas: Formula,
    /// After how many lemmas which earlier ones go.
    pub(super) deletions: Vec<(usize, Range<usize>)>,

    clause: Vec<Lit>,
}

impl Derivation {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            lemmas: Formula::with_variables(variables),
            ..Self::default()
        }
    }

    /// Adds a lemma without its repeated literals, unless it is trivial. The empty clause is left to the log.
    pub(super) fn add(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        for lit in lits {
            if lit == TRUE || self.clause.contains(&!lit) {
                return;
            } else if lit != !TRUE && !self.clause.contains(&lit) {
                self.clause.push(lit);
            }
        }
        if !self.clause.is_empty() {
            self.lemmas.add_clause(&self.clause);
        }
    }

    /// Adds a lemma that follows by unit propagation once `case` has a value, whichever that is.
    pub(super) fn add_by_cases(&mut self, lits: &[Lit], case: Lit) {
        if lits.iter().all(|lit| lit.var() != case.var()) {
            self.add(lits.iter().copied().chain([!case]));
        }
        self.add(lits.iter().copied());
    }

    /// A new variable for "if `condition` then `then` else `otherwise`".
    pub(super) fn define(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let output = self.lemmas.add_variable();
        for (guard, value) in [(!condition, then), (condition, otherwise)] {
            self.add([output, guard, !value]);
            self.add([!output, guard, value]);
        }
        output
    }

    /// The index of the next lemma.
    pub(super) fn position(&self) -> usize {
        self.lemmas.clause_count()
    }

    pub(super) fn delete(&mut self, lemmas: Range<usize>) {
        self.deletions.push((self.position(), lemmas));
    }
}
