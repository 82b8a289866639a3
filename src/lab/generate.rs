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
use std::io::{self, Write};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::cnf::{Formula, Lit, Model, Var};
use crate::dimacs::ClauseWriter;

/// Repeats within a clause are found by scanning it, which takes too long beyond this width.
const WIDTH_LIMIT: usize = 1024;

/// Parts this stream from the engines'. Otherwise a walk with the same seed could start on the planted solution.
const STREAM: u64 = u64::from_be_bytes(*b"generate");

/// Everything that determines a random formula. It displays as the command that makes the formula.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    pub(crate) variables: usize,
    pub(crate) clauses: u64,
    pub(crate) width: usize,
    pub(crate) planted: bool,
    pub(crate) seed: u64,
}

impl Recipe {
    /// Fails if there is no such formula.
    pub(crate) fn check(&self) -> Result<(), String> {
        let (variables, width) = (self.variables, self.width);
        Err(if !(1..=WIDTH_LIMIT).contains(&width) {
            format!("the width must be between 1 and {WIDTH_LIMIT}")
        } else if variables < width {
            format!(
                "a clause of {width} distinct variables needs at least {width} variables, not {variables}"
            )
        } else if variables > Var::LIMIT {
            format!("a formula can have at most {} variables", Var::LIMIT)
        } else if self.clauses > (Formula::LITERAL_LIMIT / width) as u64 {
            format!(
                "a formula can have at most {} literals",
                Formula::LITERAL_LIMIT
            )
        } else if self.planted && width == 1 {
            "clauses of width 1 cannot hide a planted solution".to_owned()
        } else {
            return Ok(());
        })
    }

    /// The recipe must pass its [check](Self::check).
    pub(crate) fn formula(&self) -> Formula {
        let mut formula = Formula::with_variables(self.variables);
        let drawn = self.draw(|clause| {
            formula.add_clause(clause);
            Ok(())
        });
        drawn.expect("a formula takes every clause");
        formula
    }

    /// Writes the formula as DIMACS, below a comment with the recipe. That must pass its [check](Self::check).
    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "c {self}")?;
        let mut writer = ClauseWriter::new(out);
        writer.header(self.variables, self.clauses as usize)?;
        self.draw(|clause| writer.line("", clause.iter().copied()))?;
        writer.flush()
    }

    /// Hands each clause to `take`, until that fails.
    fn draw(&self, mut take: impl FnMut(&[Lit]) -> io::Result<()>) -> io::Result<()> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed ^ STREAM);
        let plant = self.planted.then(|| Plant::new(self, &mut rng));
        let (mut clause, mut kept) = (Vec::<Lit>::new(), 0);
        while kept < self.clauses {
            clause.clear();
            while clause.len() < self.width {
                // Scaling 64 random bits to at most 2^29 literals is uniform to within one part in 2^35.
                let code = (u128::from(rng.next_u64()) * (2 * self.variables) as u128) >> 64;
                let lit = Var::new(code as usize / 2).lit(code.is_multiple_of(2));
                if clause.iter().all(|other| other.var() != lit.var()) {
                    clause.push(lit);
                }
            }
            if plant
                .as_ref()
                .is_none_or(|plant| plant.keeps(&clause, rng.next_u64()))
            {
                take(&clause)?;
                kept += 1;
            }
        }
        Ok(())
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

/// A hidden solution.
struct Plant {
    solution: Model,
    /// The factor by which each true literal beyond the first lowers the chance that a clause is kept.
    q: f64,
}

impl Plant {
    fn new(recipe: &Recipe, rng: &mut Xoshiro256PlusPlus) -> Self {
        Self {
            solution: Model::from_fn(recipe.variables, |_| rng.next_u64() >> 63 == 1),
            q: balancing_weight(recipe.width),
        }
    }

    fn keeps(&self, clause: &[Lit], random: u64) -> bool {
        let true_literals = clause
            .iter()
            .filter(|&&lit| self.solution.holds(lit))
            .count();
        let chance = (1..true_literals).fold(1.0, |power, _| power * self.q);
        let fraction = (random >> 11) as f64 / (1u64 << 53) as f64;
        true_literals > 0 && fraction < chance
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
            / formula.literal_count() as f64
    }

    #[test]
    fn a_seed_gives_the_same_clauses_in_every_release() {
        let digest = |recipe: Recipe| {
            let literals = recipe
                .formula()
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
        .formula();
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
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(recipe.seed ^ STREAM);
            let (formula, solution) = (recipe.formula(), Plant::new(&recipe, &mut rng).solution);
            assert!(formula.is_satisfied_by(&solution));
            assert!(
                (share(&formula, |lit| solution.holds(lit)) - 0.5).abs() < 0.006,
                "width {width}"
            );
        }
    }

    #[test]
    fn impossible_recipes_are_refused() {
        for (variables, clauses, width, cause) in [
            (9, 1, 0, "between 1 and 1024"),
            (2, 1, 3, "at least 3 variables"),
            (Var::LIMIT + 1, 1, 3, "at most 268435456 variables"),
            (9, u64::MAX, 3, "at most 4294967295 literals"),
            (9, 1, 1, "cannot hide"),
        ] {
            let recipe = Recipe {
                variables,
                clauses,
                width,
                planted: true,
                seed: 0,
            };
            assert!(recipe.check().unwrap_err().contains(cause), "{recipe}");
        }
    }
}
