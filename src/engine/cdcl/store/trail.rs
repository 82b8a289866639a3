//! The partial assignment: the true literals in the order in which they were set, and why.
//!
//! A literal's level is the highest among the others of its reason. After chronological backtracking
//! that may be lower than the level of its neighbours on the trail. Such an *out-of-order* literal outlives
//! them, and is propagated again. Invariant: a literal comes after all others of its reason.

use super::ClauseRef;
use crate::cnf::{Lit, LitMap, Var, VarMap};

/// A clause, as the cause of an assignment: a reference, or for a binary clause its other, false literal. For a *lazy*
/// one, which a theory has yet to give, it is the implied literal. No watch has such a reason.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reason(u32);

impl Reason {
    const BINARY: u32 = 1 << 31;
    const LAZY: u32 = 3 << 30;
    /// For decisions, and for units at level 0.
    pub(crate) const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    pub(crate) fn binary(other: Lit) -> Self {
        Self(Self::BINARY | other.code())
    }

    #[inline(always)]
    pub(crate) fn long(clause: ClauseRef) -> Self {
        Self(clause.0)
    }

    #[inline(always)]
    pub(crate) fn is_binary(self) -> bool {
        self.0.cast_signed() < Self::LAZY.cast_signed()
    }

    #[inline(always)]
    pub(crate) fn lazy(implied: Lit) -> Self {
        Self(Self::LAZY | implied.code())
    }

    /// Whether it names no clause of the store, which holds for [`Reason::NONE`] too.
    #[inline(always)]
    pub(crate) fn is_lazy(self) -> bool {
        self.0 >= Self::LAZY
    }

    pub(super) fn implied(self) -> Lit {
        Lit::from_code(self.0 & !Self::LAZY)
    }

    #[inline(always)]
    pub(crate) fn other(self) -> Lit {
        debug_assert!(self.is_binary());
        Lit::from_code(self.0 & !Self::BINARY)
    }

    #[inline(always)]
    pub(crate) fn clause(self) -> ClauseRef {
        debug_assert!(self.0 < Self::BINARY);
        ClauseRef(self.0)
    }

    /// The clause, or the arena's first for a binary one: something to prefetch without a branch.
    #[inline(always)]
    pub(super) fn clause_or_first(self) -> ClauseRef {
        ClauseRef(std::hint::select_unpredictable(self.is_binary(), 0, self.0))
    }
}

/// When and why a variable was set. Stale while it is unassigned.
#[derive(Clone, Copy, Default)]
pub(crate) struct VarData {
    pub(crate) level: u32,
    pub(crate) position: u32,
    pub(crate) reason: Reason,
}

#[derive(Default)]
pub(crate) struct Trail {
    /// 1 for true, -1 for false, 0 for unassigned.
    values: LitMap<i8>,
    var_data: VarMap<VarData>,
    /// Has a slot for every variable; the first `len` are in use.
    lits: VarMap<Lit>,
    len: usize,
    /// Where each level above 0 starts.
    starts: Vec<u32>,
    /// The literals before this position have been propagated.
    pub(super) propagated: usize,
    /// No literal from this position on is out of order.
    out_of_order_end: usize,
}

impl Trail {
    pub(super) fn grow_to(&mut self, variables: usize) {
        self.values.resize(variables, 0);
        self.var_data.resize(variables, VarData::default());
        self.lits.resize(variables, Lit::FILLER);
    }

    pub(crate) fn variables(&self) -> usize {
        self.var_data.len()
    }

    /// By the literal's index.
    #[inline(always)]
    pub(super) fn values(&self) -> &[i8] {
        &self.values
    }

    #[inline(always)]
    pub(crate) fn is_true(&self, lit: Lit) -> bool {
        self.values[lit] > 0
    }

    #[inline(always)]
    pub(crate) fn is_false(&self, lit: Lit) -> bool {
        self.values[lit] < 0
    }

    #[inline(always)]
    pub(crate) fn is_assigned(&self, var: Var) -> bool {
        self.values[var.positive()] != 0
    }

    #[inline(always)]
    pub(crate) fn data(&self, var: Var) -> &VarData {
        &self.var_data[var]
    }

    /// Whether the literal has a value at level 0.
    pub(crate) fn is_fixed(&self, lit: Lit) -> bool {
        self.values[lit] != 0 && self.level_of(lit) == 0
    }

