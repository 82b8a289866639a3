//! Seeded calls to a [`Solver`] with XORs, weighted sums, and a propagator that holds a random part of the clauses.
//!
//! The propagator answers late, lazily and at any level, and checks what it is told. Truth tables judge the answers.

use std::ops::Range;

use super::seeds_of_long_run;
use crate::cnf::{Lit, Var};
use crate::engine::cdcl::{Inference, Propagator};
use crate::race::Verdict;
use crate::solver::Solver;
use crate::testing::{Dice, formula, lit};

/// A bit for each assignment.
#[derive(Clone)]
struct Table(Vec<u64>);

impl Table {
    /// The assignments in word `word` that make `lit` true.
    fn of(lit: Lit, word: usize) -> u64 {
        let positive = match lit.var().index() {
            low @ ..6 => (u64::MAX / ((1 << (1 << low)) + 1)) << (1 << low),
            high => crate::bits::mask(word >> (high - 6) & 1 == 1),
        };
        if lit.is_positive() {
            positive
        } else {
            !positive
        }
    }

    fn require(&mut self, clause: &[Lit]) {
        for (word, bits) in self.0.iter_mut().enumerate().filter(|word| *word.1 != 0) {
            *bits &= clause.iter().fold(0, |any, &lit| any | Self::of(lit, word));
        }
    }

    /// Keeps the assignments whose sum over `terms` is allowed.
    fn require_sum(&mut self, terms: &[(i32, Lit)], allows: impl Fn(i32) -> bool) {
        for (word, bits) in self.0.iter_mut().enumerate() {
            for bit in crate::bits::ones(*bits) {
                let worth =
                    |&(weight, lit): &(i32, Lit)| weight * (Self::of(lit, word) >> bit & 1) as i32;
                *bits ^= u64::from(!allows(terms.iter().map(worth).sum())) << bit;
            }
        }
    }

    fn allows(&self, cube: &[Lit]) -> bool {
        let within = |(word, &bits)| {
            cube.iter()
                .fold(bits, |all, &lit| all & Self::of(lit, word))
        };
        self.0.iter().enumerate().any(|word| within(word) != 0)
    }
}

/// How often each kind of thing has happened.
#[derive(Debug, Default)]
struct Seen {
    models: u64,
    refutations: u64,
    reasons: u64,
    refusals: u64,
    late_variables: u64,
}

struct Hider {
    dice: Dice,
    clauses: Vec<Vec<Lit>>,
    /// It speaks one time in so many, unless it has refused a model.
    reticence: usize,
    is_observed: Vec<bool>,
    /// The true literal of each variable, with its level.
    values: Vec<Option<(Lit, usize)>>,
    level: usize,
    /// The literals that it has implied, each with its level and its clause.
    implied: Vec<(Lit, usize, usize)>,
    has_refused: bool,
    seen: Seen,
}

impl Hider {
    fn holds(&self, lit: Lit) -> bool {
        self.values[lit.var().index()].is_some_and(|value| value.0 == lit)
    }

    fn unobserved(&self, clause: &[Lit]) -> Option<Var> {
        clause
            .iter()
            .map(|lit| lit.var())
            .find(|var| !self.is_observed[var.index()])
    }
}

impl Propagator for Hider {
    fn notify_assignment(&mut self, lit: Lit, is_decision: bool) {
        assert!(self.is_observed[lit.var().index()] && (self.level > 0 || !is_decision));
        assert_eq!(
            self.values[lit.var().index()].replace((lit, self.level)),
            None
        );
    }

    fn notify_new_level(&mut self) {
        self.level += 1;
    }

    fn notify_backtrack(&mut self, level: usize) {
        assert!(level < std::mem::replace(&mut self.level, level));
        for value in &mut self.values {
            value.take_if(|value| value.1 > level);
        }
        self.implied.retain(|implied| implied.1 <= level);
    }

