//! The instruction sets of x86-64.
//!
//! Invariant: these types get out only through [`super::Vectors`], and so only on a processor that has their instructions.

use std::arch::x86_64::*;

use super::{Isa, WIDTH, Words};

/// A type of 64 bytes that may have any values.
trait Plain: Copy {}
impl Plain for Words {}
impl Plain for __m512 {}
impl Plain for __m512i {}
impl Plain for [__m256; 2] {}
impl Plain for [__m256i; 2] {}

#[inline(always)]
fn cast<A: Plain, B: Plain>(value: A) -> B {
    const { assert!(size_of::<A>() == size_of::<B>()) };
    // SAFETY: the sizes are equal, and all bit patterns are valid.
    unsafe { std::mem::transmute_copy(&value) }
}

/// Defines each method as one instruction on each half of the words.
macro_rules! in_halves {
    ($($method:ident $instruction:ident),*) => {$(
        #[inline(always)]
        fn $method(a: Words, b: Words) -> Words {
            let ([a_low, a_high], [b_low, b_high]): ([_; 2], [_; 2]) = (cast(a), cast(b));
            // SAFETY: the processor has AVX2 (the module's invariant).
            cast(unsafe { [$instruction(a_low, b_low), $instruction(a_high, b_high)] })
        }
    )*};
}

/// Defines each method as one instruction.
macro_rules! at_once {
    ($($method:ident $instruction:ident),*) => {$(
        #[inline(always)]
        fn $method(a: Words, b: Words) -> Words {
            // SAFETY: the processor has AVX-512 (the module's invariant).
            cast(unsafe { $instruction(cast(a), cast(b)) })
        }
    )*};
}

#[derive(Clone, Copy)]
pub(super) struct Avx2;

impl Isa for Avx2 {
    in_halves!(equal _mm256_cmpeq_epi32);
    in_halves!(and _mm256_and_si256, or _mm256_or_si256, xor _mm256_xor_si256, not_and _mm256_andnot_si256);
    in_halves!(max _mm256_max_epu32, min _mm256_min_epu32, add _mm256_add_ps, mul _mm256_mul_ps, div _mm256_div_ps);

    #[inline(always)]
    fn overlap(a: Words, b: Words) -> u16 {
        let [low, high]: [__m256; 2] = cast(Self::disjoint(a, b));
        // SAFETY: the processor has AVX2 (the module's invariant).
        !unsafe { _mm256_movemask_ps(low) | _mm256_movemask_ps(high) << 8 } as u16
    }

    #[inline(always)]
    fn run<S, R>(state: S, kernel: impl FnOnce(S) -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn with_avx2<S, R>(state: S, kernel: impl FnOnce(S) -> R) -> R {
            kernel(state)
        }
        // SAFETY: the processor has AVX2 (the module's invariant).
        unsafe { with_avx2(state, kernel) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Avx512;

impl Isa for Avx512 {
    at_once!(and _mm512_and_si512, or _mm512_or_si512, xor _mm512_xor_si512, not_and _mm512_andnot_si512);
    at_once!(max _mm512_max_epu32, min _mm512_min_epu32, add _mm512_add_ps, mul _mm512_mul_ps, div _mm512_div_ps);

    #[inline(always)]
    fn overlap(a: Words, b: Words) -> u16 {
        // SAFETY: the processor has AVX-512 (the module's invariant).
        unsafe { _mm512_test_epi32_mask(cast(a), cast(b)) }
    }

    #[inline(always)]
    fn select(set: u16, inside: Words, outside: Words) -> Words {
        // SAFETY: the processor has AVX-512 (the module's invariant).
        cast(unsafe { _mm512_mask_blend_epi32(set, cast(outside), cast(inside)) })
    }

    #[inline(always)]
    fn where_overlap(value: Words, a: Words, b: Words) -> Words {
        Self::select(Self::overlap(a, b), value, [0; WIDTH])
    }

    #[inline(always)]
    fn run<S, R>(state: S, kernel: impl FnOnce(S) -> R) -> R {
        #[target_feature(enable = "avx512f")]
        fn with_avx512<S, R>(state: S, kernel: impl FnOnce(S) -> R) -> R {
            kernel(state)
        }
        // SAFETY: the processor has AVX-512 (the module's invariant).
        unsafe { with_avx512(state, kernel) }
    }
}
