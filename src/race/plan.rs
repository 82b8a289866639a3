//! Which engines run on which thread, and with what share of its time.
//!
//! The automatic race has one set of shares for a structured formula and one for a random formula, and mixes them by
//! the formula's [`Features`]. Each set bets on one engine and keeps the others in at small shares, since a planted
//! formula can pass for a random one, and local search wins on some encodings. No share jumps as a feature changes.

use super::options::Options;
use super::share::{OVERWHELMING, Share};
use super::{EngineKind, Race};
use crate::engine::{Checkpoint, Features};
use crate::tuning::{blend, ramp};

/// One engine's place on a thread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Entry {
    pub(super) kind: EngineKind,
    /// The engine's index in its team.
    pub(super) member: usize,
    pub(super) share: Share,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Plan {
    /// The entries of each thread, its main one first. The first thread runs on the caller's thread.
    pub(super) threads: Vec<Vec<Entry>>,
    /// Each engine that races, with the size of its team.
    pub(super) teams: Vec<(EngineKind, usize)>,
    pub(super) reason: String,
}

impl Plan {
    /// Deals the named engines out to the threads. Threads that are left over go to those that can use them.
    pub(super) fn named(race: &Race) -> Self {
        let (engines, threads, options) = (&race.engines, race.threads, &race.tuning.race);
        let kinds = EngineKind::NAMEABLE
            .iter()
            .filter(|kind| engines.contains(kind));
        let scaling = kinds
            .clone()
            .filter(|kind| kind.gains_from_threads(race.is_deterministic));
        let seats = kinds.clone().count().max(threads);
        let mut plan = Self {
            reason: "the engines were named, so they get equal shares".to_owned(),
            ..Self::default()
        };
        let share = Share {
            urgency: options.circuit_urgency,
            ..Share::fixed(1.0)
        };
        for (seat, &kind) in kinds.chain(scaling.cycle()).take(seats).enumerate() {
            plan.enter(seat % threads, kind, share);
        }
        plan
    }

    pub(super) fn automatic(features: &Features, checkpoint: &Checkpoint, race: &Race) -> Self {
        let (threads, options) = (race.threads, &race.tuning.race);
        let mut plan = Self::default();
        for thread in 0..threads {
            let seat = Seat {
                features,
                options,
                thread,
                is_last: thread + 1 == threads,
            };
            let mut shares = Vec::new();
            for &kind in EngineKind::NAMEABLE {
                let share = seat
                    .structured(kind)
                    .towards(seat.random(kind), features.randomness);
                // `structure` always runs again, since its later findings may not have reached the checkpoint.
                let would_fail_again = matches!(kind, EngineKind::Circuit | EngineKind::Survey)
                    && checkpoint.given_up.contains(kind.name());
                let is_spare = !kind.gains_from_threads(race.is_deterministic)
                    && plan.teams.iter().any(|&(known, _)| known == kind);
                if share.most > 0.0 && !would_fail_again && !is_spare {
                    let place = shares
                        .partition_point(|(_, known): &(_, Share)| known.steady >= share.steady);
                    shares.insert(place, (kind, share));
                }
            }
            for (kind, share) in shares {
                plan.enter(thread, kind, share);
            }
        }
        plan.reason = format!(
            "{:.0}% random at {:.3} of the threshold, {:.0}% gates, so {} leads",
            100.0 * features.randomness,
            features.load,
            100.0 * features.gate_share,
            plan.threads[0][0].kind
        );
        plan
    }

    fn enter(&mut self, thread: usize, kind: EngineKind, share: Share) {
        let team = self.teams.iter().position(|&(known, _)| known == kind);
        let team = team.unwrap_or_else(|| {
            self.teams.push((kind, 0));
            self.teams.len() - 1
        });
        let member = self.teams[team].1;
        self.teams[team].1 += 1;
        self.threads
            .resize(self.threads.len().max(thread + 1), Vec::new());
        self.threads[thread].push(Entry {
            kind,
            member,
            share,
        });
    }
}

/// One thread of the automatic race.
struct Seat<'a> {
    features: &'a Features,
    options: &'a Options,
    thread: usize,
    is_last: bool,
}

