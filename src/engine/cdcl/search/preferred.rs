//! The variables that the user wants decided before all others: at first as listed, and then by their activity.
//!
//! Invariant: the heap holds only those variables, and each of them that is unassigned.

use super::vsids::Vsids;
use crate::cnf::{Lit, Var, VarMap};

pub(super) struct Preferred {
    is_member: VarMap<bool>,
    pub(super) order: Vsids,
}

impl Preferred {
    pub(super) fn new(variables: usize, members: &[Lit]) -> Self {
        Self {
            is_member: VarMap::named_by(variables, members),
            order: Vsids::of_only(variables, members),
        }
    }

    pub(super) fn unassign(&mut self, var: Var) {
        if self.is_member[var] {
            self.order.unassign(var);
        }
    }
}
