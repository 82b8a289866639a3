//! Reading the steps of DRAT, DSR and LRAT proofs, in either encoding, as a stream.
//!
//! All are lists of signed numbers, each list closed by 0. A deletion is marked by `d`, and in binary an addition by `a`.

use std::io::{self, BufReader, Bytes, Read};

use super::tokens::{Number, Tokens};
use super::{BLOCK_BYTES, CheckError, Flaw, LONGEST_LIST, Rejection};

enum Source<'a> {
    Binary(Bytes<BufReader<&'a mut dyn Read>>),
    Text(Tokens<'a>),
}

/// Its value is its mark in binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Action {
    Add = b'a',
    Delete = b'd',
}

/// One step of an LRAT proof. A deletion uses only `hints`, for the clauses that it removes.
#[derive(Default)]
pub(super) struct LratStep {
    pub(super) id: i64,
    pub(super) literals: Vec<i32>,
    pub(super) hints: Vec<i64>,
}

pub(super) struct StepReader<'a> {
    source: Source<'a>,
    /// How many steps have been begun.
    pub(super) steps: u64,
}

impl<'a> StepReader<'a> {
    pub(super) fn binary(bytes: &'a mut dyn Read) -> Self {
        let source = Source::Binary(BufReader::with_capacity(BLOCK_BYTES, bytes).bytes());
        Self { source, steps: 0 }
    }

    pub(super) fn text(tokens: Tokens<'a>) -> Self {
        let source = Source::Text(tokens);
        Self { source, steps: 0 }
    }

    /// The error for a flaw in the latest step.
    pub(super) fn reject(&self, flaw: Flaw) -> CheckError {
        Rejection::Step(self.steps, flaw).into()
    }

    /// Reads the next DRAT or DSR step into `literals`. `None` is the end of the proof.
    pub(super) fn drat_step(
        &mut self,
        literals: &mut Vec<i32>,
    ) -> Result<Option<Action>, CheckError> {
        let action = self.begin_step()?;
        if action.is_some() {
            self.list(literals)?;
        }
        Ok(action)
    }

    /// Reads the next LRAT step into `step`. `None` is the end of the proof.
    pub(super) fn lrat_step(&mut self, step: &mut LratStep) -> Result<Option<Action>, CheckError> {
        let Some(mut action) = self.begin_step()? else {
            return Ok(None);
        };
        if action == Action::Add {
            step.id = self.number()?;
            // In text, a deletion has a number before its mark.
            if let Source::Text(tokens) = &mut self.source
                && tokens.take_deletion_mark()?
            {
                action = Action::Delete;
            } else {
                self.list(&mut step.literals)?;
            }
        }
        self.list(&mut step.hints)?;
        Ok(Some(action))
    }

    fn begin_step(&mut self) -> Result<Option<Action>, CheckError> {
        let mark = match &mut self.source {
            Source::Binary(bytes) => bytes.next().transpose()?,
            Source::Text(tokens) => {
                if tokens.take_deletion_mark()? {
                    Some(b'd')
                } else {
                    (!tokens.unread.is_empty() || !tokens.peek()?.is_empty()).then_some(b'a')
                }
            }
        };
        self.steps += u64::from(mark.is_some());
        // dsr-trim also writes the marks as the bytes 1 and 2.
        match mark {
            None => Ok(None),
            Some(b'a' | 1) => Ok(Some(Action::Add)),
            Some(b'd' | 2) => Ok(Some(Action::Delete)),
            Some(other) => Err(self.reject(Flaw::Byte(other))),
        }
    }

    /// Reads numbers up to a closing 0. Each must fit into `N` with either sign.
    fn list<N: TryFrom<i64>>(&mut self, numbers: &mut Vec<N>) -> Result<(), CheckError> {
        numbers.clear();
        while numbers.len() <= LONGEST_LIST {
            let number = self.number()?;
            if number == 0 {
                return Ok(());
            }
            let fitted = N::try_from(-number).and(N::try_from(number));
            numbers.push(fitted.map_err(|_| self.reject(Flaw::OutOfRange))?);
        }
        Err(CheckError::TooLong(LONGEST_LIST))
    }

    #[inline]
    fn number(&mut self) -> Result<i64, CheckError> {
        let number = match &mut self.source {
            Source::Binary(bytes) => binary_number(bytes)?,
            Source::Text(tokens) => match tokens.unread.pop_front() {
                Some(number) => Ok(number),
                None => tokens.scan_number()?,
            },
        };
        number.map_err(|flaw| self.reject(flaw))
    }
}

/// The binary encoding: `2 * |n| + (n < 0)` in groups of seven bits, lowest first, with the top bit meaning "more".
#[inline]
pub(super) fn binary_number(bytes: impl Iterator<Item = io::Result<u8>>) -> io::Result<Number> {
    let mut code = 0;
    for (group, byte) in bytes.enumerate() {
        let byte = byte?;
        code |= i64::from(byte & 0x7f) << (7 * group);
        if byte < 0x80 && code != 1 {
            return Ok(Ok(if code & 1 == 1 {
                -(code >> 1)
            } else {
                code >> 1
            }));
        } else if byte < 0x80 || group == 8 {
            return Ok(Err(Flaw::OutOfRange));
        }
    }
    Ok(Err(Flaw::Truncated))
}
