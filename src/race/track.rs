//! What the threads of a race share: the teams, the answer, the reports and the memory.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::roster::Entrant;
use super::saving::Saver;
use super::{EngineKind, EngineReport, Outcome, Race, RaceError, Verdict};
use crate::engine::{Stamp, Stop};
use crate::platform::lock;

/// A kind, an entrant and a member.
type Source = (EngineKind, usize, usize);

/// In lockstep, reports count in the order of their stamps, up to the one that ends the race.
#[derive(Default)]
struct Reports {
    waiting: BTreeMap<(Stamp, Source), EngineReport>,
    latest: BTreeMap<Source, EngineReport>,
    are_final: bool,
}

/// What all threads share.
pub(super) struct Track<'a> {
    pub(super) race: &'a Race,
    pub(super) stop: &'a Stop,
    pub(super) saver: Option<Saver<'a>>,
    pub(super) entrants: Vec<Entrant<'a>>,
    /// With the winner's place among the entrants.
    answer: Mutex<Option<(usize, Verdict)>>,
    reports: Mutex<Reports>,
    /// By all engines together.
    bytes_held: AtomicUsize,
    /// The entries of complete engines that are still in the race.
    pub(super) complete: AtomicUsize,
    /// The memory limit, less the formula.
    pub(super) room: usize,
    pub(super) lacked_memory: AtomicBool,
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
            lacked_memory: AtomicBool::default(),
        }
    }

    /// The outcome, with a model over the engines' variables. It fails if the log of the refutation has, or any log
    /// of a race without an answer.
    pub(super) fn finish(self) -> Result<Outcome, RaceError> {
        if let Some(saver) = self.saver_if_undecided() {
            saver.pass_on();
        }
        self.count_reports(&mut lock(&self.reports));
        let mut outcome = Outcome::without_engines(Verdict::Unknown);
        outcome.engines = self.team_reports();
        outcome.lacked_memory = self.lacked_memory.into_inner();
        let mut logs = self.entrants.iter().flat_map(|entrant| &entrant.proof);
        let mut log = logs.find(|log| log.has_failed()).cloned();
        if let Some((place, verdict)) = lock(&self.answer).take() {
            let winner = &self.entrants[place];
            log = winner
                .proof
                .clone()
                .filter(|_| verdict == Verdict::Unsatisfiable);
            (outcome.verdict, outcome.winner) = (verdict, Some(winner.kind));
        }
        // A team may hold a writer, which has yet to flush.
        drop(self.entrants);
        outcome.with_proof(log)
    }

    /// An answer leaves nothing to save.
    pub(super) fn saver_if_undecided(&self) -> Option<&Saver<'a>> {
        self.saver.as_ref().filter(|_| lock(&self.answer).is_none())
    }

    pub(super) fn team_reports(&self) -> Vec<EngineReport> {
        EngineReport::of_teams(lock(&self.reports).latest.values())
    }

    pub(super) fn report(&self, entrant: usize, member: usize, report: EngineReport) {
        let ([stamp, ..], mut reports) = (self.stop.lockstep.view(), lock(&self.reports));
        reports
            .waiting
            .insert((stamp, (report.kind, entrant, member)), report);
        self.count_reports(&mut reports);
    }

    fn count_reports(&self, reports: &mut Reports) {
        let [_, horizon, _] = self.stop.lockstep.view();
        while !reports.are_final
            && let Some(first) = reports.waiting.first_entry()
            && first.key().0 < horizon
        {
            let ((_, source), report) = first.remove_entry();
            reports.latest.insert(source, report);
            if self.race.is_out_of_conflicts(reports.latest.values()) {
                self.end(reports);
            }
        }
    }

    fn end(&self, reports: &mut Reports) {
        reports.are_final = self.stop.lockstep.is_on();
        self.stop.end();
    }

    /// Ends the race. Only the first answer counts.
    pub(super) fn answer(&self, entrant: usize, verdict: Verdict) {
        self.stop.lockstep.take_turn();
        let mut reports = lock(&self.reports);
        self.count_reports(&mut reports);
        if !reports.are_final {
            lock(&self.answer).get_or_insert((entrant, verdict));
        }
        self.end(&mut reports);
    }

    /// Records that an engine now holds `bytes` in place of `held`, and returns what all hold together.
    pub(super) fn account(&self, held: &mut usize, bytes: usize) -> usize {
        let change = bytes.wrapping_sub(std::mem::replace(held, bytes));
        self.bytes_held
            .fetch_add(change, Ordering::Relaxed)
            .wrapping_add(change)
    }
}
