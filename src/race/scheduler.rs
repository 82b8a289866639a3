//! One thread's part of a race: it shares its time among its engines until one of them answers.
//!
//! Each round, every engine is granted its share of the round's ticks, and runs once it has saved enough for a
//! slice. An engine also saves up for being built, so a large formula pays little for the engines that get little time.
//! Such an engine also *rests*: it frees its tables, and saves up for a burst of work that repays building them again.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::plan::{Entry, Plan};
use super::saving::Saver;
use super::share::Standing;
use super::track::Track;
use super::{EngineReport, Event, RaceError, Verdict};
use crate::engine::{Engine, Outlook, Step};
use crate::platform::{Instant, pause};
use crate::proof::ProofLog;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);
/// The pause before each round of a thread whose engines all wait for other threads. It grows with the wait, so that
/// dozens of such threads take no time from the one that they wait for.
const IDLE_PAUSES: Range<Duration> = Duration::from_micros(250)..Duration::from_millis(50);

/// Runs each thread's entries, the first on the caller's thread, until the race is over.
pub(super) fn run_threads(track: &Track<'_>, plan: &Plan) -> Result<(), RaceError> {
    let Some((first, others)) = plan.threads.split_first() else {
        return Ok(());
    };
    let entries = plan.threads.iter().flatten();
    let complete = entries
        .filter(|entry| entry.kind.is_complete())
        .flat_map(|entry| entrants_of(track, entry));
    track.complete.store(complete.count(), Relaxed);
    let head_start = track.race.tuning.race.head_start;
    let limit = track.race.tick_limit.unwrap_or(u64::MAX);
    let mut scheduler = Scheduler::new(track, 0, first);
    if !others.is_empty() && !track.stop.lockstep.is_on() && scheduler.starts_within(head_start) {
        scheduler.run(head_start.min(limit));
    }
    if others.is_empty() || track.stop.is_requested() {
        scheduler.run_to_end(limit);
        return Ok(());
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(others.len())
        .build();
    pool.map_err(|error| RaceError::Threads(error.to_string()))?
        .in_place_scope(|scope| {
            for (thread, entries) in (1..).zip(others) {
                scope.spawn(move |_| Scheduler::new(track, thread, entries).run_to_end(limit));
            }
            scheduler.run_to_end(limit);
        });
    Ok(())
}

/// The places of the teams that have a member in `entry`.
fn entrants_of(track: &Track<'_>, entry: &Entry) -> impl Iterator<Item = usize> {
    (0..track.entrants.len()).filter(|&place| track.entrants[place].kind == entry.kind)
}

/// A member of a team, and its engine once that has started. Those of one entry stand together.
struct Runner<'t> {
    entry: Entry,
    entrant: usize,
    /// Whether its entry is the thread's first.
    is_main: bool,
    engine: Option<Box<dyn Engine + 't>>,
    /// The part of the thread's time that it gets, once a round's shares have been granted.
    weight: f64,
    /// The least slice that is worth ending its rest for.
    burst: u64,
    /// Ticks saved up; negative until building the engine is paid for.
    balance: f64,
    received: u64,
    busy: Duration,
    bytes: usize,
    /// Whether it waits for memory, and so does not count as in the race.
    is_benched: bool,
}

struct Scheduler<'t> {
    track: &'t Track<'t>,
    runners: Vec<Runner<'t>>,
    /// The ticks that the engines have been given.
    ticks: u64,
    /// The leading thread reports progress, and its main engine is the last to give way when memory is short.
    is_leading: bool,
    next_progress: Instant,
    next_checkpoint: Option<Instant>,
}

impl<'t> Scheduler<'t> {
    fn new(track: &'t Track<'t>, thread: usize, entries: &[Entry]) -> Self {
        track.stop.lockstep.join(thread);
        let mut runners = Vec::new();
        for (place, &entry) in entries.iter().enumerate() {
            for entrant in entrants_of(track, &entry) {
                runners.push(Runner {
                    entry,
                    entrant,
                    is_main: place == 0,
                    engine: None,
                    weight: 0.0,
                    burst: 0,
                    balance: -(track.entrants[entrant].building_ticks as f64)
                        * f64::from(place > 0),
                    received: 0,
                    busy: Duration::ZERO,
                    bytes: 0,
                    is_benched: false,
                });
            }
        }
        Self {
            track,
            runners,
            ticks: 0,
            is_leading: thread == 0,
            next_progress: Instant::now() + PROGRESS_INTERVAL,
            next_checkpoint: track.saver.as_ref().and_then(Saver::next_turn),
        }
    }

