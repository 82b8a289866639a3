//! DSR: sound witnesses pass, and forged ones never refute a formula that has a model.

use super::*;
use crate::cnf::Numbering;
use crate::testing::assert_refutes;

/// The literal that seats `pigeon` in `hole`.
fn seat(holes: usize, pigeon: usize, hole: usize) -> Lit {
    Var::new(pigeon * holes + hole).positive()
}

fn pigeonhole(pigeons: usize, holes: usize) -> Formula {
    let row = |pigeon| Vec::from_iter((0..holes).map(|hole| seat(holes, pigeon, hole)));
    let mut formula: Formula = (0..pigeons).map(row).collect();
    for hole in 0..holes {
        for second in 0..pigeons {
            for first in 0..second {
                formula.add_clause(&[first, second].map(|pigeon| !seat(holes, pigeon, hole)));
            }
        }
    }
    formula
}

/// Seats each pigeon in the hole of its own number, since exchanging two later holes is a symmetry.
fn seating_proof(pigeons: usize, holes: usize) -> Proof {
    let numbering = Numbering::identity(pigeons * holes);
    let log = ProofLog::new(&std::env::temp_dir(), numbering, ProofSystem::Substitution);
    let mut writer = log.writer();
    for pigeon in 0..holes.min(pigeons) {
        for other in pigeon + 1..holes {
            let pair = |bird| [pigeon, other].map(|hole| seat(holes, bird, hole));
            let swaps = (0..pigeons).map(pair).flat_map(|[a, b]| [(a, b), (b, a)]);
            let [own, rival] = pair(pigeon);
            let made_true = if other % 2 == 0 {
                &[own, !rival][..]
            } else {
                &[]
            };
            writer.add_substituted(&[own, !rival], made_true, &Vec::from_iter(swaps));
        }
        writer.add([seat(holes, pigeon, pigeon)]);
        for other in pigeon + 1..holes {
            writer.delete([seat(holes, pigeon, pigeon), !seat(holes, pigeon, other)]);
        }
    }
    drop(writer);
    log.finish().unwrap()
}

fn bytes(mut proof: Proof, encoding: Encoding) -> Vec<u8> {
    let mut bytes = Vec::new();
    proof.write_drat(&mut bytes, encoding).unwrap();
    bytes
}

#[test]
fn symmetry_refutes_pigeonhole_in_both_encodings_but_not_as_lrat() {
    let formula = pigeonhole(7, 6);
    assert_refutes(&formula, &mut seating_proof(7, 6));
    for encoding in ENCODINGS {
        let trimmed = trim(&formula, bytes(seating_proof(7, 6), encoding));
        assert_eq!(trimmed.system, ProofSystem::Substitution);
        assert!(trimmed.write_lrat(&mut io::sink(), encoding).is_err());
    }
}

#[test]
fn a_witness_fails_once_the_formula_loses_its_symmetry() {
    // Pigeons 0 and 1 may share the last hole, so there are models, but none with pigeon 0 in the first.
    let (full, shared) = (pigeonhole(4, 3), [!seat(3, 0, 2), !seat(3, 1, 2)]);
    let lopsided: Formula = full.clauses().filter(|clause| *clause != shared).collect();
    assert!(is_satisfiable(&lopsided));
    let proof = bytes(seating_proof(4, 3), Encoding::Text);
    assert!(complaint(&lopsided, &proof).contains("the lemma does not follow"));
    assert!(verify_strictly(&lopsided, &proof).is_err());
}

#[test]
fn forged_and_malformed_witnesses_are_rejected() {
    let formula = pigeonhole(2, 3);
    let sound = "1 -2 1 -2 1 4 5 5 4 0\n";
    assert_eq!(verify_strictly(&formula, sound), Err(Rejection::NoConflict));
    let unjustified = || Flaw::Unjustified(Shown(vec![1, -3]));
    for (step, flaw) in [
        ("1 -3 1 -3 0", unjustified()),
        ("1 -3 1 -3 1 4 6 0", unjustified()),
        ("1 -3 1 -3 1 4 5 5 4 0", unjustified()),
        ("1 -3 1 -3 1 4 -6 6 -4 0", unjustified()),
        // The identity keeps every clause, but does not make the lemma true.
        ("1 -3 1 1 1 1 0", unjustified()),
        ("1 -3 1 -3 1 4 6 6 0", Flaw::Witness),
        ("1 -3 1 -3 1 4 6 -4 6 0", Flaw::Witness),
        ("1 -3 1 -3 3 0", Flaw::Witness),
    ] {
        let outcome = verify_strictly(&formula, format!("{sound}{step}\n"));
        assert_eq!(outcome, Err(Rejection::Step(2, flaw)), "{step}");
    }
}

#[test]
fn a_lemma_may_repeat_its_first_literal_if_the_proof_is_stated_to_be_drat() {
    let cube: Formula = (0..8)
        .map(|signs| [0, 1, 2].map(|bit| Var::new(bit).lit(signs >> bit & 1 == 1)))
        .collect();
    let proof = "1 1 2 2 0\n1 1 0\n2 2 2 0\n0\n";
    let stated = check(
        &cube,
        &mut proof.as_bytes(),
        Some(Format::Drat),
        LratHints::Discard,
        &|| false,
    );
    assert!(
        matches!(stated, Ok(Verified::Drat(trimmed)) if trimmed.system == ProofSystem::Resolution)
    );
    assert!(complaint(&cube, proof).contains("witness"));
}

/// A lemma over these variables, with a witness of random values and pairs.
fn random_step(dice: &mut Dice, variables: usize) -> Vec<i32> {
    let width = dice.within(1..=2);
    let clause = dice.clause(variables, width);
    let width = dice.within(1..=4);
    let set = dice.clause(variables, width);
    let (values, moved) = set.split_at(dice.below(set.len()));
    let mut step = [&clause, &clause[..1]].concat();
    step.extend(values.iter().filter(|lit| lit.var() != clause[0].var()));
    step.push(clause[0]);
    step.extend(moved.iter().flat_map(|&from| [from, dice.lit(variables)]));
    step.iter().map(|lit| lit.to_dimacs()).collect()
}

/// A step that passes must keep a model, and a lemma that the backward check needs must pass it alone.
#[test]
fn no_witness_takes_the_last_model() {
    let (mut accepted, mut refuted) = (0, 0);
    for seed in 0..400 {
        let mut dice = Dice::new(seed);
        let formula = untidy_formula(&mut dice);
        let (mut extended, mut steps) = (formula.clone(), Steps::new());
        for _ in 0..30 {
            let step = random_step(&mut dice, formula.variable_count());
            let length = 1 + step[1..].iter().position(|&n| n == step[0]).unwrap();
            let lemma = Vec::from_iter(step[..length].iter().copied().map(lit));
            steps.push((Action::Add, step));
            let text = encode(&steps, Encoding::Text);
            if let Ok(Verified::Drat(_)) = verify(&formula, &text) {
                assert!(!is_satisfiable(&formula), "seed {seed}");
                refuted += 1;
                break;
            }
            let mut text = &text[..];
            let reader = StepReader::text(Tokens::new(&mut text));
            let strict = drat::check_strictly(&formula, reader, Format::Dsr);
            if strict.map_err(rejection) == Err(Rejection::NoConflict) {
                extended.add_clause(&lemma);
                assert_eq!(
                    is_satisfiable(&extended),
                    is_satisfiable(&formula),
                    "seed {seed}"
                );
                accepted += 1;
            } else {
                steps.pop();
            }
        }
    }
    assert!(accepted > 1000 && refuted > 50, "{accepted} {refuted}");
}
