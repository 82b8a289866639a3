//! What the sweep tells the world, in the formula's own variables: proof steps, and equivalences for other engines.
//!
//! The nodes of constraints have no variable. They are true wherever the formula holds, so they go by that name, which
//! keeps every step a step of unit propagation.

use crate::cnf::{Formula, Lit, Var};
use crate::engine::ExtraClauses;
use crate::engine::circuit::cases;
use crate::proof::ProofWriter;

#[derive(Default)]
pub(super) struct Reporter {
    /// The variable of each node, from node 1 up to the first constraint.
    pub(super) variables: Vec<Var>,
    /// For each node, whether its value follows from the formula, as it does unless it depends on a one-sided gate.
    pub(super) is_implied: Vec<bool>,
    pub(super) writer: ProofWriter,
    /// `None` for a member that leaves the posting to another.
    extra_clauses: Option<ExtraClauses>,
    /// The equivalences and units that have not been posted.
    pub(super) unposted: Formula,
    clause: Vec<Lit>,
    /// A clause about constraints alone has been derived. Nothing more is logged then.
    pub(super) is_refuted: bool,
}

impl Reporter {
    pub(super) fn new(writer: ProofWriter, extra_clauses: Option<ExtraClauses>) -> Self {
        Self {
            is_implied: vec![true],
            extra_clauses,
            writer,
            ..Self::default()
        }
    }

    pub(super) fn has_proof(&self) -> bool {
        self.writer.is_on()
    }

    /// Puts the names of `lits` into `clause`. Returns false if there is nothing to say.
    fn translate(&mut self, lits: impl IntoIterator<Item = Lit>) -> bool {
        self.clause.clear();
        for lit in lits {
            let node = lit.var().index();
            match self.variables.get(node.wrapping_sub(1)) {
                Some(var) => self.clause.push(var.with_sign_of(lit)),
                None if lit.is_positive() == (node > 0) => return false,
                None => {}
            }
        }
        self.is_refuted |= self.clause.is_empty();
        !self.is_refuted
    }

    /// Logs a clause that follows by unit propagation.
    #[inline]
    pub(super) fn add(&mut self, lits: impl IntoIterator<Item = Lit>) {
        if self.has_proof() && self.translate(lits) {
            self.writer.add(self.clause.iter().copied());
        }
    }

    pub(super) fn delete(&mut self, lits: impl IntoIterator<Item = Lit>) {
        if self.has_proof() && self.translate(lits) && self.clause.len() > 1 {
            self.writer.delete(self.clause.iter().copied());
        }
    }

    /// Logs one step of a proof of `clause` by [`cases`] over `inputs`.
    pub(super) fn add_case(&mut self, clause: [Lit; 2], inputs: &[Lit], case: u64) {
        let lemma = |case| clause.into_iter().chain(cases::literals(inputs, case));
        self.add(lemma(case));
        for premise in cases::premises(inputs, case) {
            self.delete(lemma(premise));
        }
    }

    /// Notes an equivalence for other engines. Both its clauses must have been logged.
    pub(super) fn note(&mut self, node: Var, equal: Lit) {
        let is_implied = &self.is_implied;
        let is_shared = self.extra_clauses.is_some()
            && is_implied[node.index()]
            && is_implied[equal.var().index()];
        for clause in implications(node, equal) {
            if self.translate(clause) && is_shared {
                self.unposted.add_clause(&self.clause);
            }
        }
    }

    pub(super) fn post(&mut self) {
        if let Some(extra_clauses) = &self.extra_clauses {
            extra_clauses.post_implied(std::mem::take(&mut self.unposted), &mut self.writer);
        }
    }
}

/// The two clauses of an equivalence.
pub(super) fn implications(node: Var, equal: Lit) -> [[Lit; 2]; 2] {
    [[node.negative(), equal], [node.positive(), !equal]]
}
