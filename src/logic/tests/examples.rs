//! Textbook examples, with their steps.

use super::checkers::{check_deduction, check_refutation};
use super::*;
use crate::logic::{NormalForm, Sentence, and_or_graph};

const CYCLIC_RULES: &str = "P->Q \n L&M->P \n B&L->M \n A&P->L \n A&B->L \n A \n B";

fn cnf(text: &str) -> (String, String) {
    let Sentence { symbols, expr } = text.parse().unwrap();
    let result = NormalForm::Conjunctive.of(&expr).unwrap();
    (
        symbols.show(&result),
        NormalForm::Conjunctive.explain(&expr, &result, &symbols),
    )
}

/// The steps of DPLL without their clauses.
fn dpll_steps(formula: &str, order: &str) -> (String, String) {
    let mut question = satisfiable(formula);
    question.symbols.put_first(order).unwrap();
    let reply = explained(&question, Method::Dpll);
    let steps = reply
        .split_once("Steps of DPLL:\n")
        .unwrap()
        .1
        .lines()
        .map(|l| l.split(" from ").next().unwrap().trim());
    (
        reply.lines().next().unwrap().to_owned(),
        steps.collect::<Vec<_>>().join(", "),
    )
}

/// The lines of `text`, each with single spaces between its words.
fn words(text: &str) -> Vec<String> {
    text.lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect()
}

#[test]
fn cnf_of_an_equivalence() {
    let (result, steps) = cnf("A <-> (B | C)");
    assert_eq!(result, "(~A | B | C) & (~B | A) & (~C | A)");
    let expected = "Start:
          A <-> B | C
        Eliminate <->:
          (A -> B | C) & (B | C -> A)
        Eliminate ->:
          (~A | B | C) & (~(B | C) | A)
        Move ~ inwards:
          (~A | B | C) & ((~B & ~C) | A)
        Distribute | over &:
          (~A | B | C) & (~B | A) & (~C | A)";
    assert_eq!(words(&steps), words(expected));
}

#[test]
fn cnf_is_simplified() {
    let (result, steps) = cnf("(A | B) -> (~B & A)");
    assert_eq!(result, "~B");
    assert!(
        steps.ends_with("(~A | ~B) & (~A | A) & (~B | ~B) & (~B | A)\nSimplify:\n  ~B\n"),
        "{steps}"
    );
    assert_eq!(
        ["C | ~C", "C & ~C", "A & (A -> B)"].map(|text| cnf(text).0),
        ["true", "false", "A & B"]
    );
}

#[test]
fn dpll_refutes_both_branches() {
    let formula = "(~N|~S) & (M|Q|N) & (L|~M) & (L|~Q) & (~L|~P) & (R|P|N) & (~R|~L) & S";
    let expected = "unit S, unit ~N, branch M, pure ~Q, unit L, unit ~P, unit ~R, conflict in (R | P | N), \
        backtrack to ~M, unit Q, unit L, unit ~P, unit ~R, conflict in (R | P | N)";
    assert_eq!(
        dpll_steps(formula, "M,L,N,P,Q,R,S"),
        ("no".to_owned(), expected.to_owned())
    );
}

#[test]
fn dpll_finishes_with_pure_symbols() {
    let formula = "(p|q|r|s) & (~p|q|~r) & (~q|~r|s) & (p|~q|r|s) & (q|~r|~s) & (~p|~s) & (p|~q)";
    let expected = "branch s, pure ~r, pure ~q, pure ~p, every clause is true";
    assert_eq!(
        dpll_steps(formula, "s,r,q,p"),
        ("yes".to_owned(), expected.to_owned())
    );
}

#[test]
fn resolution_refutes_four_clauses() {
    let question = satisfiable("(A|B|~C) & ~A & (A|B|C) & (A|~B)");
    let reply = explained(&question, Method::Resolution);
    assert!(reply.starts_with("no\n"));
    check_refutation(&reply, &question);
}

#[test]
fn no_breeze_means_no_pit() {
    let question = entails("r <-> p | l \n ~r", "~p");
    let table = explained(&question, Method::Table);
    assert!(
        table.starts_with("yes\nl p r : KB : ~p\nF F F : T  : T\n")
            && table.matches(": T  :").count() == 1,
        "{table}"
    );
    let expected = "yes
        Refutation:
        1. r | ~p premise (line 1)
        2. ~r premise (line 2)
        3. p negated query
        4. ~p resolve 1, 2 on r
        5. false resolve 3, 4 on p";
    assert_eq!(
        words(&explained(&question, Method::Resolution)),
        words(expected)
    );
}

