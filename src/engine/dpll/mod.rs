//! The Davis-Putnam-Logemann-Loveland procedure: assign what is forced or harmless, else branch, and on a conflict
//! try the other side of the latest branch.
//!
//! [`watches`] finds units and conflicts. The [`open`] clauses give the pure literals and the weights to branch by, and
//! tell when every clause is true. The [`search`] keeps its own stack, so depth is no limit.
//!
//! From Davis, Logemann and Loveland (1962).

mod open;
mod options;
mod search;
#[cfg(test)]
mod tests;
#[cfg(feature = "cli")]
mod tree;
mod watches;

#[cfg(feature = "cli")]
pub(crate) use tree::SearchTree;

pub(crate) use options::Options;

use super::{Engine, Task, Team};
use search::Search;

/// How DPLL picks the variable to branch on, among those that still occur in an open clause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Branching {
    /// The variable that occurs most in short clauses, with both signs
    #[default]
    Weighted,
    /// As in textbooks: the lowest variable, true first, and pure literals before units
    First,
}

/// Members would all do the same, so one is enough.
pub(crate) struct DpllTeam<'a> {
    pub(crate) task: Task<'a>,
    pub(crate) branching: Branching,
    pub(crate) options: Options,
}

impl Team for DpllTeam<'_> {
    fn member(&self, _index: usize) -> Box<dyn Engine + '_> {
        Box::new(Search::new(self))
    }

    fn member_bytes(&self) -> usize {
        // A literal has a watch, a place in the arena and an occurrence, a clause a header and a state, and a variable
        // two lists, weights and bounds, and two places on stacks.
        let formula = self.task.formula;
        24 * formula.literal_count() + 16 * formula.clause_count() + 64 * formula.variable_count()
    }
}
