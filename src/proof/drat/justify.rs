//! Showing that one clause follows from those present, and moving the clauses that this takes into the core.
//!
//! A lemma is RUP if making its literals false propagates to a conflict. It is RAT if every resolvent on its first
//! literal is RUP. It is SR if, with its literals false, the image of every clause under its witness is RUP, and its
//! own too. Only core clauses count as partners: no later step needs the others, so they might as well have been
//! deleted just before. Invariant: between calls the trail holds only fixed literals, whose reasons are units.

use super::clauses::{ClauseRef, State};
use super::core::CoreIndex;
use super::propagate::Propagator;
use super::witness::Witness;
use crate::cnf::{Lit, VarMap, is_tautology};
use crate::proof::ProofSystem;
use crate::sorting::distinct;

/// How a variable bears on the conflict at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Unseen,
    Assumed,
    Implied,
}

#[derive(Default)]
pub(super) struct Justifier {
    /// The clauses that the latest justification rests on, in the order of LRAT's hints.
    /// Each partner of a RAT lemma is announced by [`ClauseRef::NONE`].
    pub(super) hints: Vec<ClauseRef>,
    /// Those of them that were not in the core before.
    pub(super) promoted: Vec<ClauseRef>,
    pub(super) core: CoreIndex,
    /// The checker numbers the proof's new variables from here.
    pub(super) input_variables: usize,
    roles: VarMap<Role>,
    /// The length of the trail's fixed part.
    fixed: usize,
    /// The literals that are taken to be false, and then those that the conflict turns out to depend on.
    falsified: Vec<Lit>,
    chain: Vec<ClauseRef>,
}

impl Justifier {
    pub(super) fn grow(&mut self, variables: usize) {
        self.roles.resize(variables, Role::Unseen);
        self.core.grow(variables);
    }

    /// The system in which the absent `lemma` follows, if it does: as RUP, or else by its witness or as RAT on `pivot`.
    pub(super) fn lemma(
        &mut self,
        propagator: &mut Propagator,
        lemma: ClauseRef,
        pivot: Lit,
        witness: Option<&Witness>,
    ) -> Option<ProofSystem> {
        let literals = propagator.clauses.literals(lemma);
        self.begin(propagator, literals);
        // The resolvent with the unit clause that opposes the pivot would be the lemma itself.
        let may_be_rat = witness.is_none() && !propagator.is_true[!pivot];
        // Only a definition skips the search for a conflict: lrat-check can crash on RAT over the input's variables.
        let is_new = pivot.var().index() >= self.input_variables;
        let is_blocked =
            may_be_rat && is_new && self.core.is_blocked(&propagator.clauses, literals, pivot);
        // What the lemma's negation implies stays on the trail, for all partners.
        let system = if !is_blocked && self.refute(propagator) {
            Some(ProofSystem::Resolution)
        } else if let Some(witness) = witness {
            self.images_follow(propagator, lemma, witness)
                .then_some(ProofSystem::Substitution)
        } else {
            (may_be_rat && self.resolvents_follow(propagator, lemma, pivot))
                .then_some(ProofSystem::Extended)
        };
        propagator.backtrack(self.fixed);
        system
    }

    /// Justifies the part `kept` of the clause `source`, whose other literals are fixed to false.
    pub(super) fn remainder(
        &mut self,
        propagator: &mut Propagator,
        source: ClauseRef,
        kept: &[Lit],
    ) {
        self.begin(propagator, kept);
        self.analyse(propagator, source);
    }

    fn begin(&mut self, propagator: &Propagator, literals: &[Lit]) {
        self.hints.clear();
        self.promoted.clear();
        self.fixed = propagator.trail.len();
        literals.clone_into(&mut self.falsified);
    }

    fn resolvents_follow(
        &mut self,
        propagator: &mut Propagator,
        lemma: ClauseRef,
        pivot: Lit,
    ) -> bool {
        let partners = self.core.holding(&propagator.clauses, !pivot).to_vec();
        partners.into_iter().all(|partner| {
            self.hints.extend([ClauseRef::NONE, partner]);
            let rest = propagator.clauses.literals(partner).iter();
            self.falsified.clear();
            self.falsified.extend(rest.filter(|&&lit| lit != !pivot));
            self.refute_with(propagator, lemma)
        })
    }

    fn images_follow(
        &mut self,
        propagator: &mut Propagator,
        lemma: ClauseRef,
        witness: &Witness,
    ) -> bool {
        let mut partners = vec![lemma];
        for lit in witness.weakened() {
            partners.extend(self.core.holding(&propagator.clauses, lit));
        }
        distinct(partners).into_iter().all(|partner| {
            let literals = propagator.clauses.literals(partner);
            self.falsified.clear();
            !witness.apply(literals, &mut self.falsified)
                || self.core.has(&propagator.clauses, &self.falsified)
                || self.refute_with(propagator, lemma)
        })
    }

    /// Whether making `self.falsified` false, as well as `lemma`, leads to a conflict. Leaves the trail as it is.
    fn refute_with(&mut self, propagator: &mut Propagator, lemma: ClauseRef) -> bool {
        self.falsified.extend(propagator.clauses.literals(lemma));
        let length = propagator.trail.len();
        let is_refuted = self.refute(propagator);
        propagator.backtrack(length);
        is_refuted
    }

    /// Whether making `self.falsified` false leads to a conflict. Propagation must be at a standstill.
    fn refute(&mut self, propagator: &mut Propagator) -> bool {
        let start = propagator.trail.len();
        // The reasons of the earliest true literal cannot rest on another.
        let earliest_true = propagator.falsify(&self.falsified);
        let conflict = match earliest_true {
            Some(_) if is_tautology(&self.falsified) => return true,
            Some(lit) => Some(propagator.reason(lit)),
            None => propagator.propagate(start),
        };
        if let Some(conflict) = conflict {
            self.analyse(propagator, conflict);
        }
        conflict.is_some()
    }

    /// Appends the hints that lead from `self.falsified` to `conflict`.
    fn analyse(&mut self, propagator: &mut Propagator, conflict: ClauseRef) {
        let first_hint = self.hints.len();
        for lit in &self.falsified {
            self.roles[lit.var()] = Role::Assumed;
        }
        let (mut clause, mut position, mut open) = (conflict, propagator.trail.len(), 0);
        loop {
            self.chain.push(clause);
            for &lit in propagator.clauses.literals(clause) {
                if self.roles[lit.var()] == Role::Unseen {
                    self.roles[lit.var()] = Role::Implied;
                    self.falsified.push(lit);
                    if propagator.position(lit) < self.fixed {
                        self.hints.push(propagator.reason(lit));
                    } else {
                        open += 1;
                    }
                }
            }
            if open == 0 {
                break;
            }
            open -= 1;
            let latest = propagator.trail[..position]
                .iter()
                .rposition(|lit| self.roles[lit.var()] == Role::Implied);
            position = latest.expect("an open literal is on the trail");
            clause = propagator.reason(propagator.trail[position]);
        }
        self.hints.extend(self.chain.drain(..).rev());
        for lit in &self.falsified {
            self.roles[lit.var()] = Role::Unseen;
        }

        for &hint in &self.hints[first_hint..] {
            if propagator.clauses.state(hint) == State::NonCore {
                propagator.promote(hint);
                self.promoted.push(hint);
                self.core.enter(&propagator.clauses, hint);
            }
        }
    }
}
