//! What is known beneath the open assumptions, and what the elimination rules add to it without guessing.
//!
//! A fact is a line that states a node or its negation. It is accounted for once the values of the node's operands
//! alone give the node that value. When all facts are, the facts about symbols make every one of them true.

use super::proof::{LineId, Proof, Rule};
use super::terms::{Node, Term, Terms};
use crate::cnf::Model;

/// The lines that a search may derive, dead ends included.
pub(super) const LINE_LIMIT: usize = 500_000;

/// The sentences that a search may look at, which ends it within about a second.
pub(super) const EFFORT_LIMIT: usize = 100_000_000;

pub(super) enum Failure {
    /// Every fact is accounted for, and there is no contradiction.
    Consistent,
    LimitReached,
}

#[derive(Default)]
pub(super) struct Prover {
    pub(super) terms: Terms,
    pub(super) proof: Proof,
    /// For each node, the fact about it.
    facts: Vec<Option<LineId>>,
    /// The facts, oldest first.
    pub(super) trail: Vec<LineId>,
    /// A line that says `false`.
    pub(super) contradiction: Option<LineId>,
}

impl Prover {
    pub(super) fn fact(&self, node: usize) -> Option<LineId> {
        self.facts.get(node).copied().flatten()
    }

    /// The node that a line is about, and the value that the line gives it.
    pub(super) fn statement(&self, line: LineId) -> (&Node, bool) {
        let term = self.proof.term(line);
        (self.terms.node(term.node), term.sign())
    }

    pub(super) fn learn(&mut self, mut line: LineId) {
        while let Some(shorter) = self.proof.term(line).without_double_negation() {
            line = self.proof.infer(shorter, "double negation", &[line]);
        }
        let term = self.proof.term(line);
        match self.fact(term.node) {
            _ if self.contradiction.is_some() => {}
            _ if term == Term::FALSE => self.contradiction = Some(line),
            Some(known) if self.proof.term(known) == term => {}
            Some(known) => self.contradiction = Some(self.proof.clash([known, line])),
            None => {
                self.facts.resize(self.facts.len().max(term.node + 1), None);
                self.facts[term.node] = Some(line);
                self.trail.push(line);
            }
        }
    }

    fn infer_and_learn(&mut self, term: Term, rule: Rule, uses: &[LineId]) {
        let line = self.proof.infer(term, rule, uses);
        self.learn(line);
    }

    /// Opens a subproof, and returns its assumption.
    pub(super) fn suppose(&mut self, term: Term) -> LineId {
        let assumption = self.proof.assume(term);
        self.learn(assumption);
        assumption
    }

    /// Forgets an assumption and the facts learned beneath it, which are the later lines.
    pub(super) fn close(&mut self, assumption: LineId) {
        while let Some(line) = self.trail.pop_if(|line| *line >= assumption) {
            self.facts[self.proof.term(line).node] = None;
        }
        self.contradiction = None;
    }

    /// The value that the facts give the term, with `None` for an open one.
    pub(super) fn value(&self, term: Term) -> Option<bool> {
        self.proof.spend(1);
        let stated = self
            .fact(term.node)
            .map(|line| self.proof.term(line).sign());
        Some(stated.or_else(|| self.value_by_operands(term.node))? == term.sign())
    }

    fn value_by_operands(&self, node: usize) -> Option<bool> {
        match self.terms.node(node) {
            Node::Constant(value) => Some(*value),
            Node::Symbol(_) => None,
            Node::And(operands) => self.has_value(operands, false).map(|found| !found),
            Node::Or(operands) => self.has_value(operands, true),
            Node::Implies([antecedent, consequent]) => {
                self.has_value(&[antecedent.negated(), *consequent], true)
            }
            Node::Iff([left, right]) => Some(self.value(*left)? == self.value(*right)?),
        }
    }

    /// Whether one of `terms` has the `wanted` value, unless that depends on an open one.
    fn has_value(&self, terms: &[Term], wanted: bool) -> Option<bool> {
        let mut otherwise = Some(false);
        for &term in terms {
            match self.value(term) {
                Some(value) if value == wanted => return Some(true),
                Some(_) => {}
                None => otherwise = None,
            }
        }
        otherwise
    }

    pub(super) fn check_limits(&self) -> Result<(), Failure> {
        if self.proof.len() <= LINE_LIMIT && self.proof.effort.get() <= EFFORT_LIMIT {
            Ok(())
        } else {
            Err(Failure::LimitReached)
        }
    }

    pub(super) fn is_accounted_for(&self, fact: LineId) -> bool {
        let term = self.proof.term(fact);
        self.proof.spend(1);
        matches!(self.terms.node(term.node), Node::Symbol(_))
            || self.value_by_operands(term.node) == Some(term.sign())
    }

