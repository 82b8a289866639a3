//! Finding symmetries by individualisation and refinement.
//!
//! A first path singles out literals until every literal is alone. Any other path with the same course of refinement
//! ends in another order of the literals, and the map between the two orders may be a symmetry.
//! Invariant: no map leaves this module before it is checked against the clauses.

use std::cmp::Reverse;

use rand_xoshiro::rand_core::RngCore;
use rustc_hash::FxHashSet;

use super::orbits::Orbits;
use super::partition::Partition;
use crate::cnf::{Lit, LitMap};
use crate::engine::Rng;
use crate::engine::structure::meter::{Meter, Metered};
use crate::engine::structure::residual::{LOOKUP_TICKS, Residual};

/// A longer path means a host of small independent symmetries, which cost much to find and little to leave.
const LONGEST_PATH: usize = 500;
/// The wrong turns after which the search for one symmetry ends.
const PATIENCE: usize = 64;

/// The literals that a symmetry moves, each with its image.
pub(super) type Symmetry = Vec<(Lit, Lit)>;

/// One choice on the first path.
struct Turn {
    lit: Lit,
    /// A position in the cell that it was taken from.
    position: u32,
    mark: usize,
    trace: Vec<u64>,
}

pub(super) struct Finder<'a> {
    residual: &'a Residual,
    clauses: FxHashSet<&'a [Lit]>,
    partition: Partition,
    /// The positions of all literals that are not alone at the root, in the order in which they are singled out.
    agenda: Vec<u32>,
    path: Vec<Turn>,
    /// The literals at the agenda's positions at the end of the first path.
    order: Vec<Lit>,
    ranks: LitMap<u32>,
    patience: usize,
}

impl<'a> Finder<'a> {
    pub(super) fn new(residual: &'a Residual, partition: Partition, meter: &mut Meter) -> Metered<Self> {
        // Breaking bites hardest on variables in many clauses, and on the literal whose truth shortens most of them.
        let priority = |&position: &u32| {
            let lit = partition.lit_at(position);
            let [own, opposite] = [lit, !lit].map(|lit| residual.occurrences.of(lit).len());
            Reverse((own + opposite, opposite, position))
        };
        let shared = partition.lits().zip(0..).filter(|&(lit, _)| partition.cell_of(lit).len() > 1);
        let mut agenda: Vec<_> = shared.map(|(_, position)| position).collect();
        meter.spend(50 * agenda.len())?;
        agenda.sort_by_cached_key(priority);
        let (clauses, ranks) = (residual.clause_set(meter)?, LitMap::new(residual.variables(), 0));
        Ok(Self { residual, clauses, partition, agenda, path: Vec::new(), order: Vec::new(), ranks, patience: 0 })
    }

    /// Whether symmetries carry the first of `lits`, which share a cell, to all the others.
    pub(super) fn are_alike(&mut self, lits: &[Lit], rng: &mut Rng, meter: &mut Meter) -> Metered<bool> {
        let root = self.partition.mark();
        let mut alike = self.walk_first_path(Some(lits[0]), meter)?;
        self.partition.undo(root);
        let mut orbits = Orbits::new(self.residual.variables());
        for &lit in lits {
            if alike && !orbits.are_joined(lits[0], lit) {
                // Random symmetries move nearly everything, so two or three of them join a whole orbit.
                self.ranks.as_mut_slice().fill_with(|| rng.next_u32());
                alike = self.find(0, lit, meter)?.inspect(|symmetry| orbits.join(symmetry)).is_some();
            }
        }
        Ok(alike)
    }

    /// An order of the literals, and for each turn symmetries that fix the earlier ones and move it all they can.
    ///
    /// Images are always tried in that order. So where rows or colours are interchangeable, the symmetries that come
    /// out swap neighbours, and ordering each such pair sorts them all.
    pub(super) fn generators(mut self, meter: &mut Meter) -> Metered<(Vec<Lit>, Vec<Symmetry>)> {
        let mut symmetries = Vec::new();
        if !self.walk_first_path(None, meter)? {
            return Ok((self.order, symmetries));
        }
        self.order.iter().zip(0..).for_each(|(&lit, rank)| self.ranks[lit] = rank);
        let mut orbits = Orbits::new(self.residual.variables());
        for depth in (0..self.path.len()).rev() {
            self.partition.undo(self.path[depth].mark);
            let mut tried = vec![self.path[depth].lit];
            for image in self.images(depth, meter)? {
                meter.spend(5 * tried.len())?;
                if tried.iter().any(|&lit| orbits.are_joined(lit, image)) {
                    continue;
                }
                match self.find(depth, image, meter)? {
                    Some(symmetry) => {
                        orbits.join(&symmetry);
                        symmetries.push(symmetry);
                    }
                    None => tried.push(image),
                }
            }
        }
        Ok((self.order, symmetries))
    }

