//! Checking a certificate, and what a checked proof gives: an unsatisfiable core, and LRAT.

use std::io::{self, Read, Write};

use crate::cnf::Formula;
use crate::io::decompressed;
use crate::proof::{self, CheckError, Encoding, LratHints, Proof, Trimmed, Verified};

/// What a certificate shows about a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Check {
    /// It is a model, and satisfies every clause.
    Satisfiable,
    /// It is a proof, and refutes the formula.
    Unsatisfiable,
    /// It shows nothing, for this reason.
    Rejected(String),
}

/// Checks a model or a proof from any solver, in any form that `racesat check` reads.
///
/// ```
/// use racesat::{Check, check, dimacs};
///
/// let formula = dimacs::read("p cnf 2 2 \n 1 2 0 \n -1 0".as_bytes())?.formula;
/// assert_eq!(check(&formula, "s SATISFIABLE \n v -1 2 0".as_bytes())?, Check::Satisfiable);
/// assert!(matches!(check(&formula, "s SATISFIABLE \n v 1 2 0".as_bytes())?, Check::Rejected(_)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the certificate cannot be read, or is beyond the checker's limits.
pub fn check(formula: &Formula, certificate: impl Read) -> io::Result<Check> {
    match proof::check(
        formula,
        &mut decompressed(certificate)?,
        None,
        LratHints::Discard,
        &|| false,
    ) {
        Ok(Verified::Model) => Ok(Check::Satisfiable),
        Ok(_) => Ok(Check::Unsatisfiable),
        Err(CheckError::Rejected(reason)) => Ok(Check::Rejected(reason.to_string())),
        Err(error) => Err(io::Error::other(error)),
    }
}

impl Proof {
    /// Checks the proof, and returns the ascending indices of clauses of `formula` that have no model together.
    ///
    /// # Errors
    ///
    /// If the proof does not refute `formula`, or the file that holds it fails.
    pub fn core(&mut self, formula: &Formula) -> io::Result<Vec<usize>> {
        Ok(self.trim(formula, LratHints::Discard)?.core())
    }

    /// Checks the proof, and writes the steps that it needs as LRAT.
    ///
    /// # Errors
    ///
    /// As for [`Proof::core`], and if `out` fails.
    pub fn write_lrat(
        &mut self,
        formula: &Formula,
        mut out: impl Write,
        encoding: Encoding,
    ) -> io::Result<()> {
        self.trim(formula, LratHints::Keep)?
            .write_lrat(&mut out, encoding)
    }

    fn trim(&mut self, formula: &Formula, hints: LratHints) -> io::Result<Trimmed> {
        self.check(formula, hints, &|| false)
            .map_err(io::Error::other)
    }
}
