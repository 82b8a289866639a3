//! The values that a round of simulation gives the inputs: random ones, with counterexamples laid over them.
//!
//! Half the random patterns are uniform. A quarter lean towards false or true, for the sake of wide gates and long
//! carries. The rest are mutants of a pattern that has split a class, so that one rare event leads on to a rarer one.
//!
//! A counterexample fixes only the inputs that it needs, so several fit into one pattern. Spare room goes to copies
//! with one input flipped, which tell the neighbours of the refuted pair apart (Mishchenko, Chatterjee, Brayton and
//! Eén, "Improvements to Combinational Equivalence Checking", 2006).

use std::array::from_fn;

use rand_xoshiro::rand_core::RngCore;
use rustc_hash::FxHashMap;

use super::classes::{Classes, PATTERNS, Signature};
use crate::bits::{first, has, mask, put};
use crate::cnf::{Formula, Lit, Var};
use crate::engine::Rng;
use crate::engine::random::below;

/// The cost of an input, and of a literal of a counterexample.
const INPUT_TICKS: u64 = 20;
const LITERAL_TICKS: u64 = 12;

/// Coin i counts as heads in the mutants whose bit is set here. An input is flipped where six coins show heads, so
/// the probability rises from 1/64 in the first 24 mutants to 1/4 in the last four.
const MUTATION: [u64; 4] = [!0 << 24, !0 << 40, !0 << 52, !0 << 60];

pub(super) struct Patterns {
    rng: Rng,
    /// The counterexamples that have not been simulated, each as the literals that are true.
    pub(super) waiting: Formula,
    /// The patterns in which a counterexample has fixed each input.
    fixed: FxHashMap<Var, Signature>,
}

impl Patterns {
    pub(super) fn new(rng: Rng) -> Self {
        Self {
            rng,
            waiting: Formula::new(),
            fixed: FxHashMap::default(),
        }
    }

    pub(super) fn has_waiting(&self) -> bool {
        self.waiting.clause_count() > 0
    }

    /// Sets the signatures of the inputs. Counterexamples that do not fit wait for the next round.
    /// The cost is added to that of the classes.
    pub(super) fn draw(&mut self, classes: &mut Classes) {
        let mut room = classes.nodes.len();

        let parent = classes.splitting_pattern.unwrap_or(PATTERNS - 64);
        let bias: [u64; 4] = from_fn(|_| self.rng.next_u64());
        for &input in &classes.inputs {
            let [a, b, c, d]: Signature = from_fn(|_| self.rng.next_u64());
            let coins = [c, d, a.rotate_left(1), b.rotate_left(1)];
            // Each of these patterns has its own probability of true, whose binary digits are its bits of `bias`.
            let lean = |value: u64, (coin, up): (u64, u64)| value & coin | up & (value | coin);
            let biased = coins.into_iter().zip(bias).fold(b.rotate_left(7), lean);
            // The first mutant is the parent itself, and the later ones have more and more inputs flipped.
            let spare = |(coin, spared): (u64, u64)| coin.rotate_left(13) | spared;
            let flips = coins
                .into_iter()
                .zip(MUTATION)
                .map(spare)
                .fold(a.rotate_left(29) & b.rotate_left(29) & !1, |a, b| a & b);
            let parent = mask(has(&classes.signatures[input], parent));
            classes.signatures[input] = [a, b, biased, parent ^ flips];
        }
        classes.ticks += INPUT_TICKS * classes.inputs.len() as u64;
        self.fixed.clear();
        let examples = std::mem::take(&mut self.waiting);
        let mut copy = Vec::new();
        for (turn, example) in examples.clauses().enumerate() {
            if !self.place(example, turn % PATTERNS, classes) {
                self.waiting.add_clause(example);
            }
        }
        for (example, turn) in examples
            .clauses()
            .cycle()
            .zip(examples.clause_count()..PATTERNS)
        {
            // Copies of long counterexamples must not cost more than the round.
            let Some(left) = room.checked_sub(example.len()) else {
                break;
            };
            room = left;
            example.clone_into(&mut copy);
            if let Some(lit) = copy.get_mut(below(&mut self.rng, example.len() as u64) as usize) {
                *lit = !*lit;
            }
            self.place(&copy, turn, classes);
        }
    }

    /// Lays `example` over the `preferred` pattern or, if it clashes there, over another.
    fn place(&mut self, example: &[Lit], preferred: usize, classes: &mut Classes) -> bool {
        classes.ticks += LITERAL_TICKS * example.len() as u64;
        let values = &mut classes.signatures;
        let mut free: Signature = [u64::MAX; _];
        for &lit in example {
            if let Some(&fixed) = self.fixed.get(&lit.var()) {
                let (values, wanted) = (values[lit.var()], mask(lit.is_positive()));
                free = from_fn(|word| free[word] & !(fixed[word] & (values[word] ^ wanted)));
            }
        }
        let is_free = has(&free, preferred);
        let Some(pattern) = is_free.then_some(preferred).or(first(&free)) else {
            return false;
        };
        for &lit in example {
            put(self.fixed.entry(lit.var()).or_default(), pattern, true);
            put(&mut values[lit.var()], pattern, lit.is_positive());
        }
        true
    }
}
