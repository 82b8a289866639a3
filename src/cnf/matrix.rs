//! XOR equations as a dense matrix over GF(2), which propagates everything that they imply together.
//!
//! Each row has a *pivot*, a column that no other row has. When that is assigned, the row pivots on an unassigned column,
//! so no sum of rows implies more than the rows do one by one, and backtracking has nothing to undo (Han and Jiang, "When
//! Boolean Satisfiability Meets Gaussian Elimination in a Simplex Way", CAV 2012).
//!
//! Invariants: a row is *waiting* to be examined, or watches its pivot and one more column of its own, both unassigned, or
//! is *closed*. A closed row has no unassigned column but its pivot, so it does not change, and is the reason for that
//! one's value. Until a variable is assigned, each pivot is its row's first column: that is reduced echelon form.

use rustc_hash::FxHashMap;

use super::{Lit, Var};
use crate::bits::{first, has, ones, put};
use crate::sorting::ColdSort;

/// The column of the constants. It counts as assigned and true, so that every row adds up to zero.
const CONSTANT: usize = 0;

/// What examining a row has found.
#[derive(PartialEq, Eq)]
pub(crate) enum Row {
    Open,
    /// The row is closed, and this literal of its pivot must be true. There is none if the row never had a pivot.
    Closed(Option<Lit>),
    Contradictory,
}

pub(crate) struct Matrix {
    /// The variable of each column but the first.
    pub(crate) vars: Vec<Var>,
    pub(crate) ticks: usize,
    words: usize,
    bits: Vec<u64>,
    /// The pivot of each row, and the other column that it watches.
    watches: Vec<[usize; 2]>,
    /// Two sets of columns.
    open: Vec<u64>,
    values: Vec<u64>,
    /// Sets of rows: one, and one for each column.
    waiting: Vec<u64>,
    watchers: Vec<u64>,
}

