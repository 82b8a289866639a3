//! Backward chaining: depth first from the goal, through the rules that conclude it, on an explicit stack.
//!
//! No goal ever fails for good. An attempt that meets a subgoal which is not proved yet, be it new, open further up
//! in a cycle or tried in vain, waits at that subgoal, and goes on from there if a proof turns up. So each goal's rules
//! are tried once, each attempt passes each of its subgoals once, and Horn rules take linear time.

use rustc_hash::FxHashMap;

use super::{Conclusion, Facts, Reason, Rules, Search};
use crate::cnf::{Lit, Model};

/// A rule in use. A head of `None` is `false`.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    rule: u32,
    head: Option<Lit>,
    /// The end of the rule's clause that has not been dealt with.
    rest: &'a [Lit],
}

pub(super) struct Backward<'a> {
    rules: &'a Rules<'a>,
    facts: Facts,
    /// How many facts the rules state outright.
    stated: usize,
    /// The rules that can conclude `false`.
    constraints: Vec<u32>,
    contradiction: Option<u32>,
    stack: Vec<Attempt<'a>>,
    /// Each goal that has been opened, with the attempts that wait for it.
    waiting: FxHashMap<Option<Lit>, Vec<Attempt<'a>>>,
    has_assumptions: bool,
}

impl<'a> Backward<'a> {
    pub(super) fn new(rules: &'a Rules<'a>) -> Self {
        let mut facts = Facts::new(rules);
        let mut constraints = Vec::new();
        for (rule, clause) in (0..).zip(rules.clauses.clauses()) {
            if let [fact] = *clause
                && rules.may_conclude(fact)
            {
                facts.add(fact, Reason::Rule(rule));
            }
            if clause.iter().all(|&lit| rules.may_conclude(!lit)) {
                constraints.push(rule);
            }
        }
        Self {
            rules,
            stated: facts.order.len(),
            facts,
            constraints,
            contradiction: None,
            stack: Vec::new(),
            waiting: FxHashMap::default(),
            has_assumptions: false,
        }
    }

    fn start_over(&mut self) {
        self.facts.keep_first(self.stated);
        self.stack.clear();
        // Clearing would take as long as the largest search so far.
        self.waiting = FxHashMap::default();
        self.contradiction = None;
    }

    fn is_proved(&self, goal: Option<Lit>) -> bool {
        goal.map_or(self.contradiction.is_some(), |lit| self.facts.has(lit))
    }

    /// Works until `goal` is proved or nothing is left to try. What is left stays on the stack for later goals.
    fn prove(&mut self, goal: Option<Lit>) -> bool {
        if !self.is_proved(goal) {
            self.open(goal);
        }
        while !self.is_proved(goal) {
            let Some(attempt) = self.stack.pop() else {
                return false;
            };
            self.advance(attempt);
        }
        true
    }

    /// The attempts that wait for `goal`. If it is new, its rules go on the stack, the first on top.
    fn open(&mut self, goal: Option<Lit>) -> &mut Vec<Attempt<'a>> {
        let rules = self.rules;
        self.waiting.entry(goal).or_insert_with(|| {
            let chosen = goal.map_or(&*self.constraints, |lit| rules.occurrences.of(lit));
            for &rule in chosen.iter().rev() {
                self.stack.push(Attempt {
                    rule,
                    head: goal,
                    rest: rules.clauses.clause(rule as usize),
                });
            }
            Vec::new()
        })
    }

    fn advance(&mut self, Attempt { rule, head, rest }: Attempt<'a>) {
        if self.is_proved(head) {
            return;
        }
        let mut rest = rest.iter();
        if let Some(&lit) = rest.find(|&&lit| Some(lit) != head && !self.facts.has(!lit)) {
            let rest = rest.as_slice();
            self.open(Some(!lit)).push(Attempt { rule, head, rest });
        } else if let Some(fact) = head {
            self.facts.add(fact, Reason::Rule(rule));
            self.stack.extend(self.waiting[&head].iter().rev());
        } else {
            self.contradiction = Some(rule);
        }
    }
}

impl Search for Backward<'_> {
    fn derive(&mut self, assumed: &[Lit], goals: &[Lit]) -> Option<Conclusion> {
        // Assumptions that are withdrawn void proofs, and new ones void failures.
        if std::mem::replace(&mut self.has_assumptions, !assumed.is_empty()) || self.has_assumptions
        {
            self.start_over();
        }
        for &lit in assumed {
            self.facts.add(lit, Reason::Assumed);
        }
        if let Some(&goal) = goals.iter().find(|&&goal| self.prove(Some(goal))) {
            return Some(Conclusion::Goal(goal));
        }
        self.prove(None);
        self.contradiction.map(Conclusion::Contradiction)
    }

    fn facts(&self) -> &Facts {
        &self.facts
    }

    /// Each Horn rule for a goal that was tried in vain waits for another such goal. So it is enough that those are
    /// false, and the symbols that the search never met can all be true.
    fn model(&self) -> Model {
        let is_unmet = |lit| self.rules.are_horn() && !self.waiting.contains_key(&Some(lit));
        let value = |lit| self.facts.has(lit) || is_unmet(lit);
        Model::from_fn(self.rules.clauses.variable_count(), |var| {
            value(var.positive())
        })
    }
}