#[test]
fn forward_chaining_takes_facts_in_order() {
    let rules = "A->B \n A->C \n B&C->D \n D&E->Q \n A&D->Q \n A";
    let expected = "yes
        Forward chaining:
        1. A fact (line 6)
        2. B modus ponens on A -> B (line 1), with 1
        3. C modus ponens on A -> C (line 2), with 1
        4. D modus ponens on B & C -> D (line 3), with 2, 3
        5. Q modus ponens on A & D -> Q (line 5), with 1, 4";
    assert_eq!(
        words(&explained(&entails(rules, "Q"), Method::Forward)),
        words(expected)
    );
    assert_eq!(
        CHAINING_METHODS.map(|method| word(&entails(rules, "E"), method)),
        ["no", "no"]
    );
}

#[test]
fn backward_chaining_survives_a_cycle() {
    let expected = "yes
Backward chaining:
  Q: modus ponens on P -> Q (line 1)
    P: modus ponens on L & M -> P (line 2)
      L: modus ponens on A & B -> L (line 5)
        A: fact (line 6)
        B: fact (line 7)
      M: modus ponens on B & L -> M (line 3)
        B: fact (line 7)
        L: shown above
";
    assert_eq!(
        explained(&entails(CYCLIC_RULES, "Q"), Method::Backward),
        expected
    );
}

#[test]
fn a_goal_that_met_an_open_cycle_is_proved_later() {
    // B is first tried beneath A, where its only rule meets the open goal A.
    assert_eq!(
        word(
            &entails("A & B -> G \n B -> A \n C -> A \n A -> B \n C", "G"),
            Method::Backward
        ),
        "yes"
    );
}

#[test]
fn forward_chaining_fires_a_goal_clause() {
    let expected = "no
        Forward chaining:
        1. A fact (line 1)
        2. B fact (line 5)
        3. C modus ponens on A & B -> C (line 2), with 1, 2
        4. D modus ponens on C -> D (line 3), with 3
        5. false contradicts C & D -> false (line 4), with 3, 4";
    let question = satisfiable("A \n A&B->C \n C->D \n C&D->false \n B");
    assert_eq!(
        words(&explained(&question, Method::Forward)),
        words(expected)
    );
}

#[test]
fn twelve_lines_of_deduction_suffice() {
    let question = entails("A \n A->B \n B->C \n C->D \n D->E \n E->F \n F->G", "F | G");
    let reply = explained(&question, Method::Deduction);
    check_deduction(&reply, &question);
    assert_eq!(
        ["premise", "modus ponens", "or-introduction"].map(|rule| reply.matches(rule).count()),
        [6, 5, 1]
    );
    assert!(
        reply
            .lines()
            .last()
            .unwrap()
            .trim_start()
            .starts_with("12. F | G"),
        "{reply}"
    );
}

#[test]
fn chaining_over_literals_uses_modus_tollens() {
    let rules = "person->brake \n (yellow|policeman) & ~slippery -> brake \n police_car->policeman \n snow->slippery
        slippery->~dry \n red->brake \n winter->snow \n yellow \n ~red \n ~snow \n police_car \n ~person \n dry";
    for method in CHAINING_METHODS {
        let reply = words(&explained(&entails(rules, "brake"), method))
            .join("\n")
            .replace(':', "");
        assert!(
            reply.starts_with("yes\n")
                && reply.contains("~slippery modus tollens on slippery -> ~dry"),
            "{reply}"
        );
        assert!(!reply.contains("winter"), "{reply}");
    }
}

#[test]
fn the_classic_laws_hold_by_every_complete_method() {
    let laws = [
        ("~(A & B)", "~A | ~B"),
        ("~(A | B)", "~A & ~B"),
        ("A -> B", "~B -> ~A"),
        ("A & (B | C)", "A & B | A & C"),
        ("A | B & C", "(A | B) & (A | C)"),
    ];
    for method in COMPLETE_METHODS {
        assert_eq!(word(&valid("C | ~C"), method), "yes");
        assert_eq!(word(&satisfiable("C & ~C"), method), "no");
        assert!(
            laws.iter()
                .all(|(left, right)| word(&equivalent(left, right), method) == "yes")
        );
        let reply = explained(&equivalent("A & B", "A"), method);
        assert!(reply.starts_with(
            "no\nCounterexample, in which only the second is true:\n  A = true\n  B = false\n"
        ));
    }
}

#[test]
fn the_graph_joins_the_symbols_of_a_rule() {
    let graph = and_or_graph(&entails(CYCLIC_RULES, "Q"), "yes").unwrap();
    for line in [
        r#""P" -> "Q";"#,
        r#""L" -> "and 2" [arrowhead=none];"#,
        r#""and 2" -> "P";"#,
        r#""A" [shape=box];"#,
    ] {
        assert!(graph.contains(line), "{graph}");
    }
    assert!(
        and_or_graph(&entails("A \n A -> B | C", "B"), "no")
            .unwrap_err()
            .to_string()
            .contains("line 2")
    );
}
