//! The surveys that clauses send to their variables, and the iteration that updates them.
//!
//! A survey is the probability that a clause forces a variable. Each edge stores the complement, its *slack*, and
//! each literal the product of the slacks on its edges: the probability that no clause forces it.
//!
//! A fixed literal is forced for certain, so its product counts as 0. That is marked by a negative sign, which keeps
//! the true product up to date beneath it: fixing and releasing cost nothing, and units propagate by themselves. A
//! literal that will never be released has the product minus infinity, and its clauses can be dropped.
//!
//! Clauses of one length are stored in groups, literal by literal, so that the compiler does the arithmetic in
//! vectors. The time goes into scattered loads and stores, which wider instruction sets do not speed up.

use std::array::from_fn;

use crate::cnf::{Formula, Lit, LitMap, Var};
use crate::engine::random::fraction;
use crate::engine::{Rng, Stop};
use crate::platform::prefetch;

/// The clauses in a group.
const GROUP: usize = 16;

/// Longer clauses force next to nothing. They are left out, and the walk at the end takes care of them.
const LONGEST: usize = 8;

/// Slacks are divided by, so none may be 0.
const LEAST_SLACK: f32 = 1e-5;

/// Added to divisors that contradictory surveys can make 0.
const TINY: f32 = 1e-30;

/// How many columns ahead of the iteration the products are prefetched.
const PREFETCH_DISTANCE: usize = 6;

/// The groups between two looks at the stop signal.
const POLL_GROUPS: usize = 4096;

/// The products of 2^16 literals fit into a second-level cache.
const CACHED_BITS: u32 = 16;

type Floats = [f32; GROUP];

/// One edge of each clause in a group.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Column {
    lits: [Lit; GROUP],
    slacks: Floats,
}

/// The totals of an iteration over all edges.
#[derive(Default)]
pub(super) struct Totals {
    pub(super) surveys: f64,
    pub(super) change: f64,
}

pub(super) struct Graph {
    /// For each length from 1, the groups of such clauses, each as that many columns.
    buckets: [Vec<Column>; LONGEST],
    pub(super) products: LitMap<f32>,
    /// A literal beyond the formula's, true for good, that fills up the last group of each bucket.
    truth: Lit,
}

impl Graph {
    /// The graph of `formula`, with random surveys. It is incomplete if a stop is requested.
    pub(super) fn new(formula: &Formula, rng: &mut Rng, stop: &Stop) -> Self {
        let variables = formula.variable_count();
        let truth = Var::new(variables).positive();
        let mut counts = [0usize; LONGEST];
        for clause in formula.clauses().filter(|clause| clause.len() <= LONGEST) {
            counts[clause.len() - 1] += 1;
        }
        let blank = Column {
            lits: [truth; GROUP],
            slacks: [1.0; GROUP],
        };
        let mut graph = Self {
            buckets: from_fn(|index| vec![blank; counts[index].div_ceil(GROUP) * (index + 1)]),
            products: LitMap::new(variables + 1, 1.0),
            truth,
        };
        graph.products[truth] = f32::NEG_INFINITY;
        graph.fill(formula, stop);
        graph.randomise(rng, stop);
        graph
    }

    fn fill(&mut self, formula: &Formula, stop: &Stop) {
        let (mut counts, mut clauses) = ([0; LONGEST], Vec::new());
        // Fetching many clauses before the first is copied lets their cache misses overlap.
        for (turn, keys) in local_order(formula, stop).chunks(4 * GROUP).enumerate() {
            if turn % POLL_GROUPS == 0 && stop.is_requested() {
                return;
            }
            clauses.extend(keys.iter().map(|&key| formula.clause(key as u32 as usize)));
            for clause in clauses.iter() {
                prefetch(clause.as_ptr());
            }
            for clause in clauses.drain(..) {
                let bucket = &mut self.buckets[clause.len() - 1];
                let count = &mut counts[clause.len() - 1];
                for (column, &lit) in bucket[*count / GROUP * clause.len()..]
                    .iter_mut()
                    .zip(clause)
                {
                    column.lits[*count % GROUP] = lit;
                }
                *count += 1;
            }
        }
    }

