//! What the tests share: questions from text, seeded sentences, and a plain evaluator as the judge.

mod checkers;
mod examples;
mod limits;
mod properties;
mod syntax;

use super::{Expr, Kind, Method, Premise, Question, Symbols};
use crate::cnf::Var;
use crate::race::Race;
use crate::testing::Dice;

const COMPLETE_METHODS: [Method; 5] = [
    Method::Sat,
    Method::Table,
    Method::Dpll,
    Method::Resolution,
    Method::Deduction,
];
const CHAINING_METHODS: [Method; 2] = [Method::Forward, Method::Backward];

fn posed(kind: Kind, operands: &[&str]) -> Question {
    let mut symbols = Symbols::default();
    let operands = operands
        .iter()
        .map(|text| symbols.parse_knowledge_base(text).unwrap())
        .collect();
    Question::new(kind, symbols, operands)
}

fn entails(knowledge_base: &str, query: &str) -> Question {
    posed(Kind::Entailment, &[knowledge_base, query])
}

fn satisfiable(knowledge_base: &str) -> Question {
    posed(Kind::Satisfiability, &[knowledge_base])
}

fn equivalent(left: &str, right: &str) -> Question {
    posed(Kind::Equivalence, &[left, right])
}

fn valid(sentence: &str) -> Question {
    posed(Kind::Validity, &[sentence])
}

fn word(question: &Question, method: Method) -> &'static str {
    question.answer(method, false, &Race::new()).unwrap().0
}

/// The whole reply, with its explanation.
fn explained(question: &Question, method: Method) -> String {
    let (word, evidence) = question.answer(method, true, &Race::new()).unwrap();
    format!("{word}\n{evidence}")
}

/// The value of `expr` when bit `i` of `row` is the value of variable `i`.
fn truth(expr: &Expr, row: usize) -> bool {
    match expr {
        Expr::Constant(value) => *value,
        Expr::Symbol(var) => row >> var.index() & 1 == 1,
        Expr::Not(operand) => !truth(operand, row),
        Expr::And(operands) => operands.iter().all(|operand| truth(operand, row)),
        Expr::Or(operands) => operands.iter().any(|operand| truth(operand, row)),
        Expr::Implies(sides) => !truth(&sides[0], row) || truth(&sides[1], row),
        Expr::Iff(sides) => truth(&sides[0], row) == truth(&sides[1], row),
    }
}

/// Whether `conclusion` is true in every row in which all `premises` are.
fn follows<'a>(
    premises: impl Iterator<Item = &'a Expr> + Clone,
    conclusion: &Expr,
    symbols: &Symbols,
) -> bool {
    (0..1 << symbols.count())
        .all(|row| truth(conclusion, row) || premises.clone().any(|premise| !truth(premise, row)))
}

/// A table of up to eight symbols, whose alphabetical order is not that of their numbers.
fn some_symbols(count: usize) -> Symbols {
    let mut symbols = Symbols::default();
    for name in &["q", "P", "nothing", "_1", "жара", "A_2", "雨", "ORe"][..count] {
        symbols.intern(name);
    }
    symbols
}

fn random_expr(dice: &mut Dice, symbols: usize, depth: usize) -> Expr {
    let connective = if depth == 0 { 0 } else { dice.below(9) };
    let (is_constant, width) = (dice.below(25) == 0, 2 + dice.below(4) / 3);
    let mut operand = || random_expr(dice, symbols, depth - 1);
    match connective {
        0 if is_constant => Expr::Constant(dice.below(2) == 0),
        0 => Expr::Symbol(Var::new(dice.below(symbols))),
        1 | 2 => operand().negated(),
        3 => Expr::all((0..width).map(|_| operand())),
        4 | 5 => Expr::any((0..width).map(|_| operand())),
        6 | 7 => operand().implies(operand()),
        _ => operand().iff(operand()),
    }
}
