//! One step of breaking symmetry: if any of a literal's *rivals* in its orbit is true, then so is the literal.
//!
//! That holds without loss of generality, since a symmetry can carry the true rival's value to the literal. The ways to
//! use it are those of the preprocessor satsuma, and Salvagnin's "Symmetry Breaking Inequalities from the Schreier-Sims
//! Table" (2018).

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::finder::Symmetry;
use crate::cnf::{Formula, Lit};
use crate::engine::structure::LOOKUP_TICKS;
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
            Effect::Fixes => Formula::from_iter([[self.lit]]),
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
        let mut edges = FxHashMap::<_, Vec<_>>::default();
        for generator in generators {
            budget.spend(2 * LOOKUP_TICKS * generator.len())?;
            for &(from, to) in generator {
                edges.entry(from).or_default().push((generator, to));
            }
        }
        // For each literal of the orbit, the literal and the generator by which it was first reached.
        let mut parents = FxHashMap::default();
        let mut reached = VecDeque::from([self.lit]);
        while let Some(from) = reached.pop_front() {
            for &(generator, to) in &edges[&from] {
                parents.entry(to).or_insert_with(|| {
                    reached.push_back(to);
                    (from, generator)
                });
            }
        }
        let mut known = FxHashMap::from_iter([(self.lit, Symmetry::new())]);
        for &rival in &self.rivals {
            let upwards = std::iter::successors(Some(rival), |lit| Some(parents.get(lit)?.0));
            let path: Vec<_> = upwards.take_while(|lit| !known.contains_key(lit)).collect();
            for lit in path.into_iter().rev() {
                let (parent, generator) = parents[&lit];
                let witness = &known[&parent];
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
