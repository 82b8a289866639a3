//! The stages of the work, and the allowance with which each is first tried.

use super::options::Options;
use crate::cnf::Formula;
use crate::proof::ProofSystem;

/// With more variables, the stages' tables outgrow the fast caches, and each step takes about twice as long.
const MOST_CACHED_VARIABLES: usize = 1 << 14;

/// In the order of the option `first_allowances`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// Works on the lines of the input, and not on their encoding.
    WrittenCounting,
    Simplify,
    Pigeons,
    Parity,
    Counting,
    Symmetry,
    EncodedCounting,
    HiddenCounting,
    Covers,
}

impl Stage {
    pub(super) fn reads_residual(self) -> bool {
        !matches!(self, Self::WrittenCounting | Self::Simplify | Self::Covers)
    }
}

pub(super) struct Job {
    pub(super) stage: Stage,
    pub(super) allowance: u64,
    pub(super) promising: bool,
    is_repeat: bool,
}

impl Job {
    /// The first job for `stage`.
    pub(super) fn new(stage: Stage, formula: &Formula, options: &Options) -> Self {
        let size =
            (formula.literal_count() + formula.variable_count()) as u64 + options.overhead_literals;
        Self {
            stage,
            allowance: size * options.first_allowances.0[stage as usize] as u64 * slowdown(formula),
            promising: false,
            is_repeat: false,
        }
    }

    /// One for each of the `stages` that is switched on.
    pub(super) fn list(
        stages: &[(Stage, bool)],
        formula: &Formula,
        options: &Options,
    ) -> Vec<Self> {
        let stages = stages.iter().filter(|(_, is_on)| *is_on);
        stages
            .map(|&(stage, _)| Self::new(stage, formula, options))
            .collect()
    }

    pub(super) fn repeated(&self, growth: u64, promising: bool) -> Self {
        Self {
            allowance: self.allowance * growth,
            promising,
            is_repeat: true,
            ..*self
        }
    }

    /// The ticks that must be saved before the job starts. One that has found its structure to be plentiful pays most
    /// of its cost afterwards, since it seldom needs all of its allowance, and may well end the race.
    pub(super) fn deposit(&self, options: &Options) -> u64 {
        self.allowance / if self.promising { options.credit } else { 1 }
    }

    /// Whether breaking symmetry should wait for the job, with its claim. In DRAT a sum costs far fewer steps than
    /// symmetry does. And with any proof, counting finds its clauses only while the formula is whole.
    pub(super) fn goes_before_cuts(&self, proof: Option<ProofSystem>) -> bool {
        match self.stage {
            _ if proof != Some(ProofSystem::Extended) => {
                proof.is_some() && self.stage == Stage::Counting && self.promising
            }
            Stage::Symmetry | Stage::Covers => false,
            Stage::Pigeons | Stage::EncodedCounting => true,
            Stage::Parity | Stage::Counting => self.promising || !self.is_repeat,
            _ => self.promising,
        }
    }
}

pub(super) fn slowdown(formula: &Formula) -> u64 {
    if formula.variable_count() > MOST_CACHED_VARIABLES {
        2
    } else {
        1
    }
}
