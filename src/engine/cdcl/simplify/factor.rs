//! Bounded variable addition: factoring a grid of clauses through a new variable.
//!
//! If each of the literals `l1..la` makes a clause with each of the remainders `R1..Rb`, those a·b clauses become
//! the a+b clauses `x | li` and `~x | Rj`. Both are RAT on their first literal, and resolving on `x` gives the grid back.
//! One more clause, `~x | ~l1 | .. | ~la`, makes `x` a gate, so that search can learn about the group by its name.
//!
//! BVA is from Manthey, Heule and Biere (HVC 2012). Haberlandt, Green and Heule (SAT 2023) found that ties decide
//! what the new variables are worth.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::dense::Dense;
use crate::cnf::{Lit, LitMap, Var, is_tautology};
use crate::engine::Budget;
use crate::engine::cdcl::store::ClauseRef;

/// A clause of the grid: the remainder of base clause number `row`, with the literal `column`.
#[derive(Clone, Copy)]
struct Cell {
    row: u32,
    column: Lit,
    clause: ClauseRef,
}

/// Factors every grid that saves more than `margin` clauses. Returns how many variables were added.
pub(super) fn factor(dense: &mut Dense<'_>, margin: usize, mut budget: Budget<'_>) -> usize {
    let is_due = |lit: &Lit| dense.store.pending[lit.var()].addition && dense.count(*lit) > 1;
    let mut queue: BinaryHeap<_> = Lit::all(dense.variables())
        .filter(is_due)
        .map(|lit| (dense.count(lit), lit))
        .collect();
    let mut grid = Grid::default();
    let mut added = 0;
    while !budget.is_spent(dense.store.ticks())
        && dense.store.mapping.external_variables() < Var::LIMIT
        && let Some((count, base)) = queue.pop()
    {
        if count > dense.count(base) {
            queue.push((dense.count(base), base));
            continue;
        }
        grid.find_cells(dense, base, &mut budget);
        let saving = grid.choose_columns(dense, base);
        if saving > margin as isize {
            budget.extend(dense.store.options.factor_reward * saving as u64);
            let fresh = grid.factor_out(dense, base);
            queue.extend(
                [base, fresh.positive(), fresh.negative()].map(|lit| (dense.count(lit), lit)),
            );
            dense.limit_memory();
            added += 1;
        } else if dense.count(base) <= dense.count(!base) || dense.count(!base) <= 1 {
            dense.store.pending[base.var()].addition = false;
        }
    }
    added
}

#[derive(Default)]
struct Grid {
    /// The clauses of the base literal.
    bases: Vec<ClauseRef>,
    /// Sorted by row, with no row and column twice.
    cells: Vec<Cell>,
    columns: Vec<Lit>,
    in_remainder: LitMap<bool>,
    cell_counts: LitMap<u32>,
}

impl Grid {
    /// Finds every clause that differs from one of `base` in just that literal.
    fn find_cells(&mut self, dense: &mut Dense<'_>, base: Lit, budget: &mut Budget<'_>) {
        self.in_remainder.resize(dense.variables(), false);
        self.cell_counts.resize(dense.variables(), 0);
        dense.copy_clauses_of(base, &mut self.bases);
        self.bases
            .retain(|&clause| dense.lits(clause).len() <= dense.store.options.factor_length);
        self.cells.clear();
        for (row, &clause) in (0..).zip(&self.bases) {
            let rarest = dense
                .lits_without(clause, base)
                .min_by_key(|&lit| dense.count(lit));
            let Some(rarest) = rarest.filter(|_| !budget.is_spent(dense.store.ticks())) else {
                return;
            };
            dense.purge(rarest);
            let lits = dense.lits(clause);
            for &lit in lits {
                self.in_remainder[lit] = lit != base;
            }
            for &other in dense
                .clauses_of(rarest)
                .iter()
                .filter(|&&other| dense.lits(other).len() == lits.len())
            {
                let mut outside = dense
                    .lits(other)
                    .iter()
                    .filter(|&&lit| !self.in_remainder[lit]);
                // The count marks the row's columns for now, so that a repeated clause is taken once.
                if let (Some(&column), None) = (outside.next(), outside.next())
                    && column.var() != base.var()
                    && std::mem::replace(&mut self.cell_counts[column], 1) == 0
                {
                    self.cells.push(Cell {
                        row,
                        column,
                        clause: other,
                    });
                }
            }
            for &lit in lits {
                self.in_remainder[lit] = false;
            }
            for cell in self.cells.iter().rev().take_while(|cell| cell.row == row) {
                self.cell_counts[cell.column] = 0;
            }
        }
    }

    /// Adds the fullest column while that saves more, keeping just the rows that it fills. Returns the clauses saved.
    fn choose_columns(&mut self, dense: &mut Dense<'_>, base: Lit) -> isize {
        let saving = |columns: usize, rows: u32| (columns as isize - 1) * (rows as isize - 1) - 2;
        self.columns.clear();
        self.columns.push(base);
        let mut best_saving = -2;
        let mut kept = Vec::new();
        loop {
            dense.store.accesses += self.cells.len() as u64 / 2;
            for cell in &self.cells {
                self.cell_counts[cell.column] += 1;
            }
            for &column in &self.columns {
                self.cell_counts[column] = 0;
            }
            // Encoders number related variables in a row, so the nearest make a range of values, or of places.
            let merit = |&Cell { column, .. }: &Cell| {
                let distance = column.code().abs_diff(base.code());
                (self.cell_counts[column], Reverse(distance), column)
            };
            let fullest = self.cells.iter().map(merit).max();
            for cell in &self.cells {
                self.cell_counts[cell.column] = 0;
            }
            match fullest {
                Some((rows, _, column)) if saving(self.columns.len() + 1, rows) > best_saving => {
                    self.columns.push(column);
                    best_saving = saving(self.columns.len(), rows);
                    let rows = self.cells.chunk_by(|a, b| a.row == b.row);
                    kept.clear();
                    for row in rows.filter(|row| row.iter().any(|cell| cell.column == column)) {
                        kept.extend(row);
                    }
                    std::mem::swap(&mut self.cells, &mut kept);
                }
                _ => return best_saving,
            }
        }
    }

    fn factor_out(&mut self, dense: &mut Dense<'_>, base: Lit) -> Var {
        let fresh = dense.add_variable();
        self.columns.sort_unstable();
        for &column in &self.columns {
            dense.add(&[fresh.positive(), column]);
        }
        if !is_tautology(&self.columns) {
            let gate = std::iter::once(fresh.positive()).chain(self.columns.iter().copied());
            dense.add(&Vec::from_iter(gate.map(|lit| !lit)));
        }
        let rows = || {
            self.cells
                .chunk_by(|a, b| a.row == b.row)
                .map(|row| self.bases[row[0].row as usize])
        };
        for clause in rows() {
            let mut lits = vec![fresh.negative()];
            lits.extend(dense.lits_without(clause, base));
            dense.add(&lits);
        }
        let chosen = self
            .cells
            .iter()
            .filter(|cell| self.columns.binary_search(&cell.column).is_ok());
        for clause in rows().chain(chosen.map(|cell| cell.clause)) {
            if !dense.is_garbage(clause) {
                dense.remove(clause);
            }
        }
        fresh
    }
}
