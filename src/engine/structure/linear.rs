//! Sparse Gaussian elimination modulo a small prime. The variable in the fewest equations goes first, and the
//! shortest of them is its pivot, so that equations stay short for as long as they can
//! (Markowitz, "The Elimination Form of the Inverse and its Application to Linear Programming", 1957).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sums::{Premise, Source};
use crate::cnf::{Formula, Lit, Var, VarMap};
use crate::engine::{Budget, Budgeted};
use crate::sorting::{ColdSort, sorted};

/// A weighted sum of variables that equals a constant. Terms are sorted, and no weight is zero.
#[derive(Clone, Default)]
pub(super) struct Equation {
    terms: Vec<(Var, u32)>,
    pub(super) constant: u32,
}

impl Equation {
    /// Says that `count` of `lits`, whose variables differ, are true, modulo `modulus`.
    pub(super) fn new(lits: impl IntoIterator<Item = Lit>, count: u32, modulus: u32) -> Self {
        let (mut terms, mut constant) = (Vec::new(), count);
        for lit in sorted(lits) {
            if lit.is_positive() {
                terms.push((lit.var(), 1));
            } else {
                // A negative literal is one minus its variable.
                terms.push((lit.var(), modulus - 1));
                constant += modulus - 1;
            }
        }
        Self {
            terms,
            constant: constant % modulus,
        }
    }

    /// For an equation modulo 2: literals of which an odd number is true.
    pub(super) fn xor(&self) -> Vec<Lit> {
        let mut lits = Vec::from_iter(self.vars().map(Var::positive));
        lits[0] = lits[0].negated_if(self.constant == 0);
        lits
    }

    pub(super) fn vars(&self) -> impl Iterator<Item = Var> {
        self.terms.iter().map(|&(var, _)| var)
    }

    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    fn weight(&self, var: Var) -> u32 {
        let found = self.terms.binary_search_by_key(&var, |term| term.0);
        found.map_or(0, |at| self.terms[at].1)
    }
}

#[derive(Clone)]
pub(super) struct System<'a> {
    given: &'a [Equation],
    /// For the proofs of the first of those, further variables whose values must be tried.
    cases: &'a [Vec<Var>],
    modulus: u32,
    /// An equation that has served as a pivot is left empty.
    equations: Vec<Equation>,
    /// The equations that hold each variable, among others that once did.
    holders: VarMap<Vec<u32>>,
    degrees: VarMap<u32>,
    /// What has been done to the equations, in order.
    pivots: Vec<u32>,
    additions: Vec<Addition>,
}

#[derive(Clone, Copy)]
struct Addition {
    target: u32,
    pivot: u32,
    factor: u32,
}

/// A sum of the given equations: the index of each, and how often it is taken.
type Factors = Vec<(usize, u32)>;

/// The eliminated variables in order, each with the equation that defines it by variables that were still there.
pub(super) type Definitions = Vec<(Var, Equation)>;

impl<'a> System<'a> {
    /// Every equation has a term.
    pub(super) fn new(
        given: &'a [Equation],
        cases: &'a [Vec<Var>],
        variables: usize,
        modulus: u32,
    ) -> Self {
        let mut holders = VarMap::new(variables, Vec::new());
        let mut degrees = VarMap::new(variables, 0);
        for (index, equation) in given.iter().enumerate() {
            for var in equation.vars() {
                holders[var].push(index as u32);
                degrees[var] += 1;
            }
        }
        Self {
            given,
            cases,
            modulus,
            equations: given.to_vec(),
            holders,
            degrees,
            pivots: Vec::new(),
            additions: Vec::new(),
        }
    }

    /// A sum of the equations in which all terms cancel and the constant does not, if there is one.
    pub(super) fn contradiction(mut self, budget: &mut Budget) -> Budgeted<Option<Vec<Premise>>> {
        let definitions = self.eliminate(&|_| true, budget)?;
        let last = self.additions.last().filter(|_| definitions.is_none());
        Ok(last.map(|last| self.premises(self.unwind(&[last.target]))))
    }

    /// Once all variables have their `definitions`, modulo 2: the sum of equations that an implied `goal` is.
    pub(super) fn combination(
        &self,
        goal: &Equation,
        definitions: &Definitions,
        budget: &mut Budget,
    ) -> Budgeted<Factors> {
        let variables = self.degrees.len();
        budget.spend(variables / 8 + 4 * self.equations.len() + 2 * self.additions.len())?;
        let mut is_left = VarMap::named_by(variables, &goal.xor());
        let mut used = Vec::new();
        for ((var, equation), &pivot) in definitions.iter().zip(&self.pivots) {
            if is_left[*var] {
                budget.spend(equation.len())?;
                for var in equation.vars() {
                    is_left[var] ^= true;
                }
                used.push(pivot);
            }
        }
        Ok(self.unwind(&used))
    }

