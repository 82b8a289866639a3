//! Which engines run on which thread, and with what share of its time.
//!
//! The automatic race bets on one engine by the formula's [`Shape`], and keeps the others in at small shares, since
//! looks deceive. A planted formula can pass for a random one, and local search wins on some encodings.

use std::ops::RangeInclusive;

use super::shape::Shape;
use super::share::Share;
use super::{EngineKind, Race};
use crate::cnf::Formula;
use crate::engine::Checkpoint;
use crate::engine::circuit::LARGE_CIRCUIT;
use crate::gates::is_pure_circuit;

const FULL: Share = Share::steady(1.0);
/// For an engine that wins now and then.
const OUTSIDER: Share = Share::steady(0.015);
/// For an engine that hardly ever wins.
const LONG_SHOT: Share = Share::steady(0.002);
/// Structure is found quickly or not at all, and where it is found, nothing else stands a chance.
const STRUCTURE: Share = Share::steady(0.01).early(0.7).while_promising(1.0);
/// Combinatorial problems name each variable far more often than circuits do. On such a formula, up to this size, the
/// early share lasts in proportion to its size, as the first look for structure does.
const DENSE_LITERALS_PER_VARIABLE: usize = 40;
const DENSE_STRUCTURE_LITERALS: usize = 1 << 21;
const DENSE_STRUCTURE_TICKS_PER_LITERAL: u64 = 100;
/// The circuit engine soon leaves, or tells how long it will take. Its weight grows as that end nears, so it
/// ends within 1.5 times its forecast.
const CIRCUIT: Share = Share::steady(0.1).approaching(12.0);
/// On a formula that is nothing but gates, the sweep gets a third of the time for its first look.
/// More would slow down the many such formulas that are no miters.
const LEADING_CIRCUIT: Share = Share::steady(0.5).approaching(12.0);

/// Smaller formulas are quickly simplified, and on larger ones the first look takes seconds.
const LEADING_CIRCUIT_LITERALS: RangeInclusive<usize> = 1 << 12..=1 << 23;
/// A large circuit is swept first, for up to this many ticks a literal. Clause learning then simplifies it once
/// and not twice, in the memory that the sweep has given back.
const FIRST_SWEEP_TICKS_PER_LITERAL: u64 = 3000;
/// Where local search solves an encoding at all, it mostly does so at once.
const STRUCTURED_WALK: Share = Share::steady(0.004).early(0.1);
/// Look-ahead wins on exact covers and other tight little problems, and soon shows whether it will.
const STRUCTURED_LOOKAHEAD: Share = LONG_SHOT.by_forecast(0.25);
/// Local search that has failed for a tenth of the time that look-ahead needs will probably go on failing.
const WAITING_LOOKAHEAD: Share = Share::steady(0.03).early(0.15).finishing(10.0, 0.1);
/// Above the threshold the others matter only while look-ahead has no end in sight.
const LEADING_LOOKAHEAD: Share = FULL.finishing(50.0, 0.001);
/// A formula above the threshold that has a model had it planted, and clause learning finds many such models.
const PLANTED: Share = Share::steady(0.2);

/// On a larger structured formula a walker would add a third to the memory, and CDCL walks by itself.
const STRUCTURED_WALK_LITERALS: usize = 2_000_000;
/// Local search is poor at following long chains of gates.
const CIRCUIT_WALK_LITERALS: usize = 1 << 17;
/// Without learning, a search has no chance beyond this many variables or literals.
const TREE_SEARCH_VARIABLES: usize = 10_000;
const TREE_SEARCH_LITERALS: usize = 1_000_000;
/// Clause learning sees little through long XORs, but keeps a share for when the clauses are the hard part.
const HASHED: Share = Share::steady(4.0);

/// One thread in this many goes to local search on a structured formula.
const THREADS_PER_WALKER: usize = 8;

/// Above this load, a random formula of more than a few dozen variables is all but certain to have no model.
const OVERLOAD: f64 = 1.025;
/// Local search slows down near the threshold, where surveys overtake it: for clauses of 3, 4 and 5 literals, from
/// this many variables and this load. With longer clauses they gain nothing dependable.
const SURVEY_RANGES: [(usize, f64); 3] = [(2000, 0.925), (1000, 0.88), (500, 0.84)];

/// One engine's place on a thread.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) kind: EngineKind,
    /// The engine's index in its team.
    pub(super) member: usize,
    pub(super) share: Share,
}

pub(super) struct Plan {
    /// The entries of each thread, its main one first. The first thread runs on the caller's thread.
    pub(super) threads: Vec<Vec<Entry>>,
    pub(super) reason: String,
    /// The size of each team.
    teams: Vec<(EngineKind, usize)>,
}

impl Plan {
    pub(super) fn new(race: &Race, formula: &Formula, checkpoint: &Checkpoint) -> Self {
        let mut plan = Self {
            threads: Vec::new(),
            reason: String::new(),
            teams: Vec::new(),
        };
        if !race.engines.is_empty() {
            plan.share_equally(race);
            return plan;
        }
        match Shape::of(formula) {
            Shape::Structured if formula.is_hashed() => plan.bet_on_elimination(race),
            Shape::Structured => plan.bet_on_learning(race, formula),
            Shape::Random { width, load } => {
                let bet = plan.bet_on_chance(race, formula, width, load);
                plan.reason = format!(
                    "looks like random {width}-SAT at {load:.3} of the threshold, so {bet}"
                );
            }
        }
        // `structure` always runs again, since its later findings may not have reached the checkpoint.
        let would_fail_again = |kind: EngineKind| {
            matches!(kind, EngineKind::Circuit | EngineKind::Survey)
                && checkpoint.given_up.contains(kind.name())
        };
        for entries in &mut plan.threads {
            entries.retain(|entry| !would_fail_again(entry.kind));
        }
        plan
    }

