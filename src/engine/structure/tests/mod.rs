//! Every stage against plain backtracking on small formulas, and what the engine must manage on large ones.

mod families;
mod proofs;

use super::job::Stage;
use super::*;
use crate::cnf::{Lit, Model};
use crate::engine::{Engine, Step, Stop};
use crate::proof::ProofLog;
use crate::testing::{Counting, Dice, Draft, small_formula};
use families::*;

const STAGES: [Stage; 7] = [
    Stage::Pigeons,
    Stage::Parity,
    Stage::Counting,
    Stage::Symmetry,
    Stage::EncodedCounting,
    Stage::HiddenCounting,
    Stage::Covers,
];

/// Backtracking on a shortest clause: slow, but sharing nothing with the engine.
fn has_model(clauses: &[Vec<Lit>]) -> bool {
    let Some(shortest) = clauses.iter().min_by_key(|clause| clause.len()) else {
        return true;
    };
    let Some(&lit) = shortest.first() else {
        return false;
    };
    let given = |lit: Lit| -> Vec<Vec<Lit>> {
        let open = clauses.iter().filter(|clause| !clause.contains(&lit));
        open.map(|clause| {
            clause
                .iter()
                .copied()
                .filter(|&other| other != !lit)
                .collect()
        })
        .collect()
    };
    has_model(&given(lit)) || shortest.len() > 1 && has_model(&given(!lit))
}

fn clauses_of(formula: &Formula) -> Vec<Vec<Lit>> {
    formula.clauses().map(<[Lit]>::to_vec).collect()
}

/// Runs just the `stages`, for at most a thousand slices with rests between, and returns the last step. A model is checked.
fn run(
    formula: &Formula,
    stages: &[Stage],
    slice: u64,
    proof: Option<ProofLog>,
    board: &ExtraClauses,
) -> Step {
    let stop = Stop::default();
    let task = Task {
        seed: 1,
        proof,
        ..Task::plain(formula, &stop)
    };
    let has = |stage| stages.contains(&stage);
    let options = Options {
        pigeons: has(Stage::Pigeons),
        parity: has(Stage::Parity),
        counting: has(Stage::Counting),
        symmetry: has(Stage::Symmetry),
        encoded_counting: has(Stage::EncodedCounting),
        hidden_counting: has(Stage::HiddenCounting),
        covers: has(Stage::Covers),
        ..Options::DEFAULT
    };
    let teams = teams(task, options, cdcl::Options::DEFAULT, board.clone());
    let mut engines = Vec::from_iter(teams.iter().map(|team| team.member(0)));
    let step = (0..1000).find_map(|_| {
        let mut answer = None;
        engines.retain_mut(|engine| match answer.is_none().then(|| engine.run(slice)) {
            Some(Step::GaveUp) => false,
            Some(Step::Paused) | None => {
                engine.rest();
                true
            }
            step => {
                answer = step;
                true
            }
        });
        answer.or(engines.is_empty().then_some(Step::GaveUp))
    });
    if let Some(Step::Satisfied(model)) = &step {
        assert!(
            model.variable_count() == formula.variable_count() && formula.is_satisfied_by(model),
            "{formula:?}"
        );
    }
    step.unwrap_or(Step::Paused)
}

/// The same without a proof, with the extra clauses and the literals that they fix.
fn analyse(formula: &Formula, stages: &[Stage], slice: u64) -> (Step, Vec<Vec<Lit>>) {
    let board = ExtraClauses::default();
    let step = run(formula, stages, slice, None, &board);
    let batches = board.since(0);
    let clauses = batches.iter().flat_map(|batch| clauses_of(&batch.clauses));
    let fixed = board.fixed.latest().unwrap_or_default();
    let units = fixed.iter().map(|&lit| vec![lit]);
    (step, clauses.chain(units).collect())
}

#[test]
fn answers_are_right_and_extra_clauses_keep_a_model() {
    let (mut refuted, mut satisfied, mut extended) = (0, 0, 0);
    for seed in 0..600 {
        let formula = if seed % 8 == 0 {
            small_formula(seed)
        } else {
            any_small(seed)
        };
        let clauses = clauses_of(&formula);
        let satisfiable = has_model(&clauses);
        for stages in STAGES.chunks(1).chain([&STAGES[..]]) {
            let (step, extra_clauses) = analyse(&formula, stages, 1_000_000);
            assert!(
                !satisfiable || !matches!(step, Step::Refuted),
                "seed {seed}, {stages:?}"
            );
            refuted += usize::from(matches!(step, Step::Refuted));
            satisfied += usize::from(matches!(step, Step::Satisfied(_)));
            if !satisfiable || extra_clauses.is_empty() {
                continue;
            }
            extended += 1;
            assert!(
                has_model(&[&clauses[..], &extra_clauses].concat()),
                "seed {seed}, {stages:?}"
            );
            for extra in &extra_clauses {
                assert!(
                    subsets(extra, 2)
                        .iter()
                        .all(|pair| pair[0].var() != pair[1].var()),
                    "seed {seed}: {extra:?}"
                );
                if !stages.contains(&Stage::Symmetry) {
                    let denied: Vec<_> = clauses
                        .iter()
                        .cloned()
                        .chain(extra.iter().map(|&lit| vec![!lit]))
                        .collect();
                    assert!(
                        !has_model(&denied),
                        "seed {seed}, {stages:?}: {extra:?} is not implied"
                    );
                }
            }
        }
    }
    assert!(
        refuted > 100 && satisfied > 100 && extended > 100,
        "{refuted} {satisfied} {extended}"
    );
}

