//! Counts against brute force, under drawn options, and against closed forms where they are too large for that.

use rustc_hash::FxHashSet;

use super::*;
use crate::cnf::Lit;
use crate::engine::Stop;
use crate::race::Tuning;
use crate::testing::{Dice, Draft, all_models, seeds_of_long_run, small_formula, uniform_formula};

fn within(mut branches: usize, formula: &Formula, shown: &[Var], race: &Race) -> (BigUint, bool) {
    let is_shown =
        Var::first(formula.variable_count()).map(|var| shown.binary_search(&var).is_ok());
    let goes_on = &mut || {
        branches -= 1;
        branches > 0
    };
    search::count(
        formula.clone(),
        is_shown.collect(),
        race,
        &Stop::default(),
        goes_on,
    )
}

fn by_components(formula: &Formula, shown: &[Var], race: &Race) -> BigUint {
    let (models, is_complete) = within(usize::MAX, formula, shown, race);
    assert!(is_complete);
    models
}

/// Gates over a few inputs with some clauses among them, in any order and numbering.
fn circuit(dice: &mut Dice) -> Formula {
    let mut draft = Draft::default();
    let mut wires = draft.several(dice.within(3..=6));
    while wires.len() < 12 {
        dice.shuffle(&mut wires);
        let [a, b, c] = [0, 1, 2].map(|place| wires[place].negated_if(dice.one_in(2)));
        wires.push(match dice.below(3) {
            0 => draft.and(&[a, b]),
            1 => draft.xor(a, b),
            _ => draft.ite(a, b, c),
        });
    }
    for _ in 0..dice.below(5) {
        let width = dice.within(1..=4);
        draft.add(dice.clause(12, width));
    }
    let names = dice.shuffled(Var::first(12));
    let clauses = dice.shuffled(draft.clauses);
    Formula::from_iter(clauses).renamed(12, |lit| names[lit.var().index()].lit(lit.is_positive()))
}

/// Random clauses, or two tight parts that a few variables join, so that one may have no model beside the other.
fn clauses(seed: u64, dice: &mut Dice) -> Formula {
    if dice.one_in(2) {
        return small_formula(seed);
    }
    let mut formula = Formula::with_variables(13);
    for offset in [3, 8] {
        for _ in 0..dice.within(10..=40) {
            let shift = |lit: Lit| Var::new(lit.var().index() + offset).lit(lit.is_positive());
            let mut clause = Vec::from_iter(dice.clause(5, 3).into_iter().map(shift));
            clause.extend(dice.one_in(2).then(|| dice.lit(3)));
            formula.add_clause(&clause);
        }
    }
    formula
}

fn check(seed: u64) {
    let dice = &mut Dice::new(!seed);
    let formula = if dice.one_in(3) {
        circuit(dice)
    } else {
        clauses(seed, dice)
    };
    let hides = dice.one_in(2);
    let shown =
        Vec::from_iter(Var::first(formula.variable_count()).filter(|_| !hides || dice.one_in(2)));
    let values =
        all_models(&formula).map(|model| Vec::from_iter(shown.iter().map(|&var| model.value(var))));
    let expected = BigUint::from(FxHashSet::from_iter(values).len());
    let mut race = Race::new();
    race.tuning = Tuning::drawn(dice);
    assert_eq!(
        by_components(&formula, &shown, &race),
        expected,
        "seed {seed}"
    );
    let (some, _) = within(dice.within(1..=20), &formula, &shown, &race);
    assert!(some <= expected, "seed {seed}");
    (
        race.tuning.count.head_start,
        race.tuning.count.listing_share,
    ) = (0, dice.pick(&[0, 20]));
    let count = race.count(&formula, shown).unwrap();
    assert_eq!(
        (count.models, count.is_complete),
        (expected, true),
        "seed {seed}"
    );
}

#[test]
fn counts_agree_with_brute_force() {
    seeds_of_long_run(1000).for_each(check);
}

