//! The rules that choose which variable of a false clause to flip, and their parameters by clause length.

use rand_xoshiro::rand_core::RngCore;

use super::index::{Index, Lengths, Word};
use super::options::Options;
use super::state::State;
use crate::cnf::{Formula, Lit};
use crate::engine::Rng;
use crate::engine::random::{below, fraction};

/// Break counts from here on all have the same, tiny weight.
const WEIGHTED_BREAKS: usize = 32;

/// The weight of a flip that breaks nothing. Weights are integers, whose sums are quick.
const FULL_WEIGHT: f64 = (1u32 << 31) as f64;

/// The probability of a random step in Russell and Norvig's WalkSAT.
const TEXTBOOK_NOISE: f64 = 0.5;

/// How a walker chooses the variable to flip in a false clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WalkRule {
    /// With the noise probability any variable, or else one that leaves most clauses satisfied
    Textbook,
    /// One that breaks no clause; failing that, any with the noise probability, or else one that breaks fewest
    Skc,
    /// Any variable, with a probability that falls steeply with the clauses it breaks
    Probsat,
}

/// A rule with its parameters.
#[derive(Clone)]
pub(super) struct Picker {
    rule: WalkRule,
    noise: f32,
    weights: [u32; WEIGHTED_BREAKS],
    /// A batch has at most one clause for this many variables.
    pub(super) variables_per_batched: usize,
}

impl Picker {
    /// The rule with this noise, or else with the noise that suits the clause lengths.
    pub(super) fn new(
        rule: WalkRule,
        noise: Option<f64>,
        lengths: Lengths,
        options: &Options,
    ) -> Self {
        let usual_noise = match rule {
            WalkRule::Textbook => TEXTBOOK_NOISE,
            WalkRule::Skc => options.skc_noises.for_length(lengths.mean),
            WalkRule::Probsat => 0.0,
        };
        let mut picker = Self::probsat(1.0, lengths, options);
        picker.rule = rule;
        picker.noise = noise.unwrap_or(usual_noise) as f32;
        if rule != WalkRule::Probsat {
            // These rules compare counts exactly, and so must see the effect of every earlier flip.
            picker.variables_per_batched = usize::MAX;
        }
        picker
    }

    /// probSAT with its usual weights raised to the power `greed`.
    pub(super) fn probsat(greed: f64, lengths: Lengths, options: &Options) -> Self {
        let usual = |breaks: f64| {
            if lengths.typical_share >= options.uniform_share && lengths.mean.round() == 3.0 {
                (1.0 + breaks / options.offset).powf(-options.exponent)
            } else {
                options.bases.for_length(lengths.mean).powf(-breaks)
            }
        };
        let weights = std::array::from_fn(|breaks| {
            (FULL_WEIGHT * usual(breaks as f64).powf(greed)) as u32 + 1
        });
        Self {
            rule: WalkRule::Probsat,
            noise: 0.0,
            weights,
            variables_per_batched: if options.batches {
                options.variables_per_batched
            } else {
                usize::MAX
            },
        }
    }

    /// What it costs to weigh one literal. The textbook's rule reads the literal's row for that.
    pub(super) fn ticks_per_literal(&self, formula: &Formula) -> u64 {
        let mean_row = formula.literal_count() / (2 * formula.variable_count()).max(1);
        2 + if self.rule == WalkRule::Textbook {
            mean_row as u64
        } else {
            0
        }
    }

    /// The literal of the false `clause` to make true, and whether the noise chose it.
    #[inline(always)]
    pub(super) fn pick<W: Word>(
        &self,
        clause: &[Lit],
        index: &Index<'_, W>,
        state: &State<W>,
        rng: &mut Rng,
    ) -> (Lit, bool) {
        if self.noise > 0.0 || self.rule != WalkRule::Probsat {
            return self.pick_with_noise(clause, index, state, rng);
        }
        let lit = match *clause {
            // The commonest length gets a copy of its own, with the loops unrolled.
            [a, b, c] => self.sample(&[a, b, c], state, rng),
            _ => self.sample(clause, state, rng),
        };
        (lit, false)
    }

    fn pick_with_noise<W: Word>(
        &self,
        clause: &[Lit],
        index: &Index<'_, W>,
        state: &State<W>,
        rng: &mut Rng,
    ) -> (Lit, bool) {
        let has_free_flip =
            || self.rule == WalkRule::Skc && clause.iter().any(|&lit| state.breaks(lit) == 0);
        if fraction(rng) < self.noise && !has_free_flip() {
            return (clause[below(rng, clause.len() as u64) as usize], true);
        }
        let lit = match self.rule {
            WalkRule::Textbook => cheapest(clause, rng, |lit| {
                state.breaks(lit) as i64 - state.makes(index, lit) as i64
            }),
            WalkRule::Skc => cheapest(clause, rng, |lit| state.breaks(lit) as i64),
            WalkRule::Probsat => self.sample(clause, state, rng),
        };
        (lit, false)
    }

    /// A literal drawn in proportion to its weight.
    #[inline(always)]
    fn sample<W: Word>(&self, clause: &[Lit], state: &State<W>, rng: &mut Rng) -> Lit {
        let weight = |&lit: &Lit| {
            u64::from(self.weights[state.breaks(lit).min(WEIGHTED_BREAKS as u64 - 1) as usize])
        };
        let mark = below(rng, clause.iter().map(weight).sum());
        let (mut total, mut passed) = (0, 0);
        for lit in &clause[..clause.len() - 1] {
            total += weight(lit);
            passed += usize::from(total <= mark);
        }
        clause[passed]
    }
}

/// A literal of least cost, with ties broken at random.
fn cheapest(clause: &[Lit], rng: &mut Rng, cost: impl Fn(Lit) -> i64) -> Lit {
    let ranked = clause.iter().map(|&lit| (cost(lit), rng.next_u32(), lit));
    ranked.min().expect("no clause is empty").2
}
