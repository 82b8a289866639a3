//! Seeded sequences of calls to [`Solver`], held against a plain model of what it has been told.
//!
//! A sequence feeds a drawn formula to the solver bit by bit, with questions, limits and extra clauses in between.
//! The solver's options are drawn too, so it simplifies often, and later calls name variables that it has removed.

use std::ops::Range;
use std::sync::mpsc::{Receiver, channel};

use super::shrink::compacted;
use super::{draw_formula, examine, seeds_of_long_run, settings};
use crate::cnf::{Formula, Lit, Var};
use crate::engine::Interrupt;
use crate::engine::cdcl::Options;
use crate::race::{Race, Verdict};
use crate::solver::Solver;
use crate::testing::Dice;

/// Most sequences stay within this many variables, and are judged by brute force.
const FEW_VARIABLES: usize = 13;

/// The others go up to this many, and are judged by a race whose model or proof is checked.
/// With many more, some of the drawn formulas take seconds.
const MORE_VARIABLES: usize = 40;

/// What the solver has been told, over the variables `0..variables`.
struct Oracle {
    clauses: Formula,
    /// Every model, one bit a variable, if there are few variables.
    models: Option<Vec<u16>>,
}

impl Oracle {
    fn new(variables: usize) -> Self {
        let models = (variables <= FEW_VARIABLES).then(|| (0..1 << variables).collect());
        Self {
            clauses: Formula::with_variables(variables),
            models,
        }
    }

    fn add(&mut self, clause: &[Lit]) {
        self.clauses.add_clause(clause);
        if let Some(models) = &mut self.models {
            let (positive, negative) = masks(clause);
            models.retain(|model| model & positive | !model & negative != 0);
        }
    }

    fn allows(&self, cube: &[Lit]) -> bool {
        let Some(models) = &self.models else {
            let formula = self.clauses.clauses().chain(cube.chunks(1)).collect();
            let race = Race {
                tick_limit: None,
                ..settings::second_opinion()
            };
            return examine(&race, &formula).unwrap().0 != "unsatisfiable";
        };
        let (positive, negative) = masks(cube);
        models
            .iter()
            .any(|model| !model & positive | model & negative == 0)
    }
}

/// The variables that occur positively, and those that occur negatively.
fn masks(literals: &[Lit]) -> (u16, u16) {
    let mask = |sign| {
        literals
            .iter()
            .filter(|l| l.is_positive() == sign)
            .fold(0, |m, l| m | 1 << l.var().index())
    };
    (mask(true), mask(false))
}

/// How many answers of each kind a run has checked.
#[derive(Debug, Default)]
struct Checked {
    models: u64,
    refutations: u64,
    failed_assumptions: u64,
    interruptions: u64,
    learned_clauses: u64,
}

struct Sequence<'a> {
    dice: Dice,
    solver: Solver,
    oracle: Oracle,
    /// The solver knows variable `i` as `i * stride`.
    stride: usize,
    interrupt: Interrupt,
    learned: Option<Receiver<Vec<Lit>>>,
    checked: &'a mut Checked,
}

impl<'a> Sequence<'a> {
    fn play(seed: u64, checked: &'a mut Checked) {
        let mut dice = Dice::new(seed);
        let most = if dice.one_in(12) {
            MORE_VARIABLES
        } else {
            FEW_VARIABLES
        };
        let fits = |formula: &Formula| (most / 3..=most).contains(&formula.variable_count());
        let formula = std::iter::repeat_with(|| compacted(&draw_formula(&mut dice)))
            .find(fits)
            .unwrap();
        let solver = Solver::with_options(Options::drawn(&mut dice), seed);
        let oracle = Oracle::new(most.min(formula.variable_count() + dice.below(3)));
        let stride = dice.pick(&[1, 1, 1, 3, 500]);
        let mut sequence = Self {
            dice,
            solver,
            oracle,
            stride,
            interrupt: Interrupt::new(),
            learned: None,
            checked,
        };
        sequence.solver.set_interrupt(sequence.interrupt.clone());

        let mut clauses = formula.clauses();
        while clauses.len() > 0 {
            let count = sequence.dice.within(1..=1 + formula.clause_count() / 2);
            clauses
                .by_ref()
                .take(count)
                .for_each(|clause| sequence.add(clause));
            (0..sequence.dice.below(4)).for_each(|_| sequence.call());
        }
        (0..sequence.dice.within(1..=6)).for_each(|_| sequence.call());
    }

    fn call(&mut self) {
        match self.dice.below(13) {
            0 | 1 => {
                let clause = self.draw_literals(2);
                self.add(&clause);
            }
            2 => self.listen(),
            3 => self.ask_within_limits(),
            4 => self.ask(&[], false),
            5 => {
                let hints = self.draw_literals(0);
                let hints = self.to_solver(&hints);
                self.solver.set_phases(&hints);
                self.solver
                    .prefer(&Vec::from_iter(hints.iter().map(|lit| lit.var())));
            }
            _ => {
                let assumptions = self.draw_literals(1);
                self.ask(&assumptions, false);
            }
        }
    }

    /// Literals that may repeat or contradict each other.
    fn draw_literals(&mut self, least: usize) -> Vec<Lit> {
        (0..self.dice.within(least..=5))
            .map(|_| self.dice.lit(self.oracle.clauses.variable_count()))
            .collect()
    }

