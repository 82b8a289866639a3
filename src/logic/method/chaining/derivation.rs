//! The steps of a chaining search that its conclusions rest on, as a numbered list or as a tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Conclusion, Facts, Reason, Rules};
use crate::cnf::Lit;
use crate::logic::method::listing::{citations, indented, numbered};
use crate::logic::{Expr, Symbols};
use crate::sorting::ColdSort;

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

    /// Adds the steps by which a search settled `clause`.
    pub(super) fn add(&mut self, clause: &'a [Lit], conclusion: Conclusion, facts: &Facts) {
        let roots = match conclusion {
            Conclusion::Goal(goal) => vec![goal],
            Conclusion::Contradiction(rule) => self.rules.body(rule, None).collect(),
        };
        let first_new = self.steps.len();
        for (_, fact, reason) in self.ancestors(roots, facts) {
            self.push(Some(fact), reason);
            self.established.insert(fact, self.steps.len() - 1);
        }
        let last = match conclusion {
            Conclusion::Goal(goal) => self.established[&goal],
            Conclusion::Contradiction(rule) => self.push(None, Reason::Rule(rule)),
        };
        self.results.push((clause, last));
        for step in &self.steps[first_new..] {
            if step.is_hypothetical
                && let Some(fact) = step.fact
            {
                self.established.remove(&fact);
            }
        }
    }

    /// The facts behind `pending` that have no step yet, in the order in which they were derived.
    fn ancestors(&self, mut pending: Vec<Lit>, facts: &Facts) -> Vec<(u32, Lit, Reason)> {
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        while let Some(fact) = pending.pop() {
            if let Some(place) = facts.places[fact]
                && !self.established.contains_key(&fact)
                && seen.insert(fact)
            {
                let (_, reason) = facts.order[place as usize];
                found.push((place, fact, reason));
                if let Reason::Rule(rule) = reason {
                    pending.extend(self.rules.body(rule, Some(fact)));
                }
            }
        }
        found.sort_cold_by_key(|&(place, ..)| place);
        found
    }

    fn push(&mut self, fact: Option<Lit>, reason: Reason) -> usize {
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
        self.steps.push(Step {
            fact,
            reason,
            uses,
            is_hypothetical,
        });
        self.steps.len() - 1
    }

    pub(super) fn list(&self) -> String {
        let line = |step: &Step| {
            let uses = if step.uses.is_empty() {
                String::new()
            } else {
                format!(", with {}", citations(step.uses.clone()))
            };
            (
                self.symbols.show_clause(step.fact.as_slice()),
                self.justification(step) + &uses,
            )
        };
        let mut text = numbered("Forward chaining:", self.steps.iter().map(line));
        for &(clause, last) in &self.results {
            if self.needs_summing_up(clause, last) {
                text += &format!(
                    "So {}, by {}.\n",
                    self.symbols.show_clause(clause),
                    last + 1
                );
            }
        }
        text + self.note_on_empty_query()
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
                let is_repeat =
                    std::mem::replace(&mut is_shown[index], true) && !step.uses.is_empty();
                let reason = if is_repeat {
                    "shown above".to_owned()
                } else {
                    self.justification(step)
                };
                text += &indented(
                    depth,
                    &format!(
                        "{}: {reason}",
                        self.symbols.show_clause(step.fact.as_slice())
                    ),
                );
                if !is_repeat {
                    pending.extend(step.uses.iter().rev().map(|&used| (depth + 1, used)));
                }
            }
        }
        text + self.note_on_empty_query()
    }

    /// Whether the clause says something other than its last step does.
    fn needs_summing_up(&self, clause: &[Lit], last: usize) -> bool {
        clause != self.steps[last].fact.as_slice()
    }

    fn note_on_empty_query(&self) -> &'static str {
        if self.results.is_empty() {
            "  The query is a tautology, and needs no rule.\n"
        } else {
            ""
        }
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
