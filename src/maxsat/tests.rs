//! Optima against brute force, under drawn options, so that small problems reach every member and every path.

use super::*;
use crate::cnf::{Lit, Var};
use crate::engine::Interrupt;
use crate::race::Tuning;
use crate::testing::{Dice, lit, seeds_of_long_run, uniform_formula};

/// Up to ten variables. Its soft clauses may be empty, weightless, repeated or always true.
fn problem(dice: &mut Dice) -> WeightedFormula {
    let variables = dice.within(1..=10);
    let heaviest = dice.pick(&[1, 1, 3, 10, 1000]);
    let scale = dice.pick(&[1, 1, 1, u64::MAX / heaviest as u64]);
    let widths = dice.pick(&[[1; 6], [2; 6], [0, 1, 1, 2, 3, 4]]);
    let mut formula = WeightedFormula::default();
    for _ in 0..dice.below(4 * variables) {
        let width = dice.pick(&[2, 2, 3, 3, 3, 4]);
        let mut clause = dice.clause(variables, width);
        if widths[0] == 1 && width == 2 {
            clause
                .iter_mut()
                .for_each(|lit| *lit = lit.var().negative());
        }
        formula.add_clause(&clause, None);
    }
    for _ in 0..dice.below(5 * variables) {
        let clause = Vec::from_iter((0..dice.pick(&widths)).map(|_| dice.lit(variables)));
        let weight = dice.within(1..=heaviest) as u64 * scale - u64::from(dice.one_in(9));
        formula.add_clause(&clause, Some(weight));
    }
    formula
}

fn least_cost(formula: &WeightedFormula) -> Option<u128> {
    let cost = |row: u32| {
        let holds = |lit: &Lit| (row >> lit.var().index() & 1 == 1) == lit.is_positive();
        let mut open = formula
            .clauses()
            .filter(|(clause, _)| !clause.iter().any(holds));
        open.try_fold(0, |sum, (_, weight)| Some(sum + u128::from(weight?)))
    };
    (0..1 << formula.clauses.variable_count())
        .filter_map(cost)
        .min()
}

fn check(seed: u64) {
    let dice = &mut Dice::new(seed);
    let formula = problem(dice);
    let mut race = Race::new()
        .seed(seed)
        .threads(dice.pick(&[1, 1, 1, 1, 1, 1, 2, 5]));
    if !dice.one_in(8) {
        race.tuning = Tuning::drawn(dice);
    }
    if dice.one_in(4) {
        race = race
            .phases([dice.lit(12), dice.lit(12)])
            .prefer([dice.lit(12).var()]);
    }
    let costs = std::sync::Mutex::new(Vec::new());
    let optimum = race.maxsat(&formula, |found| {
        assert_eq!(formula.cost(&found.model), Some(found.cost), "seed {seed}");
        costs.lock().unwrap().push(found.cost);
    });
    let optimum = optimum.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    let (least, costs) = (least_cost(&formula), costs.into_inner().unwrap());
    assert!(
        optimum.is_proved && costs.is_sorted_by(|a, b| a > b),
        "seed {seed}"
    );
    assert_eq!(costs.last().copied(), least, "seed {seed}");
    let best = optimum
        .best
        .map(|best| (best.cost, optimum.lower_bound, formula.cost(&best.model)));
    assert_eq!(
        best,
        least.map(|least| (least, least, Some(least))),
        "seed {seed}"
    );
}

#[test]
fn optima_agree_with_brute_force() {
    seeds_of_long_run(1500).for_each(check);
}

#[test]
fn each_local_search_alone_reaches_small_optima() {
    for seed in 0..30 {
        let formula = problem(&mut Dice::new(seed));
        let Some(least) = least_cost(&formula) else {
            continue;
        };
        let interrupt = Interrupt::new();
        let mut race = Race::new()
            .interrupt(interrupt.clone())
            .time_limit(std::time::Duration::from_secs(60));
        race.tuning.maxsat.try_ticks = 100_000;
        let listener = |found: &Solution| {
            if found.cost == least {
                interrupt.raise();
            }
        };
        for index in [1, 2] {
            let board = Board::new(&race, &formula, &listener);
            interrupt.clear();
            take_turns(&board, index, index);
            assert_eq!(board.upper_bound(), least, "seed {seed}, member {index}");
        }
    }
}

#[test]
fn a_limit_gives_the_best_so_far_and_one_thread_repeats() {
    let mut formula = WeightedFormula::default();
    for (weight, clause) in (0..).zip(uniform_formula(0, 100, 1000, 3).clauses()) {
        formula.add_clause(clause, Some(1 + weight % 7));
    }
    let race = Race {
        conflict_limit: Some(300),
        ..Race::new()
    };
    let [first, second] = [(); 2].map(|()| race.maxsat(&formula, |_| ()).unwrap());
    assert!(!first.is_proved && first.best == second.best);
    let best = first.best.unwrap();
    assert!(first.lower_bound < best.cost && formula.cost(&best.model) == Some(best.cost));
}

#[test]
fn a_stray_large_variable_keeps_its_number() {
    let mut formula = WeightedFormula::default();
    formula.add_clause(&[lit(7), lit(900_000)], None);
    formula.add_clause(&[lit(-7)], Some(5));
    formula.add_clause(&[lit(-900_000)], Some(4));
    let best = Race::new().maxsat(&formula, |_| ()).unwrap().best.unwrap();
    let chosen = Vec::from_iter(Var::first(900_000).filter(|&var| best.model.value(var)));
    assert_eq!((best.cost, chosen), (4, vec![lit(900_000).var()]));
}
