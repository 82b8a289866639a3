//! The rules that choose which variable of a false clause to flip.

use rand_xoshiro::rand_core::RngCore;

use super::state::State;
use crate::cnf::{Formula, Lit};
use crate::engine::Rng;

/// Breaks from here on all have the same, tiny weight.
const WEIGHTED_BREAKS: usize = 32;

/// How a walker chooses the variable to flip in a false clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum WalkRule {
    /// With the noise probability any variable, or else one that leaves most clauses satisfied
    Textbook,
    /// A variable that breaks no clause; failing that, any with the noise probability, or else one that breaks fewest
    Skc,
    /// Any variable, with a probability that falls steeply with the clauses it breaks
    Probsat,
}

/// A rule with its parameters.
pub(super) struct Picker {
    rule: WalkRule,
    noise: f32,
    weights: [f32; WEIGHTED_BREAKS],
}

impl Picker {
    pub(super) fn new(rule: Option<WalkRule>, noise: Option<f64>, formula: &Formula) -> Self {
        let rule = rule.unwrap_or(if noise.is_some() { WalkRule::Skc } else { WalkRule::Probsat });
        let width = formula.literals().len() as f64 / formula.clause_count().max(1) as f64;
        let (skc_noise, base) = match width.round() as usize {
            0..=3 => (0.567, 2.5),
            4 => (0.4, 2.85),
            5 => (0.25, 3.7),
            6 => (0.17, 5.1),
            _ => (0.1, 5.4f32),
        };
        let usual_noise = match rule {
            WalkRule::Textbook => 0.5,
            WalkRule::Skc => skc_noise,
            WalkRule::Probsat => 0.0,
        };
        let ternary = formula.uniform_width() == Some(3);
        let weight =
            |breaks: usize| if ternary { (0.9 + breaks as f32).powf(-2.06) } else { base.powi(-(breaks as i32)) };
        Self { rule, noise: noise.unwrap_or(usual_noise) as f32, weights: std::array::from_fn(weight) }
    }

    /// The literal of the false `clause` to make true.
    pub(super) fn pick(&self, clause: &[Lit], state: &State<'_>, rng: &mut Rng) -> Lit {
        let is_free = |&lit: &Lit| state.breaks(lit) == 0;
        if self.noise > 0.0 && fraction(rng) < self.noise && !(self.rule == WalkRule::Skc && clause.iter().any(is_free))
        {
            return cheapest(clause, rng, |_| 0);
        }
        match self.rule {
            WalkRule::Textbook => {
                cheapest(clause, rng, |lit| i64::from(state.breaks(lit)) - i64::from(state.makes(lit)))
            }
            WalkRule::Skc => cheapest(clause, rng, |lit| i64::from(state.breaks(lit))),
            WalkRule::Probsat => {
                let weight = |&lit: &Lit| self.weights[(state.breaks(lit) as usize).min(WEIGHTED_BREAKS - 1)];
                let mut rest = fraction(rng) * clause.iter().map(weight).sum::<f32>();
                let passed = clause[..clause.len() - 1].iter().filter(|lit| {
                    rest -= weight(lit);
                    rest >= 0.0
                });
                clause[passed.count()]
            }
        }
    }
}

/// A number from 0 up to, but not including, 1.
fn fraction(rng: &mut Rng) -> f32 {
    (rng.next_u32() >> 8) as f32 / (1 << 24) as f32
}

/// A literal of least cost, with ties broken at random.
fn cheapest(clause: &[Lit], rng: &mut Rng, cost: impl Fn(Lit) -> i64) -> Lit {
    let ranked = clause.iter().map(|&lit| (cost(lit), rng.next_u32(), lit));
    ranked.min().expect("no clause is empty").2
}
