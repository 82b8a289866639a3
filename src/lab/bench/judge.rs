//! What a run amounts to, from how it ended and what it printed.
//!
//! A solver answers with a status line or, as MiniSat does, with just the exit code 10 or 20.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use serde::{Deserialize, Serialize};

use super::child::Ending;
use crate::cnf::Formula;
use crate::proof::Answer;

/// How much of the end of standard error is searched for a solver's last words.
const LAST_WORDS_BYTES: u64 = 200;

/// What a solver may print besides its model, and for each variable of that.
const COMMENT_BYTES: u64 = 1 << 30;
const BYTES_PER_VALUE: u64 = 16;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RunResult {
    /// With a model that passed the check.
    Sat,
    /// Without a model.
    SatUnchecked,
    Unsat,
    /// With a model that failed the check.
    BadModel,
    Unknown,
    Timeout,
    Memout,
    Error,
}

pub(super) struct Judgement {
    pub(super) result: RunResult,
    pub(super) note: String,
}

/// Judges a run by the files that took its standard output and error. An interrupted run amounts to nothing.
pub(super) fn judge(
    ending: Ending,
    output: &File,
    errors: &File,
    formula: &Formula,
) -> io::Result<Option<Judgement>> {
    let longest_output = COMMENT_BYTES + BYTES_PER_VALUE * formula.variable_count() as u64;
    let verdict = match ending {
        Ending::Interrupted => return Ok(None),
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
    Ok(Some(match verdict {
        Ok(result) => Judgement {
            result,
            note: String::new(),
        },
        Err((result, mut note)) => {
            let complaints = tail(errors, LAST_WORDS_BYTES)?;
            note.extend(
                String::from_utf8_lossy(&complaints)
                    .trim()
                    .lines()
                    .last()
                    .into_iter()
                    .flat_map(|l| ["; ", l]),
            );
            Judgement { result, note }
        }
    }))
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
