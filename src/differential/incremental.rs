//! Seeded sequences of calls to [`Solver`], held against a plain model of what it has been told.
//!
//! A sequence feeds a drawn formula to the solver bit by bit, with questions, limits and extra clauses in between.
//! The solver's options are drawn too, so it simplifies often, and later calls name variables that it has removed.

use std::ops::Range;
use std::sync::mpsc::{Receiver, channel};

use super::shrink::compacted;
use super::{draw_formula, examine, seeds_of_long_run, settings};
use crate::cnf::{Formula, Lit, Model, Var};
use crate::engine::Interrupt;

use crate::race::{Race, Verdict};
use crate::solver::Solver;
use crate::testing::Dice;

/// Most sequences stay within this many variables, and are judged by brute force.
const FEW_VARIABLES: usize = 13;

/// The others go up to this many, and are judged by a race whose model or proof is checked.
/// With many more, some of the drawn formulas take seconds.
const MORE_VARIABLES: usize = 40;

/// What the solver has been told, over the variables `0..variables`.
#[derive(Clone)]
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
    fixed_values: u64,
}

struct Sequence<'a> {
    dice: Dice,
    solver: Solver,
    oracle: Oracle,
    /// The solver knows variable `i` as `i * stride`.
    stride: usize,
    interrupt: Interrupt,
    learned: Option<Receiver<Vec<Lit>>>,
    /// The clauses for the next call.
    constraints: Vec<Vec<Lit>>,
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
        let solver = if dice.one_in(10) {
            Solver::new()
        } else {
            settings::draw_solver(&mut dice, seed)
        };
        let oracle = Oracle::new(most.min(formula.variable_count() + dice.below(3)));
        let stride = dice.pick(&[1, 1, 1, 3, 500]);
        let mut sequence = Self {
            dice,
            solver,
            oracle,
            stride,
            interrupt: Interrupt::new(),
            learned: None,
            constraints: Vec::new(),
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
        let lit = self.dice.lit(self.oracle.clauses.variable_count());
        let lit = self.spread(lit);
        match self.dice.below(24) {
            13 => self.solver.freeze(lit.var()),
            14 => self.solver.melt(lit.var()),
            15 => {
                if let Some(value) = self.solver.fixed(lit) {
                    assert!(
                        !self
                            .oracle
                            .allows(&self.to_oracle(&[lit.negated_if(value)]))
                    );
                    self.checked.fixed_values += 1;
                }
            }
            16 if self.dice.one_in(2) => self.solver.set_default_phase(lit.is_positive()),
            16 => self.solver.force_phases(&[lit]),
            17 | 18 => {
                let clause = self.draw_literals(0);
                self.solver.constrain(&self.to_solver(&clause));
                self.constraints.push(clause);
            }
            19 if self.oracle.models.is_some() => self.add_line(),
            20 if self.oracle.models.is_some() => self.propagate(),
            21 => {
                let highest = self.solver.variable_count();
                assert_eq!(self.solver.new_variable().index(), highest);
            }
            22 if self.dice.one_in(3) => {
                let unit = self.to_oracle(&[lit]);
                if self.oracle.allows(&unit) {
                    self.add(&unit);
                }
            }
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

    /// Adds an XOR or a cardinality constraint. The oracle gets a clause for each assignment that breaks it.
    fn add_line(&mut self) {
        let lits = self.draw_literals(0);
        let (is_xor, bound) = (self.dice.one_in(2), self.dice.below(3));
        if is_xor {
            self.solver.add_xor(&self.to_solver(&lits));
        } else {
            self.solver.add_at_least(bound, &self.to_solver(&lits));
        }
        for row in 0..1u32 << lits.len() {
            let count = row.count_ones() as usize;
            if if is_xor {
                count.is_multiple_of(2)
            } else {
                count < bound
            } {
                let differs = |(bit, lit): (usize, &Lit)| lit.negated_if(row >> bit & 1 == 1);
                self.oracle
                    .add(&Vec::from_iter(lits.iter().enumerate().map(differs)));
            }
        }
    }

    fn propagate(&mut self) {
        let mut cube = self.draw_literals(0);
        match self.solver.propagate(&self.to_solver(&cube)) {
            Ok(implied) => {
                for lit in self.to_oracle(&implied) {
                    cube.push(!lit);
                    assert!(!self.oracle.allows(&cube));
                    cube.pop();
                }
            }
            Err(_) => assert!(!self.oracle.allows(&cube)),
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
        let mut oracle = self.oracle.clone();
        for clause in std::mem::take(&mut self.constraints) {
            oracle.add(&clause);
        }
        let (given, mut model) = (self.to_solver(assumptions), None);
        let answer = if self.dice.one_in(2) {
            self.solver.decide(&given)
        } else {
            match self.solver.solve_assuming(&given) {
                Verdict::Satisfiable(found) => {
                    model = Some(found);
                    Some(true)
                }
                verdict => (verdict == Verdict::Unsatisfiable).then_some(false),
            }
        };
        assert!(self.solver.failed_assumptions().is_empty() || answer == Some(false));
        assert_eq!(
            self.solver.value(Var::new(0).positive()).is_some(),
            answer == Some(true)
        );
        self.check_learned();
        match answer {
            Some(true) => self.check_model(&oracle, assumptions, model),
            Some(false) => self.check_failed(&oracle, assumptions, is_limited),
            None => {
                assert!(is_limited);
                self.checked.interruptions += 1;
            }
        }
    }

    /// Reads the values in any order, and perhaps after a new clause, which must not disturb them.
    fn check_model(&mut self, oracle: &Oracle, assumptions: &[Lit], whole: Option<Model>) {
        if self.dice.one_in(4) {
            let clause = self.draw_literals(3);
            self.add(&clause);
        }
        let variables = oracle.clauses.variable_count();
        let (mut model, first) = (
            Model::constant(variables, false),
            self.dice.below(variables),
        );
        for lit in (first..variables)
            .chain((0..first).rev())
            .map(|index| Var::new(index).positive())
        {
            let value = self.solver.value(self.spread(lit)).unwrap();
            assert!(
                whole
                    .as_ref()
                    .is_none_or(|whole| whole.holds(self.spread(lit)) == value)
            );
            model.set(lit.negated_if(!value));
        }
        assert!(
            assumptions.iter().all(|&lit| model.holds(lit))
                && oracle.clauses.is_satisfied_by(&model)
        );
        self.checked.models += 1;
        if self.dice.one_in(3) {
            let blocking = Vec::from_iter(
                model
                    .literals()
                    .filter(|_| !self.dice.one_in(3))
                    .map(|lit| !lit),
            );
            self.add(&blocking);
        }
    }

    fn check_failed(&mut self, oracle: &Oracle, assumptions: &[Lit], is_limited: bool) {
        let is_minimal =
            oracle.models.is_some() && self.dice.one_in(2) && self.solver.minimise_failed();
        self.check_learned();
        let failed = self.to_oracle(self.solver.failed_assumptions());
        let mut given = assumptions.iter();
        assert!(
            failed.iter().all(|lit| given.any(|other| other == lit)),
            "{failed:?} of {assumptions:?}"
        );
        assert!(!oracle.allows(&failed), "{failed:?} of {assumptions:?}");
        for place in (0..failed.len()).filter(|_| is_minimal) {
            assert!(oracle.allows(&[&failed[..place], &failed[place + 1..]].concat()));
        }
        if !is_limited && !self.oracle.allows(&failed) {
            assert_eq!(self.solver.decide(&self.to_solver(&failed)), Some(false));
            self.check_learned();
        }
        self.checked.refutations += 1;
        self.checked.failed_assumptions += failed.len() as u64;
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
        fixed_values,
    } = play_all(0..1000);
    let counts = [
        models,
        refutations,
        failed_assumptions,
        interruptions,
        learned_clauses,
        fixed_values,
    ];
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
#[ignore = "takes a minute; see the documentation of the module `differential`"]
fn long_run() {
    println!("{:?}", play_all(seeds_of_long_run(50_000)));
}
