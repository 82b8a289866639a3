//! Local search with dynamic clause weights, after NuWLS (Chu, Cai and Luo, AAAI 2023) and SPB-MaxSAT (Zheng, Chen, Li
//! and He, IJCAI 2024).
//!
//! It makes a flip that lowers the dynamic weight of the false clauses for as long as there is one. In a local optimum,
//! the false hard clauses gain weight, and a false clause is satisfied by force. Tries start from the best solution, and
//! take turns between two styles. In the first, all soft clauses gain together while the cost is no better than the
//! best, which keeps their proportions. In the second, only the forced one gains, and little.
//!
//! Invariant: a variable's score is the dynamic weight that flipping it would make true, less what it would make false.

use super::board::{Board, Cost, Member, Solution};
use crate::cnf::{Lit, Model, Occurrences, Var};
use crate::engine::Rng;
use crate::engine::random::{below, fraction, pick};
use crate::platform::Instant;
use crate::race::{EngineKind, EngineReport};

/// What a soft clause of the mean weight gains at a time.
const UNIT: f64 = 100.0;

/// The ticks of visiting a clause or a variable.
const VISIT_TICKS: u64 = 3;

/// A set of numbers from which one can be drawn.
#[derive(Clone)]
struct Pool {
    members: Vec<usize>,
    /// The place of each member in that list.
    places: Vec<u32>,
}

