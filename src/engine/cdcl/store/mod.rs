//! The clauses and the assignment: what search and every simplification work on.
//!
//! Clauses come and go only through the methods here, which keep the proof in step. The store has two states:
//!
//! - *Watched*, for propagation. A clause is watched by its first two literals, and once propagation is complete,
//!   a watched literal is false only if the clause is satisfied, and no backtrack undoes that without
//!   undoing the watch or propagating it again. Binary clauses exist
//!   only in the watch lists, and all count as irredundant.
//! - *Unwatched*, for simplification at level 0. Every clause is in the arena, binary ones too.

mod arena;
mod collect;
mod lists;
mod load;
mod mapping;
mod propagate;
mod theories;
mod tracer;
mod trail;
mod watches;
mod wave;

pub(super) use arena::{Arena, ClauseRef, Header, Kind};
pub(super) use lists::Lists;
pub(super) use load::Image;
pub(super) use mapping::{Mapped, Mapping, Renumbering};
pub(super) use propagate::Conflict;
pub(super) use theories::{Finding, User};
pub use theories::{Inference, Propagator};
pub(crate) use tracer::ExportLimits;
pub(super) use tracer::Tracer;
pub(super) use trail::{Reason, Trail};

use std::cell::RefCell;

use super::options::Options;
use crate::cnf::{Formula, Lit, Var, VarMap};
use crate::sorting::sort_by_rank;

use theories::Theories;
use watches::Watches;
use wave::Wave;

/// Which simplifications have reason to look at a variable again.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    /// It has lost an irredundant clause.
    pub(super) elimination: bool,
    /// It has gained one.
    pub(super) subsumption: bool,
    /// It has gained one, of which variable addition has not heard.
    pub(super) addition: bool,
    /// Its turn in the current pass over all variables has not come.
    pub(super) sweeping: bool,
    /// It has been assumed, and so is likely to be again: eliminating it would be undone.
    pub(super) was_assumed: bool,
}

impl Pending {
    const ALL: Self = Self {
        elimination: true,
        subsumption: true,
        addition: true,
        sweeping: true,
        was_assumed: false,
    };
}

#[derive(Default)]
pub(super) struct Store {
    pub(super) options: Options,
    pub(super) arena: Arena,
    pub(super) trail: Trail,
    pub(super) mapping: Mapping,
    pub(super) tracer: Tracer,
    pub(super) pending: VarMap<Pending>,
    /// The work done, as the cache lines that it touched.
    pub(super) accesses: u64,
    pub(super) propagations: u64,
    /// As counted when the watches were last laid out.
    pub(super) irredundant_clauses: usize,
    pub(super) irredundant_literals: usize,
    watches: Watches,
    /// In a cell, because reading a lazy reason works it out.
    theories: Option<Box<RefCell<Theories>>>,
    /// Scratch space for propagation.
    wave: Wave,

    /// The units before this trail position are in the tracer.
    logged_units: usize,
    /// No clause holds a variable of the units before this trail position.
    cleaned_units: usize,

    refuted: bool,
}

impl Store {
    /// Counting accesses as a deterministic measure of time follows Kissat.
    pub(super) const TICKS_PER_ACCESS: u64 = 14;

    /// The trail, the mapping, and the tables of search and analysis.
    pub(super) const BYTES_PER_VARIABLE: usize = 120;

    pub(super) fn ticks(&self) -> u64 {
        Self::TICKS_PER_ACCESS * self.accesses
    }

    pub(super) fn variables(&self) -> usize {
        self.trail.variables()
    }

    /// Whether the arena could take all clauses, the binary ones too, twice over, as simplifying needs.
    pub(super) fn has_room_to_simplify(&self) -> bool {
        self.arena.words()
            + Arena::words_for(self.irredundant_clauses, 2 * self.irredundant_clauses)
            < Arena::WORD_LIMIT / 2
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Lit>() * self.arena.words()
            + self.watches.bytes()
            + Self::BYTES_PER_VARIABLE * self.variables()
    }

    /// Whether the empty clause follows by unit propagation. Nothing but this can be relied on afterwards.
    pub(super) fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// Whether the trail is known to be a model.
    pub(super) fn is_satisfied(&self) -> bool {
        self.trail.propagated == self.variables() && !self.refuted && self.theories.is_none()
    }

    pub(super) fn refute(&mut self) {
        self.refuted = true;
    }

