//! Local search in the manner of WalkSAT: take a false clause, flip one of its variables, and repeat.
//!
//! A [`rule`] chooses the variable, mostly by its *break count*: the number of clauses that the flip would falsify.
//! Each [`member`] of a team runs a [`walker`], and on small formulas also a [`bitwalk`], as the
//! [`mix`] decides. Members share the [`index`] and the flip limit, and follow the [`PhaseExchange`] of clause learning.
//! Cardinality lines get a walker of their own, in [`sums`]. A walk can find a model, but can never show that there is none.
//!
//! WalkSAT is from Selman, Kautz and Cohen (AAAI 1994), and probSAT from Balint and Schöning (SAT
//! 2012).

mod bitwalk;
mod count;
mod index;
mod member;
mod mix;
mod options;
mod record;
mod rule;
mod state;
mod sums;
#[cfg(test)]
mod tests;
mod walker;

use std::borrow::Cow;
use std::num::NonZeroU64;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;

use rand_xoshiro::rand_core::SeedableRng;

pub(crate) use options::Options;
pub(crate) use rule::WalkRule;

use super::{Engine, PhaseExchange, Rng, Stop, Task, Team};
use crate::cnf::{Constraints, Formula, Model};
use crate::platform::vectors::Vectors;
use bitwalk::{BitWalk, Neighbours};
use index::Lengths;
use member::Member;
use mix::Mix;
use rule::Picker;
use sums::SumWalker;
use walker::{Walk, WalkerFactory, random_model, walker_factory};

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
    choices: WalkOptions,
    options: Options,
    phases: PhaseExchange,
    /// The flips that the members may still make.
    limit: Option<AtomicU64>,
    walkers: OnceLock<(Lengths, WalkerFactory<'a>)>,
    neighbours: OnceLock<Neighbours>,
}

impl<'a> WalkTeam<'a> {
    pub(crate) fn new(
        task: Task<'a>,
        mut choices: WalkOptions,
        options: Options,
        phases: PhaseExchange,
    ) -> Self {
        choices.rule = choices.rule.or(choices.noise.map(|_| WalkRule::Skc));
        Self {
            task,
            choices,
            options,
            phases,
            limit: choices.max_flips.map(AtomicU64::new),
            walkers: OnceLock::new(),
            neighbours: OnceLock::new(),
        }
    }

    /// Whether the user leaves the manner open. Whoever chooses a rule, tries or a trace wants a single walk, on clauses.
    fn is_free(&self) -> bool {
        self.choices.rule.is_none()
            && self.choices.restart_after.is_none()
            && self.task.tracer.is_none()
    }

    /// The lines to walk on.
    fn lines(&self) -> Option<&Constraints> {
        let lines = self.task.formula.constraints.as_deref();
        lines.filter(|lines| self.options.sums && self.is_free() && lines.xors().next().is_none())
    }
}

