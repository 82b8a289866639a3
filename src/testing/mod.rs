//! What unit tests share: small formulas, seeded random ones, and brute force as the judge.

pub(crate) mod designs;
mod draft;
pub(crate) mod leftovers;
pub(crate) mod miters;
pub(crate) mod shapes;
mod tasks;

use std::ops::{Range, RangeInclusive};

use rand_xoshiro::rand_core::{RngCore, SeedableRng};

pub(crate) use draft::{Counting, Draft};

use crate::cnf::{Formula, Lit, Model, Var};
use crate::engine::Rng;
use crate::proof::{LratHints, Proof};

pub(crate) fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).expect("a literal")
}

pub(crate) fn formula(clauses: &[&[i32]]) -> Formula {
    clauses
        .iter()
        .map(|clause| clause.iter().copied().map(lit).collect::<Vec<_>>())
        .collect()
}

/// Seeded random choices.
pub(crate) struct Dice(Rng);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Rng::seed_from_u64(seed))
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    pub(crate) fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    pub(crate) fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|place| items.swap(place, self.below(place + 1)));
    }

    pub(crate) fn shuffled<T>(&mut self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut items = Vec::from_iter(items);
        self.shuffle(&mut items);
        items
    }

    pub(crate) fn lit(&mut self, variables: usize) -> Lit {
        Var::new(self.below(variables)).lit(self.below(2) == 0)
    }

    /// A clause of `width` distinct variables.
    pub(crate) fn clause(&mut self, variables: usize, width: usize) -> Vec<Lit> {
        let mut clause: Vec<Lit> = Vec::new();
        while clause.len() < width.min(variables) {
            let lit = self.lit(variables);
            if clause.iter().all(|other| other.var() != lit.var()) {
                clause.push(lit);
            }
        }
        clause
    }
}

/// Uniform random k-SAT.
pub(crate) fn uniform_formula(
    seed: u64,
    variables: usize,
    clauses: usize,
    width: usize,
) -> Formula {
    let mut dice = Dice::new(seed);
    let mut formula = Formula::with_variables(variables);
    (0..clauses).for_each(|_| formula.add_clause(&dice.clause(variables, width)));
    formula
}

/// A formula of mixed clause lengths over at most 12 variables, with no variable twice in a clause.
pub(crate) fn small_formula(seed: u64) -> Formula {
    let mut dice = Dice::new(seed);
    let variables = 1 + dice.below(12);
    let mut formula = Formula::with_variables(variables);
    for _ in 0..dice.below(6 * variables) {
        let width = [1, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 5, 7][dice.below(18)];
        formula.add_clause(&dice.clause(variables, width));
    }
    formula
}

/// Every model of `formula`, by trying all assignments.
pub(crate) fn all_models(formula: &Formula) -> impl Iterator<Item = Model> {
    let variables = formula.variable_count();
    let satisfies = |bits: &u64| {
        formula.clauses().all(|clause| {
            clause
                .iter()
                .any(|lit| (bits >> lit.var().index() & 1 == 1) == lit.is_positive())
        })
    };
    let model = move |bits: u64| Model::from_fn(variables, |var| bits >> var.index() & 1 == 1);
    (0..1u64 << variables).filter(satisfies).map(model)
}

pub(crate) fn is_satisfiable(formula: &Formula) -> bool {
    all_models(formula).next().is_some()
}

/// Panics unless `proof` refutes `formula`, every one of its lemmas follows, and it deletes only what is there.
#[track_caller]
pub(crate) fn assert_refutes(formula: &Formula, proof: &mut Proof) {
    let strictly = proof.check_strictly(formula);
    if let Err(error) = strictly.and_then(|()| proof.check(formula, LratHints::Discard, &|| false))
    {
        panic!("the proof is wrong: {error}");
    }
}

/// The seeds that the environment asks a long run for.
pub(crate) fn seeds_of_long_run(usual_count: u64) -> Range<u64> {
    let setting = |name, default| {
        std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
    };
    let first = setting("RACESAT_FUZZ_FIRST", 0);
    first..first + setting("RACESAT_FUZZ_COUNT", usual_count)
}
