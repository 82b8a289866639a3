//! One clause-learning solver: search and simplification in turn, over a formula that may grow between calls.
//!
//! Its methods take external variables. One that was eliminated comes back, with its clauses, when a new clause or an
//! assumption names it. A proof must hold each clause that is added, and is valid only if nothing is assumed.

mod calls;
mod parts;
mod saving;
mod theories;

use rand_xoshiro::rand_core::SeedableRng;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use saving::Snapshot;

use super::options::Options;
use super::search::{Halt, LuckyPhases, Search, Trace};
use super::simplify::{Simplifier, Tidier};
use super::store::{Kind, Mapped, Store, Tracer};
use crate::cnf::{Formula, Lit, LitMap, Model, Var};
use crate::engine::{Counters, Rng, StepTracer, Stop};
use crate::proof::ProofWriter;

/// The ticks of search between two looks at the stop signal.
const POLL_TICKS: u64 = 700_000;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// [`Cdcl::model`] gives the model.
    Satisfied,
    /// The clauses contradict these assumptions; none, if they contradict each other.
    Refuted(Vec<Lit>),
    Paused,
}

#[derive(Default)]
pub(crate) struct Cdcl {
    store: Store,
    search: Search,
    simplifier: Simplifier,
    tidier: Tidier,
    assumptions: Vec<Lit>,
    /// Whether the search has the internal literals of the assumptions.
    is_informed: bool,
    /// The external variables to decide first. They are never eliminated.
    preferred: Vec<Lit>,
    /// The external variables that parts still to come will name. They are not eliminated either.
    frozen: Vec<Lit>,
    /// The variables that have come back, and whose clauses have not.
    reactivated: Vec<Var>,
    /// The phases that every decision follows. Their variables are never eliminated.
    forced: FxHashMap<Var, Lit>,
    /// How often the caller has frozen each variable, less how often it has melted it.
    freezes: FxHashMap<Var, u64>,
    /// `None` once the caller has said where to search.
    lucky: Option<LuckyPhases>,
    /// The ticks that callers have granted. What the store has done beyond them is taken out of the next grant.
    granted: u64,
    imported: u64,
    scratch: Vec<Lit>,
    in_scratch: LitMap<bool>,
}

impl Cdcl {
    /// A solver for `formula`, which has no empty clause and none that names a variable twice.
    pub(crate) fn new(formula: &Formula, options: Options, rng: Rng, proof: ProofWriter) -> Self {
        Self::around(
            Store::load(formula, Tracer::new(formula, proof)),
            options,
            rng,
        )
    }

    pub(super) fn around(mut store: Store, options: Options, mut rng: Rng) -> Self {
        store.options = options;
        Self {
            store,
            simplifier: Simplifier::new(&options, Rng::from_rng(&mut rng)),
            lucky: options
                .lucky
                .then(|| LuckyPhases::new(Rng::from_rng(&mut rng))),
            search: Search::new(options, rng),
            ..Self::default()
        }
    }

    pub(crate) fn add_variable(&mut self) -> Var {
        self.store.add_variables(1);
        Var::new(self.variables() - 1)
    }

    /// Adds any clause at all over known variables.
    pub(crate) fn add_clause(&mut self, clause: &[Lit]) {
        self.tidier.added += usize::from(self.add_if_open(clause, None));
    }

    /// Adds a clause that the caller will not retire, and so gives no reason for a clean-up. Tells whether it is open.
    pub(crate) fn add_lasting(&mut self, clause: &[Lit]) -> bool {
        self.add_if_open(clause, None)
    }

    /// Adds clauses that the formula implies and the proof holds. If they are many, they are worth
    /// bringing variables back for, and simplifying again. A few are added only where they fit.
    pub(crate) fn add_implied(&mut self, clauses: &Formula) {
        let news: Vec<&[Lit]> = clauses
            .clauses()
            .filter(|clause| !self.is_trivial(clause))
            .collect();
        if news.len() * self.store.options.implied_density >= self.variables() {
            for clause in news {
                self.add_clause(clause);
            }
            self.simplifier.hurry();
        } else {
            for clause in news {
                self.add_if_open(clause, Some(Kind::Irredundant));
            }
        }
    }

