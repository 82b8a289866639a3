//! The occurrence index that all walkers of a team share, in the narrowest integers that the formula allows.
//!
//! Each literal has a row of the clauses that hold it. Rows are padded to whole chunks with spare clauses, whose
//! numbers follow the real ones, so that the loops over them are unrolled and have no remainder.
//!
//! Invariant, on which unchecked accesses rely: every entry of a row is below [`Index::clause_bound`]. An index
//! never changes once it is built.

use std::borrow::Cow;

use crate::cnf::{Formula, Lit};
use crate::platform::prefetch;

/// The clauses in a chunk, and the number of spare ones.
pub(super) const CHUNK: usize = 4;

/// An unsigned integer that holds a clause's number, a clause's support or a break count.
///
/// # Safety
///
/// `Self::new(value).get()` must be at most `value`.
pub(super) unsafe trait Word: Copy + Default + Send + Sync + 'static {
    /// Keeps the low bits.
    fn new(value: u64) -> Self;
    fn get(self) -> u64;
}

macro_rules! word {
    ($($integer:ty),*) => {$(
        // SAFETY: dropping high bits makes no number larger.
        unsafe impl Word for $integer {
            #[inline(always)]
            fn new(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> u64 {
                self.into()
            }
        }
    )*};
}
word!(u16, u32, u64);

/// The lengths of a formula's clauses.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    pub(super) longest: usize,
    pub(super) mean: f64,
    are_uniform: bool,
    /// The share of the clauses whose length is the mean, rounded.
    pub(super) typical_share: f64,
}

impl Lengths {
    pub(super) fn of(formula: &Formula) -> Self {
        let (literals, clauses) = (formula.literal_count(), formula.clause_count());
        let longest = formula.clauses().map(<[Lit]>::len).max().unwrap_or(0);
        let mean = literals as f64 / clauses.max(1) as f64;
        let typical = formula
            .clauses()
            .filter(|clause| clause.len() == mean.round() as usize);
        Self {
            longest,
            mean,
            typical_share: typical.count() as f64 / clauses.max(1) as f64,
            are_uniform: longest * clauses == literals,
        }
    }
}

pub(super) struct Index<'a, W> {
    formula: Cow<'a, Formula>,
    lengths: Lengths,
    /// In chunks.
    pub(super) longest_row: usize,
    /// Where each literal's row starts among the chunks.
    bounds: Vec<u32>,
    chunks: Vec<[W; CHUNK]>,
}

impl<'a, W: Word> Index<'a, W> {
    pub(super) fn new(formula: Cow<'a, Formula>, lengths: Lengths) -> Self {
        let mut counts = formula.occurrence_counts();
        let ends = counts.iter().scan(0, |end, count| {
            *end += count.div_ceil(CHUNK as u32);
            Some(*end)
        });
        let bounds: Vec<u32> = std::iter::once(0).chain(ends).collect();
        let spare = std::array::from_fn(|place| W::new((formula.clause_count() + place) as u64));
        let mut chunks = vec![spare; bounds[bounds.len() - 1] as usize];
        counts.fill(0);
        for (number, clause) in (0..).zip(formula.clauses()) {
            for &lit in clause {
                let place = CHUNK * bounds[lit.index()] as usize + counts[lit] as usize;
                chunks.as_flattened_mut()[place] = W::new(number);
                counts[lit] += 1;
            }
        }
        let rows = bounds.windows(2).map(|ends| (ends[1] - ends[0]) as usize);
        Self {
            lengths,
            formula,
            longest_row: rows.max().unwrap_or(0),
            bounds,
            chunks,
        }
    }

    pub(super) fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The number of clauses, the spare ones included.
    #[inline(always)]
    pub(super) fn clause_bound(&self) -> usize {
        self.formula.clause_count() + CHUNK
    }

    /// The clauses that hold `lit`, and some spare ones.
    #[inline(always)]
    pub(super) fn row(&self, lit: Lit) -> &[[W; CHUNK]] {
        &self.chunks[self.bounds[lit.index()] as usize..self.bounds[lit.index() + 1] as usize]
    }

    /// The rows of `lit` and of its negation, which lie side by side.
    #[inline(always)]
    pub(super) fn both_rows(&self, lit: Lit) -> &[W] {
        let first = lit.var().positive().index();
        self.chunks[self.bounds[first] as usize..self.bounds[first + 2] as usize].as_flattened()
    }

    #[inline(always)]
    pub(super) fn prefetch_bounds(&self, lit: Lit) {
        prefetch(self.bounds.as_ptr().wrapping_add(lit.index()));
    }

    #[inline(always)]
    pub(super) fn clause(&self, clause: W) -> &[Lit] {
        let (clause, length) = (clause.get() as usize, self.lengths.longest);
        // Where the place can be computed, a cache miss is saved.
        if self.lengths.are_uniform {
            &self.formula.literals()[clause * length..][..length]
        } else {
            self.formula.clause(clause)
        }
    }
}

/// The largest number that a [`Word`] must hold. With n variables a literal weighs under 4n, and a spare clause starts
/// each flip at 8n.
pub(super) fn largest_word(formula: &Formula, lengths: Lengths) -> u64 {
    let support = 4 * formula.variable_count() as u64 * lengths.longest.max(3) as u64;
    support.max((formula.clause_count() + CHUNK) as u64)
}
