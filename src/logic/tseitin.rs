//! Tseitin's encoding: a new variable stands for each connective that does not fit into a clause as it is.
//!
//! Each new variable is defined in both directions, so the definitions constrain nothing: every assignment of the
//! symbols extends to them in exactly one way. Equal gates share one variable.

use rustc_hash::FxHashMap;

use crate::cnf::{Formula, Lit};
use crate::logic::Symbols;
use crate::logic::expr::{Parts, Shape, Signed};
use crate::sorting::distinct;

/// Clauses that make each of `sentences` true, with one model for each of theirs.
pub(super) fn tseitin<'a>(
    symbols: &Symbols,
    sentences: impl IntoIterator<Item = Signed<'a>>,
) -> Formula {
    let mut encoder = Encoder::new(symbols.count());
    for sentence in sentences {
        encoder.assert(sentence, None);
    }
    encoder.clauses
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    Any(Vec<Lit>),
    Same(Lit, Lit),
}

#[derive(Default)]
pub(super) struct Encoder {
    pub(super) clauses: Formula,
    gates: FxHashMap<Gate, Lit>,
}

impl Encoder {
    /// An encoder that numbers its own variables after the first `symbols`.
    pub(super) fn new(symbols: usize) -> Self {
        Self {
            clauses: Formula::with_variables(symbols),
            gates: FxHashMap::default(),
        }
    }

    /// Adds clauses that make the sentence true, or only while `condition` is.
    pub(super) fn assert(&mut self, (expr, sign): Signed<'_>, condition: Option<Lit>) {
        let mut clause = Vec::from_iter(condition.map(|lit| !lit));
        match expr.shape(sign) {
            Shape::Literal(lit) => clause.push(lit),
            Shape::Any(parts) => self.collect_disjuncts(parts, false, &mut clause),
            Shape::All(parts) => {
                for part in parts {
                    self.assert(part, condition);
                }
                return;
            }
            Shape::Same(left, right) => {
                let (left, right) = (self.literal((left, true)), self.literal(right));
                self.clauses
                    .add_clause(&[&clause[..], &[!left, right]].concat());
                clause.extend([!right, left]);
            }
        }
        self.clauses.add_clause(&clause);
    }

    /// A literal that is true exactly when the sentence is.
    pub(super) fn literal(&mut self, (expr, sign): Signed<'_>) -> Lit {
        // A conjunction is the negated disjunction of its negated parts.
        let (parts, negated) = match expr.shape(sign) {
            Shape::Literal(lit) => return lit,
            Shape::Same(left, right) => {
                let gate = Gate::Same(self.literal((left, true)), self.literal(right));
                return self.output(gate);
            }
            Shape::Any(parts) => (parts, false),
            Shape::All(parts) => (parts, true),
        };
        let mut inputs = Vec::new();
        self.collect_disjuncts(parts, negated, &mut inputs);
        self.output(Gate::Any(distinct(inputs))).negated_if(negated)
    }

    fn collect_disjuncts(&mut self, parts: Parts<'_>, negated: bool, clause: &mut Vec<Lit>) {
        for (part, sign) in parts {
            match part.shape(sign != negated) {
                Shape::Any(inner) => self.collect_disjuncts(inner, false, clause),
                _ => clause.push(self.literal((part, sign != negated))),
            }
        }
    }

    fn output(&mut self, gate: Gate) -> Lit {
        *self.gates.entry(gate).or_insert_with_key(|gate| {
            let output = self.clauses.add_variable();
            match gate {
                Gate::Any(inputs) => {
                    self.clauses
                        .add_clauses(inputs.iter().map(|&input| [!input, output]));
                    self.clauses.add_clause(&[&[!output], &inputs[..]].concat());
                }
                &Gate::Same(a, b) => self.clauses.add_clauses([
                    [!output, !a, b],
                    [!output, a, !b],
                    [output, a, b],
                    [output, !a, !b],
                ]),
            }
            output
        })
    }
}
