//! The checkers on sound proofs in every form, and on damaged or invented ones, with brute force as the judge.

mod forms;
mod outside;
mod witnesses;

use super::read::Action;
use super::*;
use crate::cnf::{Lit, Var};
use crate::testing::{Dice, formula, is_satisfiable, lit};

type Steps = Vec<(Action, Vec<i32>)>;

const ENCODINGS: [Encoding; 2] = [Encoding::Binary, Encoding::Text];

/// All four clauses over two variables.
fn square() -> Formula {
    formula(&[&[1, 2], &[1, -2], &[-1, 2], &[-1, -2]])
}

fn verify(formula: &Formula, certificate: impl AsRef<[u8]>) -> Result<Verified, Rejection> {
    check(
        formula,
        &mut certificate.as_ref(),
        None,
        LratHints::Keep,
        &|| false,
    )
    .map_err(rejection)
}

fn rejection(error: CheckError) -> Rejection {
    match error {
        CheckError::Rejected(rejection) => rejection,
        other => panic!("{other}"),
    }
}

fn complaint(formula: &Formula, certificate: impl AsRef<[u8]>) -> String {
    verify(formula, certificate)
        .err()
        .expect("a rejection")
        .to_string()
}

/// Checks every lemma of binary DRAT up to the conflict, needed or not, and that every deleted clause is there.
///
/// It reads the proof as `racesat check` does by default, so a lemma that repeats its first literal is likely to fail.
pub(crate) fn check_strictly(formula: &Formula, mut drat: impl Read) -> Result<(), CheckError> {
    drat::check_strictly(formula, StepReader::binary(&mut drat), Format::Dsr)
}

impl Proof {
    pub(crate) fn check_strictly(&mut self, formula: &Formula) -> Result<(), CheckError> {
        check_strictly(formula, self.bytes())
    }
}

fn verify_strictly(formula: &Formula, text: impl AsRef<[u8]>) -> Result<(), Rejection> {
    let mut text = text.as_ref();
    let steps = StepReader::text(Tokens::new(&mut text));
    drat::check_strictly(formula, steps, Format::Dsr).map_err(rejection)
}

fn encode(steps: &Steps, encoding: Encoding) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = StepWriter::new(&mut bytes, encoding);
    for (action, literals) in steps {
        writer.step(*action, literals).unwrap();
    }
    writer.finish().unwrap();
    bytes
}

fn trim(formula: &Formula, drat: impl AsRef<[u8]>) -> Trimmed {
    match verify(formula, drat).unwrap() {
        Verified::Drat(trimmed) => *trimmed,
        _ => panic!("not taken for DRAT"),
    }
}

fn lrat(trimmed: Trimmed, encoding: Encoding) -> Vec<u8> {
    let mut bytes = Vec::new();
    trimmed.write_lrat(&mut bytes, encoding).unwrap();
    bytes
}

/// A formula over few variables, with units, repeated literals and tautologies.
fn untidy_formula(dice: &mut Dice) -> Formula {
    let variables = 2 + dice.below(6);
    let clause = |dice: &mut Dice| -> Vec<Lit> {
        let width = if dice.below(40) == 0 {
            1
        } else {
            3 + dice.below(2)
        };
        (0..width).map(|_| dice.lit(variables)).collect()
    };
    (0..variables * (4 + dice.below(8)))
        .map(|_| clause(dice))
        .collect()
}

/// Refutes `formula`, if it has no model, by the full tree of its assignments. The tree first branches on new
/// variables that are defined by RAT lemmas, and each lemma is deleted once its parent is there.
fn tree_proof(formula: &Formula, dice: &mut Dice) -> Steps {
    fn descend(order: &[i32], clause: &[i32], steps: &mut Steps) {
        let Some((&next, rest)) = order.split_first() else {
            return steps.push((Action::Add, clause.to_vec()));
        };
        let children = [next, -next].map(|literal| [clause, &[literal]].concat());
        for child in &children {
            descend(rest, child, steps);
        }
        steps.push((Action::Add, clause.to_vec()));
        steps.extend(children.map(|child| (Action::Delete, child)));
    }
    let variables = formula.variable_count();
    let mut order: Vec<i32> = Var::first(variables)
        .map(|var| var.positive().to_dimacs())
        .collect();
    let mut steps = Steps::new();
    for new in [i32::MAX, variables as i32 + 1]
        .into_iter()
        .take(dice.below(3))
    {
        let [a, b] = [(); 2].map(|()| dice.lit(variables).to_dimacs());
        steps.extend(
            [vec![new, -a, -b], vec![-new, a], vec![-new, b]].map(|clause| (Action::Add, clause)),
        );
        order.insert(0, new);
    }
    descend(&order, &[], &mut steps);
    steps
}