#[test]
fn each_stage_refutes_what_resolution_cannot() {
    let dice = &mut Dice::new(1);
    let cases = [
        (Stage::Parity, parities(150, 190, 0, dice)),
        (Stage::Parity, parities(150, 190, 50, dice)),
        (Stage::Counting, pigeons(21, 20, false)),
        (Stage::Counting, groupings(40, 2, 3, dice)),
        (Stage::Counting, partition(15, 2)),
        (Stage::Counting, partition(10, 3)),
        (Stage::Pigeons, colouring(40, 7, dice)),
        (Stage::HiddenCounting, pigeons(21, 20, true)),
        (Stage::Symmetry, pigeons(16, 15, false)),
        (Stage::Symmetry, clique_colouring(10, 7, 6)),
    ];
    for (case, (stage, formula)) in cases.iter().enumerate() {
        let (step, extra_clauses) = analyse(&disguised(formula, dice), &[*stage], 1_000_000);
        assert!(
            matches!(step, Step::Refuted),
            "case {case}: {step:?} with {} extra clauses",
            extra_clauses.len()
        );
    }
}

#[test]
fn bounds_behind_helper_variables_are_read_exactly() {
    for counting in Counting::WITH_HELPERS {
        for (size, surplus) in [(8, 0), (8, 1), (11, 0), (11, 1)] {
            let formula = disguised(&margins(size, surplus, counting), &mut Dice::new(7));
            let (step, _) = analyse(&formula, &[Stage::EncodedCounting], 1_000_000);
            assert_eq!(
                matches!(step, Step::Refuted),
                surplus > 0,
                "{counting:?} {size}"
            );
        }
    }
}

#[test]
fn counters_are_told_from_the_other_rules_of_a_roster() {
    for counting in [
        Counting::Counter,
        Counting::Totalizer { converse: false },
        Counting::Network { converse: false },
        Counting::Modulo { base: 2 },
        Counting::Modulo { base: 3 },
    ] {
        for surplus in [0, 1] {
            let formula = disguised(&roster(7, 10, 3, surplus, counting), &mut Dice::new(8));
            let (step, _) = analyse(&formula, &[Stage::EncodedCounting], 1_000_000);
            assert_eq!(matches!(step, Step::Refuted), surplus > 0, "{counting:?}");
        }
    }
}

#[test]
fn exact_covers_are_decided_by_backtracking() {
    for (points, has_model) in [(9, true), (10, false), (12, true)] {
        let formula = disguised(&partition(points, 3), &mut Dice::new(9));
        match analyse(&formula, &[Stage::Covers], 1_000_000).0 {
            Step::Satisfied(_) if has_model => {}
            Step::Refuted if !has_model => {}
            step => panic!("{points}: {step:?}"),
        }
    }
}

#[test]
fn a_clique_is_found_just_if_it_outnumbers_the_colours() {
    for (seed, colours) in (0..30).zip([5, 6, 7].into_iter().cycle()) {
        let formula = colouring(14, colours, &mut Dice::new(seed));
        let vertex = |lit: Lit| lit.var().index() / colours;
        let edges: Vec<_> = formula
            .clauses()
            .filter(|clause| clause.len() == 2)
            .map(|clause| vec![vertex(clause[0]), vertex(clause[1])])
            .collect();
        let is_clique = |set: &Vec<usize>| subsets(set, 2).iter().all(|pair| edges.contains(pair));
        let has_clique = subsets(&Vec::from_iter(0..14), colours + 1)
            .iter()
            .any(is_clique);
        let (step, _) = analyse(
            &disguised(&formula, &mut Dice::new(0)),
            &[Stage::Pigeons],
            1_000_000,
        );
        assert_eq!(matches!(step, Step::Refuted), has_clique, "seed {seed}");
    }
}

#[test]
fn the_xor_search_sees_through_products_and_decodes() {
    let dice = &mut Dice::new(2);
    for formula in [
        parities(200, 180, 0, dice),
        parities(200, 180, 80, dice),
        decoding(64, 6, 6, dice),
    ] {
        let (step, _) = analyse(&disguised(&formula, dice), &[Stage::Parity], 3_000_000);
        assert!(matches!(step, Step::Satisfied(_)), "{step:?}");
    }
}

