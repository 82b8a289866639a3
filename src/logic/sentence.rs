//! A sentence that carries its own symbols, so that it can be kept, printed and told to any knowledge base.

use std::fmt;
use std::str::FromStr;

use super::{Expr, ParseError, Symbols};

/// A sentence of propositional logic, made by parsing text.
///
/// | Connective, tightest first | Spellings |
/// |---|---|
/// | not | `~` `!` `¬` `not` |
/// | and | `&` `&&` `/\` `∧` `and` |
/// | exclusive or | `^` `⊕` `⊻` `xor` |
/// | or | `\|` `\|\|` `\/` `∨` `or` |
/// | implies | `->` `=>` `==>` `→` `⇒` |
/// | if and only if | `<->` `<=>` `↔` `⇔` |
///
/// The constants are `true` or `⊤`, and `false` or `⊥`. Keywords may be in any case. A symbol consists of letters,
/// digits and `_`, and does not start with a digit. It may have subscripts, as in `P1,2`, `B[1,1]` and `On(tap,lawn)`.
/// A chain of implications needs brackets, and nesting may be 1,000
/// deep. A sentence displays as text that parses to an equal sentence.
///
/// ```
/// use racesat::logic::Sentence;
///
/// let sentence: Sentence = "NOT rain ∨ wet ⇒ ⊥".parse()?;
/// assert_eq!(sentence.to_string(), "~rain | wet -> false");
/// assert_eq!("rain & & wet".parse::<Sentence>().unwrap_err().column(), 8);
/// # Ok::<(), racesat::logic::ParseError>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Sentence {
    pub(super) symbols: Symbols,
    pub(super) expr: Expr,
}

impl FromStr for Sentence {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut symbols = Symbols::default();
        let expr = symbols.parse_sentence(text)?;
        Ok(Self { symbols, expr })
    }
}

impl fmt::Display for Sentence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.symbols.show(&self.expr))
    }
}

impl fmt::Debug for Sentence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Sentence({self})")
    }
}
