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
use crate::engine::{
    Checkpoint, ExtraClauses, PhaseExchange, StepTracer, TICKS_PER_BYTE, Task, Team,
};
use crate::proof::ProofLog;

/// A team in the race, with the log that its members write.
pub(super) struct Entrant<'a> {
    pub(super) kind: EngineKind,
    pub(super) team: Box<dyn Team + 'a>,
    pub(super) proof: Option<ProofLog>,
    /// What building a member was to cost, before any had started.
    pub(super) building_ticks: u64,
}

/// The teams of the `planned` engines, each of which has so many members. They get `task` with a log of their own.
pub(super) fn entrants<'a>(
    planned: &[(EngineKind, usize)],
    task: &Task<'a>,
    race: &'a Race,
    numbering: &'a Numbering,
    checkpoint: &Checkpoint,
) -> Vec<Entrant<'a>> {
    let clauses = ExtraClauses::new(&task.stop.lockstep);
    let phases = PhaseExchange::new(&task.stop.lockstep);
    let tuning = &race.tuning;
    let mut entrants = Vec::new();
    for &(kind, members) in planned {
        let own_task = || Task {
            members,
            tracer: race.tracer(kind, numbering),
            proof: task.proof.as_ref().map(ProofLog::sibling),
            ..task.clone()
        };
        let mut enter = |proof, team: Box<dyn Team + 'a>| {
            let building_ticks = TICKS_PER_BYTE * team.member_bytes() as u64;
            entrants.push(Entrant {
                kind,
                team,
                proof,
                building_ticks,
            });
        };
        if kind == EngineKind::Cdcl
            && race.traced != Some(kind)
            && BmcTeam::suits(task, checkpoint, &tuning.bmc)
        {
            let task = own_task();
            enter(
                task.proof.clone(),
                Box::new(BmcTeam::new(task, tuning.bmc, tuning.cdcl, clauses.clone())),
            );
        }
        let (task, clauses, phases) = (own_task(), clauses.clone(), phases.clone());
        let proof = task.proof.clone();
        let teams: Vec<Box<dyn Team>> = match kind {
            EngineKind::Dpll => vec![Box::new(DpllTeam {
                task,
                branching: race.branching,
                options: tuning.dpll,
            })],
            EngineKind::WalkSat => vec![Box::new(WalkTeam::new(
                task,
                race.walk,
                tuning.walk,
                phases,
            ))],
            EngineKind::Lookahead => {
                let whole = LookaheadTeam::new(task.clone(), tuning.lookahead, checkpoint);
                let breaks = planned
                    .iter()
                    .any(|&(kind, _)| kind == EngineKind::Structure);
                let broken = (breaks && proof.is_none() && tuning.lookahead.without_symmetry)
                    .then(|| LookaheadTeam::without_symmetry(task, tuning.lookahead, clauses));
                let teams = [whole].into_iter().chain(broken);
                teams.map(|team| Box::new(team) as _).collect()
            }
            EngineKind::Survey => vec![Box::new(SurveyTeam {
                task,
                options: tuning.survey,
                walk: tuning.walk,
            })],
            EngineKind::Structure => structure::teams(task, tuning.structure, tuning.cdcl, clauses),
            EngineKind::Cdcl => vec![Box::new(
                CdclTeam::new(task, tuning.cdcl, clauses, phases).resuming(checkpoint),
            )],
            EngineKind::Circuit => {
                let sweep = SweepTeam::new(
                    task.clone(),
                    tuning.circuit,
                    clauses,
                    !race.engines.is_empty(),
                );
                vec![
                    Box::new(sweep.resuming(checkpoint)),
                    Box::new(ExhaustiveTeam::new(task, tuning.circuit)),
                ]
            }
        };
        for team in teams {
            enter(proof.clone(), team);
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
