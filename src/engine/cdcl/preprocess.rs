//! Simplification without search, for another solver to take over.

use rand_xoshiro::rand_core::SeedableRng;

use super::options::Options;
use super::search::Search;
use super::simplify::Simplifier;
use super::store::{Store, Tracer};
use crate::cnf::{Formula, Lit, Var};
use crate::engine::{Rng, Stop};

/// A simplified formula and the way back, both over the variables of the original.
pub(crate) struct Preprocessed {
    pub(crate) clauses: Formula,
    /// The reconstruction stack. From the last clause to the first, one that is false has its first literal made true.
    pub(crate) stack: Formula,
}

/// Simplifies a task's formula, and keeps the values that its models give to `frozen`. `None` if it is refuted.
///
/// Counting relies on more: each model of the result extends to one of `formula`, with no value changed that it names.
pub(crate) fn preprocess(formula: &Formula, frozen: &[Var], stop: &Stop) -> Option<Preprocessed> {
    // Every round eliminates, and never at the price of more clauses or variables.
    let options = Options {
        eliminate_interval: 0,
        growth_limit: 0,
        factor: false,
        ..Options::default()
    };
    let mut store = Store::load(formula, Tracer::default());
    store.options = options;
    let mut search = Search::new(options, Rng::seed_from_u64(0));
    let mut simplifier = Simplifier::new(&options, Rng::seed_from_u64(0));
    search.grow_to(store.variables(), true);
    let frozen = Vec::from_iter(frozen.iter().map(|var| var.positive()));
    for _ in 0..options.preprocess_rounds {
        if !search.return_to_root(&mut store) {
            break;
        }
        let before = store.irredundant_literals;
        let frozen = store.mapping.internal_literals(&frozen);
        simplifier.run(&mut store, &mut search, &frozen, stop);
        if store.irredundant_literals + before / options.preprocess_yield >= before {
            break;
        }
    }
    if !search.return_to_root(&mut store) {
        return None;
    }

    let mut clauses = store.to_external_formula();
    let mut stack = Formula::new();
    for var in formula.variables() {
        stack.add_clauses(definition(&mut store, var.positive()));
    }
    for own in frozen {
        clauses.add_clauses(definition(&mut store, own));
    }
    for clause in simplifier.extension.clauses() {
        let representatives = Vec::from_iter(clause.map(|lit| store.representative(lit)));
        if !representatives.contains(&Err(true)) {
            stack.add_clause(&Vec::from_iter(representatives.into_iter().flatten()));
        }
    }
    Some(Preprocessed { clauses, stack })
}

/// The clauses that tie `own` to its representative, each with that variable first.
fn definition(store: &mut Store, own: Lit) -> Vec<Vec<Lit>> {
    match store.representative(own) {
        Ok(other) if other == own => Vec::new(),
        Ok(other) => vec![vec![own, !other], vec![!own, other]],
        Err(value) => vec![vec![own.negated_if(!value)]],
    }
}