    /// Singles out `first`, then literals by the agenda, and tells whether that came to an end soon enough.
    fn walk_first_path(&mut self, first: Option<Lit>, meter: &mut Meter) -> Metered<bool> {
        self.path.clear();
        if let Some(lit) = first {
            self.turn(lit, meter)?;
        }
        meter.spend(10 * self.agenda.len())?;
        for at in 0..self.agenda.len() {
            let lit = self.partition.lit_at(self.agenda[at]);
            if self.partition.cell_of(lit).len() > 1 {
                if self.path.len() == LONGEST_PATH {
                    return Ok(false);
                }
                self.turn(lit, meter)?;
            }
        }
        self.order = self.agenda.iter().map(|&position| self.partition.lit_at(position)).collect();
        Ok(true)
    }

    fn turn(&mut self, lit: Lit, meter: &mut Meter) -> Metered<()> {
        let (position, mark) = (self.partition.cell_of(lit).start, self.partition.mark());
        let mut trace = Vec::new();
        self.partition.single_out(lit, meter, |hash| {
            trace.push(hash);
            true
        })?;
        self.path.push(Turn { lit, position, mark, trace });
        Ok(())
    }

    /// The literals that could stand in for the turn at `depth`, by rank.
    fn images(&self, depth: usize, meter: &mut Meter) -> Metered<Vec<Lit>> {
        let cell = self.partition.cell_of(self.partition.lit_at(self.path[depth].position));
        meter.spend(50 + 15 * cell.len())?;
        let mut images: Vec<_> = cell.map(|position| self.partition.lit_at(position)).collect();
        images.sort_unstable_by_key(|&lit| self.ranks[lit]);
        Ok(images)
    }

    fn find(&mut self, depth: usize, image: Lit, meter: &mut Meter) -> Metered<Option<Symmetry>> {
        self.patience = PATIENCE;
        self.follow(depth, image, meter)
    }

    /// Follows the first path from `depth` on, with `image` in place of that turn. Leaves the partition as it was.
    fn follow(&mut self, depth: usize, image: Lit, meter: &mut Meter) -> Metered<Option<Symmetry>> {
        let mark = self.partition.mark();
        let mut expected = self.path[depth].trace.iter();
        let mut found = None;
        if !self.partition.single_out(image, meter, |hash| expected.next() == Some(&hash))? {
            self.patience = self.patience.saturating_sub(1);
        } else if depth + 1 == self.path.len() {
            let images = self.agenda.iter().map(|&position| self.partition.lit_at(position));
            let map: Symmetry = self.order.iter().copied().zip(images).filter(|(from, to)| from != to).collect();
            found = self.is_symmetry(&map, meter)?.then_some(map);
            self.patience = self.patience.saturating_sub(1);
        } else {
            for next in self.images(depth + 1, meter)? {
                if found.is_none() && self.patience > 0 {
                    found = self.follow(depth + 1, next, meter)?;
                }
            }
        }
        self.partition.undo(mark);
        Ok(found)
    }

    /// Whether `map`, a permutation, respects negation and carries every clause to a clause.
    fn is_symmetry(&self, map: &Symmetry, meter: &mut Meter) -> Metered<bool> {
        meter.spend(4 * self.residual.variables() + 5 * self.agenda.len())?;
        let mut images: Vec<_> = Lit::all(self.residual.variables()).collect();
        map.iter().for_each(|&(from, to)| images[from.index()] = to);
        let mut mapped = Vec::new();
        for &(from, to) in map {
            if images[(!from).index()] != !to {
                return Ok(false);
            }
            for clause in self.residual.clauses_with(from) {
                meter.spend(8)?;
                // Each clause is checked once, for its first literal that moves.
                if clause.iter().find(|&&lit| images[lit.index()] != lit) == Some(&from) {
                    meter.spend(LOOKUP_TICKS + 6 * clause.len())?;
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
