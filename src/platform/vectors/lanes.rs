//! Truth values for hundreds of assignments at once: one bit of each word, a *lane*, belongs to each.

use std::marker::PhantomData;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::{Isa, Line, Words};

/// The machine words in a [`Line`].
pub(crate) const WORDS: usize = 8;

pub(crate) const NO_LANE: Line = Line([0; WORDS]);
pub(crate) const EVERY_LANE: Line = Line([u64::MAX; WORDS]);

/// A truth value in each of 512 lanes.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<R>(Words, PhantomData<R>);

impl<R: Isa> Lanes<R> {
    #[inline(always)]
    pub(crate) fn load(line: Line) -> Self {
        // SAFETY: both types are 64 bytes of plain bits.
        let words = unsafe { std::mem::transmute::<Line, Words>(line) };
        Self(words, PhantomData)
    }

    #[inline(always)]
    pub(crate) fn store(self) -> Line {
        // SAFETY: both types are 64 bytes of plain bits.
        unsafe { std::mem::transmute::<Words, Line>(self.0) }
    }

    /// `yes` in the lanes that are set, and `no` in the others.
    #[inline(always)]
    pub(crate) fn select(self, yes: Self, no: Self) -> Self {
        self & yes | !self & no
    }
}

macro_rules! lane_by_lane {
    ($($trait:ident $method:ident $operation:ident),*) => {$(
        impl<R: Isa> $trait for Lanes<R> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(R::$operation(self.0, other.0), PhantomData)
            }
        }
    )*};
}
lane_by_lane!(BitAnd bitand and, BitOr bitor or, BitXor bitxor xor);

impl<R: Isa> Not for Lanes<R> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::load(EVERY_LANE)
    }
}
