//! Operations on 512 bits, with the widest vector instructions that the processor has.
//!
//! A [`Kernel`] is written once, over an instruction set [`Isa`], and compiled for each. All sets
//! round alike, so a search is the same on every machine. Left to itself, the compiler would break
//! long chains of bit operations into odd pieces.

pub(crate) mod lanes;
#[cfg(target_feature = "simd128")]
mod wasm;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::BitOr;

/// The words in a vector.
const WIDTH: usize = 16;

/// A vector. Arithmetic reads its words as floats, and everything else as bits.
pub(crate) type Words = [u32; WIDTH];

/// Each word's own bit in a set of places.
const WORD_BITS: Words = [
    1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768,
];

/// A vector as it lies in memory: one cache line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Line(pub(crate) [u64; 8]);

/// Defines each method by what it does to two words.
macro_rules! word_by_word {
    ($($method:ident: |$a:ident, $b:ident| $result:expr;)*) => {$(
        #[inline(always)]
        fn $method(mut words: Words, others: Words) -> Words {
            for place in 0..WIDTH {
                let ($a, $b) = (words[place], others[place]);
                words[place] = $result;
            }
            words
        }
    )*};
}

/// An instruction set. The provided methods are portable, and say what the others must do.
pub(crate) trait Isa: Copy + 'static {
    word_by_word! {
        and: |a, b| a & b;
        or: |a, b| a | b;
        xor: |a, b| a ^ b;
        not_and: |a, b| !a & b;
        equal: |a, b| u32::from(a == b).wrapping_neg();
        max: |a, b| a.max(b);
        min: |a, b| a.min(b);
        add: |a, b| (f32::from_bits(a) + f32::from_bits(b)).to_bits();
        mul: |a, b| (f32::from_bits(a) * f32::from_bits(b)).to_bits();
        div: |a, b| (f32::from_bits(a) / f32::from_bits(b)).to_bits();
    }

    /// All ones where `a` and `b` have no bit in common, and zero elsewhere.
    #[inline(always)]
    fn disjoint(a: Words, b: Words) -> Words {
        Self::equal(Self::and(a, b), [0; WIDTH])
    }

    /// A bit for each place at which the words have a bit in common.
    #[inline(always)]
    fn overlap(a: Words, b: Words) -> u16 {
        Self::where_overlap(WORD_BITS, a, b)
            .into_iter()
            .fold(0, BitOr::bitor) as u16
    }

    /// The words of `inside` at the places in `set`, and those of `outside` elsewhere.
    #[inline(always)]
    fn select(set: u16, inside: Words, outside: Words) -> Words {
        let is_outside = Self::disjoint([set.into(); WIDTH], WORD_BITS);
        Self::or(
            Self::not_and(is_outside, inside),
            Self::and(is_outside, outside),
        )
    }

    /// `value` where `a` and `b` have a bit in common, and zero elsewhere.
    #[inline(always)]
    fn where_overlap(value: Words, a: Words, b: Words) -> Words {
        Self::not_and(Self::disjoint(a, b), value)
    }

    /// Runs `kernel` on `state`. Only what is marked `inline(always)` is compiled for this set.
    fn run<S, R>(state: S, kernel: impl FnOnce(S) -> R) -> R {
        kernel(state)
    }
}

/// The set that needs no test at run time.
#[cfg(not(target_feature = "simd128"))]
#[derive(Clone, Copy)]
struct Portable;

#[cfg(not(target_feature = "simd128"))]
impl Isa for Portable {}

#[cfg(target_feature = "simd128")]
use wasm::Simd128 as Portable;

/// Work that can be done with any instruction set.
pub(crate) trait Kernel {
    type Output;

    fn run<I: Isa>(self) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Vectors(Set);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Set {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Vectors {
    /// The sets of this processor, from the portable one to the widest.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        let sets = [
            Some(Set::Portable),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx2").then_some(Set::Avx2),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(Set::Avx512),
        ];
        sets.into_iter().flatten().map(Self)
    }

    pub(crate) fn widest() -> Self {
        Self::available().last().unwrap_or(Self(Set::Portable))
    }

    /// Runs `kernel` with this set. Only inlined code gets it, so mark all that the kernel calls
    /// `#[inline(always)]`.
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Set::Portable => run_with::<Portable, K>(kernel),
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => run_with::<x86::Avx2, K>(kernel),
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => run_with::<x86::Avx512, K>(kernel),
        }
    }
}

fn run_with<I: Isa, K: Kernel>(kernel: K) -> K::Output {
    // Passed by name, the method would be called through a shim that lacks the instructions.
    I::run(
        kernel,
        #[inline(always)]
        |kernel| kernel.run::<I>(),
    )
}