    /// Each engine that races, with the size of its team.
    pub(super) fn teams(&self) -> impl Iterator<Item = (EngineKind, usize)> {
        self.teams.iter().copied()
    }

    /// Deals the named engines out to the threads. Threads that are left over go to those that can use them.
    fn share_equally(&mut self, race: &Race) {
        let mut kinds = race.engines.clone();
        kinds.sort_unstable();
        kinds.dedup();
        let scaling = kinds.iter().filter(|kind| kind.gains_from_threads());
        let seats = kinds
            .iter()
            .chain(scaling.cycle())
            .take(kinds.len().max(race.threads));
        seats
            .enumerate()
            .for_each(|(seat, &kind)| self.enter(seat % race.threads, kind, FULL));
        self.reason = "the engines were named, so they get equal shares".to_owned();
    }

    fn bet_on_learning(&mut self, race: &Race, formula: &Formula) {
        for thread in 0..race.threads {
            let walks = (thread + 1) % THREADS_PER_WALKER == 0;
            self.enter(
                thread,
                if walks {
                    EngineKind::WalkSat
                } else {
                    EngineKind::Cdcl
                },
                FULL,
            );
        }
        let last = race.threads - 1;
        self.enter(last, EngineKind::Structure, structure_share(formula));
        let literals = formula.literals().len();
        let is_circuit = LEADING_CIRCUIT_LITERALS.contains(&literals) && is_pure_circuit(formula);
        let circuit = if !is_circuit {
            CIRCUIT
        } else if literals <= LARGE_CIRCUIT {
            LEADING_CIRCUIT
        } else {
            LEADING_CIRCUIT.alone_for(FIRST_SWEEP_TICKS_PER_LITERAL * literals as u64)
        };
        (0..race.threads).for_each(|thread| self.enter(thread, EngineKind::Circuit, circuit));
        let walkable_literals = match is_circuit {
            true => CIRCUIT_WALK_LITERALS,
            false => STRUCTURED_WALK_LITERALS,
        };
        if literals <= walkable_literals {
            self.enter(last, EngineKind::WalkSat, STRUCTURED_WALK);
        }
        if suits_tree_search(formula) {
            self.enter(0, EngineKind::Lookahead, STRUCTURED_LOOKAHEAD);
            self.enter(0, EngineKind::Dpll, LONG_SHOT);
        }
        self.reason = "looks structured, so clause learning leads".to_owned();
    }

    fn bet_on_elimination(&mut self, race: &Race) {
        self.enter(0, EngineKind::Structure, HASHED);
        (0..race.threads).for_each(|thread| self.enter(thread, EngineKind::Cdcl, FULL));
        self.reason =
            "long XORs tie most variables, so a search with Gaussian elimination leads".to_owned();
    }

    fn bet_on_chance(
        &mut self,
        race: &Race,
        formula: &Formula,
        width: usize,
        load: f64,
    ) -> &'static str {
        let variables = formula.variable_count();
        // Surveys grow more reliable with the size of the formula, and so does their share.
        let survey_range = SURVEY_RANGES
            .get(width - 3)
            .filter(|range| (range.1..OVERLOAD).contains(&load));
        let survey_weight = survey_range
            .map(|range| variables as f64 / range.0 as f64)
            .filter(|&weight| weight >= 1.0);
        let (lookahead, learning, bet) = match survey_weight {
            Some(_) => (
                LONG_SHOT,
                OUTSIDER,
                "surveys lead, and local search takes over if they fail",
            ),
            None if load >= OVERLOAD => (
                LEADING_LOOKAHEAD,
                PLANTED,
                "look-ahead leads once its end is in sight",
            ),
            None => (
                WAITING_LOOKAHEAD,
                OUTSIDER,
                "local search leads until the end of look-ahead is in sight",
            ),
        };
        if let Some(weight) = survey_weight {
            self.enter(0, EngineKind::Survey, Share::steady(weight));
        }
        for thread in 0..race.threads {
            self.enter(thread, EngineKind::WalkSat, FULL);
            if suits_tree_search(formula) {
                self.enter(thread, EngineKind::Lookahead, lookahead);
            }
        }
        let last = race.threads - 1;
        self.enter(last, EngineKind::Cdcl, learning);
        self.enter(last, EngineKind::Structure, LONG_SHOT.while_promising(1.0));
        if suits_tree_search(formula) {
            self.enter(last, EngineKind::Dpll, LONG_SHOT);
        }
        bet
    }

    fn enter(&mut self, thread: usize, kind: EngineKind, share: Share) {
        let team = self
            .teams
            .iter()
            .position(|&(known, _)| known == kind)
            .unwrap_or_else(|| {
                self.teams.push((kind, 0));
                self.teams.len() - 1
            });
        self.threads
            .resize(self.threads.len().max(thread + 1), Vec::new());
        self.threads[thread].push(Entry {
            kind,
            member: self.teams[team].1,
            share,
        });
        self.teams[team].1 += 1;
    }
}

fn structure_share(formula: &Formula) -> Share {
    let literals = formula.literals().len();
    let is_dense = literals >= DENSE_LITERALS_PER_VARIABLE * formula.variable_count();
    match is_dense && literals <= DENSE_STRUCTURE_LITERALS {
        true => STRUCTURE.halving_after(DENSE_STRUCTURE_TICKS_PER_LITERAL * literals as u64),
        false => STRUCTURE,
    }
}

fn suits_tree_search(formula: &Formula) -> bool {
    formula.variable_count() <= TREE_SEARCH_VARIABLES
        && formula.literals().len() <= TREE_SEARCH_LITERALS
}
