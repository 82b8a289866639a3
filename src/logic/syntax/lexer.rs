//! Cuts text into tokens, so that the parser sees one spelling of each connective and no comments or spaces.

use unicode_normalization::char::is_combining_mark;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Symbol,
    Constant(bool),
    Not,
    And,
    Xor,
    Or,
    Implies,
    Iff,
    /// An opening bracket, with the one that closes it.
    Open(char),
    Close(char),
    LineBreak,
    End,
    /// Something that is no part of the language.
    Stray,
}

/// The bytes of the longest sign.
const LONGEST_SIGN: usize = 3;

/// What a sign or a keyword in lower case stands for.
fn token_spelled(spelling: &str) -> Option<Token> {
    Some(match spelling {
        "~" | "!" | "¬" | "not" => Token::Not,
        "&" | "&&" | "/\\" | "∧" | "and" => Token::And,
        "^" | "⊕" | "⊻" => Token::Xor,
        "|" | "||" | "\\/" | "∨" | "or" => Token::Or,
        "->" | "=>" | "==>" | "→" | "⇒" => Token::Implies,
        "<->" | "<=>" | "↔" | "⇔" => Token::Iff,
        "⊤" | "true" => Token::Constant(true),
        "⊥" | "false" => Token::Constant(false),
        "(" => Token::Open(')'),
        ")" => Token::Close(')'),
        "[" => Token::Open(']'),
        "]" => Token::Close(']'),
        "\r\n" => Token::LineBreak,
        _ => return None,
    })
}

pub(super) fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Spaces of every width, and what editors leave unseen: a space of no width and a closing Ctrl-Z.
fn is_blank(c: char) -> bool {
    (c.is_whitespace() && !is_line_break(c)) || matches!(c, '\u{200b}' | '\u{1a}')
}

fn starts_symbol(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_' || (c.is_alphabetic() && !is_combining_mark(c))
}

fn continues_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

pub(super) struct Lexer<'a> {
    pub(super) text: &'a str,
    /// The offset of the latest token.
    pub(super) start: usize,
    end: usize,
    /// The line on which the next token lies.
    pub(super) line: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            start: 0,
            end: 0,
            line: 1,
        }
    }

    pub(super) fn next_token(&mut self) -> Token {
        let mut rest = self.text[self.end..].trim_start_matches(is_blank);
        if rest.starts_with('#') {
            rest = rest.trim_start_matches(|c| !is_line_break(c));
        }
        let (token, length) = first_token(rest);
        self.start = self.text.len() - rest.len();
        self.end = self.start + length;
        self.line += usize::from(token == Token::LineBreak);
        token
    }

    /// The latest token as it was written.
    pub(super) fn spelling(&self) -> &'a str {
        &self.text[self.start..self.end]
    }
}

/// The token that `text` starts with, and its length in bytes.
fn first_token(text: &str) -> (Token, usize) {
    let Some(first) = text.chars().next() else {
        return (Token::End, 0);
    };
    if continues_word(first) {
        let rest = text.trim_start_matches(continues_word);
        let word = text[..text.len() - rest.len()].to_ascii_lowercase();
        return match token_spelled(&word) {
            Some(token) => (token, word.len()),
            None if !starts_symbol(first) => (Token::Stray, word.len()),
            // As a connective, this word may stand right before a bracket.
            None if word == "xor" => (Token::Symbol, word.len()),
            None => (Token::Symbol, text.len() - after_subscripts(rest).len()),
        };
    }
    let sign = |length| Some((token_spelled(text.get(..length)?)?, length));
    match (1..=LONGEST_SIGN).rev().find_map(sign) {
        Some(longest) => longest,
        None if is_line_break(first) => (Token::LineBreak, first.len_utf8()),
        None => (Token::Stray, first.len_utf8()),
    }
}

/// What follows the subscripts that `text` opens with: `,2` as in `P1,2`, or words and commas in brackets.
fn after_subscripts(mut text: &str) -> &str {
    loop {
        if let [b',', b'0'..=b'9', ..] = text.as_bytes() {
            text = text[1..].trim_start_matches(continues_word);
        } else if text.starts_with(['(', '[', '{'])
            && let Some(length) = bracket_length(text)
        {
            text = &text[length..];
        } else {
            return text;
        }
    }
}

/// The length of the bracket that `text` opens with, if it closes and holds only words, commas and such brackets.
fn bracket_length(text: &str) -> Option<usize> {
    let (mut closers, mut ends_word) = (Vec::new(), false);
    for (at, c) in text.char_indices() {
        match c {
            '(' => closers.push(')'),
            '[' => closers.push(']'),
            '{' => closers.push('}'),
            ',' => {}
            _ if c.is_whitespace() && !is_line_break(c) => continue,
            // Two words need a comma between them: `Wet(a or b)` is no symbol.
            _ if continues_word(c) && (!ends_word || text[..at].ends_with(continues_word)) => {}
            _ if closers.pop() != Some(c) => return None,
            _ if closers.is_empty() => return Some(at + 1),
            _ => {}
        }
        ends_word = continues_word(c);
    }
    None
}