    fn add(&mut self, clause: &[Lit]) {
        self.oracle.add(clause);
        if self.dice.one_in(8) {
            self.solver
                .add_formula(&Formula::from_iter([self.to_solver(clause)]));
        } else {
            self.solver.add_clause(&self.to_solver(clause));
        }
    }

    fn listen(&mut self) {
        let (sender, receiver) = channel();
        let max_length = self.dice.below(8);
        self.solver.set_learn_callback(max_length, move |clause| {
            assert!(clause.len() <= max_length);
            sender.send(clause.to_vec()).unwrap();
        });
        self.learned = Some(receiver);
    }

    fn ask_within_limits(&mut self) {
        match self.dice.below(4) {
            0 => self.interrupt.raise(),
            1 => self.solver.set_time_limit(Some(std::time::Duration::ZERO)),
            2 => self.solver.set_terminate_callback(|| true),
            _ => self
                .solver
                .set_conflict_limit(Some(self.dice.below(4) as u64)),
        }
        let assumptions = self.draw_literals(0);
        self.ask(&assumptions, true);
        self.interrupt.clear();
        self.solver.set_time_limit(None);
        self.solver.set_terminate_callback(|| false);
        self.solver.set_conflict_limit(None);
    }

    fn ask(&mut self, assumptions: &[Lit], is_limited: bool) {
        let verdict = self.solver.solve_assuming(&self.to_solver(assumptions));
        let failed = self.to_oracle(self.solver.failed_assumptions());
        assert!(failed.is_empty() || verdict == Verdict::Unsatisfiable);
        self.check_learned();
        match verdict {
            Verdict::Satisfiable(model) => {
                let holds = |lit: &Lit| model.holds(self.spread(*lit));
                assert!(
                    assumptions.iter().all(holds)
                        && self.oracle.clauses.clauses().all(|c| c.iter().any(holds))
                );
                self.checked.models += 1;
                if self.dice.one_in(5) {
                    let variables = Var::first(self.oracle.clauses.variable_count())
                        .filter(|_| self.dice.one_in(2));
                    let literals: Vec<Lit> = variables.map(Var::positive).collect();
                    let holds = |lit: Lit| model.holds(self.spread(lit));
                    self.add(
                        &literals
                            .into_iter()
                            .map(|lit| lit.negated_if(holds(lit)))
                            .collect::<Vec<_>>(),
                    );
                }
            }
            Verdict::Unsatisfiable => {
                let mut given = assumptions.iter();
                assert!(
                    failed.iter().all(|lit| given.any(|other| other == lit)),
                    "{failed:?} of {assumptions:?}"
                );
                assert!(
                    !self.oracle.allows(&failed),
                    "{failed:?} of {assumptions:?}"
                );
                if !is_limited {
                    assert_eq!(
                        self.solver.solve_assuming(&self.to_solver(&failed)),
                        Verdict::Unsatisfiable
                    );
                    self.check_learned();
                }
                self.checked.refutations += 1;
                self.checked.failed_assumptions += failed.len() as u64;
            }
            Verdict::Unknown => {
                assert!(is_limited);
                self.checked.interruptions += 1;
            }
        }
    }

    fn check_learned(&mut self) {
        let learned: Vec<Vec<Lit>> = self.learned.iter().flat_map(Receiver::try_iter).collect();
        // A race for each would take too long.
        for clause in learned.iter().rev().take(if self.oracle.models.is_some() {
            usize::MAX
        } else {
            2
        }) {
            let negation: Vec<Lit> = self.to_oracle(clause).into_iter().map(|lit| !lit).collect();
            assert!(!self.oracle.allows(&negation), "{clause:?} does not follow");
            self.checked.learned_clauses += 1;
        }
    }

    fn spread(&self, lit: Lit) -> Lit {
        Var::new(lit.var().index() * self.stride).lit(lit.is_positive())
    }

    fn to_solver(&self, literals: &[Lit]) -> Vec<Lit> {
        literals.iter().map(|&lit| self.spread(lit)).collect()
    }

    fn to_oracle(&self, literals: &[Lit]) -> Vec<Lit> {
        assert!(
            literals
                .iter()
                .all(|lit| lit.var().index() % self.stride == 0),
            "an unknown variable: {literals:?}"
        );
        literals
            .iter()
            .map(|lit| Var::new(lit.var().index() / self.stride).lit(lit.is_positive()))
            .collect()
    }
}

fn play_all(seeds: Range<u64>) -> Checked {
    let mut checked = Checked::default();
    for seed in seeds {
        let play = std::panic::AssertUnwindSafe(|| Sequence::play(seed, &mut checked));
        assert!(std::panic::catch_unwind(play).is_ok(), "seed {seed}");
    }
    checked
}

#[test]
fn quick_slice() {
    let Checked {
        models,
        refutations,
        failed_assumptions,
        interruptions,
        learned_clauses,
    } = play_all(0..1000);
    let counts = [
        models,
        refutations,
        failed_assumptions,
        interruptions,
        learned_clauses,
    ];
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
#[ignore = "takes a minute; see the documentation of the module `differential`"]
fn long_run() {
    println!("{:?}", play_all(seeds_of_long_run(50_000)));
}
