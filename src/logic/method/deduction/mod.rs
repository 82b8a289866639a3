//! Natural deduction.
//!
//! Sentences are shared [`terms`]. The [`search`] takes the goal apart with the introduction rules, lets the [`facts`]
//! grow by the elimination rules, and when both are stuck makes an assumption in order to refute it. If that leaves
//! every fact accounted for without a contradiction, the facts about symbols are a countermodel. All lines go into one
//! [`proof`], from which only those that the conclusion rests on are shown.

mod facts;
mod introduction;
mod proof;
mod search;
mod terms;

use super::{Decision, Report, Setback};
use crate::logic::Question;
use crate::race::Verdict;
use facts::{EFFORT_LIMIT, Failure, LINE_LIMIT, Prover};

pub(super) fn decide(question: &Question, explain: bool) -> Decision {
    let mut prover = Prover::default();
    match prover.deduce(question) {
        Ok(last) => Ok(Report::new(
            Verdict::Unsatisfiable,
            explain.then(|| prover.proof.layout(last, &prover.terms, question)),
        )),
        Err(Failure::Consistent) => {
            let model = prover.model(question.symbols.count());
            Ok(Report::new(Verdict::Satisfiable(model), None))
        }
        Err(Failure::LimitReached) => Err(Setback::BeyondMethod(format!(
            "natural deduction reached its limit of {LINE_LIMIT} lines or {EFFORT_LIMIT} steps"
        ))),
    }
}
