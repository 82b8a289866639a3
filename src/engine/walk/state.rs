//! An assignment with everything that a walk reads from it, kept up to date by loops that do not branch.
//!
//! With n variables, variable v weighs 2(n + v), and a clause's *support* is the total weight of its true literals.
//! So one addition updates a clause, and its support tells all: 0 means false, 4n or more means doubly satisfied,
//! and anything between names the one variable that the clause depends on.
//!
//! Invariants: a variable's break count is the number of clauses that depend on it. A clause is on the *false list*,
//! once, just if the lowest bit of its support is set. Every false clause is listed, except while it is drawn. Clauses
//! that have become true stay listed until they are drawn, which is cheaper than finding them.

use std::ops::{Index as At, IndexMut as AtMut};

use super::index::{CHUNK, Index, Word};
use crate::bits::ones;
use crate::cnf::{Lit, Model};
use crate::engine::Rng;
use crate::engine::random::below;
use crate::platform::prefetch;

/// Supports below this belong to false clauses.
const SATISFIED: u64 = 2;

/// Clauses that depend on no variable are counted in one of this many idle places after the break counts. That needs
/// no branch, and with several places one update need not wait for the last.
const IDLE_PLACES: u64 = 32;

/// Rows with more chunks than this are filtered first, since few of their clauses change a break count.
const FILTERED_CHUNKS: usize = 12;

/// The chunks that are filtered at a time: a bit for each clause fits into one word.
const BLOCK_CHUNKS: usize = 64 / CHUNK;

/// Words without bounds checks, private to this module. They are indexed in three ways:
///
/// - `supports` by the clauses of rows, which are below [`Index::clause_bound`];
/// - `false_list` by `listed`, which grows by at most one for each clause of a row;
/// - `breaks` by a place that is clamped.
///
/// [`State::make_true`] checks the first two against the lengths before any such access, whatever index it is given.
struct Table<W>(Vec<W>);

impl<W: Word> Table<W> {
    fn zeroed(length: usize) -> Self {
        Self(vec![W::default(); length])
    }
}

impl<W> At<u64> for Table<W> {
    type Output = W;

    #[inline(always)]
    fn index(&self, place: u64) -> &W {
        debug_assert!(place < self.0.len() as u64);
        // SAFETY: see the type.
        unsafe { self.0.get_unchecked(place as usize) }
    }
}

impl<W> AtMut<u64> for Table<W> {
    #[inline(always)]
    fn index_mut(&mut self, place: u64) -> &mut W {
        debug_assert!(place < self.0.len() as u64);
        // SAFETY: as for reading.
        unsafe { self.0.get_unchecked_mut(place as usize) }
    }
}

pub(super) struct State<W> {
    model: Model,
    variables: u64,
    supports: Table<W>,
    breaks: Table<W>,
    false_list: Table<W>,
    listed: u64,
    false_count: u64,
}

impl<W: Word> State<W> {
    pub(super) fn new(index: &Index<'_, W>, model: Model) -> Self {
        let (variables, clauses) = (
            index.formula().variable_count(),
            index.formula().clause_count(),
        );
        let mut state = Self {
            model,
            variables: variables as u64,
            supports: Table::zeroed(index.clause_bound()),
            breaks: Table::zeroed(variables + IDLE_PLACES as usize),
            false_list: Table::zeroed(clauses + CHUNK * index.longest_row + 1),
            listed: 0,
            false_count: 0,
        };
        for (number, clause) in index.formula().clauses().enumerate() {
            let support = clause
                .iter()
                .map(|&lit| u64::from(state.model.holds(lit)) * state.weight(lit))
                .sum();
            state.settle_at(number as u64, support);
        }
        state.false_count = state.listed;
        state.reset_spares();
        state
    }

    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    pub(super) fn false_count(&self) -> u64 {
        self.false_count
    }

    #[inline(always)]
    pub(super) fn is_false(&self, clause: W) -> bool {
        self.supports.0[clause.get() as usize].get() < SATISFIED
    }

    /// The clauses that making the false `lit` true would falsify.
    #[inline(always)]
    pub(super) fn breaks(&self, lit: Lit) -> u64 {
        self.breaks.0[lit.var().index()].get()
    }

    /// The false clauses that making `lit` true would satisfy.
    pub(super) fn makes(&self, index: &Index<'_, W>, lit: Lit) -> u64 {
        index
            .row(lit)
            .as_flattened()
            .iter()
            .map(|&clause| u64::from(self.is_false(clause)))
            .sum()
    }

