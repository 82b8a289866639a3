//! A user's propagator, after IPASIR-UP (Fazekas, Niemetz, Preiner, Kirchweger, Szeider and Biere, SAT 2023).
//!
//! The user's variables have names of their own. Simplification may fix them, or give several one internal variable, and
//! the user notices neither. Every answer is checked against the contract. After a breach or a panic nothing that was
//! learned can be trusted, so the propagator is no longer called, and the store is refuted to end the search. Callers
//! must look at [`User::error`] before they believe a result.

use std::any::Any;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::contract::{Context, Finding, Theory};
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::Stop;
use crate::engine::cdcl::store::{Kind, Reason, Trail};

/// What one turn of a propagator is taken to cost.
const TURN_TICKS: usize = 500;

/// Constraints of your own, which take part in the search of a [`Solver`](crate::Solver).
///
/// It hears of the values of the variables that it [observes](crate::Solver::observe), and may name no others. Those
/// values form a stack of levels. What is assigned at level 0 stays for good. `examples/hamilton.rs` is a whole program.
#[allow(unused_variables)]
pub trait Propagator: Any + Send {
    /// `lit` has become true at the current level. An assumption is a decision too.
    fn notify_assignment(&mut self, lit: Lit, is_decision: bool) {}

    /// A level starts. The first one is 1.
    fn notify_new_level(&mut self) {}

    /// The levels above `level` are undone, with all that was assigned in them.
    fn notify_backtrack(&mut self, level: usize) {}

    /// The next thing that follows, if there is one. It is asked after all notifications, and again until it gives `None`.
    /// What could have been said earlier may be said late.
    fn propagate(&mut self) -> Option<Inference>;

    /// The clause behind an [`Inference::Implied`]: `lit`, and literals that were false when that was given. It is asked
    /// for only if it is needed, and before the level of that inference is undone.
    fn reason(&mut self, lit: Lit) -> Vec<Lit> {
        Vec::new()
    }

    /// The next decision. With `None` or an assigned literal, the solver makes its own.
    fn decide(&mut self) -> Option<Lit> {
        None
    }

    /// Whether a model of the clauses is acceptable. `model` has the true literal of each observed variable, in order.
    /// After a refusal, [`Propagator::propagate`] must give a clause, a false literal or a new variable.
    fn check_model(&mut self, model: &[Lit]) -> bool;
}

/// What a [`Propagator`] tells the solver.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inference {
    /// This literal follows from the assignment, for a [reason](Propagator::reason). If it is false, that is a conflict.
    Implied(Lit),
    /// A clause to keep for good. It may be true, false, a unit or empty, at any level.
    Clause(Vec<Lit>),
    /// The same, but the solver may forget it, since the propagator would give it again.
    Lemma(Vec<Lit>),
    /// From now on this variable, new or old, is observed too.
    Observe(Var),
}

struct Observed {
    external: Var,
    /// What its positive literal is now.
    internal: Result<Lit, bool>,
    /// Whether the propagator has heard that it is fixed.
    is_known_fixed: bool,
}

#[derive(Default)]
pub(crate) struct User {
    pub(crate) propagator: Option<Box<dyn Propagator>>,
    pub(crate) error: Option<String>,
    /// A variable that the propagator wants to observe. Search must pause for that.
    pub(crate) wanted: Option<Var>,
    observed: BTreeMap<Var, Observed>,
    new: Vec<Var>,
    /// The user's literals that equal each internal variable.
    names: VarMap<Vec<Lit>>,
    /// How much of the trail the propagator knows.
    followed: usize,
    level: u32,
    /// Whether it has refused a model, and done nothing about it yet.
    has_refused: bool,
}

impl User {
    /// Replaces the propagator at level 0, with no variable observed.
    pub(crate) fn replace(
        &mut self,
        new: Option<Box<dyn Propagator>>,
    ) -> Option<Box<dyn Propagator>> {
        let old = std::mem::take(self);
        self.propagator = new;
        self.error = old.error;
        old.propagator
    }

