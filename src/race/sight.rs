//! The answers that need no engine, and so none of the tables that engines build.

use super::{Outcome, Race, RaceError, Verdict};
use crate::cnf::{Formula, Lit, Model, Numbering, Units, Var};
use crate::engine::Hints;

impl Race {
    /// Refutes a formula with an empty clause. The automatic race also propagates the units of a large formula, and
    /// tries them and the phases as a model, with one value for all other variables.
    pub(super) fn answer_on_sight(&self, formula: &Formula) -> Result<Option<Outcome>, RaceError> {
        if formula.has_empty_clause() {
            return self.refute_by_propagation(formula).map(Some);
        } else if !self.engines.is_empty() {
            return Ok(None);
        }
        let variables = formula.variable_count();
        let phases = self
            .phases
            .iter()
            .filter(|lit| lit.var().index() < variables);
        let hints = Hints::new(phases.copied(), std::iter::empty());
        let mut model = complete(formula, |var| hints.phase(var));
        if model.is_none() && formula.literal_count() >= self.tuning.race.propagating_literals {
            let units = Units::of(formula, drop);
            if units.have_clashed {
                return self.refute_by_propagation(formula).map(Some);
            }
            model = complete(formula, |var| units.value(var).or_else(|| hints.phase(var)));
        }
        Ok(model.map(|model| Outcome::without_engines(Verdict::Satisfiable(model))))
    }

    /// The proof is just the empty clause.
    fn refute_by_propagation(&self, formula: &Formula) -> Result<Outcome, RaceError> {
        let log = self.proof_log(Numbering::identity(formula.variable_count()));
        Outcome::without_engines(Verdict::Unsatisfiable).with_proof(log)
    }
}

/// A model that has the `known` values, and one value for all other variables.
fn complete(formula: &Formula, known: impl Fn(Var) -> Option<bool>) -> Option<Model> {
    let satisfies = |&others: &bool| {
        let holds = |lit: &Lit| known(lit.var()).unwrap_or(others) == lit.is_positive();
        formula.clauses().all(|clause| clause.iter().any(holds))
    };
    let others = [false, true].into_iter().find(satisfies)?;
    Some(Model::from_fn(formula.variable_count(), |var| {
        known(var).unwrap_or(others)
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_refutes, lit};

    #[test]
    fn propagation_decides_a_long_chain_without_an_engine() {
        let link = |number: i32| vec![lit(number), lit(-number - 1)];
        let mut chain: Formula = (1..30).map(link).collect();
        chain.add_clause(&[lit(20)]);
        chain.add_clause(&[lit(-25)]);
        let mut race = Race::new().proof_in(std::env::temp_dir());
        race.tuning.race.propagating_literals = 40;
        let outcome = race.run(&chain).unwrap();
        assert!(outcome.engines.is_empty());
        assert!(matches!(outcome.verdict, Verdict::Satisfiable(m) if chain.is_satisfied_by(&m)));

        chain.add_clause(&[lit(-1), lit(30)]);
        let outcome = race.run(&chain).unwrap();
        assert!(outcome.engines.is_empty());
        assert_refutes(&chain, &mut outcome.proof.unwrap());
    }
}
