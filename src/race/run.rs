//! One run of a race: from the input, through cleaning and the plan, to a checked answer.

use std::sync::Arc;

use super::clean::{Refuted, clean};
use super::plan::Plan;
use super::saving::Saver;
use super::track::Track;
use super::{
    EngineKind, EngineReport, Event, Outcome, Race, RaceError, Verdict, roster, scheduler,
};
use crate::cnf::{Formula, Lit, Normalised, Numbering, Var};
use crate::engine::{Analysis, Hints, Lockstep, Stop, Task, cdcl, recover_gates};
use crate::gates::Circuit;

use crate::proof::ProofLog;

impl Race {
    /// What ends a search that starts now.
    pub(crate) fn stop(&self) -> Stop {
        Stop::new(self.interrupt.clone(), self.time_limit)
    }

    /// Decides `formula`, unless a limit comes first.
    ///
    /// # Errors
    ///
    /// If threads cannot be started, or an engine's model fails the check against `formula`.
    pub fn run(&self, formula: &Formula) -> Result<Outcome, RaceError> {
        let mut stop = self.stop();
        if let Some(outcome) = self.answer_on_sight(formula)? {
            return Ok(outcome);
        }
        if let Some(outcome) = self.run_after_elimination(formula, &stop)? {
            return Ok(outcome);
        }

        if self.is_deterministic {
            stop.lockstep = Lockstep::of(self.threads);
        }
        let mut normalised = Normalised::new(formula);
        let (mut preface, mut removed) = (None, None);
        if self.cleans(&normalised.formula) {
            preface = self.proof_log(normalised.numbering.clone());
            let writer = preface.as_ref().map(ProofLog::writer).unwrap_or_default();
            // A checkpoint is tied to the formula as it is when cleaning has ended.
            let never = Stop::default();
            let stop = if self.keeper.is_some() { &never } else { &stop };
            removed = match clean(&mut normalised, writer, stop) {
                Err(Refuted) => {
                    return Outcome::without_engines(Verdict::Unsatisfiable).with_proof(preface);
                }
                Ok(_) if stop.is_requested() => {
                    return Ok(Outcome::without_engines(Verdict::Unknown));
                }
                Ok(removed) => Some(removed),
            };
        }
        let Normalised {
            formula: cleaned,
            numbering,
        } = &normalised;
        let resumed = self.keeper.as_ref().map(|keeper| keeper.resume(cleaned));
        let checkpoint = resumed
            .transpose()
            .map_err(RaceError::Checkpoint)?
            .unwrap_or_default();
        let dense = |lit: Lit| {
            numbering.to_dense(
                removed
                    .as_ref()
                    .map_or(lit, |removed| removed.representative(lit)),
            )
        };
        let dense_variable = |var: &Var| dense(var.positive()).map(Lit::var);
        let written_inputs = || {
            let has_changed = removed.is_some() && normalised.owned_bytes() > 0;
            let inputs = has_changed
                .then(|| self.circuit_inputs(formula, &stop))
                .flatten();
            Vec::from_iter(inputs.iter().flatten().filter_map(dense_variable))
        };
        let task = Task {
            formula: cleaned,
            analysis: Arc::new(Analysis::new(self.tuning.features, self.tuning.gates)),
            written_inputs: &written_inputs,
            hints: &Hints::new(
                self.phases.iter().copied().filter_map(dense),
                self.preferred.iter().filter_map(dense_variable),
            ),
            // A resumed race must not walk the same walks again.
            seed: self.seed ^ checkpoint.age,
            members: 0,
            tracer: None,
            stop: &stop,
            proof: self
                .proof_log(numbering.clone())
                .map(|log| log.behind(preface)),
        };
        let plan = match self.engines[..] {
            [] => Plan::automatic(task.features(), &checkpoint, self),
            _ => Plan::named(self),
        };
        stop.lockstep.keep_threads(plan.threads.len());
        let learns = plan.teams.iter().any(|&(kind, _)| kind == EngineKind::Cdcl);
        if learns && !cdcl::CdclTeam::can_hold(cleaned) {
            return Err(RaceError::TooLarge);
        }
        self.announce(Event::Planned(&plan.reason));

        let entrants = roster::entrants(&plan.teams, &task, self, numbering, &checkpoint);
        let saver = self
            .keeper
            .as_deref()
            .map(|keeper| Saver::new(keeper, checkpoint));
        let track = Track::new(
            self,
            &stop,
            entrants,
            saver,
            formula.bytes() + normalised.owned_bytes(),
        );
        scheduler::run_threads(&track, &plan)?;
        let mut outcome = track.finish()?;

        if let Verdict::Satisfiable(dense_model) = outcome.verdict {
            let mut model = numbering.model_of_input(dense_model);
            if let Some(removed) = &removed {
                // No engine has seen the variables that cleaning took out, and extension changes only what it must.
                for &lit in self.phases.iter() {
                    if lit.var().index() < model.variable_count()
                        && numbering.to_dense(lit).is_none()
                    {
                        model.set(lit);
                    }
                }
                removed.extend(&mut model);
            }
            if model.variable_count() != formula.variable_count()
                || !formula.is_satisfied_by(&model)
            {
                return Err(RaceError::WrongModel(
                    outcome.winner.map_or("", EngineKind::name),
                ));
            }
            outcome.verdict = Verdict::Satisfiable(model);
        }
        Ok(outcome)
    }

    pub(crate) fn is_out_of_conflicts<'a>(
        &self,
        reports: impl Iterator<Item = &'a EngineReport>,
    ) -> bool {
        let learners = reports.filter(|report| report.kind == EngineKind::Cdcl);
        let conflicts = learners.map(|report| report.count("conflicts"));
        self.conflict_limit
            .is_some_and(|limit| conflicts.sum::<u64>() >= limit)
    }

    /// An engine that the user names gets the formula as written, and a saved search the one that it was saved for.
    /// The encoding of XOR and cardinality lines stays whole too, since engines find it by its place.
    fn cleans(&self, formula: &Formula) -> bool {
        let is_saved_as_written = self
            .keeper
            .as_ref()
            .and_then(|keeper| keeper.is_for(formula));
        let is_wanted = self.engines.is_empty() && self.tuning.race.clean;
        formula.constraints.is_none()
            && is_saved_as_written.map_or(is_wanted, |as_written| !as_written)
    }

    /// The features that the automatic race would go by, unless cleaning refutes `formula`.
    #[cfg(feature = "cli")]
    pub(crate) fn features(&self, formula: &Formula) -> Option<crate::engine::Features> {
        let mut normalised = Normalised::new(formula);
        clean(&mut normalised, Default::default(), &Stop::default()).ok()?;
        Some(crate::engine::Features::of(
            &normalised.formula,
            &self.tuning.features,
        ))
    }

    fn circuit_inputs(&self, formula: &Formula, stop: &Stop) -> Option<Vec<Var>> {
        let Normalised { formula, numbering } = Normalised::new(formula);
        let wiring = recover_gates(&formula, self.tuning.gates, stop, &mut 0)?;
        let sources = Circuit::new(&formula, &wiring).sources().into_iter();
        Some(sources.map(|var| numbering.input_variable(var)).collect())
    }

    pub(super) fn proof_log(&self, numbering: Numbering) -> Option<ProofLog> {
        self.proof_folder
            .as_deref()
            .map(|folder| ProofLog::new(folder, numbering, self.proof_system))
    }

    pub(crate) fn announce(&self, event: Event<'_>) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }
}