impl Seat<'_> {
    fn structured(&self, kind: EngineKind) -> Share {
        let Self {
            features,
            options,
            thread,
            is_last,
        } = *self;
        let walks = (thread + 1).is_multiple_of(options.threads_per_walker);
        match kind {
            EngineKind::Cdcl if !walks => Share::fixed(1.0),
            EngineKind::WalkSat if walks => Share::fixed(1.0),
            EngineKind::WalkSat if is_last => {
                let most = blend(
                    options.walk_literals,
                    options.circuit_walk_literals,
                    features.circuit,
                );
                let share = Share {
                    early: options.walk_early,
                    ..Share::fixed(options.walk)
                };
                let on_sums = Share {
                    early: 1.0,
                    ..Share::fixed(options.sum_walk)
                };
                let sums = features.line_share * (1.0 - features.xor_share);
                Share::NONE
                    .towards(share, fades_at(features.literals, most))
                    .towards(on_sums, sums)
            }
            EngineKind::Structure if is_last => {
                let density = ramp(
                    features.literals / features.variables,
                    options.dense / 2.0,
                    options.dense,
                );
                // Counters are written in clauses of one direction, which do not look like gates.
                let counters = ramp(
                    features.gate_share,
                    options.circuit_gates,
                    options.circuit_gates / 2.0,
                ) * fades_at(features.literals, options.counter_literals);
                // Clause learning has a matrix for XOR lines, unless they are over too many variables.
                let in_matrix = features.line_share
                    * fades_at(features.written_variables, options.matrix_variables);
                let xors = ramp(features.xor_share - in_matrix, options.xor_share, 1.0);
                let literals =
                    features.literals * fades_at(features.literals, options.walk_literals);
                Share {
                    early: blend(options.structure_early, options.xor_early, xors),
                    early_ticks: (options.dense_ticks * density.max(counters)
                        + options.xor_ticks * xors)
                        * literals,
                    ..open(options.structure)
                }
            }
            EngineKind::Circuit => {
                let presence = ramp(
                    features.gate_share,
                    options.circuit_gates / 2.0,
                    options.circuit_gates,
                );
                Share {
                    urgency: options.circuit_urgency,
                    most: (presence / (1.0 - presence)).min(OVERWHELMING),
                    ..Share::NONE
                }
            }
            // The other threads join in once its end is in sight.
            EngineKind::Lookahead => self.tree_search(Share {
                trial: options.lookahead_trial * f64::from(thread == 0),
                urgency: options.lookahead_urgency,
                most: options.leading_lookahead / 5.0,
                ..Share::fixed(options.long_shot * f64::from(thread == 0))
            }),
            _ => Share::NONE,
        }
    }

    fn random(&self, kind: EngineKind) -> Share {
        let Self {
            features,
            options,
            thread,
            is_last,
        } = *self;
        // Loads are known to about a hundredth.
        let exceeds = |load: f64| ramp(features.load, load - 0.005, load + 0.005);
        let overload = exceeds(options.overload);
        // Surveys grow more reliable with the size of the formula, and so does their share.
        let further_literals = (features.mean_length - 3.0).max(0.0);
        let size = features.variables * further_literals.exp2() / options.survey_variables;
        let surveys = ramp(size, 0.8, 1.0)
            * ramp(further_literals, 3.0, 2.0)
            * exceeds(options.survey_load - options.survey_load_step * further_literals)
            * (1.0 - overload);
        match kind {
            EngineKind::WalkSat => Share::fixed(1.0),
            EngineKind::Survey if thread < options.survey_threads => Share::fixed(surveys * size),
            EngineKind::Lookahead => {
                let waiting = Share {
                    early: 5.0 * options.waiting_lookahead,
                    urgency: options.waiting_urgency,
                    most: options.leading_lookahead / 5.0,
                    ..Share::fixed(options.waiting_lookahead)
                };
                let leading = Share {
                    urgency: options.leading_urgency,
                    most: options.leading_lookahead,
                    ..Share::fixed(1.0)
                };
                let share = waiting.towards(leading, overload);
                self.tree_search(share.towards(Share::fixed(options.long_shot), surveys))
            }
            EngineKind::Cdcl if is_last => {
                Share::fixed(blend(options.random_cdcl, options.planted_cdcl, overload))
            }
            EngineKind::Structure if is_last => open(options.long_shot),
            EngineKind::Dpll if is_last => self.tree_search(Share::fixed(options.long_shot)),
            _ => Share::NONE,
        }
    }

    /// What is left of the share of a search without learning, at this size.
    fn tree_search(&self, share: Share) -> Share {
        let size = self.features.variables.max(self.features.literals / 100.0);
        Share::NONE.towards(share, fades_at(size, self.options.tree_variables))
    }
}

/// A share that follows the engines' claims.
fn open(steady: f64) -> Share {
    Share {
        most: OVERWHELMING,
        ..Share::fixed(steady)
    }
}

