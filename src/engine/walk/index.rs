//! The occurrence index that all walkers of a team share, in the narrowest integers that the formula allows.
//!
//! Each literal has a row of the clauses that hold it. Rows are padded to whole chunks with spare clauses, whose
//! numbers follow the real ones, so that the loops over them are unrolled and have no remainder.

use std::borrow::Cow;
use std::sync::Arc;

use crate::cnf::{Formula, Lit, LitMap};
use crate::platform::prefetch;

/// The clauses in a chunk, and the number of spare ones.
pub(super) const CHUNK: usize = 4;

/// An unsigned integer that holds a clause's number, a clause's support or a break count.
pub(super) trait Word: Copy + Default + Send + Sync + 'static {
    /// Keeps the low bits.
    fn new(value: u64) -> Self;
    fn get(self) -> u64;
}

macro_rules! word {
    ($($integer:ty),*) => {$(
        impl Word for $integer {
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
#[derive(Clone, Copy, Debug)]
pub(super) struct Lengths {
    pub(super) longest: usize,
    pub(super) mean: f64,
    pub(super) are_uniform: bool,
}

impl Lengths {
    pub(super) fn of(formula: &Formula) -> Self {
        let (literals, clauses) = (formula.literals().len(), formula.clause_count());
        let longest = formula.clauses().map(<[Lit]>::len).max().unwrap_or(0);
        Self {
            longest,
            mean: literals as f64 / clauses.max(1) as f64,
            are_uniform: longest * clauses == literals,
        }
    }
}

pub(super) struct Index<'a, W> {
    pub(super) formula: Cow<'a, Formula>,
    pub(super) lengths: Lengths,
    /// In chunks.
    pub(super) longest_row: usize,
    /// Where each literal's row starts among the chunks.
    bounds: Vec<u32>,
    chunks: Vec<[W; CHUNK]>,
}

impl<'a, W: Word> Index<'a, W> {
    pub(super) fn new(formula: Cow<'a, Formula>, lengths: Lengths) -> Arc<Self> {
        let mut counts = LitMap::new(formula.variable_count(), 0u32);
        formula.literals().iter().for_each(|&lit| counts[lit] += 1);
        let ends = counts.as_slice().iter().scan(0, |end, count| {
            *end += count.div_ceil(CHUNK as u32);
            Some(*end)
        });
        let bounds: Vec<u32> = std::iter::once(0).chain(ends).collect();
        let spare = std::array::from_fn(|place| W::new((formula.clause_count() + place) as u64));
        let mut chunks = vec![spare; bounds[bounds.len() - 1] as usize];
        counts.as_mut_slice().fill(0);
        for (number, clause) in (0..).zip(formula.clauses()) {
            for &lit in clause {
                let place = CHUNK * bounds[lit.index()] as usize + counts[lit] as usize;
                chunks.as_flattened_mut()[place] = W::new(number);
                counts[lit] += 1;
            }
        }
        let rows = bounds.windows(2).map(|ends| (ends[1] - ends[0]) as usize);
        Arc::new(Self {
            formula,
            lengths,
            longest_row: rows.max().unwrap_or(0),
            bounds,
            chunks,
        })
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

/// What no clause's support in a walk's state exceeds, not even that of a spare clause, which starts each flip at 8n.
fn support_bound(variables: usize, longest_clause: usize) -> u64 {
    4 * variables as u64 * longest_clause.max(3) as u64
}

/// An index of any width.
pub(super) enum AnyIndex<'a> {
    Narrow(Arc<Index<'a, u16>>),
    Usual(Arc<Index<'a, u32>>),
    Wide(Arc<Index<'a, u64>>),
}

impl<'a> AnyIndex<'a> {
    pub(super) fn new(formula: Cow<'a, Formula>) -> Self {
        let lengths = Lengths::of(&formula);
        let supports = support_bound(formula.variable_count(), lengths.longest);
        match supports.max((formula.clause_count() + CHUNK) as u64) {
            ..=0xffff => Self::Narrow(Index::new(formula, lengths)),
            0x1_0000..=0xffff_ffff => Self::Usual(Index::new(formula, lengths)),
            _ => Self::Wide(Index::new(formula, lengths)),
        }
    }
}

/// Evaluates `$body` with `$index` bound to the `Arc<Index>` inside an [`AnyIndex`].
macro_rules! with_index {
    ($any:expr, |$index:ident| $body:expr) => {
        match $any {
            AnyIndex::Narrow($index) => $body,
            AnyIndex::Usual($index) => $body,
            AnyIndex::Wide($index) => $body,
        }
    };
}
pub(super) use with_index;
