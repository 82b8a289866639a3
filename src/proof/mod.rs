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
mod names;
mod read;
#[cfg(test)]
mod tests;
mod write;

use std::io::{self, Read, Write};

pub(crate) use answer::Answer;
pub(crate) use drat::{LratHints, Trimmed};
pub(crate) use error::{CheckError, Flaw, Rejection, Shown};
pub(crate) use join::{JoinError, Joiner};
pub use log::Proof;
pub(crate) use log::{LogMark, ProofLog, ProofWriter};

use crate::cnf::{Formula, Lit};
use error::{LONGEST_LIST, MOST_IDLE_STEPS, MOST_OTHER_LINES};
use read::{Bytes, Source, StepReader, Words};
use write::StepWriter;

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

/// The steps that a proof may use. Each system includes those before it.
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
    certificate: impl Read,
    stated: Option<Format>,
    hints: LratHints,
    stop: &dyn Fn() -> bool,
) -> Result<Verified, CheckError> {
    let (mut bytes, clauses) = (Bytes::new(certificate), formula.clause_count());
    let refutation = |detected, source: Source<'_>| {
        let (steps, poll) = (StepReader::new(source), Poll::new(stop));
        let system = match stated.unwrap_or(detected) {
            Format::Model => return Err(CheckError::NoAnswer),
            Format::Lrat => return lrat::check(formula, steps, poll).map(|()| Verified::Lrat),
            Format::Drat => stated.and(Some(ProofSystem::Extended)),
            Format::Dsr => Some(ProofSystem::Substitution),
        };
        let trimmed = drat::check(formula, steps, system, hints, poll)?;
        Ok(Verified::Drat(Box::new(trimmed)))
    };
    if let Some(format) = detect::binary(&mut bytes, clauses)? {
        return refutation(format, Source::Binary(bytes));
    }
    let mut text = crate::io::text(bytes.into_rest())?;
    let mut words = Words::new(&mut text);
    let may_be_model = stated.is_none_or(|format| format == Format::Model);
    match detect::text(&mut words, clauses)? {
        Some(Format::Model) if may_be_model => {
            Answer::read(&mut words, formula.variable_count())?.check_model(formula)?
        }
        None if may_be_model => {
            let Some(list) = Answer::of_list(&words.unread) else {
                return refutation(Format::Drat, Source::Text(words));
            };
            if let Err(flaw) = list.check_model(formula) {
                // A list that fails in both ways is blamed as what it looks more like.
                let is_like_model = stated.is_some()
                    || words.unread.len() > formula.variable_count() / 2 + 1
                    || words.unread.back() != Some(&0);
                let outcome = refutation(Format::Drat, Source::Text(words));
                return outcome.map_err(|error| if is_like_model { flaw.into() } else { error });
            }
        }
        format => return refutation(format.unwrap_or(Format::Drat), Source::Text(words)),
    }
    Ok(Verified::Model)
}

/// Checks every lemma of binary DRAT up to the conflict, needed or not, and that every deleted clause is there.
#[cfg(all(test, feature = "cli"))]
pub(crate) fn check_strictly(formula: &Formula, drat: &[u8]) -> Result<(), CheckError> {
    let steps = StepReader::new(Source::Binary(Bytes::new(drat)));
    drat::check_strictly(formula, steps, Some(ProofSystem::Extended))
}

impl Proof {
    /// Checks that this refutes `formula`, until `stop` says otherwise.
    pub(crate) fn check(
        &mut self,
        formula: &Formula,
        hints: LratHints,
        stop: &dyn Fn() -> bool,
    ) -> Result<Trimmed, CheckError> {
        let system = Some(self.system());
        drat::check(formula, self.steps()?, system, hints, Poll::new(stop))
    }

    /// Checks every lemma up to the conflict, needed or not, and that every deleted clause is there.
    #[cfg(test)]
    pub(crate) fn check_strictly(&mut self, formula: &Formula) -> Result<(), CheckError> {
        let system = Some(self.system());
        drat::check_strictly(formula, self.steps()?, system)
    }

    /// Writes the proof as DRAT.
    ///
    /// # Errors
    ///
    /// If `out` or the file that holds the proof fails.
    pub fn write_drat(&mut self, mut out: impl Write, encoding: Encoding) -> io::Result<()> {
        if encoding == Encoding::Binary {
            io::copy(&mut self.bytes()?, &mut out)?;
            return out.flush();
        }
        let (mut steps, mut writer, mut literals) =
            (self.steps()?, StepWriter::new(out, encoding), Vec::new());
        while let Some(action) = steps.drat_step(&mut literals).map_err(io::Error::other)? {
            writer.drat_step(action, &literals)?;
        }
        writer.finish()
    }

    fn system(&self) -> ProofSystem {
        match self.has_witnesses {
            true => ProofSystem::Substitution,
            false => ProofSystem::Extended,
        }
    }

    fn steps(&mut self) -> io::Result<StepReader<'_>> {
        Ok(StepReader::new(Source::Binary(Bytes::new(self.bytes()?))))
    }
}

/// Asks the caller, often enough and no oftener, whether a check should stop.
struct Poll<'a> {
    stop: &'a dyn Fn() -> bool,
    light_steps: u8,
}

impl<'a> Poll<'a> {
    fn new(stop: &'a dyn Fn() -> bool) -> Self {
        Self {
            stop,
            light_steps: 0,
        }
    }

    /// For work that takes about as long as reading the clock.
    fn light_step(&mut self) -> Result<(), CheckError> {
        self.light_steps = self.light_steps.wrapping_add(1);
        if self.light_steps == 0 {
            self.heavy_step()
        } else {
            Ok(())
        }
    }

    fn heavy_step(&self) -> Result<(), CheckError> {
        if (self.stop)() {
            Err(CheckError::Stopped)
        } else {
            Ok(())
        }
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
