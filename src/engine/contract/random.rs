//! The random draws of the stochastic engines, each from one word of the generator and without a division.

use rand_xoshiro::rand_core::RngCore;

/// The random generator of every engine.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// A number from 0 up to, but not including, `bound`; or 0 if that is 0.
#[inline(always)]
pub(crate) fn below(rng: &mut Rng, bound: u64) -> u64 {
    ((u128::from(rng.next_u64()) * u128::from(bound)) >> 64) as u64
}

/// One of `items`, unless there is none.
#[inline]
pub(crate) fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> Option<T> {
    items.get(below(rng, items.len() as u64) as usize).copied()
}

/// A number from 0 up to, but not including, 1.
#[inline(always)]
pub(crate) fn fraction(rng: &mut Rng) -> f32 {
    (rng.next_u64() >> 40) as f32 / (1 << 24) as f32
}
