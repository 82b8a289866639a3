//! Running a plan: each thread shares its time among the engines of its lane until one of them answers.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::plan::{Entry, Plan};
use super::{EngineKind, EngineReport, Event, Race, RaceError};
use crate::engine::{Engine, Step, Stop, Team};
use crate::proof::ProofLog;

/// Slices start short, so that an easy formula waits for no engine that is wrong for it.
const FIRST_SLICE: u64 = 50_000;
/// They grow until switching engines, and refilling the caches, costs next to nothing.
const LONGEST_SLICE: u64 = 20_000_000;
/// The first lane runs alone for this many ticks: an answer within them is cheaper than starting threads.
const HEAD_START: u64 = 200_000;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

/// A team in the race, with the log that its members write.
pub(super) struct Entrant<'a> {
    pub(super) kind: EngineKind,
    pub(super) team: Box<dyn Team + 'a>,
    pub(super) proof: Option<ProofLog>,
}

/// How the engines' run ended.
pub(super) struct Finish {
    pub(super) step: Step,
    pub(super) winner: Option<EngineKind>,
    /// The log of the team that refuted the formula, or of one whose log failed.
    pub(super) proof: Option<ProofLog>,
    pub(super) reports: Vec<EngineReport>,
}

/// What all lanes share.
pub(super) struct Track<'a> {
    race: &'a Race,
    stop: &'a Stop,
    entrants: Vec<Entrant<'a>>,
    answer: Mutex<Option<(EngineKind, Step)>>,
    reports: Mutex<BTreeMap<(EngineKind, usize), EngineReport>>,
    bytes_held: AtomicUsize,
}

impl<'a> Track<'a> {
    pub(super) fn new(race: &'a Race, stop: &'a Stop, entrants: Vec<Entrant<'a>>, formula_bytes: usize) -> Self {
        let bytes_held = AtomicUsize::new(formula_bytes);
        Self { race, stop, entrants, answer: Mutex::default(), reports: Mutex::default(), bytes_held }
    }

    pub(super) fn run(self, plan: &Plan) -> Result<Finish, RaceError> {
        if let Some((first, others)) = plan.lanes.split_first() {
            self.run_lanes(first, others)?;
        }
        let reports = self.team_reports();
        let (winner, step) = lock(&self.answer).take().map_or((None, Step::Paused), |(kind, step)| (Some(kind), step));
        let mut logs = self.entrants.into_iter().filter_map(|entrant| Some((entrant.kind, entrant.proof?)));
        let proof = match step {
            Step::Refuted => logs.find(|(kind, _)| Some(*kind) == winner),
            Step::Satisfied(_) => None,
            Step::Paused | Step::GaveUp => logs.find(|(_, log)| log.has_failed()),
        };
        Ok(Finish { step, winner, proof: proof.map(|(_, log)| log), reports })
    }

    fn run_lanes(&self, first: &[Entry], others: &[Vec<Entry>]) -> Result<(), RaceError> {
        let limit = self.race.tick_limit.unwrap_or(u64::MAX);
        let mut lane = Lane::new(self, first);
        if !others.is_empty() && lane.starts_quickly() {
            lane.run(HEAD_START.min(limit));
        }
        if others.is_empty() || self.stop.is_requested() {
            lane.run(limit);
            return Ok(());
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(others.len()).build();
        pool.map_err(|error| RaceError::Threads(error.to_string()))?.in_place_scope(|scope| {
            others.iter().for_each(|entries| scope.spawn(move |_| Lane::new(self, entries).run(limit)));
            lane.run(limit);
        });
        Ok(())
    }

    fn entrant(&self, kind: EngineKind) -> &Entrant<'a> {
        self.entrants.iter().find(|entrant| entrant.kind == kind).expect("every planned engine has a team")
    }

    fn team_reports(&self) -> Vec<EngineReport> {
        let mut teams: Vec<EngineReport> = Vec::new();
        for member in lock(&self.reports).values() {
            match teams.last_mut() {
                Some(team) if team.kind == member.kind => team.absorb(member),
                _ => teams.push(member.clone()),
            }
        }
        teams
    }

