//! Sparse Gaussian elimination modulo a small prime. The variable in the fewest equations goes first, and the
//! shortest of them is its pivot, so that equations stay short for as long as they can
//! (Markowitz, "The Elimination Form of the Inverse and its Application to Linear Programming", 1957).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sums::{Premise, Source};
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::{Budget, Budgeted};
use crate::sorting::{ColdSort, sorted};

/// A weighted sum of variables that equals a constant. Terms are sorted, and no weight is zero.
#[derive(Clone, Debug, Default)]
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

    /// `factor` times the equation, for a proof by the values of its variables and of `cases`.
    pub(super) fn premise(&self, factor: u32, modulus: u32, cases: Vec<Var>) -> Premise {
        let scaled = |&(var, weight): &(Var, u32)| (var.positive(), i64::from(factor * weight));
        Premise {
            terms: self.terms.iter().map(scaled).collect(),
            bound: i64::from(factor * self.constant),
            modulus: Some(modulus.into()),
            source: Source::Cases(cases),
        }
    }

    pub(super) fn vars(&self) -> impl ExactSizeIterator<Item = Var> {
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
pub(super) struct System {
    modulus: u32,
    /// An equation that has served as a pivot is left empty.
    equations: Vec<Equation>,
    /// The equations that hold each variable, among others that once did.
    holders: VarMap<Vec<u32>>,
    degrees: VarMap<u32>,
    /// What has been done to the equations, if that is wanted.
    trace: Option<Trace>,
}

#[derive(Clone, Default)]
struct Trace {
    pivots: Vec<u32>,
    additions: Vec<Addition>,
}

#[derive(Clone, Copy)]
struct Addition {
    target: u32,
    pivot: u32,
    factor: u32,
}

/// A sum of equations: the index of each, and how often it is taken.
pub(super) type Factors = Vec<(usize, u32)>;

impl Trace {
    /// The sum of the given equations that equals the sum of the final ones with these `factors`.
    fn unwind(&self, mut factors: Vec<u32>, modulus: u32) -> Factors {
        for &Addition {
            target,
            pivot,
            factor,
        } in self.additions.iter().rev()
        {
            factors[pivot as usize] =
                (factors[pivot as usize] + factors[target as usize] * factor) % modulus;
        }
        factors
            .into_iter()
            .enumerate()
            .filter(|&(_, factor)| factor > 0)
            .collect()
    }
}

/// The eliminated variables in order, each with the equation that defines it by variables that were still there.
pub(super) type Definitions = Vec<(Var, Equation)>;

impl System {
    /// Every equation has a term.
    pub(super) fn new(equations: Vec<Equation>, variables: usize, modulus: u32) -> Self {
        let mut holders = VarMap::new(variables, Vec::new());
        let mut degrees = VarMap::new(variables, 0);
        for (index, equation) in equations.iter().enumerate() {
            for var in equation.vars() {
                holders[var].push(index as u32);
                degrees[var] += 1;
            }
        }
        Self {
            modulus,
            equations,
            holders,
            degrees,
            trace: None,
        }
    }

    /// A sum of `equations` in which all terms cancel and the constant does not, if there is one.
    pub(super) fn contradiction(
        equations: &[Equation],
        variables: usize,
        modulus: u32,
        budget: &mut Budget,
    ) -> Budgeted<Option<Factors>> {
        let (definitions, trace) = Self::traced(equations, variables, modulus, budget)?;
        let last = trace.additions.last().filter(|_| definitions.is_none());
        Ok(last.map(|last| {
            let mut factors = vec![0; equations.len()];
            factors[last.target as usize] = 1;
            trace.unwind(factors, modulus)
        }))
    }

    /// For each of the `goals`, which `equations` imply modulo 2, the sum that it is.
    pub(super) fn combinations<'a>(
        equations: &[Equation],
        goals: impl Iterator<Item = &'a Equation>,
        variables: usize,
        budget: &mut Budget,
    ) -> Budgeted<Vec<Factors>> {
        let (definitions, trace) = Self::traced(equations, variables, 2, budget)?;
        let combine = |goal: &Equation| {
            budget.spend(variables / 8 + 4 * equations.len() + 2 * trace.additions.len())?;
            let mut is_left = VarMap::new(variables, false);
            for var in goal.vars() {
                is_left[var] = true;
            }
            let mut factors = vec![0; equations.len()];
            for ((var, equation), &pivot) in definitions.iter().flatten().zip(&trace.pivots) {
                if is_left[*var] {
                    budget.spend(equation.len())?;
                    for var in equation.vars() {
                        is_left[var] ^= true;
                    }
                    factors[pivot as usize] = 1;
                }
            }
            Ok(trace.unwind(factors, 2))
        };
        goals.map(combine).collect()
    }

    fn traced(
        equations: &[Equation],
        variables: usize,
        modulus: u32,
        budget: &mut Budget,
    ) -> Budgeted<(Option<Definitions>, Trace)> {
        let mut system = Self::new(equations.to_vec(), variables, modulus);
        system.trace = Some(Trace::default());
        let definitions = system.eliminate(|_| true, budget)?;
        Ok((definitions, system.trace.unwrap_or_default()))
    }

    pub(super) fn equations(&self) -> impl Iterator<Item = &Equation> + Clone {
        self.equations.iter().filter(|equation| equation.len() > 0)
    }

    pub(super) fn has_solution(mut self, budget: &mut Budget) -> Budgeted<bool> {
        Ok(self.eliminate(|_| true, budget)?.is_some())
    }

    /// Removes the `eligible` variables from all equations; `None` if a contradiction shows on the way.
    pub(super) fn eliminate(
        &mut self,
        eligible: impl Fn(Var) -> bool,
        budget: &mut Budget,
    ) -> Budgeted<Option<Definitions>> {
        let vars = Var::first(self.degrees.as_slice().len())
            .filter(|&var| self.degrees[var] > 0 && eligible(var));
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
        if let Some(trace) = &mut self.trace {
            trace.pivots.push(holders[0]);
        }
        for &index in &holders[1..] {
            let target = &self.equations[index as usize];
            budget.spend(50 + 6 * (pivot.len() + target.len()))?;
            let (own, other) = (pivot.weight(var), target.weight(var));
            let cancels = |factor: &u32| (factor * own + other).is_multiple_of(self.modulus);
            let factor = (1..self.modulus)
                .find(cancels)
                .expect("the modulus is prime");
            self.add(index, &pivot, factor);
            if let Some(trace) = &mut self.trace {
                trace.additions.push(Addition {
                    target: index,
                    pivot: holders[0],
                    factor,
                });
            }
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
