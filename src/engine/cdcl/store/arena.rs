//! Clauses in one vector of words: a prefix of two words, then the literals.
//!
//! A [`ClauseRef`] is the offset of a prefix. A clause that shrinks leaves zero words behind it, which a
//! walk over the arena skips.
//!
//! Propagation reads clauses without bounds checks, and rests on these invariants, which no safe call
//! can break:
//! - Just the first word of a prefix has its top bit set, so a stale reference is caught, or names
//!   another clause.
//! - A clause has at least two literals, all below [`Arena::literal_bound`], and resumes within them.
//! - Clauses stay where they are for as long as [`Arena::generation`] stays the same.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::cnf::Lit;
use crate::platform::prefetch;

const PREFIX_WORDS: usize = 2;
/// Marks the first word of a clause.
const TAG: u32 = 1 << 31;
/// The zero word.
const PADDING: Lit = Lit::from_code(0);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ClauseRef(pub(crate) u32);

/// Why a clause is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Part of the formula.
    Irredundant,
    /// Implied by the formula, and kept only while it is useful. Its glue is the number of decision
    /// levels that it joined, that of the conflict aside.
    Learned { glue: u32 },
}

#[repr(C)]
struct Prefix {
    tagged_len: u32,
    /// Where the last search for a new watch ended: from 2 to the length, and not negative.
    resume: i16,
    header: Header,
}

#[repr(C)]
pub(crate) struct Header {
    glue: u8,
    /// Three flags, and above them the *used* counter.
    bits: u8,
}

impl Header {
    /// What a clause's *used* counter is set to when it takes part in a conflict. Each reduction takes one off.
    pub(crate) const JUST_USED: u8 = 15;
    const LEARNED: u8 = 1;
    const GARBAGE: u8 = 2;
    const AWAITS_VIVIFICATION: u8 = 4;
    const USED_SHIFT: u8 = 3;

    pub(crate) fn is_learned(&self) -> bool {
        self.bits & Self::LEARNED != 0
    }

    pub(crate) fn make_irredundant(&mut self) {
        self.bits &= !Self::LEARNED;
    }

    pub(crate) fn is_garbage(&self) -> bool {
        self.bits & Self::GARBAGE != 0
    }

    pub(super) fn make_garbage(&mut self) {
        self.bits |= Self::GARBAGE;
    }

    pub(crate) fn awaits_vivification(&self) -> bool {
        self.bits & Self::AWAITS_VIVIFICATION != 0
    }

    pub(crate) fn set_awaits_vivification(&mut self, awaits: bool) {
        self.bits = self.bits & !Self::AWAITS_VIVIFICATION
            | if awaits { Self::AWAITS_VIVIFICATION } else { 0 };
    }

    pub(crate) fn glue(&self) -> u32 {
        self.glue.into()
    }

    pub(crate) fn set_glue(&mut self, glue: u32) {
        self.glue = glue.min(u8::MAX.into()) as u8;
    }

    pub(crate) fn used(&self) -> u8 {
        self.bits >> Self::USED_SHIFT
    }

    pub(crate) fn set_used(&mut self, used: u8) {
        self.bits = self.bits & ((1 << Self::USED_SHIFT) - 1)
            | (used & Self::JUST_USED) << Self::USED_SHIFT;
    }
}

/// A number that no other arena has had, nor this one with its clauses elsewhere.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Generation(u64);

impl Default for Generation {
    fn default() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Default)]
pub(crate) struct Arena {
    words: Vec<Lit>,
    generation: Generation,
    literal_bound: usize,
}

impl Arena {
    /// References leave their top bit to the watches, which mark binary clauses with it.
    pub(crate) const WORD_LIMIT: usize = 1 << 31;

    /// The input may take this many words. The rest is for learned clauses.
    pub(crate) const INPUT_WORD_LIMIT: usize = Self::WORD_LIMIT / 8 * 7;

    pub(crate) fn is_nearly_full(&self) -> bool {
        self.words.len() > Self::WORD_LIMIT / 16 * 15
    }

    /// The words that `clauses` clauses of `literals` literals in all take.
    pub(crate) fn words_for(clauses: usize, literals: usize) -> usize {
        PREFIX_WORDS * clauses + literals
    }

    pub(crate) fn words(&self) -> usize {
        self.words.len()
    }

    pub(super) fn generation(&self) -> Generation {
        self.generation
    }

    /// Above the index of every literal in a clause, garbage included.
    pub(super) fn literal_bound(&self) -> usize {
        self.literal_bound
    }

    fn admit(&mut self, lits: &[Lit]) {
        self.literal_bound = lits
            .iter()
            .fold(self.literal_bound, |bound, lit| bound.max(lit.index() + 1));
        assert!(lits.len() >= 2 && self.literal_bound <= TAG as usize);
    }

    pub(super) fn push(&mut self, lits: &[Lit], kind: Kind) -> ClauseRef {
        self.admit(lits);
        assert!(
            self.words.len() + PREFIX_WORDS + lits.len() < Self::WORD_LIMIT,
            "the clause arena is full"
        );
        let clause = ClauseRef(self.words.len() as u32);
        self.words
            .extend([Lit::from_code(TAG | lits.len() as u32), PADDING]);
        self.words.extend_from_slice(lits);
        let Prefix { resume, header, .. } = self.parts_mut(clause).0;
        *resume = 2;
        if let Kind::Learned { glue } = kind {
            header.bits = Header::LEARNED;
            header.set_glue(glue);
            header.set_used(Header::JUST_USED);
        }
        clause
    }

    #[inline(always)]
    fn check(&self, clause: ClauseRef) {
        assert!(
            self.words[clause.0 as usize].code() & TAG != 0,
            "a clause reference is stale"
        );
    }

