//! Every stage under every proof system, with each step of each proof checked.

use super::*;
use crate::cnf::Numbering;
use crate::proof::{Encoding, Proof, ProofLog};
use crate::testing::{Counting, assert_refutes};

const WITH_NEW_VARIABLES: [ProofSystem; 2] = [ProofSystem::Extended, ProofSystem::Substitution];

fn new_log(formula: &Formula, system: ProofSystem) -> ProofLog {
    let numbering = Numbering::identity(formula.variable_count());
    ProofLog::new(&std::env::temp_dir(), numbering, system)
}

/// The last step, and the checked proof if that is a refutation.
fn prove(formula: &Formula, stages: &[Stage], system: ProofSystem) -> (Step, Option<Proof>) {
    let log = new_log(formula, system);
    let step = run(
        formula,
        stages,
        1_000_000,
        Some(log.clone()),
        &ExtraClauses::default(),
    );
    let mut proof = matches!(step, Step::Refuted).then(|| log.finish().unwrap());
    for proof in proof.iter_mut() {
        assert_refutes(formula, proof);
    }
    (step, proof)
}

fn lemmas(mut proof: Proof) -> usize {
    let mut text = Vec::new();
    proof.write_drat(&mut text, Encoding::Text).unwrap();
    text.split(|&byte| byte == b'\n')
        .filter(|line| !line.starts_with(b"d"))
        .count()
}

#[test]
fn small_formulas_and_near_misses_get_right_proofs() {
    let mut refuted = [0; STAGES.len()];
    for seed in 0..240 {
        let formula = any_small(seed);
        let system = WITH_NEW_VARIABLES[seed as usize % 2];
        for (stages, count) in STAGES.chunks(1).zip(&mut refuted) {
            *count += usize::from(prove(&formula, stages, system).1.is_some());
        }
        prove(&formula, &STAGES, system);
        prove(&formula, &STAGES, ProofSystem::Resolution);
    }
    // The first stage leaves formulas this small to the others, and the last proves nothing.
    assert!(refuted[1..6].iter().all(|&count| count > 2), "{refuted:?}");
}

#[test]
fn each_stage_proves_what_resolution_cannot() {
    let dice = &mut Dice::new(1);
    let mut cases = vec![
        (Stage::Parity, parities(60, 80, 0, dice)),
        (Stage::Parity, parities(60, 80, 20, dice)),
        (Stage::Counting, pigeons(11, 10, false)),
        (Stage::Counting, groupings(10, 2, 3, dice)),
        (Stage::Counting, partition(11, 2)),
        (Stage::Counting, partition(7, 3)),
        (Stage::Pigeons, colouring(40, 7, dice)),
        (Stage::HiddenCounting, pigeons(11, 10, true)),
        (Stage::Symmetry, pigeons(9, 8, false)),
        (Stage::Symmetry, clique_colouring(6, 5, 4)),
    ];
    let encoded = |&counting| (Stage::EncodedCounting, margins(8, 1, counting));
    cases.extend(Counting::WITH_HELPERS.iter().map(encoded));
    for (case, (stage, formula)) in cases.iter().enumerate() {
        // Only symmetry takes other steps in DSR.
        for &system in &WITH_NEW_VARIABLES[..1 + usize::from(*stage == Stage::Symmetry)] {
            let (step, proof) = prove(&disguised(formula, dice), &[*stage], system);
            assert!(proof.is_some(), "case {case}, {system:?}: {step:?}");
        }
    }
}

#[test]
fn pigeonhole_proofs_grow_with_the_cube() {
    let size = |holes| {
        let formula = disguised(&pigeons(holes + 1, holes, false), &mut Dice::new(0));
        lemmas(
            prove(&formula, &[Stage::Counting], ProofSystem::Extended)
                .1
                .unwrap(),
        )
    };
    let (small, large) = (size(8), size(16));
    assert!(large < 9 * small, "{small} {large}");
}

#[test]
fn symmetric_formulas_are_decided_after_their_cuts() {
    let (mut refuted, mut satisfied) = (0, 0);
    for seed in 0..200 {
        let dice = &mut Dice::new(seed);
        let formula = match seed % 4 {
            0 => colouring(9, 3 + dice.below(3), dice),
            1 => parities(8, 6 + dice.below(4), 0, dice),
            _ => orbits(5 + dice.below(4), dice),
        };
        let system = dice.pick(&WITH_NEW_VARIABLES);
        match prove(&disguised(&formula, dice), &[Stage::Symmetry], system).0 {
            Step::Refuted => refuted += 1,
            Step::Satisfied(_) => satisfied += 1,
            _ => {}
        }
    }
    assert!(refuted > 25 && satisfied > 25, "{refuted} {satisfied}");
}

/// Checks the proof of the last clause of each batch that `stage` posts, and returns how many clauses they have.
fn posted_with_proofs(formula: &Formula, stage: Stage) -> usize {
    let (log, board) = (
        new_log(formula, ProofSystem::Extended),
        ExtraClauses::default(),
    );
    run(formula, &[stage], 1_000_000, Some(log.clone()), &board);
    let mut posted = 0;
    for batch in board.since(0) {
        // Denying a posted clause makes the log a refutation.
        let clause = batch.clauses.clauses().next_back().unwrap();
        let proof = log.sibling();
        proof.writer().rely_on(&batch.derivation);
        let mut denied = formula.clone();
        for &lit in clause {
            denied.add_clause(&[!lit]);
        }
        assert_refutes(&denied, &mut proof.finish().unwrap());
        posted += batch.clauses.clause_count();
    }
    posted
}

#[test]
fn clauses_from_xors_come_with_their_proofs() {
    let mut posting = 0;
    for seed in 0..40 {
        let dice = &mut Dice::new(seed);
        let mut formula = parities(30, 27, seed as usize % 5, dice);
        for _ in 0..40 {
            formula.add_clause(&dice.clause(30, 2));
        }
        posting += usize::from(posted_with_proofs(&formula, Stage::Parity) > 0);
    }
    assert!(posting > 5, "{posting}");
}

#[test]
fn colours_are_proved_to_be_in_full_cliques() {
    for seed in 0..3 {
        let formula = disguised(&queens(6), &mut Dice::new(seed));
        let posted = posted_with_proofs(&formula, Stage::Counting);
        // Six colours and twelve lines, of which the greedy cover by cliques may miss a few.
        assert!(posted >= 6 * 9, "{posted}");
    }
}

#[test]
fn the_broken_search_takes_proved_clauses() {
    for seed in 0..6 {
        let dice = &mut Dice::new(seed);
        let formula = disguised(&queens(6), dice);
        let system = WITH_NEW_VARIABLES[seed as usize % 2];
        let (step, proof) = prove(&formula, &[Stage::Counting, Stage::Symmetry], system);
        assert!(proof.is_some(), "{system:?}: {step:?}");
    }
}

#[test]
fn models_are_found_under_any_proof_system() {
    let dice = &mut Dice::new(2);
    let formula = disguised(&parities(100, 85, 0, dice), dice);
    let (step, _) = prove(&formula, &[Stage::Parity], ProofSystem::Resolution);
    assert!(matches!(step, Step::Satisfied(_)), "{step:?}");
}