    fn starts_within(&self, ticks: u64) -> bool {
        self.runners
            .first()
            .is_some_and(|runner| self.track.entrants[runner.entrant].building_ticks <= ticks)
    }

    fn run_to_end(mut self, limit: u64) {
        self.run(limit);
        self.save(0..self.runners.len());
    }

    /// Adds the work of the engines at `places` to the checkpoint, and tells whether they had any to keep.
    fn save(&mut self, places: Range<usize>) -> bool {
        let Some(saver) = self.track.saver_if_undecided() else {
            return false;
        };
        let engines = self.runners[places]
            .iter_mut()
            .flat_map(|runner| &mut runner.engine);
        engines.fold(false, |any, engine| {
            saver.add(&mut **engine, self.ticks) | any
        })
    }

    /// Runs rounds until the thread has had `limit` ticks, the race ends or no engine is left.
    fn run(&mut self, limit: u64) {
        let (track, mut waited) = (self.track, Duration::ZERO);
        let (options, lockstep) = (&track.race.tuning.race, &track.stop.lockstep);
        while self.ticks < limit && !self.runners.is_empty() && !track.stop.is_requested() {
            let longest = match lockstep.is_on() {
                true => options.lag / 4,
                false => options.longest_round,
            };
            let round = (self.ticks / 8).min(longest).max(options.first_round);
            if self.grant_shares(round) || lockstep.is_on() {
                waited = Duration::ZERO;
            } else {
                let length = (waited / 16).clamp(IDLE_PAUSES.start, IDLE_PAUSES.end);
                pause(length);
                waited += length;
            }
            let shortest = options.shortest_slice.max(round / 32);
            let mut place = 0;
            while place < self.runners.len() && self.ticks < limit && !track.stop.is_requested() {
                let slice = self.runners[place].balance as u64;
                if slice < shortest.max(self.rest(place))
                    || self.run_slice(place, slice.min(limit - self.ticks))
                {
                    place += 1;
                } else {
                    self.bench(place);
                    self.runners.remove(place);
                }
            }
            if let Some(saver) = &track.saver
                && self
                    .next_checkpoint
                    .is_some_and(|due| Instant::now() >= due)
            {
                if self.save(0..self.runners.len()) {
                    saver.pass_on();
                }
                self.next_checkpoint = saver.next_turn();
            }
            if self.is_leading
                && track.race.observer.is_some()
                && Instant::now() >= self.next_progress
            {
                self.next_progress = Instant::now() + PROGRESS_INTERVAL;
                track.race.announce(Event::Progress(&track.team_reports()));
            }
        }
    }

    /// Lets an engine rest if its share is small, and returns the least slice that it should then get.
    fn rest(&mut self, place: usize) -> u64 {
        let (options, runner) = (&self.track.race.tuning.race, &mut self.runners[place]);
        if runner.weight >= options.resting_share {
            runner.burst = 0;
        } else if let Some(engine) = &mut runner.engine
            && let cost @ 1.. = engine.rest()
        {
            runner.balance -= cost as f64;
            runner.burst = options.burst * cost;
            self.track.account(&mut runner.bytes, engine.bytes());
        }
        runner.burst
    }

    /// Takes an engine out of the race. Without its last complete one, the race might never end.
    fn bench(&mut self, place: usize) {
        self.save(place..place + 1);
        let runner = &mut self.runners[place];
        runner.engine = None;
        self.track.account(&mut runner.bytes, 0);
        if !std::mem::replace(&mut runner.is_benched, true)
            && runner.entry.kind.is_complete()
            && self.track.complete.fetch_sub(1, Relaxed) == 1
        {
            self.track.stop.end();
        }
    }

    /// Benches an engine for want of memory, and tells whether it may come back.
    fn shed(&mut self, place: usize) -> bool {
        self.track.lacked_memory.store(true, Relaxed);
        self.bench(place);
        self.track.entrants[self.runners[place].entrant]
            .team
            .takes_members_back()
    }

