//! Forward chaining: facts leave a queue in the order in which they were derived, and each rule counts its literals
//! that no such fact has made false yet. So a search looks at each literal of each rule a fixed number of times.
//!
//! What follows from the rules alone is derived once. What assumptions add is undone before the next search. Once
//! `false` is a fact, no rule fires.

use super::{Facts, Reason, Rules, Search};
use crate::cnf::Lit;

pub(super) struct Forward<'a> {
    rules: &'a Rules<'a>,
    facts: Facts,
    /// How many facts have left the queue.
    taken: usize,
    open: Vec<Open>,
    /// How many facts follow without assumptions.
    settled: usize,
}

/// The literals of a rule that are still open: their number, and their XOR, which names the last one without a look
/// at the clause.
#[derive(Clone, Copy, Default)]
struct Open {
    count: u32,
    mixed: u32,
}

impl<'a> Forward<'a> {
    pub(super) fn new(rules: &'a Rules<'a>) -> Self {
        let count = rules.clauses.clause_count();
        let mut search = Self {
            rules,
            facts: Facts::new(rules),
            taken: 0,
            open: vec![Open::default(); count],
            settled: 0,
        };
        for lit in Lit::all(rules.clauses.variable_count()) {
            search.recount(lit, 1);
        }
        for rule in 0..count as u32 {
            search.fire(rule);
        }
        search.chain();
        search.settled = search.facts.order.len();
        search
    }

    /// Adds the rule's conclusion if its body is derived.
    fn fire(&mut self, rule: u32) {
        let Open { count, mixed } = self.open[rule as usize];
        let mut head = Lit::from_code(mixed);
        if count > 1 || self.facts.has(self.rules.falsum) {
            return;
        } else if count == 0 || self.facts.has(!head) {
            head = self.rules.falsum;
        }
        if self.rules.may_conclude(head) {
            self.facts.add(head, Reason::Rule(rule));
        }
    }

    /// Empties the queue, unless `false` is derived first.
    fn chain(&mut self) {
        while !self.facts.has(self.rules.falsum)
            && let Some(&(fact, _)) = self.facts.order.get(self.taken)
        {
            self.taken += 1;
            self.recount(!fact, -1);
            for &rule in self.rules.occurrences.of(!fact) {
                self.fire(rule);
            }
        }
    }

    /// Closes or opens `lit` in every rule that holds it.
    fn recount(&mut self, lit: Lit, change: i32) {
        for &rule in self.rules.occurrences.of(lit) {
            let open = &mut self.open[rule as usize];
            open.count = open.count.wrapping_add_signed(change);
            open.mixed ^= lit.code();
        }
    }
}

impl Search for Forward<'_> {
    fn derive(&mut self, assumed: &[Lit], goals: &[Lit]) -> Option<Lit> {
        while self.taken > self.settled {
            self.taken -= 1;
            self.recount(!self.facts.order[self.taken].0, 1);
        }
        self.facts.keep_first(self.settled);
        for &lit in assumed {
            self.facts.add(lit, Reason::Assumed);
        }
        self.chain();
        let earliest = goals
            .iter()
            .filter_map(|&goal| self.facts.places[goal])
            .min()?;
        Some(self.facts.order[earliest as usize].0)
    }

    fn facts(&self) -> &Facts {
        &self.facts
    }
}
