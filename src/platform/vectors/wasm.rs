//! WebAssembly's vectors of 128 bits. A module cannot ask for them at run time, so the whole build has them or not.

use std::arch::wasm32::*;
use std::mem::transmute;

use super::{Isa, Words};

#[inline(always)]
fn quarters(words: Words) -> [v128; 4] {
    // SAFETY: both types are 64 bytes of plain bits.
    unsafe { transmute(words) }
}

/// Defines each method by what it does to a quarter of each operand.
macro_rules! in_quarters {
    ($($method:ident $instruction:expr),*) => {$(
        #[inline(always)]
        fn $method(a: Words, b: Words) -> Words {
            let (a, b, of) = (quarters(a), quarters(b), $instruction);
            let result = [of(a[0], b[0]), of(a[1], b[1]), of(a[2], b[2]), of(a[3], b[3])];
            // SAFETY: both types are 64 bytes of plain bits.
            unsafe { transmute::<[v128; 4], Words>(result) }
        }
    )*};
}

#[derive(Clone, Copy)]
pub(super) struct Simd128;

impl Isa for Simd128 {
    in_quarters!(equal u32x4_eq);
    in_quarters!(and v128_and, or v128_or, xor v128_xor, not_and |a, b| v128_andnot(b, a));
    in_quarters!(max u32x4_max, min u32x4_min, add f32x4_add, mul f32x4_mul, div f32x4_div);

    #[inline(always)]
    fn overlap(a: Words, b: Words) -> u16 {
        let [a, b, c, d] = quarters(Self::disjoint(a, b));
        let bytes = i8x16_narrow_i16x8(i16x8_narrow_i32x4(a, b), i16x8_narrow_i32x4(c, d));
        !u8x16_bitmask(bytes)
    }
}