    /// Tells whether any engine wants its share.
    fn grant_shares(&mut self, round: u64) -> bool {
        let (track, options) = (self.track, &self.track.race.tuning.race);
        let standing = |received: u64| Standing {
            elapsed: self.ticks as f64,
            earlier: track
                .saver
                .as_ref()
                .map_or(0.0, |saver| saver.earlier_ticks as f64),
            received: received as f64,
        };
        let (mut total, mut is_wanted) = (0.0, false);
        for runners in self
            .runners
            .chunk_by_mut(|a, b| a.entry.kind == b.entry.kind)
        {
            let share = runners[0].entry.share;
            let (mut claims, mut received) = (0.0, 0);
            for runner in &mut *runners {
                let outlook = match &mut runner.engine {
                    Some(engine) => engine.outlook(),
                    None if runner.is_benched => Outlook::Wants(0.0),
                    None => track.entrants[runner.entrant].team.outlook(),
                };
                is_wanted |= outlook != Outlook::Wants(0.0);
                runner.weight = share.claim(outlook, standing(runner.received), options);
                claims += runner.weight;
                received += runner.received;
            }
            let weight = share
                .weight(claims, standing(received), options)
                .max(f64::EPSILON);
            total += weight;
            for runner in runners {
                runner.weight *= weight / claims;
            }
        }
        for runner in &mut self.runners {
            runner.weight /= total;
            runner.balance += round as f64 * runner.weight;
        }
        is_wanted
    }

    /// Runs an engine for `ticks`, and tells whether it stays in the race.
    fn run_slice(&mut self, place: usize, ticks: u64) -> bool {
        let Entry { kind, member, .. } = self.runners[place].entry;
        let is_last_of_entry = self
            .runners
            .iter()
            .filter(|other| other.entry.kind == kind)
            .count()
            == 1;
        let (track, runner) = (self.track, &mut self.runners[place]);
        let entrant = &track.entrants[runner.entrant];
        let is_last_complete = kind.is_complete() && track.complete.load(Relaxed) == 1;
        let is_essential =
            !runner.is_benched && (self.is_leading && runner.is_main || is_last_complete);
        let options = &track.race.tuning.race;
        let horizon = self.ticks - options.lag.min(self.ticks / 2);
        track
            .stop
            .lockstep
            .begin_slice(self.ticks..self.ticks + ticks, horizon);
        self.ticks += ticks;
        runner.balance -= ticks as f64;
        let start = Instant::now();
        if runner.engine.is_none() {
            let total = track.account(&mut runner.bytes, entrant.team.member_bytes());
            let is_crowded = total as f64 > track.room as f64 * options.starting_memory;
            if runner.bytes > track.room || is_crowded && !is_essential {
                return self.shed(place);
            } else if std::mem::take(&mut runner.is_benched) && kind.is_complete() {
                track.complete.fetch_add(1, Relaxed);
            }
        }
        let engine = runner
            .engine
            .get_or_insert_with(|| entrant.team.member(member));
        let step = engine.run(ticks);
        runner.received += ticks;
        runner.busy += start.elapsed();
        track.report(
            runner.entrant,
            member,
            EngineReport {
                kind,
                members: member + 1,
                busy: runner.busy,
                counters: engine.counters(),
            },
        );

        match step {
            Step::Satisfied(model) => track.answer(runner.entrant, Verdict::Satisfiable(model)),
            Step::Refuted => track.answer(runner.entrant, Verdict::Unsatisfiable),
            Step::GaveUp => {
                // An engine that is stopped in work that cannot be paused gives up too, but deserves another run.
                if let Some(saver) = &track.saver
                    && !track.stop.is_requested()
                    && member == 0
                    && is_last_of_entry
                {
                    saver.note_given_up(kind);
                }
                return false;
            }
            Step::Paused if entrant.proof.as_ref().is_some_and(ProofLog::has_failed) => {
                track.stop.end()
            }
            Step::Paused if track.account(&mut runner.bytes, engine.bytes()) > track.room => {
                engine.shed_memory();
                let total = track.account(&mut runner.bytes, engine.bytes());
                let fits = track.room >= if is_essential { runner.bytes } else { total };
                return fits || self.shed(place);
            }
            Step::Paused => {}
        }
        true
    }
}

/// A thread that panics ends the race, which the other threads might otherwise never leave.
impl Drop for Scheduler<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.track.stop.end();
        }
        self.track.stop.lockstep.leave();
    }
}

#[cfg(test)]
mod tests {
    use std::error::Error;
    use std::sync::Mutex;
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::cnf::Formula;
    use crate::engine::{Checkpoint, Counters, Stop, Team};
    use crate::race::roster::Entrant;
    use crate::race::saving::Keeper;
    use crate::race::{EngineKind, Race};

    /// Gives up in its first slice, during which it raises `stop`.
    #[derive(Clone)]
    struct Quitter {
        stop: Stop,
        outlook: Outlook,
    }

