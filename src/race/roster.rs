//! The engines that can race: their names, and how each one's team is made.

use std::fmt;

use super::Race;
use crate::engine::cdcl::CdclTeam;
use crate::engine::circuit::CircuitTeam;
use crate::engine::dpll::DpllTeam;
use crate::engine::lookahead::LookaheadTeam;
use crate::engine::structure::StructureTeam;
use crate::engine::survey::SurveyTeam;
use crate::engine::walk::WalkTeam;
use crate::engine::{Checkpoint, ExtraClauses, PhaseExchange, Task, Team};

/// Where teams leave things for one another.
#[derive(Default)]
pub(super) struct Commons {
    extra_clauses: ExtraClauses,
    phases: PhaseExchange,
}

/// A search method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum EngineKind {
    /// Backtracking search with unit propagation and pure literals.
    Dpll,
    /// Local search, which can only find models.
    WalkSat,
    /// Backtracking search that tries many literals before each branch: the way to refute random formulas.
    Lookahead,
    /// Reasoning about XORs, cardinality and symmetry. It answers only some formulas.
    Structure,
    /// Clause learning with simplification: the engine for structured formulas.
    Cdcl,
    /// Survey-inspired decimation, which finds models of large random formulas near the threshold.
    Survey,
    /// SAT sweeping and simulation: the engine for equivalence checks, and for circuits with few inputs.
    Circuit,
}

impl EngineKind {
    /// The engines that users can name.
    #[cfg(feature = "cli")]
    pub(crate) const NAMEABLE: &[Self] = &[
        Self::Dpll,
        Self::WalkSat,
        Self::Lookahead,
        Self::Cdcl,
        Self::Survey,
        Self::Structure,
        Self::Circuit,
    ];

    /// The engine's name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dpll => "dpll",
            Self::WalkSat => "walksat",
            Self::Lookahead => "lookahead",
            Self::Structure => "structure",
            Self::Cdcl => "cdcl",
            Self::Survey => "survey",
            Self::Circuit => "circuit",
        }
    }

    /// Whether the engine can refute a formula, and not only satisfy it.
    #[cfg(feature = "cli")]
    pub(crate) fn can_refute(self) -> bool {
        match self {
            Self::Dpll | Self::Lookahead | Self::Cdcl | Self::Structure | Self::Circuit => true,
            Self::WalkSat | Self::Survey => false,
        }
    }

    /// Whether the engine answers every formula, given the time.
    pub(crate) fn is_complete(self) -> bool {
        match self {
            Self::Dpll | Self::Lookahead | Self::Cdcl => true,
            Self::WalkSat | Self::Survey | Self::Structure | Self::Circuit => false,
        }
    }

    /// Whether several members answer sooner than one.
    pub(super) fn gains_from_threads(self) -> bool {
        match self {
            Self::Dpll | Self::Structure | Self::Survey => false,
            Self::WalkSat | Self::Lookahead | Self::Cdcl | Self::Circuit => true,
        }
    }

    pub(super) fn team<'a>(
        self,
        task: Task<'a>,
        race: &'a Race,
        Commons {
            extra_clauses,
            phases,
        }: &Commons,
        checkpoint: &Checkpoint,
    ) -> Box<dyn Team + 'a> {
        match self {
            Self::Dpll => Box::new(DpllTeam {
                task,
                branching: race.branching,
                options: race.tuning.dpll,
            }),
            Self::WalkSat => Box::new(WalkTeam::new(
                task,
                race.walk,
                race.tuning.walk,
                phases.clone(),
            )),
            Self::Lookahead => {
                Box::new(LookaheadTeam::new(task, race.tuning.lookahead, checkpoint))
            }
            Self::Structure => Box::new(StructureTeam::new(task, extra_clauses.clone())),
            Self::Cdcl => Box::new(
                CdclTeam::new(
                    task,
                    race.tuning.cdcl,
                    extra_clauses.clone(),
                    phases.clone(),
                )
                .resuming(checkpoint),
            ),
            Self::Survey => Box::new(SurveyTeam {
                task,
                options: race.tuning.survey,
                walk: race.tuning.walk,
            }),
            Self::Circuit => Box::new(CircuitTeam::new(
                task,
                extra_clauses.clone(),
                !race.engines.is_empty(),
            )),
        }
    }
}

impl fmt::Display for EngineKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
