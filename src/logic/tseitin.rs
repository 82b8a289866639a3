//! Tseitin's encoding: a new variable stands for each connective that does not fit into a clause as it is.
//!
//! Each new variable is defined in both directions, so the definitions constrain nothing: every assignment of the
//! symbols extends to them in exactly one way. Equal gates share one variable.

use rustc_hash::FxHashMap;

use crate::cnf::{Formula, Lit, Var};
use crate::logic::Symbols;
use crate::logic::expr::{Parts, Shape, Signed};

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

#[derive(Debug, PartialEq, Eq, Hash)]
enum Gate {
    Any(Vec<Lit>),
    Same(Lit, Lit),
}

#[derive(Debug, Default)]
pub(super) struct Encoder {
    clauses: Formula,
    variables: usize,
    gates: FxHashMap<Gate, Lit>,
}

impl Encoder {
    /// An encoder that numbers its own variables after the first `symbols`.
    pub(super) fn new(symbols: usize) -> Self {
        Self {
            clauses: Formula::with_variables(symbols),
            variables: symbols,
            gates: FxHashMap::default(),
        }
    }

    pub(super) fn new_variable(&mut self) -> Var {
        self.variables += 1;
        Var::new(self.variables - 1)
    }

    /// The clauses added since the last call.
    pub(super) fn take_clauses(&mut self) -> Formula {
        std::mem::take(&mut self.clauses)
    }

    /// Adds clauses that make the sentence true, or only while `condition` is.
    pub(super) fn assert(&mut self, (expr, sign): Signed<'_>, condition: Option<Lit>) {
        let mut clause = Vec::from_iter(condition.map(|lit| !lit));
        match expr.shape(sign) {
            Shape::Constant(true) => return,
            Shape::Constant(false) => {}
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
        let mut inputs = Vec::new();
        // A conjunction is the negated disjunction of its negated parts, and `true` that of none.
        let negated = match expr.shape(sign) {
            Shape::Literal(lit) => return lit,
            Shape::Same(left, right) => {
                let gate = Gate::Same(self.literal((left, true)), self.literal(right));
                return self.output(gate);
            }
            Shape::Constant(value) => value,
            Shape::Any(parts) => {
                self.collect_disjuncts(parts, false, &mut inputs);
                false
            }
            Shape::All(parts) => {
                self.collect_disjuncts(parts, true, &mut inputs);
                true
            }
        };
        inputs.sort_unstable();
        inputs.dedup();
        self.output(Gate::Any(inputs)).negated_if(negated)
    }

    fn collect_disjuncts(&mut self, parts: Parts<'_>, negated: bool, clause: &mut Vec<Lit>) {
        for (part, sign) in parts {
            match part.shape(sign != negated) {
                Shape::Constant(false) => {}
                Shape::Any(inner) => self.collect_disjuncts(inner, false, clause),
                _ => clause.push(self.literal((part, sign != negated))),
            }
        }
    }

    fn output(&mut self, gate: Gate) -> Lit {
        if let Some(&output) = self.gates.get(&gate) {
            return output;
        }
        let output = self.new_variable().positive();
        match &gate {
            Gate::Any(inputs) => {
                for &input in inputs {
                    self.clauses.add_clause(&[!input, output]);
                }
                self.clauses.add_clause(&[&[!output], &inputs[..]].concat());
            }
            &Gate::Same(a, b) => {
                self.clauses.add_clauses([
                    [!output, !a, b],
                    [!output, a, !b],
                    [output, a, b],
                    [output, !a, !b],
                ]);
            }
        }
        self.gates.insert(gate, output);
        output
    }
}