/// These have conflicts enough for long learned clauses, and for their deletion.
#[test]
fn counts_of_larger_formulas_agree_with_the_list() {
    for seed in seeds_of_long_run(1000).step_by(25) {
        let dice = &mut Dice::new(seed);
        let formula = uniform_formula(seed, 40, dice.within(150..=170), 3);
        let shown = Vec::from_iter(Var::first(dice.pick(&[20, 40])));
        let mut race = Race::new();
        race.tuning = Tuning::drawn(dice);
        let listed = race
            .models(&formula, shown.clone())
            .unwrap()
            .tally(&race, Some(u64::MAX));
        assert_eq!(
            by_components(&formula, &shown, &race),
            listed.models,
            "seed {seed}"
        );
    }
}

#[test]
fn xor_and_cardinality_lines_count_without_their_helpers() {
    for seed in seeds_of_long_run(1000).step_by(5) {
        let dice = &mut Dice::new(seed);
        let [odd, some, any] = [7, 8, 3].map(|width| dice.clause(10, width));
        let bound = dice.within(2..=6);
        let words = |lits: &[Lit]| String::from_iter(lits.iter().map(|lit| format!("{lit} ")));
        let text = format!(
            "p knf 10 3\nx {}0\nk {bound} {}0\n{}0\n",
            words(&odd),
            words(&some),
            words(&any)
        );
        let formula = crate::dimacs::read(text.as_bytes()).unwrap().formula;
        let empty = Formula::with_variables(10);
        let expected = all_models(&empty).filter(|model| {
            let count = |lits: &[Lit]| lits.iter().filter(|&&lit| model.holds(lit)).count();
            count(&odd) % 2 == 1 && count(&some) >= bound && count(&any) > 0
        });
        let mut race = Race::new();
        (
            race.tuning.count.head_start,
            race.tuning.count.listing_share,
        ) = (0, 0);
        let count = race.count(&formula, Var::first(10)).unwrap();
        assert_eq!(
            (count.models, count.is_complete),
            (expected.count().into(), true),
            "seed {seed}"
        );
    }
}

/// No two neighbours are both true: a Fibonacci number.
#[test]
fn a_long_chain_is_cut_in_the_middle() {
    let variables = Vec::from_iter(Var::first(3000));
    let chain = Formula::from_iter(
        variables
            .windows(2)
            .map(|pair| [pair[0].negative(), pair[1].negative()]),
    );
    let (mut count, mut next) = (BigUint::from(1u8), BigUint::from(2u8));
    for _ in &variables {
        (count, next) = (next.clone(), count + next);
    }
    // Eaten from one end, its frames would pass this limit.
    assert_eq!(
        by_components(&chain, &variables, &Race::new().memory_limit(1 << 23)),
        count
    );
}

#[test]
fn a_count_that_is_cut_off_is_a_lower_bound() {
    let (formula, shown) = (
        uniform_formula(1, 36, 80, 3),
        Vec::from_iter(Var::first(36)),
    );
    let all = by_components(&formula, &shown, &Race::new());
    let (some, is_complete) = within(300, &formula, &shown, &Race::new());
    assert!(
        !is_complete && BigUint::ZERO < some && some < all,
        "{some} of {all}"
    );
}

/// Each clause shares half of its 4,000 variables with either other, so any two cover all 6,000.
#[test]
fn a_few_long_clauses_need_no_branch() {
    let variables = Vec::from_iter(Var::first(6000));
    let clause = |start: usize| {
        Vec::from_iter((start..start + 4000).map(|index| variables[index % 6000].positive()))
    };
    let power = |exponent: u32| BigUint::from(1u8) << exponent;
    assert_eq!(
        within(
            1,
            &[0, 2000, 4000].map(clause).into_iter().collect(),
            &variables,
            &Race::new()
        ),
        (power(6000) - 3u8 * power(2000) + 2u8, true)
    );
}
