//! Lucky phases: many easy formulas yield to giving every variable in turn the same value, and propagating.
//!
//! The idea is from CaDiCaL. After each round of simplification, we also try random values. Encoders number a circuit
//! from its inputs, so such a descent simulates it even where no gate is recognised. That solves a deep circuit with few
//! conditions on its outputs, in which search, starting from the conflicts, gets lost.

use crate::cnf::{Lit, Var};
use crate::engine::cdcl::pace::Random;
use crate::engine::cdcl::store::Store;
use crate::engine::{Rng, Stop};

#[derive(Default)]
pub(crate) struct LuckyPhases {
    random: Random,
    /// The rounds of simplification that came before the last attempt.
    last_round: Option<u64>,
    spent: u64,
}

impl LuckyPhases {
    pub(crate) fn new(rng: Rng) -> Self {
        Self {
            random: Random(rng),
            ..Self::default()
        }
    }

    pub(crate) fn is_due(&self, rounds: u64) -> bool {
        self.last_round != Some(rounds)
    }

    /// Guesses from level 0. On success the trail is a model; otherwise it is as it was.
    pub(crate) fn attempt(
        &mut self,
        store: &mut Store,
        rounds: u64,
        search_ticks: u64,
        stop: &Stop,
    ) {
        if self.last_round.replace(rounds).is_none() {
            return try_constant_phases(store);
        }
        // A descent is never cut short for this budget, so the last one may overrun it.
        while self.spent < search_ticks / 1000 * store.options.lucky_effort && !stop.is_requested()
        {
            let start = store.ticks();
            let lits = Var::first(store.variables()).map(|var| var.lit(self.random.below(2) == 1));
            let limit = tick_limit(store);
            let is_lucky = descend(store, lits, limit);
            store.accesses += 1 + store.variables() as u64 / 8;
            self.spent += store.ticks() - start;
            if is_lucky {
                return;
            }
        }
    }
}

/// Nothing is learned from a decision that fails, so without a limit each could repeat the work of the last.
fn tick_limit(store: &Store) -> u64 {
    store.ticks()
        + store.options.lucky_ticks * (store.irredundant_literals + store.variables()) as u64
}

/// Tries both values in both directions.
fn try_constant_phases(store: &mut Store) {
    let limit = tick_limit(store);
    for value in [true, false] {
        let lits = Var::first(store.variables()).map(|var| var.lit(value));
        if descend(store, lits.clone(), limit) || descend(store, lits.rev(), limit) {
            return;
        }
    }
}

fn descend(store: &mut Store, mut lits: impl Iterator<Item = Lit>, limit: u64) -> bool {
    let lucky = lits.all(|lit| {
        store.trail.is_assigned(lit.var())
            || store.ticks() <= limit && (holds(store, lit) || holds(store, !lit))
    });
    if !lucky {
        store.trail.backtrack(0);
    }
    lucky
}

/// Decides `lit`, and takes it back if it leads to a conflict.
fn holds(store: &mut Store, lit: Lit) -> bool {
    store.trail.decide(lit);
    let holds = store.propagate().is_none();
    if !holds {
        store.trail.backtrack(store.trail.level() - 1);
    }
    holds
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::rand_core::SeedableRng;

    use super::*;
    use crate::cnf::{Formula, Model};
    use crate::engine::cdcl::store::Tracer;
    use crate::testing::lit;

    /// The first two variables must differ, and so must the last two, but propagation sees that only further inside.
    fn trap_for_constant_phases() -> Formula {
        let mut formula = Formula::new();
        for [a, b, c, d] in [[1, 2, 3, 4], [8, 7, 6, 5]] {
            for signs in 0..8 {
                let signed = |number, bit: u8| lit(number).negated_if(signs >> bit & 1 == 1);
                formula.add_clause(&[signed(a, 0), signed(b, 0), signed(c, 1), signed(d, 2)]);
            }
        }
        formula
    }

    #[test]
    fn random_descents_wait_for_search_and_then_find_what_constant_ones_miss() {
        let (formula, stop) = (trap_for_constant_phases(), Stop::default());
        for seed in 0..20 {
            let mut store = Store::load(&formula, Tracer::default());
            let mut lucky = LuckyPhases::new(Rng::seed_from_u64(seed));
            for rounds in [0, 1] {
                lucky.attempt(&mut store, rounds, 0, &stop);
                assert!(store.trail.lits().is_empty() && !lucky.is_due(rounds));
            }
            lucky.attempt(&mut store, 2, 100_000_000, &stop);
            assert!(store.trail.is_complete());
            let model = Model::from_fn(8, |var| store.trail.is_true(var.positive()));
            assert!(
                formula
                    .clauses()
                    .all(|clause| clause.iter().any(|&lit| model.holds(lit)))
            );
        }
    }
}