    /// Goes over the facts until there is a contradiction, or a whole round adds nothing.
    pub(super) fn saturate(&mut self) -> Result<(), Failure> {
        loop {
            let (known, mut next) = (self.trail.len(), 0);
            while let (Some(&fact), None) = (self.trail.get(next), self.contradiction) {
                self.check_limits()?;
                if !self.is_accounted_for(fact) {
                    self.eliminate(fact)?;
                }
                next += 1;
            }
            if self.trail.len() == known || self.contradiction.is_some() {
                return Ok(());
            }
        }
    }

    fn eliminate(&mut self, fact: LineId) -> Result<(), Failure> {
        let term = self.proof.term(fact);
        match (self.terms.node(term.node).clone(), term.sign()) {
            (Node::And(conjuncts), true) => {
                for &conjunct in conjuncts.iter() {
                    self.extract(conjunct, "and-elimination", fact);
                }
            }
            (Node::Or(disjuncts), true) => self.resolve_with_units(fact, &disjuncts)?,
            (Node::Implies([antecedent, consequent]), true)
                if self.value(antecedent) == Some(true) =>
            {
                let minor = self.show(antecedent)?;
                self.infer_and_learn(consequent, "modus ponens", &[fact, minor]);
            }
            (Node::Implies([antecedent, consequent]), true)
                if self.value(consequent) == Some(false) =>
            {
                let minor = self.show(consequent.opposite())?;
                self.infer_and_learn(antecedent.negated(), "modus tollens", &[fact, minor]);
            }
            (Node::Iff([left, right]), true) => {
                for implication in self.terms.directions(left, right) {
                    self.extract(implication, "iff-elimination", fact);
                }
            }
            (_, true) => {}
            (_, false) if self.value_by_operands(term.node).is_some() => {
                self.contradiction = Some(self.contradict(fact)?)
            }
            (node, false) => {
                for operand in self.ruled_out_by_denying(&node) {
                    self.rule_out(operand, fact)?;
                }
            }
        }
        Ok(())
    }

    /// Learns a part of a fact, unless it is a fact already.
    fn extract(&mut self, part: Term, rule: Rule, fact: LineId) {
        if self.fact(part.node).is_none() || self.value(part) != Some(true) {
            self.infer_and_learn(part, rule, &[fact]);
        }
    }

    fn resolve_with_units(&mut self, fact: LineId, disjuncts: &[Term]) -> Result<(), Failure> {
        let mut possible =
            (0..disjuncts.len()).filter(|&index| self.value(disjuncts[index]) != Some(false));
        let (survivor, None) = (possible.next().unwrap_or(0), possible.next()) else {
            return Ok(());
        };
        let line = self.resolve_to(survivor, disjuncts, fact)?;
        self.learn(line);
        Ok(())
    }

    /// The open terms of which any one would make `node` true.
    fn ruled_out_by_denying(&self, node: &Node) -> Vec<Term> {
        let open = |terms: &[Term]| {
            Vec::from_iter(
                terms
                    .iter()
                    .copied()
                    .filter(|&term| self.value(term).is_none()),
            )
        };
        match node {
            Node::Or(disjuncts) => open(disjuncts),
            Node::Implies([antecedent, consequent]) => open(&[antecedent.opposite(), *consequent]),
            Node::And(conjuncts) => match open(conjuncts)[..] {
                [only] => vec![only],
                _ => Vec::new(),
            },
            &Node::Iff([left, right]) => {
                let matching = |known: Term, other: Term| {
                    Some(if self.value(known)? {
                        other
                    } else {
                        other.opposite()
                    })
                };
                Vec::from_iter(matching(left, right).or_else(|| matching(right, left)))
            }
            Node::Constant(_) | Node::Symbol(_) => Vec::new(),
        }
    }

    /// Learns the opposite of `term`, which would contradict `fact`.
    fn rule_out(&mut self, term: Term, fact: LineId) -> Result<(), Failure> {
        self.check_limits()?;
        // An operand that was ruled out just before may have settled this one. The next round sees to that.
        if self.value(term).is_none()
            && self.value_by_operands(self.proof.term(fact).node).is_none()
        {
            let assumption = self.suppose(term);
            let falsehood = self.contradict(fact)?;
            self.close(assumption);
            let line = self.proof.reject(assumption, falsehood);
            self.learn(line);
        }
        Ok(())
    }

    /// `false`, from a fact whose operands give it the other value.
    fn contradict(&mut self, fact: LineId) -> Result<LineId, Failure> {
        let opposite = self.introduce(self.proof.term(fact).opposite())?;
        Ok(self.proof.clash([opposite, fact]))
    }

    pub(super) fn model(&self, symbols: usize) -> Model {
        let mut model = Model::constant(symbols, false);
        for &fact in &self.trail {
            if let (Node::Symbol(var), value) = self.statement(fact) {
                model.set(var.lit(value));
            }
        }
        model
    }
}
