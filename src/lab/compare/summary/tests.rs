//! Experiments against brute force, and figures against what their samples support.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::super::*;
use super::*;
use crate::lab::decimal;
use crate::testing::is_satisfiable;

fn experiment(ratios: &str, engines: &[EngineKind]) -> Experiment {
    let contestant = |&engine: &EngineKind| Contestant {
        name: Text::new(engine.name()),
        engine,
        settings: Race::new(),
        options: Text::default(),
        varied: Text::default(),
    };
    Experiment {
        sizes: vec![10],
        ratios: decimal::list(ratios).unwrap(),
        width: 3,
        samples: 20,
        contestants: engines.iter().map(contestant).collect(),
        runs: 1,
        tick_limit: 1_000_000,
        ..Experiment::default()
    }
}

fn runs(experiment: &Experiment) -> Vec<Run> {
    experiment.run(|_| None, || ()).unwrap()
}

fn has_model(run: &Run) -> bool {
    let recipe = Recipe {
        variables: run.vars,
        clauses: run.clauses as u64,
        width: 3,
        planted: run.planted,
        seed: run.seed,
    };
    is_satisfiable(&recipe.formula())
}

#[test]
fn every_engine_agrees_with_brute_force() {
    let runs = runs(&experiment("0:8:2", EngineKind::NAMEABLE));
    assert_eq!(runs.len(), 100 * EngineKind::NAMEABLE.len());
    for (run, &engine) in runs.iter().zip(EngineKind::NAMEABLE.iter().cycle()) {
        let (answer, ending) = match (has_model(run), engine.can_refute()) {
            (true, _) => (Answer::Sat, Answer::Sat),
            (false, true) => (Answer::Unsat, Answer::Unsat),
            (false, false) => (Answer::Unsat, Answer::Skipped),
        };
        assert_eq!(run.formula, answer);
        let may_give_up = !engine.is_complete() && engine != EngineKind::WalkSat;
        if run.result != Answer::Limit || !may_give_up {
            assert_eq!(run.result, ending, "{engine}");
        }
    }
}

#[test]
fn a_point_has_the_same_formulas_in_any_grid() {
    let (alone, among_others) = (experiment("4", &[]), experiment("3,4", &[]));
    assert_eq!(alone.recipe(5).seed, among_others.recipe(11).seed);
    assert_ne!(alone.recipe(5).seed, among_others.recipe(10).seed);
}

#[test]
fn local_search_alone_is_measured_on_the_satisfiable_formulas() {
    let runs = runs(&experiment("5", &[EngineKind::WalkSat]));
    let satisfiable = runs.iter().filter(|run| has_model(run)).count();
    assert!((6..20).contains(&satisfiable));
    let point = &Summary::new(&runs).unwrap().cells[0];
    assert_eq!((point.satisfiable, point.undecided), (satisfiable, 0));
    let cost = &point.costs[0];
    assert_eq!((cost.runs, cost.finished.len()), (satisfiable, satisfiable));
}

#[test]
fn an_undecided_formula_does_not_count_as_satisfiable() {
    let mut runs = runs(&experiment("1", &[EngineKind::WalkSat]));
    runs[0].formula = Answer::Undecided;
    let point = &Summary::new(&runs).unwrap().cells[0];
    assert_eq!((point.undecided, point.costs[0].runs), (1, 19));
}

#[test]
fn neither_a_few_formulas_nor_empty_ones_give_a_median_however_many_runs_they_get() {
    let mut experiment = experiment("0,2,7", &[EngineKind::Dpll, EngineKind::WalkSat]);
    experiment.runs = 10;
    let runs = runs(&experiment);
    let summary = Summary::new(&runs).unwrap();
    assert!((1..6).contains(&summary.cells[2].satisfiable));
    let has_medians = |index: usize| {
        Vec::from_iter(
            summary.cells[index]
                .costs
                .iter()
                .map(|cost| cost.quartiles[WORK].is_some()),
        )
    };
    assert_eq!(
        [0, 1, 2].map(has_medians),
        [[false; 3], [true; 3], [true, false, false]]
    );
    assert_eq!(
        [0, 2].map(|index| fastest(&summary.cells[index])),
        [None; 2]
    );
}

fn fastest(cell: &Cell) -> Option<&str> {
    let cost = cell.costs.iter().find(|cost| cost.is_fastest)?;
    Some(&cost.example.engine)
}

#[test]
fn the_fastest_needs_intervals_that_lie_apart() {
    let mut runs = runs(&experiment("1", &[EngineKind::Dpll, EngineKind::WalkSat]));
    for (lag, winner) in [(5.0, None), (20.0, Some("dpll"))] {
        for (index, run) in runs.iter_mut().enumerate() {
            run.seconds = Some((1 + index / 2) as f64 + lag * (index % 2) as f64);
        }
        assert_eq!(fastest(&Summary::new(&runs).unwrap().cells[0]), winner);
    }
}

/// The corners of each line of data in a chart, in pixels.
fn lines(runs: &[Run], chart: &str) -> Vec<Vec<(f64, f64)>> {
    let files = report(runs).unwrap().files();
    let (_, svg) = files.iter().find(|(name, _)| name == chart).unwrap();
    let lines = str::from_utf8(svg)
        .unwrap()
        .lines()
        .filter(|line| line.contains(r#"stroke-width="1.8""#));
    let corner = |text: &str| {
        text.split_once(',')
            .map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()))
    };
    let corners = lines.map(|line| {
        line.split('"')
            .nth(1)
            .unwrap()
            .split(' ')
            .flat_map(corner)
            .collect()
    });
    // The first is the legend's.
    corners.skip(1).collect()
}

#[test]
fn a_line_does_not_cross_a_ratio_without_a_median() {
    let mut runs = runs(&experiment("1:3:0.5", &[EngineKind::WalkSat]));
    let lengths = |runs: &[Run]| Vec::from_iter(lines(runs, "cost-10.svg").iter().map(Vec::len));
    assert_eq!(lengths(&runs), [5; 2]);
    for run in runs.iter_mut().filter(|run| &*run.ratio == "2") {
        run.formula = Answer::Undecided;
    }
    assert_eq!(lengths(&runs), [2; 4]);
}

#[test]
fn a_distribution_ends_at_the_share_of_runs_that_finished() {
    let mut runs = runs(&experiment("1", &[EngineKind::WalkSat]));
    for (index, run) in runs.iter_mut().enumerate() {
        run.work = Some(1 + index as u64);
    }
    let whole = lines(&runs, "distribution.svg").remove(0);
    for run in &mut runs[15..] {
        run.result = Answer::Limit;
    }
    let cut = lines(&runs, "distribution.svg").remove(0);
    assert!(whole[..20].is_sorted_by(|a, b| a.0 < b.0 && a.1 > b.1));
    assert_eq!(cut[cut.len() - 1].1, whole[14].1);
}

#[test]
fn an_interrupt_leaves_whole_rounds() {
    let experiment = experiment("1,2,3", &[EngineKind::Dpll]);
    let count = AtomicUsize::new(0);
    let interrupt_the_thirtieth = || {
        if count.fetch_add(1, Ordering::Relaxed) == 29 {
            experiment.interrupt.raise();
        }
    };
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    let runs = pool.install(|| experiment.run(|_| None, interrupt_the_thirtieth));
    assert_eq!(runs.unwrap().len(), 27);
}
