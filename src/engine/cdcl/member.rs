//! The members of the team: which [`Worker`] simplifies, when the others start, and how they differ.
//!
//! The first worker to start is the simplifier. The others only search, as most of Mallob's do. They start at once, as far
//! as copies of the input are cheap, and the rest from the first snapshot.

use std::sync::atomic::Ordering::Relaxed;

use super::instance::Cdcl;
use super::options::Options;
use super::pace::Random;
use super::team::CdclTeam;
use super::worker::Worker;
use crate::engine::{Checkpoint, Counters, Engine, Outlook, Step, Team};
use crate::proof::ProofSystem;

impl CdclTeam<'_> {
    /// The larger the team, the more it gains from what one worker spends on simplifying.
    fn simplifier_options(&self) -> Options {
        let (task, mut options) = (&self.task, self.options);
        let zeal = (task.members as f64).powf(options.simplifier_zeal);
        for interval in [
            &mut options.round_interval,
            &mut options.eliminate_interval,
            &mut options.round_payback,
        ] {
            *interval = (*interval as f64 / zeal).ceil() as u64;
        }
        for effort in [
            &mut options.sweep_effort,
            &mut options.eliminate_effort,
            &mut options.factor_effort,
        ] {
            *effort = (*effort as f64 * zeal) as u64;
        }
        options.factor &= task.allows(ProofSystem::Extended);
        options
    }

    /// Workers that search alike learn the same clauses, so each draws its own settings.
    fn searcher_options(&self, member: usize) -> Options {
        let (mut options, mut random) = (self.options, Random(self.task.rng(member)));
        // A worker with one mode depends on the others for the second, so the first two have both, out of step.
        if member % 4 >= 2 {
            options.stable = member % 4 == 2;
            options.focused = !options.stable;
        }
        options.mode_interval = options.mode_interval.div_ceil(2 + random.below(4) as u64);
        options.initial_phase ^= member.count_ones() % 2 == 1;
        options.lucky = false;
        options.sums &= member % 4 != 1;
        if member >= 4 {
            options.decay -= options.decay * random.below(100) as u64 / 1000;
            options.restart_margin += random.below(20) as f64 / 100.0 - 0.05;
            options.luby_unit = (options.luby_unit >> random.below(4)).max(1);
            options.reorder &= random.below(2) == 0;
            options.reason_side &= random.below(4) > 0;
        }
        options
    }

    fn may_start(&self, member: usize) -> bool {
        let room = self.options.early_bytes.saturating_mul(self.task.members);
        let copies = room / Cdcl::bytes_for(self.task.formula).max(1);
        member <= copies.max(1)
            || self.has_lines()
            || self.snapshots.latest().is_some()
            || self.simplifier_has_left.load(Relaxed)
    }

    fn start(&self, member: usize) -> Worker<'_> {
        self.task.stop.lockstep.take_turn();
        let is_simplifier = !self.simplifier_has_started.swap(true, Relaxed);
        let options = match is_simplifier {
            true => self.simplifier_options(),
            false => self.searcher_options(member),
        };
        Worker::new(
            self,
            options,
            self.task.rng(member),
            is_simplifier || self.has_lines(),
        )
    }
}

impl Team for CdclTeam<'_> {
    fn member(&self, index: usize) -> Box<dyn Engine + '_> {
        Box::new(Member {
            team: self,
            index,
            worker: None,
        })
    }

    fn member_bytes(&self) -> usize {
        let snapshot = self.snapshots.latest();
        Cdcl::bytes_for(
            snapshot
                .as_ref()
                .map_or(self.task.formula, |snapshot| &snapshot.image.clauses),
        )
    }

    fn takes_members_back(&self) -> bool {
        true
    }
}

/// A worker, once it can start.
struct Member<'t> {
    team: &'t CdclTeam<'t>,
    index: usize,
    worker: Option<Worker<'t>>,
}

/// The others would otherwise wait for ever for a snapshot.
impl Drop for Member<'_> {
    fn drop(&mut self) {
        if self.worker.as_ref().is_some_and(Worker::is_simplifier) {
            self.team.simplifier_has_left.store(true, Relaxed);
        }
    }
}

impl Engine for Member<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        if self.worker.is_none() && self.team.may_start(self.index) {
            self.worker = Some(self.team.start(self.index));
        }
        self.worker
            .as_mut()
            .map_or(Step::Paused, |worker| worker.run(ticks))
    }

    fn outlook(&mut self) -> Outlook {
        match self.worker.is_some() || self.team.may_start(self.index) {
            true => Outlook::Unknown,
            false => Outlook::Wants(0.0),
        }
    }

    fn counters(&self) -> Counters {
        let worker = self.worker.as_ref();
        worker
            .map(|worker| worker.solver.counters())
            .unwrap_or_default()
    }

    /// A waiting member keeps the room that it will need.
    fn bytes(&self) -> usize {
        let worker = self.worker.as_ref();
        worker.map_or_else(|| self.team.member_bytes(), |worker| worker.solver.bytes())
    }

    /// The first worker saves for all, since it has heard the best of what the others know.
    fn save(&mut self, checkpoint: &mut Checkpoint) -> bool {
        let worker = self.worker.as_mut().filter(|_| self.index == 0);
        worker.is_some_and(|worker| worker.save(checkpoint))
    }

    fn shed_memory(&mut self) {
        if let Some(worker) = &mut self.worker {
            worker.solver.shed_memory();
        }
    }
}