    /// The sum of the given equations that equals the sum of the final ones at `indices`.
    fn unwind(&self, indices: &[u32]) -> Factors {
        let mut factors = vec![0; self.equations.len()];
        for &index in indices {
            factors[index as usize] = 1;
        }
        for &Addition {
            target,
            pivot,
            factor,
        } in self.additions.iter().rev()
        {
            factors[pivot as usize] += factors[target as usize] * factor;
            factors[pivot as usize] %= self.modulus;
        }
        (0..)
            .zip(factors)
            .filter(|&(_, factor)| factor > 0)
            .collect()
    }

    pub(super) fn premises(&self, factors: Factors) -> Vec<Premise> {
        let premise = |(index, factor): (usize, u32)| {
            let Equation { terms, constant } = &self.given[index];
            let scaled = |&(var, weight): &(Var, u32)| (var.positive(), i64::from(factor * weight));
            Premise {
                terms: terms.iter().map(scaled).collect(),
                bound: i64::from(factor * constant),
                modulus: Some(self.modulus.into()),
                source: Source::Cases(self.cases.get(index).cloned().unwrap_or_default()),
            }
        };
        factors.into_iter().map(premise).collect()
    }

    /// What is left of equations modulo 2, each as literals of which an odd number is true.
    pub(super) fn xors(&self) -> Formula {
        let left = self.equations.iter().filter(|equation| equation.len() > 0);
        left.map(Equation::xor).collect()
    }

    /// Removes the `eligible` variables from all equations; `None` if a contradiction shows on the way.
    pub(super) fn eliminate(
        &mut self,
        eligible: &dyn Fn(Var) -> bool,
        budget: &mut Budget,
    ) -> Budgeted<Option<Definitions>> {
        let vars =
            Var::first(self.degrees.len()).filter(|&var| self.degrees[var] > 0 && eligible(var));
        let mut queue: BinaryHeap<_> = vars.map(|var| Reverse((self.degrees[var], var))).collect();
        let mut definitions = Vec::new();
        while let Some(Reverse((degree, var))) = queue.pop() {
            budget.spend(60)?;
            if degree != self.degrees[var] || degree == 0 {
                continue;
            }
            let Some(pivot) = self.substitute(var, budget)? else {
                return Ok(None);
            };
            queue.extend(
                pivot
                    .vars()
                    .filter(|&var| eligible(var))
                    .map(|var| Reverse((self.degrees[var], var))),
            );
            definitions.push((var, pivot));
        }
        Ok(Some(definitions))
    }

    /// Takes out the shortest equation with `var`, and cancels `var` in the others; `None` on a contradiction.
    fn substitute(&mut self, var: Var, budget: &mut Budget) -> Budgeted<Option<Equation>> {
        let mut holders = std::mem::take(&mut self.holders[var]);
        budget.spend(100 + 20 * holders.len())?;
        holders.retain(|&index| self.equations[index as usize].weight(var) != 0);
        holders.sort_cold_by_key(|&index| (self.equations[index as usize].len(), index));
        holders.dedup();
        let pivot = std::mem::take(&mut self.equations[holders[0] as usize]);
        for var in pivot.vars() {
            self.degrees[var] -= 1;
        }
        self.pivots.push(holders[0]);
        for &index in &holders[1..] {
            let target = &self.equations[index as usize];
            budget.spend(50 + 6 * (pivot.len() + target.len()))?;
            let (own, other) = (pivot.weight(var), target.weight(var));
            let cancels = |factor: &u32| (factor * own + other).is_multiple_of(self.modulus);
            let factor = (1..self.modulus)
                .find(cancels)
                .expect("the modulus is prime");
            self.add(index, &pivot, factor);
            self.additions.push(Addition {
                target: index,
                pivot: holders[0],
                factor,
            });
            let sum = &self.equations[index as usize];
            if sum.len() == 0 && sum.constant != 0 {
                return Ok(None);
            }
        }
        Ok(Some(pivot))
    }

    /// Adds `factor` times `pivot` to the equation at `index`.
    fn add(&mut self, index: u32, pivot: &Equation, factor: u32) {
        let target = &mut self.equations[index as usize];
        let mut terms = Vec::with_capacity(target.len() + pivot.len());
        let mut rest = target.terms.iter().copied().peekable();
        for &(var, weight) in &pivot.terms {
            while let Some(term) = rest.next_if(|term| term.0 < var) {
                terms.push(term);
            }
            let old = rest.next_if(|term| term.0 == var).map_or(0, |term| term.1);
            let new = (old + factor * weight) % self.modulus;
            if old == 0 {
                self.degrees[var] += 1;
                self.holders[var].push(index);
            }
            if new == 0 {
                self.degrees[var] -= 1;
            } else {
                terms.push((var, new));
            }
        }
        terms.extend(rest);
        *target = Equation {
            terms,
            constant: (target.constant + factor * pivot.constant) % self.modulus,
        };
    }
}