#[test]
fn refutations_pass_in_every_form_and_their_cores_have_no_model() {
    let (mut refuted, mut with_partners) = (0, 0);
    for seed in 0..900 {
        let mut dice = Dice::new(seed);
        let formula = untidy_formula(&mut dice);
        let steps = tree_proof(&formula, &mut dice);
        let text = encode(&steps, Encoding::Text);
        if is_satisfiable(&formula) {
            assert!(
                verify(&formula, &text).is_err() && verify_strictly(&formula, &text).is_err(),
                "seed {seed}"
            );
            continue;
        }
        refuted += 1;
        assert_eq!(verify_strictly(&formula, &text), Ok(()), "seed {seed}");
        for encoding in ENCODINGS {
            let trimmed = trim(&formula, encode(&steps, encoding));
            assert!(!is_satisfiable(
                &trimmed
                    .core()
                    .into_iter()
                    .map(|index| formula.clause(index))
                    .collect()
            ));
            let lrat = lrat(trimmed, encoding);
            assert!(
                matches!(verify(&formula, &lrat), Ok(Verified::Lrat)),
                "seed {seed}"
            );
            with_partners += usize::from(lrat.windows(4).any(|bytes| bytes == b" 0 -"));
        }
    }
    assert!(
        refuted > 200 && with_partners > 2,
        "{refuted} refuted, {with_partners} with RAT partners"
    );
}

/// Collects random steps that the strict check lets pass, so that RAT lemmas and deletions of all kinds occur.
#[test]
fn no_sequence_of_steps_refutes_a_formula_with_a_model() {
    let mut refuted = 0;
    for seed in 0..300 {
        let mut dice = Dice::new(seed);
        let formula = untidy_formula(&mut dice);
        let mut known: Vec<Vec<i32>> = formula
            .clauses()
            .map(|c| c.iter().map(|l| l.to_dimacs()).collect())
            .collect();
        let mut steps = Steps::new();
        for _ in 0..40 {
            steps.push(if dice.below(6) == 0 {
                (Action::Delete, known[dice.below(known.len())].clone())
            } else {
                let lemma = (0..1 + dice.below(3))
                    .map(|_| dice.lit(formula.variable_count() + 2).to_dimacs());
                known.push(lemma.collect());
                (Action::Add, known[known.len() - 1].clone())
            });
            let text = encode(&steps, Encoding::Text);
            let strict = verify_strictly(&formula, &text);
            let backward = verify(&formula, &text);
            assert!(strict.is_err() || backward.is_ok(), "seed {seed}");
            if let Ok(Verified::Drat(trimmed)) = backward {
                assert!(!is_satisfiable(&formula), "seed {seed}");
                assert!(
                    (trimmed.system == ProofSystem::Substitution)
                        || verify(&formula, lrat(*trimmed, Encoding::Text)).is_ok(),
                    "seed {seed}"
                );
                refuted += 1;
                break;
            } else if strict != Err(Rejection::NoConflict) {
                steps.pop();
            }
        }
    }
    assert!(refuted > 50, "{refuted}");
}

#[test]
fn a_proof_fails_once_a_change_gives_its_formula_a_model() {
    let mut tried = 0;
    for seed in 0..300 {
        let mut dice = Dice::new(seed);
        let formula = untidy_formula(&mut dice);
        if is_satisfiable(&formula) {
            continue;
        }
        let drat = encode(&tree_proof(&formula, &mut dice), Encoding::Binary);
        let lrat = lrat(trim(&formula, &drat), Encoding::Binary);
        let mut clauses: Vec<Vec<Lit>> = formula.clauses().map(<[Lit]>::to_vec).collect();
        while !is_satisfiable(&clauses.iter().collect()) {
            let index = dice.below(clauses.len());
            clauses[index].push(dice.lit(formula.variable_count()));
        }
        let weakened = clauses.iter().collect();
        assert!(
            verify(&weakened, drat).is_err() && verify(&weakened, lrat).is_err(),
            "seed {seed}"
        );
        tried += 1;
    }
    assert!(tried > 100);
}

