//! Writing out the proof of a term whose value the facts already settle. Nothing here searches.
//!
//! The assumptions made here never become facts, so whatever is shown beneath them also holds outside.

use super::facts::{Failure, Prover};
use super::proof::{LineId, Subproof};
use super::terms::{Node, Term};

impl Prover {
    /// A line that states `term`, whose value must be true.
    pub(super) fn show(&mut self, term: Term) -> Result<LineId, Failure> {
        debug_assert_eq!(self.value(term), Some(true));
        let mut line = match self.fact(term.node) {
            Some(fact) => fact,
            None => self.introduce(Term::new(term.node, term.sign()))?,
        };
        self.learn(line);
        while self.proof.term(line) != term {
            line = self.proof.infer(
                self.proof.term(line).negated().negated(),
                "double negation",
                &[line],
            );
        }
        Ok(line)
    }

    /// A line that states a node or its negation, which the values of its operands must make true.
    pub(super) fn introduce(&mut self, term: Term) -> Result<LineId, Failure> {
        self.check_limits()?;
        if term.sign() {
            return self.affirm(term);
        }
        let assumption = self.proof.assume(term.opposite());
        let falsehood = self.disprove(assumption)?;
        Ok(self.proof.reject(assumption, falsehood))
    }

    fn affirm(&mut self, term: Term) -> Result<LineId, Failure> {
        let (rule, uses) = match self.terms.node(term.node).clone() {
            Node::And(conjuncts) => (
                "and-introduction",
                conjuncts
                    .iter()
                    .map(|&conjunct| self.show(conjunct))
                    .collect::<Result<_, _>>()?,
            ),
            Node::Or(disjuncts) => (
                "or-introduction",
                vec![self.show(self.simplest(&disjuncts, true))?],
            ),
            Node::Implies(sides) => return self.affirm_implication(term, sides),
            Node::Iff([left, right]) => {
                let [there, back] = self.terms.directions(left, right);
                (
                    "iff-introduction",
                    vec![self.affirm(there)?, self.affirm(back)?],
                )
            }
            Node::Constant(_) | Node::Symbol(_) => ("truth", Vec::new()),
        };
        Ok(self.proof.infer(term, rule, &uses))
    }

    fn affirm_implication(
        &mut self,
        term: Term,
        [antecedent, consequent]: [Term; 2],
    ) -> Result<LineId, Failure> {
        let holds_anyway = self.value(consequent) == Some(true);
        let reason = self.show(if holds_anyway {
            consequent
        } else {
            antecedent.opposite()
        })?;
        let assumption = self.proof.assume(antecedent);
        let last = if holds_anyway {
            reason
        } else {
            let falsehood = self.proof.clash([assumption, reason]);
            self.proof.explode(falsehood, consequent)
        };
        Ok(self.proof.discharge(
            term,
            "implies-introduction",
            &[],
            &[Subproof { assumption, last }],
        ))
    }

    /// `false`, from a line that states a node which its operands make false.
    fn disprove(&mut self, line: LineId) -> Result<LineId, Failure> {
        let false_part = match self.statement(line).0.clone() {
            Node::And(conjuncts) => {
                self.proof
                    .infer(self.simplest(&conjuncts, false), "and-elimination", &[line])
            }
            Node::Or(disjuncts) => self.resolve_to(0, &disjuncts, line)?,
            Node::Implies([antecedent, consequent]) => {
                let minor = self.show(antecedent)?;
                self.proof.infer(consequent, "modus ponens", &[line, minor])
            }
            Node::Iff([left, right]) => {
                let sides = if self.value(left) == Some(true) {
                    [left, right]
                } else {
                    [right, left]
                };
                let implication = self.proof.infer(
                    self.terms.share(Node::Implies(sides)),
                    "iff-elimination",
                    &[line],
                );
                return self.disprove(implication);
            }
            Node::Constant(_) | Node::Symbol(_) => return Ok(line),
        };
        let opposite = self.show(self.proof.term(false_part).opposite())?;
        Ok(self.proof.clash([false_part, opposite]))
    }

    /// The disjunct at `survivor`, from a line that states a disjunction whose other disjuncts are all false.
    pub(super) fn resolve_to(
        &mut self,
        survivor: usize,
        disjuncts: &[Term],
        line: LineId,
    ) -> Result<LineId, Failure> {
        let mut uses = vec![line];
        for (index, disjunct) in disjuncts.iter().enumerate() {
            if index != survivor {
                uses.push(self.show(disjunct.opposite())?);
            }
        }
        Ok(self
            .proof
            .infer(disjuncts[survivor], "unit resolution", &uses))
    }

    /// Among the terms with this value, the one that has been a fact longest, which tends to have the shortest proof.
    fn simplest(&self, terms: &[Term], value: bool) -> Term {
        let candidates = terms
            .iter()
            .copied()
            .filter(|&term| self.value(term) == Some(value));
        candidates
            .min_by_key(|term| self.fact(term.node).unwrap_or(LineId::MAX))
            .expect("an operand settles the value")
    }
}
