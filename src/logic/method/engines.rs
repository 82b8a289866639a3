//! The methods that hand the premises and the negated query to the solver's own engines.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::listing::indented;
use super::{Decision, Report, Setback, premises};
use crate::cnf::Formula;
use crate::engine::dpll::Branching;
use crate::engine::walk::WalkRule;
use crate::logic::normal::{Distributor, renumber};
use crate::logic::tseitin::tseitin;
use crate::logic::{NamedCnf, Question};
use crate::platform::{Instant, lock};
use crate::race::{EngineKind, Event, Race, RaceError, Verdict};

/// What a side question may take beyond twice the time of the question itself. Any part of a question can be far
/// harder than the whole, and the answer should not wait for it.
const PATIENCE: Duration = Duration::from_secs(5);

/// The textbook engines get clauses over the symbols alone, unless those outgrow the input by this many literals.
const TEXTBOOK_GROWTH: usize = 100_000;

/// The flips after which WalkSAT gives up: a fraction of a second.
const FLIP_LIMIT: u64 = 1_000_000;

/// The steps of DPLL that are shown.
const TRACE_LIMIT: usize = 10_000;

pub(super) fn by_race(question: &Question, explain: bool, race: &Race) -> Decision {
    let start = Instant::now();
    let verdict = race
        .run(&tseitin(&question.symbols, question.denial()))?
        .verdict;
    let wants_premises = explain && verdict == Verdict::Unsatisfiable;
    let explanation =
        wants_premises.then(|| premises::needed(question, race, patience(start.elapsed())));
    Ok(Report::new(verdict, explanation))
}

/// Whether the premises have a model, if that shows soon enough after a question that took `spent`.
pub(super) fn is_consistent(
    question: &Question,
    race: &Race,
    spent: Duration,
) -> Result<Option<bool>, RaceError> {
    let clauses = tseitin(
        &question.symbols,
        question.denial().take(question.premises.len()),
    );
    let race = race.clone().engines([]).time_limit(patience(spent));
    let verdict = race.run(&clauses)?.verdict;
    Ok((verdict != Verdict::Unknown).then_some(verdict != Verdict::Unsatisfiable))
}

fn patience(spent: Duration) -> Duration {
    2 * spent + PATIENCE
}

pub(super) fn by_dpll(question: &Question, explain: bool, race: &Race) -> Decision {
    let cnf = NamedCnf::new(&textbook_clauses(question), &question.symbols);
    // The lines that are shown, and the number of steps.
    let trace = Arc::new(Mutex::new((trace_heading(question, &cnf), 0)));
    let mut race = race.clone().engines([EngineKind::Dpll]);
    race.branching = Branching::First;
    if explain {
        let (trace, symbols, order) = (trace.clone(), question.symbols.clone(), cnf.order.clone());
        race.traced = Some(EngineKind::Dpll);
        race.observer = Some(Arc::new(move |event| {
            let Event::Traced(step) = event else { return };
            let (text, steps) = &mut *lock(&trace);
            if *steps < TRACE_LIMIT {
                let line = step.describe(|lit| symbols.show_literal(renumber(lit, &order)));
                *text += &indented(step.depth, &line);
            } else if *steps == TRACE_LIMIT {
                *text += &format!("  (only the first {TRACE_LIMIT} steps are shown)\n");
            }
            *steps += 1;
        }));
    }
    let mut verdict = race.run(&cnf.formula)?.verdict;
    if let Verdict::Satisfiable(model) = &mut verdict {
        for lit in model.clone().literals() {
            model.set(renumber(lit, &cnf.order));
        }
    }
    Ok(Report::new(
        verdict,
        explain.then(|| lock(&trace).0.clone()),
    ))
}

fn trace_heading(question: &Question, cnf: &NamedCnf) -> String {
    let mut text = String::from("Steps of DPLL:\n");
    if cnf.formula.variable_count() > question.symbols.count() {
        text +=
            "  (#1, #2 and so on stand for parts of the sentences, whose plain CNF is too large)\n";
    }
    if cnf.formula.has_empty_clause() {
        text += "  conflict in the empty clause\n";
    }
    text
}

pub(super) fn by_walksat(question: &Question, race: &Race) -> Decision {
    let mut race = race.clone().engines([EngineKind::WalkSat]).threads(1);
    race.walk.rule = Some(WalkRule::Textbook);
    race.walk.max_flips = Some(FLIP_LIMIT);
    let verdict = race.run(&textbook_clauses(question))?.verdict;
    if matches!(verdict, Verdict::Satisfiable(_)) {
        Ok(Report::new(verdict, None))
    } else if race.interrupt.is_raised() {
        Ok(Report::new(Verdict::Unknown, None))
    } else {
        Err(Setback::BeyondMethod(format!(
            "WalkSAT found no model or counterexample within {FLIP_LIMIT} flips, and cannot show that there is none"
        )))
    }
}

fn textbook_clauses(question: &Question) -> Formula {
    let mut distributor = Distributor::new(TEXTBOOK_GROWTH);
    let mut formula = Formula::with_variables(question.symbols.count());
    for (sentence, sign) in question.denial() {
        let Ok(clauses) = distributor.clauses(sentence, sign) else {
            return tseitin(&question.symbols, question.denial());
        };
        formula.add_clauses(clauses);
    }
    formula
}
