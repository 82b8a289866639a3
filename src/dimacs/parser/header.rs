//! The `p` line.

use crate::cnf::Var;
use crate::dimacs::problem::{Format, Problem, shown};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Header {
    Missing,
    Cnf {
        variables: usize,
        clauses: u64,
        dialect: Dialect,
    },
    Incremental,
}

/// How cardinality constraints are written, if at all.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Plain,
    /// `k BOUND LITERALS 0`.
    Knf,
    /// MiniCard's `LITERALS <= BOUND` and `LITERALS >= BOUND`, and `LITERALS = BOUND`.
    CnfPlus,
    /// None, and each clause starts with its group, as in `{3}`.
    Groups,
}

/// The header that has these lower-case words after its `p`.
pub(super) fn header(words: &[Vec<u8>]) -> Result<Header, Problem> {
    let malformed = || {
        let words: Vec<String> = words
            .iter()
            .map(|word| format!(" {}", shown(word)))
            .collect();
        Problem::BadHeader(format!("`p{}`", words.concat()))
    };
    let dialect = match words.first().map(Vec::as_slice) {
        Some(b"cnf") => Some(Dialect::Plain),
        Some(b"gcnf") => Some(Dialect::Groups),
        Some(b"knf") => Some(Dialect::Knf),
        Some(b"cnf+") => Some(Dialect::CnfPlus),
        _ => None,
    };
    match (words, dialect) {
        ([format], _) if format == b"inccnf" => Ok(Header::Incremental),
        // Model counters add the number of projected variables, and group CNF that of the groups.
        ([_, variables, clauses, rest @ ..], Some(dialect)) => {
            match number(variables).zip(number(clauses)) {
                _ if rest.len() > 1 || rest.iter().any(|word| number(word).is_none()) => {
                    Err(malformed())
                }
                Some((count, _)) if count > Var::LIMIT as u64 => {
                    Err(Problem::TooManyVariables(shown(variables)))
                }
                Some((variables, clauses)) => Ok(Header::Cnf {
                    variables: variables as usize,
                    clauses,
                    dialect,
                }),
                None => Err(malformed()),
            }
        }
        _ => Err(words
            .first()
            .and_then(|name| Format::of_header(name))
            .map_or_else(malformed, Problem::Foreign)),
    }
}

/// The value of one or more decimal digits, or the largest value if it is larger still.
pub(super) fn number(digits: &[u8]) -> Option<u64> {
    let append = |value: u64, digit: &u8| {
        value
            .saturating_mul(10)
            .saturating_add(u64::from(digit - b'0'))
    };
    (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
        .then(|| digits.iter().fold(0, append))
}
