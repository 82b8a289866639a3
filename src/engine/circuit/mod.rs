//! The engine for formulas that are circuits. It has two methods, and each member runs both.
//!
//! The [`sweep`] merges equal nodes, which settles equivalence checks and simplifies unrolled designs. [`exhaustive`]
//! simulation tries every input of a circuit that has few. Each slice goes to the method that expects to end sooner.
//! What either shows by simulation, it proves by [`cases`].

mod cases;
mod exhaustive;
mod sweep;
#[cfg(test)]
mod tests;

use super::{Counters, Engine, ExtraClauses, Step, Task, Team};
use exhaustive::ExhaustiveTeam;
pub(crate) use sweep::LARGE_CIRCUIT;
use sweep::SweepTeam;

/// How far the search for inputs counts as being, which gets it a tenth of the time.
const SEARCHING_PROGRESS: f64 = 0.02;

/// Keeps every estimate finite.
const LEAST_PROGRESS: f64 = 1e-12;

pub(crate) struct CircuitTeam<'a> {
    sweep: SweepTeam<'a>,
    exhaustive: ExhaustiveTeam<'a>,
}

impl<'a> CircuitTeam<'a> {
    /// A team that `is_named` by the user goes on where it would otherwise leave the formula to clause learning.
    pub(crate) fn new(task: Task<'a>, board: ExtraClauses, is_named: bool) -> Self {
        let sweep = SweepTeam::new(task.clone(), board, is_named);
        // Clause learning waits for the sweep of such a circuit, and should not wait for more.
        let exhaustive = match !is_named && sweep.is_large() && sweep.is_pure_circuit() {
            true => ExhaustiveTeam::unsuited(task),
            false => ExhaustiveTeam::new(task),
        };
        Self { sweep, exhaustive }
    }
}

impl Team for CircuitTeam<'_> {
    fn member<'t>(&'t self, index: usize) -> Box<dyn Engine + 't> {
        let method = |team: &'t dyn Team, assumed_progress| {
            let engine = team.member(index);
            Method {
                counters: engine.counters(),
                engine: Some(engine),
                assumed_progress,
                received: 0,
            }
        };
        Box::new(Member([
            method(&self.sweep, None),
            method(&self.exhaustive, Some(SEARCHING_PROGRESS)),
        ]))
    }

    fn member_bytes(&self) -> usize {
        self.sweep
            .member_bytes()
            .max(self.exhaustive.member_bytes())
    }
}

struct Method<'t> {
    /// `None` once it has given up.
    engine: Option<Box<dyn Engine + 't>>,
    counters: Counters,
    /// What stands in for its progress while it cannot tell. Without that, it goes first.
    assumed_progress: Option<f64>,
    received: u64,
}

impl Method<'_> {
    /// The ticks that it expects still to need, or `None` if it cannot tell.
    fn ticks_left(&self) -> Option<f64> {
        let Some(engine) = &self.engine else {
            return Some(f64::INFINITY);
        };
        let done = engine.progress().or(self.assumed_progress)?;
        Some(self.received.max(1) as f64 * (done.max(LEAST_PROGRESS).recip() - 1.0))
    }
}

struct Member<'t>([Method<'t>; 2]);

impl Engine for Member<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        let left = |method: &Method<'_>| method.ticks_left().unwrap_or(-1.0);
        if let Some(method) = self.0.iter_mut().min_by(|a, b| left(a).total_cmp(&left(b)))
            && let Some(engine) = &mut method.engine
        {
            let step = engine.run(ticks);
            method.received = method.received.saturating_add(ticks);
            method.counters = engine.counters();
            match step {
                Step::GaveUp => method.engine = None,
                step => return step,
            }
        }
        match self.0.iter().all(|method| method.engine.is_none()) {
            true => Step::GaveUp,
            false => Step::Paused,
        }
    }

    fn counters(&self) -> Counters {
        let [sweep, exhaustive] = self.0.each_ref().map(|method| &method.counters);
        let mut counters = Counters::new();
        for &(name, count) in sweep.iter().chain(exhaustive) {
            match counters.iter_mut().find(|known| known.0 == name) {
                Some(known) => known.1 += count,
                None => counters.push((name, count)),
            }
        }
        counters
    }

    fn bytes(&self) -> usize {
        let engines = self.0.iter().flat_map(|method| &method.engine);
        engines.map(|engine| engine.bytes()).sum()
    }

    fn progress(&self) -> Option<f64> {
        let [sweep, exhaustive] = &self.0;
        let received = sweep.received as f64 + exhaustive.received as f64;
        Some(received / (received + sweep.ticks_left()?.min(exhaustive.ticks_left()?)).max(1.0))
    }
}
