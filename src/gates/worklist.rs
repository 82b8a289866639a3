//! Variables that wait for their turn, first in and first out, each at most once.

use std::collections::VecDeque;

use crate::cnf::{Var, VarMap};

#[derive(Default)]
pub(crate) struct Worklist {
    queue: VecDeque<Var>,
    is_queued: VarMap<bool>,
}

impl Worklist {
    pub(crate) fn of_all(variables: usize) -> Self {
        Self {
            queue: Var::first(variables).collect(),
            is_queued: VarMap::new(variables, true),
        }
    }

    pub(crate) fn push(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_queued[var], true) {
            self.queue.push_back(var);
        }
    }

    pub(crate) fn pop(&mut self) -> Option<Var> {
        let var = self.queue.pop_front()?;
        self.is_queued[var] = false;
        Some(var)
    }
}
