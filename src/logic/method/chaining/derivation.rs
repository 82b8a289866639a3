//! The steps of a chaining search that its conclusions rest on, as a numbered list or as a tree.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Facts, Reason, Rules};
use crate::cnf::Lit;
use crate::logic::method::listing::{citations, indented, numbered};
use crate::logic::{Expr, Symbols};

struct Step {
    /// `None` is `false`.
    fact: Option<Lit>,
    reason: Reason,
    /// The earlier steps that give the rule's body.
    uses: Vec<usize>,
    is_hypothetical: bool,
}

pub(super) struct Derivation<'a> {
    rules: &'a Rules<'a>,
    symbols: &'a Symbols,
    steps: Vec<Step>,
    /// The step of each fact that rests on no assumption, and can therefore serve every clause of the query.
    established: FxHashMap<Lit, usize>,
    /// Each clause of the query, and the step that settles it.
    results: Vec<(&'a [Lit], usize)>,
}

impl<'a> Derivation<'a> {
    pub(super) fn new(rules: &'a Rules<'a>, symbols: &'a Symbols) -> Self {
        Self {
            rules,
            symbols,
            steps: Vec::new(),
            established: FxHashMap::default(),
            results: Vec::new(),
        }
    }

    /// Adds the steps by which a search settled `clause`, up to the fact `goal`.
    pub(super) fn add(&mut self, clause: &'a [Lit], goal: Lit, facts: &Facts) {
        let first_new = self.steps.len();
        for place in self.ancestors(goal, facts) {
            let (fact, reason) = facts.order[place];
            self.push(fact, reason);
        }
        self.results.push((clause, self.established[&goal]));
        self.established.remove(&self.rules.falsum);
        for step in &self.steps[first_new..] {
            if step.is_hypothetical
                && let Some(fact) = step.fact
            {
                self.established.remove(&fact);
            }
        }
    }

    /// The places of `goal` and of the facts behind it, but for those that have a step.
    fn ancestors(&self, goal: Lit, facts: &Facts) -> BTreeSet<usize> {
        let (mut places, mut pending) = (BTreeSet::new(), vec![goal]);
        while let Some(fact) = pending.pop() {
            if let Some(place) = facts.places[fact]
                && !self.established.contains_key(&fact)
                && places.insert(place as usize)
                && let (_, Reason::Rule(rule)) = facts.order[place as usize]
            {
                pending.extend(self.rules.body(rule, fact));
            }
        }
        places
    }

    fn push(&mut self, fact: Lit, reason: Reason) {
        let uses: Vec<usize> = match reason {
            Reason::Assumed => Vec::new(),
            Reason::Rule(rule) => self
                .rules
                .body(rule, fact)
                .map(|lit| self.established[&lit])
                .collect(),
        };
        let is_hypothetical = matches!(reason, Reason::Assumed)
            || uses.iter().any(|&i| self.steps[i].is_hypothetical);
        self.established.insert(fact, self.steps.len());
        self.steps.push(Step {
            fact: Some(fact).filter(|&fact| fact != self.rules.falsum),
            reason,
            uses,
            is_hypothetical,
        });
    }

    pub(super) fn list(&self) -> String {
        let line = |step: &Step| {
            let mut reason = self.justification(step);
            if !step.uses.is_empty() {
                reason += &format!(", with {}", citations(&step.uses));
            }
            (self.symbols.show_clause(step.fact.as_slice()), reason)
        };
        let mut text = numbered("Forward chaining:", self.steps.iter().map(line).collect());
        for &(clause, last) in &self.results {
            if self.needs_summing_up(clause, last) {
                text += &format!(
                    "So {}, by {}.\n",
                    self.symbols.show_clause(clause),
                    last + 1
                );
            }
        }
        text
    }

    pub(super) fn tree(&self) -> String {
        let mut text = String::from("Backward chaining:\n");
        let mut is_shown = vec![false; self.steps.len()];
        for &(clause, last) in &self.results {
            let has_heading = self.needs_summing_up(clause, last);
            if has_heading {
                text += &indented(0, &format!("{}, because", self.symbols.show_clause(clause)));
            }
            let mut pending = vec![(usize::from(has_heading), last)];
            while let Some((depth, index)) = pending.pop() {
                let step = &self.steps[index];
                let mut line = self.symbols.show_clause(step.fact.as_slice()) + ": ";
                if std::mem::replace(&mut is_shown[index], true) && !step.uses.is_empty() {
                    line += "shown above";
                } else {
                    line += &self.justification(step);
                    pending.extend(step.uses.iter().rev().map(|&used| (depth + 1, used)));
                }
                text += &indented(depth, &line);
            }
        }
        text
    }

    /// Whether the clause says something other than its last step does.
    fn needs_summing_up(&self, clause: &[Lit], last: usize) -> bool {
        clause != self.steps[last].fact.as_slice()
    }

    fn justification(&self, step: &Step) -> String {
        let Reason::Rule(rule) = step.reason else {
            return "assumption".to_owned();
        };
        let (premise, sentence) = self.rules.sources[rule as usize];
        let line = premise
            .line
            .map_or_else(String::new, |line| format!(" (line {line})"));
        let name = match (step.fact, sentence) {
            (Some(fact), _) if *sentence == Expr::literal(fact) => return format!("fact{line}"),
            _ if step.uses.is_empty() => "follows from",
            (None, _) => "contradicts",
            (Some(fact), Expr::Implies(sides)) if !sides[0].mentions(fact.var()) => {
                "modus ponens on"
            }
            (Some(fact), Expr::Implies(sides)) if !sides[1].mentions(fact.var()) => {
                "modus tollens on"
            }
            _ => "unit resolution on",
        };
        format!("{name} {}{line}", self.symbols.show(sentence))
    }
}