    /// Whether a short clause states a unit or an equivalence that is known.
    fn is_trivial(&mut self, clause: &[Lit]) -> bool {
        let mapping = &mut self.store.mapping;
        clause
            .iter()
            .any(|&lit| mapping.resolve(lit) == Mapped::Fixed(true))
            || matches!(*clause, [a, b] if mapping.resolve(a) == mapping.resolve(!b))
    }

    /// Sets the assumptions for the calls to [`Cdcl::solve`] that follow.
    pub(crate) fn assume(&mut self, assumptions: &[Lit]) {
        self.reactivate(assumptions);
        assumptions.clone_into(&mut self.assumptions);
        self.is_informed = false;
    }

    /// Makes the search start over from these values. An eliminated variable comes back, to have a say.
    pub(crate) fn set_phases(&mut self, phases: &[Lit]) {
        self.steer();
        self.reactivate(phases);
        self.grow_search();
        for internal in self.store.mapping.internal_literals(phases) {
            self.search.phases.set(internal);
        }
    }

    /// Makes these the first decisions of focused and of stable mode, where their variables are still there.
    pub(crate) fn start_from(&mut self, orders: [&[Lit]; 2]) {
        self.steer();
        self.grow_search();
        let [focused, stable] = orders.map(|order| self.store.mapping.internal_literals(order));
        self.search.start_from([&focused, &stable]);
    }

    /// Decides the variables of `lits` before all others from now on.
    pub(crate) fn prefer(&mut self, lits: &[Lit]) {
        self.undo_decisions();
        self.lucky.take_if(|_| !lits.is_empty());
        self.reactivate(lits);
        lits.clone_into(&mut self.preferred);
        self.search.prefer(&self.store, &[]);
    }

    /// Tells `tracer` each step of search. Guessing a model has no steps to tell, so it is left out.
    pub(super) fn trace(&mut self, tracer: StepTracer) {
        self.search.trace = Some(Trace::new(tracer));
        self.lucky = None;
    }

    /// Takes in a clause that keeps the formula satisfiable if it is, and that the proof holds, unless it names an
    /// eliminated variable. The glue that it had elsewhere says little here, and its first use will tell.
    pub(super) fn import(&mut self, clause: &[Lit]) {
        let glue = clause.len() as u32 - 1;
        self.imported += u64::from(self.add_if_open(clause, Some(Kind::Learned { glue })));
    }

    /// How many external variables there are.
    pub(crate) fn variables(&self) -> usize {
        self.store.mapping.external_variables()
    }

    pub(crate) fn tracer(&mut self) -> &mut Tracer {
        &mut self.store.tracer
    }

    /// Works for about `ticks`.
    pub(crate) fn solve(&mut self, ticks: u64, stop: &Stop) -> Status {
        self.solve_until(self.granted.saturating_add(ticks), stop)
    }

    /// Works until it has used about `ticks` in all.
    pub(crate) fn solve_until(&mut self, ticks: u64, stop: &Stop) -> Status {
        self.granted = ticks;
        self.simplifier.extension.forget_values();
        self.restore();
        if self.store.is_refuted() {
            return Status::Refuted(Vec::new());
        }
        self.grow_search();
        if self.tidier.is_due(&self.store, &self.search) && self.return_to_root() {
            self.tidier.run(&mut self.store, &mut self.search, stop);
            self.after_renumbering();
        } else if self.tidier.needs_collection(&self.store) && self.return_to_root() {
            self.search.collect(&mut self.store);
        }
        let status = self.take_turns(stop);
        if status != Status::Paused || stop.is_requested() {
            self.granted = self.store.ticks();
        }
        status
    }

