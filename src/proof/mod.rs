//! Certificates: writing proofs of unsatisfiability, and checking those and models, whichever solver made them.
//!
//! Engines [`log`] binary DRAT or DSR; every other form is made from that. The checkers share no code with the engines.

mod answer;
mod detect;
mod drat;
mod error;
mod join;
mod log;
mod lrat;
mod read;
#[cfg(test)]
mod tests;
mod tokens;
mod variables;
mod write;

use std::io::{self, Cursor, Read, Write};

pub(crate) use answer::Answer;
pub(crate) use drat::{LratHints, Trimmed};
pub(crate) use error::{CheckError, Flaw, Rejection, Shown};
pub(crate) use join::JoinError;
pub use log::Proof;
pub(crate) use log::{LogMark, ProofLog, ProofWriter};
#[cfg(all(test, feature = "cli"))]
pub(crate) use tests::check_strictly;
pub(crate) use write::StepWriter;

use crate::cnf::{Formula, Lit};
use error::{LONGEST_LIST, MOST_IDLE_STEPS, MOST_OTHER_LINES};
use read::StepReader;
use tokens::Tokens;

/// Steps are read and written in blocks of about this size.
const BLOCK_BYTES: usize = 1 << 16;

/// How the numbers of a proof are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// In groups of seven bits, which takes a third of the space.
    Binary,
    /// In decimal.
    Text,
}

/// The steps that a proof may use, or that it needs. Each system includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ProofSystem {
    /// Clauses over the formula's variables that follow by unit propagation (RUP).
    Resolution,
    /// Also new variables, and resolution asymmetric tautologies (RAT): all of DRAT.
    Extended,
    /// Also clauses that are redundant by a substitution (SR), such as a symmetry: all of DSR.
    Substitution,
}

/// What a certificate is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    /// A solver's output, MiniSat's result file or a bare list of literals.
    Model,
    /// A literal that a lemma repeats means nothing.
    Drat,
    /// As DRAT, but a repeated first literal opens a witness.
    Dsr,
    Lrat,
}

/// What a certificate turned out to be, and has been shown to be.
pub(crate) enum Verified {
    Model,
    Drat(Box<Trimmed>),
    Lrat,
}

/// Checks a model or a proof, until `stop` says otherwise. If no format is `stated`, the content tells it.
pub(crate) fn check(
    formula: &Formula,
    certificate: &mut dyn Read,
    stated: Option<Format>,
    hints: LratHints,
    stop: &dyn Fn() -> bool,
) -> Result<Verified, CheckError> {
    let refutation = |detected, steps: StepReader<'_>| match stated.unwrap_or(detected) {
        Format::Model => Err(CheckError::NoAnswer),
        Format::Lrat => lrat::check(formula, steps, stop).map(|()| Verified::Lrat),
        format => Ok(Verified::Drat(
            drat::check(formula, steps, format, hints, stop)?.into(),
        )),
    };
    let (mut start, clauses) = (Vec::new(), formula.clause_count());
    let binary = detect::binary(certificate, &mut start, clauses)?;
    let mut bytes = Cursor::new(start).chain(certificate);
    if let Some(format) = binary {
        return refutation(format, StepReader::binary(&mut bytes));
    }
    let mut text = crate::io::text(bytes)?;
    let mut tokens = Tokens::new(&mut text);
    let may_be_model = stated.is_none_or(|format| format == Format::Model);
    let format = detect::text(&mut tokens, clauses)?;
    if may_be_model && format == Some(Format::Model) {
        Answer::read(&mut tokens, formula.variable_count())?.check_model(formula)?;
        return Ok(Verified::Model);
    }
    let mut flaw = None;
    if may_be_model
        && format.is_none()
        && let Some(list) = Answer::of_list(&tokens.unread)
    {
        flaw = list.check_model(formula).err();
        if flaw.is_none() {
            return Ok(Verified::Model);
        }
    }
    // A list that fails in both ways is blamed as what it looks more like.
    let is_like_model = stated.is_some()
        || tokens.unread.len() > formula.variable_count() / 2 + 1
        || tokens.unread.back() != Some(&0);
    refutation(format.unwrap_or(Format::Dsr), StepReader::text(tokens))
        .map_err(|error| flaw.filter(|_| is_like_model).map_or(error, Into::into))
}

impl Proof {
    /// Checks that this refutes `formula`, until `stop` says otherwise.
    pub(crate) fn check(
        &mut self,
        formula: &Formula,
        hints: LratHints,
        stop: &dyn Fn() -> bool,
    ) -> Result<Trimmed, CheckError> {
        let format = if self.has_witnesses {
            Format::Dsr
        } else {
            Format::Drat
        };
        drat::check(
            formula,
            StepReader::binary(&mut self.bytes()),
            format,
            hints,
            stop,
        )
    }

    /// Writes the proof as DRAT.
    ///
    /// # Errors
    ///
    /// If `out` or the file that holds the proof fails.
    pub fn write_drat(&mut self, mut out: impl Write, encoding: Encoding) -> io::Result<()> {
        let mut bytes = self.bytes();
        if encoding == Encoding::Binary {
            io::copy(&mut bytes, &mut out)?;
            return out.flush();
        }
        let mut steps = StepReader::binary(&mut bytes);
        let (mut writer, mut literals) = (StepWriter::new(&mut out, encoding), Vec::new());
        while let Some(action) = steps.drat_step(&mut literals).map_err(io::Error::other)? {
            writer.step(action, &literals)?;
        }
        writer.finish()
    }
}

/// Ends a check once its caller says so.
fn poll(stop: &dyn Fn() -> bool) -> Result<(), CheckError> {
    if stop() {
        Err(CheckError::Stopped)
    } else {
        Ok(())
    }
}

/// A hash of a clause: a sum of well-mixed terms, so that the order of the literals does not matter.
pub(crate) fn clause_hash(literals: impl IntoIterator<Item = Lit>) -> u64 {
    let mix = |lit: Lit| {
        let product = (u64::from(lit.code()) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (product ^ product >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    };
    literals.into_iter().map(mix).fold(0, u64::wrapping_add)
}
