//! racesat as a preprocessor: a smaller formula for any solver, and the [`Map`] that turns its models into the original's.
//!
//! Invariants: a frozen variable keeps its number, and the smaller formula allows the frozen variables just the values
//! that the original does. No model leaves before it is checked against the original.

mod file;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use crate::cnf::{Formula, Lit, Model, Normalised, Var, is_tautology, variables_of};
use crate::engine::Stop;
use crate::engine::cdcl::{Preprocessed, preprocess};

/// The way back from a smaller formula.
#[derive(Debug)]
pub(crate) struct Map {
    original: Formula,
    /// How many of the original's variables are not the helpers of an encoding.
    shown_variables: usize,
    /// The original's variable for each of the smaller formula's.
    kept: FxHashMap<Var, Var>,
    /// As [`Preprocessed::stack`].
    stack: Formula,
}

/// Why an assignment of the smaller formula gives no model.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Misfit {
    #[error("it makes variable {0} both true and false")]
    BothValues(Var),
    #[error("extended, it leaves clause {0} of the original false")]
    Unsatisfied(usize),
}

/// The smaller formula and its map. `frozen` is ascending.
pub(crate) fn simplify(original: Formula, frozen: &[Var]) -> (Formula, Map) {
    let Preprocessed { clauses, stack } =
        preprocess_input(&original, frozen).unwrap_or(Preprocessed {
            clauses: Formula::from_iter([[]]),
            stack: Formula::new(),
        });
    let is_free = |var: &Var| frozen.binary_search(var).is_err();
    let others = variables_of(clauses.literals());
    let free_numbers = (0..).map(Var::new).filter(is_free);
    let renamed = others.into_iter().filter(is_free).zip(free_numbers);
    let numbers: FxHashMap<Var, Var> = frozen
        .iter()
        .map(|&var| (var, var))
        .chain(renamed)
        .collect();

    let variables = numbers.values().max().map_or(0, |last| last.index() + 1);
    let small = clauses.renamed(variables, |lit| numbers[&lit.var()].with_sign_of(lit));
    let map = Map {
        shown_variables: original.written_variable_count(),
        kept: numbers.into_iter().map(|(old, new)| (new, old)).collect(),
        original,
        stack,
    };
    (small, map)
}

/// The formula as it is, and a map that only checks a model and drops the helpers of an encoding.
///
/// A tautology, on which dsr-trim fails, gives way to a copy of a short clause. So LRAT's numbers still fit.
pub(crate) fn unchanged(original: Formula) -> (Formula, Map) {
    const LONGEST_COPY: usize = 64;
    let is_spare = |clause: &&[Lit]| clause.len() <= LONGEST_COPY && !is_tautology(clause);
    let spare = original.clauses().find(is_spare);
    let mut plain = Formula::with_variables(original.variable_count());
    for clause in original.clauses() {
        plain.add_clause(spare.filter(|_| is_tautology(clause)).unwrap_or(clause));
    }
    let map = Map {
        shown_variables: original.written_variable_count(),
        kept: original
            .literals()
            .iter()
            .map(|lit| (lit.var(), lit.var()))
            .collect(),
        original,
        stack: Formula::new(),
    };
    (plain, map)
}

fn preprocess_input(input: &Formula, frozen: &[Var]) -> Option<Preprocessed> {
    if input.has_empty_clause() {
        return None;
    }
    let Normalised { formula, numbering } = Normalised::new(input);
    let dense = frozen
        .iter()
        .filter_map(|var| numbering.to_dense(var.positive()));
    let dense = Vec::from_iter(dense.map(Lit::var));
    let Preprocessed { clauses, stack } = preprocess(&formula, &dense, &Stop::default())?;
    let [clauses, stack] =
        [clauses, stack].map(|part| part.renamed(0, |lit| numbering.to_input(lit)));
    Some(Preprocessed { clauses, stack })
}

impl Map {
    /// The model of the original for these true literals of the smaller formula. Its unlisted variables count as
    /// false, and those that it does not have, such as a caller's own, are ignored.
    pub(crate) fn extend(&self, literals: &[Lit]) -> Result<Model, Misfit> {
        let known = |&lit: &Lit| Some((lit, self.kept.get(&lit.var())?.with_sign_of(lit)));
        let mut model = Model::constant(self.original.variable_count(), false);
        for (_, lit) in literals.iter().filter_map(known) {
            model.set(lit);
        }
        if let Some((given, _)) = literals
            .iter()
            .filter_map(known)
            .find(|&(_, lit)| !model.holds(lit))
        {
            return Err(Misfit::BothValues(given.var()));
        }

        for clause in self.stack.clauses().rev() {
            if !model.satisfies(clause) {
                model.set(clause[0]);
            }
        }
        match self
            .original
            .clauses()
            .position(|clause| !model.satisfies(clause))
        {
            Some(index) => Err(Misfit::Unsatisfied(index + 1)),
            None => Ok(Model::from_fn(self.shown_variables, |var| model.value(var))),
        }
    }
}
