//! The engines that can race, by the names that users know.

use std::fmt;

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
    pub(crate) const NAMEABLE: &[Self] = &[
        Self::Dpll,
        Self::WalkSat,
        Self::Lookahead,
        Self::Cdcl,
        Self::Survey,
        Self::Structure,
        Self::Circuit,
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::NAMEABLE
            .iter()
            .copied()
            .find(|kind| kind.name() == name)
    }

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

    /// Whether several members answer sooner than one. Those of `circuit` divide their work in no fixed order.
    pub(super) fn gains_from_threads(self, is_deterministic: bool) -> bool {
        match self {
            Self::Dpll | Self::Structure => false,
            Self::Circuit => !is_deterministic,
            Self::WalkSat | Self::Survey | Self::Lookahead | Self::Cdcl => true,
        }
    }
}

impl fmt::Display for EngineKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