#[test]
fn damaged_drat_is_rejected_with_its_step() {
    let open = formula(&[
        &[1, 2],
        &[1, -2],
        &[-1, 2, 3],
        &[-1, -2, 3],
        &[-3, 4, 5],
        &[-3, -4],
        &[-3, -5],
    ]);
    assert!(verify(&open, "c a comment\n-3 0\n1 0\n0\n").is_ok());
    for (proof, expected) in [
        ("", "the certificate is empty"),
        ("1 0\n", "the proof ends without a conflict"),
        ("1 0\n0\n", "step 2: the lemma does not follow: 0"),
        (
            "d 4 -3 5 0\n-3 0\n1 0\n0\n",
            "step 2: the lemma does not follow: -3 0",
        ),
        ("1 0\n-3", "step 2: the proof ends in the middle of it"),
        ("1 0\n-3 x 0", "step 2: unexpected byte 'x'"),
        ("1 0\n3-4 0", "step 2: unexpected byte '-'"),
        ("-2147483648 0", "step 1: a number is out of range"),
        ("99999999999999999999 0", "step 1: a number is out of range"),
        ("a\x02\0b\x07\0", "step 2: unexpected byte 'b'"),
        ("a\x02\0a\x07", "step 2: the proof ends in the middle of it"),
        ("a\x01\0", "step 1: a number is out of range"),
    ] {
        assert_eq!(complaint(&open, proof), expected, "{proof:?}");
    }
}

#[test]
fn deleting_a_unit_or_a_reason_frees_no_literal_for_a_rat_lemma() {
    let chain = formula(&[&[1], &[-1, 2]]);
    for proof in [
        "d 1 0\n-1 0\n0\n",
        "d -1 2 0\n-2 0\n0\n",
        "d -1 2 0\nd 1 0\n-2 -1 0\n0\n",
    ] {
        assert!(
            verify(&chain, proof).is_err() && verify_strictly(&chain, proof).is_err(),
            "{proof:?}"
        );
    }
}

#[test]
fn the_strict_check_minds_what_the_backward_one_may_skip() {
    let formula = formula(&[&[1, 2], &[1, -2], &[-1, 2], &[-1, -2], &[3, 4, 3]]);
    let flaw = |flaw| Err(Rejection::Step(2, flaw));
    for (proof, expected) in [
        (
            "-3 0\n-4 5 0\n1 0\n",
            Err(Rejection::Step(1, Flaw::Unjustified(Shown(vec![-3])))),
        ),
        (
            "d 4 3 0\nd 3 4 0\n1 0\n",
            flaw(Flaw::Absent(Shown(vec![3, 4]))),
        ),
        ("d 4 3 0\n1 0\n", Ok(())),
    ] {
        assert!(verify(&formula, proof).is_ok());
        assert_eq!(verify_strictly(&formula, proof), expected);
    }
}

#[test]
fn lrat_is_numbered_without_gaps_and_deletes_what_it_no_longer_needs() {
    let untidy = formula(&[&[1, 2, 1], &[3, -3], &[1, -2], &[-1, 2], &[-1, -2]]);
    let text = lrat(trim(&untidy, "4 5 0\n1 0\n0\n"), Encoding::Text);
    let expected = "5 d 2 0\n6 1 2 0 1 0\n6 d 1 0\n7 1 0 3 6 0\n7 d 3 6 0\n8 2 0 7 4 0\n8 d 4 0\n9 0 7 8 5 0\n";
    assert_eq!(String::from_utf8_lossy(&text), expected);
    assert_eq!(
        lrat(trim(&formula(&[&[1], &[]]), ""), Encoding::Text),
        b"2 d 1 0\n3 0 2 0\n"
    );
}

