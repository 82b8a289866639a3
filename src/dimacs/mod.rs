//! Reading formulas in the DIMACS CNF format, and weighted ones in WCNF.
//!
//! The reader streams: it holds one block of text at a time and appends literals straight to the clause arena.
//! It accepts what people really have (compressed files, SATLIB's trailer, UTF-16, a missing header), reports each
//! doubtful thing as a [`Warning`], and refuses whatever it could only guess at, or what may be cut off.
//!
//! ```
//! let input = racesat::dimacs::read("p cnf 2 2\n1 -2 0\n2 0\n".as_bytes())?;
//! assert_eq!(input.formula.clause_count(), 2);
//! assert!(input.warnings.is_empty());
//! # Ok::<(), racesat::dimacs::ReadError>(())
//! ```

mod arena;
mod counting;
mod parser;
mod plain;
mod problem;

#[cfg(test)]
mod tests;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use problem::{ReadError, Warning};
pub(crate) use write::{ClauseWriter, write_cubes, write_formula, write_model, write_projection};

use crate::cnf::{Formula, Lit, WeightedFormula};
pub(crate) use counting::Counting;
use problem::Problem;

/// What a DIMACS text holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// The clauses as written, over the declared variables and any that are used beyond them.
    ///
    /// XOR and cardinality lines follow as clauses, with helper variables above [`Formula::written_variable_count`].
    pub formula: Formula,
    /// What was odd about the text.
    pub warnings: Vec<Warning>,
    /// The cubes, if the text is iCNF (`p inccnf`).
    pub(crate) cubes: Option<Vec<Vec<Lit>>>,
    pub(crate) counting: Counting,
    /// The group of each clause, if the text is group CNF (`p gcnf`); or its line, if those were asked for.
    pub(crate) groups: Option<Vec<usize>>,
    /// The weight of each clause, if those were asked for.
    pub(crate) weights: Vec<Option<u64>>,
}

/// What the reader is to note of each clause. Either makes it slower.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wants {
    /// The line that it starts on, as its group.
    pub(crate) lines: bool,
    /// Its weight, which makes a text without a header WCNF.
    pub(crate) weights: bool,
}

/// Which [`Warning`]s are errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    /// All, as with `--strict`.
    Strict,
    /// Those that say that the text may be cut off, or that its answer may be another than was meant.
    #[default]
    Default,
    /// None, as with `--relaxed`.
    Relaxed,
}

/// Reads a formula. With the `compression` feature, archives of gzip, bzip2, xz, lzma or zstd are recognised by content.
///
/// Of an iCNF text (`p inccnf`), the formula is the clauses without the cubes.
///
/// # Errors
///
/// If `source` fails, or its text is not a formula in conjunctive normal form, or may be cut off.
pub fn read(source: impl Read) -> Result<Input, ReadError> {
    read_with(source, Strictness::Default)
}

/// Reads a formula as [`read`] does, but refuses more or less.
///
/// # Errors
///
/// If `source` fails, its text is not a formula, or `strictness` makes an error of a warning.
pub fn read_with(source: impl Read, strictness: Strictness) -> Result<Input, ReadError> {
    read_noting(source, strictness, Wants::default())
}

/// Reads WCNF, with a `p wcnf` header or in the format of 2022, and gives the warnings too. Under `p cnf`, each clause
/// is soft and has the weight 1.
///
/// # Errors
///
/// As for [`read_with`].
pub fn read_weighted(
    source: impl Read,
    strictness: Strictness,
) -> Result<(WeightedFormula, Vec<Warning>), ReadError> {
    let input = read_noting(
        source,
        strictness,
        Wants {
            lines: false,
            weights: true,
        },
    )?;
    Ok((
        WeightedFormula {
            clauses: input.formula,
            weights: input.weights,
        },
        input.warnings,
    ))
}

/// As [`read_with`], with what the caller `wants` to know of each clause.
pub(crate) fn read_noting(
    source: impl Read,
    strictness: Strictness,
    wants: Wants,
) -> Result<Input, ReadError> {
    let input = parser::parse(&mut crate::io::text(source)?, wants)?;
    let mut warnings = input.warnings.iter().cloned();
    let refusal = match strictness {
        Strictness::Strict => warnings.next().map(Problem::Strict),
        Strictness::Default => warnings
            .find(Warning::may_change_answer)
            .map(Problem::Doubtful),
        Strictness::Relaxed => None,
    };
    refusal.map_or(Ok(input), |problem| Err(problem.into()))
}

/// Reads the formula in a file, as [`read`] does.
///
/// # Errors
///
/// As for [`read`], and if the file cannot be opened.
pub fn read_file(path: impl AsRef<Path>) -> Result<Input, ReadError> {
    read(File::open(path)?)
}