    #[inline(always)]
    pub(super) fn prefetch_support(&self, clause: W) {
        prefetch(self.supports.0.as_ptr().wrapping_add(clause.get() as usize));
    }

    #[inline(always)]
    pub(super) fn prefetch_breaks(&self, lit: Lit) {
        prefetch(self.breaks.0.as_ptr().wrapping_add(lit.var().index()));
    }

    /// Takes a random clause off the false list, which must not be empty. [`State::examine`] must follow before a flip.
    #[inline(always)]
    pub(super) fn draw(&mut self, rng: &mut Rng) -> W {
        assert!(self.listed > 0);
        let place = below(rng, self.listed);
        self.listed -= 1;
        let last = self.false_list.0[self.listed as usize];
        std::mem::replace(&mut self.false_list.0[place as usize], last)
    }

    /// Whether a drawn clause is false. If so, the caller must see to it that it is satisfied.
    #[inline(always)]
    pub(super) fn examine(&mut self, clause: W) -> bool {
        let support = &mut self.supports.0[clause.get() as usize];
        *support = W::new(support.get() & !1);
        support.get() == 0
    }

    /// Flips the variable of the false `lit`, and returns the chunks that it visited.
    #[inline(always)]
    pub(super) fn make_true(&mut self, index: &Index<'_, W>, lit: Lit) -> usize {
        debug_assert!(!self.model.holds(lit));
        let (gaining, losing) = (index.row(lit), index.row(!lit));
        assert!(index.clause_bound() == self.supports.0.len());
        assert!(self.listed as usize + CHUNK * losing.len() < self.false_list.0.len());
        let (weight, broken, chunks) = (
            self.weight(lit),
            self.breaks(lit),
            gaining.len() + losing.len(),
        );
        let made = if chunks <= FILTERED_CHUNKS {
            self.shift(gaining, losing, weight)
        } else {
            self.shift_filtering(gaining, losing, weight)
        };
        self.breaks.0[lit.var().index()] = W::new(made);
        self.false_count = self.false_count + broken - made;
        self.model.set(lit);
        self.reset_spares();
        chunks
    }

    /// Moves `weight` from one row's clauses to the other's, and counts the false clauses that it satisfies.
    #[inline(never)]
    fn shift(&mut self, gaining: &[[W; CHUNK]], losing: &[[W; CHUNK]], weight: u64) -> u64 {
        let mut made = 0;
        for chunk in gaining {
            for (clause, support) in self.read(chunk) {
                self.supports[clause] = W::new(support + weight);
                made += self.leave(clause, support);
            }
        }
        for chunk in losing {
            for (clause, support) in self.read(chunk) {
                self.settle_at(clause, support - weight);
            }
        }
        made
    }

    /// The clauses of `chunk` with their supports. Loads that come before all the stores need not wait for them.
    #[inline(always)]
    fn read(&self, chunk: &[W; CHUNK]) -> [(u64, u64); CHUNK] {
        std::array::from_fn(|at| (chunk[at].get(), self.supports[chunk[at].get()].get()))
    }

    /// Does what [`State::shift`] does, but leaves doubly satisfied clauses alone once their support is updated.
    #[inline(never)]
    fn shift_filtering(
        &mut self,
        gaining: &[[W; CHUNK]],
        losing: &[[W; CHUNK]],
        weight: u64,
    ) -> u64 {
        let (doubly, mut made) = (4 * self.variables, 0);
        for block in gaining.chunks(BLOCK_CHUNKS) {
            for clause in marked(block, self.add(block, weight, doubly + weight)) {
                made += self.leave(clause, self.supports[clause].get() - weight);
            }
        }
        for block in losing.chunks(BLOCK_CHUNKS) {
            for clause in marked(block, self.add(block, weight.wrapping_neg(), doubly)) {
                self.settle_at(clause, self.supports[clause].get());
            }
        }
        made
    }

    /// Adds `change` to the supports of `block`, and marks those that end below `bound`, the last in the lowest bit.
    #[inline(always)]
    fn add(&mut self, block: &[[W; CHUNK]], change: u64, bound: u64) -> u64 {
        let mut marks = 0;
        for chunk in block {
            for clause in chunk {
                let support = &mut self.supports[clause.get()];
                let sum = support.get().wrapping_add(change);
                *support = W::new(sum);
                marks = marks + marks + u64::from(sum < bound);
            }
        }
        marks
    }

