//! The search for a few inputs from which all other variables follow.
//!
//! The search adds likely variables until the [`Order`] is complete: the sources of the circuit, then those that occur
//! most often, and the outputs of AND gates last. Then it moves each input to the end of the list in turn, which drops
//! it if it follows from the others.
//! A poor choice costs only time: any complete order is sound.

use std::cmp::Reverse;

use super::order::Order;
use crate::cnf::{Formula, Var, VarMap};
use crate::engine::{Budget, Budgeted};

/// No machine tries the values of more inputs, even where most of them can be skipped.
const MOST_INPUTS: usize = 56;
/// The search is abandoned at this many inputs, since too few of them would be dropped again.
const MOST_GUESSES: usize = 80;
/// Trying all values of this many inputs takes less time than looking for fewer.
const FEW_INPUTS: usize = 20;
const SORTING_TICKS: usize = 40;

pub(super) enum Report {
    Searching,
    /// [`InputSearch::order`] is complete.
    Found,
    Unsuited,
}

pub(super) struct InputSearch<'f> {
    pub(super) order: Order<'f>,
    /// The fewest that have completed the order, and how many at their start have proved needed.
    inputs: Option<Vec<Var>>,
    needed: usize,
    is_source: VarMap<bool>,
}

impl<'f> InputSearch<'f> {
    pub(super) fn new(formula: &'f Formula, is_source: VarMap<bool>) -> Self {
        Self {
            order: Order::new(formula),
            inputs: None,
            needed: 0,
            is_source,
        }
    }

    /// How many inputs are known to be enough.
    pub(super) fn inputs(&self) -> Option<usize> {
        self.inputs.as_ref().map(Vec::len)
    }

    /// Makes one pass over the formula.
    pub(super) fn advance(&mut self, budget: &mut Budget) -> Budgeted<Report> {
        let Some(mut inputs) = self.inputs.clone() else {
            self.inputs = self.guess(budget)?.then(|| self.order.inputs.clone());
            return Ok(if self.inputs.is_some() {
                Report::Searching
            } else {
                Report::Unsuited
            });
        };
        if self.needed > MOST_INPUTS {
            return Ok(Report::Unsuited);
        } else if self.needed >= inputs.len() || inputs.len() <= FEW_INPUTS {
            let is_complete = self.order.inputs == inputs && self.order.is_complete()
                || self.replay(&inputs, budget)?;
            return Ok(if is_complete {
                Report::Found
            } else {
                Report::Unsuited
            });
        }
        inputs[self.needed..].rotate_left(1);
        if self.replay(&inputs, budget)? && self.order.inputs.len() < inputs.len() {
            self.inputs = Some(self.order.inputs.clone());
        } else {
            self.needed += 1;
        }
        Ok(Report::Searching)
    }

    /// Adds inputs, and tells whether few enough complete the order.
    fn guess(&mut self, budget: &mut Budget) -> Budgeted<bool> {
        let order = &mut self.order;
        let is_source = &self.is_source;
        let mut candidates: Vec<Var> = Var::first(order.formula.variable_count()).collect();
        candidates.sort_by_cached_key(|&var| Reverse((is_source[var], order.degree(var))));
        budget.spend(SORTING_TICKS * candidates.len())?;
        order.start_over(budget)?;
        for takes_any in [false, true] {
            for &var in &candidates {
                if !order.is_placed(var) && (takes_any || !order.is_conjunction(var, budget)?) {
                    if order.inputs.len() == MOST_GUESSES {
                        return Ok(false);
                    }
                    order.add_input(var, budget)?;
                }
            }
        }
        Ok(true)
    }

    /// Adds `inputs` in this order, and tells whether that completes it: the search for definitions is not exhaustive.
    fn replay(&mut self, inputs: &[Var], budget: &mut Budget) -> Budgeted<bool> {
        self.order.start_over(budget)?;
        inputs
            .iter()
            .try_for_each(|&var| self.order.add_input(var, budget))?;
        Ok(self.order.is_complete())
    }
}
