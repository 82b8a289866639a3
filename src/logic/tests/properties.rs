//! Every method and normal form against the truth table, on seeded sentences.

use std::collections::BTreeSet;

use super::checkers::{check_chain, check_deduction, check_refutation};
use super::*;
use crate::cnf::Lit;
use crate::logic::{Answer, KnowledgeBase, NamedCnf, NormalForm};
use crate::testing::all_models;

fn question(symbols: usize, sentences: Vec<Expr>, query: Expr) -> Question {
    let premises = (1..)
        .zip(sentences)
        .map(|(line, sentence)| Premise {
            sentence,
            line: Some(line),
        })
        .collect();
    Question {
        kind: Kind::Entailment,
        symbols: some_symbols(symbols),
        premises,
        query,
    }
}

fn random_question(seed: u64) -> Question {
    let mut dice = Dice::new(seed);
    let (symbols, depth) = (1 + dice.below(8), 1 + dice.below(4));
    let premises = match seed % 4 {
        // Near the threshold, where the provers have to guess.
        0 => (0..5 * symbols)
            .map(|_| Expr::any(dice.clause(symbols, 3).into_iter().map(Expr::literal)))
            .collect(),
        _ => (0..dice.below(6))
            .map(|_| random_expr(&mut dice, symbols, depth))
            .collect(),
    };
    question(symbols, premises, random_expr(&mut dice, symbols, depth))
}

/// Facts, rules with cycles and a few goal clauses, with any query.
fn random_horn_question(seed: u64) -> Question {
    let mut dice = Dice::new(seed);
    let symbols = 2 + dice.below(7);
    let rule = |dice: &mut Dice| {
        let body: Vec<Expr> = (0..[0, 1, 1, 2, 2, 3][dice.below(6)])
            .map(|_| Expr::Symbol(dice.lit(symbols).var()))
            .collect();
        let head = if dice.below(12) == 0 {
            Expr::Constant(false)
        } else {
            Expr::Symbol(dice.lit(symbols).var())
        };
        if body.is_empty() {
            head
        } else {
            Expr::all(body).implies(head)
        }
    };
    let premises = (0..dice.below(2 * symbols))
        .map(|_| rule(&mut dice))
        .collect();
    question(
        symbols,
        premises,
        random_expr(&mut dice, symbols, seed as usize % 4),
    )
}

fn premises_entail(question: &Question, query: &Expr) -> bool {
    follows(
        question.premises.iter().map(|premise| &premise.sentence),
        query,
        &question.symbols,
    )
}

/// Holds the reply, its counterexample and its note on consistency to the truth table. Returns it if it is a yes.
fn checked_proof(question: &Question, method: Method, may_abstain: bool) -> Option<String> {
    let reply = explained(question, method);
    let word = reply.lines().next().unwrap();
    let is_entailed = premises_entail(question, &question.query);
    let expected = if is_entailed { "yes" } else { "no" };
    assert!(
        word == expected || (may_abstain && word == "unknown"),
        "{method:?} on {question:?}:\n{reply}"
    );
    if word == "no" {
        let true_names = reply
            .lines()
            .filter_map(|line| line.trim().strip_suffix(" = true"));
        let row = true_names
            .map(|name| 1 << question.symbols.find(name).unwrap().index())
            .sum();
        assert!(
            question
                .denial()
                .all(|(sentence, value)| truth(sentence, row) == value),
            "{reply}"
        );
    }
    let is_vacuous = word == "yes" && premises_entail(question, &Expr::Constant(false));
    assert_eq!(
        reply.contains("inconsistent"),
        is_vacuous,
        "{method:?} on {question:?}:\n{reply}"
    );
    (word == "yes").then_some(reply)
}

#[test]
fn table_and_dpll_agree_with_plain_evaluation() {
    for question in (0..1000).map(random_question) {
        let replies =
            [Method::Table, Method::Dpll].map(|method| checked_proof(&question, method, false));
        assert_eq!(replies[0].is_some(), replies[1].is_some());
    }
}

