//! A checkpoint as bytes: the line `racesat checkpoint 1`, a body, and the SHA-256 of both.
//!
//! The body is a [`Body`] in postcard's wire format, so the order and the types of its fields are the format.
//! A clause list is DIMACS numbers, with a zero after each clause.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::cnf::{Formula, Lit, Var, repeats_a_variable};
use crate::engine::{Checkpoint, SavedSearch};

const SIGNATURE: &str = "racesat checkpoint ";
const FORMAT: &str = "1";
pub(super) const DAMAGED: &str = "the checkpoint is damaged or cut off";

pub(super) type Fingerprint = [u8; 32];

pub(super) fn fingerprint(formula: &Formula) -> Fingerprint {
    let mut hasher = Sha256::new_with_prefix((formula.variable_count() as u64).to_le_bytes());
    let mut bytes = Vec::new();
    for clause in formula.clauses() {
        bytes.clear();
        for lit in clause {
            bytes.extend(lit.to_dimacs().to_le_bytes());
        }
        bytes.extend([0; 4]);
        hasher.update(&bytes);
    }
    hasher.finalize().into()
}

#[derive(Serialize, Deserialize)]
pub(super) struct Body {
    /// Of the formula as it was read, and as the engines got it.
    pub(super) input: Fingerprint,
    pub(super) task: Fingerprint,
    age: u64,
    given_up: BTreeSet<String>,
    refuted_cubes: Vec<i32>,
    search: Option<Search>,
}

#[derive(Serialize, Deserialize)]
struct Search {
    variables: usize,
    clauses: Vec<i32>,
    equivalences: Vec<i32>,
    eliminated: Vec<i32>,
    learned: Vec<i32>,
    glues: Vec<u32>,
    /// A clause of one literal for each decision.
    orders: [Vec<i32>; 2],
    clocks: BTreeMap<String, u64>,
    is_stable: bool,
    batches: Vec<Vec<i32>>,
}

pub(super) fn to_bytes(input: Fingerprint, task: Fingerprint, checkpoint: &Checkpoint) -> Vec<u8> {
    let body = Body {
        input,
        task,
        age: checkpoint.age,
        given_up: checkpoint.given_up.clone(),
        refuted_cubes: numbers(&checkpoint.refuted_cubes),
        search: checkpoint.search.as_deref().map(Search::of),
    };
    let header = format!("{SIGNATURE}{FORMAT}\n").into_bytes();
    let mut bytes = postcard::to_extend(&body, header).expect("a vector takes every write");
    bytes.extend(Sha256::digest(&bytes));
    bytes
}

pub(super) fn read(bytes: &[u8]) -> Result<Body, String> {
    let rest = bytes.strip_prefix(SIGNATURE.as_bytes());
    let rest = rest.ok_or("this is not a checkpoint, and will not be overwritten")?;
    let format = rest.split(|&byte| byte == b'\n').next().unwrap_or_default();
    match String::from_utf8_lossy(format).parse::<u32>() {
        Ok(other) if format != FORMAT.as_bytes() => Err(format!(
            "the checkpoint has format {other}, and this version reads format {FORMAT}"
        )),
        _ => parse(bytes).ok_or(DAMAGED.into()),
    }
}

fn parse(bytes: &[u8]) -> Option<Body> {
    let (summed, checksum): (_, &Fingerprint) = bytes.split_last_chunk()?;
    if *Sha256::digest(summed) != *checksum {
        return None;
    }
    postcard::from_bytes(summed.get(SIGNATURE.len() + FORMAT.len() + 1..)?).ok()
}

impl Body {
    /// `None` unless the engines can take it for a formula with this many variables.
    pub(super) fn into_checkpoint(self, variables: usize) -> Option<Checkpoint> {
        let cubes = clauses(&self.refuted_cubes, variables)?;
        Some(Checkpoint {
            age: self.age,
            given_up: self.given_up,
            refuted_cubes: cubes.clauses().map(Vec::from).collect(),
            search: match self.search {
                Some(search) => Some(search.into_saved(variables)?.into()),
                None => None,
            },
        })
    }
}

impl Search {
    fn of(saved: &SavedSearch) -> Self {
        Self {
            variables: saved.clauses.variable_count(),
            clauses: numbers(saved.clauses.clauses()),
            equivalences: numbers(&saved.equivalences),
            eliminated: numbers(saved.eliminated.clauses()),
            learned: numbers(saved.learned.clauses()),
            glues: saved.glues.clone(),
            orders: saved
                .orders
                .each_ref()
                .map(|order| numbers(order.chunks(1))),
            clocks: saved.clocks.clone(),
            is_stable: saved.is_stable,
            batches: saved
                .batches
                .iter()
                .map(|batch| numbers(batch.clauses()))
                .collect(),
        }
    }