#[test]
fn damaged_lrat_is_rejected_with_its_step() {
    assert!(matches!(
        verify(&square(), "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n"),
        Ok(Verified::Lrat)
    ));
    for (proof, expected) in [
        ("5 1 0 1 2 0\n", "the proof ends without a conflict"),
        ("5 1 0 1 0\n", "step 1: the lemma does not follow: 1 0"),
        ("5 1 0 3 2 0\n", "step 1: hint 3 is neither unit nor false"),
        ("5 1 0 1 5 0\n", "step 1: there is no clause number 5"),
        (
            "4 d 2 0\n5 1 0 1 2 0\n",
            "step 2: there is no clause number 2",
        ),
        (
            "5 1 0 1 2 0\n5 0 5 3 4 0\n",
            "step 2: clause number 5 is already in use",
        ),
        (
            "5 1 0 1 2 0\n6 0 5 3 0\n",
            "step 2: the lemma does not follow: 0",
        ),
        (
            "5 1 0 1 2 0\n6 0 5 3 4",
            "step 2: the proof ends in the middle of it",
        ),
        (
            "5 3 1 0 0\n6 3 2 0 0\n7 -3 -1 0 -5 -5 0\n",
            "step 3: the lemma does not follow: -3 -1 0",
        ),
    ] {
        assert_eq!(complaint(&square(), proof), expected, "{proof:?}");
    }
}

#[test]
fn binary_formats_are_told_apart_where_they_look_alike() {
    // The only hint is clause 50, whose code is the letter d.
    let mut padded: Formula = std::iter::repeat_n([lit(1)], 49).collect();
    padded.add_clause(&[]);
    assert!(matches!(
        verify(&padded, lrat(trim(&padded, ""), Encoding::Binary)),
        Ok(Verified::Lrat)
    ));
    // The first literal could be a clause number, and the first deletion opens with a blank.
    let sparse = formula(&[&[16, 9], &[16, -9], &[-16, 9], &[-16, -9]]);
    assert!(matches!(
        verify(&sparse, b"d\x20\x02\0a\x20\0d\x20\x12\0a\0"),
        Ok(Verified::Drat(_))
    ));
}

#[test]
fn models_pass_in_both_forms_and_damaged_ones_do_not() {
    let formula = formula(&[&[1, 2], &[-1, 3], &[4, -4]]);
    for answer in [
        "c x\ns SATISFIABLE\nv 1 -2\r\nv 3 -4 0\n",
        "SAT\n-1 2 0\n",
        "v 1 3 0",
    ] {
        assert!(
            matches!(verify(&formula, answer), Ok(Verified::Model)),
            "{answer:?}"
        );
    }
    for (answer, expected) in [
        (
            "s SATISFIABLE\nv 1 -2 -3 0\n",
            "the model does not satisfy clause 2: -1 3 0",
        ),
        (
            "s SATISFIABLE\nv 2 0\n",
            "the model does not satisfy clause 2: -1 3 0",
        ),
        (
            "s SATISFIABLE\n",
            "the model does not satisfy clause 1: 1 2 0",
        ),
        (
            "SAT\n1 -1 3 0\n",
            "the model makes variable 1 both true and false",
        ),
        (
            "s SATISFIABLE\nv 1 x 0\n",
            "line 2: a value is not a literal",
        ),
        (
            "s SATISFIABLE\nv 1 0\nv 3 0\n",
            "line 3: the model goes on after its closing 0",
        ),
        (
            "s SATISFIABLE\nv 1 3 0\ns UNSATISFIABLE\n",
            "line 3: the status contradicts an earlier one",
        ),
        (
            "s UNSATISFIABLE\n",
            "the answer holds neither a model nor a proof",
        ),
        ("INDET\n", "the answer holds neither a model nor a proof"),
    ] {
        assert_eq!(complaint(&formula, answer), expected, "{answer:?}");
    }
}

#[test]
fn a_check_stops_when_asked() {
    assert!(matches!(
        check(
            &square(),
            &mut &b"1 0\n0\n"[..],
            None,
            LratHints::Discard,
            &|| true
        ),
        Err(CheckError::Stopped)
    ));
}

#[test]
fn a_log_becomes_text() {
    let log = ProofLog::new(
        &std::env::temp_dir(),
        crate::cnf::Numbering::identity(200),
        ProofSystem::Extended,
    );
    let mut writer = log.writer();
    writer.add([lit(-200), lit(1)]);
    writer.delete([lit(64)]);
    drop(writer);
    let mut text = Vec::new();
    log.finish()
        .unwrap()
        .write_drat(&mut text, Encoding::Text)
        .unwrap();
    assert_eq!(text, b"-200 1 0\nd 64 0\n0\n");
}