impl Team for WalkTeam<'_> {
    fn member(&self, number: usize) -> Box<dyn Engine + '_> {
        let (formula, options) = (self.task.formula, &self.options);
        let bytes = self.member_bytes();
        let mut rng = self.task.rng(number);
        let hints = self.task.hints;
        let start = hints.has_phases().then(|| {
            let mut start = random_model(formula.variable_count(), &mut rng);
            for lit in hints.literals() {
                start.set(lit);
            }
            start
        });
        if self.lines().is_some()
            && let first = random_model(formula.variable_count(), &mut rng)
            && let Some(walker) = SumWalker::new(
                formula,
                start.clone().unwrap_or(first),
                rng.clone(),
                options,
            )
        {
            let mut member = Member::new(Box::new(walker), bytes, self.task.stop);
            member.limit = self.limit.as_ref();
            return Box::new(member);
        }
        let &(lengths, ref new_walker) = self.walkers.get_or_init(|| {
            let lengths = Lengths::of(formula);
            (lengths, walker_factory(Cow::Borrowed(formula), lengths))
        });
        let new_member = |picker| {
            let mut walker = new_walker(start, picker, rng.clone());
            walker.direct(self.choices.restart_after, self.task.tracer.clone());
            Member::new(walker, bytes, self.task.stop)
        };

        let mut member;
        if let Some(rule) = self.choices.rule {
            member = new_member(Picker::new(rule, self.choices.noise, lengths, options));
        } else {
            let mut mix = Mix {
                options,
                lengths,
                try_ticks: options.try_ticks * formula.literal_count() as u64,
                member: number,
                tries: 0,
            };
            let (picker, ticks) = mix.next_try();
            member = new_member(picker);
            member.try_end = ticks;
            let share = mix.bitwalk_share(formula.variable_count());
            let counts_flips = self.limit.is_some() || !self.is_free();
            if options.bitwalk && share > 0.0 && !counts_flips && Neighbours::fit(formula, lengths)
            {
                rng.long_jump();
                let neighbours = self
                    .neighbours
                    .get_or_init(|| Neighbours::new(formula, lengths));
                member.bitwalk = Some(BitWalk::new(
                    neighbours,
                    mix.bitwalk_noise(),
                    Vectors::widest(),
                    rng,
                ));
                member.bitwalk_share = share;
            }
            member.mix = Some((mix, &self.phases));
        }
        member.limit = self.limit.as_ref();
        Box::new(member)
    }

    fn member_bytes(&self) -> usize {
        if let Some(lines) = self.lines() {
            let literals: usize = lines.sums().map(|sum| sum.lits.len()).sum();
            return 24 * literals + 100 * self.task.formula.written().clauses;
        }
        state_bytes(self.task.formula)
            + if self.walkers.get().is_none() {
                index_bytes(self.task.formula)
            } else {
                0
            }
    }
}

/// A probSAT walk from `start`, for an engine that has a formula of its own left to satisfy.
///
/// `formula` has no empty clause and no variable twice in a clause, and `start` covers its variables.
pub(crate) fn lone_walk<'a>(
    formula: Formula,
    start: Model,
    rng: Rng,
    options: &Options,
    stop: &'a Stop,
) -> Box<dyn Engine + 'a> {
    let bytes = formula.bytes() + index_bytes(&formula) + state_bytes(&formula);
    Box::new(Member::new(
        probsat_walker(Cow::Owned(formula), start, rng, options),
        bytes,
        stop,
    ))
}

/// Walks like [`lone_walk`] with the default options for about `ticks`, and returns the first assignment
/// with the fewest false clauses seen.
pub(crate) fn improve(
    formula: &Formula,
    start: Model,
    ticks: u64,
    rng: &mut Rng,
    stop: &Stop,
) -> Model {
    let mut walker = probsat_walker(
        Cow::Borrowed(formula),
        start,
        Rng::from_rng(rng),
        &Options::DEFAULT,
    );
    walker.start_record();
    let mut member = Member::new(walker, 0, stop);
    member.run(ticks);
    member
        .walker
        .take_record()
        .expect("a record was started")
        .best
}

fn probsat_walker<'a>(
    formula: Cow<'a, Formula>,
    start: Model,
    rng: Rng,
    options: &Options,
) -> Box<dyn Walk + 'a> {
    let lengths = Lengths::of(&formula);
    walker_factory(formula, lengths)(Some(start), Picker::probsat(1.0, lengths, options), rng)
}

/// The rows, and for each literal a bound and half a chunk of padding.
fn index_bytes(formula: &Formula) -> usize {
    size_of::<u32>() * (formula.literal_count() + (2 + index::CHUNK) * formula.variable_count())
}

/// A support and a place on the false list for each clause, and a break count for each variable.
fn state_bytes(formula: &Formula) -> usize {
    size_of::<u32>() * (2 * formula.clause_count() + formula.variable_count())
}
