//! A text as clauses, whether it is DIMACS or logic with names.

use serde_json::json;

use super::host;
use crate::cnf::{Formula, Lit};
use crate::dimacs::{self, ReadError};
use crate::io::{self, Failure};
use crate::logic::{NamedCnf, ParseError, Premise, Symbols};

/// WebAssembly has 4 GB at most, and the engines take many times the size of the text.
const TEXT_LIMIT: u64 = 128 << 20;
const VARIABLE_LIMIT: usize = 5_000_000;

/// The content of a file, unpacked.
pub(super) fn decoded(file: &[u8]) -> Result<Vec<u8>, Failure> {
    let text = io::read_up_to(io::text(file)?, TEXT_LIMIT + 1)?;
    if text.len() as u64 > TEXT_LIMIT {
        return Err(too_large(&format!("{} MB of text", TEXT_LIMIT >> 20)));
    }
    Ok(text)
}

fn too_large(limit: &str) -> Failure {
    format!("the page holds at most {limit}; the racesat command takes larger formulas").into()
}

/// The line of the text that is at fault.
pub(super) fn line_of(error: &Failure) -> Option<u64> {
    match error.downcast_ref::<ParseError>() {
        Some(error) => Some(error.line() as u64),
        None => error.downcast_ref().and_then(ReadError::line),
    }
}

pub(super) struct Problem {
    pub(super) formula: Formula,
    /// For logic, the names of the first variables.
    pub(super) names: Option<Vec<String>>,
}

impl Problem {
    /// Reads `text`, and tells the page of its size. Logic becomes an equivalent CNF if that `is_shown`, or else Tseitin's.
    pub(super) fn read(text: &[u8], is_shown: bool) -> Result<Self, Failure> {
        let (problem, warnings) = match dimacs::read(text) {
            Ok(input) if input.cubes.is_some() => return Err("the page does not read iCNF".into()),
            Ok(input) => {
                let (formula, names) = (input.formula, None);
                (Self { formula, names }, input.warnings)
            }
            Err(error) => {
                let text = String::from_utf8_lossy(text);
                match Self::of_logic(&text, is_shown) {
                    Err(_) if is_meant_as_dimacs(&text) => return Err(error.into()),
                    problem => (problem?, Vec::new()),
                }
            }
        };
        if problem.formula.variable_count() > VARIABLE_LIMIT {
            return Err(too_large(&format!("{VARIABLE_LIMIT} variables")));
        }
        host::reply(json!({
            "variables": problem.formula.written().variables,
            "clauseCount": problem.formula.written().clauses,
            "names": problem.names,
            "warnings": Vec::from_iter(warnings.iter().map(ToString::to_string)),
        }));
        Ok(problem)
    }

    fn of_logic(text: &str, is_shown: bool) -> Result<Self, Failure> {
        let mut symbols = Symbols::default();
        let premises = symbols.parse_knowledge_base(text)?;
        if premises.is_empty() {
            return Err("there is no formula yet".into());
        }
        let sentence = Premise::conjunction(premises);
        let NamedCnf { formula, order } = if is_shown {
            NamedCnf::equivalent(&sentence, &symbols)?
        } else {
            NamedCnf::tseitin(&sentence, &symbols)
        };
        let names = Some(order.iter().map(|&var| symbols.name(var).into()).collect());
        Ok(Self { formula, names })
    }
}

/// Which reader's complaint helps, where neither takes the text. Logic has numbers only in subscripts and comments.
fn is_meant_as_dimacs(text: &str) -> bool {
    let lines = text.lines().filter_map(|line| line.split('#').next());
    let mut words = lines.flat_map(str::split_whitespace);
    words.any(|word| word.parse::<i64>().is_ok() || word.contains('\0'))
}

/// Literals as JSON has them.
pub(super) fn numbers(lits: impl IntoIterator<Item = Lit>) -> Vec<i32> {
    lits.into_iter().map(Lit::to_dimacs).collect()
}
