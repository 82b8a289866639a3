//! One member of the team: a walker, and on small formulas a bitwalk, which take turns.

use std::sync::atomic::{AtomicU64, Ordering};

use super::bitwalk::BitWalk;
use super::mix::Mix;
use super::walker::Walk;
use crate::engine::{Counters, Engine, PhaseExchange, Step, Stop};

/// The longest turn of the walker, and so the ticks between two looks at the stop signal.
const TURN_TICKS: u64 = 200_000;

/// The flips that a member takes out of the shared limit at a time.
const CLAIM: u64 = 4096;

/// Takes some flips out of those that are `left` to the team.
fn claim(left: &AtomicU64, stop: &Stop) -> u64 {
    stop.lockstep.take_turn();
    let take = |left: u64| Some(left.saturating_sub(CLAIM));
    let (Ok(left) | Err(left)) = left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take);
    left.min(CLAIM)
}

pub(super) struct Member<'a> {
    pub(super) walker: Box<dyn Walk + 'a>,
    stop: &'a Stop,
    bytes: usize,
    /// The ticks received so far.
    granted: u64,
    /// The tries to come, and the walker's ticks at which the next one begins.
    pub(super) mix: Option<(Mix<'a>, &'a PhaseExchange)>,
    pub(super) try_end: u64,
    seen_phases: usize,
    /// The flips that the team may still make, and those that this member has taken out of them.
    pub(super) limit: Option<&'a AtomicU64>,
    claimed: u64,
    /// The bitwalk, and the ticks that it gets for each of the walker's.
    pub(super) bitwalk: Option<BitWalk<'a>>,
    pub(super) bitwalk_share: f64,
}

impl<'a> Member<'a> {
    /// A walker alone, with one rule and no limit.
    pub(super) fn new(walker: Box<dyn Walk + 'a>, bytes: usize, stop: &'a Stop) -> Self {
        Self {
            walker,
            stop,
            bytes,
            granted: 0,
            mix: None,
            try_end: u64::MAX,
            seen_phases: 0,
            limit: None,
            claimed: 0,
            bitwalk: None,
            bitwalk_share: 0.0,
        }
    }

    /// Gives the walker a turn of at most `ticks`, and tells whether it had any flips left.
    fn walk(&mut self, ticks: u64) -> bool {
        if self.walker.flips() == self.claimed {
            self.claimed += self.limit.map_or(u64::MAX, |limit| claim(limit, self.stop));
            if self.walker.flips() == self.claimed {
                return false;
            }
        }
        if self.walker.ticks() >= self.try_end {
            self.restart();
        }
        self.walker
            .advance(self.try_end.min(self.walker.ticks() + ticks), self.claimed);
        true
    }

    /// Hands back the assignment that a guided try has improved, and begins the next try.
    fn restart(&mut self) {
        let Some((mix, phases)) = &mut self.mix else {
            return;
        };
        // A walk may be better off without the learners' bias, so two guided tries never follow each other.
        let mut assignment = None;
        match self.walker.take_record() {
            Some(record) if record.beats_start() => _ = phases.for_learners.post(record.best),
            None if mix.options.guided => {
                assignment = phases.for_walkers.read(&mut self.seen_phases).pop()
            }
            _ => {}
        }
        let is_guided = assignment.is_some();
        let (picker, length) = if is_guided {
            mix.guided_try()
        } else {
            mix.next_try()
        };
        self.walker.restart(picker, assignment.as_deref().cloned());
        if is_guided {
            self.walker.start_record();
        }
        self.try_end = self.walker.ticks().saturating_add(length);
    }
}

impl Engine for Member<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        self.granted = self.granted.saturating_add(ticks);
        // The walker's turns are short enough to keep it level with a bitwalk.
        let turn = (TURN_TICKS as f64 / (1.0 + self.bitwalk_share)) as u64;
        loop {
            if let Some(model) = self.walker.model() {
                return Step::Satisfied(model.clone());
            }
            let walked = self.walker.ticks();
            let bitwalked = self.bitwalk.as_ref().map_or(0, BitWalk::ticks);
            let left = self.granted.saturating_sub(walked + bitwalked);
            if left == 0 || self.stop.is_requested() {
                return Step::Paused;
            }
            if let Some(bitwalk) = &mut self.bitwalk
                && (bitwalked as f64) < self.bitwalk_share * walked as f64
            {
                if let Some(model) = bitwalk.pass() {
                    return Step::Satisfied(model);
                }
            } else if !self.walk(left.min(turn)) {
                return Step::GaveUp;
            }
        }
    }

    fn counters(&self) -> Counters {
        let mut counters = vec![("flips", self.walker.flips())];
        if let Some(bitwalk) = &self.bitwalk {
            counters.push(("sweeps", bitwalk.passes));
        }
        counters
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}
