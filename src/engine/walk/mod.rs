//! Local search in the manner of WalkSAT: take a false clause, flip one of its variables, and repeat.
//!
//! A [`rule`] chooses the variable, mostly by its *break count*: the number of clauses that the flip would falsify.
//! Each [`member`] of a team runs a [`walker`], and on small formulas also a [`bitwalk`], as the
//! [`mix`] decides. Members share the [`index`] and the flip limit, and follow the [`PhaseExchange`] of clause learning.
//! A walk can find a model, but can never show that there is none.
//!
//! WalkSAT is from Selman, Kautz and Cohen (AAAI 1994), and probSAT from Balint and Schöning (SAT
//! 2012).

mod bitwalk;
mod count;
mod index;
mod member;
mod mix;
mod record;
mod rule;
mod state;
#[cfg(test)]
mod tests;
mod walker;

use std::borrow::Cow;
use std::num::NonZeroU64;
use std::sync::OnceLock;

use rand_xoshiro::rand_core::SeedableRng;

pub(crate) use rule::WalkRule;

use super::{Engine, PhaseExchange, Rng, Stop, Task, Team};
use crate::cnf::{Formula, Model};
use crate::platform::vectors::Vectors;
use bitwalk::{BitWalk, Neighbours};
use index::{AnyIndex, with_index};
use member::{Allowance, Member};
use mix::Spells;
use rule::Picker;
use walker::{Walk, Walker, random_model};

/// What users can choose about the walkers. The default is a mix tuned to the formula, with no limit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WalkOptions {
    pub(crate) rule: Option<WalkRule>,
    /// The probability of a random step, from 0 to 1. Without a rule, it selects [`WalkRule::Skc`].
    pub(crate) noise: Option<f64>,
    /// The flips that all members together may make. They achieve more in a single walk, so a limit rules out bitwalks.
    pub(crate) max_flips: Option<u64>,
    /// The flips of one *try*, after which a walk starts again from a random assignment. Bitwalks have no tries.
    pub(crate) restart_after: Option<NonZeroU64>,
}

pub(crate) struct WalkTeam<'a> {
    task: Task<'a>,
    options: WalkOptions,
    phases: PhaseExchange,
    allowance: Option<Allowance>,
    index: OnceLock<AnyIndex<'a>>,
    neighbours: OnceLock<Neighbours>,
}

impl<'a> WalkTeam<'a> {
    pub(crate) fn new(task: Task<'a>, options: WalkOptions, phases: PhaseExchange) -> Self {
        let allowance = options.max_flips.map(Allowance::new);
        Self {
            task,
            options,
            phases,
            allowance,
            index: OnceLock::new(),
            neighbours: OnceLock::new(),
        }
    }
}

impl Team for WalkTeam<'_> {
    fn member(&self, number: usize) -> Box<dyn Engine + '_> {
        let (formula, WalkOptions { rule, noise, .. }) = (self.task.formula, self.options);
        let bytes = self.member_bytes();
        let index = self
            .index
            .get_or_init(|| AnyIndex::new(Cow::Borrowed(formula)));
        let lengths = with_index!(index, |index| index.lengths);
        let mut rng = self.task.rng(number);
        let hints = self.task.hints;
        let start = hints.has_phases().then(|| {
            let mut start = random_model(formula.variable_count(), &mut rng);
            hints.literals().for_each(|lit| start.set(lit));
            start
        });
        let new_member = |picker| {
            let mut walker = new_walker(index, start, picker, rng.clone());
            walker.direct(self.options.restart_after, self.task.tracer.clone());
            Member::new(walker, bytes, self.task.stop)
        };

        let mut member;
        if let Some(rule) = rule.or(noise.map(|_| WalkRule::Skc)) {
            member = new_member(Picker::new(rule, noise, lengths));
        } else {
            let mut spells = Spells::new(lengths, formula.literals().len(), number);
            let (picker, ticks) = spells.begin();
            member = new_member(picker);
            member.follow(spells, ticks, &self.phases);
            let is_by_flips = self.options.restart_after.is_some() || self.task.tracer.is_some();
            let may_bitwalk =
                self.allowance.is_none() && !is_by_flips && Neighbours::fit(formula, lengths);
            if let Some(share) =
                mix::bitwalk_share(lengths, formula.variable_count()).filter(|_| may_bitwalk)
            {
                rng.long_jump();
                let neighbours = self
                    .neighbours
                    .get_or_init(|| Neighbours::new(formula, lengths));
                let bitwalk = BitWalk::new(
                    neighbours,
                    mix::bitwalk_noise(lengths, number),
                    Vectors::widest(),
                    rng,
                );
                member.add_bitwalk(bitwalk, share);
            }
        }
        if let Some(allowance) = &self.allowance {
            member.limit(allowance);
        }
        Box::new(member)
    }

    fn member_bytes(&self) -> usize {
        state_bytes(self.task.formula)
            + if self.index.get().is_none() {
                index_bytes(self.task.formula)
            } else {
                0
            }
    }
}

/// A probSAT walk from `start`, for an engine that has a formula of its own left to satisfy.
///
/// `formula` has no empty clause and no variable twice in a clause, and `start` covers its variables.
pub(crate) fn lone_walk(formula: Formula, start: Model, rng: Rng, stop: &Stop) -> impl Engine {
    let bytes = formula.bytes() + index_bytes(&formula) + state_bytes(&formula);
    Member::new(probsat_walker(Cow::Owned(formula), start, rng), bytes, stop)
}

/// Walks like [`lone_walk`] for about `ticks`, and returns the first assignment with the fewest false clauses seen.
pub(crate) fn improve(
    formula: &Formula,
    start: Model,
    ticks: u64,
    rng: &mut Rng,
    stop: &Stop,
) -> Model {
    let mut walker = probsat_walker(Cow::Borrowed(formula), start, Rng::from_rng(rng));
    walker.start_record();
    while walker.model().is_none() && walker.ticks() < ticks && !stop.is_requested() {
        walker.advance(ticks.min(walker.ticks() + member::TURN_TICKS), u64::MAX);
    }
    walker.take_record().expect("a record was started").best
}

fn probsat_walker(formula: Cow<'_, Formula>, start: Model, rng: Rng) -> Box<dyn Walk + '_> {
    let index = AnyIndex::new(formula);
    let picker = Picker::probsat(1.0, with_index!(&index, |index| index.lengths));
    new_walker(&index, Some(start), picker, rng)
}

fn new_walker<'a>(
    index: &AnyIndex<'a>,
    start: Option<Model>,
    picker: Picker,
    rng: Rng,
) -> Box<dyn Walk + 'a> {
    with_index!(index, |index| Box::new(Walker::new(
        index, start, picker, rng
    )))
}

/// The rows, and for each literal a bound and half a chunk of padding.
fn index_bytes(formula: &Formula) -> usize {
    size_of::<u32>() * (formula.literals().len() + (2 + index::CHUNK) * formula.variable_count())
}

/// A support and a place among the suspects for each clause, and a break count for each variable.
fn state_bytes(formula: &Formula) -> usize {
    size_of::<u32>() * (2 * formula.clause_count() + formula.variable_count())
}
