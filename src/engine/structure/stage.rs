//! The stages of the work, and the allowance with which each is first tried.

use super::options::Options;
use crate::cnf::Formula;
use crate::proof::ProofSystem;

/// Allowances count this many literals more than there are, for the costs that do not shrink with the formula.
const OVERHEAD_LITERALS: u64 = 500;
/// A promising job may cost this many times what has been saved for it.
const CREDIT: u64 = 4;
/// With more variables, the stages' tables outgrow the fast caches, and each step takes about twice as long.
const MOST_CACHED_VARIABLES: usize = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// These two work on the lines of the input, and not on their encoding.
    WrittenXors,
    WrittenCounting,
    Simplify,
    Pigeons,
    Parity,
    Counting,
    Symmetry,
    Modular,
    EncodedCounting,
    HiddenCounting,
}

impl Stage {
    pub(super) const AFTER_SIMPLIFYING: [Self; 7] = [
        Self::Pigeons,
        Self::Parity,
        Self::Counting,
        Self::Symmetry,
        Self::Modular,
        Self::EncodedCounting,
        Self::HiddenCounting,
    ];

    /// The stages that need no simplified formula.
    pub(super) fn first(formula: &Formula, wants_proof: bool, options: &Options) -> Vec<Self> {
        let written = formula.constraints.as_deref().filter(|_| !wants_proof);
        let has_bounds = written.is_some_and(|lines| lines.cardinalities().next().is_some());
        let searches = options.written_xors && written.is_some() && formula.is_hashed();
        // Hashes leave no structure for the other stages to find.
        let mut stages = vec![if searches {
            Self::WrittenXors
        } else {
            Self::Simplify
        }];
        stages.extend((has_bounds && options.written_counting).then_some(Self::WrittenCounting));
        stages
    }

    /// Without new variables no stage can prove anything, but some find models.
    pub(super) fn is_of_use(self, proof: Option<ProofSystem>, options: &Options) -> bool {
        let is_on = match self {
            Self::Parity => return options.parity,
            Self::Modular => return options.modular,
            Self::Pigeons => options.pigeons,
            Self::Counting => options.counting,
            Self::Symmetry => options.symmetry,
            Self::EncodedCounting => options.encoded_counting,
            Self::HiddenCounting => options.hidden_counting,
            Self::WrittenXors | Self::WrittenCounting | Self::Simplify => true,
        };
        is_on && proof != Some(ProofSystem::Resolution)
    }

    /// The first allowance for each literal: about what the stage needs to see whether there is anything for it.
    fn ticks_per_literal(self) -> u64 {
        match self {
            Self::WrittenXors => 10,
            Self::WrittenCounting => 30,
            Self::Simplify => 60,
            Self::Pigeons => 30,
            Self::Parity => 130,
            Self::Counting => 150,
            Self::Symmetry => 75,
            Self::Modular => 160,
            Self::EncodedCounting => 600,
            Self::HiddenCounting => 800,
        }
    }
}

pub(super) struct Job {
    pub(super) stage: Stage,
    pub(super) allowance: u64,
    pub(super) promising: bool,
    is_repeat: bool,
}

impl Job {
    pub(super) fn new(stage: Stage, formula: &Formula) -> Self {
        let size = (formula.literals().len() + formula.variable_count()) as u64 + OVERHEAD_LITERALS;
        Self {
            stage,
            allowance: size * stage.ticks_per_literal() * slowdown(formula),
            promising: false,
            is_repeat: false,
        }
    }

    pub(super) fn repeated(&self, growth: u64, promising: bool) -> Self {
        Self {
            stage: self.stage,
            allowance: self.allowance * growth,
            promising,
            is_repeat: true,
        }
    }

    /// The ticks that must be saved before the job starts. One that has found its structure to be plentiful pays most
    /// of its cost afterwards, since it seldom needs all of its allowance, and may well end the race.
    pub(super) fn deposit(&self) -> u64 {
        match self.promising {
            true => self.allowance / CREDIT,
            false => self.allowance,
        }
    }

    /// Whether breaking symmetry should wait for the job, with its claim. In DRAT a sum costs far fewer steps than
    /// symmetry does. And with any proof, counting finds its clauses only while the formula is whole.
    pub(super) fn goes_before_cuts(&self, proof: Option<ProofSystem>) -> bool {
        match (self.stage, proof) {
            (Stage::Counting, Some(ProofSystem::Substitution)) => self.promising,
            (Stage::Symmetry, _) => false,
            (Stage::Pigeons | Stage::EncodedCounting, Some(ProofSystem::Extended)) => true,
            (Stage::Parity | Stage::Counting, Some(ProofSystem::Extended)) => {
                self.promising || !self.is_repeat
            }
            (_, proof) => self.promising && proof == Some(ProofSystem::Extended),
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
