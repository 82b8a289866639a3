//! A solver's answer as text: the competition's `s` and `v` lines, or MiniSat's result file. Other lines are ignored.

use super::detect::{UNKNOWN_DATA, UNKNOWN_TEXT};
use super::tokens::Tokens;
use super::{CheckError, MOST_OTHER_LINES, Rejection, Shown};
use crate::cnf::{Formula, Lit, Model, is_tautology, variables_needed};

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
        match Self::read(&mut Tokens::new(&mut text), bytes.len()) {
            Err(CheckError::Foreign(_)) => Ok(Self::Unknown),
            answer => answer,
        }
    }

    /// Reads an answer or a bare list of literals, without its formula. Other text is an error.
    #[cfg(feature = "cli")]
    pub(crate) fn from_file(path: &std::path::Path) -> Result<Self, CheckError> {
        use super::{Format, LONGEST_LIST, detect};
        let mut text = crate::io::text(crate::io::open(path)?)?;
        let mut tokens = Tokens::new(&mut text);
        let answer = detect::text(&mut tokens, usize::MAX).and_then(|format| match format {
            Some(Format::Model) => Self::read(&mut tokens, LONGEST_LIST),
            None => Self::of_list(&tokens.unread).ok_or(UNKNOWN_TEXT),
            _ => Err(UNKNOWN_TEXT),
        });
        match answer {
            Err(CheckError::Foreign(_)) => Err(CheckError::NoAnswer),
            answer => answer,
        }
    }

    /// Reads an answer for a formula with this many variables. Text with neither status nor model is an error.
    pub(super) fn read(tokens: &mut Tokens<'_>, variables: usize) -> Result<Self, CheckError> {
        let (mut status, mut literals) = (None, Vec::new());
        let (mut is_result_file, mut is_closed, mut other_lines) = (false, false, 0);
        loop {
            let first = tokens.peek()?.to_ascii_lowercase();
            match first[..] {
                [] => break,
                _ if other_lines > MOST_OTHER_LINES => return Err(CheckError::Chatter),
                _ if first.contains(&0) => return Err(UNKNOWN_DATA),
                [b'v'] => tokens.scanner.consume(1),
                [b'-' | b'+' | b'0'..=b'9', ..] if is_result_file => {}
                _ => {
                    other_lines += 1;
                    // Finding the line takes a scan of the block, so it waits for a status to contradict.
                    let line = status.is_some().then(|| tokens.scanner.line());
                    if let Some(stated) = Self::read_status(tokens, &first)? {
                        if let Some(line) = line.filter(|_| status.as_ref() != Some(&stated)) {
                            return Err(Rejection::Line(
                                line,
                                "the status contradicts an earlier one",
                            )
                            .into());
                        }
                        is_result_file |= first == b"sat";
                        status = Some(stated);
                    }
                    continue;
                }
            }
            let (length, limit) = (literals.len(), variables + MOST_SPARE_VALUES);
            let mut opens_line = first != b"v";
            while std::mem::take(&mut opens_line)
                || !tokens.peek()?.is_empty() && !tokens.scanner.starts_line()
            {
                let number = tokens.scan_number()?.ok();
                let flawed = |problem| Err(Rejection::Line(tokens.scanner.line(), problem).into());
                match number.and_then(literal) {
                    _ if is_closed => return flawed("the model goes on after its closing 0"),
                    _ if literals.len() > limit => return Err(CheckError::TooLong(limit)),
                    Some(lit) => literals.push(lit),
                    None if number == Some(0) => is_closed = true,
                    None => return flawed("a value is not a literal"),
                }
            }
            other_lines += usize::from(first == b"v" && literals.len() == length);
        }
        match status {
            Some(Self::Satisfiable(_)) => Ok(Self::Satisfiable(literals)),
            Some(other) => Ok(other),
            None if is_closed => Ok(Self::Satisfiable(literals)),
            None if literals.is_empty() => Err(UNKNOWN_TEXT),
            None => Ok(Self::Unknown),
        }
    }

    /// Consumes a line that opens with the word `first`, and returns the status that it states.
    fn read_status(tokens: &mut Tokens<'_>, first: &[u8]) -> Result<Option<Self>, CheckError> {
        tokens.scanner.consume(first.len());
        let second = tokens.scanner.word_on_line()?;
        if second.is_some() {
            tokens.scanner.skip_line()?;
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
        Some(Self::Satisfiable(
            literals
                .map(|&number| literal(number))
                .collect::<Option<_>>()?,
        ))
    }

    /// Checks that the answer is a model: that `formula` is true whatever values the unlisted variables take.
    pub(crate) fn check_model(&self, formula: &Formula) -> Result<(), Rejection> {
        let Self::Satisfiable(literals) = self else {
            return Err(Rejection::NoModel);
        };
        // The variables that are listed as false, and as true.
        let listed = [false, true].map(|value| {
            let lits = literals.iter().filter(|lit| lit.is_positive() == value);
            Model::naming(variables_needed(literals), lits)
        });
        let is_listed = |lit: Lit| listed[usize::from(lit.is_positive())].value(lit.var());
        if let Some(lit) = literals.iter().find(|&&lit| is_listed(!lit)) {
            return Err(Rejection::BothValues(lit.var()));
        }
        if let Some(lines) = &formula.constraints
            && let Some((kind, number)) = lines.first_unmet(is_listed)
        {
            return Err(Rejection::Unmet(kind, number));
        }
        for (number, clause) in (1..=formula.written().clauses).zip(formula.clauses()) {
            if !clause.iter().copied().any(is_listed) && !is_tautology(clause) {
                let numbers = clause.iter().map(|lit| lit.to_dimacs()).collect();
                return Err(Rejection::Unsatisfied(number, Shown(numbers)));
            }
        }
        Ok(())
    }
}

fn literal(number: i64) -> Option<Lit> {
    Lit::from_dimacs(number.try_into().ok()?)
}
