//! Choosing the next [`Cut`] that some symmetries allow.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::cut::{Cut, Effect};
use super::finder::Symmetry;
use super::orbits::Orbits;
use crate::cnf::{Lit, LitMap, Propagator};
use crate::engine::structure::{Residual, probe};
use crate::engine::{Budget, Budgeted};
use crate::sorting::ColdSort;

pub(super) struct Chooser<'a> {
    residual: &'a Residual,

    orbits: Orbits,
    /// How many symmetries move each literal. Those that leave a cut's literal in place outlive the cut.
    movers: LitMap<u32>,
}

/// How much fixing a literal of a clause achieves.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// How many literals it takes from other clauses that offer a choice, as the next vertex of a clique does.
    narrowed: usize,
    alternatives: usize,
    implied: usize,
    lit: Lit,
}

impl<'a> Chooser<'a> {
    pub(super) fn new(
        residual: &'a Residual,

        symmetries: &[Symmetry],
        budget: &mut Budget,
    ) -> Budgeted<Self> {
        let moves: usize = symmetries.iter().map(Vec::len).sum();
        budget.spend(2 * residual.formula.literal_count() + 15 * (moves + residual.variables()))?;
        let mut orbits = Orbits::new(residual.variables());
        let mut movers = LitMap::new(residual.variables(), 0);
        for symmetry in symmetries {
            orbits.add(symmetry);
            for &(from, _) in symmetry {
                movers[from] += 1;
            }
        }
        Ok(Self {
            residual,
            orbits,
            movers,
        })
    }

    /// The best clause whose literals share an orbit, which must narrow at least so many others. One that implies
    /// nothing would use up more symmetry than it is worth.
    pub(super) fn clause_fixing(
        &mut self,
        least_narrowed: usize,
        budget: &mut Budget,
    ) -> Budgeted<Option<Cut>> {
        let residual = self.residual;
        let offers_choice = |clause: &[Lit]| {
            clause.len() > 2
                && clause
                    .iter()
                    .all(|&lit| self.orbits.are_joined(clause[0], lit))
        };
        let offers: Vec<_> = residual.formula.clauses().map(offers_choice).collect();
        let mut propagator = Propagator::new(&residual.formula);
        let mut seen = FxHashSet::default();
        let mut best = None;
        for (index, clause) in residual.formula.clauses().enumerate() {
            if !offers[index] || !seen.insert(self.orbits.root(clause[0])) {
                continue;
            }
            let mut merit = Merit {
                narrowed: usize::MAX,
                alternatives: clause.len(),
                implied: usize::MAX,
                lit: clause[0],
            };
            if let Some(implied) = probe(&mut propagator, clause[0], budget)? {
                let shortened = implied
                    .iter()
                    .flat_map(|&lit| residual.occurrences.of(!lit));
                let is_offer = |&&other: &&u32| other as usize != index && offers[other as usize];
                merit.narrowed = shortened.filter(is_offer).count();
                merit.implied = implied.len() - 1;
            }
            best = best.max(Some(merit).filter(|merit| merit.implied > 0));
        }
        Ok(best
            .filter(|merit| merit.narrowed >= least_narrowed)
            .and_then(|merit| {
                let lit = self.orbit(merit.lit)[0];
                // The symmetry that carries the orbit's first literal to this one carries its clause along.
                let offered = residual
                    .occurrences
                    .of(lit)
                    .iter()
                    .filter(|&&index| offers[index as usize]);
                let clauses = offered.map(|&index| residual.formula.clause(index as usize));
                let shortest = clauses.min_by_key(|clause| clause.len())?;
                Some(Cut::new(lit, shortest.iter().copied(), Effect::Fixes))
            }))
    }

    /// The most literals of one orbit in one clause of which all but one can be false. Among equals, those with the
    /// fewest alternatives, and then the most constrained.
    pub(super) fn orbitopal_fixing(&mut self, budget: &mut Budget) -> Budgeted<Option<Cut>> {
        let residual = self.residual;
        budget.spend(20 * residual.formula.literal_count())?;
        let mut best = None;

        for clause in residual.formula.clauses() {
            let moved = clause.iter().filter(|&&lit| self.movers[lit] > 0);
            let mut alike =
                Vec::from_iter(moved.map(|&lit| (self.orbits.root(lit), self.movers[lit], lit)));
            alike.sort_cold();
            for group in alike
                .chunk_by(|a, b| a.0 == b.0)
                .filter(|group| group.len() > 1)
            {
                let lit = group[0].2;
                let exclusions = residual.frequency(!lit);
                let merit = (group.len(), Reverse(clause.len()), exclusions);
                if best.as_ref().is_some_and(|(most, _)| merit <= *most) {
                    continue;
                }
                budget.spend(5 * group.len() * exclusions)?;
                let is_dispensable = |rival| {
                    let excludes = |other: &[Lit]| other.len() == 2 && other.contains(&!lit);
                    residual.frequency(rival) == 1 || residual.clauses_with(!rival).any(excludes)
                };
                let rivals = group[1..].iter().map(|&(.., rival)| rival);
                if rivals.clone().all(is_dispensable) {
                    best = Some((merit, Cut::new(lit, rivals, Effect::Excludes)));
                }
            }
        }
        Ok(best.map(|(_, cut)| cut))
    }

    /// A cut in the orbit of the moved literal whose truth shortens most clauses: negation fixing, if that orbit allows.
    pub(super) fn ordering(&mut self) -> Option<Cut> {
        let moved = Lit::all(self.residual.variables()).filter(|&lit| self.movers[lit] > 0);
        let occurrences = |lit| self.residual.frequency(lit);
        let strongest =
            moved.max_by_key(|&lit| (occurrences(lit) + occurrences(!lit), occurrences(!lit)))?;
        let orbit = self.orbit(strongest);
        let lit = orbit[0];
        Some(if orbit.contains(&!lit) {
            Cut::new(lit, [!lit], Effect::Fixes)
        } else {
            Cut::new(lit, orbit, Effect::Orders)
        })
    }

    /// The least moved literal comes first.
    fn orbit(&mut self, lit: Lit) -> Vec<Lit> {
        let all = Lit::all(self.residual.variables());
        let mut orbit = Vec::from_iter(all.filter(|&other| self.orbits.are_joined(lit, other)));
        orbit.sort_cold_by_key(|&other| self.movers[other]);
        orbit
    }
}
