//! The search for a few inputs from which all other variables follow.
//!
//! The search adds likely variables until the [`Order`] is complete: the sources of the circuit, then those that occur
//! most often, and the outputs of AND gates last. If that takes too many, it tries the variables in the order of their
//! numbers, in which encoders write gates, and then the sources that the circuit had before cleaning. Then it moves each input to the end of the list in turn, which drops
//! it if it follows from the others.
//! A poor choice costs only time: any complete order is sound.

use std::cmp::Reverse;

use super::order::Order;
use crate::cnf::{Var, VarMap};
use crate::engine::circuit::Options;
use crate::engine::{Budget, Budgeted, Task};
use crate::sorting::ColdSort;

const SORTING_TICKS: usize = 40;

pub(super) enum Search {
    Unfinished,
    /// [`InputSearch::order`] is complete.
    Found,
    Unsuited,
}

pub(super) struct InputSearch<'f> {
    pub(super) order: Order<'f>,
    /// The fewest that have completed the order, and how many at their start have proved needed.
    inputs: Option<Vec<Var>>,
    needed: usize,
    task: &'f Task<'f>,
    guesses: usize,
}

impl<'f> InputSearch<'f> {
    pub(super) fn new(task: &'f Task<'f>) -> Self {
        Self {
            order: Order::new(task.formula),
            inputs: None,
            needed: 0,
            task,
            guesses: 0,
        }
    }

    /// How many inputs are known to be enough.
    pub(super) fn inputs(&self) -> Option<usize> {
        self.inputs.as_ref().map(Vec::len)
    }

    /// Makes one pass over the formula.
    pub(super) fn advance(&mut self, options: &Options, budget: &mut Budget) -> Budgeted<Search> {
        let Some(mut inputs) = self.inputs.clone() else {
            self.inputs = self
                .guess(options, budget)?
                .then(|| self.order.inputs.clone());
            self.guesses += 1;
            return Ok(if self.inputs.is_some() || self.guesses < 3 {
                Search::Unfinished
            } else {
                Search::Unsuited
            });
        };
        if self.needed > options.most_inputs {
            return Ok(Search::Unsuited);
        } else if self.needed >= inputs.len() || inputs.len() <= options.few_inputs {
            let is_complete = self.order.inputs == inputs && self.order.is_complete()
                || self.replay(&inputs, budget)?;
            return Ok(if is_complete {
                Search::Found
            } else {
                Search::Unsuited
            });
        }
        inputs[self.needed..].rotate_left(1);
        if self.replay(&inputs, budget)? && self.order.inputs.len() < inputs.len() {
            self.inputs = Some(self.order.inputs.clone());
        } else {
            self.needed += 1;
        }
        Ok(Search::Unfinished)
    }

    /// Adds inputs, and tells whether few enough complete the order.
    fn guess(&mut self, options: &Options, budget: &mut Budget) -> Budgeted<bool> {
        let order = &mut self.order;
        let mut candidates: Vec<Var> = order.formula.variables().collect();
        let mut spent = 0;
        let sources = match self.guesses {
            0 => self
                .task
                .circuit(&mut spent)
                .map(|circuit| circuit.sources()),
            1 => None,
            _ => {
                spent += Task::PEELING_TICKS * order.formula.literal_count() as u64;
                Some((self.task.written_inputs)())
            }
        };
        budget.extend(spent);
        budget.spend(spent as usize)?;
        let mut is_source = VarMap::new(candidates.len(), false);
        if let Some(sources) = sources {
            for var in sources {
                is_source[var] = true;
            }
            candidates.sort_cold_by_key(|&var| Reverse((is_source[var], order.degree(var))));
        }
        budget.spend(SORTING_TICKS * candidates.len())?;
        order.start_over(budget)?;
        for takes_any in [false, true] {
            for &var in &candidates {
                if !order.is_placed[var]
                    && (takes_any || is_source[var] || !order.is_conjunction(var, budget)?)
                {
                    if order.inputs.len() == options.most_guesses {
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
        for &var in inputs {
            self.order.add_input(var, budget)?;
        }
        Ok(self.order.is_complete())
    }
}