/// Falls from 1 to 0 between three quarters and five quarters of `limit`.
fn fades_at(size: f64, limit: f64) -> f64 {
    ramp(size, 1.25 * limit, 0.75 * limit)
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::cnf::Formula;
    use crate::race::Event;
    use crate::testing::leftovers::with_leftovers;
    use crate::testing::miters::rewritten_miter;
    use crate::testing::{Dice, Draft, uniform_formula};

    fn plan(formula: &Formula, threads: usize) -> Plan {
        let features = Features::of(formula, &Default::default());
        Plan::automatic(
            &features,
            &Checkpoint::default(),
            &Race::new().threads(threads),
        )
    }

    fn mixed_formula(dice: &mut Dice, variables: usize) -> Formula {
        let clause = |_| {
            let length = dice.pick(&[2, 3, 3, 3, 3, 4, 4, 5]);
            dice.clause(variables, length)
        };
        (0..3 * variables).map(clause).collect()
    }

    fn miter(dice: &mut Dice) -> Formula {
        let mut draft = Draft::default();
        rewritten_miter(&mut draft, dice, 200, false);
        let formula = Formula::from_iter(draft.clauses);
        crate::cnf::Normalised::new(&formula).formula.into_owned()
    }

    #[test]
    fn each_kind_of_formula_is_led_by_its_engine() {
        let dice = &mut Dice::new(1);
        for (formula, leader) in [
            (uniform_formula(1, 300, 1200, 3), EngineKind::WalkSat),
            (mixed_formula(dice, 2000), EngineKind::WalkSat),
            (uniform_formula(1, 5000, 21_000, 3), EngineKind::Survey),
            (miter(dice), EngineKind::Cdcl),
        ] {
            for threads in [1, 2, 9] {
                let plan = plan(&formula, threads);
                assert_eq!(
                    (plan.threads.len(), plan.threads[0][0].kind),
                    (threads, leader)
                );
                assert!(plan.teams.iter().any(|(kind, _)| kind.is_complete()));
            }
        }
    }

    #[test]
    fn one_more_clause_moves_no_share_by_much() {
        let mut formula = uniform_formula(1, 2500, 9700, 3);
        let dice = &mut Dice::new(2);
        let weights = |plan: Plan| {
            let weight = |kind| {
                plan.threads[0]
                    .iter()
                    .find(|entry| entry.kind == kind)
                    .map(|entry| entry.share.steady)
            };
            Vec::from_iter(
                EngineKind::NAMEABLE
                    .iter()
                    .map(|&kind| weight(kind).unwrap_or(0.0)),
            )
        };
        let first = weights(plan(&formula, 1));
        let mut before = first.clone();
        for _ in 0..400 {
            formula.add_clause(&dice.clause(2500, 2));
            let after = weights(plan(&formula, 1));
            assert!(
                before
                    .iter()
                    .zip(&after)
                    .all(|(old, new)| (old - new).abs() < 0.1)
            );
            before = after;
        }
        assert_ne!(first, before);
    }

    /// The plan's reason, and all that the engines count in their first milliseconds.
    fn course(formula: &Formula) -> String {
        let seen = Arc::new(Mutex::new(String::new()));
        let mut race = Race::new();
        let noted = seen.clone();
        race.observer = Some(Arc::new(move |event| {
            if let Event::Planned(reason) = event {
                noted.lock().unwrap().push_str(reason);
            }
        }));
        race.tick_limit = Some(1_000_000);
        let reports = race.run(formula).unwrap().engines;
        let work = Vec::from_iter(reports.iter().map(|report| (report.kind, &report.counters)));
        format!("{} {work:?}", seen.lock().unwrap())
    }

    #[test]
    fn leftovers_and_a_padded_header_leave_the_plan_and_the_race_as_they_were() {
        for seed in 0..30 {
            let dice = &mut Dice::new(seed);
            let formula = match seed % 3 {
                0 => uniform_formula(seed, 300, dice.within(1000..=1500), 3),
                1 => mixed_formula(dice, 400),
                _ => miter(dice),
            };
            let plain = course(&formula);
            assert!(plain.contains("leads"), "seed {seed}");
            assert_eq!(
                course(&with_leftovers(&formula, dice)),
                plain,
                "seed {seed}"
            );
        }
    }

    /// Lights Out: too many lines for a matrix, and all but solved by elimination.
    #[test]
    fn a_large_sparse_system_of_xor_lines_is_solved_by_elimination() {
        const SIDE: usize = 60;
        let mut text = format!("p cnf {0} {0}\n", SIDE * SIDE);
        for cell in 0..SIDE * SIDE {
            let is_near = |other: &usize| {
                (other / SIDE).abs_diff(cell / SIDE) + (other % SIDE).abs_diff(cell % SIDE) <= 1
            };
            let around = cell.saturating_sub(SIDE)..(SIDE * SIDE).min(cell + SIDE + 1);
            let names =
                String::from_iter(around.filter(is_near).map(|near| format!("{} ", near + 1)));
            text += &format!("x{names}0\n");
        }
        let formula = crate::dimacs::read(text.as_bytes()).unwrap().formula;
        let mut race = Race::new();
        race.tick_limit = Some(500_000_000);
        let verdict = race.run(&formula).unwrap().verdict;
        assert!(matches!(verdict, crate::Verdict::Satisfiable(_)));
    }
}