    fn randomise(&mut self, rng: &mut Rng, stop: &Stop) {
        for (length, bucket) in (1usize..).zip(&mut self.buckets) {
            // On average, about the survey that variables forced at random would give.
            let strongest = 0.9 / (1 << length.saturating_sub(2)) as f32;
            let stretches = bucket
                .chunks_mut(POLL_GROUPS)
                .take_while(|_| !stop.is_requested());
            for (&lit, slack) in stretches
                .flatten()
                .flat_map(|column| column.lits.iter().zip(&mut column.slacks))
            {
                *slack = 1.0 - strongest * fraction(rng);
                self.products[lit] *= *slack;
            }
        }
    }

    pub(super) fn bytes_for(formula: &Formula) -> usize {
        size_of::<Column>() / GROUP * formula.literal_count()
            + 2 * size_of::<f32>() * formula.variable_count()
    }

    pub(super) fn edges(&self) -> usize {
        GROUP * self.buckets.iter().map(Vec::len).sum::<usize>()
    }

    /// Updates every survey once, unless a stop is requested on the way.
    pub(super) fn iterate(&mut self, stop: &Stop) -> Totals {
        let mut total = Totals::default();
        for (length, bucket) in (1..).zip(&mut self.buckets) {
            for stretch in bucket
                .chunks_mut(POLL_GROUPS * length)
                .take_while(|_| !stop.is_requested())
            {
                let [surveys, change] = match length {
                    // The commonest length gets a copy of its own, with the loops unrolled.
                    3 => update_groups(stretch, 3, &mut self.products),
                    _ => update_groups(stretch, length, &mut self.products),
                };
                total.surveys += f64::from(surveys.iter().sum::<f32>());
                total.change += f64::from(change.iter().sum::<f32>());
            }
        }
        total
    }

    /// The logarithm of the number of clusters of models, as converged surveys estimate it before any fixing.
    pub(super) fn complexity(&self) -> f64 {
        let mut total = 0.0;
        for var in Var::first(self.truth.var().index()) {
            let (positive, negative) =
                (self.products[var.positive()], self.products[var.negative()]);
            total += f64::from(positive + negative - positive * negative + TINY).ln();
        }
        for (length, bucket) in (1..).zip(&self.buckets) {
            for group in bucket.chunks_exact(length) {
                let (mut violated, mut consistent) = ([1.0; GROUP], [1.0; GROUP]);
                for column in group {
                    let wrong = forced_false(column, &self.products);
                    for at in 0..GROUP {
                        violated[at] *= wrong[at];
                        consistent[at] *= 1.0 - (1.0 - column.slacks[at]) * wrong[at];
                    }
                }
                let factor =
                    |at: usize| f64::from((1.0 - violated[at] + TINY) / (consistent[at] + TINY));
                total += (0..GROUP).map(factor).product::<f64>().ln();
            }
        }
        total
    }

    /// Drops the clauses that hold a literal which is true for good.
    pub(super) fn drop_satisfied(&mut self) {
        for (length, bucket) in (1..).zip(&mut self.buckets) {
            let mut kept = 0;
            for first in (0..bucket.len()).step_by(length) {
                let mut satisfied = [false; GROUP];
                for (place, column) in (first..).zip(&bucket[first..first + length]) {
                    prefetch_ahead(bucket, place, &self.products);
                    satisfied = from_fn(|at| {
                        satisfied[at] | (self.products[column.lits[at]] == f32::NEG_INFINITY)
                    });
                }
                for (at, satisfied) in satisfied.into_iter().enumerate() {
                    for position in 0..length {
                        let lit = bucket[first + position].lits[at];
                        let slack = bucket[first + position].slacks[at];
                        let column = &mut bucket[kept / GROUP * length + position];
                        column.lits[kept % GROUP] = lit;
                        column.slacks[kept % GROUP] = slack;
                    }
                    kept += usize::from(!satisfied);
                }
            }
            bucket.truncate(kept.div_ceil(GROUP) * length);
            for column in &mut bucket[kept / GROUP * length..] {
                column.lits[kept % GROUP..].fill(self.truth);
                column.slacks[kept % GROUP..].fill(1.0);
            }
        }
    }
}

