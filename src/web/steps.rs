//! The view *Step*: every step of DPLL and of WalkSAT on one small formula.

use std::sync::{Arc, Mutex};

use serde::Deserialize;
use serde_json::{Value, json};

use super::input::{Problem, numbers};
use super::{chosen, host, solve};
use crate::cnf::{Formula, Lit};
use crate::engine::dpll::Branching;
use crate::engine::walk::WalkRule;
use crate::engine::{Move, Traced};
use crate::io::Failure;
use crate::platform::lock;
use crate::race::{EngineKind, Event, Race, Verdict};

/// More cannot be taken in at a glance. SATLIB's formulas of 50 variables fit.
const VARIABLE_LIMIT: usize = 60;
const CLAUSE_LIMIT: usize = 250;
const LITERAL_LIMIT: usize = 2000;

/// The steps of each engine that are kept.
const STEP_LIMIT: usize = 5000;

#[derive(Deserialize)]
pub(super) struct Request {
    branch: String,
    rule: String,
    noise: f64,
    flips: u64,
    seed: u64,
}

impl Request {
    pub(super) fn answer(self, Problem { formula, .. }: Problem) -> Result<(), Failure> {
        for (count, limit, noun) in [
            (formula.variable_count(), VARIABLE_LIMIT, "variables"),
            (formula.clause_count(), CLAUSE_LIMIT, "clauses"),
            (formula.literal_count(), LITERAL_LIMIT, "literals"),
        ] {
            if count > limit {
                return Err(format!(
                    "this formula is too large to step through: it has {count} {noun}, and the limit is {limit}"
                )
                .into());
            }
        }
        let mut race = Race::new().seed(self.seed).max_flips(self.flips);
        race.branching = chosen(&self.branch, &[Branching::First, Branching::Weighted])?;
        race.walk.rule = Some(chosen(&self.rule, &[WalkRule::Skc, WalkRule::Textbook])?);
        race.walk.noise = Some(self.noise);
        let clauses = formula.clauses().map(|lits| numbers(lits.iter().copied()));
        host::reply(json!({
            "variables": formula.variable_count(),
            "clauses": Vec::from_iter(clauses),
            "dpll": trace(&race, EngineKind::Dpll, &formula)?,
            "walksat": trace(&race, EngineKind::WalkSat, &formula)?,
        }));
        Ok(())
    }
}

/// The engine's steps, and its verdict if they reach one.
fn trace(race: &Race, engine: EngineKind, formula: &Formula) -> Result<Value, Failure> {
    let mut race = race.clone().engines([engine]).interrupt(Default::default());
    let steps = Arc::new(Mutex::new(Vec::new()));
    let (kept, overflow) = (Arc::clone(&steps), race.interrupt.clone());
    race.traced = Some(engine);
    race.observer = Some(Arc::new(move |event| match (event, lock(&kept)) {
        (Event::Traced(step), mut kept) if kept.len() < STEP_LIMIT => kept.push(described(step)),
        (Event::Traced(_), _) => overflow.raise(),
        _ => {}
    }));
    let mut verdict = race.run(formula)?.verdict;
    if race.interrupt.is_raised() {
        verdict = Verdict::Unknown;
    }
    Ok(json!({ "steps": *lock(&steps), "verdict": solve::word(&verdict) }))
}

/// The step's line of `--trace`, whose first word tells its kind; the literals that it makes true; and its clause.
fn described(traced: Traced<'_>) -> Value {
    let (lits, clause): (&[Lit], &[Lit]) = match &traced.step {
        Move::Branch(lit) | Move::Pure(lit) | Move::Backtrack(lit) => (&[*lit], &[]),
        Move::Unit(lit, clause) | Move::Flip { lit, clause, .. } => (&[*lit], clause),
        Move::Conflict(clause) => (&[], clause),
        Move::Start(lits) => (lits, &[]),
        _ => (&[], &[]),
    };
    let [lits, clause] =
        [lits, clause].map(|lits| numbers(lits.iter().map(|&lit| traced.in_input(lit))));
    let line = traced.describe(|lit| lit.to_string());
    let mut step = json!({ "line": line, "depth": traced.depth, "lits": lits, "clause": clause });
    if let Move::Flip {
        breaks, is_random, ..
    } = traced.step
    {
        step["breaks"] = breaks.into();
        step["isRandom"] = is_random.into();
    }
    step
}
