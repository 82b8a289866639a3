//! The graph of implied binary clauses. At most one literal of a clique in it is false.
//!
//! Both ways to find the edges are from Biere, Le Berre, Lonca and Manthey, "Detecting Cardinality Constraints in
//! CNF" (2014).

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::constraints::Cardinalities;
use crate::cnf::{Formula, Lit, LitMap, LitSet, Propagator};
use crate::engine::structure::{LOOKUP_TICKS, Options, Residual, probe};
use crate::engine::{Budget, Budgeted};

/// For each literal, in order, the literals that are true whenever it is false. None is of its own variable.
pub(super) struct Pairs {
    partners: LitMap<Vec<Lit>>,
    variables: usize,
}

impl Pairs {
    /// The binary ones among `clauses`, which are over the variables of `residual`.
    pub(super) fn new(
        residual: &Residual,
        clauses: &Formula,
        budget: &mut Budget,
    ) -> Budgeted<Self> {
        let variables = residual.variables();
        budget.spend(20 * variables + 4 * residual.formula.literal_count())?;
        let mut partners = LitMap::new(variables, Vec::new());
        for clause in clauses.clauses() {
            if let &[a, b] = clause {
                partners[a].push(b);
                partners[b].push(a);
            }
        }
        for partners in partners.iter_mut() {
            budget.spend(20 * partners.len())?;
            partners.sort_unstable();
            partners.dedup();
        }
        Ok(Self {
            partners,
            variables,
        })
    }

    /// Which literals of long clauses exclude each other by propagation, whatever helper variables lie between.
    pub(super) fn propagated(
        residual: &Residual,
        options: &Options,
        budget: &mut Budget,
    ) -> Budgeted<Self> {
        let formula = &residual.formula;
        let choices = formula
            .filtered(|_, clause| clause.len() >= options.shortest_choice)
            .occurrence_counts();
        let (mut propagator, mut pairs) = (Propagator::new(formula), Formula::new());
        let most = options.hidden_pairs + formula.literal_count();
        for lit in Lit::all(residual.variables()) {
            let room = most - pairs.clause_count();
            if room > 0
                && choices[lit] > 0
                && let Some(implied) = probe(&mut propagator, lit, budget)?
            {
                budget.spend(20 * implied.len())?;
                let excluded = implied[1..].iter().filter(|&&other| choices[!other] > 0);
                pairs.add_clauses(excluded.take(room).map(|&other| [!lit, other]));
            }
        }
        Self::new(residual, &pairs, budget)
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
        let (mut uncovered, mut inside) = (self.partners.clone(), LitSet::default());
        for lit in Lit::all(self.variables) {
            for &partner in &self.partners[lit] {
                if partner < lit || uncovered[lit].binary_search(&partner).is_err() {
                    continue;
                }
                let clique = self.grow(lit, partner, budget)?;
                constraints.push(&clique, clique.len() - 1);
                if clique.len() > 2 {
                    inside.assign(&clique);
                    for member in clique {
                        budget.spend(10 + 2 * self.partners[member].len())?;
                        uncovered[member].retain(|&other| !inside.has(other));
                    }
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
