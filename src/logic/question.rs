//! A question about sentences.
//!
//! Every question is put as one of entailment: is there a model in which the premises hold and the query fails?

use super::{Expr, Premise, Symbols};
use crate::cnf::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Entailment,
    /// The query is `false`, and the answer is the other way round.
    Satisfiability,
    /// There are no premises.
    Validity,
    /// There are no premises, and the query is an equivalence.
    Equivalence,
}

#[derive(Debug)]
pub(crate) struct Question {
    pub(crate) kind: Kind,
    pub(crate) symbols: Symbols,
    pub(super) premises: Vec<Premise>,
    pub(super) query: Expr,
}

impl Question {
    /// The operands are the knowledge base and the query, or the one or two formulas that the question is about.
    pub(crate) fn new(kind: Kind, symbols: Symbols, mut operands: Vec<Vec<Premise>>) -> Self {
        let mut formula = || Premise::conjunction(operands.pop().unwrap_or_default());
        let query = match kind {
            Kind::Entailment | Kind::Validity => formula(),
            Kind::Satisfiability => Expr::Constant(false),
            Kind::Equivalence => {
                let right = formula();
                formula().iff(right)
            }
        };
        let mut premises = operands.pop().unwrap_or_default();
        // The conjuncts of a lone sentence become premises, so that an explanation can say which of them clash.
        if let (Kind::Satisfiability, [Premise { sentence, line }]) = (kind, &premises[..]) {
            let conjuncts = sentence.conjuncts().iter().cloned();
            premises = conjuncts
                .map(|sentence| Premise {
                    sentence,
                    line: *line,
                })
                .collect();
        }
        Self {
            kind,
            symbols,
            premises,
            query,
        }
    }

    /// The premises as true and the query as false: what a countermodel makes of each sentence.
    pub(super) fn denial(&self) -> impl Iterator<Item = (&Expr, bool)> + Clone {
        self.premises
            .iter()
            .map(|premise| (&premise.sentence, true))
            .chain([(&self.query, false)])
    }

    pub(super) fn is_refuted_by(&self, model: &Model) -> bool {
        self.denial()
            .all(|(sentence, value)| sentence.holds_in(model) == value)
    }
}
