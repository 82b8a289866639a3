//! The formula as engines want it: no clause names a variable twice, and variables are numbered densely.
//!
//! Most inputs are like that already and are borrowed, not copied. Renumbering keeps the variables' order.

use std::borrow::Cow;
use std::sync::Arc;

use super::formula::{Constraints, Size};
use super::{Formula, Lit, Model, Var, VarMap};
use crate::sorting::{distinct, sorted};

/// Clauses up to this length are searched for repeats pair by pair; longer ones are sorted.
const PAIRWISE_LENGTH: usize = 16;

/// Unused variables up to this count cost less than renumbering does.
const TOLERATED_UNUSED: usize = 1024;

/// The way back from the variables of a [`Normalised`] formula to those of the input.
#[derive(Clone, Debug)]
pub(crate) struct Numbering {
    input_variables: usize,
    /// The input's variable for each dense one, ascending; `None` if they are the same.
    used: Option<Arc<[Var]>>,
}

impl Numbering {
    pub(crate) fn identity(variables: usize) -> Self {
        Self {
            input_variables: variables,
            used: None,
        }
    }

    pub(crate) fn input_variables(&self) -> usize {
        self.input_variables
    }

    /// How many dense variables there are.
    pub(crate) fn variable_count(&self) -> usize {
        self.used
            .as_deref()
            .map_or(self.input_variables, <[Var]>::len)
    }

    /// The input's name for `lit`. Variables that an engine adds follow those of the input.
    #[inline]
    pub(crate) fn to_input(&self, lit: Lit) -> Lit {
        let Some(used) = &self.used else { return lit };
        let index = lit.var().index();
        let var = used
            .get(index)
            .copied()
            .unwrap_or_else(|| Var::new(self.input_variables + index - used.len()));
        var.with_sign_of(lit)
    }

    pub(crate) fn input_variable(&self, var: Var) -> Var {
        self.to_input(var.positive()).var()
    }

    /// The dense name for a literal of the input, if it has one.
    pub(crate) fn to_dense(&self, lit: Lit) -> Option<Lit> {
        let Some(used) = &self.used else {
            return (lit.var().index() < self.input_variables).then_some(lit);
        };
        let index = used.binary_search(&lit.var()).ok()?;
        Some(Var::new(index).with_sign_of(lit))
    }

    /// The lines in dense names, for a formula without the `dropped` clauses, if each of their variables has one.
    fn carry_over(&self, constraints: &Constraints, dropped: &[usize]) -> Option<Arc<Constraints>> {
        let mut dense = constraints.clone();
        for lit in dense.lines.iter_mut().flat_map(|line| &mut line.lits) {
            *lit = self.to_dense(*lit)?;
        }
        for Size { variables, clauses } in [&mut dense.written, &mut dense.encoded] {
            *clauses -= dropped.partition_point(|index| index < clauses);
            if let Some(used) = &self.used {
                *variables = used.partition_point(|var| var.index() < *variables);
            }
        }
        Some(Arc::new(dense))
    }

    /// A model of the input, in which unused variables are false.
    pub(crate) fn model_of_input(&self, model: Model) -> Model {
        if self.used.is_none() {
            return model;
        }
        let mut expanded = Model::constant(self.input_variables, false);
        for lit in model.literals() {
            expanded.set(self.to_input(lit));
        }
        expanded
    }
}

/// A formula without repeated literals, tautologies or large gaps in its numbering.
pub(crate) struct Normalised<'a> {
    pub(crate) formula: Cow<'a, Formula>,
    pub(crate) numbering: Numbering,
}