    fn take_turns(&mut self, stop: &Stop) -> Status {
        loop {
            self.attach_theories();
            if self.store.is_refuted() {
                return Status::Refuted(Vec::new());
            } else if self.store.ticks() >= self.granted || stop.is_requested() {
                return Status::Paused;
            } else if !self.is_informed
                && let Some(status) = self.place_assumptions()
            {
                return status;
            }
            let rounds = self.simplifier.rounds;
            if self.search.assumptions.lits.is_empty()
                && self
                    .lucky
                    .as_ref()
                    .is_some_and(|lucky| lucky.is_due(rounds))
                && self.return_to_root()
                && let Some(lucky) = &mut self.lucky
            {
                lucky.attempt(&mut self.store, rounds, self.search.ticks, stop);
            }
            if !self.preferred.is_empty() && !self.search.has_preferred() {
                let internal = self.store.mapping.internal_literals(&self.preferred);
                self.search.prefer(&self.store, &internal);
            }
            let ticks = self.granted.min(self.store.ticks() + POLL_TICKS);
            let conflicts = self.simplifier.due_at(&self.store, &self.search);
            match self.search.run(&mut self.store, ticks, conflicts, stop) {
                Halt::Satisfied => return Status::Satisfied,
                Halt::Failed(assumption) => return self.refuted_under(assumption),
                Halt::Budget => self.granted = self.store.ticks(),
                Halt::Conflicts => self.simplify(stop),
                Halt::Refuted | Halt::Ticks => {}
            }
        }
    }

    /// The model that the last call to [`Cdcl::solve`] found, over all external variables.
    pub(crate) fn model(&mut self) -> Model {
        self.simplifier
            .extension
            .extend(&mut self.store.mapping, |lit| self.store.trail.is_true(lit))
    }

    /// The assignment that a paused search has got furthest with, over all external variables.
    pub(super) fn best_assignment(&mut self) -> Model {
        self.grow_search();
        let Store { mapping, trail, .. } = &mut self.store;
        let is_true = |lit: Lit| {
            if trail.is_fixed(lit) {
                trail.is_true(lit)
            } else {
                self.search.phases.is_best(lit)
            }
        };
        self.simplifier.extension.extend(mapping, is_true)
    }

    /// Offers a paused search an assignment of external variables to start its next walk from.
    pub(super) fn suggest(&mut self, assignment: &Model) {
        self.grow_search();
        for internal in self
            .store
            .mapping
            .internal_literals(&Vec::from_iter(assignment.literals()))
        {
            self.search.phases.suggest(internal);
        }
    }

    pub(crate) fn counters(&self) -> Counters {
        vec![
            ("conflicts", self.search.conflicts),
            ("decisions", self.search.decisions),
            ("propagations", self.store.propagations),
            ("restarts", self.search.restarts.count),
            ("simplifications", self.simplifier.rounds),
            ("imported", self.imported),
            ("ticks", self.store.ticks()),
        ]
    }

    pub(crate) fn bytes(&self) -> usize {
        self.store.bytes() + self.simplifier.extension.bytes()
    }

    pub(crate) fn shed_memory(&mut self) {
        if self.return_to_root() {
            self.search.shed_clauses(&mut self.store);
        }
    }

    fn return_to_root(&mut self) -> bool {
        self.search.return_to_root(&mut self.store)
    }

    fn undo_decisions(&mut self) {
        self.search.backtrack(&mut self.store, 0);
    }

    /// Starts over from level 0 for a caller that has a say in the search, which lucky phases would ignore.
    fn steer(&mut self) {
        self.undo_decisions();
        self.lucky = None;
    }

    /// Tells the search of the store's new variables, which it will decide first.
    fn grow_search(&mut self) {
        self.search.grow_to(self.store.variables(), true);
    }

    /// Finishes what new clauses and assumptions have begun.
    fn catch_up(&mut self) {
        self.restore();
        self.grow_search();
    }

    fn simplify(&mut self, stop: &Stop) {
        if self.return_to_root() {
            let mut frozen = [&self.preferred[..], &self.frozen, &self.assumptions].concat();
            frozen.extend(self.forced.values());
            frozen.extend(self.freezes.keys().map(|var| var.positive()));
            if let Some(theories) = self.store.theories() {
                frozen.extend(theories.frozen());
            }
            let frozen = self.store.mapping.internal_literals(&frozen);
            self.simplifier
                .run(&mut self.store, &mut self.search, &frozen, stop);
            self.after_renumbering();
        }
    }

