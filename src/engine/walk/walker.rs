//! The flip loop: one walk over one assignment.
//!
//! A flip is a chain of loads, each of which needs the last: the clause, its variables' break counts, the chosen
//! variable's rows, their clauses' supports. On a large formula each misses the cache. So the walker takes several
//! false clauses at once through one link of the chain after another, and the misses overlap. A choice then ignores
//! the flips before it in the batch, which among thousands of variables seldom concern it.

use std::borrow::Cow;
use std::num::NonZeroU64;
use std::sync::Arc;

use rand_xoshiro::rand_core::RngCore;

use super::index::{Index, Lengths, Word, largest_word};
use super::record::Record;
use super::rule::Picker;
use super::state::State;
use crate::cnf::{Formula, Lit, Model};
use crate::engine::{Move, Rng, StepTracer};
use crate::platform::prefetch;

const LARGEST_BATCH: usize = 32;

/// Formulas with more literals than this outgrow the inner caches: even the supports need prefetching, and flips
/// still cost more.
const CACHED_LITERALS: usize = 300_000;

/// The cost of a flip, and of each chunk of its rows.
const FLIP_TICKS: u64 = 24;
const CHUNK_TICKS: u64 = 6;
const UNCACHED_SLOWDOWN: u64 = 3;
/// The cost of a new try, for each literal of the formula.
const RESTART_TICKS: u64 = 2;

/// A walker, whatever the width of its words. One on lines has no tries and keeps no record.
pub(super) trait Walk {
    /// Walks until it has a model, or has spent `ticks` or made `flips` since it was built.
    fn advance(&mut self, ticks: u64, flips: u64);

    /// Sets the flips of each try, and who hears of each step. Call it before the first flip.
    fn direct(&mut self, _restart_after: Option<NonZeroU64>, _tracer: Option<StepTracer>) {}

    /// Starts afresh with another rule, from `start` or else from a random assignment.
    fn restart(&mut self, _picker: Picker, _start: Option<Model>) {}

    /// Keeps a record from here on, until it is taken.
    fn start_record(&mut self) {}
    fn take_record(&mut self) -> Option<Record> {
        None
    }

    fn model(&self) -> Option<&Model>;
    fn ticks(&self) -> u64;
    fn flips(&self) -> u64;
}

/// Makes walkers that share one index. They start at the given assignment, or else at a random one.
pub(super) type WalkerFactory<'a> =
    Box<dyn Fn(Option<Model>, Picker, Rng) -> Box<dyn Walk + 'a> + Send + Sync + 'a>;

/// Builds the index, in the narrowest words that the formula allows.
pub(super) fn walker_factory(formula: Cow<'_, Formula>, lengths: Lengths) -> WalkerFactory<'_> {
    match largest_word(&formula, lengths) {
        ..=0xffff => Walker::<u16>::factory(formula, lengths),
        0x1_0000..=0xffff_ffff => Walker::<u32>::factory(formula, lengths),
        _ => Walker::<u64>::factory(formula, lengths),
    }
}

struct Walker<'a, W> {
    index: Arc<Index<'a, W>>,
    state: State<W>,
    record: Option<Record>,
    picker: Picker,
    rng: Rng,
    ticks: u64,
    flips: u64,
    /// The flips of a try, and the count of flips at which this one ends.
    try_flips: u64,
    try_end: u64,
    tracer: Option<StepTracer>,
}