    #[inline(always)]
    fn parts(&self, clause: ClauseRef) -> (&Prefix, &[Lit]) {
        self.check(clause);
        // SAFETY: a tagged word starts a prefix, which has the size and alignment of two words, and is followed by its literals.
        unsafe {
            let start = self.words.as_ptr().add(clause.0 as usize);
            let prefix: &Prefix = &*start.cast();
            let len = (prefix.tagged_len & !TAG) as usize;
            (
                prefix,
                std::slice::from_raw_parts(start.add(PREFIX_WORDS), len),
            )
        }
    }

    #[inline(always)]
    fn parts_mut(&mut self, clause: ClauseRef) -> (&mut Prefix, &mut [Lit]) {
        self.check(clause);
        // SAFETY: the reference has just been checked.
        unsafe { self.parts_unchecked(clause) }
    }

    /// # Safety
    ///
    /// `clause` must have been checked in this generation.
    #[inline(always)]
    unsafe fn parts_unchecked(&mut self, clause: ClauseRef) -> (&mut Prefix, &mut [Lit]) {
        debug_assert!(self.words[clause.0 as usize].code() & TAG != 0);
        // SAFETY: as for `parts`, and the two do not overlap.
        unsafe {
            let start = self.words.as_mut_ptr().add(clause.0 as usize);
            let prefix: &mut Prefix = &mut *start.cast();
            let len = (prefix.tagged_len & !TAG) as usize;
            (
                prefix,
                std::slice::from_raw_parts_mut(start.add(PREFIX_WORDS), len),
            )
        }
    }

    /// Where the search for a new watch resumes, and the literals.
    ///
    /// # Safety
    ///
    /// `clause` must have been checked in this generation. The caller may only write literals below the
    /// bound, and a position of one from 2 on.
    #[inline(always)]
    pub(super) unsafe fn watched(&mut self, clause: ClauseRef) -> (&mut i16, &mut [Lit]) {
        // SAFETY: the caller's promise.
        let (prefix, lits) = unsafe { self.parts_unchecked(clause) };
        (&mut prefix.resume, lits)
    }

    #[inline(always)]
    pub(crate) fn header(&self, clause: ClauseRef) -> &Header {
        &self.parts(clause).0.header
    }

    #[inline(always)]
    pub(crate) fn header_mut(&mut self, clause: ClauseRef) -> &mut Header {
        &mut self.parts_mut(clause).0.header
    }

    #[inline(always)]
    pub(crate) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        self.parts(clause).1
    }

    /// Starts loading the prefix and the first literals, which often lie in two cache lines.
    #[inline(always)]
    pub(crate) fn prefetch(&self, clause: ClauseRef) {
        const LIKELY_WORDS: usize = 8;
        let start = self.words.as_ptr().wrapping_add(clause.0 as usize);
        prefetch(start);
        prefetch(start.wrapping_add(LIKELY_WORDS));
    }

    /// Replaces the literals by at least two others, and no more than there were.
    pub(super) fn overwrite(&mut self, clause: ClauseRef, new: &[Lit]) {
        self.admit(new);
        let (prefix, lits) = self.parts_mut(clause);
        let (kept, freed) = lits.split_at_mut(new.len());
        kept.copy_from_slice(new);
        freed.fill(PADDING);
        prefix.tagged_len = TAG | new.len() as u32;
        prefix.resume = 2;
        prefix
            .header
            .set_glue(prefix.header.glue().min(new.len() as u32 - 1));
    }

    /// Drops the garbage, and replaces each literal of the rest.
    pub(super) fn rename(&mut self, renamed: impl Fn(Lit) -> Lit) {
        self.compact();
        let (mut offset, mut bound) = (0, 0);
        // Should `renamed` panic half-way, no table is long enough.
        self.literal_bound = TAG as usize;
        while let Some(clause) = self.next_clause(&mut offset) {
            for lit in self.parts_mut(clause).1 {
                *lit = Lit::from_code(renamed(*lit).code() & !TAG);
                bound = bound.max(lit.index() + 1);
            }
        }
        self.literal_bound = bound;
    }

    /// The first clause at or after `offset` that is not garbage, which `offset` is then moved past.
    /// A loop over this may change the clauses, where one over [`Arena::clauses`] may not.
    #[inline]
    pub(crate) fn next_clause(&self, offset: &mut usize) -> Option<ClauseRef> {
        loop {
            if *self.words.get(*offset)? == PADDING {
                *offset += 1;
                continue;
            }
            let clause = ClauseRef(*offset as u32);
            *offset += PREFIX_WORDS + self.lits(clause).len();
            if !self.header(clause).is_garbage() {
                return Some(clause);
            }
        }
    }

    /// The clauses that are not garbage, oldest first.
    pub(crate) fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        let mut offset = 0;
        std::iter::from_fn(move || self.next_clause(&mut offset))
    }

    pub(crate) fn irredundant(&self) -> impl Iterator<Item = ClauseRef> {
        self.clauses()
            .filter(|&clause| !self.header(clause).is_learned())
    }

    /// Slides the clauses down over garbage and padding.
    pub(crate) fn compact(&mut self) {
        let (mut offset, mut end) = (0, 0);
        while let Some(clause) = self.next_clause(&mut offset) {
            let start = clause.0 as usize;
            if start != end {
                self.words.copy_within(start..offset, end);
            }
            end += offset - start;
        }
        self.words.truncate(end);
        self.generation = Generation::default();
    }

    /// Keeps room to grow by half, which the clauses learned until the next reduction may need.
    pub(super) fn release_spare_memory(&mut self) {
        if self.words.capacity() > 2 * self.words.len() {
            self.words
                .shrink_to(self.words.len() + self.words.len() / 2);
        }
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.words.shrink_to_fit();
    }
}
