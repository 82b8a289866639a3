//! WCNF, in which each clause starts with its weight. Under `p wcnf`, a clause is hard if that is at least the third
//! number of the header. The format of 2022 has no header, and writes `h` for a hard clause.

use super::Parser;
use super::header::{Dialect, number};
use crate::cnf::{Formula, Lit};
use crate::dimacs::problem::{Problem, ReadError, shown};
use crate::io::LONGEST_TOKEN;

/// Clauses with random signs all start with a positive literal once in 2^this.
const TELLING_CLAUSES: usize = 16;

/// Whether clauses without a header are most likely soft ones of 2022: each starts with a positive number and goes on. As
/// CNF that is no question, since setting all variables true satisfies it. A few such clauses may be a typed example, so
/// they count only if one names its first variable again, as `1 -1 0` does.
pub(super) fn seems_weighted(formula: &Formula) -> bool {
    let repeats_first = |clause: &[Lit]| clause[1..].iter().any(|lit| lit.var() == clause[0].var());
    formula
        .clauses()
        .all(|clause| clause.len() > 1 && clause[0].is_positive())
        && formula.literals().iter().any(|lit| !lit.is_positive())
        && (formula.clause_count() >= TELLING_CLAUSES
            || formula.clause_count() > 1 && formula.clauses().any(repeats_first))
}

impl Parser<'_> {
    /// Whether a weight has been read whose clause is not yet closed.
    pub(super) fn has_open_weight(&self) -> bool {
        self.weights.len() > self.arena.closed_clauses()
    }

    /// Gives the next clause its weight, and tells whether that took the token of this length.
    pub(super) fn read_weight(&mut self, length: usize) -> Result<bool, ReadError> {
        if !self.wants.weights || self.has_open_weight() {
            return Ok(false);
        }
        if !matches!(self.header.dialect, Dialect::Undeclared | Dialect::Weighted) {
            self.weights.push(Some(1));
            return Ok(false);
        }
        let token = &self.scanner.unread()[..length];
        let digits = token.strip_prefix(b"+").unwrap_or(token);
        self.weights
            .push(match number(digits).filter(|_| length < LONGEST_TOKEN) {
                None if token.eq_ignore_ascii_case(b"h") => None,
                Some(weight) if self.header.top.is_some_and(|top| weight >= top) => None,
                // The highest value stands for all that are too large.
                Some(weight) if weight < u64::MAX => Some(weight),
                _ => return Err(self.here(Problem::NoWeight(shown(token)))),
            });
        self.scanner.consume(length);
        Ok(true)
    }
}
