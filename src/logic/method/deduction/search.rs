//! The search for a proof.
//!
//! Each way of taking a goal apart loses nothing: a countermodel of the part is one of the whole. So the search never
//! has to try another, and the first failure ends it, with the facts left as they were.

use super::facts::{Failure, Prover};
use super::proof::{LineId, Rule, Subproof};
use super::terms::{Node, Term};
use crate::logic::Question;

/// How many disjunctions are tried for a proof by cases, before the search settles for one by contradiction.
const CASE_ATTEMPTS: usize = 8;

impl Prover {
    pub(super) fn deduce(&mut self, question: &Question) -> Result<LineId, Failure> {
        // All premises come first, even if one of them sets off a rule.
        for premise in &question.premises {
            self.proof
                .infer(self.terms.term(&premise.sentence), "premise", &[]);
            self.check_limits()?;
        }
        for premise in 0..self.proof.len() {
            self.learn(premise);
        }
        let goal = self.terms.term(&question.query);
        self.prove(goal)
    }

    fn prove(&mut self, goal: Term) -> Result<LineId, Failure> {
        if let Some(line) = self.prove_without_guessing(goal)? {
            return Ok(line);
        }
        if let Some(shorter) = goal.without_double_negation() {
            let line = self.prove(shorter)?;
            return Ok(self.proof.infer(goal, "double negation", &[line]));
        }
        match self.terms.node(goal.node).clone() {
            _ if goal == Term::FALSE => self.refute(),
            _ if !goal.sign() => self.prove_by_contradiction(goal),
            Node::And(conjuncts) => self.prove_parts(goal, "and-introduction", &conjuncts),
            Node::Iff([left, right]) => {
                let directions = self.terms.directions(left, right);
                self.prove_parts(goal, "iff-introduction", &directions)
            }
            Node::Implies([antecedent, consequent]) => {
                let assumption = self.suppose(antecedent);
                let last = self.prove(consequent)?;
                self.close(assumption);
                Ok(self.proof.discharge(
                    goal,
                    "implies-introduction",
                    &[],
                    &[Subproof { assumption, last }],
                ))
            }
            _ => match self.prove_by_cases(goal)? {
                Some(line) => Ok(line),
                None => self.prove_by_contradiction(goal),
            },
        }
    }

    fn prove_without_guessing(&mut self, goal: Term) -> Result<Option<LineId>, Failure> {
        if self.value(goal) != Some(true) {
            self.saturate()?;
        }
        if self.value(goal) == Some(true) {
            return self.show(goal).map(Some);
        }
        Ok(self
            .contradiction
            .map(|falsehood| self.proof.explode(falsehood, goal)))
    }

    fn prove_parts(&mut self, goal: Term, rule: Rule, parts: &[Term]) -> Result<LineId, Failure> {
        let mut lines = Vec::new();
        for &part in parts {
            lines.push(self.prove(part)?);
        }
        Ok(self.proof.infer(goal, rule, &lines))
    }

    /// Looks for a disjunction of which each case gives the goal without further guessing.
    fn prove_by_cases(&mut self, goal: Term) -> Result<Option<LineId>, Failure> {
        let disjunction = |&fact: &LineId| match self.statement(fact) {
            (Node::Or(cases), true) if !self.is_accounted_for(fact) => Some((fact, cases.clone())),
            _ => None,
        };
        let candidates = self.trail.iter().rev().filter_map(disjunction);
        for (fact, cases) in Vec::from_iter(candidates.take(CASE_ATTEMPTS)) {
            let mut subproofs = Vec::new();
            for &case in cases.iter() {
                let assumption = self.suppose(case);
                let last = self.prove_without_guessing(goal)?;
                self.close(assumption);
                let Some(last) = last else { break };
                subproofs.push(Subproof { assumption, last });
            }
            if subproofs.len() == cases.len() {
                return Ok(Some(self.proof.discharge(
                    goal,
                    "or-elimination",
                    &[fact],
                    &subproofs,
                )));
            }
        }
        Ok(None)
    }

    fn prove_by_contradiction(&mut self, goal: Term) -> Result<LineId, Failure> {
        let assumption = self.suppose(goal.opposite());
        let last = self.refute()?;
        self.close(assumption);
        let rejection = self.proof.reject_if_needed(assumption, last);
        Ok(rejection.unwrap_or_else(|| self.proof.explode(last, goal)))
    }

    /// Derives `false`. A guess that leads to it is rejected, and one that played no part leaves no trace.
    fn refute(&mut self) -> Result<LineId, Failure> {
        let mut guesses = Vec::new();
        loop {
            self.saturate()?;
            let Some(last) = self.contradiction else {
                let guess = self.guess().ok_or(Failure::Consistent)?;
                guesses.push(self.suppose(guess));
                continue;
            };
            let Some(assumption) = guesses.pop() else {
                return Ok(last);
            };
            self.close(assumption);
            let lesson = self
                .proof
                .reject_if_needed(assumption, last)
                .unwrap_or(last);
            self.learn(lesson);
        }
    }

    /// An open operand of the fact that is not accounted for and has fewest of them, the latest such fact first.
    fn guess(&self) -> Option<Term> {
        let choices = |&fact: &LineId| {
            let operands = match self.statement(fact).0 {
                Node::And(operands) | Node::Or(operands) => &operands[..],
                Node::Implies(sides) | Node::Iff(sides) => sides,
                Node::Constant(_) | Node::Symbol(_) => &[],
            };
            let mut open = operands
                .iter()
                .filter(|&&operand| self.value(operand).is_none());
            open.next().map(|&first| (open.count(), first))
        };
        let unaccounted = self
            .trail
            .iter()
            .rev()
            .filter(|&&fact| !self.is_accounted_for(fact));
        unaccounted
            .filter_map(choices)
            .min_by_key(|&(others, _)| others)
            .map(|(_, operand)| operand)
    }
}
