//! The view *Logic*: whether a query follows from a knowledge base, and why.

use serde::Deserialize;
use serde_json::json;

use super::{chosen, host};
use crate::io::Failure;
use crate::logic::Method::{Backward, Deduction, Dpll, Forward, Resolution, Sat, Table, Walksat};
use crate::logic::{Kind, Premise, Question, Symbols, and_or_graph};
use crate::race::Race;

#[derive(Deserialize)]
pub(super) struct Request {
    /// If it is blank, the question is whether the knowledge base has a model.
    query: String,
    method: String,
}

impl Request {
    pub(super) fn answer(self, knowledge: &str) -> Result<(), Failure> {
        let methods = [
            Sat, Table, Dpll, Walksat, Resolution, Forward, Backward, Deduction,
        ];
        let method = chosen(&self.method, &methods)?;
        let mut symbols = Symbols::default();
        let mut operands = vec![symbols.parse_knowledge_base(knowledge)?];
        let (known, mut kind) = (symbols.count(), Kind::Satisfiability);
        if !self.query.trim().is_empty() {
            let sentence = symbols.parse_sentence(&self.query);
            let sentence =
                sentence.map_err(|error| format!("the query, {error}\n{}", error.excerpt()))?;
            operands.push(vec![Premise {
                sentence,
                line: None,
            }]);
            kind = Kind::Entailment;
        }
        let question = Question::new(kind, symbols, operands);
        let (word, evidence) = question.answer(method, true, &Race::new())?;
        let graph = matches!(method, Forward | Backward).then(|| and_or_graph(&question, word));
        host::reply(json!({
            "answer": word,
            "evidence": evidence,
            "newSymbols": Vec::from_iter(question.symbols.names().skip(known)),
            "graph": graph,
        }));
        Ok(())
    }
}
