//! Operator-precedence parsing on an explicit stack, so that no text can overflow the call stack.
//!
//! Each open bracket has a [`Group`]. For each connective, that holds the run of operands that is still being read. A
//! connective ends the runs of all tighter ones, and what they make together is the next operand of its own.

use std::mem;

use super::error::position;
use super::lexer::{Lexer, Token};
use super::{NESTING_LIMIT, ParseError};
use crate::logic::{Expr, Symbols};

/// How many characters of an unexpected word an error quotes.
const QUOTED_LENGTH: usize = 30;

/// Tightest first.
const CONNECTIVES: [Token; 5] = [
    Token::And,
    Token::Xor,
    Token::Or,
    Token::Implies,
    Token::Iff,
];

/// A sentence that is taken as given.
#[derive(Clone, Debug)]
pub(crate) struct Premise {
    pub(crate) sentence: Expr,
    /// Where it starts, if it comes from a knowledge base.
    pub(crate) line: Option<usize>,
}

impl Premise {
    /// One sentence that says what all `premises` do.
    pub(crate) fn conjunction(premises: Vec<Self>) -> Expr {
        Expr::all(premises.into_iter().map(|premise| premise.sentence))
    }

    /// How an explanation cites it.
    pub(crate) fn label(&self) -> String {
        self.line.map_or_else(
            || "premise".to_owned(),
            |line| format!("premise (line {line})"),
        )
    }
}

impl Symbols {
    /// Reads one sentence, adding its symbols to the table.
    pub(crate) fn parse_sentence(&mut self, text: &str) -> Result<Expr, ParseError> {
        let mut parser = Parser::new(text, self, false);
        let first = parser.next_token();
        parser.sentence(first)
    }

    /// Reads a sentence from each line, or from several while a bracket is open.
    pub(crate) fn parse_knowledge_base(&mut self, text: &str) -> Result<Vec<Premise>, ParseError> {
        let mut parser = Parser::new(text, self, true);
        let mut premises = Vec::new();
        loop {
            let line = Some(parser.lexer.line);
            match parser.next_token() {
                Token::End => return Ok(premises),
                Token::LineBreak => {}
                first => premises.push(Premise {
                    sentence: parser.sentence(first)?,
                    line,
                }),
            }
        }
    }

    /// Moves the symbols of a list, which may have commas of their own, to the front of the order.
    pub(crate) fn put_first(&mut self, list: &str) -> Result<(), String> {
        let mut lexer = Lexer::new(list);
        while lexer.next_token() != Token::End {
            if lexer.spelling() != "," {
                self.put_next(lexer.spelling())?;
            }
        }
        Ok(())
    }
}

/// A sentence, and how deep its connectives nest.
type Operand = (Expr, usize);

#[derive(Default)]
struct Group {
    /// The offset of the opening bracket and the bracket that closes it; `None` outside all brackets.
    bracket: Option<(usize, char)>,
    /// The negations that wait for the next operand.
    negations: usize,
    /// For each of [`CONNECTIVES`], its operands so far and the greatest of their depths.
    runs: [(Vec<Expr>, usize); CONNECTIVES.len()],
}

impl Group {
    /// Ends the waiting negations and the first `count` runs with an operand, and returns what they make together.
    fn end_runs(&mut self, count: usize, (mut expr, mut depth): Operand) -> Operand {
        for _ in 0..mem::take(&mut self.negations) {
            expr = expr.negated();
            depth += 1;
        }
        for (run, connective) in self.runs[..count].iter_mut().zip(CONNECTIVES) {
            let (mut operands, deepest) = mem::take(run);
            if operands.is_empty() {
                continue;
            }
            operands.push(expr);
            let levels = (operands.len() - 1).ilog2() as usize + 1;
            let added;
            (expr, added) = match connective {
                Token::And => (Expr::all(operands), 1),
                Token::Or => (Expr::any(operands), 1),
                Token::Implies => (balanced(operands, Expr::implies), 1),
                // An XOR is kept as a chain of equivalences, negated if it has an even number of operands.
                Token::Xor if operands.len() % 2 == 0 => {
                    (balanced(operands, Expr::iff).negated(), levels + 1)
                }
                _ => (balanced(operands, Expr::iff), levels),
            };
            depth = depth.max(deepest) + added;
        }
        (expr, depth)
    }
}

