//! The `p` line.

use crate::cnf::Var;
use crate::dimacs::problem::{Format, Problem, shown};

/// The counts are 0 where the dialect has none.
#[derive(Default)]
pub(super) struct Header {
    pub(super) dialect: Dialect,
    pub(super) variables: usize,
    pub(super) clauses: u64,
    /// The third number, which under `p wcnf` is the least weight of a hard clause.
    pub(super) top: Option<u64>,
}

/// What may stand beside clauses.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Dialect {
    /// As `Plain`, but no header has been read.
    #[default]
    Undeclared,
    Plain,
    /// The cubes of iCNF.
    Incremental,
    /// `k BOUND LITERALS 0`.
    Knf,
    /// MiniCard's `LITERALS <= BOUND` and `LITERALS >= BOUND`, and `LITERALS = BOUND`.
    CnfPlus,
    /// Each clause starts with its group, as in `{3}`.
    Groups,
    /// Each clause starts with its weight.
    Weighted,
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
    let dialect = match words.first().map_or(&[][..], Vec::as_slice) {
        b"cnf" => Dialect::Plain,
        b"gcnf" => Dialect::Groups,
        b"wcnf" => Dialect::Weighted,
        b"knf" => Dialect::Knf,
        b"cnf+" => Dialect::CnfPlus,
        b"inccnf" if words.len() == 1 => {
            return Ok(Header {
                dialect: Dialect::Incremental,
                ..Header::default()
            });
        }
        name => return Err(Format::of_header(name).map_or_else(malformed, Problem::Foreign)),
    };
    let numbers: Option<Vec<u64>> = words[1..].iter().map(|word| number(word)).collect();
    // Model counters add the number of projected variables, and group CNF that of the groups.
    let Some(&[variables, clauses] | &[variables, clauses, _]) = numbers.as_deref() else {
        return Err(malformed());
    };
    if variables > Var::LIMIT as u64 {
        return Err(Problem::TooManyVariables(shown(&words[1])));
    }
    Ok(Header {
        dialect,
        variables: variables as usize,
        clauses,
        top: words.get(3).and_then(|word| number(word)),
    })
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
