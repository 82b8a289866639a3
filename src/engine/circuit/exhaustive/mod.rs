//! Exhaustive simulation, for formulas that are circuits with few inputs.
//!
//! Multipliers, dividers and ciphers leave clause learning little to generalise from, so it ends up trying their inputs
//! one by one. Vector instructions try two thousand at once, and need less time for each gate.
//!
//! The member that starts first looks for [`inputs`] that put all variables in an [`order`], and makes of
//! that a [`netlist`] and a [`schedule`]. Then each member compiles a [`program`] and runs it in a [`simulator`].
//! This is bit-parallel simulation, as equivalence checkers use it on datapaths (Chen, Zhang, Qian and Cai,
//! "Datapath Combinational Equivalence Checking with Hybrid Sweeping Engines and Parallelization", 2025).
//!
//! Where a proof is wanted, a refutation is followed by one by [`cases`] over the inputs. If that would
//! be too long to check, the refutation is left to the sweep and others.

mod inputs;
pub(super) mod netlist;
mod order;
pub(super) mod program;
mod schedule;
mod simulator;
#[cfg(test)]
pub(super) mod tests;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Options;
use super::cases::{self, LEMMA_TICKS, is_checkable};

use crate::engine::{Budget, Counters, Engine, Outlook, Step, Task, Team};
use crate::platform::vectors::Vectors;
use crate::proof::ProofWriter;
use inputs::{InputSearch, Search};

use program::LANE_INPUTS;
use schedule::Schedule;
use simulator::{Chunks, Simulator};

/// About what the search holds.
const BYTES_PER_LITERAL: usize = 12;
/// The cost of compiling, for each literal.
const COMPILING_TICKS: u64 = 60;
/// The ticks between two looks at the stop signal.
const POLL_TICKS: u64 = 200_000;

pub(crate) struct ExhaustiveTeam<'a> {
    options: Options,
    task: Task<'a>,
    wants_search: AtomicBool,
    /// `None` once it is known that the formula does not suit, or the member that searches has left the race.
    chunks: OnceLock<Option<Chunks>>,
}

impl<'a> ExhaustiveTeam<'a> {
    pub(crate) fn new(task: Task<'a>, options: Options) -> Self {
        let suits =
            options.simulation && task.formula.literal_count() <= options.simulated_literals;
        Self {
            task,
            options,
            wants_search: AtomicBool::new(suits),
            chunks: if suits { OnceLock::new() } else { None.into() },
        }
    }

    fn size(&self) -> usize {
        self.task.formula.literal_count() + self.task.formula.variable_count()
    }
}

impl Team for ExhaustiveTeam<'_> {
    fn outlook(&self) -> Outlook {
        Outlook::Wants(self.options.looking_share)
    }

    fn member(&self, _: usize) -> Box<dyn Engine + '_> {
        Box::new(Member {
            team: self,
            is_searching: self.wants_search.swap(false, Ordering::Relaxed),
            search: None,
            simulator: None,
            proving: None,
            granted: 0,
            spent: 0,
        })
    }

    fn member_bytes(&self) -> usize {
        match self.chunks.get() {
            None => BYTES_PER_LITERAL * self.size(),
            Some(chunks) => chunks.as_ref().map_or(0, Chunks::member_bytes),
        }
    }
}

struct Member<'t, 'a> {
    team: &'t ExhaustiveTeam<'a>,
    /// Whether it is the member that has to find the inputs, and has not yet.
    is_searching: bool,
    search: Option<InputSearch<'t>>,
    simulator: Option<Simulator<'t>>,
    /// The next case to log, for the member that has finished a refutation.
    proving: Option<(u64, ProofWriter)>,
    granted: u64,
    spent: u64,
}

