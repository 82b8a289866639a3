//! The vector that every kernel computes with: a 32-bit word for each node of a batch.
//!
//! Kernels are written once, over an instruction set [`Isa`]. All sets round alike, so the search is the same on
//! every machine. Invariant: the x86 sets are private, and [`Level::dispatch`] hands one out only to a processor
//! that has it.

use std::marker::PhantomData;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Sub};

/// The nodes that are looked at together.
pub(super) const NODES: usize = 16;

/// A bit for each node of a batch.
pub(super) type NodeSet = u16;

type Words = [u32; NODES];

/// The nodes in `set`.
#[inline(always)]
pub(super) fn nodes_in(set: NodeSet) -> impl Iterator<Item = usize> {
    ones(set.into())
}

/// The positions of the bits that are set in `word`.
#[inline(always)]
pub(super) fn ones(mut word: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then_some(word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}

/// Declares the operations that work word by word: the portable form, then the AVX2 and AVX-512 instructions.
macro_rules! instruction_sets {
    ($($name:ident: $portable:expr, $avx2:ident, $avx512:ident;)*) => {
        /// An instruction set. The provided methods are the portable ones.
        pub(super) trait Isa: Copy + 'static {
            $(#[inline(always)]
            fn $name(mut a: Words, b: Words) -> Words {
                let operation: fn(u32, u32) -> u32 = $portable;
                for node in 0..NODES {
                    a[node] = operation(a[node], b[node]);
                }
                a
            })*

            #[inline(always)]
            fn overlap(a: Words, b: Words) -> NodeSet {
                (0..NODES).fold(0, |set, node| set | NodeSet::from(a[node] & b[node] != 0) << node)
            }

            #[inline(always)]
            fn select(set: NodeSet, inside: Words, outside: Words) -> Words {
                std::array::from_fn(|node| if set & 1 << node != 0 { inside[node] } else { outside[node] })
            }

            /// Runs `kernel` on `state`. Only what is marked `inline(always)` is compiled for this set.
            #[inline(never)]
            fn run<S, R>(state: &mut S, kernel: impl FnOnce(&mut S) -> R) -> R {
                kernel(state)
            }
        }

        #[cfg(target_arch = "x86_64")]
        impl Isa for x86::Avx2 {
            $(#[inline(always)]
            fn $name(a: Words, b: Words) -> Words {
                let ([a, c], [b, d]) = (x86::halves(a), x86::halves(b));
                // SAFETY: the processor has AVX2 (the module's invariant).
                x86::cast(unsafe { [x86::$avx2(a, b), x86::$avx2(c, d)] })
            })*

            x86::avx2_specials!();
        }

        #[cfg(target_arch = "x86_64")]
        impl Isa for x86::Avx512 {
            $(#[inline(always)]
            fn $name(a: Words, b: Words) -> Words {
                // SAFETY: the processor has AVX-512 (the module's invariant).
                x86::cast(unsafe { x86::$avx512(x86::cast(a), x86::cast(b)) })
            })*

            x86::avx512_specials!();
        }
    };
}

instruction_sets! {
    and: |a, b| a & b, _mm256_and_si256, _mm512_and_si512;
    or: |a, b| a | b, _mm256_or_si256, _mm512_or_si512;
    not_and: |a, b| !a & b, _mm256_andnot_si256, _mm512_andnot_si512;
    shift_right: |a, b| a >> b, _mm256_srlv_epi32, _mm512_srlv_epi32;
    max: u32::max, _mm256_max_epu32, _mm512_max_epu32;
    min: u32::min, _mm256_min_epu32, _mm512_min_epu32;
    add: |a, b| (f32::from_bits(a) + f32::from_bits(b)).to_bits(), _mm256_add_ps, _mm512_add_ps;
    sub: |a, b| (f32::from_bits(a) - f32::from_bits(b)).to_bits(), _mm256_sub_ps, _mm512_sub_ps;
    mul: |a, b| (f32::from_bits(a) * f32::from_bits(b)).to_bits(), _mm256_mul_ps, _mm512_mul_ps;
    div: |a, b| (f32::from_bits(a) / f32::from_bits(b)).to_bits(), _mm256_div_ps, _mm512_div_ps;
}

#[derive(Clone, Copy)]
struct Portable;

impl Isa for Portable {}

#[cfg(target_arch = "x86_64")]
mod x86 {
    pub(super) use std::arch::x86_64::*;

    use super::Words;

    #[derive(Clone, Copy)]
    pub(super) struct Avx2;

    #[derive(Clone, Copy)]
    pub(super) struct Avx512;

    /// A type of 64 bytes, which may be any.
    pub(super) trait Plain: Copy {}
    impl Plain for Words {}
    impl Plain for __m512 {}
    impl Plain for __m512i {}
    impl Plain for [__m256; 2] {}
    impl Plain for [__m256i; 2] {}