impl Pool {
    /// `number` must be a member exactly if it is not to be one.
    fn change(&mut self, number: usize, is_member: bool) {
        if is_member {
            self.places[number] = self.members.len() as u32;
            self.members.push(number);
        } else {
            let place = self.places[number];
            self.places[self.members[self.members.len() - 1]] = place;
            self.members.swap_remove(place as usize);
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Clause {
    weight: i64,
    /// What it gains at a time.
    step: i64,
    /// The number of its true literals, and the XOR of their variables, which names the last one.
    support: (u32, u32),
}

struct Walker<'a> {
    board: &'a Board<'a>,
    occurrences: &'a Occurrences,
    model: Model,
    cost: Cost,
    clauses: Vec<Clause>,
    /// For each variable, its score and the complement of the time of its latest flip: the higher, the better.
    ranks: Vec<(i64, u64)>,
    /// The variables with a positive score, the false soft clauses, and the false hard ones.
    improving: Pool,
    open: [Pool; 2],
    rng: Rng,
    flips: u64,
    visits: u64,
}

pub(super) async fn search(member: &Member<'_>) {
    let board = member.board;
    let (options, variables, clauses) = (
        &board.race.tuning.maxsat,
        board.clauses.variable_count(),
        board.clauses.clause_count(),
    );
    let pool = Pool {
        members: Vec::new(),
        places: vec![0; variables.max(clauses)],
    };
    let mut walker = Walker {
        board,
        occurrences: &Occurrences::new(&board.clauses),
        model: Model::constant(variables, false),
        cost: 0,
        clauses: vec![Clause::default(); clauses],
        ranks: vec![(0, u64::MAX); variables],
        improving: pool.clone(),
        open: [pool.clone(), pool],
        rng: member.rng(),
        flips: 0,
        visits: 0,
    };
    for index in 0..clauses {
        walker.set_open(index, true);
    }
    for var in Var::first(variables) {
        walker.support(var.negative(), 1);
    }
    let mut report = EngineReport {
        kind: EngineKind::WalkSat,
        members: 1,
        busy: Default::default(),
        counters: Vec::new(),
    };
    for style in [0, 1].into_iter().cycle() {
        for lit in board.best().iter().flat_map(|best| best.model.literals()) {
            if !walker.model.holds(lit) {
                walker.flip(lit.var().index());
            }
        }
        let stiffness = [1, options.stiffness][style];
        walker.reweigh(stiffness, 1);
        let length = walker.visits / 8 + options.try_ticks / VISIT_TICKS;
        let (mut end, mut optima) = (walker.visits + length, 0u64);
        while walker.visits < end {
            let (start, turn_end) = (
                Instant::now(),
                walker.visits + options.turn_ticks / VISIT_TICKS,
            );
            let (mut bound, mut found) = (board.upper_bound(), None);
            while walker.visits <= turn_end {
                if walker.open[1].members.is_empty() && walker.cost < bound {
                    (bound, end) = (walker.cost, walker.visits + length);
                    found = Some(Solution {
                        model: walker.model.clone(),
                        cost: bound,
                    });
                }
                let var = walker
                    .best_improving(options.samples, options.tenure.0[style] as u64)
                    .or_else(|| {
                        optima += 1;
                        if optima.is_multiple_of(options.decay_interval.0[style] as u64) {
                            walker.reweigh(stiffness, 2);
                        }
                        walker.escape(style == 0, bound, options.noise)
                    });
                walker.visits += 10;
                if let Some(var) = var {
                    walker.flip(var);
                }
            }
            found.inspect(|solution| board.offer(solution));
            report.busy += start.elapsed();
            report.counters = vec![("flips", walker.flips)];
            member
                .pause(VISIT_TICKS * walker.visits, report.clone())
                .await;
        }
    }
}

impl Walker<'_> {
    fn set_open(&mut self, index: usize, is_open: bool) {
        let weight = self.board.weights.get(index);
        self.open[usize::from(weight.is_none())].change(index, is_open);
        let weight = weight.unwrap_or(&0);
        self.cost = if is_open {
            self.cost + weight
        } else {
            self.cost - weight
        };
    }

    /// Takes back from each clause what it has gained, divided by `divisor`. A soft clause starts with
    /// `stiffness` steps, and a hard one with a single step, as large as the soft weight on an average variable.
    fn reweigh(&mut self, stiffness: i64, divisor: i64) {
        let weights = &self.board.weights;
        let unit = UNIT * weights.len() as f64 / weights.iter().sum::<Cost>() as f64;
        let hard = UNIT as i64 * stiffness * (1 + weights.len() / (1 + self.ranks.len())) as i64;
        for index in 0..self.clauses.len() {
            let soft = weights
                .get(index)
                .map(|&weight| (unit * weight as f64).ceil() as i64);
            self.clauses[index].step = soft.unwrap_or(hard);
            let first = soft.map_or(hard, |step| step * stiffness);
            self.add_weight(index, (first - self.clauses[index].weight) / divisor);
        }
    }

    fn add_score(&mut self, var: usize, change: i64) {
        let before = self.ranks[var].0;
        self.ranks[var].0 += change;
        if (before > 0) != (before + change > 0) {
            self.improving.change(var, before <= 0);
        }
    }

    fn add_to_all(&mut self, index: usize, change: i64) {
        for lit in self.board.clauses.clause(index) {
            self.visits += 1;
            self.add_score(lit.var().index(), change);
        }
    }

    fn add_weight(&mut self, index: usize, gain: i64) {
        self.clauses[index].weight += gain;
        self.visits += 1;
        match self.clauses[index].support {
            (0, _) => self.add_to_all(index, gain),
            (1, var) => self.add_score(var as usize, -gain),
            _ => {}
        }
    }

    fn raise(&mut self, index: usize) {
        self.add_weight(index, self.clauses[index].step);
    }

    /// The best of some improving variables that are not among the latest `tenure` to be flipped.
    fn best_improving(&mut self, samples: usize, tenure: u64) -> Option<usize> {
        let start = below(&mut self.rng, self.improving.members.len() as u64) as usize;
        let (before, after) = self.improving.members.split_at(start);
        let drawn = after.iter().chain(before).copied().take(samples);
        drawn
            .filter(|&var| self.flips - !self.ranks[var].1 >= tenure)
            .max_by_key(|&var| self.ranks[var])
    }

    /// Raises weights, and picks a variable of a false clause, which is hard if there is such a one.
    fn escape(&mut self, together: bool, bound: Cost, noise: f32) -> Option<usize> {
        for place in 0..self.open[1].members.len() {
            self.raise(self.open[1].members[place]);
        }
        let is_feasible = self.open[1].members.is_empty();
        let index = pick(&mut self.rng, &self.open[usize::from(!is_feasible)].members)?;
        if together && self.cost >= bound {
            for soft in 0..self.board.weights.len() {
                self.raise(soft);
            }
        } else if !together && is_feasible {
            self.raise(index);
        }
        let lits = self.board.clauses.clause(index);
        if fraction(&mut self.rng) < noise {
            return Some(pick(&mut self.rng, lits)?.var().index());
        }
        lits.iter()
            .map(|lit| lit.var().index())
            .max_by_key(|&var| self.ranks[var])
    }

    fn flip(&mut self, var: usize) {
        let lit = Var::new(var).lit(!self.model.value(Var::new(var)));
        self.model.set(lit);
        self.flips += 1;
        self.ranks[var].1 = !self.flips;
        self.support(lit, 1);
        self.support(!lit, -1);
    }

    /// Adds `lit` to the true literals of its clauses, or takes it away for a `sign` of -1.
    fn support(&mut self, lit: Lit, sign: i32) {
        let var = lit.var().index();
        for &index in self.occurrences.of(lit) {
            self.visits += 1;
            let clause = &mut self.clauses[index as usize];
            let before = clause.support;
            clause.support = (before.0.wrapping_add_signed(sign), before.1 ^ var as u32);
            let change = i64::from(sign) * clause.weight;
            // What matters is the clause's other true literals.
            match before.min(clause.support) {
                (0, _) => {
                    self.add_to_all(index as usize, -change);
                    self.add_score(var, -change);
                    self.set_open(index as usize, sign < 0);
                }
                (1, other) => self.add_score(other as usize, change),
                _ => {}
            }
        }
    }
}
