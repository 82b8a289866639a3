//! The lines beyond clauses: CryptoMiniSat's XORs, the cardinality constraints of KNF and of MiniCard's cnf+, with
//! PySAT's weights, and the comments of model counters. Each ends with its line, so that a missing `0` cannot swallow
//! the next.

use super::Parser;
use super::header::{Dialect, number};
use crate::cnf::{Line, Lit, Term, Var};
use crate::dimacs::problem::{Problem, ReadError, Warning, shown};
use crate::io::LONGEST_TOKEN;

fn is_relation(token: &[u8]) -> bool {
    matches!(token, [b'<' | b'>', b'=', ..] | [b'=', ..])
}

/// Parses `WEIGHT*LITERAL`.
fn term(token: &str) -> Option<Term> {
    let (weight, lit) = token.split_once('*')?;
    Some((
        weight.parse::<i32>().ok()?.into(),
        Lit::from_dimacs(lit.parse().ok()?)?,
    ))
}

impl Parser<'_> {
    /// Reads the constraint that the token of this length starts or ends, and tells whether there was one.
    pub(super) fn read_constraint(&mut self, length: usize) -> Result<bool, ReadError> {
        let is_first = !self.arena.has_open_clause();
        match (&self.scanner.unread()[..length], self.header.dialect) {
            (_, Dialect::Incremental) => return Ok(false),
            ([b'x' | b'X'] | [b'x' | b'X', b'-' | b'+' | b'0'..=b'9', ..], _) if is_first => {
                self.scanner.consume(1);
                let lits = self.read_rest_of_constraint()?;
                self.constraints.push(Line::xor(lits));
            }
            ([b'k' | b'K'], Dialect::Knf) if is_first => {
                self.scanner.consume(1);
                let bound = self.read_bound()?;
                let lits = self.read_rest_of_constraint()?;
                let terms = lits.into_iter().map(|lit| (1, lit));
                self.constraints.push(Line::at_least(bound, terms));
            }
            ([b'w' | b'W'], Dialect::CnfPlus) if is_first => {
                self.scanner.consume(1);
                let terms = self.read_terms()?;
                self.read_relation(terms)?;
            }
            (token, Dialect::CnfPlus) if is_relation(token) => {
                let lits = self.arena.take_open_clause();
                self.read_relation(lits.into_iter().map(|lit| (1, lit)).collect())?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Reads the `WEIGHT*LITERAL` up to a relation.
    fn read_terms(&mut self) -> Result<Vec<Term>, ReadError> {
        let mut terms = Vec::new();
        loop {
            let length = self.scanner.seek_token()?;
            let token = &self.scanner.unread()[..length];
            if length == 0 || self.scanner.starts_line() {
                return Err(self.unfinished());
            } else if is_relation(token) {
                return Ok(terms);
            }
            let term = term(&String::from_utf8_lossy(token)).filter(|_| length < LONGEST_TOKEN);
            terms.push(term.ok_or_else(|| self.here(Problem::NoTerm(shown(token))))?);
            self.scanner.consume(length);
        }
    }

    /// Reads `<=`, `>=` or `=`, and the bound that it puts on the sum of `terms`.
    fn read_relation(&mut self, terms: Vec<Term>) -> Result<(), ReadError> {
        let relation = self.scanner.unread()[0];
        self.scanner.consume(if relation == b'=' { 1 } else { 2 });
        let bound = self.read_bound()?;
        // With another digit, a larger bound would be out of the sum's reach.
        let reach: i64 = terms
            .iter()
            .map(|term| (bound.signum() * term.0).max(0))
            .sum();
        if self.scanner.is_at_end() && (1..=reach / 10).contains(&bound.saturating_abs()) {
            self.warnings.push(Warning::Touching);
        }
        for (sign, opposite) in [(1, b'<'), (-1, b'>')] {
            if relation != opposite {
                let terms = terms.iter().map(|&(weight, lit)| (sign * weight, lit));
                self.constraints
                    .push(Line::at_least(bound.saturating_mul(sign), terms));
            }
        }
        // The format has no closing 0. One that is there all the same must not be read as the empty clause.
        if self.scanner.seek_token()? == 1
            && !self.scanner.starts_line()
            && self.scanner.unread()[0] == b'0'
        {
            self.scanner.consume(1);
        }
        Ok(())
    }

    fn read_bound(&mut self) -> Result<i64, ReadError> {
        let word = self.scanner.word_on_line()?;
        let word = word.ok_or_else(|| self.unfinished())?;
        let bound = String::from_utf8_lossy(&word).parse();
        bound.map_err(|_| self.here(Problem::NoBound(shown(&word))))
    }

    fn read_rest_of_constraint(&mut self) -> Result<Vec<Lit>, ReadError> {
        let mut lits = Vec::new();
        loop {
            let length = self.scanner.seek_token()?;
            if length == 0 {
                return self.tolerate_unclosed().map(|()| lits);
            } else if self.scanner.starts_line() {
                return Err(self.unfinished());
            }
            match self.read_literal(length)? {
                Some(lit) => lits.push(lit),
                None => return Ok(lits),
            }
        }
    }

    /// The line has ended inside a constraint. The scanner is past that line, so the constraint is named by its place.
    fn unfinished(&self) -> ReadError {
        Problem::UnfinishedConstraint(self.constraint_lines + 1).into()
    }

    /// Skips a comment that starts with a token of this length, and notes what it says about counting.
    pub(super) fn read_comment(&mut self, length: usize) -> Result<(), ReadError> {
        if length > 1 {
            return Ok(self.scanner.skip_line()?);
        }
        self.scanner.pass_over(1);
        if self.scanner.takes("ind")? {
            self.read_projection()?;
        } else if self.scanner.takes("p")? {
            if self.scanner.takes("show")? {
                self.read_projection()?;
            } else {
                self.counting.has_weights |= self.scanner.takes("weight")?;
            }
        } else if self.scanner.takes("t")? {
            self.counting.is_projected |= self.scanner.takes("pmc")?;
            self.counting.has_weights |=
                self.scanner.takes("wmc")? || self.scanner.takes("pwmc")?;
        }
        if !self.scanner.starts_line() {
            self.scanner.skip_line()?;
        }
        Ok(())
    }

    fn read_projection(&mut self) -> Result<(), ReadError> {
        let shown = self.counting.shown.get_or_insert_default();
        while let Some(word) = self.scanner.word_on_line()? {
            match number(&word).map(|number| number as usize) {
                Some(number @ 1..=Var::LIMIT) => shown.push(Var::new(number - 1)),
                Some(0) => break,
                _ => {
                    self.counting
                        .flawed_line
                        .get_or_insert_with(|| self.scanner.line());
                    break;
                }
            }
        }
        Ok(())
    }
}
