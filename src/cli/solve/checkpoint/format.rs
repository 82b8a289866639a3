//! A checkpoint as bytes: the line `racesat checkpoint 1`, a body, and the SHA-256 of both.
//!
//! The body is a [`Body`] in postcard's wire format, so the order and the types of its fields are the format.
//! A clause list is DIMACS numbers, with a zero after each clause.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::cnf::{Formula, Lit, Var, repeats_a_variable};
use crate::engine::{Checkpoint, SavedSearch};

const SIGNATURE: &str = "racesat checkpoint ";
const FORMAT: &str = "1";

pub(super) type Fingerprint = [u8; 32];

pub(super) fn fingerprint(formula: &Formula) -> Fingerprint {
    let mut hasher = Sha256::new_with_prefix((formula.variable_count() as u64).to_le_bytes());
    let mut bytes = Vec::new();
    for clause in formula.clauses() {
        bytes.clear();
        bytes.extend(numbers([clause]).flat_map(i32::to_le_bytes));
        hasher.update(&bytes);
    }
    hasher.finalize().into()
}

#[derive(Debug, PartialEq)]
pub(super) struct Contents {
    /// Of the formula as it was read, and as the engines got it.
    pub(super) input: Fingerprint,
    pub(super) task: Fingerprint,
    pub(super) checkpoint: Checkpoint,
}

impl Contents {
    /// Whether the cubes have only variables of `formula`, and the search has them all.
    pub(super) fn fits(&self, formula: &Formula) -> bool {
        let Checkpoint {
            refuted_cubes,
            search,
            ..
        } = &self.checkpoint;
        let variables = formula.variable_count();
        refuted_cubes
            .iter()
            .flatten()
            .all(|lit| lit.var().index() < variables)
            && search
                .iter()
                .all(|search| search.clauses.variable_count() >= variables)
    }
}

#[derive(Serialize, Deserialize)]
struct Body {
    input: Fingerprint,
    task: Fingerprint,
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

pub(super) fn write(out: &mut impl Write, contents: &Contents) -> io::Result<()> {
    let checkpoint = &contents.checkpoint;
    let body = Body {
        input: contents.input,
        task: contents.task,
        age: checkpoint.age,
        given_up: checkpoint.given_up.clone(),
        refuted_cubes: numbers(checkpoint.refuted_cubes.iter().map(Vec::as_slice)).collect(),
        search: checkpoint.search.as_deref().map(Search::of),
    };
    let header = format!("{SIGNATURE}{FORMAT}\n").into_bytes();
    let bytes = postcard::to_extend(&body, header).map_err(io::Error::other)?;
    out.write_all(&bytes)?;
    out.write_all(&Sha256::digest(&bytes))
}

pub(super) fn read(bytes: &[u8]) -> io::Result<Contents> {
    let Some(rest) = bytes.strip_prefix(SIGNATURE.as_bytes()) else {
        return Err(io::Error::other(
            "this is not a checkpoint, and will not be overwritten",
        ));
    };
    let format = rest.split(|&byte| byte == b'\n').next().unwrap_or_default();
    if let Ok(Ok(other)) = str::from_utf8(format).map(str::parse::<u32>)
        && format != FORMAT.as_bytes()
    {
        return Err(io::Error::other(format!(
            "the checkpoint has format {other}, and this version reads format {FORMAT}"
        )));
    }
    parse(bytes).ok_or_else(|| io::Error::other("the checkpoint is damaged or cut off"))
}

fn parse(bytes: &[u8]) -> Option<Contents> {
    let (summed, checksum): (_, &Fingerprint) = bytes.split_last_chunk()?;
    if Fingerprint::from(Sha256::digest(summed)) != *checksum {
        return None;
    }
    let body: Body =
        postcard::from_bytes(summed.get(SIGNATURE.len() + FORMAT.len() + 1..)?).ok()?;
    let cubes = clauses(&body.refuted_cubes, Var::LIMIT)?;
    let search = match body.search {
        Some(search) => Some(Arc::new(search.into_saved()?)),
        None => None,
    };
    let checkpoint = Checkpoint {
        age: body.age,
        given_up: body.given_up,
        refuted_cubes: cubes.clauses().map(Vec::from).collect(),
        search,
    };
    Some(Contents {
        input: body.input,
        task: body.task,
        checkpoint,
    })
}

impl Search {
    fn of(saved: &SavedSearch) -> Self {
        Self {
            variables: saved.clauses.variable_count(),
            clauses: numbers(saved.clauses.clauses()).collect(),
            equivalences: numbers(saved.equivalences.iter().map(|pair| &pair[..])).collect(),
            eliminated: numbers(saved.eliminated.clauses()).collect(),
            learned: numbers(saved.learned.clauses()).collect(),
            glues: saved.glues.clone(),
            orders: saved
                .orders
                .each_ref()
                .map(|order| numbers(order.chunks(1)).collect()),
            clocks: saved.clocks.clone(),
            is_stable: saved.is_stable,
            batches: saved
                .batches
                .iter()
                .map(|batch| numbers(batch.clauses()).collect())
                .collect(),
        }
    }

    fn into_saved(self) -> Option<SavedSearch> {
        let variables = Some(self.variables).filter(|&count| count <= Var::LIMIT)?;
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

fn numbers<'a>(clauses: impl IntoIterator<Item = &'a [Lit]>) -> impl Iterator<Item = i32> {
    clauses
        .into_iter()
        .flat_map(|clause| clause.iter().map(|lit| lit.to_dimacs()).chain([0]))
}

/// `None` if a clause is empty, names a variable twice, or names one beyond `variables`.
fn clauses(numbers: &[i32], variables: usize) -> Option<Formula> {
    let (mut formula, mut clause) = (Formula::with_variables(variables), Vec::new());
    for numbers in numbers.split_inclusive(|&number| number == 0) {
        clause.clear();
        for &number in numbers.strip_suffix(&[0])? {
            clause.push(Lit::from_dimacs(number).filter(|lit| lit.var().index() < variables)?);
        }
        let has_room = formula.literals().len() + clause.len() < Formula::LITERAL_LIMIT;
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

    fn sample() -> Contents {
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
        let checkpoint = Checkpoint {
            age: 1,
            given_up: ["survey".to_owned()].into(),
            refuted_cubes: [vec![lit(2), lit(-1)]].into(),
            search: Some(Arc::new(search)),
        };
        Contents {
            input: [7; 32],
            task: [8; 32],
            checkpoint,
        }
    }

    fn written(contents: &Contents) -> Vec<u8> {
        let mut bytes = Vec::new();
        write(&mut bytes, contents).unwrap();
        bytes
    }

    #[test]
    fn format_1_keeps_its_bytes() {
        let bytes = written(&sample());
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
        assert_eq!(read(&bytes).unwrap(), sample());
    }

    #[test]
    fn every_cut_and_every_flipped_bit_is_refused() {
        let bytes = written(&sample());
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