    /// Adds variables, which take the next numbers of both numberings.
    pub(super) fn add_variables(&mut self, count: usize) {
        for _ in 0..count {
            self.mapping.add();
        }
        self.grow_tables();
    }

    /// Gives an eliminated external variable a new internal one, which it returns.
    pub(super) fn reactivate(&mut self, external: Var) -> Var {
        let internal = self.mapping.reactivate(external);
        self.grow_tables();
        internal
    }

    fn grow_tables(&mut self) {
        let variables = self.mapping.internal_variables();
        self.trail.grow_to(variables);
        self.watches.grow_to(variables);
        self.pending.resize(variables, Pending::ALL);
    }

    /// Logs a clause that the proof needs, and the search does not.
    pub(super) fn log(&mut self, clause: &[Lit]) {
        self.tracer.add(&self.mapping, clause);
    }

    /// Takes back a clause given to [`Store::log`].
    pub(super) fn unlog(&mut self, clause: &[Lit]) {
        if !self.refuted {
            self.tracer.delete(&self.mapping, clause, true);
        }
    }

    pub(super) fn export(&mut self, clause: &[Lit], glue: u32) {
        self.tracer.export(&self.mapping, clause, glue);
    }

    /// Makes an implied literal true at level 0, which must be the current level.
    pub(super) fn add_unit(&mut self, unit: Lit) {
        debug_assert_eq!(self.trail.level(), 0);
        if self.trail.is_false(unit) {
            self.log(&[unit]);
            self.refute();
        } else if !self.trail.is_true(unit) {
            self.trail.assign(unit, Reason::NONE);
            self.log_units();
        }
    }

    /// Logs the units as unit clauses, so that the clauses that imply them may be deleted.
    fn log_units(&mut self) {
        for &unit in &self.trail.lits()[self.logged_units..] {
            self.tracer.add(&self.mapping, &[unit]);
            self.tracer.export(&self.mapping, &[unit], 0);
        }
        self.logged_units = self.trail.len();
    }

    /// Logs a clause of two or more literals and watches its first two. Returns it as a reason for the first.
    pub(super) fn add_watched(&mut self, lits: &[Lit], kind: Kind) -> Reason {
        if let [first, second] = *lits {
            self.log(lits);
            self.note_gain(lits);
            self.watches.add_binary(first, second);
            return Reason::binary(second);
        }
        let clause = self.add_unwatched(lits, kind);
        self.watch(clause);
        Reason::long(clause)
    }

    /// Logs a clause of two or more literals and puts it in the arena.
    pub(super) fn add_unwatched(&mut self, lits: &[Lit], kind: Kind) -> ClauseRef {
        self.log(lits);
        if kind == Kind::Irredundant {
            self.note_gain(lits);
        }
        self.arena.push(lits, kind)
    }

    /// Adds a clause of distinct, unassigned variables to the watched store at level 0, whatever its length.
    pub(super) fn add_at_root(&mut self, lits: &[Lit], kind: Kind) {
        match *lits {
            [] => self.refute(),
            [unit] => self.add_unit(unit),
            _ => drop(self.add_watched(lits, kind)),
        }
    }

    /// Watches the first two literals of a clause in the arena. A binary clause leaves the arena.
    pub(super) fn watch(&mut self, clause: ClauseRef) {
        if let [first, second] = *self.arena.lits(clause) {
            self.watches.add_binary(first, second);
            self.arena.header_mut(clause).make_garbage();
        } else {
            self.watches.add_long(&self.arena, clause);
        }
    }

    pub(super) fn unwatch(&mut self, clause: ClauseRef) {
        self.accesses += self.watches.remove_long(&self.arena, clause);
    }

    /// Deletes a clause. If it is still watched, [`Store::collect`] must come before the next propagation.
    pub(super) fn discard(&mut self, clause: ClauseRef) {
        self.note_loss(clause);
        self.arena.header_mut(clause).make_garbage();
    }

    /// Deletes a watched clause.
    pub(super) fn remove(&mut self, clause: ClauseRef) {
        self.unwatch(clause);
        self.discard(clause);
    }

