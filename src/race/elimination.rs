//! Gaussian elimination before the race, where the input has dense XOR lines.

use super::{EngineKind, Outcome, Race, RaceError, Verdict};
use crate::cnf::{Elimination, Formula};
use crate::engine::Stop;

impl Race {
    /// The outcome of racing on what elimination leaves, if it leaves less. It writes no proof.
    pub(super) fn run_after_elimination(
        &self,
        formula: &Formula,
        stop: &Stop,
    ) -> Result<Option<Outcome>, RaceError> {
        if formula.constraints.is_none() || self.proof_folder.is_some() || !self.engines.is_empty()
        {
            return Ok(None);
        }

        let mut outcome = match Elimination::of(formula, &|| stop.is_requested()) {
            // A race on the whole formula would not fit a checkpoint of the reduced one.
            None if stop.is_requested() => Outcome::without_engines(Verdict::Unknown),
            None => return Ok(None),
            Some(Elimination::Refuted) => Outcome::without_engines(Verdict::Unsatisfiable),
            Some(Elimination::Reduced(reduction)) => {
                let mut rest = self.clone();
                rest.time_limit = stop.time_left();
                let mut outcome = rest.run(&reduction.formula)?;
                if let Verdict::Satisfiable(model) = &mut outcome.verdict {
                    *model = reduction.extend(model);
                }
                outcome
            }
        };
        if matches!(&outcome.verdict, Verdict::Satisfiable(model) if !formula.is_satisfied_by(model))
        {
            return Err(RaceError::WrongModel(EngineKind::Structure.name()));
        }
        if outcome.verdict != Verdict::Unknown {
            outcome.winner.get_or_insert(EngineKind::Structure);
        }
        Ok(Some(outcome))
    }
}
