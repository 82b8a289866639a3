//! Cutting a stream of text into tokens, one block at a time.
//!
//! Invariant: `block[at..filled]` is the unread text, and a token is looked at only once it lies there whole.
//! Lines are not counted token by token, but for a whole block when it is dropped.

use std::io::{self, ErrorKind, Read};

use memchr::{memchr_iter, memchr2};

/// The first block is small, since every page that a tiny input touches costs a fault.
const FIRST_BLOCK: usize = 1 << 12;

/// Blocks grow to a size that makes system calls rare and still fits the second-level cache.
const LARGEST_BLOCK: usize = 1 << 17;

/// Longer tokens are cut to this length. No literal or keyword comes close.
pub(crate) const LONGEST_TOKEN: usize = 64;

/// The longest blank is three bytes of UTF-8.
const LONGEST_BLANK: usize = 3;

/// Comments and blanks may go on for this many bytes and lines in a row. A text with more is taken to have no end.
const GAP_BYTE_LIMIT: usize = 1 << 30;
const GAP_LINE_LIMIT: usize = 1 << 26;

pub(crate) struct Scanner<'a> {
    source: &'a mut dyn Read,
    block: Vec<u8>,
    at: usize,
    filled: usize,
    exhausted: bool,
    /// The line ends in the blocks that were dropped.
    line_feeds: u64,
    /// Counted only while there is no line feed.
    carriage_returns: u64,
    starts_line: bool,
    /// The text that was dropped since a token was last consumed.
    gap_bytes: usize,
    gap_lines: usize,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(source: &'a mut dyn Read) -> Self {
        Self {
            source,
            block: vec![0; FIRST_BLOCK],
            at: 0,
            filled: 0,
            exhausted: false,
            line_feeds: 0,
            carriage_returns: 0,
            starts_line: true,
            gap_bytes: 0,
            gap_lines: 0,
        }
    }

    /// The line of the next unread byte, from 1.
    pub(crate) fn line(&self) -> u64 {
        let count = |byte| memchr_iter(byte, &self.block[..self.at]).count() as u64;
        match self.line_feeds + count(b'\n') {
            0 => 1 + self.carriage_returns + count(b'\r'),
            line_feeds => 1 + line_feeds,
        }
    }

    /// Whether no token of the current line has been consumed.
    pub(crate) fn starts_line(&self) -> bool {
        self.starts_line
    }

    /// The text at hand, which may end in the middle of a token.
    pub(crate) fn unread(&self) -> &[u8] {
        &self.block[self.at..self.filled]
    }

    /// Passes over `bytes` of the unread text, which end with a token.
    pub(crate) fn consume(&mut self, bytes: usize) {
        self.at += bytes;
        if bytes > 0 {
            self.starts_line = false;
            self.gap_bytes = 0;
            self.gap_lines = 0;
        }
    }

    /// Passes over a token of a comment, which unlike [`Scanner::consume`] does not end the gap.
    pub(crate) fn pass_over(&mut self, bytes: usize) {
        self.at += bytes;
        self.starts_line = false;
    }

    /// Passes over the next token of a comment if it is `word`, in any case, and on the current line.
    pub(crate) fn takes(&mut self, word: &str) -> io::Result<bool> {
        let length = self.seek_token()?;
        let is_there =
            !self.starts_line && self.unread()[..length].eq_ignore_ascii_case(word.as_bytes());
        if is_there {
            self.pass_over(length);
        }
        Ok(is_there)
    }

    /// Whether the text ends right here, without even a blank.
    pub(crate) fn is_at_end(&self) -> bool {
        self.exhausted && self.at == self.filled
    }

    /// Skips blanks and line ends, and returns the length of the token that follows: 0 at the end of the text.
    pub(crate) fn seek_token(&mut self) -> io::Result<usize> {
        loop {
            while self.filled - self.at < LONGEST_TOKEN + LONGEST_BLANK && !self.exhausted {
                self.refill()?;
            }
            let text = self.unread();
            match blank_length(text) {
                0 => {
                    let limit = text.len().min(LONGEST_TOKEN);
                    return Ok((0..limit)
                        .find(|&end| blank_length(&text[end..]) > 0)
                        .unwrap_or(limit));
                }
                blank => {
                    let ends_line = matches!(text[0], b'\n' | b'\r');
                    let repeats = text[blank..]
                        .iter()
                        .take_while(|&&byte| blank == 1 && byte == text[0]);
                    self.at += blank + repeats.count();
                    self.starts_line |= ends_line;
                }
            }
        }
    }

    /// Consumes the next token if it is on the current line, and returns it in lower case.
    pub(crate) fn word_on_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let length = self.seek_token()?;
        if length == 0 || self.starts_line {
            return Ok(None);
        }
        let word = self.unread()[..length].to_ascii_lowercase();
        self.consume(length);
        Ok(Some(word))
    }

    pub(crate) fn skip_line(&mut self) -> io::Result<()> {
        loop {
            if let Some(end) = memchr2(b'\n', b'\r', self.unread()) {
                self.at += end;
                return Ok(());
            }
            self.at = self.filled;
            if self.exhausted {
                return Ok(());
            }
            self.refill()?;
        }
    }

    /// Drops the text that was read, and asks the source for more.
    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        let lines = memchr_iter(b'\n', &self.block[..self.at]).count();
        self.line_feeds += lines as u64;
        self.gap_bytes += self.at;
        self.gap_lines += lines;
        if self.gap_bytes > GAP_BYTE_LIMIT || self.gap_lines > GAP_LINE_LIMIT {
            return Err(io::Error::other(format!(
                "comments and blanks go on beyond the limit of {} MB or {GAP_LINE_LIMIT} lines in a row",
                GAP_BYTE_LIMIT >> 20
            )));
        }
        if self.line_feeds == 0 {
            self.carriage_returns += memchr_iter(b'\r', &self.block[..self.at]).count() as u64;
        }
        if self.filled == self.block.len() && self.block.len() < LARGEST_BLOCK {
            self.block.resize(2 * self.block.len(), 0);
        }
        self.block.copy_within(self.at..self.filled, 0);
        self.filled -= self.at;
        self.at = 0;
        match self.source.read(&mut self.block[self.filled..]) {
            Ok(0) => self.exhausted = true,
            Ok(bytes) => self.filled += bytes,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

/// The length of the blank or line end that `text` starts with, or 0.
#[inline]
fn blank_length(text: &[u8]) -> usize {
    const CONTROL_Z: u8 = 0x1a;
    match text {
        // The last is the no-break space of Latin-1.
        [b' ' | b'\t'..=b'\r' | CONTROL_Z | 0xa0, ..] => 1,
        // In UTF-8: the no-break space, then the typographic spaces.
        [0xc2, 0xa0, ..] => 2,
        [0xe2, 0x80, 0x80..=0x8a | 0xaf, ..] | [0xe3, 0x80, 0x80, ..] => 3,
        _ => 0,
    }
}
