//! Backward chaining: depth first from the goal, through the rules that conclude it, on an explicit stack.
//!
//! No goal ever fails for good. An attempt that meets a subgoal which is not proved yet, be it new, open further up
//! in a cycle or tried in vain, waits at that subgoal, and goes on from there if a proof turns up. So each goal's rules
//! are tried once, each attempt passes each of its subgoals once, and Horn rules take linear time.

use super::{Conclusion, Facts, Reason, Rules, Search};
use crate::cnf::{Lit, LitMap, Model};

/// A rule in use. A head of `None` is `false`.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    rule: u32,
    head: Option<Lit>,
    /// The end of the rule's clause that has not been dealt with.
    rest: &'a [Lit],
}

/// The end of a list of waiting attempts.
const NOBODY: u32 = u32::MAX;

pub(super) struct Backward<'a> {
    rules: &'a Rules<'a>,
    facts: Facts,
    /// How many facts the rules state outright.
    stated: usize,
    /// The rules that can conclude `false`.
    constraints: Vec<u32>,
    contradiction: Option<u32>,
    stack: Vec<Attempt<'a>>,
    /// For each goal that has been opened, the latest entry of `waiting` that waits for it.
    latest_waiter: LitMap<Option<u32>>,
    /// Each attempt that had to wait, with the entry that waited for the same goal before it.
    waiting: Vec<(Attempt<'a>, u32)>,
    opened: Vec<Lit>,
    has_sought_false: bool,
    has_assumptions: bool,
}

impl<'a> Backward<'a> {
    pub(super) fn new(rules: &'a Rules<'a>) -> Self {
        let mut facts = Facts::new(rules);
        let mut constraints = Vec::new();
        for (rule, clause) in (0..).zip(rules.clauses.clauses()) {
            match *clause {
                [fact] if rules.may_conclude(fact) => facts.add(fact, Reason::Rule(rule)),
                _ => {}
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
            latest_waiter: LitMap::new(rules.clauses.variable_count(), None),
            waiting: Vec::new(),
            opened: Vec::new(),
            has_sought_false: false,
            has_assumptions: false,
        }
    }

    fn start_over(&mut self) {
        self.facts.keep_first(self.stated);
        for goal in self.opened.drain(..) {
            self.latest_waiter[goal] = None;
        }
        self.stack.clear();
        self.waiting.clear();
        self.contradiction = None;
        self.has_sought_false = false;
    }

    fn is_proved(&self, goal: Option<Lit>) -> bool {
        goal.map_or(self.contradiction.is_some(), |lit| self.facts.has(lit))
    }

    /// Works until `goal` is proved or nothing is left to try. What is left stays on the stack for later goals.
    fn prove(&mut self, goal: Option<Lit>) -> bool {
        match goal {
            Some(lit) if self.facts.has(lit) => {}
            Some(lit) => self.open(lit),
            None if std::mem::replace(&mut self.has_sought_false, true) => {}
            None => self
                .stack
                .extend(attempts(self.rules, &self.constraints, None)),
        }
        while !self.is_proved(goal) {
            let Some(attempt) = self.stack.pop() else {
                return false;
            };
            self.advance(attempt);
        }
        true
    }

    fn open(&mut self, goal: Lit) {
        if self.latest_waiter[goal].is_none() {
            self.latest_waiter[goal] = Some(NOBODY);
            self.opened.push(goal);
            self.stack.extend(attempts(
                self.rules,
                self.rules.occurrences.of(goal),
                Some(goal),
            ));
        }
    }

    fn advance(&mut self, Attempt { rule, head, rest }: Attempt<'a>) {
        if self.is_proved(head) {
            return;
        }
        let mut rest = rest.iter();
        match (
            rest.find(|&&lit| Some(lit) != head && !self.facts.has(!lit)),
            head,
        ) {
            (Some(&lit), _) => self.wait_for(
                !lit,
                Attempt {
                    rule,
                    head,
                    rest: rest.as_slice(),
                },
            ),
            (None, Some(head)) => self.conclude(head, rule),
            (None, None) => self.contradiction = Some(rule),
        }
    }

    fn wait_for(&mut self, subgoal: Lit, attempt: Attempt<'a>) {
        self.open(subgoal);
        let earlier = self.latest_waiter[subgoal].replace(self.waiting.len() as u32);
        self.waiting.push((attempt, earlier.unwrap_or(NOBODY)));
    }

    fn conclude(&mut self, head: Lit, rule: u32) {
        self.facts.add(head, Reason::Rule(rule));
        let mut waiter = self.latest_waiter[head].unwrap_or(NOBODY);
        while let Some(&(attempt, earlier)) = self.waiting.get(waiter as usize) {
            self.stack.push(attempt);
            waiter = earlier;
        }
    }
}

/// New attempts, in an order that puts the first rule on top of the stack.
fn attempts<'a>(
    rules: &'a Rules<'a>,
    chosen: &[u32],
    head: Option<Lit>,
) -> impl Iterator<Item = Attempt<'a>> {
    chosen.iter().rev().map(move |&rule| Attempt {
        rule,
        head,
        rest: rules.clauses.clause(rule as usize),
    })
}

impl Search for Backward<'_> {
    fn derive(&mut self, assumed: &[Lit], goals: &[Lit]) -> Option<Conclusion> {
        // Assumptions that are withdrawn void proofs, and new ones void failures.
        if std::mem::replace(&mut self.has_assumptions, !assumed.is_empty()) || self.has_assumptions
        {
            self.start_over();
        }
        for &lit in assumed.iter() {
            self.facts.add(lit, Reason::Assumed);
        }
        match goals.iter().find(|&&goal| self.prove(Some(goal))) {
            Some(&goal) => Some(Conclusion::Goal(goal)),
            None => self
                .prove(None)
                .then_some(self.contradiction?)
                .map(Conclusion::Contradiction),
        }
    }

    fn facts(&self) -> &Facts {
        &self.facts
    }

    /// Each Horn rule for a goal that was tried in vain waits for another such goal. So it is enough that those are
    /// false, and the symbols that the search never met can all be true.
    fn model(&self) -> Model {
        let is_unmet = |lit| self.rules.are_horn() && self.latest_waiter[lit].is_none();
        let value = |lit| self.facts.has(lit) || is_unmet(lit);
        Model::from_fn(self.rules.clauses.variable_count(), |var| {
            value(var.positive())
        })
    }
}
