//! Plain text with AVX-512: up to sixteen tokens of a 64-byte window at once, without a branch for any of them.
//!
//! Comparisons turn the window into bit masks, from which a few shifts find where tokens start and end, and whether
//! all are plain. A permutation then gives each token a 32-bit lane, in which its digits are multiplied out.

use std::arch::x86_64::*;

use crate::dimacs::arena::Arena;

const WINDOW: usize = 64;
const LANES: usize = 16;

/// For each byte of a vector, its place divided by `divisor`.
const fn places(divisor: usize) -> [u8; WINDOW] {
    let (mut table, mut place) = ([0; WINDOW], 0);
    while place < WINDOW {
        table[place] = (place / divisor) as u8;
        place += 1;
    }
    table
}

pub(super) fn is_supported() -> bool {
    is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

/// Reads whole windows while all their tokens are plain, and returns where the last token that it took ends.
/// On a processor without the instructions it takes nothing.
pub(super) fn read_windows(text: &[u8], arena: &mut Arena) -> usize {
    if text.len() >= WINDOW && is_supported() {
        // SAFETY: the processor has just been found to have every feature that the kernel enables.
        unsafe { kernel(text, arena) }
    } else {
        0
    }
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,lzcnt,popcnt")]
fn kernel(text: &[u8], arena: &mut Arena) -> usize {
    let lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    let (mut at, mut highest) = (0, _mm512_setzero_si512());
    while let Some(window) = text[at..].first_chunk()
        && let Some(tokens) = Tokens::find(load(window))
    {
        let numbers = tokens.numbers();
        let taken = ((1u32 << tokens.ends.count_ones()) - 1) as u16;
        let literals = _mm512_mask_test_epi32_mask(taken, numbers, numbers);
        highest = _mm512_mask_max_epu32(highest, taken, highest, numbers);

        // The k-th zero, in lane i, closes a clause after i - k more literals.
        let zeros = taken & !literals;
        let offsets = _mm512_sub_epi32(_mm512_maskz_compress_epi32(zeros, lanes), lanes);
        let bounds = _mm512_add_epi32(offsets, _mm512_set1_epi32(arena.literals.len() as i32));
        append(&mut arena.bounds, bounds, zeros);

        let odd = _mm512_sub_epi32(_mm512_add_epi32(numbers, numbers), _mm512_set1_epi32(1));
        let codes = _mm512_mask_sub_epi32(odd, !tokens.negative, odd, _mm512_set1_epi32(1));
        append(
            &mut arena.literals,
            _mm512_maskz_compress_epi32(literals, codes),
            literals,
        );
        at += WINDOW - tokens.ends.leading_zeros() as usize;
    }
    arena.variables = arena
        .variables
        .max(_mm512_reduce_max_epu32(highest) as usize);
    at
}

/// The first tokens of a window: at least one, and at most one for each lane.
struct Tokens {
    /// The window with `0` subtracted from every byte.
    values: __m512i,
    /// A bit at the first digit of each token.
    firsts: u64,
    /// A bit at the last digit of each token.
    ends: u64,
    /// Bit i tells whether token i has a minus.
    negative: u16,
}

impl Tokens {
    /// `None` if anything in the window is not plain, or no token ends in it.
    #[inline]
    #[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,lzcnt,popcnt")]
    fn find(window: __m512i) -> Option<Self> {
        let equal = |byte: u8| _mm512_cmpeq_epi8_mask(window, _mm512_set1_epi8(byte as i8));
        let less = |byte: u8| _mm512_sub_epi8(window, _mm512_set1_epi8(byte as i8));
        let values = less(b'0');
        let digit = _mm512_cmplt_epu8_mask(values, _mm512_set1_epi8(10));
        let blank = equal(b' ') | _mm512_cmplt_epu8_mask(less(b'\t'), _mm512_set1_epi8(5));
        let minus = equal(b'-');

        let starts = !blank & (blank << 1 | 1);
        let stray_minus = minus & !starts | minus << 1 & (!digit | equal(b'0'));
        let nine_digits = [1, 2, 4, 1]
            .into_iter()
            .fold(digit, |run, shift| run & run >> shift);
        let ends = _pdep_u64((1 << LANES) - 1, digit & blank >> 1);
        let is_plain = !(digit | blank | minus) | stray_minus | nine_digits == 0;
        let (firsts, negative) = (digit & !(digit << 1), _pext_u64(minus, starts) as u16);
        (is_plain && ends != 0).then_some(Self {
            values,
            firsts,
            ends,
            negative,
        })
    }

    /// The magnitude of token i, in lane i.
    #[inline]
    #[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,lzcnt,popcnt")]
    fn numbers(&self) -> __m512i {
        // All four bytes of lane i get the place of the i-th set bit.
        let spread = |bits: u64| {
            let packed = _mm512_maskz_compress_epi8(bits, load(&const { places(1) }));
            _mm512_permutexvar_epi8(load(&const { places(4) }), packed)
        };
        let (firsts, ends) = (spread(self.firsts), spread(self.ends));
        let four_digits = |distances_from_end: [u8; 4]| {
            let places = _mm512_sub_epi8(
                ends,
                _mm512_set1_epi32(i32::from_le_bytes(distances_from_end)),
            );
            let digits = _mm512_maskz_permutexvar_epi8(
                _mm512_cmpge_epi8_mask(places, firsts),
                places,
                self.values,
            );
            let pairs = _mm512_maddubs_epi16(digits, _mm512_set1_epi16(1 << 8 | 10));
            _mm512_madd_epi16(pairs, _mm512_set1_epi32(1 << 16 | 100))
        };
        let high = _mm512_madd_epi16(four_digits([7, 6, 5, 4]), _mm512_set1_epi32(10_000));
        _mm512_add_epi32(high, four_digits([3, 2, 1, 0]))
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn load(bytes: &[u8; WINDOW]) -> __m512i {
    // SAFETY: the array is as long as a vector, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
}

/// Appends one leading lane for each bit of `chosen`. `T` is `u32` or a transparent wrapper of it.
#[inline]
#[target_feature(enable = "avx512f,popcnt")]
fn append<T: Copy>(items: &mut Vec<T>, lanes: __m512i, chosen: u16) {
    const { assert!(size_of::<[T; LANES]>() == size_of::<__m512i>()) };
    let room = &mut items.spare_capacity_mut()[..LANES];
    // SAFETY: `room` is as long as a vector, and the store initialises all of it, which covers the new length.
    unsafe {
        _mm512_storeu_si512(room.as_mut_ptr().cast(), lanes);
        items.set_len(items.len() + chosen.count_ones() as usize);
    }
}
