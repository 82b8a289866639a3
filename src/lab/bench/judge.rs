//! What a run amounts to, from how it ended and what it printed.
//!
//! A solver answers with a status line or, as MiniSat does, with just the exit code 10 or 20.

use std::fmt;
use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::path::Path;
use std::process::ExitStatus;

use serde::{Deserialize, Serialize};

use crate::cnf::Formula;
use crate::engine::Interrupt;
use crate::io::{decompressed, read_up_to};
use crate::proof::{self, Answer, LratHints, Verified};
use RunResult::*;

/// How much of the end of standard error is searched for a solver's last words.
const LAST_WORDS_BYTES: u64 = 200;

/// What a solver may print besides its model, and for each variable of that.
const COMMENT_BYTES: u64 = 1 << 30;
const BYTES_PER_VALUE: u64 = 16;

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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
            Sat | SatUnchecked => Some(true),
            Unsat | UnsatChecked => Some(false),
            _ => None,
        }
    }
}

/// A run's result, and what went wrong if anything did.
pub(super) type Judgement = (RunResult, Option<String>);

/// Judges a run that ended within its limits, by the files that took its standard output and error, and by its proof.
pub(super) fn judge(
    status: ExitStatus,
    output: &File,
    errors: &File,
    proof: Option<&Path>,
    formula: &Formula,
    interrupt: &Interrupt,
) -> io::Result<Judgement> {
    let longest_output = COMMENT_BYTES + BYTES_PER_VALUE * formula.variable_count() as u64;
    let (mut result, mut note) = match status.code() {
        _ if output.metadata()?.len() > longest_output => (
            Error,
            Some(format!(
                "it printed more than the limit of {longest_output} bytes"
            )),
        ),
        Some(code) => judge_answer(code, &tail(output, longest_output)?, formula),
        None => (Error, Some(status.to_string())),
    };
    if let (Unsat, Some(path)) = (result, proof) {
        let stop = || interrupt.is_raised();
        let check = || {
            let proof = &mut decompressed(File::open(path)?)?;
            proof::check(formula, proof, None, LratHints::Discard, &stop)
        };
        (result, note) = match check() {
            Ok(Verified::Model) => (BadProof, Some("the proof is a model".to_owned())),
            Ok(_) => (UnsatChecked, None),
            Err(flaw) => (BadProof, Some(flaw.to_string())),
        };
    }
    if let Some(note) = &mut note {
        let complaints = tail(errors, LAST_WORDS_BYTES)?;
        if let Some(line) = String::from_utf8_lossy(&complaints).trim().lines().last() {
            note.extend(["; ", line]);
        }
    }
    Ok((result, note))
}

fn judge_answer(code: i32, output: &[u8], formula: &Formula) -> Judgement {
    match (Answer::parse(output), code) {
        (Err(flaw), _) => (Error, Some(flaw.to_string())),
        (Ok(Answer::Satisfiable(_)), 20) | (Ok(Answer::Unsatisfiable), 10) => (
            Error,
            Some(format!("the exit code {code} contradicts the status line")),
        ),
        (Ok(ref answer @ Answer::Satisfiable(ref literals)), _) => {
            match answer.check_model(formula) {
                Ok(()) => (Sat, None),
                Err(_) if literals.is_empty() => (SatUnchecked, None),
                Err(flaw) => (BadModel, Some(flaw.to_string())),
            }
        }
        (Ok(Answer::Unsatisfiable), _) | (_, 20) => (Unsat, None),
        (_, 10) => (SatUnchecked, None),
        (_, 0) => (Unknown, None),
        _ => (Error, Some(format!("exit code {code}"))),
    }
}

/// At most the last `bytes` of `file`.
fn tail(mut file: &File, bytes: u64) -> io::Result<Vec<u8>> {
    file.seek(SeekFrom::Start(
        file.metadata()?.len().saturating_sub(bytes),
    ))?;
    read_up_to(file, bytes)
}

#[cfg(test)]
mod tests {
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
            let (result, _) = judge_answer(code, output.as_bytes(), &formula);
            assert_eq!(result, expected, "{code} {output}");
        }
    }
}
