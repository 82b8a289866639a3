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
    /// The stages that need no simplified formula.
    pub(super) fn first(formula: &Formula, wants_proof: bool, options: &Options) -> Vec<Self> {
        let written = formula.constraints.as_deref().filter(|_| !wants_proof);
        let has_bounds = written.is_some_and(|lines| lines.sums().next().is_some());
        let mut stages = vec![Self::Simplify];
        stages.extend((has_bounds && options.written_counting).then_some(Self::WrittenCounting));
        stages.extend(options.covers.then_some(Self::Covers));
        stages
    }

    /// The stages that read the simplified formula and are switched on. With `xors_only`, that is at most parity.
    pub(super) fn after_simplifying(
        xors_only: bool,
        options: &Options,
    ) -> impl Iterator<Item = Self> {
        let switches = [
            (Self::Pigeons, options.pigeons),
            (Self::Parity, options.parity),
            (Self::Counting, options.counting),
            (Self::Symmetry, options.symmetry),
            (Self::EncodedCounting, options.encoded_counting),
            (Self::HiddenCounting, options.hidden_counting),
        ];
        switches.into_iter().filter_map(move |(stage, is_on)| {
            (is_on && (!xors_only || stage == Self::Parity)).then_some(stage)
        })
    }
}

pub(super) struct Job {
    pub(super) stage: Stage,
    pub(super) allowance: u64,
    pub(super) promising: bool,
    is_repeat: bool,
}

impl Job {
    pub(super) fn new(stage: Stage, formula: &Formula, options: &Options) -> Self {
        let size = (formula.literals().len() + formula.variable_count()) as u64
            + options.overhead_literals;
        Self {
            stage,
            allowance: size * options.first_allowances.0[stage as usize] as u64 * slowdown(formula),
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
    pub(super) fn deposit(&self, options: &Options) -> u64 {
        self.allowance / if self.promising { options.credit } else { 1 }
    }

    /// Whether breaking symmetry should wait for the job, with its claim. In DRAT a sum costs far fewer steps than
    /// symmetry does. And with any proof, counting finds its clauses only while the formula is whole.
    pub(super) fn goes_before_cuts(&self, proof: Option<ProofSystem>) -> bool {
        match (self.stage, proof) {
            (Stage::Counting, Some(ProofSystem::Substitution)) => self.promising,
            (Stage::Symmetry | Stage::Covers, _) => false,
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
