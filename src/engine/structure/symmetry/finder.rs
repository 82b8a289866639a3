//! Finding symmetries by individualisation and refinement (McKay, "Practical Graph Isomorphism", 1981).
//!
//! A first path singles out literals until every literal is alone. Any other path with the same course of refinement
//! ends in another order of the literals, and the map between the two orders may be a symmetry.
//! Most symmetries move few literals, so the map is guessed long before that end, from the cells in which the two
//! paths differ (after Darga, Sakallah and Markov, "Faster Symmetry Discovery using Sparsity of Symmetries", 2008).
//! Invariant: no map leaves this module before it is checked against the clauses.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::orbits::Orbits;
use super::partition::Partition;
use crate::cnf::{Lit, LitMap};
use crate::engine::structure::{LOOKUP_TICKS, Options, Residual};
use crate::engine::{Budget, Budgeted};
use crate::sorting::ColdSort;

/// The literals that a symmetry moves, each with its image.
pub(super) type Symmetry = Vec<(Lit, Lit)>;

/// One choice on the first path.
struct Level {
    lit: Lit,
    /// A position in the cell that it was taken from.
    position: u32,
    mark: usize,
    trace: Vec<u64>,
}

pub(super) struct Finder<'a> {
    residual: &'a Residual,
    options: &'a Options,
    clauses: FxHashSet<&'a [Lit]>,
    partition: Partition,
    /// The positions of all literals that are not alone at the root, in the order in which they are singled out.
    targets: Vec<u32>,
    path: Vec<Level>,
    /// The literals at those positions at the end of the first path.
    order: Vec<Lit>,
    ranks: LitMap<u32>,
    dead_ends_left: usize,
    /// Where each literal is at the end of the first path.
    final_positions: LitMap<u32>,
    /// The identity, except while a map is checked.
    images: Vec<Lit>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(
        residual: &'a Residual,
        options: &'a Options,
        partition: Partition,
        budget: &mut Budget,
    ) -> Budgeted<Self> {
        // Breaking bites hardest on variables in many clauses, and on the literal whose truth shortens most of them.
        let priority = |&position: &u32| {
            let lit = partition.lit_at(position);
            let [own, opposite] = [lit, !lit].map(|lit| residual.frequency(lit));
            Reverse((own + opposite, opposite, position))
        };
        let shared = partition
            .lits()
            .zip(0..)
            .filter(|&(lit, _)| partition.cell_of(lit).len() > 1);
        let mut targets: Vec<_> = shared.map(|(_, position)| position).collect();
        budget.spend(50 * targets.len())?;
        targets.sort_cold_by_key(priority);
        Ok(Self {
            options,
            residual,
            clauses: residual.clause_set(budget)?,
            partition,
            targets,
            path: Vec::new(),
            order: Vec::new(),
            ranks: LitMap::new(residual.variables(), 0),
            dead_ends_left: 0,
            final_positions: LitMap::new(residual.variables(), 0),
            images: Lit::all(residual.variables()).collect(),
        })
    }

    /// An order of the literals, and for each level symmetries that fix the earlier ones and move it all they can.
    ///
    /// Images are always tried in that order. So where rows or colours are interchangeable, the symmetries that come
    /// out swap neighbours, and ordering each such pair sorts them all.
    pub(super) fn generators(mut self, budget: &mut Budget) -> Budgeted<(Vec<Lit>, Vec<Symmetry>)> {
        let mut symmetries = Vec::new();
        if !self.walk_first_path(budget)? {
            return Ok((self.order, symmetries));
        }
        for (&lit, rank) in self.order.iter().zip(0..) {
            self.ranks[lit] = rank;
        }
        for (lit, position) in self.partition.lits().zip(0..) {
            self.final_positions[lit] = position;
        }
        let mut orbits = Orbits::new(self.residual.variables());
        for depth in (0..self.path.len()).rev() {
            self.partition.undo(self.path[depth].mark);
            let mut tried = vec![self.path[depth].lit];
            for image in self.candidates(depth, budget)? {
                budget.spend(5 * tried.len())?;
                if tried.iter().any(|&lit| orbits.are_joined(lit, image)) {
                    continue;
                }
                self.dead_ends_left = self.options.dead_ends;
                match self.follow(depth..=depth, image, budget)? {
                    Some(symmetry) => {
                        for &(from, to) in &symmetry {
                            orbits.join(from, to);
                        }
                        symmetries.push(symmetry);
                    }
                    None => tried.push(image),
                }
            }
        }
        Ok((self.order, symmetries))
    }

    /// Singles out literals in the order of the targets, and tells whether that came to an end soon enough.
    fn walk_first_path(&mut self, budget: &mut Budget) -> Budgeted<bool> {
        budget.spend(10 * self.targets.len())?;
        for at in 0..self.targets.len() {
            let lit = self.partition.lit_at(self.targets[at]);
            if self.partition.cell_of(lit).len() > 1 {
                if self.path.len() == self.options.longest_path {
                    return Ok(false);
                }
                let (position, mark) = (self.partition.cell_of(lit).start, self.partition.mark());
                let mut trace = Vec::new();
                self.partition.single_out(lit, budget, |hash| {
                    trace.push(hash);
                    true
                })?;
                self.path.push(Level {
                    lit,
                    position,
                    mark,
                    trace,
                });
            }
        }
        self.order = self
            .targets
            .iter()
            .map(|&position| self.partition.lit_at(position))
            .collect();
        Ok(true)
    }

    /// The literals that could stand in for that of the level at `depth`, by rank.
    fn candidates(&self, depth: usize, budget: &mut Budget) -> Budgeted<Vec<Lit>> {
        let cell = self
            .partition
            .cell_of(self.partition.lit_at(self.path[depth].position));
        budget.spend(50 + 15 * cell.len())?;
        let mut images: Vec<_> = cell
            .map(|position| self.partition.lit_at(position))
            .collect();
        images.sort_cold_by_key(|&lit| self.ranks[lit]);
        Ok(images)
    }

    /// Follows the first path, which it left at the first of `levels`, with `image` in place of the last of them. Leaves
    /// the partition as it was.
    fn follow(
        &mut self,
        levels: RangeInclusive<usize>,
        image: Lit,
        budget: &mut Budget,
    ) -> Budgeted<Option<Symmetry>> {
        let ((fork, depth), mark) = (levels.into_inner(), self.partition.mark());
        let mut expected = self.path[depth].trace.iter();
        let mut found = None;
        if self
            .partition
            .single_out(image, budget, |hash| expected.next() == Some(&hash))?
        {
            let is_last = depth + 1 == self.path.len();
            // A guess reads every cell that has split since the fork, so guesses grow rarer on the way.
            if is_last || (depth + 1 - fork).is_power_of_two() {
                let map = self.guess(fork, budget)?;
                found = self.is_symmetry(&map, budget)?.then_some(map);
            }
            if found.is_none() && !is_last {
                for next in self.candidates(depth + 1, budget)? {
                    if found.is_none() && self.dead_ends_left > 0 {
                        found = self.follow(fork..=depth + 1, next, budget)?;
                    }
                }
            }
        }
        self.dead_ends_left = self
            .dead_ends_left
            .saturating_sub(usize::from(found.is_none()));
        self.partition.undo(mark);
        Ok(found)
    }

    /// The permutation that leaves alone each literal which is in the same cell on both paths. The others are matched
    /// within their cells in the first path's final order, which tends to list the entries of all rows alike.
    fn guess(&self, fork: usize, budget: &mut Budget) -> Budgeted<Symmetry> {
        let mut images = Vec::new();
        for cell in self.partition.cells_split_since(self.path[fork].mark) {
            budget.spend(20 + 3 * cell.len())?;
            let members = cell.clone().map(|position| self.partition.lit_at(position));
            let known = images.len();
            images.extend(members.filter(|&lit| !cell.contains(&self.final_positions[lit])));
            if images.len() > known + 1 {
                images[known..].sort_cold_by_key(|&lit| self.final_positions[lit]);
            }
        }
        budget.spend(30 * images.len())?;
        let mut sources = images.clone();
        sources.sort_cold_by_key(|&lit| self.final_positions[lit]);
        Ok(sources
            .into_iter()
            .zip(images)
            .filter(|(from, to)| from != to)
            .collect())
    }

    /// `map` is a permutation.
    fn is_symmetry(&mut self, map: &Symmetry, budget: &mut Budget) -> Budgeted<bool> {
        for &(from, to) in map {
            self.images[from.index()] = to;
        }
        let keeps_negation = |&(from, to): &(Lit, Lit)| self.images[(!from).index()] == !to;
        let verdict = if !map.is_empty() && map.iter().all(keeps_negation) {
            self.keeps_clauses(map, budget)
        } else {
            Ok(false)
        };
        for &(from, _) in map {
            self.images[from.index()] = from;
        }
        verdict
    }

    /// Whether `images` carries every clause to a clause.
    fn keeps_clauses(&self, map: &Symmetry, budget: &mut Budget) -> Budgeted<bool> {
        let images = &self.images;
        let mut mapped = Vec::new();
        for &(from, _) in map {
            for clause in self.residual.clauses_with(from) {
                budget.spend(12)?;
                // Each clause is checked once, for its first literal that moves.
                if clause.iter().find(|&&lit| images[lit.index()] != lit) == Some(&from) {
                    budget.spend(2 * LOOKUP_TICKS + 6 * clause.len())?;
                    mapped.clear();
                    mapped.extend(clause.iter().map(|lit| images[lit.index()]));
                    mapped.sort_unstable();
                    if !self.clauses.contains(&mapped[..]) {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }
}
