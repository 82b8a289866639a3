//! What can be wrong with an input, and the words for it. Every message is ASCII and fits on one line.

use std::{fmt, io};

use crate::cnf::{Formula, Var};
use crate::io::LONGEST_TOKEN;

/// How much of a bad token a message shows.
const SHOWN_BYTES: usize = 24;

/// Something odd in a text that was read all the same.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// There is no `p cnf` line.
    #[error(
        "there is no `p cnf` header; found {variables} variables and {clauses} clauses (if they start with weights, use `racesat maxsat`)"
    )]
    #[non_exhaustive]
    NoHeader {
        /// The highest variable used.
        variables: usize,
        /// The clauses read.
        clauses: usize,
    },
    /// Text that is no comment stands above the header.
    #[error("line {line}: text above the header is not marked as a comment")]
    #[non_exhaustive]
    Title {
        /// Where the text starts.
        line: u64,
    },
    /// The header gives another number of clauses than there are.
    #[error("the header declares {declared} clauses, but there are {found}")]
    #[non_exhaustive]
    ClauseCount {
        /// The number in the header.
        declared: u64,
        /// The clauses read.
        found: usize,
    },
    /// A clause uses a variable above those of the header.
    #[error("the header declares {declared} variables, but variable {found} is used")]
    #[non_exhaustive]
    VariableCount {
        /// The number in the header.
        declared: usize,
        /// The highest variable used.
        found: usize,
    },
    /// The last clause has no closing `0`.
    #[error("clause {clause}, the last, has no closing 0")]
    #[non_exhaustive]
    Unclosed {
        /// Its position, from 1.
        clause: usize,
    },
    /// More than SATLIB's lone `0` follows the `%` that ends the formula.
    #[error("line {line}: text after the closing `%` is not part of the formula")]
    #[non_exhaustive]
    Trailer {
        /// Where the text starts.
        line: u64,
    },
    /// A clause follows the `%` that ends the formula.
    #[error("line {line}: clauses after the closing `%` are not part of the formula")]
    #[non_exhaustive]
    ClauseInTrailer {
        /// Where the first starts.
        line: u64,
    },
    /// The last line has neither a closing `0` nor a line end.
    #[error("the last line has no closing 0 and touches the end of the input")]
    #[non_exhaustive]
    Touching,
    /// There are more clauses than declared, and one of them is a lone `0`.
    #[error(
        "a 0 that may be stray is read as the empty clause: it makes more than the {declared} clauses of the header"
    )]
    #[non_exhaustive]
    StrayZero {
        /// The number in the header.
        declared: u64,
    },
}

impl Warning {
    pub(super) fn may_change_answer(&self) -> bool {
        match *self {
            Self::ClauseCount { declared, found } => (found as u64) < declared,
            Self::ClauseInTrailer { .. } | Self::Touching | Self::StrayZero { .. } => true,
            _ => false,
        }
    }
}

/// Why an input is not a formula. The message names the cause and, where there is one, the line.
#[derive(Debug)]
pub struct ReadError {
    pub(super) line: Option<u64>,
    pub(super) problem: Problem,
}

impl ReadError {
    /// The line at fault, from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// For a file whose name says that it is WCNF, which its content alone may not.
    pub(crate) fn weighted() -> Self {
        Problem::Foreign(Format::Weighted).into()
    }

