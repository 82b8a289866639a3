//! The fast lane for plain text: short numbers between ordinary blanks, which is nearly all of every large file.

use super::arena::Arena;
use crate::cnf::Lit;

const ONES: u64 = u64::MAX / 255;

/// Appends the leading plain tokens of `text` to `arena`, and returns where the last of them ends.
pub(super) fn read_plain(text: &[u8], arena: &mut Arena) -> usize {
    let (mut at, mut consumed) = (0, 0);
    while let Some(window) = text.get(at..at + 10) {
        if is_blank(window[0]) {
            at += 1;
            continue;
        }
        let negative = usize::from(window[0] == b'-');
        let word = u64::from_le_bytes(window[negative..negative + 8].try_into().expect("eight bytes")) ^ (ONES * 0x30);
        let digits = (((word.wrapping_add(ONES * 0x76) | word) & (ONES * 0x80)).trailing_zeros() / 8) as usize;
        if digits == 0 || !is_blank(window[negative + digits]) {
            break;
        }
        match decimal(word << (64 - 8 * digits)) {
            0 if negative == 1 => break,
            0 => arena.bounds.push(arena.literals.len() as u32),
            number => {
                arena.variables = arena.variables.max(number as usize);
                arena.literals.push(Lit::from_code(2 * (number - 1) + negative as u32));
            }
        }
        consumed = at + negative + digits;
        at = consumed + 1;
    }
    consumed
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The number whose eight digits are the bytes of `word`, the most significant one lowest.
fn decimal(word: u64) -> u32 {
    let pairs = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32
}