    /// The level of an assigned literal, or of its negation.
    #[inline(always)]
    pub(crate) fn level_of(&self, lit: Lit) -> u32 {
        self.var_data[lit.var()].level
    }

    #[inline(always)]
    pub(crate) fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline(always)]
    pub(crate) fn lits(&self) -> &[Lit] {
        &(*self.lits)[..self.len]
    }

    /// How many literals are true.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Tells whether no literal of `clause` is true. If so, `open` gets those that are not false.
    #[inline]
    pub(crate) fn simplify(&self, clause: &[Lit], open: &mut Vec<Lit>) -> bool {
        if self.satisfies(clause) {
            return false;
        }
        open.clear();
        open.extend(clause.iter().filter(|&&lit| !self.is_false(lit)));
        true
    }

    #[inline]
    pub(crate) fn satisfies(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&lit| self.is_true(lit))
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.len == self.variables()
    }

    /// The literals before the decision that follows `level`.
    pub(crate) fn up_to(&self, level: u32) -> &[Lit] {
        &self.lits()[..self
            .starts
            .get(level as usize)
            .map_or(self.len, |&start| start as usize)]
    }

    /// The first literal of a level above 0 that is not empty.
    pub(crate) fn decision(&self, level: u32) -> Lit {
        self.lits()[self.starts[level as usize - 1] as usize]
    }

    #[inline(always)]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.assign_at(self.level(), lit, reason);
    }

    /// Whether the stretch of the current level may hold a literal of a lower one.
    #[inline(always)]
    pub(crate) fn has_out_of_order(&self) -> bool {
        self.starts
            .last()
            .is_some_and(|&start| self.out_of_order_end > start as usize)
    }

    /// Assigns a literal that a level below the current one may already imply.
    #[inline(always)]
    pub(crate) fn assign_at(&mut self, level: u32, lit: Lit, reason: Reason) {
        if level < self.level() {
            self.out_of_order_end = self.len + 1;
        }
        assert!(lit.index() < self.values().len());
        // SAFETY: that has just been checked.
        unsafe { self.assign_unchecked(level, lit, reason) }
    }

    /// Assigns a literal. If it is out of order, the caller must have noted that.
    ///
    /// # Safety
    ///
    /// `lit` must have a value.
    #[inline(always)]
    pub(super) unsafe fn assign_unchecked(&mut self, level: u32, lit: Lit, reason: Reason) {
        debug_assert!(!self.is_assigned(lit.var()));
        let data = VarData {
            level,
            position: self.len as u32,
            reason,
        };
        self.lits[Var::new(self.len)] = lit;
        self.len += 1;
        // SAFETY: the tables grow together, so the negation has a value too, and the variable an origin.
        unsafe {
            *self.values.get_unchecked_mut(lit.index()) = 1;
            *self.values.get_unchecked_mut((!lit).index()) = -1;
            *self.var_data.get_unchecked_mut(lit.var().index()) = data;
        }
    }

    pub(crate) fn decide(&mut self, lit: Lit) {
        self.starts.push(self.len as u32);
        self.assign(lit, Reason::NONE);
    }

    /// Gives an assumption its level, which stays empty if it is true already. Returns false if it is false.
    pub(crate) fn assume(&mut self, lit: Lit) -> bool {
        match self.values[lit] {
            0 => self.decide(lit),
            1 => self.starts.push(self.len as u32),
            _ => return false,
        }
        true
    }

    /// Undoes all levels above `level`.
    pub(crate) fn backtrack(&mut self, level: u32) {
        self.backtrack_with(level, |_| {});
    }

    /// Undoes all levels above `level`, and shows each undone literal to `undone`.
    #[inline]
    pub(crate) fn backtrack_with(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        let Some(&start) = self.starts.get(level as usize) else {
            return;
        };
        let (start, mut kept) = (start as usize, start as usize);
        for position in start..self.len {
            let lit = self.lits[Var::new(position)];
            if position < self.out_of_order_end && self.var_data[lit.var()].level <= level {
                self.var_data[lit.var()].position = kept as u32;
                self.lits[Var::new(kept)] = lit;
                kept += 1;
            } else {
                self.values[lit] = 0;
                self.values[!lit] = 0;
                undone(lit);
            }
        }
        self.len = kept;
        self.propagated = start;
        self.out_of_order_end = self.out_of_order_end.min(kept);
        self.starts.truncate(level as usize);
    }
}
