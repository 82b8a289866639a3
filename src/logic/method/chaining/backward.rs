//! Backward chaining: depth first from the goal, through the rules that conclude it, on an explicit stack.
//!
//! No goal ever fails for good. An attempt that meets a subgoal which is not proved yet, be it new, open further up
//! in a cycle or tried in vain, waits at that subgoal, and goes on from there if a proof turns up. So each goal's rules
//! are tried once, each attempt passes each of its subgoals once, and Horn rules take linear time.

use rustc_hash::FxHashMap;

use super::{Facts, Reason, Rules, Search};
use crate::cnf::Lit;

/// A rule in use.
#[derive(Clone, Copy)]
struct Attempt<'a> {
    rule: u32,
    head: Lit,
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
    stack: Vec<Attempt<'a>>,
    /// Each goal that has been opened, with the attempts that wait for it.
    waiting: FxHashMap<Lit, Vec<Attempt<'a>>>,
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
            stack: Vec::new(),
            waiting: FxHashMap::default(),
            has_assumptions: false,
        }
    }

    /// Works until `goal` is proved or nothing is left to try. What is left stays on the stack for later goals.
    fn prove(&mut self, goal: Lit) -> bool {
        if !self.facts.has(goal) {
            self.open(goal);
        }
        while !self.facts.has(goal) {
            let Some(attempt) = self.stack.pop() else {
                return false;
            };
            self.advance(attempt);
        }
        true
    }

    /// The attempts that wait for `goal`. If it is new, its rules go on the stack, the first on top.
    fn open(&mut self, goal: Lit) -> &mut Vec<Attempt<'a>> {
        let rules = self.rules;
        self.waiting.entry(goal).or_insert_with(|| {
            let chosen = if goal == rules.falsum {
                &self.constraints
            } else {
                rules.occurrences.of(goal)
            };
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
        if self.facts.has(head) {
            return;
        }
        let mut rest = rest.iter();
        if let Some(&lit) = rest.find(|&&lit| lit != head && !self.facts.has(!lit)) {
            let rest = rest.as_slice();
            self.open(!lit).push(Attempt { rule, head, rest });
        } else {
            self.facts.add(head, Reason::Rule(rule));
            self.stack.extend(self.waiting[&head].iter().rev());
        }
    }
}

impl Search for Backward<'_> {
    fn derive(&mut self, assumed: &[Lit], goals: &[Lit]) -> Option<Lit> {
        // Assumptions that are withdrawn void proofs, and new ones void failures.
        if std::mem::replace(&mut self.has_assumptions, !assumed.is_empty()) || self.has_assumptions
        {
            self.facts.keep_first(self.stated);
            self.stack.clear();
            // Clearing would take as long as the largest search so far.
            self.waiting = FxHashMap::default();
        }
        for &lit in assumed {
            self.facts.add(lit, Reason::Assumed);
        }
        goals.iter().copied().find(|&goal| self.prove(goal))
    }

    fn facts(&self) -> &Facts {
        &self.facts
    }

    /// Each Horn rule for a goal that was tried in vain waits for another such goal. So it is enough that those are
    /// false, and the symbols that the search never met can all be true.
    fn holds(&self, symbol: Lit) -> bool {
        self.facts.has(symbol) || self.rules.are_horn() && !self.waiting.contains_key(&symbol)
    }
}
