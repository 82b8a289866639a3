//! A solver's answer as text: the competition's `s` and `v` lines, or MiniSat's result file. Other lines are ignored.

use super::detect::{UNKNOWN_DATA, UNKNOWN_TEXT};
use super::read::Words;
use super::{CheckError, MOST_OTHER_LINES, Rejection, Shown};
use crate::cnf::{Formula, Lit, Model, is_tautology};

/// A model may list this many more values than the formula has variables. One with more is taken to have no end.
const MOST_SPARE_VALUES: usize = 1 << 24;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// The literals that are claimed true, which need not cover every variable.
    Satisfiable(Vec<Lit>),
    Unsatisfiable,
    /// The solver says so, or says nothing.
    Unknown,
}

impl Answer {
    /// Reads an answer in any text form that a formula may have.
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, CheckError> {
        let mut text = crate::io::text(bytes)?;
        match Self::read(&mut Words::new(&mut text), bytes.len()) {
            Err(CheckError::Foreign(_)) => Ok(Self::Unknown),
            answer => answer,
        }
    }

    /// Reads an answer or a bare list of literals, without its formula. Other text is an error.
    pub(crate) fn from_file(source: impl std::io::Read) -> Result<Self, CheckError> {
        use super::{Format, LONGEST_LIST, detect};
        let mut text = crate::io::text(source)?;
        let mut words = Words::new(&mut text);
        match detect::text(&mut words, usize::MAX) {
            Ok(Some(Format::Model)) => Self::read(&mut words, LONGEST_LIST),
            Ok(None) => Self::of_list(&words.unread).ok_or(CheckError::NoAnswer),
            Ok(_) => Err(CheckError::NoAnswer),
            Err(error) => Err(error),
        }
        .map_err(|error| match error {
            CheckError::Foreign(_) => CheckError::NoAnswer,
            other => other,
        })
    }

    /// Reads an answer for a formula with this many variables. Text with neither status nor model is an error.
    pub(super) fn read(words: &mut Words<'_>, variables: usize) -> Result<Self, CheckError> {
        let mut status = None;
        let mut values = Values {
            limit: variables + MOST_SPARE_VALUES,
            ..Values::default()
        };
        let (mut is_result_file, mut other_lines) = (false, 0);
        loop {
            let first = words.peek()?.to_ascii_lowercase();
            match first[..] {
                [] => break,
                _ if other_lines > MOST_OTHER_LINES => return Err(CheckError::Chatter),
                _ if first.contains(&0) => return Err(UNKNOWN_DATA),
                [b'v'] => words.scanner.consume(1),
                [b'-' | b'+' | b'0'..=b'9', ..] if is_result_file => values.read_one(words)?,
                _ => {
                    other_lines += 1;
                    let line = status.is_some().then(|| words.scanner.line());
                    let Some(stated) = Self::read_status(words, &first)? else {
                        continue;
                    };
                    if let Some(line) = line.filter(|_| status.as_ref() != Some(&stated)) {
                        return Err(
                            Rejection::Line(line, "the status contradicts an earlier one").into(),
                        );
                    }
                    is_result_file |= first == b"sat";
                    status = Some(stated);
                    continue;
                }
            }
            let length = values.literals.len();
            while !words.peek()?.is_empty() && !words.scanner.starts_line() {
                values.read_one(words)?;
            }
            other_lines += usize::from(first == b"v" && values.literals.len() == length);
        }
        match status {
            Some(Self::Satisfiable(_)) => Ok(Self::Satisfiable(values.literals)),
            None if values.is_closed => Ok(Self::Satisfiable(values.literals)),
            None if values.literals.is_empty() => Err(UNKNOWN_TEXT),
            other => Ok(other.unwrap_or(Self::Unknown)),
        }
    }

    /// Consumes a line that opens with the word `first`, and returns the status that it states.
    fn read_status(words: &mut Words<'_>, first: &[u8]) -> Result<Option<Self>, CheckError> {
        words.scanner.consume(first.len());
        let second = words.scanner.word_on_line()?;
        if second.is_some() {
            words.scanner.skip_line()?;
        }
        Ok(match (first, second.as_deref()) {
            (b"s", Some(b"satisfiable")) | (b"sat", None) => Some(Self::Satisfiable(Vec::new())),
            (b"s", Some(b"unsatisfiable")) | (b"unsat", None) => Some(Self::Unsatisfiable),
            (b"s", _) | (b"indet", None) => Some(Self::Unknown),
            _ => None,
        })
    }

    /// The model that a bare list of numbers stands for, with or without its closing 0.
    pub(super) fn of_list<'a>(numbers: impl IntoIterator<Item = &'a i64>) -> Option<Self> {
        let literals = numbers.into_iter().filter(|&&number| number != 0);
        let literals: Option<_> = literals.map(|&number| literal(number)).collect();
        literals.map(Self::Satisfiable)
    }

    /// Checks that the answer is a model: that `formula` is true whatever values the unlisted variables take.
    pub(crate) fn check_model(&self, formula: &Formula) -> Result<(), Rejection> {
        let Self::Satisfiable(literals) = self else {
            return Err(Rejection::NoModel);
        };
        let variables = literals
            .iter()
            .map(|lit| lit.var().index() + 1)
            .max()
            .unwrap_or(0);
        let [mut listed, mut values] = [(); 2].map(|()| Model::constant(variables, false));
        for &lit in literals {
            if listed.value(lit.var()) && !values.holds(lit) {
                return Err(Rejection::BothValues(lit.to_dimacs().unsigned_abs()));
            }
            listed.set(lit.var().positive());
            values.set(lit);
        }
        let is_true = |clause: &[Lit]| {
            clause
                .iter()
                .any(|&lit| listed.value(lit.var()) && values.holds(lit))
                || is_tautology(clause)
        };
        let constraints = formula.constraints.as_deref();
        let unmet = constraints.and_then(|lines| {
            lines.first_unmet(|lit| listed.value(lit.var()) && values.holds(lit))
        });
        if let Some((kind, number)) = unmet {
            return Err(Rejection::Unmet(kind, number));
        }
        match formula
            .clauses()
            .take(formula.written().clauses)
            .enumerate()
            .find(|(_, clause)| !is_true(clause))
        {
            Some((index, clause)) => Err(Rejection::Unsatisfied(
                index + 1,
                Shown(clause.iter().map(|lit| lit.to_dimacs()).collect()),
            )),
            None => Ok(()),
        }
    }
}

/// The literals of a model, as far as they have been read.
#[derive(Default)]
struct Values {
    literals: Vec<Lit>,
    is_closed: bool,
    limit: usize,
}

impl Values {
    fn read_one(&mut self, words: &mut Words<'_>) -> Result<(), CheckError> {
        let number = words.scan_number()?.ok();
        let flawed = |problem| Err(Rejection::Line(words.scanner.line(), problem).into());
        match number.and_then(literal) {
            _ if self.is_closed => return flawed("the model goes on after its closing 0"),
            _ if self.literals.len() > self.limit => return Err(CheckError::TooLong(self.limit)),
            Some(lit) => self.literals.push(lit),
            None if number == Some(0) => self.is_closed = true,
            None => return flawed("a value is not a literal"),
        }
        Ok(())
    }
}

fn literal(number: i64) -> Option<Lit> {
    Lit::from_dimacs(number.try_into().ok()?)
}