impl<'a> Normalised<'a> {
    pub(crate) fn new(input: &'a Formula) -> Self {
        // Tables for all declared variables would dominate memory.
        let is_sparse = input.variable_count() > input.literal_count() / 2 + TOLERATED_UNUSED;
        let numbering = Numbering {
            input_variables: input.variable_count(),
            used: is_sparse.then(|| variables_of(input.literals()).into()),
        };

        if !is_sparse && !input.clauses().any(repeats_a_variable) {
            return Self {
                formula: Cow::Borrowed(input),
                numbering,
            };
        }

        let mut formula = Formula::with_variables(numbering.variable_count());
        let (mut clause, mut dropped) = (Vec::new(), Vec::new());
        for (index, given) in input.clauses().enumerate() {
            clause.clear();
            clause.extend(given.iter().filter_map(|&lit| numbering.to_dense(lit)));
            if repeats_a_variable(&clause) {
                clause = distinct(clause);
                if is_tautology(&clause) {
                    dropped.push(index);
                    continue;
                }
            }
            formula.add_clause(&clause);
        }
        let constraints = input.constraints.as_deref();
        formula.constraints = constraints.and_then(|known| numbering.carry_over(known, &dropped));
        Self {
            formula: Cow::Owned(formula),
            numbering,
        }
    }

    /// The bytes that it holds beside the input.
    pub(crate) fn owned_bytes(&self) -> usize {
        match &self.formula {
            Cow::Borrowed(_) => 0,
            Cow::Owned(formula) => formula.bytes(),
        }
    }

    /// Closes all gaps in the numbering.
    pub(crate) fn drop_unused_variables(&mut self) {
        let is_used = VarMap::named_by(self.formula.variable_count(), self.formula.literals());
        let mut names = VarMap::new(self.formula.variable_count(), Var::new(0));
        let mut used = Vec::new();
        for var in self.formula.variables() {
            if is_used[var] {
                names[var] = Var::new(used.len());
                used.push(self.numbering.input_variable(var));
            }
        }
        if used.len() < self.formula.variable_count() {
            let name = |lit: Lit| names[lit.var()].with_sign_of(lit);
            self.formula.to_mut().rename(used.len(), name);
            self.numbering.used = Some(used.into());
        }
    }
}

pub(crate) fn is_tautology(clause: &[Lit]) -> bool {
    sorted(clause.to_vec())
        .windows(2)
        .any(|pair| pair[0] == !pair[1])
}

pub(crate) fn repeats_a_variable(clause: &[Lit]) -> bool {
    match *clause {
        [a, b] => a.var() == b.var(),
        [a, b, c] => (a.var() == b.var()) | (a.var() == c.var()) | (b.var() == c.var()),
        _ if clause.len() <= PAIRWISE_LENGTH => {
            (1..clause.len()).any(|i| clause[..i].iter().any(|lit| lit.var() == clause[i].var()))
        }
        _ => variables_of(clause).len() < clause.len(),
    }
}

/// The variables of `lits`, in ascending order and each once.
pub(crate) fn variables_of(lits: &[Lit]) -> Vec<Var> {
    distinct(lits.iter().map(|lit| lit.var()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{formula, lit};

    #[test]
    fn clean_input_is_borrowed() {
        let input = formula(&[&[1, -2], &[2, 3, 4, 5]]);
        assert!(matches!(Normalised::new(&input).formula, Cow::Borrowed(_)));
    }

    #[test]
    fn repeats_are_merged_and_tautologies_dropped() {
        let long: Vec<i32> = (1..=20).chain([-7]).collect();
        let input = formula(&[&[2, 1, 2], &[3, -3], &long, &[20]]);
        assert_eq!(*Normalised::new(&input).formula, formula(&[&[1, 2], &[20]]));
    }

    #[test]
    fn sparse_variables_are_renumbered_in_order() {
        let input = formula(&[&[900_000, -5], &[70]]);
        let normalised = Normalised::new(&input);
        assert_eq!(*normalised.formula, formula(&[&[3, -1], &[2]]));
        assert_eq!(normalised.numbering.to_input(lit(-3)), lit(-900_000));
        assert_eq!(normalised.numbering.to_input(lit(4)), lit(900_001));
        assert!(
            input.is_satisfied_by(
                &normalised
                    .numbering
                    .model_of_input(Model::constant(3, true))
            )
        );
    }
}
