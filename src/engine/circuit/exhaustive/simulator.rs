//! Trying every block of a [`Schedule`]. The blocks are dealt out to the team in *chunks* of consecutive numbers.
//!
//! Chunks come in a scattered order, so the first few tell how long all will take.
//! Invariant: a chunk counts as finished only once each of its assignments is known to violate a clause.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use super::program::{GATE_TICKS, LANE_INPUTS, Program};
use super::schedule::Schedule;
use crate::bits::first;
use crate::cnf::{Formula, Model};
use crate::engine::Step;
use crate::engine::circuit::Options;
use crate::platform::lock;
use crate::platform::vectors::Vectors;

/// The cost of a block beside its gates, and of each literal in looking for a model.
const BLOCK_TICKS: u64 = 40;
const LITERAL_TICKS: u64 = 15;

/// The netlist with its table of known gates, the program with its slots, and the values when looking for a model.
const BYTES_PER_NODE: usize = 150;

/// What the team shares.
pub(super) struct Chunks {
    pub(super) schedule: Schedule,
    /// The digits that vary within a chunk.
    chunk_digits: u32,
    count: u64,
    claimed: AtomicU64,
    finished: AtomicU64,
    returned: Mutex<Vec<Range<u64>>>,
}

impl Chunks {
    pub(super) fn new(schedule: Schedule, options: &Options) -> Self {
        let all_digits = schedule.literals.len().saturating_sub(LANE_INPUTS) as u32;
        let chunk_digits = all_digits
            .saturating_sub(options.chunk_bits)
            .min(options.chunk_size_bits);
        let (claimed, finished, returned) = Default::default();
        Self {
            schedule,
            chunk_digits,
            count: 1 << (all_digits - chunk_digits),
            claimed,
            finished,
            returned,
        }
    }

    /// Roughly what a simulator holds.
    pub(super) fn member_bytes(&self) -> usize {
        BYTES_PER_NODE * self.schedule.netlist.nodes.len()
    }

    pub(super) fn inputs(&self) -> usize {
        self.schedule.literals.len()
    }

    /// The blocks of a chunk that nobody has had, or else the rest of one that was given back.
    fn claim(&self) -> Option<Range<u64>> {
        let turn = self.claimed.fetch_add(1, Ordering::Relaxed);
        let chunk = turn
            .reverse_bits()
            .unbounded_shr(u64::BITS - self.count.ilog2());
        let blocks = chunk << self.chunk_digits..(chunk + 1) << self.chunk_digits;
        if turn < self.count {
            Some(blocks)
        } else {
            lock(&self.returned).pop()
        }
    }
}

pub(super) struct Simulator<'s> {
    formula: &'s Formula,
    chunks: &'s Chunks,
    /// A copy of the team's, which gains tests of its own.
    schedule: Schedule,
    program: Program,
    vectors: Vectors,

    /// The rest of the current chunk.
    pending: Range<u64>,
    /// The blocks that this member has tried, and those that it has tried or skipped.
    pub(super) tried: u64,
    covered: u64,
    pub(super) ticks: u64,
}

impl<'s> Simulator<'s> {
    pub(super) fn new(formula: &'s Formula, chunks: &'s Chunks, vectors: Vectors) -> Self {
        Self {
            formula,
            chunks,
            schedule: chunks.schedule.clone(),
            program: chunks.schedule.compile(),
            vectors,
            pending: 0..0,
            tried: 0,
            covered: 0,
            ticks: 0,
        }
    }

    /// Works for about `ticks`, and for one block at least.
    pub(super) fn advance(&mut self, ticks: u64) -> Step {
        let limit = self.ticks + ticks;
        while self.ticks <= limit {
            if self.pending.is_empty() {
                let Some(blocks) = self.chunks.claim() else {
                    return Step::GaveUp;
                };
                self.pending = blocks;
            }
            if let Some(model) = self.try_next_block() {
                return Step::Satisfied(model);
            }
            if self.pending.is_empty()
                && self.chunks.finished.fetch_add(1, Ordering::Relaxed) + 1 == self.chunks.count
            {
                return Step::Refuted;
            }
        }
        Step::Paused
    }

    fn try_next_block(&mut self) -> Option<Model> {
        let block = self.pending.start;
        let pass = self.program.pass(block, self.vectors);
        let unread = pass
            .failed
            .map_or(0, |stage| self.schedule.unread_digits(stage));
        self.pending.start = (((block >> unread) + 1) << unread).min(self.pending.end);
        self.tried += 1;
        self.covered += self.pending.start - block;
        self.ticks += BLOCK_TICKS + GATE_TICKS * pass.gates as u64;
        if pass.failed.is_some() {
            return None;
        }
        for (line, lanes) in self.program.survivors().into_iter().enumerate() {
            if first(&lanes).is_some() {
                self.ticks += LITERAL_TICKS * self.formula.literal_count() as u64;
                let input = &mut |input| self.program.input(input)[line].0;
                if let Some(model) = self.schedule.examine(self.formula, lanes, input) {
                    return Some(model);
                }
            }
        }
        self.program = self.schedule.compile();
        None
    }

    /// The ticks that the unfinished chunks would take at this member's rate so far.
    pub(super) fn ticks_left(&self) -> f64 {
        let unfinished = self.chunks.count - self.chunks.finished.load(Ordering::Relaxed);
        (unfinished << self.chunks.chunk_digits) as f64 * self.ticks as f64
            / self.covered.max(1) as f64
    }
}

/// A member that leaves the race gives its chunk back.
impl Drop for Simulator<'_> {
    fn drop(&mut self) {
        lock(&self.chunks.returned)
            .extend(Some(self.pending.clone()).filter(|rest| !rest.is_empty()));
    }
}
