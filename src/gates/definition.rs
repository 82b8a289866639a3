//! Finding the clauses that define a variable: a subset that, with the variable struck out, has no model.
//!
//! AND gates of any width, equivalences among them, are found by their shape (Eén and Biere, "Effective Preprocessing
//! in SAT through Variable and Clause Elimination", 2005). Everything else with few inputs (XOR, if-then-else,
//! majority and irregular functions) is found by its meaning (Fleury and Biere, "Mining Definitions in Kissat with
//! Kittens", 2021), here by truth table, and then pruned clause by clause.

use super::table::{Table, conjunction, tabulate};
use crate::cnf::{Lit, LitMap, Var};

const TABLE_CLAUSE_LENGTH: usize = 6;
const TABLE_CLAUSES: usize = 64;

/// Scratch space for the search, over clauses that are named by a `C`.
pub(crate) struct Definitions<C> {
    marked: LitMap<bool>,
    short: Vec<C>,
    tabled: Vec<(C, Table)>,
    /// The clauses of the definition found last.
    defining: Vec<C>,
}

impl<C: Copy + Ord> Definitions<C> {
    pub(crate) fn new(variables: usize) -> Self {
        Self {
            marked: LitMap::new(variables, false),
            short: Vec::new(),
            tabled: Vec::new(),
            defining: Vec::new(),
        }
    }

    /// If `var` has a definition, moves its clauses to the front of both sides, and returns how many each has.
    pub(crate) fn move_to_front<'c>(
        &mut self,
        lits: &impl Fn(C) -> &'c [Lit],
        var: Var,
        sides: &mut [Vec<C>; 2],
    ) -> Option<[usize; 2]> {
        self.defining.clear();
        // An AND that is written row by row has one clause on one side, and three or more on the other.
        let may_be_table =
            sides.iter().all(|side| !side.is_empty()) && sides[0].len() + sides[1].len() >= 4;
        let mut outputs = var.literals().into_iter();
        let found = outputs.any(|output| self.find_and(lits, output, [&sides[0], &sides[1]]))
            || may_be_table && self.find_by_table(lits, var, sides);
        self.defining.sort_unstable();
        found.then(|| {
            sides.each_mut().map(|side| {
                let mut count = 0;
                for index in 0..side.len() {
                    if self.defining.binary_search(&side[index]).is_ok() {
                        side.swap(count, index);
                        count += 1;
                    }
                }
                count
            })
        })
    }

    fn find_and<'c>(
        &mut self,
        lits: &impl Fn(C) -> &'c [Lit],
        output: Lit,
        sides: [&[C]; 2],
    ) -> bool {
        let Some(base) = visit_ands(&mut self.marked, lits, output, sides, |_| true) else {
            return false;
        };
        for &lit in lits(base) {
            self.marked[!lit] = lit != output;
        }
        self.defining.push(base);
        for (clause, input) in implied(lits, output, sides) {
            if std::mem::take(&mut self.marked[input]) {
                self.defining.push(clause);
            }
        }
        true
    }

    fn find_by_table<'c>(
        &mut self,
        lits: &impl Fn(C) -> &'c [Lit],
        var: Var,
        sides: &[Vec<C>; 2],
    ) -> bool {
        self.select_short_clauses(lits, sides);
        let mut inputs = Vec::with_capacity(2 * TABLE_CLAUSE_LENGTH);
        let mut models = [u64::MAX; _];
        self.tabled.clear();
        for &clause in &self.short {
            let Some(table) = tabulate(lits(clause), var, &mut inputs) else {
                continue;
            };
            self.tabled.push((clause, table));
            models = conjunction(models, table);
            if models == Table::default() {
                self.keep_needed_clauses();
                return true;
            }
        }
        false
    }

    /// The short clauses, shortest first, but for those with a literal that no other contradicts: that satisfies them.
    fn select_short_clauses<'c>(&mut self, lits: &impl Fn(C) -> &'c [Lit], sides: &[Vec<C>; 2]) {
        let short = || {
            let is_short = |clause: &&C| lits(**clause).len() <= TABLE_CLAUSE_LENGTH;
            sides
                .iter()
                .flat_map(move |side| side.iter().filter(is_short).take(TABLE_CLAUSES / 2))
                .copied()
        };
        for &lit in short().flat_map(lits) {
            self.marked[lit] = true;
        }
        self.short.clear();
        self.short
            .extend(short().filter(|&clause| lits(clause).iter().all(|&lit| self.marked[!lit])));
        for &lit in short().flat_map(lits) {
            self.marked[lit] = false;
        }
        self.short
            .sort_unstable_by_key(|&clause| (lits(clause).len(), clause));
    }

    /// Of the tabled clauses, which have no model, keeps those without which the rest would have one.
    fn keep_needed_clauses(&mut self) {
        let mut kept = [u64::MAX; _];
        while let Some((clause, table)) = self.tabled.pop() {
            let others = self.tabled.iter().map(|entry| entry.1);
            if others.fold(kept, conjunction) != Table::default() {
                kept = conjunction(kept, table);
                self.defining.push(clause);
            }
        }
    }
}

/// The binary clauses among those of `!output`, each with the literal that `output` implies.
fn implied<'c, C: Copy>(
    lits: &impl Fn(C) -> &'c [Lit],
    output: Lit,
    sides: [&[C]; 2],
) -> impl Iterator<Item = (C, Lit)> {
    sides[usize::from(output.is_positive())]
        .iter()
        .filter_map(move |&clause| match *lits(clause) {
            [a, b] => Some((clause, if a == !output { b } else { a })),
            _ => None,
        })
}

/// Shows `accept` each clause `output | ~a | ~b | ...` that comes with `~output | a`, `~output | b`, ..., and returns
/// the first that it accepts. `sides` are the clauses of the variable's positive and of its negative literal.
pub(super) fn visit_ands<'c, C: Copy>(
    marked: &mut LitMap<bool>,
    lits: &impl Fn(C) -> &'c [Lit],
    output: Lit,
    sides: [&[C]; 2],
    mut accept: impl FnMut(C) -> bool,
) -> Option<C> {
    for (_, input) in implied(lits, output, sides) {
        marked[input] = true;
    }
    let is_covered = |&lit: &Lit| lit == output || marked[!lit];
    let is_base = |&clause: &C| lits(clause).iter().all(is_covered) && accept(clause);
    let base = sides[usize::from(!output.is_positive())]
        .iter()
        .copied()
        .find(is_base);
    for (_, input) in implied(lits, output, sides) {
        marked[input] = false;
    }
    base
}