    fn propagate(&mut self) -> Option<Inference> {
        if !std::mem::take(&mut self.has_refused) && !self.dice.one_in(self.reticence) {
            return None;
        }
        let first = self.dice.below(self.clauses.len().max(1));
        for index in (first..self.clauses.len()).chain(0..first) {
            let clause = self.clauses[index].clone();
            let open = Vec::from_iter(clause.iter().copied().filter(|&lit| !self.holds(!lit)));
            let is_true = open.iter().any(|&lit| self.holds(lit));
            if let Some(var) = self.unobserved(&clause).filter(|_| !is_true) {
                self.is_observed[var.index()] = true;
                self.seen.late_variables += 1;
                return Some(Inference::Observe(var));
            } else if is_true || open.len() > 1 {
                if self.unobserved(&clause).is_none() && self.dice.one_in(40 * self.clauses.len()) {
                    return Some(Inference::Lemma(clause));
                }
                continue;
            }
            return Some(match self.dice.below(8) {
                0 => Inference::Clause(clause),
                1 => Inference::Lemma(clause),
                _ => {
                    let lit = open.first().copied().unwrap_or(self.dice.pick(&clause));
                    self.implied.push((lit, self.level, index));
                    Inference::Implied(lit)
                }
            });
        }
        None
    }

    fn reason(&mut self, lit: Lit) -> Vec<Lit> {
        self.seen.reasons += 1;
        let implied = self.implied.iter().rfind(|implied| implied.0 == lit);
        self.clauses[implied.expect("it was implied, and is not undone").2].clone()
    }

    fn decide(&mut self) -> Option<Lit> {
        let lit = self.dice.lit(self.values.len());
        (self.is_observed[lit.var().index()] && self.dice.one_in(3)).then_some(lit)
    }

    fn check_model(&mut self, model: &[Lit]) -> bool {
        assert!(self.values.iter().flatten().map(|value| &value.0).eq(model));
        assert_eq!(
            model.len(),
            self.is_observed.iter().filter(|&&is| is).count()
        );
        let is_true = |clause: &Vec<Lit>| clause.iter().any(|&lit| self.holds(lit));
        self.has_refused = !self.clauses.iter().all(is_true);
        self.seen.refusals += u64::from(self.has_refused);
        !self.has_refused
    }
}

fn add_line(solver: &mut Solver, table: &mut Table, variables: usize, dice: &mut Dice) {
    let (length, heaviest) = (
        dice.within(0..=variables),
        dice.pick(&[0, 0, 1, 1, 4, 1000]),
    );
    let mut term = |_| match heaviest {
        ..=1 => (1, dice.lit(variables)),
        _ => (dice.below(heaviest + 2) as i32 - 1, dice.lit(variables)),
    };
    let terms = Vec::from_iter((0..length.max(2)).map(&mut term));
    if heaviest == 0 {
        solver.add_xor(&Vec::from_iter(terms.iter().map(|term| term.1)));
        table.require_sum(&terms, |sum| sum % 2 == 1);
    } else {
        let total: i32 = terms.iter().map(|term| term.0).sum();
        let bound = total * dice.within(25..=70) as i32 / 100;
        solver.add_weighted(bound.into(), &terms);
        table.require_sum(&terms, |sum| sum >= bound);
    }
}

fn play(seed: u64, seen: &mut Seen) {
    let dice = &mut Dice::new(seed);
    let variables = dice.within(6..=11);
    let mut solver = super::settings::draw_solver(dice, seed);
    let mut table = Table(vec![!0; 1 << (variables - 6)]);
    solver.connect(Hider {
        dice: Dice::new(!seed),
        clauses: Vec::new(),
        reticence: dice.pick(&[1, 1, 1, 2, 4, 1000]),
        is_observed: vec![false; variables],
        values: vec![None; variables],
        level: 0,
        implied: Vec::new(),
        has_refused: false,
        seen: std::mem::take(seen),
    });
    fn hider(solver: &mut Solver) -> &mut Hider {
        solver.propagator().unwrap()
    }
    let (calls, hidden, lines) = (
        dice.within(1..=4),
        dice.below(5),
        dice.pick(&[0, 0, 1, 2, 5]),
    );
    for _ in 0..calls {
        for _ in 0..dice.within(2 * variables..=5 * variables) / (calls + lines) {
            let width = dice.pick(&[2, 3, 3, 3, 3, 3, 3, 4, 4, 4]) - usize::from(dice.one_in(20));
            let mut clauses = vec![dice.clause(variables, width)];
            // Equivalences give two observed variables one internal one.
            if width == 2 && dice.one_in(2) {
                clauses.push(clauses[0].iter().map(|&lit| !lit).collect());
            }
            for clause in clauses {
                table.require(&clause);
                match dice.below(4) < hidden {
                    true => hider(&mut solver).clauses.push(clause),
                    false => solver.add_clause(&clause),
                }
            }
        }
        for _ in 0..dice.below(2 * lines / calls + 1) {
            add_line(&mut solver, &mut table, variables, dice);
        }
        for var in Var::first(variables).filter(|_| dice.one_in(2)) {
            hider(&mut solver).is_observed[var.index()] = true;
            solver.observe(var);
        }
        if dice.one_in(10) {
            let var = dice.lit(variables).var();
            solver.ignore(var);
            hider(&mut solver).is_observed[var.index()] = false;
            hider(&mut solver).values[var.index()] = None;
        }
        let assumptions = Vec::from_iter((0..dice.below(3)).map(|_| dice.lit(variables)));
        let verdict = solver.solve_assuming(&assumptions);
        assert_eq!(solver.propagator_error(), None);
        if let Verdict::Satisfiable(model) = verdict {
            assert!(table.allows(&Vec::from_iter(model.literals())));
            hider(&mut solver).seen.models += 1;
        } else {
            let failed = solver.failed_assumptions();
            assert!(verdict == Verdict::Unsatisfiable && !table.allows(failed));
            assert!(failed.iter().all(|lit| assumptions.contains(lit)));
            hider(&mut solver).seen.refutations += 1;
        }
    }
    *seen = std::mem::take(&mut hider(&mut solver).seen);
}

