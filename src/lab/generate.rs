//! Random k-SAT, a clause at a time.
//!
//! Every clause names distinct variables, drawn uniformly. Signs are fair coins, unless a solution is planted.
//! Merely dropping the clauses that the solution falsifies would let a majority vote over the signs reveal it, so a
//! clause with t true literals is kept with probability q^(t-1), for the q that makes true and false literals
//! equally common: the q-hidden formulas of Jia, Moore and Strain.
//!
//! Invariant: a recipe gives the same clauses on every platform and in every release. So the order of the draws never
//! changes, and floating point is confined to the operations that IEEE 754 rounds exactly.

use std::fmt;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::cnf::{Formula, Lit, Model, Var};

/// Repeats within a clause are found by scanning it, which takes too long beyond this width.
const WIDTH_LIMIT: usize = 1024;

/// Parts this stream from the engines'. Otherwise a walk with the same seed could start on the planted solution.
const STREAM: u64 = u64::from_be_bytes(*b"generate");

/// Why there is no such formula.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum RecipeError {
    #[error("the width must be between 1 and {WIDTH_LIMIT}")]
    Width,
    #[error(
        "a clause of {width} distinct variables needs at least {width} variables, not {variables}"
    )]
    TooFewVariables { variables: usize, width: usize },
    #[error("a formula can have at most {} variables", Var::LIMIT)]
    TooManyVariables,
    #[error("a formula can have at most {} literals", Formula::LITERAL_LIMIT)]
    TooManyLiterals,
    #[error("clauses of width 1 cannot hide a planted solution")]
    PlantedUnits,
}

/// Everything that determines a random formula. It displays as the command that makes the formula.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub(crate) variables: usize,
    pub(crate) clauses: u64,
    pub(crate) width: usize,
    pub(crate) planted: bool,
    pub(crate) seed: u64,
}

impl Recipe {
    pub(crate) fn check(&self) -> Result<(), RecipeError> {
        let Self {
            variables,
            clauses,
            width,
            planted,
            ..
        } = *self;
        match width {
            _ if !(1..=WIDTH_LIMIT).contains(&width) => Err(RecipeError::Width),
            _ if variables < width => Err(RecipeError::TooFewVariables { variables, width }),
            _ if variables > Var::LIMIT => Err(RecipeError::TooManyVariables),
            _ if clauses > (Formula::LITERAL_LIMIT / width) as u64 => {
                Err(RecipeError::TooManyLiterals)
            }
            1 if planted => Err(RecipeError::PlantedUnits),
            _ => Ok(()),
        }
    }

    pub(crate) fn generator(&self) -> Result<Generator, RecipeError> {
        self.check()?;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed ^ STREAM);
        let plant = self.planted.then(|| Plant::new(self, &mut rng));
        Ok(Generator {
            recipe: *self,
            rng,
            plant,
            remaining: self.clauses,
            clause: Vec::new(),
        })
    }

    pub(crate) fn formula(&self) -> Result<Formula, RecipeError> {
        let mut generator = self.generator()?;
        let mut formula = Formula::with_variables(self.variables);
        while let Some(clause) = generator.next_clause() {
            formula.add_clause(clause);
        }
        Ok(formula)
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            variables,
            clauses,
            width,
            planted,
            seed,
        } = self;
        let planted = if *planted { " --planted" } else { "" };
        write!(
            out,
            "racesat generate --vars {variables} --clauses {clauses} --width {width} --seed {seed}{planted}"
        )
    }
}

/// The clauses of a recipe, in order.
pub(crate) struct Generator {
    recipe: Recipe,
    rng: Xoshiro256PlusPlus,
    plant: Option<Plant>,
    remaining: u64,
    clause: Vec<Lit>,
}

impl Generator {
    pub(crate) fn next_clause(&mut self) -> Option<&[Lit]> {
        self.remaining = self.remaining.checked_sub(1)?;
        loop {
            self.draw_clause();
            if self
                .plant
                .as_ref()
                .is_none_or(|plant| plant.keeps(&self.clause, self.rng.next_u64()))
            {
                return Some(&self.clause);
            }
        }
    }

    fn draw_clause(&mut self) {
        self.clause.clear();
        while self.clause.len() < self.recipe.width {
            // Scaling 64 random bits to at most 2^29 literals is uniform to within one part in 2^35.
            let code =
                (u128::from(self.rng.next_u64()) * (2 * self.recipe.variables) as u128) >> 64;
            let lit = Var::new(code as usize / 2).lit(code.is_multiple_of(2));
            if self.clause.iter().all(|other| other.var() != lit.var()) {
                self.clause.push(lit);
            }
        }
    }
}

