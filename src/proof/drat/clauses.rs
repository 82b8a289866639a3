//! Every clause of the formula and the proof, in one arena that only grows, and an index that finds one by its literals.
//!
//! A clause is a few header words followed by its literals, each at most once. Invariant: a [`ClauseRef`] comes from
//! [`Clauses::push`] on the same arena, so its header and literals are in bounds. References rise in order of creation.

use rustc_hash::FxHashMap;

use crate::cnf::{Lit, LitSet};
use crate::proof::{CheckError, clause_hash};

/// Where a clause starts in the arena.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ClauseRef(u32);

impl ClauseRef {
    pub(super) const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// Not in the formula at this point of the proof, or true whenever it is.
    Absent,
    /// In the formula, and not known to be needed.
    NonCore,
    /// In the formula, and needed for the refutation.
    Core,
}

/// The header's words: the next clause with the same hash, the LRAT number, the state, and the length.
const NEXT: usize = 0;
const ID: usize = 1;
const STATE: usize = 2;
const LENGTH: usize = 3;
const HEADER: usize = 4;

#[derive(Default)]
pub(super) struct Clauses {
    words: Vec<Lit>,
    /// For each hash, the latest clause that may still be deleted.
    latest: FxHashMap<u32, ClauseRef>,
}

impl Clauses {
    /// Stores an absent clause without a number.
    pub(super) fn push(&mut self, literals: &[Lit]) -> Result<ClauseRef, CheckError> {
        let start = self.words.len();
        if start + HEADER + literals.len() >= u32::MAX as usize {
            return Err(CheckError::TooLarge);
        }
        let length = literals.len() as u32;
        let header = [ClauseRef::NONE.0, 0, State::Absent as u32, length];
        self.words.extend(header.map(Lit::from_code));
        self.words.extend_from_slice(literals);
        Ok(ClauseRef(start as u32))
    }

    /// The clauses in this state, from `first` on.
    pub(super) fn all(&self, state: State, first: ClauseRef) -> impl Iterator<Item = ClauseRef> {
        let at = |start: usize| (start < self.words.len()).then_some(ClauseRef(start as u32));
        std::iter::successors(at(first.0 as usize), move |&clause| {
            at(self.span(clause).end)
        })
        .filter(move |&clause| self.state(clause) == state)
    }

    pub(super) fn core(&self) -> impl Iterator<Item = ClauseRef> {
        self.all(State::Core, ClauseRef::default())
    }

    #[inline]
    pub(super) fn literals(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[self.span(clause)]
    }

    #[inline]
    pub(super) fn literals_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let span = self.span(clause);
        &mut self.words[span]
    }

    #[inline]
    pub(super) fn state(&self, clause: ClauseRef) -> State {
        [State::Absent, State::NonCore, State::Core][self.field(clause, STATE) as usize]
    }

    pub(super) fn set_state(&mut self, clause: ClauseRef, state: State) {
        self.set_field(clause, STATE, state as u32);
    }

    /// The clause's number in LRAT, or 0 if it has none yet.
    pub(super) fn id(&self, clause: ClauseRef) -> u32 {
        self.field(clause, ID)
    }

    pub(super) fn set_id(&mut self, clause: ClauseRef, id: u32) {
        self.set_field(clause, ID, id);
    }

    /// Lets [`Clauses::withdraw`] find the clause. Tells whether it is the only one with its hash.
    pub(super) fn enter(&mut self, clause: ClauseRef) -> bool {
        let next = self.latest.insert(hash(self.literals(clause)), clause);
        self.set_field(clause, NEXT, next.unwrap_or(ClauseRef::NONE).0);
        next.is_none()
    }

    /// Takes the latest copy of a clause out of the index.
    pub(super) fn withdraw(&mut self, literals: &LitSet) -> Option<ClauseRef> {
        let hash = hash(literals);
        let is_same = |other: &[Lit]| {
            other.len() == literals.len() && other.iter().all(|&lit| literals.has(lit))
        };
        let (mut previous, mut clause) = (None, *self.latest.get(&hash)?);
        while !is_same(self.literals(clause)) {
            (previous, clause) = (Some(clause), self.next(clause)?);
        }
        match (previous, self.next(clause)) {
            (Some(previous), _) => self.set_field(previous, NEXT, self.field(clause, NEXT)),
            (None, Some(next)) => _ = self.latest.insert(hash, next),
            (None, None) => _ = self.latest.remove(&hash),
        }
        Some(clause)
    }

    /// Frees the index, once nothing more will be deleted.
    pub(super) fn drop_index(&mut self) {
        self.latest = FxHashMap::default();
    }

    fn next(&self, clause: ClauseRef) -> Option<ClauseRef> {
        Some(ClauseRef(self.field(clause, NEXT))).filter(|&next| next != ClauseRef::NONE)
    }

    #[inline]
    fn span(&self, clause: ClauseRef) -> std::ops::Range<usize> {
        let start = clause.0 as usize + HEADER;
        start..start + self.field(clause, LENGTH) as usize
    }

    #[inline]
    fn field(&self, clause: ClauseRef, field: usize) -> u32 {
        self.words[clause.0 as usize + field].code()
    }

    fn set_field(&mut self, clause: ClauseRef, field: usize, value: u32) {
        self.words[clause.0 as usize + field] = Lit::from_code(value);
    }
}

pub(super) fn hash(literals: &[Lit]) -> u32 {
    (clause_hash(literals.iter().copied()) >> 32) as u32
}