    /// Replaces the literals of a clause that is not watched by an implied clause of at most that length.
    /// With fewer than two literals left, the clause becomes a unit or the refutation, and garbage.
    pub(super) fn rewrite(&mut self, clause: ClauseRef, lits: &[Lit]) {
        if lits.len() < 2 {
            self.add_at_root(lits, Kind::Irredundant);
            return self.discard(clause);
        }
        self.log(lits);
        self.note_loss(clause);
        self.arena.overwrite(clause, lits);
        if lits.len() == 2 || !self.arena.header(clause).is_learned() {
            self.note_gain(lits);
        }
    }

    /// Takes `needless` out of a watched clause that is no reason, and whose other literals make an implied clause.
    /// Does nothing unless two of those are unassigned, and so can be watched.
    pub(super) fn strengthen(&mut self, clause: ClauseRef, needless: Lit) {
        let mut lits = self.arena.lits(clause).to_vec();
        lits.retain(|&lit| lit != needless);
        sort_by_rank(&mut lits, |lit| self.trail.is_assigned(lit.var()).into());
        if !self.arena.header(clause).is_garbage() && !self.trail.is_assigned(lits[1].var()) {
            self.unwatch(clause);
            self.rewrite(clause, &lits);
            self.watch(clause);
        }
    }

    fn note_gain(&mut self, lits: &[Lit]) {
        for lit in lits {
            let pending = &mut self.pending[lit.var()];
            pending.subsumption = true;
            pending.addition = true;
        }
    }

    fn note_loss(&mut self, clause: ClauseRef) {
        let (lits, learned) = (
            self.arena.lits(clause),
            self.arena.header(clause).is_learned(),
        );
        // The final conflict must stay in the proof.
        if !self.refuted {
            self.tracer
                .delete(&self.mapping, lits, learned && lits.len() > 2);
        }
        if !learned {
            for lit in lits {
                self.pending[lit.var()].elimination = true;
            }
        }
    }

    /// Shows `visit` the literals of a reason. Those of a long clause include the implied, true one.
    #[inline(always)]
    pub(super) fn for_each_in(&self, reason: Reason, mut visit: impl FnMut(Lit)) {
        if reason.is_binary() {
            visit(reason.other());
        } else if reason.is_lazy() {
            self.all_in_lazy(reason, true, &mut |lit| {
                visit(lit);
                true
            });
        } else {
            for &lit in self.arena.lits(reason.clause()) {
                visit(lit);
            }
        }
    }

    /// The literal that has taken the place of an external one, or itself; or its value at level 0.
    pub(super) fn representative(&mut self, lit: Lit) -> Result<Lit, bool> {
        match self.mapping.resolve(lit) {
            Mapped::Internal(internal) if self.trail.is_fixed(internal) => {
                Err(self.trail.is_true(internal))
            }
            Mapped::Internal(internal) => Ok(self.mapping.external(internal)),
            Mapped::Fixed(value) => Err(value),
            Mapped::Eliminated(external) => Ok(external),
        }
    }

    /// The irredundant clauses of the watched store, as they are under the units.
    pub(super) fn to_formula(&self) -> Formula {
        let (mut formula, mut open) = (Formula::with_variables(self.variables()), Vec::new());
        self.for_each_irredundant(|clause| {
            if self.trail.simplify(clause, &mut open) {
                formula.add_clause(&open);
            }
        });
        formula
    }

    /// As [`Store::to_formula`], over the external variables.
    pub(super) fn to_external_formula(&self) -> Formula {
        let mut formula = self.to_formula();
        formula.rename(self.mapping.external_variables(), |lit| {
            self.mapping.external(lit)
        });
        formula
    }

    /// Panics unless the watch invariant holds. Propagation must be complete.
    pub(super) fn check_watches(&self) {
        let mut unseen = 2 * self.arena.clauses().count();
        for lit in Lit::all(self.variables()) {
            for watch in self.watches.of(lit) {
                let mut clause = &[lit, watch.blocker][..];
                if !watch.reason.is_binary() {
                    clause = self.arena.lits(watch.reason.clause());
                    unseen -= 1;
                }
                let is_satisfied = self.trail.satisfies(clause);
                assert!(clause[..2].contains(&lit) && (is_satisfied || !self.trail.is_false(lit)));
            }
        }
        assert_eq!(unseen, 0);
    }

    /// Shows `visit` the irredundant clauses of the watched store.
    pub(super) fn for_each_irredundant(&self, mut visit: impl FnMut(&[Lit])) {
        for pair in self.watches.binaries() {
            visit(&pair);
        }
        for clause in self.arena.irredundant() {
            visit(self.arena.lits(clause));
        }
    }
}