#[test]
fn the_race_names_premises_that_suffice_with_none_to_spare() {
    for question in (0..400).map(random_question) {
        let Some(reply) = checked_proof(&question, Method::Sat, false) else {
            continue;
        };
        let is_listed =
            |premise: &&Premise| reply.contains(&format!("line {}:", premise.line.unwrap()));
        let listed: Vec<&Expr> = question
            .premises
            .iter()
            .filter(is_listed)
            .map(|premise| &premise.sentence)
            .collect();
        let suffice = |premises: &[&Expr]| {
            follows(premises.iter().copied(), &question.query, &question.symbols)
        };
        assert!(suffice(&listed), "{reply}");
        assert!(
            (0..listed.len())
                .all(|left_out| !suffice(&[&listed[..left_out], &listed[left_out + 1..]].concat()))
        );
    }
}

#[test]
fn walksat_finds_counterexamples_and_never_says_yes() {
    let (entailed, others): (Vec<_>, Vec<_>) = (0..400)
        .map(random_question)
        .partition(|q| premises_entail(q, &q.query));
    assert!(
        others
            .iter()
            .all(|question| checked_proof(question, Method::Walksat, false).is_none())
    );
    assert!(
        entailed
            .iter()
            .take(5)
            .all(|question| word(question, Method::Walksat) == "unknown")
    );
}

#[test]
fn every_refutation_passes_the_checker() {
    let check = |question| {
        checked_proof(&question, Method::Resolution, false).map(|r| check_refutation(&r, &question))
    };
    assert!((0..2000).map(random_question).filter_map(check).count() > 500);
}

#[test]
fn every_deduction_passes_the_checker_and_every_rule_is_used() {
    let check = |question| {
        checked_proof(&question, Method::Deduction, false).map(|r| check_deduction(&r, &question))
    };
    let rules: BTreeSet<String> = (0..4000)
        .map(random_question)
        .filter_map(check)
        .flatten()
        .collect();
    assert_eq!(rules.len(), 16, "{rules:?}");
}

#[test]
fn chaining_decides_horn_rules_and_is_never_wrong_on_others() {
    for seed in 0..2000 {
        for (question, may_abstain) in [
            (random_horn_question(seed), false),
            (random_question(seed), true),
        ] {
            let [forward, backward] =
                CHAINING_METHODS.map(|method| checked_proof(&question, method, may_abstain));
            assert_eq!(forward.is_some(), backward.is_some(), "{question:?}");
            forward.inspect(|reply| check_chain(reply, &question));
        }
    }
}

#[test]
fn a_knowledge_base_stays_right_through_tells_and_asks() {
    for seed in 0..200 {
        let (mut dice, symbols) = (Dice::new(seed), some_symbols(6));
        let (mut knowledge, mut told) = (KnowledgeBase::new(), Vec::new());
        for _ in 0..20 {
            let expr = random_expr(&mut dice, 6, 2);
            let sentence = symbols.show(&expr).parse().unwrap();
            if dice.below(3) == 0 {
                knowledge.tell(&sentence);
                told.push(expr);
            } else if let Answer::No(counterexample) = knowledge.ask(&sentence) {
                let true_names = counterexample.iter().filter(|&(_, value)| value);
                let row = true_names
                    .map(|(name, _)| 1 << symbols.find(name).unwrap().index())
                    .sum();
                assert!(told.iter().all(|premise| truth(premise, row)) && !truth(&expr, row));
            } else {
                assert!(follows(told.iter(), &expr, &symbols));
                let is_inconsistent = follows(told.iter(), &Expr::Constant(false), &symbols);
                assert_eq!(
                    knowledge.ask(&sentence),
                    if is_inconsistent {
                        Answer::Inconsistent
                    } else {
                        Answer::Yes
                    }
                );
            }
        }
    }
}

fn is_literal(expr: &Expr) -> bool {
    matches!(expr, Expr::Symbol(_))
        || matches!(expr, Expr::Not(inner) if matches!(**inner, Expr::Symbol(_)))
}

