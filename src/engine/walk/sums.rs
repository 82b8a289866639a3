//! A walk on cardinality lines as they are written. In their encoding, one flip would need hundreds of others to follow.
//!
//! Every clause and line is a sum with a *shortfall*, which costs its *penalty* for each unit. A step takes a random sum
//! that falls short, and makes the literal of it true that lowers the total cost most. If none lowers it, that sum's
//! penalty rises, and now and then all penalties fade (after Hutter, Tompkins and Hoos's SAPS, CP 2002, and Lei, Cai, Luo
//! and Hoos, "Efficient Local Search for Pseudo Boolean Optimization", SAT 2021).

use super::Options;
use super::walker::Walk;
use crate::cnf::{Formula, Line, Lit, LitMap, Model, VarMap};
use crate::engine::Rng;
use crate::engine::random::below;

struct Sum {
    /// Negative if the bound is passed.
    shortfall: i64,
    penalty: f32,
    /// One over the mean weight: the least penalty, and its step.
    unit: f32,
    is_listed: bool,
}

pub(super) struct SumWalker<'a> {
    formula: &'a Formula,
    options: &'a Options,
    lits: Formula,
    sums: Vec<Sum>,
    /// The sums that hold a literal, each with its weight there.
    occurrences: LitMap<Vec<(usize, i64)>>,
    /// All sums that fall short, and some that did.
    listed: Vec<usize>,
    model: Model,
    /// The count of flips when each variable was last flipped. Ties go to the oldest.
    flipped_at: VarMap<u64>,
    rng: Rng,
    ticks: u64,
    flips: u64,
    rises: usize,
    is_solved: bool,
}

impl<'a> SumWalker<'a> {
    /// `formula` has no XOR line. `None` unless it has sums, and each can be met.
    pub(super) fn new(
        formula: &'a Formula,
        model: Model,
        rng: Rng,
        options: &'a Options,
    ) -> Option<Self> {
        let ((clauses, lines), variables) = (
            formula.without_encoding()?,
            formula.written_variable_count(),
        );
        let mut walker = Self {
            formula,
            options,
            lits: Formula::new(),
            sums: Vec::new(),
            occurrences: LitMap::new(variables, Vec::new()),
            listed: Vec::new(),
            model,
            flipped_at: VarMap::new(variables, 0),
            rng,
            ticks: 0,
            flips: 0,
            rises: 0,
            is_solved: false,
        };
        let as_line = |clause: &[Lit]| Line::at_least(1, clause.iter().map(|&lit| (1, lit)));
        for line in lines.iter().cloned().chain(clauses.clauses().map(as_line)) {
            let ((terms, bound), index) = (line.normalised(Ok), walker.sums.len());
            let (mut total, mut shortfall) = (0, bound);
            for &(weight, lit) in &terms {
                walker.occurrences[lit].push((index, weight));
                total += weight;
                shortfall -= weight * i64::from(walker.model.holds(lit));
            }
            if total < bound {
                return None;
            }
            let unit = terms.len() as f32 / total.max(1) as f32;
            walker
                .lits
                .add_clause(&Vec::from_iter(terms.iter().map(|term| term.1)));
            walker.sums.push(Sum {
                shortfall,
                penalty: unit,
                unit,
                is_listed: true,
            });
            walker.listed.push(index);
        }
        Some(walker)
    }

    /// By how much making `lit` true would change the cost.
    fn change(&self, lit: Lit) -> f32 {
        let shift = |lit: Lit, sign: i64| {
            self.occurrences[lit].iter().map(move |&(index, weight)| {
                let Sum {
                    shortfall, penalty, ..
                } = self.sums[index];
                penalty * ((shortfall + sign * weight).max(0) - shortfall.max(0)) as f32
            })
        };
        shift(lit, -1).chain(shift(!lit, 1)).sum()
    }

    /// Makes a literal of a sum that falls short true.
    fn mend(&mut self, index: usize) {
        let lits = self.lits.clause(index);
        let (before, after) = lits.split_at(below(&mut self.rng, lits.len() as u64) as usize);
        let candidates = after
            .iter()
            .chain(before)
            .filter(|&&lit| !self.model.holds(lit));
        let mut best = (true, f32::INFINITY, 0, Lit::FILLER);
        for &lit in candidates.take(self.options.sum_candidates) {
            let flipped_at = self.flipped_at[lit.var()];
            let is_tabu = flipped_at > 0 && flipped_at + self.options.sum_tenure > self.flips;
            let rank = (is_tabu, self.change(lit), flipped_at, lit);
            if rank < best {
                best = rank;
            }
            self.ticks +=
                12 + 2 * (self.occurrences[lit].len() + self.occurrences[!lit].len()) as u64;
        }
        let (_, change, _, lit) = best;
        if change >= 0.0 {
            self.penalise(index);
        }
        self.model.set(lit);
        self.flips += 1;
        self.flipped_at[lit.var()] = self.flips;
        for (lit, sign) in [(lit, -1), (!lit, 1)] {
            for &(index, weight) in &self.occurrences[lit] {
                let sum = &mut self.sums[index];
                sum.shortfall += sign * weight;
                if sum.shortfall > 0 && !std::mem::replace(&mut sum.is_listed, true) {
                    self.listed.push(index);
                }
            }
        }
    }

    fn penalise(&mut self, index: usize) {
        self.sums[index].penalty += self.sums[index].unit;
        self.rises += 1;
        if self.rises.is_multiple_of(self.sums.len()) {
            for sum in &mut self.sums {
                sum.penalty = sum.unit + (sum.penalty - sum.unit) * self.options.sum_retention;
            }
        }
    }
}

impl Walk for SumWalker<'_> {
    fn advance(&mut self, ticks: u64, flips: u64) {
        while !self.listed.is_empty() && self.ticks < ticks {
            let place = below(&mut self.rng, self.listed.len() as u64) as usize;
            let index = self.listed[place];
            self.ticks += 20;
            if self.sums[index].shortfall <= 0 {
                self.sums[self.listed.swap_remove(place)].is_listed = false;
            } else {
                self.mend(index);
                if self.flips == flips {
                    break;
                }
            }
        }
        self.is_solved = self
            .listed
            .iter()
            .all(|&index| self.sums[index].shortfall <= 0);
        if self.is_solved {
            self.formula.settle_helpers(&mut self.model);
        }
    }

    fn model(&self) -> Option<&Model> {
        self.is_solved.then_some(&self.model)
    }

    fn ticks(&self) -> u64 {
        self.ticks
    }

    fn flips(&self) -> u64 {
        self.flips
    }
}