    impl Team for Quitter {
        fn outlook(&self) -> Outlook {
            self.outlook
        }

        fn member(&self, _: usize) -> Box<dyn Engine + '_> {
            Box::new(self.clone())
        }

        fn member_bytes(&self) -> usize {
            0
        }
    }

    impl Engine for Quitter {
        fn run(&mut self, _: u64) -> Step {
            self.stop.end();
            Step::GaveUp
        }

        fn counters(&self) -> Counters {
            Vec::new()
        }

        fn bytes(&self) -> usize {
            0
        }
    }

    impl Keeper for Mutex<Checkpoint> {
        fn is_for(&self, _: &Formula) -> Option<bool> {
            None
        }

        fn resume(&self, _: &Formula) -> Result<Checkpoint, Box<dyn Error + Send + Sync>> {
            Ok(Checkpoint::default())
        }

        fn keep(&self, checkpoint: &Checkpoint) {
            *self.lock().unwrap() = checkpoint.clone();
        }

        fn interval(&self) -> Duration {
            Duration::MAX
        }
    }

    /// Shows `act` a race of `team` alone, and returns the checkpoint that is left.
    fn race_of(team: Quitter, stop: &Stop, act: impl FnOnce(&Track<'_>, &Plan)) -> Checkpoint {
        let (race, kind) = (
            Race::new().engines([EngineKind::Circuit]),
            EngineKind::Circuit,
        );
        let kept = Mutex::new(Checkpoint::default());
        let entrant = Entrant {
            kind,
            team: Box::new(team),
            proof: None,
            building_ticks: 0,
        };
        let saver = Saver::new(&kept, Checkpoint::default());
        let track = Track::new(&race, stop, vec![entrant], Some(saver), 0);
        act(&track, &Plan::named(&race));
        track.finish().unwrap();
        kept.into_inner().unwrap()
    }

    #[test]
    fn an_engine_that_is_stopped_is_not_saved_as_having_given_up() {
        for is_stopped in [false, true] {
            let stop = Stop::default();
            let team = Quitter {
                stop: if is_stopped {
                    stop.clone()
                } else {
                    Stop::default()
                },
                outlook: Outlook::Unknown,
            };
            let kept = race_of(team, &stop, |track, plan| run_threads(track, plan).unwrap());
            assert_eq!(kept.given_up.is_empty(), is_stopped);
        }
    }

    /// Its first member outgrows any limit, and the next one answers.
    struct Glutton(AtomicBool);

    impl Team for Glutton {
        fn member(&self, _: usize) -> Box<dyn Engine + '_> {
            Box::new(Self(self.0.swap(true, Relaxed).into()))
        }

        fn member_bytes(&self) -> usize {
            1
        }

        fn takes_members_back(&self) -> bool {
            true
        }
    }

    impl Engine for Glutton {
        fn run(&mut self, _: u64) -> Step {
            if *self.0.get_mut() {
                Step::Refuted
            } else {
                Step::Paused
            }
        }

        fn counters(&self) -> Counters {
            Vec::new()
        }

        fn bytes(&self) -> usize {
            1 << 30
        }
    }

    #[test]
    fn a_member_that_was_shed_comes_back_when_there_is_room() {
        let (kind, stop) = (EngineKind::Circuit, Stop::default());
        let race = Race::new().engines([kind]).memory_limit(1000);
        let entrant = Entrant {
            kind,
            team: Box::new(Glutton(false.into())),
            proof: None,
            building_ticks: 2,
        };
        let track = Track::new(&race, &stop, vec![entrant], None, 0);
        run_threads(&track, &Plan::named(&race)).unwrap();
        let outcome = track.finish().unwrap();
        assert!(outcome.lacked_memory && outcome.verdict == Verdict::Unsatisfiable);
    }

    #[test]
    fn a_thread_is_idle_only_while_no_engine_wants_time() {
        for (outlook, is_wanted) in [
            (Outlook::Wants(0.0), false),
            (Outlook::Wants(0.01), true),
            (Outlook::Unknown, true),
        ] {
            let stop = Stop::default();
            race_of(
                Quitter {
                    stop: stop.clone(),
                    outlook,
                },
                &stop,
                |track, plan| {
                    let mut scheduler = Scheduler::new(track, 0, &plan.threads[0]);
                    assert_eq!(scheduler.grant_shares(1000), is_wanted);
                },
            );
        }
    }
}
