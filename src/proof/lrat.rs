//! Checking LRAT in one pass. Each lemma lists the clauses that propagate to its conflict, so nothing is searched.
//!
//! A negative hint names a partner of a RAT lemma, and is followed by the hints for that resolvent. Partners may come
//! in any order, and those that the assignment satisfies may be left out. Memory follows the clauses not yet deleted.
//!
//! The format is from Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient Certified RAT Verification"
//! (CADE 2017).

use rustc_hash::{FxHashMap, FxHashSet};

use super::read::{Action, LratStep, StepReader};
use super::variables::VariableMap;
use super::{CheckError, Flaw, MOST_IDLE_STEPS, Rejection, Shown, poll};
use crate::cnf::{Formula, Lit, LitMap, LitSet};

pub(super) fn check(
    formula: &Formula,
    mut proof: StepReader<'_>,
    stop: &dyn Fn() -> bool,
) -> Result<(), CheckError> {
    let mut checker = Checker {
        variables: VariableMap::new(formula),
        ..Checker::default()
    };
    for (id, clause) in (1..).zip(formula.clauses()) {
        poll(stop)?;
        let clause = checker.translate(clause.iter().map(|lit| lit.to_dimacs()))?;
        checker.insert(id, clause);
    }
    let (mut step, mut idle_steps) = (LratStep::default(), 0);
    while let Some(action) = proof.lrat_step(&mut step)? {
        poll(stop)?;
        if action == Action::Delete {
            let before = checker.clauses.len();
            for &id in &step.hints {
                checker.remove(id);
            }
            idle_steps += usize::from(checker.clauses.len() == before);
            if idle_steps > MOST_IDLE_STEPS + formula.clause_count() {
                return Err(CheckError::Idle);
            }
            continue;
        }
        let lemma = checker.translate(step.literals.iter().copied())?;
        idle_steps = 0;
        let has_witness =
            || matches!(&step.literals[..], [pivot, rest @ ..] if rest.contains(pivot));
        match checker.admit(&lemma, &step) {
            Err(_) if has_witness() => {
                return Err(CheckError::Foreign("an LSR proof, with witnesses"));
            }
            outcome => outcome.map_err(|flaw| proof.reject(flaw))?,
        }
        if lemma.is_empty() {
            return Ok(());
        }
        checker.insert(step.id, lemma);
    }
    if formula.has_empty_clause() {
        Ok(())
    } else {
        Err(Rejection::NoConflict.into())
    }
}

#[derive(Default)]
struct Checker {
    variables: VariableMap,
    /// No clause repeats a literal.
    clauses: FxHashMap<i64, Box<[Lit]>>,
    /// How many clauses hold each literal.
    occurrences: LitMap<usize>,
    /// The literals that are false, in the order in which they became so.
    falsified: LitSet,
}

impl Checker {
    fn translate(&mut self, numbers: impl Iterator<Item = i32>) -> Result<Box<[Lit]>, CheckError> {
        self.falsified.truncate(0);
        for number in numbers {
            self.falsified.insert(self.variables.lit(number)?);
        }
        self.occurrences.resize(self.variables.count(), 0);
        Ok(self.falsified[..].into())
    }

    fn insert(&mut self, id: i64, clause: Box<[Lit]>) {
        for &lit in &clause {
            self.occurrences[lit] += 1;
        }
        self.clauses.insert(id, clause);
    }

    fn remove(&mut self, id: i64) {
        for lit in self.clauses.remove(&id).unwrap_or_default() {
            self.occurrences[lit] -= 1;
        }
    }

    fn admit(&mut self, lemma: &[Lit], step: &LratStep) -> Result<(), Flaw> {
        if step.id <= 0 {
            return Err(Flaw::OutOfRange);
        } else if self.clauses.contains_key(&step.id) {
            return Err(Flaw::TakenNumber(step.id));
        }
        self.falsified.truncate(0);
        if self.follows(lemma, &step.hints)? {
            Ok(())
        } else {
            Err(Flaw::Unjustified(Shown(step.literals.clone())))
        }
    }

    fn follows(&mut self, lemma: &[Lit], hints: &[i64]) -> Result<bool, Flaw> {
        let (shared, groups) = hints.split_at(hints.iter().take_while(|&&hint| hint > 0).count());
        if !falsify(&mut self.falsified, lemma.iter().copied()) || self.reaches_conflict(shared)? {
            return Ok(true);
        }
        let Some(&pivot) = lemma.first() else {
            return Ok(false);
        };

        let length = self.falsified.len();
        let mut partners = FxHashSet::default();
        for group in groups.chunk_by(|_, &next| next > 0) {
            let id = -group[0];
            let partner = self.clauses.get(&id).ok_or(Flaw::UnknownHint(id))?;
            if partner.contains(&!pivot) {
                partners.insert(id);
            }
            let is_consistent = falsify(
                &mut self.falsified,
                partner.iter().copied().filter(|&lit| lit != !pivot),
            );
            if is_consistent && !self.reaches_conflict(&group[1..])? {
                return Ok(false);
            }
            self.falsified.truncate(length);
        }
        let is_true = |&lit: &Lit| lit != !pivot && self.falsified.has(!lit);
        Ok(partners.len() == self.occurrences[!pivot]
            || self.clauses.iter().all(|(id, clause)| {
                !clause.contains(&!pivot) || partners.contains(id) || clause.iter().any(is_true)
            }))
    }

    /// Propagates the hinted clauses in order, and tells whether one of them is false.
    fn reaches_conflict(&mut self, hints: &[i64]) -> Result<bool, Flaw> {
        for &id in hints {
            let clause = self.clauses.get(&id).ok_or(Flaw::UnknownHint(id))?;
            let mut open = clause.iter().filter(|&&lit| !self.falsified.has(lit));
            match (open.next(), open.next()) {
                (None, _) => return Ok(true),
                (Some(&unit), None) => self.falsified.insert(!unit),
                (Some(_), Some(_)) => return Err(Flaw::IdleHint(id)),
            }
        }
        Ok(false)
    }
}

/// Makes all of `literals` false, unless one is true, and tells whether that worked.
fn falsify(falsified: &mut LitSet, mut literals: impl Iterator<Item = Lit>) -> bool {
    literals.all(|lit| {
        falsified.insert(lit);
        !falsified.has(!lit)
    })
}