impl<'a, W: Word> Walker<'a, W> {
    fn factory(formula: Cow<'a, Formula>, lengths: Lengths) -> WalkerFactory<'a> {
        let index = Arc::new(Index::new(formula, lengths));
        Box::new(move |start, picker, mut rng| {
            let start =
                start.unwrap_or_else(|| random_model(index.formula().variable_count(), &mut rng));
            Box::new(Self {
                index: Arc::clone(&index),
                state: State::new(&index, start),
                record: None,
                picker,
                rng,
                ticks: 0,
                flips: 0,
                try_flips: u64::MAX,
                try_end: u64::MAX,
                tracer: None,
            })
        })
    }

    fn begin_try(&mut self) {
        self.try_end = self.flips.saturating_add(self.try_flips);
        if let Some(tracer) = &self.tracer {
            tracer.tell(
                Move::Start(&Vec::from_iter(self.state.model().literals())),
                0,
            );
        }
    }

    /// Does what [`Walk::advance`] does within one try. Only if it `IS_OBSERVED` do the tracer and the record hear of it.
    fn flip_until<const IS_OBSERVED: bool>(&mut self, ticks: u64, flips: u64) {
        let (index, state) = (&*self.index, &mut self.state);
        let is_large = index.formula().literal_count() > CACHED_LITERALS;
        let room = index.formula().variable_count() / self.picker.variables_per_batched;
        let literal_ticks = self.picker.ticks_per_literal(index.formula());
        let mut clauses = [W::default(); LARGEST_BATCH];
        let mut choices = [Lit::FILLER; LARGEST_BATCH];
        let mut are_random = [false; LARGEST_BATCH];
        while state.false_count() > 0 && self.ticks < ticks && self.flips < flips {
            // A batch of nearly all false clauses would no longer be a random choice.
            let wanted = (state.false_count() / 2)
                .min(flips - self.flips)
                .min(room as u64);
            let batch = &mut clauses[..(wanted as usize).clamp(1, LARGEST_BATCH)];
            let batch = draw_false(index, state, batch, &mut self.rng);
            for (place, &clause) in batch.iter().enumerate() {
                let clause = index.clause(clause);
                self.ticks += literal_ticks * clause.len() as u64;
                (choices[place], are_random[place]) =
                    self.picker.pick(clause, index, state, &mut self.rng);
            }
            if batch.len() > 1 {
                prefetch_flips(index, state, &choices[..batch.len()], is_large);
            }
            for ((&clause, &lit), &is_random) in batch.iter().zip(&choices).zip(&are_random) {
                if state.is_false(clause) {
                    if IS_OBSERVED && let Some(tracer) = &self.tracer {
                        let clause = index.clause(clause);
                        let flip = Move::Flip {
                            lit,
                            clause,
                            breaks: &Vec::from_iter(clause.iter().map(|&lit| state.breaks(lit))),
                            false_clauses: state.false_count(),
                            is_random,
                        };
                        tracer.tell(flip, 0);
                    }
                    let cost = FLIP_TICKS + CHUNK_TICKS * state.make_true(index, lit) as u64;
                    self.ticks += if is_large {
                        UNCACHED_SLOWDOWN * cost
                    } else {
                        cost
                    };
                    self.flips += 1;
                    if IS_OBSERVED && let Some(record) = &mut self.record {
                        record.note(lit, state.model(), state.false_count());
                    }
                }
            }
        }
    }
}

/// Draws listed clauses to fill `batch`, and returns those that are false.
#[inline(always)]
fn draw_false<'b, W: Word>(
    index: &Index<'_, W>,
    state: &mut State<W>,
    batch: &'b mut [W],
    rng: &mut Rng,
) -> &'b [W] {
    for clause in &mut *batch {
        *clause = state.draw(rng);
        state.prefetch_support(*clause);
        prefetch(index.clause(*clause).as_ptr());
    }
    let mut kept = 0;
    for place in 0..batch.len() {
        batch[kept] = batch[place];
        kept += usize::from(state.examine(batch[place]));
    }
    if kept > 1 {
        for &lit in batch[..kept]
            .iter()
            .flat_map(|&clause| index.clause(clause))
        {
            state.prefetch_breaks(lit);
            index.prefetch_bounds(lit);
        }
    }
    &batch[..kept]
}

#[inline(always)]
fn prefetch_flips<W: Word>(
    index: &Index<'_, W>,
    state: &State<W>,
    choices: &[Lit],
    is_large: bool,
) {
    for &lit in choices {
        let rows = index.both_rows(lit).as_ptr_range();
        prefetch(rows.start);
        prefetch(rows.end.wrapping_sub(1));
    }
    if is_large {
        for &lit in choices {
            for &clause in index.both_rows(lit) {
                state.prefetch_support(clause);
            }
        }
    }
}

pub(super) fn random_model(variables: usize, rng: &mut Rng) -> Model {
    Model::from_fn(variables, |_| rng.next_u64() >> 63 == 1)
}

impl<W: Word> Walk for Walker<'_, W> {
    fn advance(&mut self, ticks: u64, flips: u64) {
        if self.flips == self.try_end {
            self.ticks += RESTART_TICKS * self.index.formula().literal_count() as u64;
            self.restart(self.picker.clone(), None);
        }
        let flips = flips.min(self.try_end);
        if self.record.is_none() && self.tracer.is_none() {
            self.flip_until::<false>(ticks, flips);
        } else {
            self.flip_until::<true>(ticks, flips);
        }
    }

    fn direct(&mut self, restart_after: Option<NonZeroU64>, tracer: Option<StepTracer>) {
        self.try_flips = restart_after.map_or(u64::MAX, NonZeroU64::get);
        self.tracer = tracer;
        self.begin_try();
    }

    fn restart(&mut self, picker: Picker, start: Option<Model>) {
        let start = start
            .unwrap_or_else(|| random_model(self.index.formula().variable_count(), &mut self.rng));
        self.state = State::new(&self.index, start);
        self.picker = picker;
        self.record = None;
        self.begin_try();
    }

    fn start_record(&mut self) {
        self.record = Some(Record::new(self.state.model(), self.state.false_count()));
    }

    fn take_record(&mut self) -> Option<Record> {
        self.record.take()
    }

    fn model(&self) -> Option<&Model> {
        (self.state.false_count() == 0).then(|| self.state.model())
    }

    fn ticks(&self) -> u64 {
        self.ticks
    }

    fn flips(&self) -> u64 {
        self.flips
    }
}