fn parts(expr: &Expr, of_conjunction: bool) -> &[Expr] {
    match (expr, of_conjunction) {
        (Expr::And(parts), true) | (Expr::Or(parts), false) => parts,
        _ => std::slice::from_ref(expr),
    }
}

#[test]
fn normal_forms_and_their_steps_are_equivalent_and_simplified() {
    let mut symbols = some_symbols(6);
    for seed in 0..1000 {
        let expr = random_expr(&mut Dice::new(seed), 6, 1 + seed as usize % 4);
        for (form, is_conjunctive) in [
            (NormalForm::Conjunctive, true),
            (NormalForm::Disjunctive, false),
        ] {
            let result = form.of(&expr).unwrap();
            assert!(
                (0..64).all(|row| truth(&result, row) == truth(&expr, row)),
                "{}",
                symbols.show(&expr)
            );
            let groups: Vec<&[Expr]> = parts(&result, is_conjunctive)
                .iter()
                .map(|g| parts(g, !is_conjunctive))
                .collect();
            assert!(
                matches!(result, Expr::Constant(_))
                    || groups.iter().copied().flatten().all(is_literal)
            );
            let within = |group: &[Expr]| {
                groups
                    .iter()
                    .filter(|other| other.iter().all(|l| group.contains(l)))
                    .count()
            };
            assert!(
                groups.iter().all(|group| within(group) == 1),
                "{}",
                symbols.show(&result)
            );
            let steps = if seed % 4 < 2 {
                form.explain(&expr, &result, &symbols)
            } else {
                String::new()
            };
            for step in steps.lines().filter(|line| line.starts_with(' ')) {
                let step = symbols.parse_sentence(step).unwrap();
                assert!(
                    (0..64).all(|row| truth(&step, row) == truth(&expr, row)),
                    "{steps}"
                );
            }
        }
    }
}

#[test]
fn dimacs_clauses_have_one_model_for_each_row_that_is_true() {
    let symbols = some_symbols(4);
    for seed in 0..500 {
        let expr = random_expr(&mut Dice::new(seed), 4, 3);
        let tseitin = NamedCnf::tseitin(&expr, &symbols);
        assert!(tseitin.formula.literals().len() <= 12 * expr.size());
        for cnf in [NamedCnf::equivalent(&expr, &symbols).unwrap(), tseitin] {
            if cnf.formula.variable_count() <= 12 {
                let bit = |(var, lit): (&Var, Lit)| usize::from(lit.is_positive()) << var.index();
                let mut rows: Vec<usize> = all_models(&cnf.formula)
                    .map(|m| cnf.order.iter().zip(m.literals()).map(bit).sum())
                    .collect();
                rows.sort_unstable();
                assert_eq!(
                    rows,
                    (0..16).filter(|&row| truth(&expr, row)).collect::<Vec<_>>()
                );
            }
        }
    }
}

#[test]
fn every_printed_row_has_its_own_value() {
    for seed in 0..80 {
        let symbols = some_symbols(1 + seed as usize % 8);
        let expr = random_expr(&mut Dice::new(seed), symbols.count(), 4);
        let table = symbols
            .truth_table(&[(symbols.heading(&expr, "formula"), &expr)])
            .unwrap();
        let (heading, rows) = table.split_once('\n').unwrap();
        let bits: Vec<usize> = heading
            .split(' ')
            .map_while(|name| Some(1 << symbols.find(name)?.index()))
            .collect();
        let mut seen = BTreeSet::new();
        for line in rows.lines() {
            let row = line
                .split_whitespace()
                .zip(&bits)
                .filter(|(cell, _)| *cell == "T")
                .map(|(_, bit)| bit)
                .sum();
            assert!(
                seen.insert(row) && line.ends_with('T') == truth(&expr, row),
                "{table}"
            );
        }
        assert_eq!(seen.len(), 1 << symbols.count());
    }
}
