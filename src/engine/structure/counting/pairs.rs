//! The graph of implied binary clauses. At most one literal of a clique in it is false.
//!
//! Both ways to find the edges are from Biere, Le Berre, Lonca and Manthey, "Detecting Cardinality Constraints in
//! CNF" (2014).

use std::cmp::Reverse;

use super::constraints::Cardinalities;
use crate::cnf::{Lit, LitMap};
use crate::engine::structure::residual::{Residual, probe};
use crate::engine::{Budget, Budgeted};

/// Hidden exclusions are sought among the literals of clauses this long. Shorter ones are mostly gates.
const SHORTEST_CHOICE: usize = 4;

/// In a circuit they can be quadratically many. So the search ends once it holds this many, and as many more as the
/// formula has literals.
const MOST_HIDDEN_PAIRS: usize = 1 << 19;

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
    pub(super) fn propagated(residual: &Residual, budget: &mut Budget) -> Budgeted<Self> {
        let mut pairs = Self::new(residual, budget)?;
        let mut wanted = LitMap::new(residual.variables(), false);
        residual
            .formula
            .clauses()
            .filter(|clause| clause.len() >= SHORTEST_CHOICE)
            .flatten()
            .for_each(|&lit| wanted[lit] = true);
        let mut propagator = residual.propagator();
        let mut room = MOST_HIDDEN_PAIRS + residual.formula.literals().len();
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

    /// Whether no two of `lits` can be true together.
    pub(super) fn are_exclusive(&self, lits: &[Lit]) -> bool {
        lits.iter()
            .enumerate()
            .all(|(at, &a)| lits[..at].iter().all(|&b| self.has(!a, !b)))
    }

    /// Adds a constraint for each of some maximal cliques that cover all edges.
    pub(super) fn cover(
        &self,
        constraints: &mut Cardinalities,
        budget: &mut Budget,
    ) -> Budgeted<()> {
        let mut covered = LitMap::new(self.variables, Vec::new());
        let mut inside = LitMap::new(self.variables, false);
        Lit::all(self.variables)
            .for_each(|lit| covered[lit] = vec![false; self.partners[lit].len()]);
        for lit in Lit::all(self.variables) {
            for (at, &partner) in self.partners[lit]
                .iter()
                .enumerate()
                .filter(|&(_, &partner)| lit < partner)
            {
                if covered[lit][at] {
                    continue;
                }
                let clique = self.grow(lit, partner, budget)?;
                constraints.push(&clique, clique.len() - 1);
                if clique.len() == 2 {
                    continue;
                }
                clique.iter().for_each(|&member| inside[member] = true);
                for &member in &clique {
                    budget.spend(10 + 2 * self.partners[member].len())?;
                    covered[member]
                        .iter_mut()
                        .zip(&self.partners[member])
                        .for_each(|(c, &other)| *c |= inside[other]);
                }
                clique.iter().for_each(|&member| inside[member] = false);
            }
        }
        Ok(())
    }

    /// A maximal clique around an edge, sorted. Literals with many partners are the likeliest to be in a large one.
    fn grow(&self, a: Lit, b: Lit, budget: &mut Budget) -> Budgeted<Vec<Lit>> {
        let mut clique = vec![a, b];
        clique.sort_unstable_by_key(|&lit| self.partners[lit].len());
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
