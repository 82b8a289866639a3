//! The fast lane for plain text, which is nearly all of every large file.
//!
//! A plain token is up to eight digits with an optional minus, followed by an ASCII blank. Such a token cannot be
//! wrong or beyond the limit on variables, so this lane has no errors: it stops, and the parser takes the next token.

#[cfg(target_arch = "x86_64")]
mod avx512;

use super::arena::Arena;
use crate::cnf::Lit;

/// A one in each byte.
const ONES: u64 = u64::MAX / 255;

/// A minus, eight digits and a blank.
const LONGEST_PLAIN: usize = 10;

/// Appends the leading plain tokens of `text` to `arena`, and returns where the last of them ends.
/// The arena must have room for a token in every second byte.
pub(super) fn read_plain(text: &[u8], arena: &mut Arena) -> usize {
    #[cfg(target_arch = "x86_64")]
    let bulk = avx512::read_windows(text, arena);
    #[cfg(not(target_arch = "x86_64"))]
    let bulk = 0;
    bulk + read_words(&text[bulk..], arena)
}

/// The portable way: all digits of one token at once, in a 64-bit word.
fn read_words(text: &[u8], arena: &mut Arena) -> usize {
    let (mut at, mut consumed, mut variables) = (0, 0, 0);
    while let Some(window) = text
        .get(at..)
        .and_then(<[u8]>::first_chunk::<LONGEST_PLAIN>)
    {
        let negative = usize::from(window[0] == b'-');
        let word = u64::from_le_bytes(std::array::from_fn(|place| window[negative + place]))
            ^ (ONES * 0x30);
        // Adding 0x76 sets the top bit of each byte above 9. A carry can only spoil bytes after the first of those.
        let digits = (((word.wrapping_add(ONES * 0x76) | word) & (ONES * 0x80)).trailing_zeros()
            / 8) as usize;
        if digits == 0 && is_blank(window[0]) {
            at += 1;
            continue;
        }
        if digits == 0 || !is_blank(window[negative + digits]) {
            break;
        }
        match decimal(word << (64 - 8 * digits)) {
            0 if negative == 1 => break,
            0 => arena.bounds.push(arena.literals.len() as u32),
            number => {
                variables = variables.max(number);
                arena
                    .literals
                    .push(Lit::from_code(2 * (number - 1) + negative as u32));
            }
        }
        consumed = at + negative + digits;
        at = consumed + 1;
    }
    arena.variables = arena.variables.max(variables as usize);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Dice;

    const ODD_TOKENS: [&str; 10] = [
        "-0",
        "-",
        "--1",
        "1-2",
        "123456789",
        "+4",
        "c",
        "7:",
        "/",
        "\u{e9}",
    ];

    /// Plain tokens, `digits` long at most, with an odd one now and then.
    fn text(dice: &mut Dice, digits: usize) -> String {
        let token = |_| {
            let length = 1 + dice.below(digits);
            let token = match dice.below(400) {
                0 => ODD_TOKENS[dice.below(ODD_TOKENS.len())].to_owned(),
                1..100 => "0".to_owned(),
                100..105 => format!("{:0length$}", dice.below(10)),
                _ => dice.lit(10usize.pow(length as u32) - 1).to_string(),
            };
            token + [" ", " ", " ", " ", " ", "\n", "\r\n", " \t "][dice.below(8)]
        };
        (0..200).map(token).collect()
    }

    /// The numbers of the leading plain tokens, by their definition.
    fn plain_numbers(text: &str) -> Vec<i32> {
        let is_plain = |token: &&str| {
            let digits = token.strip_prefix('-').unwrap_or(token);
            (1..=8).contains(&digits.len())
                && digits.bytes().all(|byte| byte.is_ascii_digit())
                && *token != "-0"
        };
        text.split_ascii_whitespace()
            .take_while(is_plain)
            .map(|token| token.parse().unwrap())
            .collect()
    }

    #[test]
    fn each_lane_takes_just_the_plain_tokens() {
        for seed in 0..2000 {
            let text =
                text(&mut Dice::new(seed), 1 + seed as usize % 8) + &" ".repeat(LONGEST_PLAIN);
            let mut expected = Arena::new();
            let numbers = plain_numbers(&text);
            for &number in &numbers {
                expected.push(Lit::from_dimacs(number)).unwrap();
            }
            for read in [read_plain, read_words] {
                let mut arena = Arena::new();
                arena.reserve(text.len()).unwrap();
                let taken = &text[..read(text.as_bytes(), &mut arena)];
                assert_eq!(plain_numbers(taken), numbers, "{text}");
                assert_eq!(
                    (&arena.literals, &arena.bounds, arena.variables),
                    (&expected.literals, &expected.bounds, expected.variables)
                );
            }
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[test]
    fn the_vector_kernel_runs_wherever_the_processor_has_it() {
        let (text, mut arena) = ("1 -2 0\n".repeat(40), Arena::new());
        arena.reserve(text.len()).unwrap();
        assert_eq!(
            avx512::read_windows(text.as_bytes(), &mut arena) > 0,
            avx512::is_supported()
        );
    }
}
