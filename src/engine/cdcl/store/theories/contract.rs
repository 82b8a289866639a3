//! What the store asks of a theory, and what a theory may do.

use crate::cnf::{Line, Lit, LitMap};
use crate::engine::cdcl::options::Options;
use crate::engine::cdcl::store::{Kind, Mapped, Mapping, Reason, Trail};

pub(super) trait Theory {
    /// Finds the internal literals of its new constraints, or with `is_renumbered` of all. The trail is at level 0, unless
    /// just a user's variable is new.
    fn attach(&mut self, context: &mut Context, is_renumbered: bool);

    /// Follows the trail to its end, and implies what it can.
    fn propagate(&mut self, context: &mut Context) -> Option<Finding>;

    /// Appends to `clause` false literals that imply `lit`, and that were false before `lit` had a value.
    fn explain(&mut self, lit: Lit, tag: usize, trail: &Trail, clause: &mut Vec<Lit>);

    /// The trail is about to be cut back to `level`, which is below its own.
    fn backtrack(&mut self, trail: &Trail, level: u32);
}

/// What a theory has to say, beyond the literals that it has put on the trail.
pub(crate) enum Finding {
    /// Nothing, but it must be asked again.
    Progress,
    /// It has implied this literal, which is false.
    Conflict(Lit),
    /// A clause of any literals, at any level.
    Clause(Vec<Lit>, Kind),
}

impl Finding {
    pub(super) const CONTRADICTION: Self = Self::Clause(Vec::new(), Kind::Irredundant);
}

/// Why a theory last implied a literal.
#[derive(Clone, Default)]
pub(super) struct Explanation {
    pub(super) theory: usize,
    /// The theory's own note, such as the number of a constraint.
    pub(super) tag: usize,
    /// That literal, and then false ones. It is empty until someone asks.
    pub(super) clause: Vec<Lit>,
}

pub(super) struct Context<'a> {
    pub(super) trail: &'a mut Trail,
    pub(super) mapping: &'a mut Mapping,
    pub(super) options: &'a Options,
    pub(super) explanations: &'a mut LitMap<Explanation>,
    /// The lines that theories have given up, and that must now be encoded.
    pub(super) retired: &'a mut Vec<Line>,
    pub(super) theory: usize,
    pub(super) ticks: usize,
}

impl Context<'_> {
    /// The internal literal of an external one that is frozen, or its value if that is fixed.
    pub(super) fn resolve(&mut self, external: Lit) -> Result<Lit, bool> {
        self.ticks += 50;
        match self.mapping.resolve(external) {
            Mapped::Internal(lit) if self.trail.level() == 0 && self.trail.is_fixed(lit) => {
                Err(self.trail.is_true(lit))
            }
            Mapped::Internal(lit) => Ok(lit),
            Mapped::Fixed(value) => Err(value),
            Mapped::Eliminated(_) => unreachable!("a theory's variables are frozen"),
        }
    }

    /// Makes `lit` true, for a reason that [`Theory::explain`] will give if it is needed. A false one is a conflict.
    #[inline]
    pub(super) fn imply(&mut self, lit: Lit, tag: usize) -> Option<Finding> {
        if self.trail.is_true(lit) {
            return None;
        }
        let explanation = &mut self.explanations[lit];
        explanation.theory = self.theory;
        explanation.tag = tag;
        explanation.clause.clear();
        if self.trail.is_false(lit) {
            return Some(Finding::Conflict(lit));
        }
        self.trail.assign(lit, Reason::lazy(lit));
        None
    }
}
