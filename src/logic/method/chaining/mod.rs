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
use crate::cnf::{Formula, Lit, LitMap, Model, Occurrences, Var};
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
    /// The literal that stands for `false` as a fact or a goal. Its variable is the first that is no symbol.
    falsum: Lit,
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
            falsum: Var::new(question.symbols.count()).positive(),
            not_horn,
        })
    }

    fn are_horn(&self) -> bool {
        self.not_horn.is_none()
    }

    fn may_conclude(&self, lit: Lit) -> bool {
        lit.is_positive() || !self.are_horn()
    }

    /// What the rule needs in order to conclude `head`.
    fn body(&self, rule: u32, head: Lit) -> impl Iterator<Item = Lit> {
        self.clauses
            .clause(rule as usize)
            .iter()
            .filter(move |&&lit| lit != head)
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
            places: LitMap::new(rules.clauses.variable_count() + 1, None),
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

trait Search {
    /// One of `goals` that follows from the rules and `assumed`. The last goal must be `false`.
    fn derive(&mut self, assumed: &[Lit], goals: &[Lit]) -> Option<Lit>;

    fn facts(&self) -> &Facts;

    /// After a failure on Horn rules, whether `symbol` is true in a model of them and the assumptions in which no goal
    /// holds. Otherwise a guess.
    fn holds(&self, symbol: Lit) -> bool {
        self.facts().has(symbol)
    }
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
            let model =
                Model::from_fn(question.symbols.count(), |var| search.holds(var.positive()));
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
        let mut text = if method == Method::Backward {
            derivation.tree()
        } else {
            derivation.list()
        };
        if query.is_empty() {
            text += "  The query is a tautology, and needs no rule.\n";
        }
        text
    });
    Ok(Report {
        verdict: Verdict::Unsatisfiable,
        explanation,
        consistent: rules
            .are_horn()
            .then(|| search.derive(&[], &[rules.falsum]).is_none()),
    })
}

/// Derives a literal of `clause`, or a contradiction from denying it.
fn derive_clause(search: &mut dyn Search, rules: &Rules<'_>, clause: &[Lit]) -> Option<Lit> {
    let concludable = |negated| {
        let literals = clause.iter().map(|lit| lit.negated_if(negated));
        Vec::from_iter(literals.filter(|&lit| rules.may_conclude(lit)))
    };
    let (mut goals, denials) = (concludable(false), concludable(true));
    goals.push(rules.falsum);
    // Among Horn rules the assumptions are the antecedents of the query. Elsewhere a proof reads better without them.
    if !rules.are_horn()
        && let direct @ Some(_) = search.derive(&[], &goals)
    {
        return direct;
    }
    search.derive(&denials, &goals)
}
