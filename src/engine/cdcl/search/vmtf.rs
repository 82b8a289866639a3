//! The focused mode's order of variables: the most recently bumped comes first.
//!
//! Bumping moves a variable to the end of an array and leaves a hole. A bit for each slot says that its variable
//! may be unassigned, so finding the next decision skips holes and assigned variables 64 at a time.
//! Invariant: the bit of every unassigned variable is set, and no word after `top` has a bit set.
//!
//! This is VMTF, variable move-to-front, as in Biere and Fröhlich (SAT 2015).

use crate::cnf::{Lit, Var, VarMap};
use crate::engine::cdcl::store::{Renumbering, Trail};
use crate::sorting::sort_by_rank;

/// The array is packed when it has this many slots a variable.
const SLOTS_PER_VARIABLE: usize = 4;

#[derive(Default)]
pub(crate) struct Vmtf {
    /// A slot is a hole unless its variable's position points back at it.
    slots: Vec<Var>,
    positions: VarMap<u32>,
    open: Vec<u64>,
    top: usize,
    bumped: Vec<u32>,
}

impl Vmtf {
    /// Adds the variables up to `variables`, as the first or as the last to be decided.
    pub(crate) fn grow_to(&mut self, variables: usize, first: bool) {
        let known = self.positions.len();
        let added = (known..variables).map(Var::new);
        self.positions.resize(variables, 0);
        if first {
            self.open.resize(Self::words(variables), 0);
            for var in added {
                self.append(var);
                self.unassign(var);
            }
        } else if known < variables {
            self.lay_out(added.chain(self.in_order()).collect());
        }
    }

    pub(crate) fn renumber(&mut self, renumbering: &Renumbering) {
        self.lay_out(
            self.in_order()
                .filter_map(|var| renumbering.renamed(var))
                .collect(),
        );
    }

    /// Moves the variables of `lits` to the front, in their order.
    pub(super) fn put_first(&mut self, lits: &[Lit]) {
        for lit in lits.iter().rev() {
            self.bump(std::iter::once(lit.var()));
        }
        self.refill();
    }

    /// Puts heavier variables first, and keeps the order of equal ones. All must be unassigned or fixed.
    pub(super) fn sort_by(&mut self, weights: &VarMap<f32>) {
        let mut order = Vec::from_iter(self.in_order());
        // Weights are not negative, so their bits compare as they do.
        sort_by_rank(&mut order, |&var| weights[var].to_bits());
        self.lay_out(order);
    }

    /// Higher for a variable that is decided earlier.
    #[inline]
    pub(crate) fn rank(&self, var: Var) -> u32 {
        self.positions[var]
    }

    #[inline]
    pub(crate) fn unassign(&mut self, var: Var) {
        let position = self.positions[var] as usize;
        self.open[position / 64] |= 1 << (position % 64);
        self.top = self.top.max(position / 64);
    }

    /// The first unassigned variable.
    #[inline]
    pub(crate) fn next(&mut self, trail: &Trail) -> Option<Var> {
        loop {
            let word = self.open.get_mut(self.top)?;
            while *word != 0 {
                let bit = word.ilog2() as usize;
                let var = self.slots[64 * self.top + bit];
                if !trail.is_assigned(var) {
                    return Some(var);
                }
                *word ^= 1 << bit;
            }
            self.top = self.top.checked_sub(1)?;
        }
    }

    /// Moves distinct, assigned variables to the front, keeping their order among themselves.
    pub(crate) fn bump(&mut self, vars: impl ExactSizeIterator<Item = Var>) {
        if self.slots.len() + vars.len() > SLOTS_PER_VARIABLE * self.positions.len() {
            self.lay_out(self.in_order().collect());
        }
        let mut bumped = std::mem::take(&mut self.bumped);
        bumped.extend(vars.map(|var| self.positions[var]));
        bumped.sort_unstable();
        for position in bumped.drain(..).map(|position| position as usize) {
            self.open[position / 64] &= !(1 << (position % 64));
            self.append(self.slots[position]);
        }
        self.bumped = bumped;
    }

    /// Takes every variable to be unassigned, after a time in which the queue was not told.
    pub(crate) fn refill(&mut self) {
        for var in Var::first(self.positions.len()) {
            self.unassign(var);
        }
    }

    fn append(&mut self, var: Var) {
        self.positions[var] = self.slots.len() as u32;
        self.slots.push(var);
    }

    /// All variables, the first to be decided last.
    pub(super) fn in_order(&self) -> impl DoubleEndedIterator<Item = Var> {
        let slots = self.slots.iter().enumerate();
        slots
            .filter(|&(slot, &var)| self.positions[var] as usize == slot)
            .map(|(_, &var)| var)
    }

    fn lay_out(&mut self, order: Vec<Var>) {
        self.slots.clear();
        self.positions.resize(order.len(), 0);
        self.open = vec![0; Self::words(order.len())];
        self.top = 0;
        for var in order {
            self.append(var);
        }
        self.refill();
    }

    fn words(variables: usize) -> usize {
        (SLOTS_PER_VARIABLE * variables).div_ceil(64)
    }
}