/// The numbers of the clauses that are short enough, each in the low half of its sort key. In this order an iteration
/// finds the product of a clause's lowest literal in the cache, and reads that of the next one nearly in sequence.
fn local_order(formula: &Formula, stop: &Stop) -> Vec<u64> {
    let key = |(number, clause): (usize, &[Lit])| {
        let (mut lowest, mut second) = (u32::MAX, u32::MAX);
        for code in clause.iter().map(|lit| lit.code()) {
            (lowest, second) = (lowest.min(code), second.min(lowest.max(code)));
        }
        u64::from(lowest >> CACHED_BITS << 16 | second >> 9 & 0xffff) << 32 | number as u64
    };
    let short = formula
        .clauses()
        .enumerate()
        .filter(|(_, clause)| clause.len() <= LONGEST);
    let mut keys: Vec<u64> = short.map(key).collect();
    if 2 * formula.variable_count() > 1 << CACHED_BITS {
        sort_unless_stopped(&mut keys, stop);
    }
    keys
}

/// Halves the keys by their median until a part is sorted in the time between two polls.
fn sort_unless_stopped(keys: &mut [u64], stop: &Stop) {
    if keys.len() <= 1 << 22 {
        keys.sort_unstable();
    } else if !stop.is_requested() {
        let (low, _, high) = keys.select_nth_unstable(keys.len() / 2);
        sort_unless_stopped(low, stop);
        sort_unless_stopped(high, stop);
    }
}

#[inline(always)]
fn prefetch_ahead(columns: &[Column], place: usize, products: &LitMap<f32>) {
    if let Some(ahead) = columns.get(place + PREFETCH_DISTANCE) {
        for &lit in ahead.lits.iter() {
            prefetch(&products[lit]);
        }
    }
}

/// Unlike `f32::max`, this is one instruction.
#[inline(always)]
fn at_least(least: f32, value: f32) -> f32 {
    if value > least { value } else { least }
}

/// For each edge, the probability that the other clauses force its literal to be false.
#[inline(always)]
fn forced_false(column: &Column, products: &LitMap<f32>) -> Floats {
    let same: Floats = from_fn(|at| products[column.lits[at]]);
    let opposite: Floats = from_fn(|at| products[!column.lits[at]]);
    from_fn(|at| {
        let (same, opposite) = (at_least(0.0, same[at]), at_least(0.0, opposite[at]));
        // `same` includes this edge's own slack, which multiplying the other term cancels.
        let against = same * at_least(0.0, 1.0 - opposite);
        against / (against + opposite * column.slacks[at] + TINY)
    })
}

/// Updates groups of clauses with this `length`, and returns lane by lane the sums of the surveys and their changes.
#[inline(always)]
fn update_groups(columns: &mut [Column], length: usize, products: &mut LitMap<f32>) -> [Floats; 2] {
    let (mut surveys, mut change) = ([0.0; GROUP], [0.0; GROUP]);
    // A clause forces a literal if all before it and all after it are forced to be false.
    let (mut wrong, mut before) = ([[0.0; GROUP]; LONGEST], [[0.0; GROUP]; LONGEST]);
    for first in (0..columns.len()).step_by(length) {
        let mut so_far = [1.0; GROUP];
        for position in 0..length {
            prefetch_ahead(columns, first + position, products);
            before[position] = so_far;
            wrong[position] = forced_false(&columns[first + position], products);
            so_far = from_fn(|at| so_far[at] * wrong[position][at]);
        }
        let mut after = [1.0; GROUP];
        for position in (0..length).rev() {
            let column = &mut columns[first + position];
            let survey: Floats = from_fn(|at| before[position][at] * after[at]);
            let slacks: Floats = from_fn(|at| at_least(LEAST_SLACK, 1.0 - survey[at]));
            let factors: Floats = from_fn(|at| slacks[at] / column.slacks[at]);
            surveys = from_fn(|at| surveys[at] + survey[at]);
            change = from_fn(|at| change[at] + (slacks[at] - column.slacks[at]).abs());
            after = from_fn(|at| after[at] * wrong[position][at]);
            column.slacks = slacks;
            // Hidden from the optimiser, which would otherwise divide lane by lane beside each scalar store.
            for (&lit, factor) in column.lits.iter().zip(std::hint::black_box(&factors)) {
                products[lit] *= factor;
            }
        }
    }
    [surveys, change]
}