    /// Whether the input may be sound, and only too large for the memory at hand.
    pub(crate) fn is_out_of_memory(&self) -> bool {
        matches!(self.problem, Problem::OutOfMemory)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "line {line}: {}", self.problem),
            None => self.problem.fmt(out),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<Problem> for ReadError {
    fn from(problem: Problem) -> Self {
        Self {
            line: None,
            problem,
        }
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::IsADirectory {
            Problem::Folder
        } else {
            Problem::Io(error)
        }
        .into()
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Problem {
    #[error("{0}")]
    Io(io::Error),
    #[error("this is a folder, not a formula; `racesat bench` solves the formulas in a folder")]
    Folder,
    #[error("the input is empty: it has no header and no clause")]
    Empty,
    #[error("expected a literal, found `{0}`")]
    NoLiteral(String),
    #[error("expected a literal, found `{0}`, which is beyond the limit of {limit} bytes", limit = LONGEST_TOKEN - 1)]
    LongToken(String),
    #[error("expected a header of the form `p cnf VARIABLES CLAUSES`, found {0}")]
    BadHeader(String),
    #[error("a second header; one input holds one formula")]
    SecondHeader,
    #[error("the header must come before the clauses and constraints")]
    LateHeader,
    #[error("the input is cut off: it ends inside clause {clause} of {declared}")]
    CutOff { clause: usize, declared: u64 },
    #[error("{0}; the input may be cut off or damaged, and --relaxed reads it as it is")]
    Doubtful(Warning),
    #[error("{0} (an error because of --strict)")]
    Strict(Warning),
    #[error("a cube or the clause before it has no closing 0")]
    UnclosedCube,
    #[error("constraint {0} does not end on the line on which it starts")]
    UnfinishedConstraint(usize),
    #[error("expected the bound of a constraint, found `{0}`")]
    NoBound(String),
    #[error(
        "expected a term such as `3*-7`, with a weight below 2^31, or `<=`, `>=` or `=`; found `{0}`"
    )]
    NoTerm(String),
    #[error(
        "encoding the constraints goes beyond the limit of {} variables or {} literals",
        Var::LIMIT,
        Formula::LITERAL_LIMIT
    )]
    EncodingTooLarge,
    #[error(
        "expected `h` or a whole weight below 2^64 - 1, found `{0}`; unweighted clauses need their `p cnf` header"
    )]
    NoWeight(String),
    #[error(
        "there is no header, and every clause starts with what seems a weight: use `racesat maxsat`, or add a `p cnf` header"
    )]
    SeemsWeighted,
    #[error("a MaxSAT problem has only clauses: no XOR or cardinality lines, cubes or groups")]
    Unweighable,
    #[error("a clause follows a cube; all clauses must come first")]
    ClauseAfterCube,
    #[error(
        "`{0}` is no group: under `p gcnf` each clause starts with one from `{{0}}` to `{{268435456}}`"
    )]
    NoGroup(String),
    #[error("this is {0}, not DIMACS CNF")]
    Foreign(Format),
    #[error("`{0}` is beyond the limit of {limit} variables", limit = Var::LIMIT)]
    TooManyVariables(String),
    #[error(
        "the formula is beyond the limit of {} literals or clauses",
        Formula::LITERAL_LIMIT
    )]
    TooLarge,
    #[error("the formula does not fit into memory")]
    OutOfMemory,
}

/// What people mistake for DIMACS CNF.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum Format {
    #[error("a weighted problem (WCNF) for `racesat maxsat`")]
    Weighted,
    #[error("a quantified formula (QDIMACS)")]
    Quantified,
    #[error(
        "a formula with XOR lines under another header than `p cnf`, or after an unfinished clause"
    )]
    Xor,
    #[error(
        "a formula with cardinality lines that are not under `p knf` (for `k`) or `p cnf+` (for `<=`, `>=` and `=`)"
    )]
    Cardinality,
    #[error("a graph")]
    Graph,
    #[error("a pseudo-Boolean problem (OPB)")]
    PseudoBoolean,
    #[error("a zip archive")]
    Zip,
    #[error("binary data, such as a tar archive or UTF-16 without a byte-order mark")]
    Binary,
}

impl Format {
    /// The format whose header has `name` in place of `cnf`.
    pub(super) fn of_header(name: &[u8]) -> Option<Self> {
        match name {
            b"qcnf" => Some(Self::Quantified),
            b"xnf" => Some(Self::Xor),
            b"edge" | b"edges" | b"col" | b"sp" | b"tw" => Some(Self::Graph),
            _ => None,
        }
    }

    /// The format that has `token` where DIMACS CNF has a literal.
    pub(super) fn of_token(token: &[u8], starts_line: bool, after_header: bool) -> Option<Self> {
        match (token, starts_line, after_header) {
            ([b'P', b'K', 3, 4, ..], ..) => Some(Self::Zip),
            (_, _, false) if token.contains(&0) => Some(Self::Binary),
            (b"a" | b"e", true, true) => Some(Self::Quantified),
            (b"e", true, false) => Some(Self::Graph),
            (b"k", true, _) | ([b'<' | b'>', b'=', ..] | [b'=', ..], false, _) => {
                Some(Self::Cardinality)
            }
            (b"h", true, _) => Some(Self::Weighted),
            ([b'x'] | [b'x', b'-' | b'1'..=b'9', ..], true, _) => Some(Self::Xor),
            (b"*" | b"min:", true, false)
            | ([b'x', b'0'..=b'9', ..] | [b'~', b'x', ..], false, false) => {
                Some(Self::PseudoBoolean)
            }
            _ => None,
        }
    }
}

/// A token as messages show it: shortened, and with everything but printable ASCII escaped.
pub(super) fn shown(token: &[u8]) -> String {
    let ellipsis = if token.len() > SHOWN_BYTES { "..." } else { "" };
    format!(
        "{}{ellipsis}",
        token[..token.len().min(SHOWN_BYTES)].escape_ascii()
    )
}