impl<'t> Member<'t, '_> {
    /// Takes one step towards the chunks. The members that have no search let their time pass.
    fn prepare(&mut self) {
        let (task, size) = (&self.team.task, self.team.size() as u64);
        let options = &self.team.options;
        if self.is_searching && self.search.is_none() && self.granted >= task.circuit_cost() {
            self.search = Some(InputSearch::new(task));
        }
        let Some(search) = &mut self.search else {
            self.spent = self.granted;
            return;
        };
        let mut budget = Budget::new(options.pass_ticks * size, task.stop);
        let state = search
            .advance(options, &mut budget)
            .unwrap_or(Search::Unsuited);
        self.spent += budget.spent();
        let chunks = match state {
            Search::Unfinished => return,
            Search::Found => {
                self.spent += COMPILING_TICKS * size;
                Some(Chunks::new(
                    Schedule::new(&search.order, &mut task.rng(0), options),
                    options,
                ))
            }
            Search::Unsuited => None,
        };
        _ = self.team.chunks.set(chunks);
        self.search = None;
        self.is_searching = false;
    }

    /// Logs one lemma. That of the last case is the empty clause, which the log adds.
    fn prove(&mut self, chunks: &Chunks) -> Step {
        let (case, writer) = self.proving.as_mut().expect("the proof has begun");
        if *case == 0 {
            writer.flush();
            return Step::Refuted;
        }
        let inputs = &chunks.schedule.literals;
        writer.add(cases::literals(inputs, *case));
        for premise in cases::premises(inputs, *case) {
            writer.delete(cases::literals(inputs, premise));
        }
        *case -= 1;
        self.spent += LEMMA_TICKS;
        Step::Paused
    }

    /// `None` while too many inputs are left for a guess.
    fn ticks_left(&self) -> Option<f64> {
        // Until a block has been timed, it is taken to cost a tick for each literal, and none to be skipped.
        let guessed = |inputs: usize| {
            (inputs.saturating_sub(LANE_INPUTS) as f64).exp2() * self.team.size() as f64
        };
        let simulating = match (&self.proving, &self.simulator, &self.search) {
            (Some((case, _)), ..) => return Some((case * LEMMA_TICKS) as f64),
            (_, Some(simulator), _) => simulator.ticks_left(),
            (.., Some(search)) => guessed(
                search
                    .inputs()
                    .filter(|&inputs| inputs <= self.team.options.guessable_inputs)?,
            ),
            _ => guessed(
                self.team
                    .chunks
                    .get()?
                    .as_ref()?
                    .inputs()
                    .min(self.team.options.guessable_inputs),
            ),
        };
        Some(simulating / self.team.task.members as f64)
    }

    /// Tries some blocks. A refutation is followed by its proof, if that is wanted and can be checked.
    fn simulate(&mut self, chunks: &'t Chunks) -> Step {
        let task = &self.team.task;
        let simulator = self
            .simulator
            .get_or_insert_with(|| Simulator::new(task.formula, chunks, Vectors::widest()));
        let before = simulator.ticks;
        let step = simulator.advance(POLL_TICKS.min(self.granted - self.spent));
        self.spent += simulator.ticks - before;
        let inputs = chunks.schedule.literals.len();
        if task.proof.is_none() || !matches!(step, Step::Refuted) {
            step
        } else if is_checkable(
            inputs,
            task.formula.clause_count() as u64,
            &self.team.options,
        ) {
            self.proving = Some(((1 << inputs) - 1, task.proof_writer()));
            Step::Paused
        } else {
            Step::GaveUp
        }
    }
}

/// The others would otherwise wait for ever for a search that has left the race.
impl Drop for Member<'_, '_> {
    fn drop(&mut self) {
        if self.is_searching {
            _ = self.team.chunks.set(None);
        }
    }
}

impl Engine for Member<'_, '_> {
    fn run(&mut self, ticks: u64) -> Step {
        let team = self.team;
        self.granted = self.granted.saturating_add(ticks);
        let mut step = Step::Paused;
        while matches!(step, Step::Paused)
            && self.spent < self.granted
            && !team.task.stop.is_requested()
        {
            match team.chunks.get() {
                None => self.prepare(),
                Some(None) => step = Step::GaveUp,
                Some(Some(chunks)) if self.proving.is_some() => step = self.prove(chunks),
                Some(Some(chunks)) => step = self.simulate(chunks),
            }
        }
        step
    }

    fn counters(&self) -> Counters {
        vec![
            (
                "blocks",
                self.simulator
                    .as_ref()
                    .map_or(0, |simulator| simulator.tried),
            ),
            ("ticks", self.spent),
        ]
    }

    fn bytes(&self) -> usize {
        if self.search.is_some() || self.simulator.is_some() {
            self.team.member_bytes()
        } else {
            0
        }
    }

    fn outlook(&mut self) -> Outlook {
        let left = self
            .ticks_left()
            .map(|left| left + self.spent.saturating_sub(self.granted) as f64);
        let trial = self.team.options.trial_ticks.min(self.spent / 2);
        let is_timed = self.proving.is_some()
            || self
                .simulator
                .as_ref()
                .is_some_and(|simulator| simulator.ticks >= trial);
        match left {
            // Until then the forecast is an upper bound, which counts only if it earns more than looking does.
            Some(left) if is_timed || left < 10.0 * self.granted as f64 => Outlook::TicksLeft(left),
            _ => self.team.outlook(),
        }
    }
}