    /// Tells whether the variable is new to it. If so and it is assigned, the trail must go back to level 0.
    pub(crate) fn observe(&mut self, own: Var, external: Var) -> bool {
        let is_new = self.propagator.is_some() && !self.observed.contains_key(&own);
        if is_new {
            self.observed.insert(
                own,
                Observed {
                    external,
                    internal: Err(false),
                    is_known_fixed: false,
                },
            );
            self.new.push(own);
        }
        is_new
    }

    /// It must be attached anew afterwards.
    pub(crate) fn ignore(&mut self, own: Var) {
        self.observed.remove(&own);
    }

    /// A propagator may be slow, so its ticks say little about when to look at `stop`.
    pub(crate) fn must_pause(&self, stop: &Stop) -> bool {
        self.propagator.is_some() && (self.wanted.is_some() || stop.is_requested())
    }

    pub(super) fn frozen(&self) -> impl Iterator<Item = Lit> {
        self.observed
            .values()
            .map(|observed| observed.external.positive())
    }

    fn fail(&mut self, what: String) {
        self.error.get_or_insert(format!("the propagator {what}"));
    }

    /// Calls the propagator, if there is a sound one.
    fn ask<T>(&mut self, call: impl FnOnce(&mut dyn Propagator) -> T) -> Option<T> {
        let propagator = self
            .propagator
            .as_deref_mut()
            .filter(|_| self.error.is_none())?;
        let answer = catch_unwind(AssertUnwindSafe(|| call(propagator)));
        answer.map_err(|panic| self.note_panic(&*panic)).ok()
    }

    fn note_panic(&mut self, panic: &dyn Any) {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref().copied());
        self.fail(format!("failed: {}", text.unwrap_or("a panic")));
    }

    fn tell(&mut self, lit: Lit, is_decision: bool) {
        let observed = (self.level == 0).then(|| self.observed.get_mut(&lit.var()));
        if !observed
            .flatten()
            .is_some_and(|it| std::mem::replace(&mut it.is_known_fixed, true))
        {
            self.ask(|propagator| propagator.notify_assignment(lit, is_decision));
        }
    }

    fn internal(&mut self, lit: Lit) -> Result<Lit, bool> {
        match self
            .observed
            .get(&lit.var())
            .map(|observed| observed.internal)
        {
            Some(Ok(internal)) => Ok(internal.negated_like(lit)),
            Some(Err(value)) => Err(value == lit.is_positive()),
            None => {
                self.fail(format!("named {lit}, whose variable it does not observe"));
                Err(false)
            }
        }
    }

    fn clause(&mut self, lits: Vec<Lit>, is_forgettable: bool) -> Finding {
        let (mut clause, glue) = (Vec::new(), lits.len().saturating_sub(1) as u32);
        self.has_refused = false;
        for lit in lits {
            match self.internal(lit) {
                Ok(internal) => clause.push(internal),
                Err(true) => return Finding::Progress,
                Err(false) => {}
            }
        }
        Finding::Clause(
            clause,
            if is_forgettable {
                Kind::Learned { glue }
            } else {
                Kind::Irredundant
            },
        )
    }

    /// The reason for `implied`, whose other literals must have been false before the trail had this `length`.
    fn reason(&mut self, implied: Lit, trail: &Trail, length: usize) -> Vec<Lit> {
        let mut reason = self
            .ask(|propagator| propagator.reason(implied))
            .unwrap_or_default();
        if !reason.contains(&implied) {
            self.fail(format!(
                "gave a reason for {implied} that lacks that literal"
            ));
        }
        reason.retain(|&lit| lit != implied);
        for &lit in &reason {
            let was_false = self.internal(lit).map_or_else(
                |value| !value,
                |lit| trail.is_false(lit) && (trail.data(lit.var()).position as usize) < length,
            );
            if !was_false {
                self.fail(format!(
                    "gave a reason for {implied} in which {lit} was not false"
                ));
            }
        }
        reason.retain(|_| self.error.is_none());
        reason
    }

    fn act_on(&mut self, inference: Inference, context: &mut Context) -> Finding {
        match inference {
            Inference::Implied(lit) => match self.internal(lit) {
                Ok(internal) if !context.trail.is_false(internal) => {
                    context.imply(internal, lit.code() as usize);
                }
                Err(true) => {}
                _ => {
                    let mut clause = self.reason(lit, context.trail, usize::MAX);
                    clause.push(lit);
                    return self.clause(clause, true);
                }
            },
            Inference::Clause(lits) => return self.clause(lits, false),
            Inference::Lemma(lits) => return self.clause(lits, true),
            Inference::Observe(var) => {
                self.has_refused &= self.observed.contains_key(&var);
                self.wanted = Some(var);
            }
        }
        Finding::Progress
    }

    pub(super) fn accepts(&mut self, trail: &Trail) -> bool {
        if self.has_refused {
            self.fail("refused a model, and gave no clause and no new variable".into());
        }
        let model = Vec::from_iter(self.observed.iter().map(|(own, observed)| {
            own.lit(
                observed
                    .internal
                    .map_or_else(|value| value, |lit| trail.is_true(lit)),
            )
        }));
        self.has_refused = self.ask(|propagator| propagator.check_model(&model)) == Some(false);
        !self.has_refused && self.error.is_none()
    }

    pub(super) fn decide(&mut self, trail: &Trail) -> Option<Lit> {
        let lit = self.ask(|propagator| propagator.decide())??;
        self.internal(lit)
            .ok()
            .filter(|lit| !trail.is_assigned(lit.var()))
    }
}

