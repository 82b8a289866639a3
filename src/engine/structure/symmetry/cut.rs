//! One step of breaking symmetry: if any of a literal's *rivals* in its orbit is true, then so is the literal.
//!
//! That holds without loss of generality, since a symmetry can carry the true rival's value to the literal. The ways to
//! use it are those of the preprocessor satsuma, and Salvagnin's "Symmetry Breaking Inequalities from the Schreier-Sims
//! Table" (2018).

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::finder::Symmetry;
use crate::cnf::{Formula, Lit};
use crate::engine::structure::residual::LOOKUP_TICKS;
use crate::engine::{Budget, Budgeted};
use crate::sorting::sorted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    /// The literal is true. With the rivals it forms a clause (clause fixing), or its one rival is its negation
    /// (negation fixing).
    Fixes,
    /// The rivals are false. Each is excluded by the literal, or needed only in a clause that it shares with it
    /// (orbitopal fixing).
    Excludes,
    /// Each rival implies the literal, and nothing more follows.
    Orders,
}

pub(crate) struct Cut {
    pub(super) lit: Lit,
    /// Sorted.
    pub(super) rivals: Vec<Lit>,
    pub(super) effect: Effect,
    /// If a proof is wanted, a symmetry for each rival that maps the literal to it.
    pub(super) witnesses: Vec<Symmetry>,
}

impl Cut {
    pub(super) fn new(lit: Lit, candidates: impl IntoIterator<Item = Lit>, effect: Effect) -> Self {
        Self {
            lit,
            rivals: sorted(candidates.into_iter().filter(|&rival| rival != lit)),
            effect,
            witnesses: Vec::new(),
        }
    }

    pub(crate) fn clauses(&self) -> Formula {
        let rivals = self.rivals.iter();
        match self.effect {
            Effect::Fixes => [[self.lit]].into_iter().collect(),
            Effect::Excludes => rivals.map(|&rival| [!rival]).collect(),
            Effect::Orders => rivals.map(|&rival| [self.lit, !rival]).collect(),
        }
    }

    /// Whether `symmetry` is still one after the cut.
    pub(super) fn spares(&self, symmetry: &Symmetry) -> bool {
        let is_rival = |lit| self.effect != Effect::Fixes && self.rivals.binary_search(lit).is_ok();
        symmetry
            .iter()
            .all(|(from, to)| *from != self.lit && is_rival(from) == is_rival(to))
    }

    /// Composes the witnesses from `generators`, along a Schreier tree.
    pub(super) fn find_witnesses(
        &mut self,
        generators: &[Symmetry],
        budget: &mut Budget,
    ) -> Budgeted<()> {
        let mut edges = FxHashMap::<Lit, Vec<(usize, Lit)>>::default();
        for (index, generator) in generators.iter().enumerate() {
            budget.spend(2 * LOOKUP_TICKS * generator.len())?;
            for &(from, to) in generator {
                edges.entry(from).or_default().push((index, to));
            }
        }
        let mut parents = FxHashMap::from_iter([(self.lit, None)]);
        let (mut orbit, mut next) = (vec![self.lit], 0);
        while let Some(&from) = orbit.get(next) {
            next += 1;
            for &(generator, to) in &edges[&from] {
                if let Entry::Vacant(entry) = parents.entry(to) {
                    entry.insert(Some((from, generator)));
                    orbit.push(to);
                }
            }
        }
        let mut known = FxHashMap::from_iter([(self.lit, Symmetry::new())]);
        for &rival in &self.rivals {
            let upwards = std::iter::successors(Some(rival), |lit| Some(parents[lit]?.0));
            let path: Vec<_> = upwards.take_while(|lit| !known.contains_key(lit)).collect();
            for lit in path.into_iter().rev() {
                let (parent, generator) = parents[&lit].expect("only the root has no parent");
                let (witness, generator) = (&known[&parent], &generators[generator]);
                budget.spend(3 * LOOKUP_TICKS * (witness.len() + generator.len()))?;
                known.insert(lit, extended(witness, generator, self.lit));
            }
            self.witnesses.push(known[&rival].clone());
        }
        Ok(())
    }
}

/// A symmetry that takes `lit` where `witness` and then `generator` do, and moves few others.
fn extended(witness: &Symmetry, generator: &Symmetry, lit: Lit) -> Symmetry {
    let [first, second] = [witness, generator].map(|map| FxHashMap::from_iter(map.iter().copied()));
    let apply = |map: &FxHashMap<Lit, Lit>, lit| map.get(&lit).copied().unwrap_or(lit);
    if !second.contains_key(&lit) {
        // The conjugate moves only as many literals as the witness does.
        let conjugate = |&(from, to): &(Lit, Lit)| (apply(&second, from), apply(&second, to));
        return witness.iter().map(conjugate).collect();
    }
    let others = generator
        .iter()
        .filter(|(from, _)| !first.contains_key(from));
    let moved = witness.iter().chain(others);
    let product = moved.map(|&(from, _)| (from, apply(&second, apply(&first, from))));
    product.filter(|(from, to)| from != to).collect()
}
