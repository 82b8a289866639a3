//! How the simplifier takes in the [extra clauses](crate::engine::ExtraClauses) that other engines have found.

use std::sync::atomic::Ordering::SeqCst;

use rustc_hash::FxHashMap;

use super::instance::Cdcl;
use super::team::CdclTeam;
use crate::cnf::{Formula, Lit, Var};

#[derive(Default)]
pub(super) struct Intake {
    /// How many batches have been searched for implied ones, and how many for the others.
    seen_implied: usize,
    seen_others: usize,
    /// The race's ticks that must still pass before it takes the others, and whether it has begun to.
    patience: u64,
    takes_others: bool,
    /// The solver's variable for each helper variable of the extra clauses.
    helper_variables: FxHashMap<Var, Var>,
}

impl Intake {
    pub(super) fn new(team: &CdclTeam<'_>) -> Self {
        let patience =
            team.options.extra_clause_patience * team.task.formula.literal_count() as u64;
        Self {
            patience: patience.saturating_sub(team.earlier.age),
            ..Self::default()
        }
    }

    /// Takes the batches that are due before a slice of `ticks`. Tells whether any was not implied, and so may lose
    /// models or have helper variables.
    pub(super) fn take(&mut self, team: &CdclTeam<'_>, solver: &mut Cdcl, ticks: u64) -> bool {
        for batch in team.extra_clauses.since(self.seen_implied) {
            self.seen_implied += 1;
            if batch.is_implied {
                solver.tracer().proof.rely_on(&batch.derivation);
                solver.add_implied(&batch.clauses);
            }
        }
        self.patience = self.patience.saturating_sub(ticks);
        self.takes_others =
            self.takes_others || self.patience == 0 && team.repeats_earlier_batches();
        if !self.takes_others {
            return false;
        }
        let batches = team.extra_clauses.since(self.seen_others);
        self.seen_others += batches.len();
        for batch in batches.iter().filter(|batch| !batch.is_implied) {
            team.has_taken_batches.store(true, SeqCst);
            solver.tracer().proof.rely_on(&batch.derivation);
            for clause in batch.clauses.clauses() {
                let own = |&lit: &Lit| match lit.var().index() < team.task.formula.variable_count()
                {
                    true => lit,
                    false => self.helper(lit.var(), solver).with_sign_of(lit),
                };
                let clause: Vec<Lit> = clause.iter().map(own).collect();
                solver.add_clause(&clause);
            }
        }
        batches.iter().any(|batch| !batch.is_implied)
    }

    fn helper(&mut self, var: Var, solver: &mut Cdcl) -> Var {
        *self.helper_variables.entry(var).or_insert_with(|| {
            let own = solver.add_variable();
            solver.tracer().identify(own, var);
            own
        })
    }
}

impl CdclTeam<'_> {
    /// The extra clauses that are not implied, and that the search may rest on.
    pub(super) fn batches_taken(&self) -> Vec<Formula> {
        if !self.has_taken_batches.load(SeqCst) {
            return self.earlier_batches().to_vec();
        }
        let posted = self.extra_clauses.not_implied();
        posted.map(|batch| batch.clauses.clone()).collect()
    }

    /// Those that earlier runs took.
    fn earlier_batches(&self) -> &[Formula] {
        self.earlier
            .search
            .as_ref()
            .map_or(&[], |saved| &saved.batches)
    }

    /// Whether this run has posted again what the earlier ones took. Otherwise the two together might lose all models.
    fn repeats_earlier_batches(&self) -> bool {
        let mut posted = self.extra_clauses.not_implied();
        let is_next = |earlier: &Formula| {
            posted
                .next()
                .is_some_and(|batch| batch.clauses.clauses().eq(earlier.clauses()))
        };
        self.earlier_batches().iter().all(is_next)
    }
}
