//! The text encoding: decimal numbers between blanks, and comments that run from a `c` to the end of the line.

use std::collections::VecDeque;
use std::io::{self, Read};

use super::Flaw;
use crate::io::Scanner;

/// A number, or what is wrong with what stands in its place.
pub(super) type Number = Result<i64, Flaw>;

/// The tokens of a certificate, in any text form that a formula may have.
pub(super) struct Tokens<'a> {
    pub(super) scanner: Scanner<'a>,
    /// The numbers that were read to tell the format, and are to be read again.
    pub(super) unread: VecDeque<i64>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a mut dyn Read) -> Self {
        Self {
            scanner: Scanner::new(text),
            unread: VecDeque::new(),
        }
    }

    /// The scanner's next word that is not in a comment; empty at the end of the text.
    #[inline]
    pub(super) fn peek(&mut self) -> io::Result<&[u8]> {
        loop {
            let length = self.scanner.seek_token()?;
            if length == 0 || !self.scanner.unread()[0].eq_ignore_ascii_case(&b'c') {
                return Ok(&self.scanner.unread()[..length]);
            }
            self.scanner.skip_line()?;
        }
    }

    /// Consumes the `d` of a deletion, if that comes next.
    pub(super) fn take_deletion_mark(&mut self) -> io::Result<bool> {
        let is_there = self.unread.is_empty() && matches!(self.peek()?, [b'd' | b'D', ..]);
        self.scanner.consume(usize::from(is_there));
        Ok(is_there)
    }

    /// The scanner's next word, which is consumed only if it is a number.
    #[inline]
    pub(super) fn scan_number(&mut self) -> io::Result<Number> {
        let (number, length) = match self.peek()? {
            [] => (Err(Flaw::Truncated), 0),
            [b'0', b'c' | b'C', ..] => (Ok(0), 1),
            word => (decimal(word), word.len()),
        };
        self.scanner
            .consume(if number.is_ok() { length } else { 0 });
        Ok(number)
    }
}

#[inline]
fn decimal(word: &[u8]) -> Number {
    let (sign, digits) = match word {
        [b'-', _, ..] => (-1, &word[1..]),
        [b'+', _, ..] => (1, &word[1..]),
        _ => (1, word),
    };
    let mut magnitude = 0i64;
    for &digit in digits {
        if !digit.is_ascii_digit() {
            return Err(Flaw::Byte(digit));
        } else if magnitude >= i64::MAX / 10 {
            return Err(Flaw::OutOfRange);
        }
        magnitude = 10 * magnitude + i64::from(digit - b'0');
    }
    Ok(sign * magnitude)
}
