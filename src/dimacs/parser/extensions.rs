//! The lines beyond clauses: CryptoMiniSat's XORs, the cardinality constraints of KNF and of MiniCard's cnf+, and the
//! comments of model counters. Each ends with its line, so that a missing `0` cannot swallow the next.

use super::Parser;
use super::header::{Dialect, number};
use crate::cnf::{Lit, Var};
use crate::dimacs::problem::{Problem, ReadError, Warning, shown};

impl Parser<'_> {
    /// Reads the constraint that the token of this length starts or ends, and tells whether there was one.
    pub(super) fn read_constraint(&mut self, length: usize) -> Result<bool, ReadError> {
        let is_first = !self.arena.has_open_clause();
        match (&self.scanner.unread()[..length], self.header.dialect) {
            (_, Dialect::Incremental) => return Ok(false),
            ([b'x' | b'X'] | [b'x' | b'X', b'-' | b'+' | b'0'..=b'9', ..], _) if is_first => {
                self.scanner.consume(1);
                let lits = self.read_rest_of_constraint()?;
                self.constraints.add_xor(&lits);
            }
            ([b'k' | b'K'], Dialect::Knf) if is_first => {
                self.scanner.consume(1);
                let bound = self.read_bound()?;
                let lits = self.read_rest_of_constraint()?;
                self.constraints.add_at_least(bound.max(0) as usize, &lits);
            }
            (&([relation @ (b'<' | b'>'), b'=', ..] | [relation @ b'=', ..]), Dialect::CnfPlus) => {
                self.scanner.consume(if relation == b'=' { 1 } else { 2 });
                let (bound, lits) = (self.read_bound()?, self.arena.take_open_clause());
                let length = lits.len() as isize;
                // With another digit, a larger bound would pass the number of literals.
                if self.scanner.is_at_end() && (1..=length / 10).contains(&bound) {
                    self.warnings.push(Warning::Touching);
                }
                if relation != b'<' {
                    self.constraints.add_at_least(bound.max(0) as usize, &lits);
                }
                if relation != b'>' {
                    let negated = Vec::from_iter(lits.iter().map(|&lit| !lit));
                    self.constraints
                        .add_at_least((length - bound).max(0) as usize, &negated);
                }
                // The format has no closing 0. One that is there all the same must not be read as the empty clause.
                if self.scanner.seek_token()? == 1
                    && !self.scanner.starts_line()
                    && self.scanner.unread()[0] == b'0'
                {
                    self.scanner.consume(1);
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn read_bound(&mut self) -> Result<isize, ReadError> {
        let word = self.scanner.word_on_line()?;
        let bound = word
            .as_ref()
            .and_then(|word| str::from_utf8(word).ok()?.parse::<i32>().ok());
        let problem = || match &word {
            Some(word) => self.here(Problem::NoBound(shown(word))),
            None => self.unfinished(),
        };
        bound.map(|bound| bound as isize).ok_or_else(problem)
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
