//! Forward and backward chaining.
//!
//! Each clause of the premises is a rule: it concludes one of its literals from the negations of all the others, or
//! `false` from the negations of them all. If no clause has two positive literals, rules only ever need to conclude
//! symbols and `false`, and what cannot be derived does not follow. Otherwise they conclude negations too, which is
//! sound but may miss a consequence. The query is proved one clause at a time. Nothing here recurses along a chain.

mod backward;
mod derivation;
mod forward;
mod graph;

pub(crate) use graph::and_or_graph;

use super::{Decision, Method, Report, Setback};
use crate::cnf::{Formula, Lit, LitMap, Model, Occurrences};
use crate::logic::normal::{Distributor, GROWTH_LIMIT, TooLarge};
use crate::logic::{Expr, Premise, Question};
use crate::race::Verdict;
use backward::Backward;
use derivation::Derivation;
use forward::Forward;

/// The clauses of the premises.
struct Rules<'a> {
    clauses: Formula,
    /// For each clause, the premise that it comes from, and the conjunct of that.
    sources: Vec<(&'a Premise, &'a Expr)>,
    occurrences: Occurrences,
    /// The first premise that has a clause with two positive literals.
    not_horn: Option<&'a Premise>,
}

impl<'a> Rules<'a> {
    fn new(question: &'a Question, distributor: &mut Distributor) -> Result<Self, TooLarge> {
        let mut clauses = Formula::with_variables(question.symbols.count());
        let mut sources = Vec::new();
        let mut not_horn = None;
        for premise in &question.premises {
            for conjunct in premise.sentence.conjuncts() {
                for clause in distributor.clauses(conjunct, true)? {
                    clauses.add_clause(&clause);
                    sources.push((premise, conjunct));
                    if clause.iter().filter(|lit| lit.is_positive()).count() > 1 {
                        not_horn.get_or_insert(premise);
                    }
                }
            }
        }

        Ok(Self {
            occurrences: Occurrences::new(&clauses),
            clauses,
            sources,
            not_horn,
        })
    }

    fn are_horn(&self) -> bool {
        self.not_horn.is_none()
    }

    fn may_conclude(&self, lit: Lit) -> bool {
        lit.is_positive() || !self.are_horn()
    }

    /// What the rule needs in order to conclude `head`, or `false` for `None`.
    fn body(&self, rule: u32, head: Option<Lit>) -> impl Iterator<Item = Lit> {
        self.clauses
            .clause(rule as usize)
            .iter()
            .filter(move |&&lit| Some(lit) != head)
            .map(|&lit| !lit)
    }
}

#[derive(Clone, Copy)]
enum Reason {
    Assumed,
    Rule(u32),
}

/// What a search has derived. A rule's body is always derived before its head.
struct Facts {
    /// For each derived literal, its place in `order`.
    places: LitMap<Option<u32>>,
    order: Vec<(Lit, Reason)>,
}

impl Facts {
    fn new(rules: &Rules<'_>) -> Self {
        Self {
            places: LitMap::new(rules.clauses.variable_count(), None),
            order: Vec::new(),
        }
    }

    fn has(&self, lit: Lit) -> bool {
        self.places[lit].is_some()
    }

    fn add(&mut self, lit: Lit, reason: Reason) {
        if !self.has(lit) {
            self.places[lit] = Some(self.order.len() as u32);
            self.order.push((lit, reason));
        }
    }

    fn keep_first(&mut self, count: usize) {
        for (lit, _) in self.order.drain(count..) {
            self.places[lit] = None;
        }
    }
}

/// What a search reached.
#[derive(Clone, Copy)]
enum Conclusion {
    Goal(Lit),
    /// `false`, by this rule.
    Contradiction(u32),
}

trait Search {
    /// Tries to derive one of `goals` or `false`, from the rules and `assumed`.
    fn derive(&mut self, assumed: &[Lit], goals: &[Lit]) -> Option<Conclusion>;

    fn facts(&self) -> &Facts;

    /// After a failure on Horn rules, a model of them and the assumptions in which no goal holds. Otherwise a guess.
    fn model(&self) -> Model;
}

/// By [`Method::Forward`] or [`Method::Backward`].
pub(super) fn decide(question: &Question, method: Method, explain: bool) -> Decision {
    let mut distributor = Distributor::new(GROWTH_LIMIT);
    let rules = &Rules::new(question, &mut distributor)?;
    let query = &distributor.clauses(&question.query, true)?;
    let search: &mut dyn Search = match method {
        Method::Backward => &mut Backward::new(rules),
        _ => &mut Forward::new(rules),
    };
    let mut derivation = Derivation::new(rules, &question.symbols);
    for clause in query {
        let Some(conclusion) = derive_clause(search, rules, clause) else {
            let model = search.model();
            if let Some(premise) = rules.not_horn
                && !question.is_refuted_by(&model)
            {
                return Err(Setback::BeyondMethod(format!(
                    "chaining ran out of rules, and a {} is not Horn",
                    premise.label()
                )));
            }
            let explanation = format!(
                "No chain of rules leads to {}.\n",
                question.symbols.show_clause(clause)
            );
            return Ok(Report::new(
                Verdict::Satisfiable(model),
                explain.then_some(explanation),
            ));
        };
        if explain {
            derivation.add(clause, conclusion, search.facts());
        }
    }
    let explanation = explain.then(|| {
        if method == Method::Backward {
            derivation.tree()
        } else {
            derivation.list()
        }
    });
    Ok(Report {
        verdict: Verdict::Unsatisfiable,
        explanation,
        consistent: rules.are_horn().then(|| search.derive(&[], &[]).is_none()),
    })
}

/// Derives a literal of `clause`, or a contradiction from denying it.
fn derive_clause(search: &mut dyn Search, rules: &Rules<'_>, clause: &[Lit]) -> Option<Conclusion> {
    let denied = clause
        .iter()
        .map(|&lit| !lit)
        .filter(|&lit| rules.may_conclude(lit));
    let goals: Vec<Lit> = clause
        .iter()
        .copied()
        .filter(|&lit| rules.may_conclude(lit))
        .collect();
    // Among Horn rules the assumptions are the antecedents of the query. Elsewhere a proof reads better without them.
    let direct = if rules.are_horn() {
        None
    } else {
        search.derive(&[], &goals)
    };
    direct.or_else(|| search.derive(&denied.collect::<Vec<_>>(), &goals))
}
