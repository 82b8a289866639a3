//! The teams that stand behind each engine's name.

use std::sync::Arc;

use super::kind::EngineKind;
use super::{Event, Race};
use crate::cnf::Numbering;
use crate::engine::bmc::BmcTeam;
use crate::engine::cdcl::CdclTeam;
use crate::engine::circuit::{ExhaustiveTeam, SweepTeam};
use crate::engine::dpll::DpllTeam;
use crate::engine::lookahead::LookaheadTeam;
use crate::engine::structure;
use crate::engine::survey::SurveyTeam;
use crate::engine::walk::WalkTeam;
use crate::engine::{Checkpoint, ExtraClauses, PhaseExchange, StepTracer, Task, Team};
use crate::proof::ProofLog;

/// A team in the race, with the log that its members write.
pub(super) struct Entrant<'a> {
    pub(super) kind: EngineKind,
    pub(super) team: Box<dyn Team + 'a>,
    pub(super) proof: Option<ProofLog>,
    /// What a member needed before any had started.
    pub(super) first_bytes: usize,
}

/// The teams of the `planned` engines, each of which has so many members. They get `task` with a log of their own.
pub(super) fn entrants<'a>(
    planned: &[(EngineKind, usize)],
    task: &Task<'a>,
    race: &'a Race,
    numbering: &'a Numbering,
    checkpoint: &Checkpoint,
) -> Vec<Entrant<'a>> {
    let (clauses, phases) = (
        ExtraClauses::new(&task.stop.lockstep),
        PhaseExchange::new(&task.stop.lockstep),
    );
    let tuning = &race.tuning;
    let mut entrants = Vec::new();
    for &(kind, members) in planned {
        let mut enter = |teams: &dyn Fn(Task<'a>) -> Vec<Box<dyn Team + 'a>>| {
            let proof = task.proof.as_ref().map(ProofLog::sibling);
            let own = Task {
                members,
                tracer: race.tracer(kind, numbering),
                proof: proof.clone(),
                ..task.clone()
            };
            for team in teams(own) {
                entrants.push(Entrant {
                    kind,
                    first_bytes: team.member_bytes(),
                    team,
                    proof: proof.clone(),
                });
            }
        };
        match kind {
            EngineKind::Dpll => enter(&|task| {
                let (branching, options) = (race.branching, tuning.dpll);
                vec![Box::new(DpllTeam {
                    task,
                    branching,
                    options,
                })]
            }),
            EngineKind::WalkSat => enter(&|task| {
                vec![Box::new(WalkTeam::new(
                    task,
                    race.walk,
                    tuning.walk,
                    phases.clone(),
                ))]
            }),
            EngineKind::Lookahead => enter(&|task| {
                vec![Box::new(LookaheadTeam::new(
                    task,
                    tuning.lookahead,
                    checkpoint,
                ))]
            }),
            EngineKind::Survey => enter(&|task| {
                let (options, walk) = (tuning.survey, tuning.walk);
                vec![Box::new(SurveyTeam {
                    task,
                    options,
                    walk,
                })]
            }),
            EngineKind::Structure => enter(&|task| {
                structure::teams(task, tuning.structure, tuning.cdcl, clauses.clone())
            }),
            EngineKind::Cdcl => {
                if race.traced != Some(kind) && BmcTeam::suits(task, checkpoint, &tuning.bmc) {
                    enter(&|task| {
                        vec![Box::new(BmcTeam::new(
                            task,
                            tuning.bmc,
                            tuning.cdcl,
                            clauses.clone(),
                        ))]
                    });
                }
                enter(&|task| {
                    let team = CdclTeam::new(task, tuning.cdcl, clauses.clone(), phases.clone());
                    vec![Box::new(team.resuming(checkpoint))]
                });
            }
            EngineKind::Circuit => enter(&|task| {
                let sweep = SweepTeam::new(
                    task.clone(),
                    tuning.circuit,
                    clauses.clone(),
                    !race.engines.is_empty(),
                );
                vec![
                    Box::new(sweep.resuming(checkpoint)),
                    Box::new(ExhaustiveTeam::new(task, tuning.circuit)),
                ]
            }),
        }
    }
    entrants
}

impl Race {
    fn tracer(&self, kind: EngineKind, numbering: &Numbering) -> Option<StepTracer> {
        let observer = self
            .observer
            .clone()
            .filter(|_| self.traced == Some(kind))?;
        Some(StepTracer {
            numbering: numbering.clone(),
            listener: Arc::new(move |step| observer(Event::Traced(step))),
        })
    }
}