    /// The search may have added variables to the `least` that the formula has.
    fn into_saved(self, least: usize) -> Option<SavedSearch> {
        let variables =
            Some(self.variables).filter(|count| (least..=Var::LIMIT).contains(count))?;
        let pairs = clauses(&self.equivalences, variables)?;
        let order = |mode: usize| Some(clauses(&self.orders[mode], variables)?.literals().to_vec());
        Some(SavedSearch {
            clauses: clauses(&self.clauses, variables)?,
            equivalences: pairs
                .clauses()
                .map(|pair| pair.try_into().ok())
                .collect::<Option<_>>()?,
            eliminated: clauses(&self.eliminated, variables)?,
            learned: clauses(&self.learned, variables)?,
            orders: [order(0)?, order(1)?],
            glues: self.glues,
            clocks: self.clocks,
            is_stable: self.is_stable,
            batches: self
                .batches
                .iter()
                .map(|batch| clauses(batch, Var::LIMIT))
                .collect::<Option<_>>()?,
        })
    }
}

fn numbers(clauses: impl IntoIterator<Item: AsRef<[Lit]>>) -> Vec<i32> {
    let mut numbers = Vec::new();
    for clause in clauses {
        numbers.extend(clause.as_ref().iter().map(|lit| lit.to_dimacs()));
        numbers.push(0);
    }
    numbers
}

/// `None` if a clause is empty, names a variable twice, or names one beyond `variables`.
fn clauses(numbers: &[i32], variables: usize) -> Option<Formula> {
    let (mut formula, mut clause) = (Formula::with_variables(variables), Vec::new());
    for numbers in numbers.split_inclusive(|&number| number == 0) {
        clause.clear();
        for &number in numbers.strip_suffix(&[0])? {
            clause.push(Lit::from_dimacs(number).filter(|lit| lit.var().index() < variables)?);
        }
        let has_room = formula.literal_count() + clause.len() < Formula::LITERAL_LIMIT;
        if !has_room || clause.is_empty() || repeats_a_variable(&clause) {
            return None;
        }
        formula.add_clause(&clause);
    }
    Some(formula)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{formula, lit};

    fn sample() -> Checkpoint {
        let search = SavedSearch {
            clauses: formula(&[&[1, -2, 3], &[-6]]),
            equivalences: vec![[lit(4), lit(-1)]],
            eliminated: formula(&[&[5, -6]]),
            learned: formula(&[&[1, 2, -6]]),
            glues: vec![2],
            orders: [vec![lit(-3), lit(1)], vec![lit(2)]],
            clocks: [("conflicts".to_owned(), 300)].into(),
            is_stable: true,
            batches: vec![clauses(&[7, 0], Var::LIMIT).unwrap()],
        };
        Checkpoint {
            age: 1,
            given_up: ["survey".to_owned()].into(),
            refuted_cubes: [vec![lit(2), lit(-1)]].into(),
            search: Some(search.into()),
        }
    }

    #[test]
    fn format_1_keeps_its_bytes() {
        let bytes = to_bytes([7; 32], [8; 32], &sample());
        let parts: [&[u8]; 6] = [
            b"racesat checkpoint 1\n",
            &[7; 32],
            &[8; 32],
            b"\x01\x01\x06survey\x03\x04\x01\x00",
            &[
                1, 6, 6, 2, 3, 6, 0, 11, 0, 3, 8, 1, 0, 3, 10, 11, 0, 4, 2, 4, 11, 0, 1, 2, 4, 5,
                0, 2, 0, 2, 4, 0,
            ],
            b"\x01\x09conflicts\xac\x02\x01\x01\x02\x0e\x00",
        ];
        assert_eq!(bytes[..bytes.len() - 32], parts.concat());
        let body = read(&bytes).unwrap();
        assert_eq!((body.input, body.task), ([7; 32], [8; 32]));
        assert_eq!(body.into_checkpoint(6), Some(sample()));
        for misfit in [1, 7] {
            assert_eq!(read(&bytes).unwrap().into_checkpoint(misfit), None);
        }
    }

    #[test]
    fn every_cut_and_every_flipped_bit_is_refused() {
        let bytes = to_bytes([7; 32], [8; 32], &sample());
        for place in 0..bytes.len() {
            assert!(read(&bytes[..place]).is_err());
            let mut damaged = bytes.clone();
            damaged[place] ^= 1 << (place % 8);
            assert!(read(&damaged).is_err());
        }
    }

    #[test]
    fn clauses_that_an_engine_could_not_take_are_refused() {
        for numbers in [
            &[1, 2][..],
            &[1, 0, 0],
            &[1, -1, 0],
            &[3, 0],
            &[i32::MIN, 0],
        ] {
            assert_eq!(clauses(numbers, 2), None, "{numbers:?}");
        }
    }
}
