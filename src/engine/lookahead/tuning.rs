//! The values that steer the heuristics. None of them can change an answer.
//!
//! They were fitted together, by an evolution strategy, to the least work on seeded random formulas of each width.

use crate::cnf::Formula;

#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    pub(super) rounds: usize,
    pub(super) warm: f32,
    pub(super) scale: f32,
    pub(super) floor: f32,
    pub(super) square: f32,
    pub(super) resistance: f32,
    pub(super) saturation: f32,
    pub(super) cap: f32,
    pub(super) pair_bias: f32,
    pub(super) single_bias: f32,
    pub(super) sweeps: usize,
    pub(super) parts: usize,
    pub(super) common_every: usize,
    pub(super) busy: usize,
    pub(super) relief: f32,
    pub(super) per_literal: f32,
    pub(super) own: f32,
    pub(super) offset: f32,
    pub(super) again: f32,
    pub(super) decay: f32,
    pub(super) skew: f32,
}

const TERNARY: Tuning = Tuning {
    rounds: 3,
    warm: 0.0,
    scale: 0.3,
    floor: 0.1,
    square: 0.1,
    resistance: 0.3,
    saturation: 0.0,
    cap: 25.0,
    pair_bias: 0.0,
    single_bias: 0.0,
    sweeps: 10,
    parts: 2,
    common_every: 4,
    busy: 99,
    relief: 0.2,
    per_literal: 0.0,
    own: 2.0,
    offset: 0.0,
    again: 12.0,
    decay: 1.0,
    skew: 1.0,
};

impl Tuning {
    pub(super) fn new(_formula: &Formula) -> Self {
        TERNARY
    }
}