/// A hidden solution.
struct Plant {
    solution: Model,
    /// For each number of true literals, the chance that such a clause is kept.
    chances: Vec<f64>,
}

impl Plant {
    fn new(recipe: &Recipe, rng: &mut Xoshiro256PlusPlus) -> Self {
        let solution = Model::from_fn(recipe.variables, |_| rng.next_u64() >> 63 == 1);
        let q = balancing_weight(recipe.width);
        let powers = std::iter::successors(Some(1.0), |power| Some(power * q));
        Self {
            solution,
            chances: std::iter::once(0.0)
                .chain(powers)
                .take(recipe.width + 1)
                .collect(),
        }
    }

    fn keeps(&self, clause: &[Lit], random: u64) -> bool {
        let true_literals = clause
            .iter()
            .filter(|&&lit| self.solution.holds(lit))
            .count();
        let fraction = (random >> 11) as f64 / (1u64 << 53) as f64;
        fraction < self.chances[true_literals]
    }
}

/// The greatest root of (1 - q)(1 + q)^(width - 1) = 1, by bisection.
fn balancing_weight(width: usize) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..48 {
        let q: f64 = (low + high) / 2.0;
        if (1..width).fold(1.0 - q, |product, _| product * (1.0 + q)) > 1.0 {
            low = q;
        } else {
            high = q;
        }
    }
    low
}

#[cfg(test)]
mod tests {
    use sha2::{Digest, Sha256};

    use super::*;

    const RECIPE: Recipe = Recipe {
        variables: 1000,
        clauses: 20_000,
        width: 3,
        planted: false,
        seed: 7,
    };

    fn share(formula: &Formula, holds: impl Fn(Lit) -> bool) -> f64 {
        formula.literals().iter().filter(|&&lit| holds(lit)).count() as f64
            / formula.literals().len() as f64
    }

    #[test]
    fn a_seed_gives_the_same_clauses_in_every_release() {
        let digest = |recipe: Recipe| {
            let literals = recipe
                .formula()
                .unwrap()
                .literals()
                .iter()
                .map(Lit::to_string)
                .collect::<Vec<_>>();
            format!("{:.16x}", Sha256::digest(literals.join(" ")))
        };
        let planted = Recipe {
            planted: true,
            ..RECIPE
        };
        assert_eq!(
            [
                RECIPE,
                planted,
                Recipe {
                    width: 7,
                    ..planted
                }
            ]
            .map(digest),
            ["42a79454bbb3ffdf", "6cd9225bc1d7ff1e", "66daa2bb3abc87a1"]
        );
    }

    #[test]
    fn clauses_name_distinct_variables_evenly() {
        let formula = Recipe {
            variables: 6,
            width: 5,
            ..RECIPE
        }
        .formula()
        .unwrap();
        assert_eq!(
            (
                formula.clause_count(),
                formula.clauses().map(<[_]>::len).max()
            ),
            (20_000, Some(5))
        );
        assert!(
            formula
                .clauses()
                .all(|c| (1..5).all(|i| c[..i].iter().all(|lit| lit.var() != c[i].var())))
        );
        assert!(
            Lit::all(6)
                .all(|lit| (share(&formula, |other| other == lit) - 1.0 / 12.0).abs() < 0.003)
        );
    }

    #[test]
    fn a_planted_solution_holds_and_the_signs_do_not_lean_to_it() {
        for width in [2, 3, 4, 7] {
            let recipe = Recipe {
                planted: true,
                width,
                ..RECIPE
            };
            let (formula, solution) = (
                recipe.formula().unwrap(),
                recipe.generator().unwrap().plant.unwrap().solution,
            );
            assert!(formula.is_satisfied_by(&solution));
            assert!(
                (share(&formula, |lit| solution.holds(lit)) - 0.5).abs() < 0.006,
                "width {width}"
            );
        }
    }

    #[test]
    fn impossible_recipes_are_refused() {
        assert_eq!(
            Recipe { width: 0, ..RECIPE }.check(),
            Err(RecipeError::Width)
        );
        assert!(matches!(
            Recipe {
                variables: 2,
                ..RECIPE
            }
            .check(),
            Err(RecipeError::TooFewVariables { .. })
        ));
        assert_eq!(
            Recipe {
                variables: Var::LIMIT + 1,
                ..RECIPE
            }
            .check(),
            Err(RecipeError::TooManyVariables)
        );
        assert_eq!(
            Recipe {
                clauses: u64::MAX,
                ..RECIPE
            }
            .check(),
            Err(RecipeError::TooManyLiterals)
        );
        assert_eq!(
            Recipe {
                width: 1,
                planted: true,
                ..RECIPE
            }
            .check(),
            Err(RecipeError::PlantedUnits)
        );
    }
}