    /// Accounts for a clause that rises from `support`, and returns 1 if it was false.
    #[inline(always)]
    fn leave(&mut self, salt: u64, support: u64) -> u64 {
        let breaks = self.dependants(salt, support);
        *breaks = W::new(breaks.get().wrapping_sub(1));
        u64::from(support < SATISFIED)
    }

    /// Accounts for a clause that falls to `support`.
    #[inline(always)]
    fn settle_at(&mut self, clause: u64, support: u64) {
        let is_newly_false = u64::from(support == 0);
        self.supports[clause] = W::new(support | is_newly_false);
        self.false_list[self.listed] = W::new(clause);
        self.listed += is_newly_false;
        let breaks = self.dependants(clause, support);
        *breaks = W::new(breaks.get().wrapping_add(1));
    }

    /// The break count of the variable that `support` names, or else an idle place that `salt` picks.
    #[inline(always)]
    fn dependants(&mut self, salt: u64, support: u64) -> &mut W {
        let place = (support / 2)
            .wrapping_sub(self.variables)
            .min(self.variables + salt % IDLE_PLACES);
        &mut self.breaks[place]
    }

    #[inline(always)]
    fn weight(&self, lit: Lit) -> u64 {
        2 * (self.variables + lit.var().index() as u64)
    }

    /// Gives the spare clauses so much support that they look doubly satisfied throughout the next flip.
    #[inline(always)]
    fn reset_spares(&mut self) {
        let spares = self
            .supports
            .0
            .last_chunk_mut()
            .expect("the spare clauses come last");
        *spares = [W::new(8 * self.variables); CHUNK];
    }
}

/// The clauses of `block` that [`State::add`] has marked.
#[inline(always)]
fn marked<W: Word>(block: &[[W; CHUNK]], marks: u64) -> impl Iterator<Item = u64> {
    let clauses = block.as_flattened();
    ones(marks).map(|from_last| clauses[clauses.len() - 1 - from_last].get())
}

#[cfg(test)]
mod tests {
    use std::borrow::Cow;

    use super::*;
    use crate::cnf::{Formula, Var};
    use crate::engine::walk::index::Lengths;
    use crate::testing::{Dice, small_formula, uniform_formula};

    fn assert_invariants_after_flips<W: Word>(formula: &Formula, seed: u64) {
        let (variables, mut dice) = (formula.variable_count(), Dice::new(seed));
        let index = Index::<W>::new(Cow::Borrowed(formula), Lengths::of(formula));
        let mut state = State::new(&index, Model::from_fn(variables, |_| dice.below(2) == 0));
        for _ in 0..30 {
            let var = Var::new(dice.below(variables));
            let (lit, before) = (var.lit(!state.model.value(var)), state.model.clone());
            let (makes, breaks) = (state.makes(&index, lit), state.breaks(lit));
            state.make_true(&index, lit);

            let false_under = |model: &Model| -> Vec<u64> {
                let is_false = |&number: &u64| {
                    !formula
                        .clause(number as usize)
                        .iter()
                        .any(|&lit| model.holds(lit))
                };
                (0..formula.clause_count() as u64)
                    .filter(is_false)
                    .collect()
            };
            let (was_false, is_false) = (false_under(&before), false_under(&state.model));
            assert_eq!(
                makes,
                was_false
                    .iter()
                    .filter(|clause| !is_false.contains(clause))
                    .count() as u64
            );
            assert_eq!(
                breaks,
                is_false
                    .iter()
                    .filter(|clause| !was_false.contains(clause))
                    .count() as u64
            );
            assert_eq!(state.false_count, is_false.len() as u64);
            let listed = |clause| {
                (0..state.listed)
                    .filter(|&at| state.false_list[at].get() == clause)
                    .count()
            };
            assert!(is_false.into_iter().all(|clause| listed(clause) == 1));
        }
    }

    #[test]
    fn cached_counts_match_a_recount_in_every_width() {
        for seed in 0..60 {
            let formula = if seed % 4 == 0 {
                uniform_formula(seed, 12, 150, 5)
            } else {
                small_formula(seed)
            };
            assert_invariants_after_flips::<u16>(&formula, seed);
            assert_invariants_after_flips::<u32>(&formula, seed);
            assert_invariants_after_flips::<u64>(&formula, seed);
        }
    }
}
