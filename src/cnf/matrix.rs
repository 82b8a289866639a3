//! XOR equations as a dense matrix over GF(2), which propagates everything that they imply together.
//!
//! Invariant: once reduced, every row that has variables has a pivot column that no other row has. Propagation moves the
//! pivots to unassigned columns, after which no sum of rows implies more than the rows do one by one. Backtracking undoes
//! nothing. Until a variable is assigned, each pivot is its row's first column: that is reduced echelon form.

use super::{Lit, Var, VarMap};
use crate::bits::{has, ones, put};
use crate::sorting::ColdSort;

/// The column of the constants. It counts as assigned and true, so that every row adds up to zero.
const CONSTANT: usize = 0;

pub(crate) struct Matrix {
    /// The variable of each column but the first.
    pub(crate) vars: Vec<Var>,
    /// How many literals of the trail it has followed.
    pub(crate) assigned: usize,
    columns: VarMap<u32>,
    words: usize,
    bits: Vec<u64>,
    pivots: Vec<usize>,
    open: Vec<u64>,
    values: Vec<u64>,
}

impl Matrix {
    /// A matrix without rows, whose columns are `vars` in that order. They are among the first `variables`.
    pub(crate) fn new(vars: Vec<Var>, variables: usize) -> Self {
        let mut columns = VarMap::new(variables, CONSTANT as u32);
        for (&var, column) in vars.iter().zip(1..) {
            columns[var] = column;
        }
        let words = vars.len() / 64 + 1;
        let (mut open, mut values) = (vec![!0; words], vec![0; words]);
        put(&mut open, CONSTANT, false);
        put(&mut values, CONSTANT, true);
        Self {
            vars,
            assigned: 0,
            columns,
            words,
            bits: Vec::new(),
            pivots: Vec::new(),
            open,
            values,
        }
    }

    /// Adds the equation that the number of true `lits` is odd, or even. It has no pivot before [`Matrix::repivot`].
    pub(crate) fn push(&mut self, lits: impl IntoIterator<Item = Lit>, is_odd: bool) {
        let mut row = vec![0; self.words];
        row[0] = is_odd.into();
        for lit in lits {
            let column = self.columns[lit.var()] as usize;
            row[column / 64] ^= 1 << (column % 64);
            row[0] ^= u64::from(!lit.is_positive());
        }
        self.bits.extend(row);
        self.pivots.push(CONSTANT);
    }

    pub(crate) fn row_count(&self) -> usize {
        self.pivots.len()
    }

    /// Records the value of `var`, or that it has none.
    pub(crate) fn set(&mut self, var: Var, value: Option<bool>) {
        let column = self.columns[var] as usize;
        if column != CONSTANT {
            put(&mut self.open, column, value.is_none());
            put(&mut self.values, column, value == Some(true));
        }
    }

    fn row(&self, row: usize) -> &[u64] {
        &self.bits[row * self.words..][..self.words]
    }

    fn open_columns(&self, row: usize) -> impl Iterator<Item = usize> {
        let words = self.row(row).iter().zip(&self.open).enumerate();
        words.flat_map(|(word, (bits, open))| ones(bits & open).map(move |bit| 64 * word + bit))
    }

    /// Gives `row` an unassigned pivot if it needs one and can have one. Returns the ticks used.
    pub(crate) fn repivot(&mut self, row: usize) -> usize {
        if has(&self.open, self.pivots[row]) {
            return 1;
        }
        let Some(pivot) = self.open_columns(row).next() else {
            return self.words;
        };
        self.pivots[row] = pivot;
        let (before, rest) = self.bits.split_at_mut(row * self.words);
        let (own, after) = rest.split_at_mut(self.words);
        let mut ticks = 2 * self.pivots.len();
        for other in before
            .chunks_exact_mut(self.words)
            .chain(after.chunks_exact_mut(self.words))
        {
            if has(other, pivot) {
                for (word, own) in other.iter_mut().zip(&*own) {
                    *word ^= own;
                }
                ticks += 10 + self.words;
            }
        }
        ticks
    }

    /// Takes in the new literals of `trail`, and moves the pivots off them. Returns the ticks used.
    pub(crate) fn follow(&mut self, trail: &[Lit]) -> usize {
        for lit in &trail[std::mem::replace(&mut self.assigned, trail.len())..] {
            self.set(lit.var(), Some(lit.is_positive()));
        }
        let mut ticks = 0;
        for row in 0..self.row_count() {
            ticks += self.repivot(row) + 6 + self.words;
        }
        ticks
    }

    /// What the rows with one unassigned variable imply; `None` if a row is violated.
    pub(crate) fn implied(&self) -> Option<Vec<Lit>> {
        let mut implied = Vec::new();
        for (row, &pivot) in self.pivots.iter().enumerate() {
            if !has(&self.open, pivot) {
                if self.is_odd(row) {
                    return None;
                }
            } else if self.open_columns(row).nth(1).is_none() {
                implied.push(self.vars[pivot - 1].lit(self.is_odd(row)));
            }
        }
        Some(implied)
    }

    fn is_odd(&self, row: usize) -> bool {
        let words = self.row(row).iter().zip(&self.values);
        words
            .fold(0, |sum, (bits, values)| sum ^ bits & values)
            .count_ones()
            % 2
            == 1
    }

    /// With nothing assigned: the rows that have variables, by their pivots. Each is a list of which an odd number is true,
    /// whose first literal is the pivot's, and whose others are positive.
    pub(crate) fn xors(&self) -> impl Iterator<Item = Vec<Lit>> {
        let mut rows = Vec::from_iter(0..self.row_count());
        rows.sort_cold_by_key(|&row| self.pivots[row]);
        rows.into_iter().filter_map(|row| {
            let mut lits = Vec::from_iter(
                self.open_columns(row)
                    .map(|column| self.vars[column - 1].positive()),
            );
            lits[0] = lits.first()?.negated_if(!self.is_odd(row));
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
            let mut matrix = Matrix::new(order.clone(), variables);
            let mut xors = Vec::new();
            for _ in 0..dice.within(1..=6) {
                xors.push(Vec::from_iter(
                    (0..dice.below(7)).map(|_| dice.lit(variables)),
                ));
                matrix.push(xors[xors.len() - 1].clone(), true);
            }
            matrix.follow(&[]);
            let reduced = Vec::from_iter(matrix.xors());
            let meets = |model: &Model, xors: &[Vec<Lit>]| {
                xors.iter()
                    .all(|xor| xor.iter().filter(|&&lit| model.holds(lit)).count() % 2 == 1)
            };
            let is_solvable = matrix.implied().is_some();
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
