//! What a run amounts to, from how it ended and what it printed.
//!
//! A solver answers with a status line or, as MiniSat does, with just the exit code 10 or 20.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::child::Ending;
use crate::cnf::Formula;
use crate::engine::Interrupt;
use crate::io::decompressed;
use crate::proof::{self, Answer, LratHints, Verified};

/// How much of the end of standard error is searched for a solver's last words.
const LAST_WORDS_BYTES: u64 = 200;

/// What a solver may print besides its model, and for each variable of that.
const COMMENT_BYTES: u64 = 1 << 30;
const BYTES_PER_VALUE: u64 = 16;

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RunResult {
    /// With a model that passed the check.
    Sat,
    /// Without a model.
    SatUnchecked,
    /// Without a proof.
    Unsat,
    /// With a proof that passed the check.
    UnsatChecked,
    /// With a model that failed the check.
    BadModel,
    /// With a proof that failed the check, or is missing.
    BadProof,
    #[default]
    Unknown,
    Timeout,
    Memout,
    Error,
}

impl fmt::Display for RunResult {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(out)
    }
}

impl RunResult {
    /// Whether the formula has a model, if the run says.
    pub(super) fn claim(self) -> Option<bool> {
        match self {
            Self::Sat | Self::SatUnchecked => Some(true),
            Self::Unsat | Self::UnsatChecked => Some(false),
            _ => None,
        }
    }
}

/// The result of a run and what went wrong, by the files that took its standard output and error, and by its proof.
pub(super) fn judge(
    ending: Ending,
    output: &File,
    errors: &File,
    proof: Option<(&Path, &Interrupt)>,
    formula: &Formula,
) -> io::Result<(RunResult, String)> {
    let longest_output = COMMENT_BYTES + BYTES_PER_VALUE * formula.variable_count() as u64;
    let mut verdict = match ending {
        Ending::OutOfTime => Ok(RunResult::Timeout),
        Ending::OutOfMemory => Ok(RunResult::Memout),
        Ending::Exited(_) if output.metadata()?.len() > longest_output => Err((
            RunResult::Error,
            format!("it printed more than the limit of {longest_output} bytes"),
        )),
        Ending::Exited(status) => match status.code() {
            Some(code) => verdict(code, &tail(output, longest_output)?, formula),
            None => Err((RunResult::Error, status.to_string())),
        },
    };
    if let (Ok(RunResult::Unsat), Some((path, interrupt))) = (&verdict, proof) {
        let stop = || interrupt.is_raised();
        let check = || {
            proof::check(
                formula,
                &mut decompressed(File::open(path)?)?,
                None,
                LratHints::Discard,
                &stop,
            )
        };
        verdict = match check() {
            Ok(Verified::Model) => Err((RunResult::BadProof, "the proof is a model".to_owned())),
            Ok(_) => Ok(RunResult::UnsatChecked),
            Err(flaw) => Err((RunResult::BadProof, flaw.to_string())),
        };
    }
    match verdict {
        Ok(result) => Ok((result, String::new())),
        Err((result, mut note)) => {
            let complaints = tail(errors, LAST_WORDS_BYTES)?;
            if let Some(line) = String::from_utf8_lossy(&complaints).trim().lines().last() {
                note.extend(["; ", line]);
            }
            Ok((result, note))
        }
    }
}

/// The result of a run that exited by itself; a bad one comes with its reason.
fn verdict(code: i32, output: &[u8], formula: &Formula) -> Result<RunResult, (RunResult, String)> {
    let answer = Answer::parse(output).map_err(|flaw| (RunResult::Error, flaw.to_string()))?;
    match (&answer, code) {
        (Answer::Satisfiable(_), 20) | (Answer::Unsatisfiable, 10) => Err((
            RunResult::Error,
            format!("the exit code {code} contradicts the status line"),
        )),
        (Answer::Satisfiable(literals), _) => match answer.check_model(formula) {
            Ok(()) => Ok(RunResult::Sat),
            Err(_) if literals.is_empty() => Ok(RunResult::SatUnchecked),
            Err(flaw) => Err((RunResult::BadModel, flaw.to_string())),
        },
        (Answer::Unsatisfiable, _) | (Answer::Unknown, 20) => Ok(RunResult::Unsat),
        (Answer::Unknown, 10) => Ok(RunResult::SatUnchecked),
        (Answer::Unknown, 0) => Ok(RunResult::Unknown),
        (Answer::Unknown, _) => Err((RunResult::Error, format!("exit code {code}"))),
    }
}

/// At most the last `bytes` of `file`.
fn tail(mut file: &File, bytes: u64) -> io::Result<Vec<u8>> {
    file.seek(SeekFrom::Start(
        file.metadata()?.len().saturating_sub(bytes),
    ))?;
    let mut text = Vec::new();
    file.read_to_end(&mut text)?;
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::RunResult::*;
    use super::*;
    use crate::testing::formula;

    #[test]
    fn status_lines_and_exit_codes_are_both_answers() {
        let formula = formula(&[&[1, 2], &[-1]]);
        for (code, output, expected) in [
            (10, "s SATISFIABLE\nv -1 2 0\n", Sat),
            (0, "s SATISFIABLE\nv 1 2 0\n", BadModel),
            (10, "s SATISFIABLE\nv -1 0\n", BadModel),
            (10, "s SATISFIABLE\n", SatUnchecked),
            (10, "restarts: 1\nSATISFIABLE\n", SatUnchecked),
            (20, "UNSATISFIABLE\n", Unsat),
            (0, "s UNSATISFIABLE\n", Unsat),
            (10, "s UNSATISFIABLE\n", Error),
            (0, "s UNKNOWN\n", Unknown),
            (1, "", Error),
        ] {
            let result =
                verdict(code, output.as_bytes(), &formula).unwrap_or_else(|(result, _)| result);
            assert_eq!(result, expected, "{code} {output}");
        }
    }
}
