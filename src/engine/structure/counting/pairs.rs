//! The graph of implied binary clauses. At most one literal of a clique in it is false.
//!
//! Both ways to find the edges are from Biere, Le Berre, Lonca and Manthey, "Detecting Cardinality Constraints in
//! CNF" (2014).

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::constraints::Cardinalities;
use crate::cnf::{Lit, LitMap};
use crate::engine::structure::{LOOKUP_TICKS, Options, Residual, probe};
use crate::engine::{Budget, Budgeted};

/// For each literal, in order, the literals that are true whenever it is false. None is of its own variable.
pub(super) struct Pairs {
    partners: LitMap<Vec<Lit>>,
    variables: usize,
}

impl Pairs {
    /// The binary clauses as they are written.
    pub(super) fn written(residual: &Residual, budget: &mut Budget) -> Budgeted<Self> {
        let mut pairs = Self::new(residual, budget)?;
        for clause in residual.formula.clauses() {
            if let &[a, b] = clause {
                pairs.join(a, b);
            }
        }
        pairs.sorted(budget)
    }

    /// Which literals of long clauses exclude each other by propagation, whatever helper variables lie between.
    pub(super) fn propagated(
        residual: &Residual,
        options: &Options,
        budget: &mut Budget,
    ) -> Budgeted<Self> {
        let mut pairs = Self::new(residual, budget)?;
        let mut wanted = LitMap::new(residual.variables(), false);
        for &lit in residual
            .formula
            .clauses()
            .filter(|clause| clause.len() >= options.shortest_choice)
            .flatten()
        {
            wanted[lit] = true;
        }
        let mut propagator = residual.propagator();
        let mut room = options.hidden_pairs + residual.formula.literals().len();
        for lit in Lit::all(residual.variables()).filter(|&lit| wanted[lit]) {
            let Some(implied) = probe(&mut propagator, lit, budget)? else {
                continue;
            };
            budget.spend(20 * implied.len())?;
            for &other in implied[1..]
                .iter()
                .filter(|&&other| wanted[!other])
                .take(room)
            {
                pairs.join(!lit, other);
                room -= 1;
            }
            if room == 0 {
                break;
            }
        }
        pairs.sorted(budget)
    }

    fn new(residual: &Residual, budget: &mut Budget) -> Budgeted<Self> {
        let variables = residual.variables();
        budget.spend(20 * variables + 4 * residual.formula.literals().len())?;
        Ok(Self {
            partners: LitMap::new(variables, Vec::new()),
            variables,
        })
    }

    fn join(&mut self, a: Lit, b: Lit) {
        self.partners[a].push(b);
        self.partners[b].push(a);
    }

    fn sorted(mut self, budget: &mut Budget) -> Budgeted<Self> {
        for partners in self.partners.as_mut_slice() {
            budget.spend(20 * partners.len())?;
            partners.sort_unstable();
            partners.dedup();
        }
        Ok(self)
    }

    /// Whether `other` has all of these pairs.
    pub(super) fn is_within(&self, other: &Self) -> bool {
        Lit::all(self.variables).all(|lit| {
            self.partners[lit]
                .iter()
                .all(|&partner| other.has(lit, partner))
        })
    }

    fn has(&self, a: Lit, b: Lit) -> bool {
        self.partners[a].binary_search(&b).is_ok()
    }

    /// For each constraint, whether the others plainly keep it from being exceeded: it is a clause whose literals
    /// exclude one another, or its opposite is there too.
    pub(super) fn exactness(
        &self,
        constraints: &Cardinalities,
        budget: &mut Budget,
    ) -> Budgeted<Vec<bool>> {
        budget.spend(3 * LOOKUP_TICKS * constraints.len())?;
        let all: FxHashSet<_> = constraints.iter().collect();
        let is_exact = |(lits, bound): (&[Lit], usize)| {
            let opposite = Vec::from_iter(lits.iter().map(|&lit| !lit));
            let excludes_earlier = |at: usize| {
                opposite[..at]
                    .iter()
                    .all(|&other| self.has(opposite[at], other))
            };
            all.contains(&(&opposite[..], lits.len() - bound))
                || bound == 1 && (0..lits.len()).all(excludes_earlier)
        };
        Ok(constraints.iter().map(is_exact).collect())
    }

    /// Adds a constraint for each of some maximal cliques that cover all edges.
    pub(super) fn cover(
        &self,
        constraints: &mut Cardinalities,
        budget: &mut Budget,
    ) -> Budgeted<()> {
        let mut covered = LitMap::new(self.variables, Vec::new());
        let mut inside = LitMap::new(self.variables, false);
        for lit in Lit::all(self.variables) {
            covered[lit] = vec![false; self.partners[lit].len()];
        }
        for lit in Lit::all(self.variables) {
            for (at, &partner) in self.partners[lit].iter().enumerate() {
                if partner < lit || covered[lit][at] {
                    continue;
                }
                let clique = self.grow(lit, partner, budget)?;
                constraints.push(&clique, clique.len() - 1);
                if clique.len() == 2 {
                    continue;
                }
                for &member in &clique {
                    inside[member] = true;
                }
                for &member in &clique {
                    budget.spend(10 + 2 * self.partners[member].len())?;
                    for (is_covered, &other) in
                        covered[member].iter_mut().zip(&self.partners[member])
                    {
                        *is_covered |= inside[other];
                    }
                }
                for &member in &clique {
                    inside[member] = false;
                }
            }
        }
        Ok(())
    }

    /// A maximal clique around an edge, sorted. Literals with many partners are the likeliest to be in a large one.
    fn grow(&self, a: Lit, b: Lit, budget: &mut Budget) -> Budgeted<Vec<Lit>> {
        let mut clique = vec![a, b];
        if self.partners[b].len() < self.partners[a].len() {
            clique.reverse();
        }
        let mut candidates = self.partners[clique[0]].clone();
        loop {
            budget.spend(50 + 20 * candidates.len())?;
            candidates.retain(|&lit| self.has(clique[clique.len() - 1], lit));
            let Some(&best) = candidates
                .iter()
                .min_by_key(|&&lit| Reverse(self.partners[lit].len()))
            else {
                break;
            };
            clique.push(best);
        }
        clique.sort_unstable();
        Ok(clique)
    }
}
