//! What the threads of a race share: the teams, the answer, the reports and the memory.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::saving::Saver;
use super::{EngineKind, EngineReport, Race};
use crate::engine::{Step, Stop, Team};
use crate::platform::lock;
use crate::proof::ProofLog;

/// The first thread runs alone for this many ticks: an answer within them is cheaper than starting threads.
pub(super) const HEAD_START: u64 = 200_000;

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

/// What all threads share.
pub(super) struct Track<'a> {
    pub(super) race: &'a Race,
    pub(super) stop: &'a Stop,
    pub(super) saver: Option<Saver<'a>>,
    entrants: Vec<Entrant<'a>>,
    answer: Mutex<Option<(EngineKind, Step)>>,
    reports: Mutex<BTreeMap<(EngineKind, usize), EngineReport>>,
    /// By all engines together.
    bytes_held: AtomicUsize,
    /// The entries of complete engines that are still in the race.
    pub(super) complete: AtomicUsize,
    /// The memory limit, less the formula.
    pub(super) room: usize,
}

impl<'a> Track<'a> {
    pub(super) fn new(
        race: &'a Race,
        stop: &'a Stop,
        entrants: Vec<Entrant<'a>>,
        saver: Option<Saver<'a>>,
        formula_bytes: usize,
    ) -> Self {
        let room = race
            .memory_limit
            .map_or(usize::MAX, |limit| limit.saturating_sub(formula_bytes));
        Self {
            race,
            stop,
            saver,
            entrants,
            answer: Mutex::default(),
            reports: Mutex::default(),
            bytes_held: AtomicUsize::new(0),
            complete: AtomicUsize::new(0),
            room,
        }
    }

    pub(super) fn finish(self) -> Finish {
        self.saver_if_undecided()
            .into_iter()
            .for_each(Saver::pass_on);
        let reports = self.team_reports();
        let (winner, step) = lock(&self.answer)
            .take()
            .map_or((None, Step::Paused), |(kind, step)| (Some(kind), step));
        let mut logs = self
            .entrants
            .into_iter()
            .filter_map(|entrant| Some((entrant.kind, entrant.proof?)));
        let proof = match step {
            Step::Refuted => logs.find(|(kind, _)| Some(*kind) == winner),
            Step::Satisfied(_) => None,
            Step::Paused | Step::GaveUp => logs.find(|(_, log)| log.has_failed()),
        };
        Finish {
            step,
            winner,
            proof: proof.map(|(_, log)| log),
            reports,
        }
    }

    /// An answer leaves nothing to save.
    pub(super) fn saver_if_undecided(&self) -> Option<&Saver<'a>> {
        self.saver.as_ref().filter(|_| lock(&self.answer).is_none())
    }

    pub(super) fn entrant(&self, kind: EngineKind) -> &Entrant<'a> {
        self.entrants
            .iter()
            .find(|entrant| entrant.kind == kind)
            .expect("every planned engine has a team")
    }

    pub(super) fn team_reports(&self) -> Vec<EngineReport> {
        let mut teams: Vec<EngineReport> = Vec::new();
        for member in lock(&self.reports).values() {
            match teams.last_mut() {
                Some(team) if team.kind == member.kind => team.absorb(member),
                _ => teams.push(member.clone()),
            }
        }
        teams
    }

    pub(super) fn report(&self, member: usize, report: EngineReport) {
        lock(&self.reports).insert((report.kind, member), report);
        if self.race.is_out_of_conflicts(lock(&self.reports).values()) {
            self.stop.end();
        }
    }

    /// Ends the race. Only the first answer counts.
    pub(super) fn answer(&self, kind: EngineKind, step: Step) {
        lock(&self.answer).get_or_insert((kind, step));
        self.stop.end();
    }

    /// Records that an engine now holds `bytes` in place of `held`, and returns what all hold together.
    pub(super) fn account(&self, held: &mut usize, bytes: usize) -> usize {
        let change = bytes.wrapping_sub(std::mem::replace(held, bytes));
        self.bytes_held
            .fetch_add(change, Ordering::Relaxed)
            .wrapping_add(change)
    }
}