    /// Records that an engine now holds `bytes` in place of `held`, and tells whether the total is within the limit.
    fn account(&self, held: &mut usize, bytes: usize) -> bool {
        let change = bytes.wrapping_sub(std::mem::replace(held, bytes));
        let total = self.bytes_held.fetch_add(change, Ordering::Relaxed).wrapping_add(change);
        self.race.memory_limit.is_none_or(|limit| total <= limit)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An entry of a lane, and its engine once that has started.
struct Runner<'t> {
    entry: Entry,
    engine: Option<Box<dyn Engine + 't>>,
    /// The ticks received, divided by the weight. The runner that has had least goes next.
    served: f64,
    busy: Duration,
    bytes: usize,
}

struct Lane<'t, 'a> {
    track: &'t Track<'a>,
    runners: Vec<Runner<'t>>,
    ticks: u64,
    /// When the next progress event is due.
    next_progress: Instant,
}

impl<'t, 'a> Lane<'t, 'a> {
    fn new(track: &'t Track<'a>, entries: &[Entry]) -> Self {
        let runner = |&entry| Runner { entry, engine: None, served: 0.0, busy: Duration::ZERO, bytes: 0 };
        let runners = entries.iter().map(runner).collect();
        Self { track, runners, ticks: 0, next_progress: Instant::now() + PROGRESS_INTERVAL }
    }

    /// Whether building the first engine fits into the head start, at about a tick a byte.
    fn starts_quickly(&self) -> bool {
        self.runners.first().is_some_and(|r| self.track.entrant(r.entry.kind).team.member_bytes() as u64 <= HEAD_START)
    }

    /// Runs slices until the lane has had `limit` ticks, the race ends or no engine is left.
    fn run(&mut self, limit: u64) {
        while self.ticks < limit && !self.track.stop.is_requested() {
            let least_served = |a: &usize, b: &usize| self.runners[*a].served.total_cmp(&self.runners[*b].served);
            let Some(next) = (0..self.runners.len()).min_by(least_served) else { return };
            let slice = (self.ticks / 8).clamp(FIRST_SLICE, LONGEST_SLICE).min(limit - self.ticks);
            self.ticks += slice;
            if !self.runners[next].run_slice(self.track, slice) {
                self.track.account(&mut self.runners.remove(next).bytes, 0);
            }
            if self.track.race.observer.is_some() && Instant::now() >= self.next_progress {
                self.next_progress = Instant::now() + PROGRESS_INTERVAL;
                self.track.race.announce(Event::Progress(&self.track.team_reports()));
            }
        }
    }
}

impl<'t> Runner<'t> {
    /// Runs the engine for `ticks`, and tells whether it stays in the race.
    fn run_slice(&mut self, track: &'t Track<'_>, ticks: u64) -> bool {
        let Entry { kind, member, weight } = self.entry;
        let entrant = track.entrant(kind);
        let start = Instant::now();
        if self.engine.is_none() && !track.account(&mut self.bytes, entrant.team.member_bytes()) {
            return false;
        }
        let engine = self.engine.get_or_insert_with(|| entrant.team.member(member));
        let step = engine.run(ticks);
        self.served += ticks as f64 / weight;
        self.busy += start.elapsed();
        let report = EngineReport { kind, members: 1, busy: self.busy, counters: engine.counters() };
        lock(&track.reports).insert((kind, member), report);

        match step {
            Step::Satisfied(_) | Step::Refuted => {
                lock(&track.answer).get_or_insert((kind, step));
                track.stop.end();
                true
            }
            Step::GaveUp => false,
            Step::Paused if entrant.proof.as_ref().is_some_and(ProofLog::has_failed) => {
                track.stop.end();
                true
            }
            Step::Paused => {
                track.account(&mut self.bytes, engine.bytes()) || {
                    engine.shed_memory();
                    track.account(&mut self.bytes, engine.bytes())
                }
            }
        }
    }
}
