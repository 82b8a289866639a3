//! Trying every block of a [`Schedule`]. The blocks are dealt out to the team in *chunks* of consecutive numbers.
//!
//! Chunks come in a scattered order, so the first few tell how long all will take.
//! Invariant: a chunk counts as finished only once each of its assignments is known to violate a clause.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use super::program::{GATE_TICKS, LANE_INPUTS, LINES, Program};
use super::schedule::Schedule;
use crate::bits::ones;
use crate::cnf::{Formula, Model};
use crate::engine::Step;
use crate::engine::circuit::Options;
use crate::platform::lock;
use crate::platform::vectors::Vectors;
use crate::platform::vectors::lanes::NO_LANE;

/// The cost of a block beside its gates, and of each literal in looking for a model.
const BLOCK_TICKS: u64 = 40;
const LITERAL_TICKS: u64 = 15;

/// The netlist with its table of known gates, the program with its slots, and the values when looking for a model.
const BYTES_PER_NODE: usize = 150;

/// What the team shares.
pub(super) struct Chunks {
    schedule: Schedule,
    /// The digits that vary within a chunk.
    chunk_digits: u32,
    count: u64,
    claimed: AtomicU64,
    finished: AtomicU64,
    returned: Mutex<Vec<Range<u64>>>,
}

impl Chunks {
    pub(super) fn new(schedule: Schedule, options: &Options) -> Self {
        let all_digits = schedule.digits.len() as u32;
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
        BYTES_PER_NODE * self.schedule.nodes()
    }

    pub(super) fn inputs(&self) -> usize {
        LANE_INPUTS + self.schedule.digits.len()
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
    /// The block whose digits the program's inputs have.
    loaded: u64,
    /// The rest of the current chunk.
    pending: Range<u64>,
    /// The blocks that this member has tried, and those that it has tried or skipped.
    pub(super) tried: u64,
    covered: u64,
    pub(super) ticks: u64,
}

impl<'s> Simulator<'s> {
    pub(super) fn new(formula: &'s Formula, chunks: &'s Chunks, vectors: Vectors) -> Self {
        let (schedule, program) = (chunks.schedule.clone(), chunks.schedule.compile());
        Self {
            formula,
            chunks,
            schedule,
            program,
            vectors,
            loaded: 0,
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
        let (schedule, block) = (&self.schedule, self.pending.start);
        for digit in ones(block ^ self.loaded) {
            self.program
                .fix_input(schedule.digits[digit], block >> digit & 1 == 1);
        }
        self.loaded = block;
        let pass = self.program.pass(self.vectors);
        let unread = pass.failed.map_or(0, |stage| schedule.unread_digits(stage));
        self.pending.start = (((block >> unread) + 1) << unread).min(self.pending.end);
        self.tried += 1;
        self.covered += self.pending.start - block;
        self.ticks += BLOCK_TICKS + GATE_TICKS * pass.gates as u64;
        if pass.failed.is_some() {
            None
        } else {
            self.examine_survivors()
        }
    }

    fn examine_survivors(&mut self) -> Option<Model> {
        let survivors = self.program.survivors();
        let model = (0..LINES)
            .filter(|&line| survivors[line] != NO_LANE)
            .find_map(|line| {
                self.ticks += LITERAL_TICKS * self.formula.literals().len() as u64;
                self.schedule
                    .examine(self.formula, survivors[line], |input| {
                        self.program.input(input)[line]
                    })
            });
        self.program = self.schedule.compile();
        self.loaded = 0;
        model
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
