//! Where a text stops being a sentence, and what was expected there.

use super::lexer::is_line_break;

/// How many characters an excerpt keeps on each side of the fault.
const CONTEXT: usize = 40;

/// A mistake in the text of a sentence or a knowledge base.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct ParseError {
    line: usize,
    column: usize,
    message: String,
    excerpt: String,
}

impl ParseError {
    pub(super) fn new(text: &str, offset: usize, message: String) -> Self {
        let (line, column) = position(text, offset);
        let before = (column - 1).min(CONTEXT);
        let line_start = text[..offset].trim_end_matches(|c| !is_line_break(c)).len();
        let source = text[line_start..]
            .chars()
            .take_while(|&c| !is_line_break(c));
        let source = String::from_iter(source.skip(column - 1 - before).take(before + CONTEXT))
            .replace(char::is_control, " ");
        Self {
            line,
            column,
            message,
            excerpt: format!("    {source}\n    {:before$}^", ""),
        }
    }

    /// The line of the mistake, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column of the mistake, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The text around the mistake, above a line that points at it.
    pub fn excerpt(&self) -> &str {
        &self.excerpt
    }
}

/// The line and column of the byte at `offset`.
pub(super) fn position(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    let breaks = before.matches(is_line_break).count() - before.matches("\r\n").count();
    let line = before.rsplit(is_line_break).next().unwrap_or_default();
    (1 + breaks, 1 + line.chars().count())
}
