//! The clause arena while it is being filled.
//!
//! It has the shape of a [`Formula`], except that the literals after the last bound form a clause that is still open.

use super::problem::Problem;
use crate::cnf::{Formula, Lit};

/// A header is believed up to this multiple of what has been read. Growing in such large steps saves copying, and
/// costs no memory until it is written to.
const LARGEST_GROWTH: usize = 64;

pub(super) struct Arena {
    pub(super) literals: Vec<Lit>,
    pub(super) bounds: Vec<u32>,
    /// The highest variable so far, counted from 1.
    pub(super) variables: usize,
    /// How many clauses the header promises.
    pub(super) expected_clauses: usize,
}

impl Arena {
    pub(super) fn new() -> Self {
        Self {
            literals: Vec::new(),
            bounds: vec![0],
            variables: 0,
            expected_clauses: 0,
        }
    }

    pub(super) fn closed_clauses(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn has_open_clause(&self) -> bool {
        self.bounds[self.closed_clauses()] as usize != self.literals.len()
    }

    pub(super) fn has_empty_clause(&self) -> bool {
        self.bounds.windows(2).any(|bounds| bounds[0] == bounds[1])
    }

    /// Makes room for `tokens` more literals, and as many more clauses.
    pub(super) fn reserve(&mut self, tokens: usize) -> Result<(), Problem> {
        if self.literals.len().max(self.bounds.len()) + tokens > Formula::LITERAL_LIMIT {
            return Err(Problem::TooLarge);
        }
        let clauses = self.bounds.len();
        grow(&mut self.literals, tokens, self.expected_clauses, clauses)?;
        grow(&mut self.bounds, tokens, self.expected_clauses, clauses)
    }

    /// Appends a literal, or closes the open clause if there is none.
    pub(super) fn push(&mut self, lit: Option<Lit>) -> Result<(), Problem> {
        self.reserve(1)?;
        match lit {
            Some(lit) => {
                self.variables = self.variables.max(lit.var().index() + 1);
                self.literals.push(lit);
            }
            None => self.bounds.push(self.literals.len() as u32),
        }
        Ok(())
    }

    pub(super) fn take_open_clause(&mut self) -> Vec<Lit> {
        self.literals
            .split_off(self.bounds[self.closed_clauses()] as usize)
    }

    pub(super) fn into_formula(self, variables: usize) -> Formula {
        Formula::from_arena(self.literals, self.bounds, variables)
    }
}

/// Makes room for `more` items, and for those to come if `read` of `expected` clauses are typical.
fn grow<T>(items: &mut Vec<T>, more: usize, expected: usize, read: usize) -> Result<(), Problem> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    let factor = (expected / read).saturating_add(1).clamp(2, LARGEST_GROWTH);
    let hoped = items
        .len()
        .saturating_mul(factor - 1)
        .saturating_add(2 * more);
    let needed = items.len() / 8 + more;
    items
        .try_reserve_exact(hoped)
        .or_else(|_| items.try_reserve_exact(needed))
        .map_err(|_| Problem::OutOfMemory)
}
