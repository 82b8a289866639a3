//! Local search in the manner of WalkSAT: take a false clause, flip one of its variables, and repeat.
//!
//! A [`rule`] chooses the variable, mostly by its *break count*: the number of clauses that the flip would falsify.
//! Each [`member`] of a team runs a [`walker`], and on small formulas also a [`flock`] of bit-parallel walks, as the
//! [`mix`] decides. Members share the [`index`] and the flip limit, and nothing else. A walk can find a model, but can
//! never show that there is none.

mod flock;
mod improve;
mod index;
mod lanes;
mod member;
mod mix;
mod rule;
mod state;
#[cfg(test)]
mod tests;
mod vectors;
mod walker;

use std::borrow::Cow;
use std::sync::OnceLock;

pub(crate) use improve::improve;
pub(crate) use rule::WalkRule;

use super::{Engine, Rng, Stop, Task, Team};
use crate::cnf::{Formula, Model};
use flock::{Flock, Neighbours};
use index::{AnyIndex, with_index};
use member::{Allowance, Member};
use mix::Spells;
use rule::Picker;
use vectors::Vectors;
use walker::{Walk, Walker};

/// What users can choose about the walkers. The default is a mix tuned to the formula, with no limit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WalkOptions {
    pub(crate) rule: Option<WalkRule>,
    /// The probability of a random step, from 0 to 1. Without a rule, it selects [`WalkRule::Skc`].
    pub(crate) noise: Option<f64>,
    /// The flips that all members together may make. They go further in one walk, so a limit rules out flocks.
    pub(crate) max_flips: Option<u64>,
}

pub(crate) struct WalkTeam<'a> {
    task: Task<'a>,
    options: WalkOptions,
    allowance: Option<Allowance>,
    index: OnceLock<AnyIndex<'a>>,
    neighbours: OnceLock<Neighbours>,
}

impl<'a> WalkTeam<'a> {
    pub(crate) fn new(task: Task<'a>, options: WalkOptions) -> Self {
        let allowance = options.max_flips.map(Allowance::new);
        Self { task, options, allowance, index: OnceLock::new(), neighbours: OnceLock::new() }
    }
}

impl Team for WalkTeam<'_> {
    fn member(&self, number: usize) -> Box<dyn Engine + '_> {
        let (formula, WalkOptions { rule, noise, .. }) = (self.task.formula, self.options);
        let bytes = self.member_bytes();
        let index = self.index.get_or_init(|| AnyIndex::new(Cow::Borrowed(formula)));
        let lengths = with_index!(index, |index| index.lengths);
        let mut rng = self.task.rng(number);
        let new_member = |picker| Member::new(new_walker(index, None, picker, rng.clone()), bytes, self.task.stop);

        let mut member;
        if let Some(rule) = rule.or(noise.map(|_| WalkRule::Skc)) {
            member = new_member(Picker::new(rule, noise, lengths));
        } else {
            let mut spells = Spells::new(lengths, formula.literals().len(), number);
            let (picker, ticks) = spells.begin();
            member = new_member(picker);
            member.follow(spells, ticks);
            let may_flock = self.allowance.is_none() && Neighbours::fit(formula, lengths);
            if let Some(share) = mix::flock_share(lengths, formula.variable_count()).filter(|_| may_flock) {
                rng.long_jump();
                let neighbours = self.neighbours.get_or_init(|| Neighbours::new(formula, lengths));
                let flock = Flock::new(neighbours, mix::flock_noise(lengths, number), Vectors::widest(), rng);
                member.add_flock(flock, share);
            }
        }
        if let Some(allowance) = &self.allowance {
            member.limit(allowance);
        }
        Box::new(member)
    }

    fn member_bytes(&self) -> usize {
        state_bytes(self.task.formula) + if self.index.get().is_none() { index_bytes(self.task.formula) } else { 0 }
    }
}

/// A probSAT walk from `start`, for an engine that has a formula of its own left to satisfy.
///
/// `formula` has no empty clause and no variable twice in a clause, and `start` covers its variables.
pub(crate) fn lone_walk(formula: Formula, start: Model, rng: Rng, stop: &Stop) -> impl Engine {
    let bytes = formula.bytes() + index_bytes(&formula) + state_bytes(&formula);
    let index = AnyIndex::new(Cow::Owned(formula));
    let picker = Picker::probsat(1.0, with_index!(&index, |index| index.lengths));
    Member::new(new_walker(&index, Some(start), picker, rng), bytes, stop)
}

fn new_walker<'a>(index: &AnyIndex<'a>, start: Option<Model>, picker: Picker, rng: Rng) -> Box<dyn Walk + 'a> {
    with_index!(index, |index| Box::new(Walker::new(index, start, picker, rng)))
}

/// The rows, and for each literal a bound and half a chunk of padding.
fn index_bytes(formula: &Formula) -> usize {
    size_of::<u32>() * (formula.literals().len() + (2 + index::CHUNK) * formula.variable_count())
}

/// A support and a place among the suspects for each clause, and a break count for each variable.
fn state_bytes(formula: &Formula) -> usize {
    size_of::<u32>() * (2 * formula.clause_count() + formula.variable_count())
}
