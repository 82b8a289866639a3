//! Which premises an entailment needs.
//!
//! Each premise is switched on by an assumption, and the solver tells which assumptions failed. Then each of those is
//! left out in turn, and stays out if the rest still suffice.

use std::time::Duration;

use crate::logic::Question;
use crate::logic::question::Kind;
use crate::logic::tseitin::Encoder;
use crate::platform::Instant;
use crate::race::Race;
use crate::solver::Solver;

/// More premises than this are listed as the solver named them, since thinning them takes a search for each.
const MOST_THINNED: usize = 1000;

/// Lists premises that suffice for a question that is known to be entailed. None is spare, unless the list says so.
pub(super) fn needed(question: &Question, race: &Race, patience: Duration) -> String {
    if question.premises.is_empty() {
        return "No assignment makes it false: its negation has no model.\n".to_owned();
    }
    let deadline = Instant::now() + patience;
    let mut encoder = Encoder::new(question.symbols.count());
    let switches = Vec::from_iter(
        question
            .premises
            .iter()
            .map(|_| encoder.clauses.add_variable()),
    );
    for (index, sentence) in question.denial().enumerate() {
        encoder.assert(sentence, switches.get(index).copied());
    }
    let mut solver = Solver::like(race);
    solver.add_formula(&encoder.clauses);
    solver.set_terminate_callback(move || Instant::now() >= deadline);
    let is_refuted = solver.decide(&switches) == Some(false);
    let is_minimal =
        is_refuted && solver.failed_assumptions().len() <= MOST_THINNED && solver.minimise_failed();
    let chosen = if is_refuted {
        solver.failed_assumptions()
    } else {
        &switches
    };
    let heading = match question.kind {
        _ if chosen.is_empty() => return "The query is valid, and needs no premise.\n".to_owned(),
        Kind::Satisfiability => "These cannot all be true",
        _ => "Premises needed",
    };
    let caveat = if is_minimal {
        ""
    } else {
        " (perhaps with some to spare)"
    };
    let mut text = format!("{heading}{caveat}:\n");
    for switch in chosen {
        let premise = &question.premises[switch.var().index() - question.symbols.count()];
        let line = premise
            .line
            .map_or_else(String::new, |line| format!("line {line}: "));
        text += &format!("  {line}{}\n", question.symbols.show(&premise.sentence));
    }
    text
}
