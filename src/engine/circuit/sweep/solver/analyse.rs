//! Conflict analysis as in MiniSat: the first unique implication point, and VSIDS.
//!
//! Learned clauses are not minimised: they are short-lived, and that saved no ticks on the miters.

use super::super::reporter::Reporter;
use super::clauses::ClauseRef;
use super::{Solver, node_of};
use crate::cnf::Lit;

const HIGHEST_INCREMENT: f32 = 1e30;
/// The cost of a conflict, and of a literal that is read for it.
const CONFLICT_TICKS: u64 = 150;
const LITERAL_TICKS: u64 = 6;

impl Solver {
    /// Learns from a conflict above level 1, jumps back and assigns the literal that then follows.
    pub(super) fn learn(&mut self, conflict: ClauseRef, reporter: &mut Reporter) {
        self.ticks += CONFLICT_TICKS;
        let resolutions = self.resolve_to_first_uip(conflict);
        let mut learned = std::mem::take(&mut self.learned);
        let asserted = learned[0];
        for var in self.seen.drain(..) {
            self.variables[var].is_seen = false;
        }
        let level = |lit: &Lit| self.variables[lit.var()].level;
        learned.sort_unstable_by_key(|lit| std::cmp::Reverse(level(lit)));
        let glue = learned.chunk_by(|a, b| level(a) == level(b)).count() as u32;
        let jump = learned.get(1).map_or(0, level);
        self.decay();
        self.backtrack(jump as usize);
        let reason = if learned.len() == 1 {
            None
        } else if resolutions == 0 {
            // The clause had missed its implication.
            Some(conflict)
        } else {
            reporter.add(learned.iter().map(|&lit| node_of(&self.variables, lit)));
            Some(self.clauses.add_learned(&learned, glue))
        };
        self.assign(asserted, reason);
        self.learned = learned;
    }

    /// Leaves the clause in `learned`, with its one literal of the current level first. Returns how many steps it took.
    fn resolve_to_first_uip(&mut self, conflict: ClauseRef) -> usize {
        self.learned.splice(.., [Lit::FILLER]);
        let mut trail = self.trail.iter().rev();
        let (mut clause, mut open, mut resolutions) = (conflict, 0, 0);
        loop {
            for &lit in self.clauses.lits(clause) {
                self.ticks += LITERAL_TICKS;
                let variable = &mut self.variables[lit.var()];
                if variable.level > 0 && !std::mem::replace(&mut variable.is_seen, true) {
                    variable.activity += self.increment;
                    self.seen.push(lit.var());
                    if variable.level as usize == self.levels.len() {
                        open += 1;
                    } else {
                        self.learned.push(lit);
                    }
                }
            }
            let is_seen = |lit: &&Lit| self.variables[lit.var()].is_seen;
            let &last = trail
                .find(is_seen)
                .expect("a literal of this level is open");
            open -= 1;
            if open == 0 {
                self.learned[0] = !last;
                return resolutions;
            }
            clause = self.variables[last.var()]
                .reason
                .expect("only the first literals of a level have no reason");
            resolutions += 1;
        }
    }

    fn decay(&mut self) {
        self.increment /= self.options.decay;
        if self.increment > HIGHEST_INCREMENT {
            for variable in self.variables.iter_mut() {
                variable.activity /= self.increment;
            }
            self.increment = 1.0;
        }
    }
}