    #[inline(always)]
    pub(super) fn cast<A: Plain, B: Plain>(value: A) -> B {
        const { assert!(size_of::<A>() == size_of::<B>()) };
        // SAFETY: the sizes are equal, and all bit patterns are valid.
        unsafe { std::mem::transmute_copy(&value) }
    }

    #[inline(always)]
    pub(super) fn halves<T>(words: Words) -> [T; 2]
    where
        [T; 2]: Plain,
    {
        cast(words)
    }

    macro_rules! avx2_specials {
        () => {
            #[inline(always)]
            fn overlap(a: Words, b: Words) -> NodeSet {
                use x86::*;
                let [low, high] = halves(Self::and(a, b));
                // SAFETY: the processor has AVX2 (the module's invariant).
                unsafe {
                    let low = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(low, _mm256_setzero_si256())));
                    let high =
                        _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(high, _mm256_setzero_si256())));
                    !(low | high << 8) as NodeSet
                }
            }

            #[inline(always)]
            fn select(set: NodeSet, inside: Words, outside: Words) -> Words {
                use x86::*;
                const TO_SIGN: Words = [31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16];
                let ([a, c], [b, d], [low, high]) = (halves(outside), halves(inside), halves(TO_SIGN));
                // SAFETY: the processor has AVX2 (the module's invariant).
                cast(unsafe {
                    let set = _mm256_set1_epi32(set.into());
                    let low = _mm256_castsi256_ps(_mm256_sllv_epi32(set, low));
                    let high = _mm256_castsi256_ps(_mm256_sllv_epi32(set, high));
                    [_mm256_blendv_ps(a, b, low), _mm256_blendv_ps(c, d, high)]
                })
            }

            #[inline(always)]
            fn run<S, R>(state: &mut S, kernel: impl FnOnce(&mut S) -> R) -> R {
                #[target_feature(enable = "avx2")]
                fn with_avx2<S, R>(state: &mut S, kernel: impl FnOnce(&mut S) -> R) -> R {
                    kernel(state)
                }
                // SAFETY: the processor has AVX2 (the module's invariant).
                unsafe { with_avx2(state, kernel) }
            }
        };
    }
    pub(super) use avx2_specials;

    macro_rules! avx512_specials {
        () => {
            #[inline(always)]
            fn overlap(a: Words, b: Words) -> NodeSet {
                // SAFETY: the processor has AVX-512 (the module's invariant).
                unsafe { x86::_mm512_test_epi32_mask(x86::cast(a), x86::cast(b)) }
            }

            #[inline(always)]
            fn select(set: NodeSet, inside: Words, outside: Words) -> Words {
                // SAFETY: the processor has AVX-512 (the module's invariant).
                x86::cast(unsafe { x86::_mm512_mask_blend_epi32(set, x86::cast(outside), x86::cast(inside)) })
            }

            #[inline(always)]
            fn run<S, R>(state: &mut S, kernel: impl FnOnce(&mut S) -> R) -> R {
                #[target_feature(enable = "avx512f")]
                fn with_avx512<S, R>(state: &mut S, kernel: impl FnOnce(&mut S) -> R) -> R {
                    kernel(state)
                }
                // SAFETY: the processor has AVX-512 (the module's invariant).
                unsafe { with_avx512(state, kernel) }
            }
        };
    }
    pub(super) use avx512_specials;
}

/// Something that can be made for any instruction set.
pub(super) trait ForIsa {
    type Output;

    fn make<I: Isa>(self) -> Self::Output;
}

/// The instruction set to use, if the processor has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    #[cfg_attr(not(test), expect(dead_code, reason = "tests compare the levels"))]
    Portable,
    Avx2,
    Avx512,
}

impl Level {
    /// Makes `wanted` for the best set that the processor has, up to this one.
    pub(super) fn dispatch<F: ForIsa>(self, wanted: F) -> F::Output {
        #[cfg(target_arch = "x86_64")]
        if self >= Self::Avx512 && is_x86_feature_detected!("avx512f") {
            return wanted.make::<x86::Avx512>();
        } else if self >= Self::Avx2 && is_x86_feature_detected!("avx2") {
            return wanted.make::<x86::Avx2>();
        }
        wanted.make::<Portable>()
    }
}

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

    #[inline(always)]
    pub(super) fn shifted_right(self, places: u32) -> Self {
        Self(I::shift_right(self.0, [places; NODES]), PhantomData)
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

operators!(BitAnd bitand and, BitOr bitor or, Add add add, Sub sub sub, Mul mul mul, Div div div);

/// For each place, all the other rows combined.
#[inline(always)]
pub(super) fn all_but_one<I: Isa, const K: usize>(
    rows: [Row<I>; K],
    neutral: Row<I>,
    combine: impl Fn(Row<I>, Row<I>) -> Row<I>,
) -> [Row<I>; K] {
    let mut others = [neutral; K];
    for place in 1..K {
        others[place] = combine(others[place - 1], rows[place - 1]);
    }
    let mut later = neutral;
    for place in (0..K).rev() {
        others[place] = combine(others[place], later);
        later = combine(later, rows[place]);
    }
    others
}
