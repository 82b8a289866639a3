//! Reasoning that is not clauses: [`sums`], [`xors`] and a [`user`]'s propagator, which all keep one [`contract`].
//!
//! Once the clauses have nothing left to propagate, search consults the theories, the cheapest first. A literal that
//! one implies has a *lazy* reason, which is worked out only if analysis asks (Ohrimenko, Stuckey and Codish, "Propagation
//! via Lazy Clause Generation", 2009). It takes the current level, even if its reason lies lower: then it is never out of
//! order, and so its theory is never taken back to before it while it is true.
//!
//! Simplification knows nothing of theories. Their variables are frozen, and they attach anew after each renumbering.
//! They log no proof. A store without theories pays one test for each decision and each backtrack.

mod contract;
mod sums;
mod user;
mod xors;

pub(crate) use contract::Finding;
pub(crate) use user::User;
pub use user::{Inference, Propagator};

use super::{Reason, Store};
use crate::cnf::{Line, Lit, LitMap};
use contract::{Context, Explanation, Theory};
use sums::Sums;
use xors::Xors;

#[derive(Default)]
pub(crate) struct Theories {
    pub(crate) sums: Sums,
    pub(crate) xors: Xors,
    pub(crate) user: User,
    /// Whether a theory has something new to attach, and whether all must attach anew.
    pub(crate) has_news: bool,
    pub(crate) is_renumbered: bool,
    explanations: LitMap<Explanation>,
    retired: Vec<Line>,
    /// The work that the store has not counted yet.
    ticks: usize,
}

impl Theories {
    /// The place of the only theory whose reasons are cheap enough to ask for just to shorten a clause.
    const SUMS: usize = 0;

    fn all(&mut self) -> [&mut dyn Theory; 3] {
        [&mut self.sums, &mut self.xors, &mut self.user]
    }

    /// External literals of all variables that must not be eliminated.
    pub(crate) fn frozen(&self) -> impl Iterator<Item = Lit> {
        let lines = self.sums.lines().chain(self.xors.lines());
        lines
            .flat_map(|line| &line.lits)
            .copied()
            .chain(self.user.frozen())
    }
}

impl Store {
    #[inline]
    pub(crate) fn theories(&mut self) -> Option<&mut Theories> {
        Some(self.theories.as_mut()?.get_mut())
    }

    /// As [`Store::theories`], and makes them if there are none.
    pub(crate) fn with_theories(&mut self) -> &mut Theories {
        self.theories.get_or_insert_default().get_mut()
    }

    /// Calls `act` on one theory after another, until it has a finding.
    #[inline]
    fn visit_theories(
        &mut self,
        act: impl Fn(&mut dyn Theory, &mut Context) -> Option<Finding>,
    ) -> Option<Finding> {
        let theories = self.theories.as_mut()?.get_mut();
        let mut context = Context {
            trail: &mut self.trail,
            mapping: &mut self.mapping,
            options: &self.options,
            explanations: &mut theories.explanations,
            retired: &mut theories.retired,
            theory: 0,
            ticks: std::mem::take(&mut theories.ticks) + 20,
        };
        let all: [&mut dyn Theory; 3] =
            [&mut theories.sums, &mut theories.xors, &mut theories.user];
        let finding = all.into_iter().enumerate().find_map(|(place, theory)| {
            context.theory = place;
            act(theory, &mut context)
        });
        self.accesses += context.ticks as u64 / Self::TICKS_PER_ACCESS;
        finding
    }

    /// Attaches the theories, if that is due. Returns the lines that they give up.
    pub(crate) fn attach_theories(&mut self) -> Option<Vec<Line>> {
        let variables = self.variables();
        let theories = self.theories()?;
        let is_renumbered = std::mem::take(&mut theories.is_renumbered);
        if !std::mem::take(&mut theories.has_news) && !is_renumbered {
            return None;
        }
        theories
            .explanations
            .resize(variables, Explanation::default());
        self.visit_theories(|theory, context| {
            theory.attach(context, is_renumbered);
            None
        });
        Some(std::mem::take(&mut self.theories()?.retired))
    }

    /// What the first theory that has anything to say says. Unit propagation must be complete.
    pub(crate) fn consult(&mut self) -> Option<Finding> {
        let assigned = self.trail.len();
        self.visit_theories(|theory, context| {
            let finding = theory.propagate(context);
            finding.or((context.trail.len() > assigned).then_some(Finding::Progress))
        })
    }

    /// Call it before the trail is cut back to `level`.
    #[inline]
    pub(crate) fn backtrack_theories(&mut self, level: u32) {
        if let Some(theories) = &mut self.theories
            && level < self.trail.level()
        {
            for theory in theories.get_mut().all() {
                theory.backtrack(&self.trail, level);
            }
        }
    }

    /// Whether the user's propagator, if there is one, accepts the complete trail.
    pub(crate) fn accepts_model(&mut self) -> bool {
        let theories = self.theories.as_mut();
        theories.is_none_or(|theories| theories.get_mut().user.accepts(&self.trail))
    }

    #[inline]
    pub(crate) fn users_decision(&mut self) -> Option<Lit> {
        self.theories.as_mut()?.get_mut().user.decide(&self.trail)
    }

    /// Whether all false literals of a lazy reason pass `test`. It fails if the reason is dear and not `needed`.
    #[inline(never)]
    pub(crate) fn all_in_lazy(
        &self,
        reason: Reason,
        needed: bool,
        test: &mut dyn FnMut(Lit) -> bool,
    ) -> bool {
        let (lit, cell) = (
            reason.implied(),
            self.theories.as_ref().expect("a theory gave it"),
        );
        let mut theories = cell.borrow_mut();
        let mut explanation = std::mem::take(&mut theories.explanations[lit]);
        let Explanation {
            theory,
            tag,
            clause,
        } = &mut explanation;
        if clause.is_empty() && (needed || *theory == Theories::SUMS) {
            clause.push(lit);
            theories.all()[*theory].explain(lit, *tag, &self.trail, clause);
            theories.ticks += 40 + 8 * clause.len();
        }
        // The test may ask for other reasons.
        drop(theories);
        let passes = !clause.is_empty() && clause[1..].iter().all(|&lit| test(lit));
        cell.borrow_mut().explanations[lit] = explanation;
        passes
    }
}
