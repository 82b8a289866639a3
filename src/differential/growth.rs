//! The work on the worst [shapes](SHAPES), which must not grow faster than they do.

use crate::cnf::{Formula, Var};
use crate::gates::{Options, Peeling};
use crate::race::{EngineKind, Race, Verdict};
use crate::testing::shapes::SHAPES;

const SMALL: i32 = 2_000;
const LARGE: i32 = 10 * SMALL;

/// Ten times the size may take this many times the work. Quadratic work takes a hundred.
const MOST_GROWTH: u64 = 20;

#[track_caller]
fn assert_linear(work: impl Fn(&Formula) -> u64) {
    for (name, shape) in SHAPES {
        let [small, large] = [SMALL, LARGE].map(|size| work(&shape(size)));
        assert!(
            large <= MOST_GROWTH * small,
            "{name}: {small} ticks become {large}"
        );
    }
}

#[test]
fn recovering_gates() {
    for one_sided in [false, true] {
        let options = Options {
            one_sided,
            ..Options::DEFAULT
        };
        assert_linear(|formula| {
            let mut peeling = Peeling::new(formula, options);
            while peeling.step() {}
            peeling.ticks
        });
    }
}

/// Each technique has an allowance, so the work of a race is no multiple of a smaller one's. It has a linear bound.
#[test]
fn deciding() {
    const TICKS_PER_LITERAL: u64 = 1_000;
    for engines in [&[][..], &[EngineKind::Cdcl], &[EngineKind::Circuit]] {
        for (name, shape) in SHAPES {
            let formula = shape(LARGE);
            let mut race = Race::new().engines(engines.iter().copied());
            race.tick_limit = Some(TICKS_PER_LITERAL * formula.literals().len() as u64);
            let verdict = race.run(&formula).unwrap().verdict;
            assert!(verdict != Verdict::Unknown, "{name} with {engines:?}");
        }
    }
}

/// No clause is read for each of its variables, and repairing the last model is enough.
#[test]
fn listing_models_of_long_clauses() {
    let (_, shape) = SHAPES
        .iter()
        .find(|shape| shape.0 == "two long clauses")
        .unwrap();
    let mut models = Race::new()
        .models(&shape(200_000), Var::first(200_000))
        .unwrap();
    for _ in 0..3 {
        let model = Vec::from_iter(models.advance(&mut || panic!("a search")).unwrap());
        let true_count = model.iter().filter(|lit| lit.is_positive()).count();
        assert!(model.len() == 200_000 && (1..200_000).contains(&true_count));
    }
}

/// Simplification leaves nothing of a chain for look-ahead, which would take a pass for each link.
#[test]
#[cfg(feature = "cli")]
fn splitting_chains() {
    for (name, shape) in SHAPES.iter().filter(|shape| shape.0.contains("chain")) {
        assert_eq!(crate::cluster::split(&shape(LARGE), 1024), [[]], "{name}");
    }
}