#[test]
fn an_xor_is_found_where_a_shorter_clause_subsumes_one_of_its_own() {
    let dice = &mut Dice::new(3);
    let mut clauses = clauses_of(&parities(60, 75, 0, dice));
    for clause in clauses.iter_mut().step_by(9) {
        clause.truncate(clause.len() - 1);
    }
    assert!(matches!(
        analyse(&clauses.into_iter().collect(), &[Stage::Parity], 1_000_000).0,
        Step::Refuted
    ));
}

#[test]
fn as_many_pigeons_as_holes_fill_every_hole() {
    let (_, extra_clauses) = analyse(
        &disguised(&pigeons(9, 9, false), &mut Dice::new(4)),
        &[Stage::Counting],
        1_000_000,
    );
    let with_length = |length| {
        extra_clauses
            .iter()
            .filter(|extra| extra.len() == length)
            .count()
    };
    assert_eq!((with_length(9), with_length(2)), (9, 9 * 36));
}

#[test]
fn breaking_leaves_one_model_of_each_kind_of_interchangeable_values() {
    for seed in 0..10 {
        // Three of eight interchangeable variables are true.
        let all: Vec<_> = crate::cnf::Var::first(8)
            .map(|var| var.positive())
            .collect();
        let none: Vec<_> = all.iter().map(|&lit| !lit).collect();
        let formula: Formula = subsets(&all, 6)
            .into_iter()
            .chain(subsets(&none, 4))
            .collect();
        let formula = disguised(&formula, &mut Dice::new(seed));
        let (_, extra_clauses) = analyse(&formula, &[Stage::Symmetry], 1_000_000);
        let survives = |model: &Model| {
            has_model(
                &[
                    extra_clauses.clone(),
                    model.literals().map(|l| vec![l]).collect(),
                ]
                .concat(),
            )
        };
        assert_eq!(
            crate::testing::all_models(&formula)
                .filter(survives)
                .count(),
            1
        );
    }
}

#[test]
fn a_clique_is_coloured_and_the_other_colours_are_ordered() {
    let dice = &mut Dice::new(6);
    let (step, extra_clauses) = analyse(
        &disguised(&colouring(30, 24, dice), dice),
        &[Stage::Symmetry],
        10_000_000,
    );
    let units = extra_clauses
        .iter()
        .filter(|extra| extra.len() == 1)
        .count();
    assert!(
        matches!(step, Step::GaveUp) && units >= 6 && extra_clauses.len() > units,
        "{step:?} {units} {}",
        extra_clauses.len()
    );
}

#[test]
fn no_stage_starts_before_it_is_paid_for() {
    assert!(matches!(
        analyse(&pigeons(8, 7, false), &STAGES, 10).0,
        Step::Paused
    ));
    assert!(matches!(
        analyse(&pigeons(8, 7, false), &STAGES, 10_000).0,
        Step::Refuted
    ));
}

#[test]
fn a_large_circuit_is_searched_for_xors_alone() {
    let mut draft = Draft::default();
    let (a, b) = (draft.several(70), draft.several(70));
    let (left, right) = (draft.low_product(&a, &b), draft.low_product(&b, &a));
    draft.require_difference(&left, &right);
    let (formula, stop) = (Formula::from_iter(draft.clauses), Stop::default());
    let (task, board) = (Task::plain(&formula, &stop), ExtraClauses::default());
    let handovers = [(); 2].map(|()| Handover::new().0);
    let mut engine = Stages::new(
        task,
        Options::DEFAULT,
        cdcl::Options::DEFAULT,
        board,
        handovers,
    );
    while engine.jobs[0].stage == Stage::Simplify {
        engine.run(100_000);
    }
    let stages = Vec::from_iter(engine.jobs.iter().map(|job| job.stage));
    assert_eq!(stages, [Stage::Parity]);
}

#[test]
fn pigeons_are_counted_though_a_large_circuit_states_them() {
    let mut draft = Draft::default();
    let clauses = clauses_of(&pigeons(56, 55, false));
    draft.several(56 * 55);
    let holds = |clause: &Vec<Lit>| !draft.and(&Vec::from_iter(clause.iter().map(|&lit| !lit)));
    let all = Vec::from_iter(clauses.iter().map(holds));
    let output = draft.and(&all);
    draft.add([output]);
    let formula = Formula::from_iter(draft.clauses);
    assert_eq!(
        Task::plain(&formula, &Stop::default()).features().circuit,
        1.0
    );
    assert!(matches!(
        analyse(&formula, &STAGES, 10_000_000).0,
        Step::Refuted
    ));
}

#[test]
fn a_random_formula_gets_no_extra_clauses() {
    let (step, extra_clauses) = analyse(
        &crate::testing::uniform_formula(5, 200, 850, 3),
        &STAGES,
        100_000,
    );
    assert!(matches!(step, Step::GaveUp) && extra_clauses.is_empty());
}