impl Theory for User {
    fn attach(&mut self, context: &mut Context, is_renumbered: bool) {
        if is_renumbered {
            self.names = VarMap::default();
            self.new = self.observed.keys().copied().collect();
            self.followed = 0;
        }
        for own in std::mem::take(&mut self.new) {
            let observed = self.observed.get_mut(&own).expect("ignoring renumbers");
            observed.internal = context.resolve(observed.external.positive());
            match observed.internal {
                Ok(lit) => {
                    self.names.resize(context.trail.variables(), Vec::new());
                    self.names[lit.var()].push(own.with_sign_of(lit));
                }
                Err(value) => self.tell(own.lit(value), false),
            }
        }
    }

    fn propagate(&mut self, context: &mut Context) -> Option<Finding> {
        let (trail, names) = (&*context.trail, std::mem::take(&mut self.names));
        while self.propagator.is_some() {
            for &lit in &trail.up_to(self.level)[self.followed..] {
                let data = trail.data(lit.var());
                for name in names.get(lit.var().index()).into_iter().flatten() {
                    let is_decision = data.level > 0 && data.reason == Reason::NONE;
                    self.tell(name.negated_like(lit), is_decision);
                }
                self.followed += 1;
            }
            if self.level == trail.level() {
                context.ticks += TURN_TICKS;
                break;
            }
            self.level += 1;
            self.ask(|propagator| propagator.notify_new_level());
        }
        self.names = names;
        let inference = self.ask(|propagator| propagator.propagate()).flatten();
        let finding = inference.map(|inference| self.act_on(inference, context));
        self.error
            .is_some()
            .then_some(Finding::CONTRADICTION)
            .or(finding)
    }

    fn explain(&mut self, lit: Lit, own: usize, trail: &Trail, clause: &mut Vec<Lit>) {
        let position = trail.data(lit.var()).position as usize;
        for lit in self.reason(Lit::from_code(own as u32), trail, position) {
            clause.extend(self.internal(lit).ok());
        }
    }

    fn backtrack(&mut self, trail: &Trail, level: u32) {
        self.has_refused = false;
        if level < self.level {
            self.level = level;
            self.followed = trail.up_to(level).len();
            self.ask(|propagator| propagator.notify_backtrack(level as usize));
        }
    }
}
