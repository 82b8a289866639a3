//! The search against brute force, DPLL and the proof checker, on every instruction set; then the splitter.

use std::sync::atomic::Ordering::Relaxed;

use super::*;
use crate::cnf::{Formula, Lit, Numbering, Var};
use crate::engine::dpll::{Branching, DpllTeam};
use crate::engine::{Counters, Step, Stop};
use crate::proof::{ProofLog, ProofSystem};
use crate::testing::{
    Dice, all_models, assert_refutes, formula, is_satisfiable, small_formula, uniform_formula,
};

fn task<'a>(formula: &'a Formula, stop: &'a Stop, members: usize) -> Task<'a> {
    let proof = ProofLog::new(
        &std::env::temp_dir(),
        Numbering::identity(formula.variable_count()),
        ProofSystem::Resolution,
    );
    Task {
        members,
        proof: Some(proof),
        ..Task::plain(formula, stop)
    }
}

fn finish(engine: &mut dyn Engine) -> Step {
    std::iter::repeat_with(|| engine.run(3_000))
        .find(|step| !matches!(step, Step::Paused))
        .unwrap()
}

/// Checks the model or the proof that `solve` leaves, and tells whether there is a model.
fn certified(
    formula: &Formula,
    members: usize,
    solve: impl FnOnce(&mut LookaheadTeam<'_>) -> Step,
) -> bool {
    let stop = Stop::default();
    let mut team = LookaheadTeam::new(
        task(formula, &stop, members),
        Options::DEFAULT,
        &Checkpoint::default(),
    );
    match solve(&mut team) {
        Step::Satisfied(model) => assert!(formula.is_satisfied_by(&model), "{formula:?}"),
        Step::Refuted => {
            assert_eq!(team.pool.closed_work.load(Relaxed), super::tree::WHOLE);
            assert_refutes(
                formula,
                &mut team.task.proof.take().unwrap().finish().unwrap(),
            );
            return false;
        }
        other => panic!("{other:?}"),
    }
    true
}

/// Weakens the look, so that small formulas have trees.
fn blunt(team: &mut LookaheadTeam<'_>, dice: &mut Dice) {
    team.settings.passes = dice.within(1..=3);
    team.settings.rounds = 1;
}

/// Near the threshold, with clauses of up to twelve literals.
fn medium_formula(seed: u64) -> Formula {
    let mut dice = Dice::new(seed);
    let (variables, clauses, width) = dice.pick(&[
        (70, 285, 3),
        (50, 205, 3),
        (28, 260, 4),
        (18, 370, 5),
        (60, 55, 2),
    ]);
    let mut formula = uniform_formula(seed, variables, clauses, width);
    for _ in 0..dice.below(40) {
        let width = dice.within(2..=12);
        formula.add_clause(&dice.clause(variables, width));
    }
    formula
}

fn dpll_finds_a_model(formula: &Formula) -> bool {
    let stop = Stop::default();
    let team = DpllTeam {
        task: Task::plain(formula, &stop),
        branching: Branching::Weighted,
        options: Default::default(),
    };
    matches!(finish(&mut *team.member(0)), Step::Satisfied(_))
}

#[test]
fn agrees_with_brute_force() {
    for formula in (0..1500).map(small_formula) {
        assert_eq!(
            certified(&formula, 1, |team| finish(&mut *team.member(0))),
            is_satisfiable(&formula)
        );
    }
}

#[test]
fn long_clauses_propagate() {
    let clause = |signs: usize| {
        Var::first(9)
            .map(|var| var.lit(signs >> var.index() & 1 == 1))
            .collect::<Vec<_>>()
    };
    for clauses in [511, 512] {
        let formula: Formula = (0..clauses).map(clause).collect();
        assert_eq!(
            certified(&formula, 1, |team| finish(&mut *team.member(0))),
            clauses == 511
        );
    }
}

#[test]
fn the_forecast_counts_on_the_members_that_wait() {
    let (formula, stop) = (uniform_formula(1, 300, 1400, 3), Stop::default());
    let [alone, in_team] = [1, 16].map(|members| {
        let task = task(&formula, &stop, members);
        let team = LookaheadTeam::new(task, Options::DEFAULT, &Checkpoint::default());
        let mut first = team.member(0);
        assert!(matches!(first.run(10_000_000), Step::Paused));
        match first.outlook() {
            Outlook::TicksLeft(left) => left,
            other => panic!("{other:?}"),
        }
    });
    assert!(4.0 * in_team < alone, "{in_team} of {alone}");
}

#[test]
fn members_may_start_late_rest_and_leave_early() {
    for seed in 0..120 {
        let (formula, mut dice) = (medium_formula(seed), Dice::new(seed));
        let has_model = certified(&formula, 4, |team| {
            blunt(team, &mut dice);
            let mut members: [Option<Box<dyn Engine>>; 3] = Default::default();
            loop {
                let index = dice.below(members.len());
                match members[index]
                    .get_or_insert_with(|| team.member(index))
                    .run(dice.below(30_000) as u64)
                {
                    Step::Paused if dice.one_in(10) => members[index] = None,
                    Step::Paused if dice.one_in(2) => _ = members[index].as_mut().unwrap().rest(),
                    Step::Paused => {}
                    answer => break answer,
                }
            }
        });
        assert_eq!(has_model, dpll_finds_a_model(&formula), "seed {seed}");
    }
}

#[test]
fn a_second_tree_waits_for_its_literals_and_searches_just_beneath_them() {
    for seed in 0..60 {
        let (formula, stop) = (medium_formula(seed), Stop::default());
        let (task, board) = (Task::plain(&formula, &stop), ExtraClauses::default());
        let team = LookaheadTeam::without_symmetry(task, Options::DEFAULT, board.clone());
        assert_eq!(team.outlook(), Outlook::Wants(0.0));
        assert!(matches!(finish(&mut *team.member(0)), Step::GaveUp));

        let fixed = Dice::new(seed).clause(formula.variable_count(), 3);
        let mut narrowed = formula.clone();
        narrowed.add_clauses(fixed.chunks(1));
        board.fixed.post(fixed);
        match finish(&mut *team.member(0)) {
            Step::Satisfied(model) => assert!(narrowed.is_satisfied_by(&model), "seed {seed}"),
            Step::Refuted => assert!(!dpll_finds_a_model(&narrowed), "seed {seed}"),
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn threads_write_one_proof() {
    for seed in 0..6 {
        let has_model = certified(&uniform_formula(seed, 120, 600, 3), 3, |team| {
            blunt(team, &mut Dice::new(seed));
            let team = &*team;
            let work = |index| {
                let mut member = team.member(index);
                let mut steps = std::iter::from_fn(|| {
                    (!team.task.stop.is_requested()).then(|| member.run(10_000))
                });
                steps
                    .find(|step| !matches!(step, Step::Paused))
                    .inspect(|_| team.task.stop.end())
            };
            std::thread::scope(|scope| {
                let threads = [0, 1, 2].map(|index| scope.spawn(move || work(index)));
                threads
                    .into_iter()
                    .find_map(|thread| thread.join().unwrap())
                    .unwrap()
            })
        });
        assert!(!has_model);
    }
}

#[test]
fn every_instruction_set_makes_the_same_search() {
    let search = |formula: &Formula, vectors| -> (String, Counters, crate::engine::Outlook) {
        let stop = Stop::default();
        let team = LookaheadTeam {
            vectors,
            ..LookaheadTeam::new(
                task(formula, &stop, 1),
                Options::DEFAULT,
                &Checkpoint::default(),
            )
        };
        let mut member = team.member(0);
        (
            format!("{:?}", finish(&mut *member)),
            member.counters(),
            member.outlook(),
        )
    };
    for formula in (0..12)
        .map(medium_formula)
        .chain([uniform_formula(0, 130, 560, 3)])
    {
        let searches: Vec<_> = Vectors::available()
            .map(|set| search(&formula, set))
            .collect();
        assert!(searches.iter().all(|search| *search == searches[0]));
    }
}

/// Whether the cubes are the leaves of one decision tree, which they are if each pair clashes and they fill the space.
fn is_partition(cubes: &[Vec<Lit>]) -> bool {
    let clash = |a: &[Lit], b: &[Lit]| a.iter().any(|&lit| b.contains(&!lit));
    let disjoint =
        (0..cubes.len()).all(|at| cubes[..at].iter().all(|earlier| clash(earlier, &cubes[at])));
    disjoint
        && cubes
            .iter()
            .map(|cube| 1u128 << (100 - cube.len()))
            .sum::<u128>()
            == 1 << 100
}

#[test]
fn cubes_cover_each_assignment_once() {
    for seed in 0..200 {
        let formula = if seed % 2 == 0 {
            small_formula(seed)
        } else {
            medium_formula(seed)
        };
        let cubes = split(&formula, seed as usize % 40, &Stop::default());
        assert!(
            is_partition(&cubes) && cubes.len() <= (seed as usize % 40).max(1),
            "{cubes:?}"
        );
    }
    let formula = uniform_formula(1, 12, 60, 5);
    let cubes = split(&formula, 8, &Stop::default());
    for model in all_models(&Formula::with_variables(12)) {
        assert_eq!(
            cubes
                .iter()
                .filter(|cube| cube.iter().all(|&lit| model.holds(lit)))
                .count(),
            1
        );
    }
}

#[test]
fn a_hard_formula_gives_as_many_cubes_as_asked() {
    let cubes = split(&uniform_formula(0, 300, 1280, 3), 100, &Stop::default());
    assert!(cubes.len() == 100 && is_partition(&cubes));
}

#[test]
fn a_decided_or_stopped_split_gives_the_empty_cube() {
    assert_eq!(split(&formula(&[&[1, 2], &[]]), 4, &Stop::default()), [[]]);
    assert_eq!(split(&Formula::new(), 4, &Stop::default()), [[]]);
    let stop = Stop::default();
    stop.end();
    assert_eq!(split(&uniform_formula(0, 300, 1280, 3), 4, &stop), [[]]);
}

#[test]
fn a_long_chain_of_implications_is_not_split_on() {
    let (hard, mut dice) = (300, Dice::new(0));
    let mut formula = uniform_formula(0, hard, 1280, 3);
    let chain = dice.shuffled((hard..hard + 3000).map(|index| Var::new(index).positive()));
    formula.add_clause(&chain[..1]);
    for link in chain.windows(2) {
        for _ in 0..3 {
            formula.add_clause(&[!link[0], link[1]]);
        }
    }
    let cubes = split(&formula, 16, &Stop::default());
    assert!(cubes.len() == 16 && cubes.iter().flatten().all(|lit| lit.var().index() < hard));
}
