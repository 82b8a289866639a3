//! Simplifying and extending, through the map's file, against brute force and the race.

use std::collections::BTreeSet;

use super::*;
use crate::race::{Race, Verdict};
use crate::testing::{Dice, all_models, formula, lit, small_formula};

fn text_of(map: &Map) -> Vec<u8> {
    let mut text = Vec::new();
    map.write(&mut text).unwrap();
    text
}

/// The distinct values that the models of `formula` give to `shown`.
fn projections(formula: &Formula, shown: &[Var]) -> BTreeSet<Vec<bool>> {
    let project = |model: Model| shown.iter().map(|&var| model.value(var)).collect();
    all_models(formula).map(project).collect()
}

/// Tells whether the formula had a model and lost variables without losing all.
fn check_against_brute_force(seed: u64) -> bool {
    let (mut original, mut dice) = (small_formula(seed), Dice::new(!seed));
    let variables = original.variable_count();
    for _ in 0..dice.below(3) {
        let [a, b] = [(); 2].map(|()| dice.lit(variables));
        for half in [[a, b], [!a, !b]].iter() {
            original.add_clause(half);
        }
    }
    let rarity = dice.within(1..=12);
    let frozen: Vec<Var> = Var::first(variables)
        .filter(|_| dice.one_in(rarity))
        .collect();
    let (small, map) = simplify(original.clone(), &frozen);
    let map = Map::read(&text_of(&map)[..]).unwrap();
    assert_eq!(
        projections(&small, &frozen),
        projections(&original, &frozen),
        "seed {seed}"
    );
    let mut has_model = false;
    for model in all_models(&small).take(20) {
        let extended = map.extend(&Vec::from_iter(model.literals())).unwrap();
        assert!(original.is_satisfied_by(&extended), "seed {seed}");
        assert!(
            frozen
                .iter()
                .all(|&var| extended.value(var) == model.value(var)),
            "seed {seed}"
        );
        has_model = true;
    }
    has_model && (1..variables).contains(&map.kept.len())
}

#[test]
fn the_smaller_formula_keeps_the_frozen_values_and_its_models_extend() {
    let reduced = (0..1500)
        .filter(|&seed| check_against_brute_force(seed))
        .count();
    assert!(reduced > 200, "{reduced}");
}

#[test]
#[ignore = "takes about a minute"]
fn long_run() {
    let reduced = (0..50_000)
        .filter(|&seed| check_against_brute_force(seed))
        .count();
    assert!(reduced > 5000, "{reduced}");
}

#[test]
fn sparse_variables_are_numbered_densely_around_the_frozen_ones() {
    let chain = formula(&[
        &[-900_000, 70],
        &[-70, 5000],
        &[-5000, 2],
        &[900_000, -2, 800_000],
    ]);
    let frozen = [2, 3, 5000].map(|number| lit(number).var());
    let (small, map) = simplify(chain.clone(), &frozen);
    assert_eq!(
        small.clauses().flatten().copied().collect::<BTreeSet<_>>(),
        [lit(2), lit(-5000)].into()
    );
    let Verdict::Satisfiable(model) = Race::new().run(&small).unwrap().verdict else {
        panic!("there is a model");
    };
    assert!(chain.is_satisfied_by(&map.extend(&Vec::from_iter(model.literals())).unwrap()));
    assert_eq!(
        map.extend(&[lit(5000), lit(-2)]),
        Err(Misfit::Unsatisfied(3))
    );
    assert_eq!(
        map.extend(&[lit(2), lit(-2)]),
        Err(Misfit::BothValues(lit(2).var()))
    );
}

#[test]
fn a_map_that_is_cut_off_or_of_a_later_format_is_refused() {
    let (_, map) = simplify(formula(&[&[1, 2], &[-2, 3], &[4]]), &[lit(1).var()]);
    let text = text_of(&map);
    assert!((0..text.len() - 1).all(|length| Map::read(&text[..length]).is_err()));
    let later = Map::read(&b"racesat map 2 0 0\nend\n"[..]).unwrap_err();
    assert!(later.to_string().contains("format 2"));
}
