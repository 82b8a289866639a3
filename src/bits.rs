//! Sets of small numbers, as the bits of a word or of a slice of words; and numbers packed into bytes.

/// The members of `word`, from the lowest.
#[inline(always)]
pub(crate) fn ones(word: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut word = word.into();
    std::iter::from_fn(move || {
        let lowest = (word != 0).then_some(word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

#[inline]
pub(crate) fn has(set: &[u64], bit: usize) -> bool {
    set[bit / 64] >> (bit % 64) & 1 == 1
}

#[inline]
pub(crate) fn put(set: &mut [u64], bit: usize, value: bool) {
    set[bit / 64] = set[bit / 64] & !(1 << (bit % 64)) | u64::from(value) << (bit % 64);
}

/// The lowest member.
#[inline]
pub(crate) fn first(set: &[u64]) -> Option<usize> {
    let word = set.iter().position(|&word| word != 0)?;
    Some(64 * word + set[word].trailing_zeros() as usize)
}

/// A word of ones if `value` holds, and else of zeros.
#[inline(always)]
pub(crate) fn mask(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

/// Applies `operation` word by word.
#[inline(always)]
pub(crate) fn combine<const N: usize>(
    a: [u64; N],
    b: [u64; N],
    operation: impl Fn(u64, u64) -> u64,
) -> [u64; N] {
    std::array::from_fn(|word| operation(a[word], b[word]))
}

/// Appends `number` in groups of seven bits, the lowest first. The top bit of a byte says that more follow (LEB128).
#[inline]
pub(crate) fn push_varint(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