/// Every grouping of a chain of equivalences means the same, so it gets the shallowest.
fn balanced(mut operands: Vec<Expr>, connect: fn(Expr, Expr) -> Expr) -> Expr {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let right = operands.split_off(operands.len().div_ceil(2));
    connect(balanced(operands, connect), balanced(right, connect))
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    symbols: &'a mut Symbols,
    lines_end_sentences: bool,
    group: Group,
    outer_groups: Vec<Group>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, symbols: &'a mut Symbols, lines_end_sentences: bool) -> Self {
        Self {
            lexer: Lexer::new(text),
            symbols,
            lines_end_sentences,
            group: Group::default(),
            outer_groups: Vec::new(),
        }
    }

    fn next_token(&mut self) -> Token {
        loop {
            let token = self.lexer.next_token();
            if token != Token::LineBreak
                || (self.lines_end_sentences && self.group.bracket.is_none())
            {
                return token;
            }
        }
    }

    fn sentence(&mut self, first: Token) -> Result<Expr, ParseError> {
        let mut operand = self.atom(first)?;
        loop {
            let token = match self.next_token() {
                // The word is a connective only where no symbol can stand, so a symbol may still have that name.
                Token::Symbol if self.lexer.spelling().eq_ignore_ascii_case("xor") => Token::Xor,
                token => token,
            };
            let tighter = CONNECTIVES
                .iter()
                .take_while(|&&other| other != token)
                .count();
            operand = self.group.end_runs(tighter, operand);
            self.check_nesting(operand.1)?;
            match (token, self.group.runs.get_mut(tighter), self.group.bracket) {
                (Token::Implies, Some((antecedent, _)), _) if !antecedent.is_empty() => {
                    let advice = "a chain of implications needs brackets: write (P -> Q) -> R or P -> (Q -> R)";
                    return Err(self.error(advice.to_owned()));
                }
                (_, Some((operands, deepest)), _) => {
                    operands.push(operand.0);
                    *deepest = operand.1.max(*deepest);
                    let next = self.next_token();
                    operand = self.atom(next)?;
                }
                (Token::Close(found), _, Some((_, expected))) if found == expected => {
                    self.group = self.outer_groups.pop().unwrap_or_default();
                }
                (Token::LineBreak | Token::End, _, None) => return Ok(operand.0),
                (.., None) => {
                    return Err(self.unexpected(token, "a connective or the end of the sentence"));
                }
                (.., Some((offset, closer))) => {
                    let (line, column) = position(self.lexer.text, offset);
                    let expected = format!(
                        "a connective, or '{closer}' for the bracket at line {line}, column {column}"
                    );
                    return Err(self.unexpected(token, &expected));
                }
            }
        }
    }

    /// Reads negations and opening brackets, and returns the symbol or constant that follows them.
    fn atom(&mut self, mut token: Token) -> Result<Operand, ParseError> {
        loop {
            match token {
                Token::Symbol => {
                    return Ok((Expr::Symbol(self.symbols.intern(self.lexer.spelling())), 0));
                }
                Token::Constant(value) => return Ok((Expr::Constant(value), 0)),
                Token::Not => self.group.negations += 1,
                Token::Open(closer) => {
                    self.outer_groups.push(mem::take(&mut self.group));
                    self.group.bracket = Some((self.lexer.start, closer));
                }
                _ => return Err(self.unexpected(token, "a symbol, a constant, '~' or '('")),
            }
            self.check_nesting(self.group.negations.max(self.outer_groups.len()))?;
            token = self.next_token();
        }
    }

    fn check_nesting(&self, depth: usize) -> Result<(), ParseError> {
        if depth <= NESTING_LIMIT {
            return Ok(());
        }
        Err(self.error(format!(
            "the sentence is nested more than {NESTING_LIMIT} deep, which is the limit"
        )))
    }

    fn unexpected(&self, token: Token, expected: &str) -> ParseError {
        let spelling = self.lexer.spelling();
        let quoted: String = spelling
            .chars()
            .take(QUOTED_LENGTH)
            .flat_map(char::escape_debug)
            .collect();
        let found = match token {
            Token::LineBreak => "the end of the line".to_owned(),
            Token::End => "the end of the text".to_owned(),
            Token::Stray if spelling.starts_with(char::is_numeric) => {
                format!("'{quoted}' (a symbol cannot start with a digit)")
            }
            Token::Stray if spelling == "\u{fffd}" => {
                "a byte that is not UTF-8 (save the text as UTF-8)".to_owned()
            }
            Token::Stray => format!("'{quoted}' (the connectives are ~ & ^ | -> <->)"),
            _ => format!("'{}'", quoted.replace("\\\\", "\\")),
        };
        self.error(format!("expected {expected}, found {found}"))
    }

    fn error(&self, message: String) -> ParseError {
        ParseError::new(self.lexer.text, self.lexer.start, message)
    }
}
