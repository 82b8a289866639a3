//! What other checkers need of LRAT beyond its being valid.

use std::collections::BTreeMap;

use super::*;

/// Holds the proof to the rules of lrat-check and Lean, and returns how many RAT lemmas it has.
fn assert_suits_other_checkers(formula: &Formula, lrat: &[u8]) -> usize {
    const BLOCK: i64 = 8192;
    assert!(matches!(verify(formula, lrat), Ok(Verified::Lrat)));
    let input = formula.clause_count() as i64;
    let (mut latest, mut rat_lemmas) = (input, 0);
    let mut live_lemmas = BTreeMap::<i64, usize>::new();
    for line in str::from_utf8(lrat).unwrap().lines() {
        let numbers = Vec::from_iter(line.split(' ').filter_map(|word| word.parse::<i64>().ok()));
        if line.contains('d') {
            for id in numbers[1..].iter().filter(|&&id| id > input) {
                *live_lemmas.get_mut(&(id / BLOCK)).unwrap() -= 1;
            }
            continue;
        }
        latest += 1;
        assert_eq!(numbers[0], latest);
        let hints = numbers.split(|&number| number == 0).nth(1).unwrap();
        assert!(!hints.is_empty(), "{line}");
        if hints.iter().any(|&hint| hint < 0) {
            // The very first partner is gone as soon as the fresh unit is there, and no search starts before that.
            let mut blocks = live_lemmas.range((input + 2) / BLOCK..);
            assert!(blocks.all(|(_, &live)| live > 0), "{line}");
            rat_lemmas += 1;
        }
        *live_lemmas.entry(latest / BLOCK).or_default() += 1;
    }
    rat_lemmas
}

#[test]
fn every_rat_lemma_has_a_partner() {
    let mut rat_lemmas = 0;
    for seed in 0..400 {
        let mut dice = Dice::new(seed);
        let formula = untidy_formula(&mut dice);
        if !is_satisfiable(&formula) {
            let drat = encode(&tree_proof(&formula, &mut dice), Encoding::Text);
            let lrat = lrat(trim(&formula, drat), Encoding::Text);
            rat_lemmas += assert_suits_other_checkers(&formula, &lrat);
        }
    }
    assert!(rat_lemmas > 10, "{rat_lemmas}");
}

#[test]
fn no_block_of_lemmas_is_empty_at_a_rat_lemma() {
    // Each literal of the chain becomes a lemma that only the next one needs. Its end leaves three variables open.
    let (end, a, b, c, new) = (20_000, 20_001, 20_002, 20_003, 20_004);
    let mut chain: Formula = (1..end).map(|var| [lit(-var), lit(var + 1)]).collect();
    chain.add_clause(&[lit(1)]);
    for signs in 0..8 {
        let signed = |var: i32| lit(var).negated_if(signs >> (var - a) & 1 == 1);
        chain.add_clause(&[lit(-end), signed(a), signed(b), signed(c)]);
    }
    let drat = format!("{new} {a} 0\n-{new} -{a} 0\n{new} {b} 0\n{new} 0\n{b} 0\n0\n");
    let lrat = lrat(trim(&chain, drat), Encoding::Text);
    assert!(assert_suits_other_checkers(&chain, &lrat) > 0);
}

#[test]
fn a_proof_without_rat_lemmas_gets_no_new_variable() {
    let lrat = lrat(trim(&square(), "1 0\n0\n"), Encoding::Text);
    assert_eq!(assert_suits_other_checkers(&square(), &lrat), 0);
    assert!(lrat.starts_with(b"5 1 0 "));
}

/// As RAT, lrat-check would search the input's blocks for its partners, and those may be empty.
#[test]
fn a_blocked_lemma_over_the_variables_of_the_input_stays_rup() {
    let formula = formula(&[&[1, 5], &[1, -5], &[2, 3], &[2, -3], &[-2, 4], &[-2, -4]]);
    // When the backward check gets to the first lemma, it has met RAT, and no clause holds -1.
    let lrat = lrat(trim(&formula, "1 0\n6 -1 0\n-6 2 0\n0\n"), Encoding::Text);
    assert_eq!(assert_suits_other_checkers(&formula, &lrat), 2);
}