    /// Adds a clause unless it is true for good, and tells whether it did. One that is `optional`, and of that kind, is
    /// not added if it names an eliminated variable. Any other is irredundant, and brings that back.
    fn add_if_open(&mut self, clause: &[Lit], optional: Option<Kind>) -> bool {
        if optional == Some(Kind::Irredundant)
            || optional.is_none() && self.store.tracer.has_proof()
        {
            self.undo_decisions();
        }
        self.store.accesses += clause.len() as u64;
        self.in_scratch
            .resize(self.store.variables() + clause.len(), false);
        self.scratch.clear();
        let is_open = !self.store.is_refuted()
            && clause.iter().all(|&lit| {
                let internal = match self.store.mapping.resolve(lit) {
                    Mapped::Internal(internal) => internal,
                    Mapped::Fixed(value) => return !value,
                    Mapped::Eliminated(_) if optional.is_some() => return false,
                    Mapped::Eliminated(root) => self.bring_back(root),
                };
                if self.store.trail.is_fixed(internal) {
                    return self.store.trail.is_false(internal);
                }
                if !std::mem::replace(&mut self.in_scratch[internal], true) {
                    self.scratch.push(internal);
                }
                !self.in_scratch[!internal]
            });
        for &lit in &self.scratch {
            self.in_scratch[lit] = false;
        }
        if is_open {
            // A proof must hear of each unit at once, which it does only at level 0.
            if optional.is_some() && self.scratch.len() < 2 {
                self.undo_decisions();
            }
            if self.store.trail.level() > 0 {
                self.grow_search();
            }
            self.search.insert(
                &mut self.store,
                &mut self.scratch,
                optional.unwrap_or(Kind::Irredundant),
            );
        }
        is_open
    }

    /// The new internal literal of an eliminated one. [`Cdcl::restore`] must follow.
    fn bring_back(&mut self, root: Lit) -> Lit {
        self.reactivated.push(root.var());
        self.store.reactivate(root.var()).with_sign_of(root)
    }

    fn reactivate(&mut self, lits: &[Lit]) {
        for &lit in lits {
            if let Mapped::Eliminated(external) = self.store.mapping.resolve(lit) {
                self.bring_back(external);
            }
        }
    }

    /// Puts back the clauses of reactivated variables, which may reactivate others.
    fn restore(&mut self) {
        while let Some(var) = self.reactivated.pop() {
            let variables = self.variables();
            for clause in self.simplifier.extension.take(var, variables).clauses() {
                self.add_clause(clause);
            }
        }
    }

    /// Hands the assumptions to the search, unless the trail answers for them as it is.
    fn place_assumptions(&mut self) -> Option<Status> {
        self.scratch.clear();
        for &assumption in &self.assumptions {
            match self.store.mapping.resolve(assumption) {
                Mapped::Internal(internal) => self.scratch.push(internal),
                Mapped::Fixed(true) => {}
                Mapped::Fixed(false) => return Some(Status::Refuted(vec![assumption])),
                Mapped::Eliminated(_) => {
                    unreachable!("assumed variables are reactivated and then frozen")
                }
            }
        }
        // A model that earlier assumptions have shaped may disobey forced phases.
        if self.store.is_satisfied()
            && self.forced.is_empty()
            && self
                .scratch
                .iter()
                .all(|&lit| self.store.trail.is_true(lit))
        {
            return Some(Status::Satisfied);
        }
        self.is_informed = true;
        let failed = self.search.assume(&mut self.store, &self.scratch)?;
        Some(self.refuted_under(failed))
    }

    /// The answer, now that the internal assumption `failed` is false.
    fn refuted_under(&mut self, failed: Lit) -> Status {
        let mut culprits =
            FxHashSet::from_iter(self.search.analyser.failed_assumptions(&self.store, failed));
        // Several assumptions may have become one internal literal, and the first of them is enough.
        let names_a_culprit = |&assumption: &Lit| matches!(self.store.mapping.resolve(assumption), Mapped::Internal(lit) if culprits.remove(&lit));
        Status::Refuted(
            self.assumptions
                .iter()
                .copied()
                .filter(names_a_culprit)
                .collect(),
        )
    }
}
