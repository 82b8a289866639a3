//! Which engines run on which thread, and with what share of its time.

use super::{EngineKind, Race};
use crate::cnf::Formula;

/// One engine's place in a lane.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) kind: EngineKind,
    /// The engine's index in its team.
    pub(super) member: usize,
    /// Its share of the lane's time, relative to the other entries.
    pub(super) weight: f64,
}

pub(super) struct Plan {
    /// The entries of each thread. The first lane runs on the caller's thread.
    pub(super) lanes: Vec<Vec<Entry>>,
    pub(super) reason: String,
}

impl Plan {
    pub(super) fn new(race: &Race, _formula: &Formula) -> Self {
        let mut kinds = if race.engines.is_empty() { EngineKind::ALL.to_vec() } else { race.engines.clone() };
        kinds.sort_unstable();
        kinds.dedup();
        let mut plan = Self { lanes: Vec::new(), reason: "equal shares".to_owned() };
        let scaling: Vec<_> = kinds.iter().filter(|kind| kind.gains_from_threads()).collect();
        let seats = kinds.iter().chain(scaling.into_iter().cycle()).take(kinds.len().max(race.threads));
        seats.enumerate().for_each(|(seat, &kind)| plan.enter(seat % race.threads, kind, 1.0));
        plan
    }

    fn enter(&mut self, lane: usize, kind: EngineKind, weight: f64) {
        let member = self.members(kind);
        self.lanes.resize(self.lanes.len().max(lane + 1), Vec::new());
        self.lanes[lane].push(Entry { kind, member, weight });
    }

    fn members(&self, kind: EngineKind) -> usize {
        self.lanes.iter().flatten().filter(|entry| entry.kind == kind).count()
    }

    /// Each engine that races, with the size of its team.
    pub(super) fn teams(&self) -> impl Iterator<Item = (EngineKind, usize)> {
        let founders = self.lanes.iter().flatten().filter(|entry| entry.member == 0);
        founders.map(|entry| (entry.kind, self.members(entry.kind)))
    }
}
