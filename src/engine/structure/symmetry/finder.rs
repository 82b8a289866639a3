//! Finding symmetries by individualisation and refinement (McKay, "Practical Graph Isomorphism", 1981).
//!
//! A first path singles out literals until every literal is alone. Any other path with the same course of refinement
//! ends in another order of the literals, and the map between the two orders may be a symmetry.
//! Most symmetries move few literals, so the map is guessed long before that end, from the cells in which the two
//! paths differ (after Darga, Sakallah and Markov, "Faster Symmetry Discovery using Sparsity of Symmetries", 2008).
//! Invariant: no map leaves this module before it is checked against the clauses.

use std::cmp::Reverse;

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
    path: Vec<Level>,
    /// Where each literal is in the order that comes with the symmetries.
    ranks: LitMap<u32>,
    dead_ends_left: usize,
    /// Where each of those literals is at the end of the first path.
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
        Ok(Self {
            options,
            residual,
            clauses: residual.clause_set(budget)?,
            partition,
            path: Vec::new(),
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
        let Some(order) = self.walk_first_path(budget)? else {
            return Ok(Default::default());
        };
        let (mut symmetries, mut orbits) = (Vec::new(), Orbits::new(self.residual.variables()));
        for depth in (0..self.path.len()).rev() {
            self.partition.undo(self.path[depth].mark);
            let mut tried = vec![self.path[depth].lit];
            for image in self.candidates(depth, budget)? {
                budget.spend(5 * tried.len())?;
                if tried.iter().any(|&lit| orbits.are_joined(lit, image)) {
                    continue;
                }
                self.dead_ends_left = self.options.dead_ends;
                match self.follow(depth, depth, image, budget)? {
                    Some(symmetry) => {
                        orbits.add(&symmetry);
                        symmetries.push(symmetry);
                    }
                    None => tried.push(image),
                }
            }
        }
        Ok((order, symmetries))
    }

    /// Singles out literals until each is alone. Unless that takes too long, returns those that were not alone at the
    /// root, in the order in which their positions had their turn.
    fn walk_first_path(&mut self, budget: &mut Budget) -> Budgeted<Option<Vec<Lit>>> {
        let partition = &mut self.partition;
        let mut targets = partition.shared();
        budget.spend(60 * targets.len())?;
        // Breaking bites hardest on variables in many clauses, and on the literal whose truth shortens most of them.
        targets.sort_cold_by_key(|&position| {
            let lit = partition.lit_at(position);
            let [own, opposite] = [lit, !lit].map(|lit| self.residual.frequency(lit));
            Reverse((own + opposite, opposite, position))
        });
        for &target in &targets {
            let (lit, cell) = (partition.lit_at(target), partition.cell_at(target));
            if cell.len() > 1 {
                if self.path.len() == self.options.longest_path {
                    return Ok(None);
                }
                let (mark, mut trace) = (partition.mark(), Vec::new());
                partition.single_out(lit, budget, &mut |hash| {
                    trace.push(hash);
                    true
                })?;
                self.path.push(Level {
                    lit,
                    position: cell.start,
                    mark,
                    trace,
                });
            }
        }
        let mut order = Vec::new();
        for position in targets {
            let lit = partition.lit_at(position);
            self.ranks[lit] = order.len() as u32;
            self.final_positions[lit] = position;
            order.push(lit);
        }
        Ok(Some(order))
    }

    /// The literals that could stand in for that of the level at `depth`, by rank.
    fn candidates(&self, depth: usize, budget: &mut Budget) -> Budgeted<Vec<Lit>> {
        let cell = self.partition.cell_at(self.path[depth].position);
        budget.spend(50 + 15 * cell.len())?;
        let mut images = self.partition.lits_at(&cell).to_vec();
        images.sort_cold_by_key(|&lit| self.ranks[lit]);
        Ok(images)
    }

    /// Follows the first path, which it left at the level `fork`, with `image` in place of the literal at `depth`. Leaves
    /// the partition as it was.
    fn follow(
        &mut self,
        fork: usize,
        depth: usize,
        image: Lit,
        budget: &mut Budget,
    ) -> Budgeted<Option<Symmetry>> {
        let mark = self.partition.mark();
        let mut expected = self.path[depth].trace.iter();
        let mut found = None;
        if self
            .partition
            .single_out(image, budget, &mut |hash| expected.next() == Some(&hash))?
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
                        found = self.follow(fork, depth + 1, next, budget)?;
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
            let members = self.partition.lits_at(&cell).iter().copied();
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
        let is_symmetry =
            !map.is_empty() && map.iter().all(keeps_negation) && self.keeps_clauses(map, budget)?;
        for &(from, _) in map {
            self.images[from.index()] = from;
        }
        Ok(is_symmetry)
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