impl Matrix {
    /// The columns are `vars`, in that order. A row says whether an odd number of its literals is true, and is waiting.
    pub(crate) fn new<'a>(vars: Vec<Var>, rows: impl Iterator<Item = (&'a [Lit], bool)>) -> Self {
        let columns: FxHashMap<Var, usize> = vars.iter().copied().zip(1..).collect();
        let (words, mut bits) = (vars.len() / 64 + 1, Vec::new());
        for (lits, is_odd) in rows {
            let mut row = vec![0; words];
            row[0] = is_odd.into();
            for lit in lits {
                let column = columns[&lit.var()];
                row[column / 64] ^= 1 << (column % 64);
                row[0] ^= u64::from(!lit.is_positive());
            }
            bits.extend(row);
        }
        let rows = bits.len() / words;
        let mut matrix = Self {
            ticks: 0,
            words,
            bits,
            watches: vec![[CONSTANT; 2]; rows],
            open: vec![!0; words],
            values: vec![0; words],
            waiting: vec![0; rows.div_ceil(64)],
            watchers: vec![0; rows.div_ceil(64) * (vars.len() + 1)],
            vars,
        };
        matrix.assign(CONSTANT, true);
        for row in 0..rows {
            matrix.reopen(row);
        }
        matrix
    }

    /// The column of `vars[i]` is `i + 1`.
    #[inline]
    pub(crate) fn assign(&mut self, column: usize, value: bool) {
        put(&mut self.open, column, false);
        put(&mut self.values, column, value);
        let watchers = &self.watchers[column * self.waiting.len()..];
        for (waiting, watchers) in self.waiting.iter_mut().zip(watchers) {
            *waiting |= watchers;
        }
        self.ticks += 5 + self.waiting.len();
    }

    /// The rows that were closed since the column was assigned must be reopened too.
    #[inline]
    pub(crate) fn unassign(&mut self, column: usize) {
        put(&mut self.open, column, true);
        put(&mut self.values, column, false);
    }

    #[inline]
    pub(crate) fn reopen(&mut self, row: usize) {
        put(&mut self.waiting, row, true);
    }

    #[inline]
    pub(crate) fn next_waiting(&self) -> Option<usize> {
        first(&self.waiting)
    }

    #[inline]
    fn row(&self, row: usize) -> &[u64] {
        &self.bits[row * self.words..][..self.words]
    }

    #[inline]
    fn set_watched(&mut self, row: usize, is_watched: bool) {
        for column in self.watches[row] {
            put(
                &mut self.watchers[column * self.waiting.len()..],
                row,
                is_watched,
            );
        }
    }

    /// The first unassigned column of `row` that is not its pivot.
    #[inline]
    fn open_column(&self, row: usize) -> Option<usize> {
        let pivot = self.watches[row][0];
        let mut words = self.row(row).iter().zip(&self.open).enumerate();
        words.find_map(|(word, (bits, open))| {
            let others = bits & open & !(u64::from(word == pivot / 64) << (pivot % 64));
            (others != 0).then(|| 64 * word + others.trailing_zeros() as usize)
        })
    }

    /// Finds a waiting row new columns to watch, or closes it.
    #[inline]
    pub(crate) fn examine(&mut self, row: usize) -> Row {
        self.ticks += 15 + self.words;
        self.set_watched(row, false);
        if !has(&self.open, self.watches[row][0])
            && let Some(pivot) = self.open_column(row)
        {
            self.pivot(row, pivot);
        }
        put(&mut self.waiting, row, false);
        if let Some(column) = self.open_column(row) {
            self.watches[row][1] = column;
            self.set_watched(row, true);
            return Row::Open;
        }
        match self.watches[row][0] {
            CONSTANT if self.is_odd(row) => Row::Contradictory,
            CONSTANT => Row::Closed(None),
            pivot => Row::Closed(Some(
                self.vars[pivot - 1].lit(self.is_odd(row) != has(&self.values, pivot)),
            )),
        }
    }

    /// Adds `row` to all others that have the column. Those that thereby lose a watch are waiting.
    fn pivot(&mut self, row: usize, column: usize) {
        let (words, rows) = (self.words, self.watches.len());
        self.watches[row][0] = column;
        self.ticks += rows;
        for (block, waiting) in self.waiting.iter_mut().enumerate() {
            // Which rows have the column is unpredictable, so they are gathered without a branch.
            let holders = (64 * block..rows.min(64 * block + 64)).fold(0, |holders, other| {
                let bit = self.bits[other * words + column / 64] >> (column % 64) & 1;
                holders | (bit & u64::from(other != row)) << (other % 64)
            });
            for other in ones(holders).map(|bit| 64 * block + bit) {
                let ranges = [row, other].map(|row| row * words..(row + 1) * words);
                let [own, target] = self.bits.get_disjoint_mut(ranges).expect("two rows");
                *waiting |= u64::from(has(own, self.watches[other][1])) << (other % 64);
                for (word, own) in target.iter_mut().zip(own) {
                    *word ^= *own;
                }
                self.ticks += 5 + words / 2;
            }
        }
    }

    #[inline]
    fn is_odd(&self, row: usize) -> bool {
        let words = self.row(row).iter().zip(&self.values);
        let sum = words.fold(0, |sum, (bits, values)| sum ^ bits & values);
        sum.count_ones() % 2 == 1
    }

    /// Appends the literals of `row` but its pivot's, in order. Each is false if it is assigned, and else positive.
    pub(crate) fn explain(&self, row: usize, lits: &mut Vec<Lit>) {
        for (word, &bits) in self.row(row).iter().enumerate() {
            for column in ones(bits).map(|bit| 64 * word + bit) {
                if column != CONSTANT && column != self.watches[row][0] {
                    lits.push(self.vars[column - 1].lit(!has(&self.values, column)));
                }
            }
        }
    }

    /// With nothing assigned or waiting: the rows that have variables, by their pivots. Each is a list of which an odd
    /// number is true, whose first literal is the pivot's, and whose others are positive.
    pub(crate) fn xors(&self) -> impl Iterator<Item = Vec<Lit>> {
        let mut rows = Vec::from_iter(0..self.watches.len());
        rows.sort_cold_by_key(|&row| self.watches[row][0]);
        rows.into_iter().filter_map(|row| {
            let pivot = self.vars[self.watches[row][0].checked_sub(1)?];
            let mut lits = vec![pivot.lit(self.is_odd(row))];
            self.explain(row, &mut lits);
            Some(lits)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::{Formula, Model};
    use crate::testing::{Dice, all_models};

    #[test]
    fn reduction_keeps_the_solutions_and_gives_echelon_form() {
        let mut contradictions = 0;
        for seed in 0..500 {
            let mut dice = Dice::new(seed);
            let variables = dice.within(1..=7);
            let order = dice.shuffled(Var::first(variables));
            let mut xors = Vec::new();
            for _ in 0..dice.within(1..=6) {
                xors.push(Vec::from_iter(
                    (0..dice.below(7)).map(|_| dice.lit(variables)),
                ));
            }
            let mut matrix = Matrix::new(order.clone(), xors.iter().map(|xor| (&xor[..], true)));
            let mut is_solvable = true;
            while let Some(row) = matrix.next_waiting() {
                is_solvable &= matrix.examine(row) != Row::Contradictory;
            }
            let reduced = Vec::from_iter(matrix.xors());
            let meets = |model: &Model, xors: &[Vec<Lit>]| {
                xors.iter()
                    .all(|xor| xor.iter().filter(|&&lit| model.holds(lit)).count() % 2 == 1)
            };
            for model in all_models(&Formula::with_variables(variables)) {
                assert_eq!(
                    meets(&model, &xors),
                    is_solvable && meets(&model, &reduced),
                    "seed {seed}"
                );
            }
            contradictions += usize::from(!is_solvable);
            let column = |lit: &Lit| order.iter().position(|&var| var == lit.var());
            assert!(reduced.is_sorted_by_key(|xor| column(&xor[0])));
            for xor in &reduced {
                let uses = reduced
                    .iter()
                    .flatten()
                    .filter(|lit| lit.var() == xor[0].var());
                assert!(
                    uses.count() == 1 && xor.is_sorted_by_key(column),
                    "seed {seed}"
                );
            }
        }
        assert!((50..450).contains(&contradictions), "{contradictions}");
    }
}
