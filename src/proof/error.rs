//! Why a check did not end in "verified".

use std::fmt;
use std::io;

use crate::cnf::Var;

/// A clause in a message is cut off after this many literals.
const SHOWN_LITERALS: usize = 12;

/// The limits that end endless input. The most numbers in one clause, list of hints or bare model:
pub(super) const LONGEST_LIST: usize = 1 << 26;
/// The most steps in a row that change nothing, beyond one for each clause of the formula.
pub(super) const MOST_IDLE_STEPS: usize = 1 << 22;
/// The most lines of an answer that are neither comments nor values.
pub(super) const MOST_OTHER_LINES: usize = 1 << 18;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CheckError {
    /// The certificate is wrong. Every other variant leaves the question open.
    #[error(transparent)]
    Rejected(#[from] Rejection),
    #[error("cannot read the certificate: {0}")]
    Read(#[from] io::Error),
    #[error(
        "the formula and its proof exceed the checker's limits of 2^32 literals and 2^29 variables"
    )]
    TooLarge,
    #[error("a list goes on beyond the limit of {0} numbers")]
    TooLong(usize),
    #[error("the proof exceeds the limit of {MOST_IDLE_STEPS} steps in a row that change nothing")]
    Idle,
    #[error(
        "the text exceeds the limit of {MOST_OTHER_LINES} lines that are neither comments nor values"
    )]
    Chatter,
    #[error("this is {0}; the formats that can be checked are models, DRAT, DSR and LRAT")]
    Foreign(&'static str),
    #[error("this is not a solver's output, a MiniSat result file or a list of literals")]
    NoAnswer,
    #[error("the check was stopped")]
    Stopped,
}

/// What is wrong with a certificate. Steps, lines and clauses count from 1.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Rejection {
    #[error("step {0}: {1}")]
    Step(u64, Flaw),
    #[error("the proof ends without a conflict")]
    NoConflict,
    #[error("the certificate is empty")]
    Empty,
    #[error("line {0}: {1}")]
    Line(u64, &'static str),
    #[error("the answer holds neither a model nor a proof")]
    NoModel,
    #[error("the model makes variable {0} both true and false")]
    BothValues(Var),
    #[error("the model does not satisfy clause {0}: {1}")]
    Unsatisfied(usize, Shown),
    #[error("the model does not satisfy {0} constraint {1}")]
    Unmet(&'static str, usize),
}

/// What is wrong with one step of a proof.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("the proof ends in the middle of it")]
    Truncated,
    #[error("unexpected byte '{}'", .0.escape_ascii())]
    Byte(u8),
    #[error("a number is out of range")]
    OutOfRange,
    #[error("the lemma does not follow: {0}")]
    Unjustified(Shown),
    #[error("the lemma does not follow by its witness: {0}")]
    Unwitnessed(Shown),
    #[error("its witness sets a variable twice, or ends in half a pair")]
    Witness,
    #[cfg(test)]
    #[error("the deleted clause is not there: {0}")]
    Absent(Shown),
    #[error("clause number {0} is already in use")]
    TakenNumber(i64),
    #[error("there is no clause number {0}")]
    UnknownHint(i64),
    #[error("hint {0} is neither unit nor false")]
    IdleHint(i64),
}

/// A clause by its DIMACS numbers, for a message.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Shown(pub(super) Vec<i32>);

impl fmt::Display for Shown {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for number in self.0.iter().take(SHOWN_LITERALS) {
            write!(out, "{number} ")?;
        }
        out.write_str(if self.0.len() > SHOWN_LITERALS {
            "... 0"
        } else {
            "0"
        })
    }
}
