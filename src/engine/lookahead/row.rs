//! The vector that every kernel computes with: a 32-bit word for each node of a batch.
//!
//! Kernels are written once, over an instruction set [`Isa`]. All sets round alike, so the search is the same on
//! every machine.

use std::marker::PhantomData;
use std::ops::{Add, BitAnd, BitOr, Div, Mul};

pub(super) use crate::platform::vectors::Isa;
use crate::platform::vectors::Words;

/// The nodes that are looked at together.
pub(super) const NODES: usize = 16;

/// A bit for each node of a batch.
pub(super) type NodeSet = u16;

/// A word for each node. Arithmetic reads the words as floats, and everything else as bits.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Row<I>(pub(super) Words, PhantomData<I>);

impl<I: Isa> Row<I> {
    pub(super) const ZERO: Self = Self::bits(0);
    pub(super) const FULL: Self = Self::bits(u32::MAX);

    #[inline(always)]
    pub(super) const fn bits(word: u32) -> Self {
        Self([word; NODES], PhantomData)
    }

    #[inline(always)]
    pub(super) const fn real(value: f32) -> Self {
        Self::bits(value.to_bits())
    }

    #[inline(always)]
    pub(super) fn real_at(&self, node: usize) -> f32 {
        f32::from_bits(self.0[node])
    }

    #[inline(always)]
    pub(super) fn without(self, other: Self) -> Self {
        Self(I::not_and(other.0, self.0), PhantomData)
    }

    /// The greater as unsigned integers, which also orders floats that are not negative.
    #[inline(always)]
    pub(super) fn max(self, other: Self) -> Self {
        Self(I::max(self.0, other.0), PhantomData)
    }

    #[inline(always)]
    pub(super) fn min(self, other: Self) -> Self {
        Self(I::min(self.0, other.0), PhantomData)
    }

    /// The nodes whose words have a bit in common.
    #[inline(always)]
    pub(super) fn overlap(self, other: Self) -> NodeSet {
        I::overlap(self.0, other.0)
    }

    #[inline(always)]
    pub(super) fn nonzero(self) -> NodeSet {
        self.overlap(self)
    }

    /// These words for the nodes in `set`, and those of `other` for the rest.
    #[inline(always)]
    pub(super) fn within_else(self, set: NodeSet, other: Self) -> Self {
        Self(I::select(set, self.0, other.0), PhantomData)
    }

    /// These words where `flags` has one of `bits`, and zero elsewhere.
    #[inline(always)]
    pub(super) fn where_set(self, flags: Self, bits: u32) -> Self {
        Self(
            I::where_overlap(self.0, flags.0, [bits; NODES]),
            PhantomData,
        )
    }

    /// These words for the nodes in `set`, and zero for the rest.
    #[inline(always)]
    pub(super) fn within(self, set: NodeSet) -> Self {
        self.within_else(set, Self::ZERO)
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $instruction:ident),*) => {$(
        impl<I: Isa> $operator for Row<I> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(I::$instruction(self.0, other.0), PhantomData)
            }
        }
    )*};
}

operators!(BitAnd bitand and, BitOr bitor or, Add add add, Mul mul mul, Div div div);
