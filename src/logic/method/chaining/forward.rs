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
    open: Vec<Open>,
    /// How many facts follow without assumptions, and the rule by which `false` does.
    settled: usize,
    contradiction: Option<u32>,
}

/// The literals of a rule that are still open: their number, and their XOR, which names the last one without a look
/// at the clause.
#[derive(Clone, Copy)]
struct Open {
    count: u32,
    mixed: u32,
}

impl<'a> Forward<'a> {
    pub(super) fn new(rules: &'a Rules<'a>) -> Self {
        let mix = |clause: &[Lit]| clause.iter().fold(0, |mixed, lit| mixed ^ lit.code());
        let open = rules
            .clauses
            .clauses()
            .map(|clause| Open {
                count: clause.len() as u32,
                mixed: mix(clause),
            })
            .collect();
        let mut search = Self {
            rules,
            facts: Facts::new(rules),
            taken: 0,
            open,
            settled: 0,
            contradiction: None,
        };
        let by_itself = (0..rules.clauses.clause_count() as u32).find(|&rule| search.fire(rule));
        search.contradiction = by_itself.or_else(|| search.chain());
        search.settled = search.facts.order.len();
        search
    }

    /// Adds the rule's conclusion if its body is derived, and tells whether that conclusion is `false`.
    fn fire(&mut self, rule: u32) -> bool {
        let Open { count, mixed } = self.open[rule as usize];
        let head = Lit::from_code(mixed);
        let is_contradiction = count == 0 || (count == 1 && self.facts.has(!head));
        if count == 1 && !is_contradiction && self.rules.may_conclude(head) {
            self.facts.add(head, Reason::Rule(rule));
        }
        is_contradiction
    }

    /// Empties the queue, or stops at a rule that concludes `false`.
    fn chain(&mut self) -> Option<u32> {
        while let Some(&(fact, _)) = self.facts.order.get(self.taken) {
            self.taken += 1;
            self.recount(!fact, -1);
            if let Some(&rule) = self
                .rules
                .occurrences
                .of(!fact)
                .iter()
                .find(|&&rule| self.fire(rule))
            {
                return Some(rule);
            }
        }
        None
    }

    /// Closes or reopens `lit` in every rule that holds it.
    fn recount(&mut self, lit: Lit, change: i32) {
        for &rule in self.rules.occurrences.of(lit) {
            let open = &mut self.open[rule as usize];
            open.count = open.count.wrapping_add_signed(change);
            open.mixed ^= lit.code();
        }
    }

    fn retract_assumptions(&mut self) {
        for place in self.settled..self.taken {
            self.recount(!self.facts.order[place].0, 1);
        }
        self.taken = self.settled;
        self.facts.keep_first(self.settled);
    }
}

impl Search for Forward<'_> {
    fn derive(&mut self, assumed: &[Lit], goals: &[Lit]) -> Option<Conclusion> {
        let contradiction = self.contradiction.or_else(|| {
            self.retract_assumptions();
            for &lit in assumed {
                self.facts.add(lit, Reason::Assumed);
            }
            self.chain()
        });
        let earliest = goals
            .iter()
            .filter_map(|&goal| Some((self.facts.places[goal]?, goal)))
            .min();
        earliest
            .map(|(_, goal)| Conclusion::Goal(goal))
            .or(contradiction.map(Conclusion::Contradiction))
    }

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn model(&self) -> Model {
        Model::from_fn(self.rules.clauses.variable_count(), |var| {
            self.facts.has(var.positive())
        })
    }
}
