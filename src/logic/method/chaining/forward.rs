//! Forward chaining: facts leave a queue in the order in which they were derived, and each rule counts its literals
//! that no such fact has made false yet. So a search looks at each literal of each rule a fixed number of times.
//!
//! What follows from the rules alone is derived once. What assumptions add is undone before the next search.

use super::{Conclusion, Facts, Reason, Rules, Search};
use crate::cnf::{Lit, Model};

pub(super) struct Forward<'a> {
    rules: &'a Rules<'a>,
    facts: Facts,
    /// How many facts have left the queue.
    taken: usize,
    open_literals: Vec<u32>,
    /// How many facts follow without assumptions, and the rule by which `false` does.
    settled: usize,
    contradiction: Option<u32>,
}

impl<'a> Forward<'a> {
    pub(super) fn new(rules: &'a Rules<'a>) -> Self {
        let open_literals = rules.clauses.clauses().map(|clause| clause.len() as u32).collect();
        let mut search =
            Self { rules, facts: Facts::new(rules), taken: 0, open_literals, settled: 0, contradiction: None };
        let by_itself = (0..rules.clauses.clause_count() as u32).find(|&rule| search.fire(rule));
        search.contradiction = by_itself.or_else(|| search.chain());
        search.settled = search.facts.order.len();
        search
    }

    /// Adds the rule's conclusion if its body is derived, and tells whether that conclusion is `false`.
    fn fire(&mut self, rule: u32) -> bool {
        if self.open_literals[rule as usize] > 1 {
            return false;
        }
        let head = self.rules.clauses.clause(rule as usize).iter().find(|&&lit| !self.facts.has(!lit));
        if let Some(&head) = head.filter(|&&head| self.rules.may_conclude(head)) {
            self.facts.add(head, Reason::Rule(rule));
        }
        head.is_none()
    }

    /// Empties the queue, or stops at a rule that concludes `false`.
    fn chain(&mut self) -> Option<u32> {
        while let Some(&fact) = self.facts.order.get(self.taken) {
            self.taken += 1;
            let waiting = self.rules.occurrences.of(!fact);
            waiting.iter().for_each(|&rule| self.open_literals[rule as usize] -= 1);
            if let Some(&rule) = waiting.iter().find(|&&rule| self.fire(rule)) {
                return Some(rule);
            }
        }
        None
    }

    fn retract_assumptions(&mut self) {
        for &fact in &self.facts.order[self.settled..self.taken] {
            self.rules.occurrences.of(!fact).iter().for_each(|&rule| self.open_literals[rule as usize] += 1);
        }
        self.taken = self.settled;
        self.facts.keep_first(self.settled);
    }
}

impl Search for Forward<'_> {
    const SHOWS_TREE: bool = false;

    fn derive(&mut self, assumed: &[Lit], goals: &[Lit]) -> Option<Conclusion> {
        let contradiction = self.contradiction.or_else(|| {
            self.retract_assumptions();
            assumed.iter().for_each(|&lit| self.facts.add(lit, Reason::Assumed));
            self.chain()
        });
        let earliest = goals.iter().filter_map(|&goal| Some((self.facts.reasons[goal]?.0, goal))).min();
        earliest.map(|(_, goal)| Conclusion::Goal(goal)).or(contradiction.map(Conclusion::Contradiction))
    }

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn model(&self) -> Model {
        Model::from_fn(self.rules.clauses.variable_count(), |var| self.facts.has(var.positive()))
    }
}