fn play_all(seeds: Range<u64>) -> Seen {
    let mut seen = Seen::default();
    for seed in seeds {
        let play = std::panic::AssertUnwindSafe(|| play(seed, &mut seen));
        assert!(std::panic::catch_unwind(play).is_ok(), "seed {seed}");
    }
    seen
}

#[test]
fn quick_slice() {
    let seen = play_all(0..3000);
    let counts = [
        seen.models,
        seen.refutations,
        seen.reasons,
        seen.refusals,
        seen.late_variables,
    ];
    assert!(counts.iter().all(|&count| count > 500), "{seen:?}");
}

#[test]
#[ignore = "takes a minute; see the documentation of the module `differential`"]
fn long_run() {
    println!("{:?}", play_all(seeds_of_long_run(200_000)));
}

/// Once 1 is true, it says `inference`, for this `reason`. It accepts no model.
struct Script {
    inference: Option<Inference>,
    reason: fn() -> Vec<Lit>,
    is_due: bool,
}

impl Propagator for Script {
    fn notify_assignment(&mut self, assigned: Lit, _: bool) {
        self.is_due |= assigned == lit(1);
    }

    fn propagate(&mut self) -> Option<Inference> {
        self.inference.take_if(|_| self.is_due)
    }

    fn reason(&mut self, _: Lit) -> Vec<Lit> {
        (self.reason)()
    }

    fn check_model(&mut self, _: &[Lit]) -> bool {
        false
    }
}

#[test]
fn a_breach_of_the_contract_is_an_error_for_good() {
    let implied = |number| Some(Inference::Implied(lit(number)));
    let cases: [(_, fn() -> _, _); 7] = [
        (None, Vec::new, "refused a model"),
        (implied(9), Vec::new, "named 9"),
        (Some(Inference::Clause(vec![lit(-9)])), Vec::new, "named -9"),
        (implied(2), || vec![lit(-1)], "lacks that literal"),
        (implied(2), || vec![lit(2), lit(-3)], "was not false"),
        (implied(-1), || vec![lit(-1), lit(2)], "was not false"),
        (implied(2), || panic!("a slip"), "failed: a slip"),
    ];
    for (inference, reason, message) in cases {
        let mut solver = Solver::new();
        solver.add_formula(&formula(&[&[-2, 3], &[-1, -2, 4], &[-1, -3, -4]]));
        solver.connect(Script {
            inference,
            reason,
            is_due: false,
        });
        Var::first(3).for_each(|var| solver.observe(var));
        assert_eq!(
            solver.solve_assuming(&[lit(1)]),
            Verdict::Unknown,
            "{message}"
        );
        assert!(
            solver.propagator_error().unwrap().contains(message),
            "{message}"
        );
        solver.disconnect();
        assert_eq!((solver.decide(&[]), solver.fixed(lit(2))), (None, None));
    }
}
