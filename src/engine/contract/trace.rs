//! The steps of DPLL, WalkSAT and clause learning, for whoever wants to follow a search.

use std::sync::Arc;

use crate::cnf::{Lit, Numbering};

/// One step, with its reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move<'a> {
    /// Nothing is forced, so this literal is tried.
    Branch(Lit),
    /// The literal is the last one of this clause that can be true.
    Unit(Lit, &'a [Lit]),
    /// No clause that is still open holds the literal's negation.
    Pure(Lit),
    /// Every literal of this clause is false.
    Conflict(&'a [Lit]),
    /// The latest branch has failed, and this literal, its negation, takes its place.
    Backtrack(Lit),
    /// Every clause has a true literal, whatever the other variables are.
    AllSatisfied,
    /// Conflict analysis has derived this clause.
    Learn(&'a [Lit]),
    /// All but this many branches are undone.
    Jump(u32),
    /// The literal follows from the formula alone.
    Fixed(Lit),
    /// A walk begins with these literals true.
    Start(&'a [Lit]),
    /// A walk makes `lit` true, which is one of the false `clause`.
    Flip {
        lit: Lit,
        clause: &'a [Lit],
        /// For each literal of the clause, the clauses that its flip would falsify.
        breaks: &'a [u64],
        false_clauses: u64,
        /// Whether the noise chose the literal, and not the counts.
        is_random: bool,
    },
}

/// A step as a listener gets it.
#[derive(Clone, Copy)]
pub(crate) struct Traced<'a> {
    /// In the engine's numbering.
    pub(crate) step: Move<'a>,
    /// The branches that were open before the step.
    pub(crate) depth: usize,
    numbering: &'a Numbering,
}

#[derive(Clone)]
pub(crate) struct StepTracer {
    pub(crate) numbering: Numbering,
    pub(crate) listener: Arc<dyn Fn(Traced<'_>) + Send + Sync>,
}

impl StepTracer {
    #[cold]
    pub(crate) fn tell(&self, step: Move<'_>, depth: usize) {
        let numbering = &self.numbering;
        (self.listener)(Traced {
            step,
            depth,
            numbering,
        });
    }
}

impl Traced<'_> {
    /// A literal of the step, as the input numbers it.
    pub(crate) fn in_input(self, lit: Lit) -> Lit {
        self.numbering.to_input(lit)
    }

    /// The step as a line of text, with each literal of the input spelled by `name`.
    pub(crate) fn describe(self, name: impl Fn(Lit) -> String) -> String {
        let name = |&lit: &Lit| name(self.in_input(lit));
        let join = |lits: &[Lit], gap| Vec::from_iter(lits.iter().map(name)).join(gap);
        let spell = |clause| join(clause, " | ");
        match &self.step {
            Move::Branch(lit) => format!("branch {}", name(lit)),
            Move::Unit(lit, clause) => format!("unit {} from ({})", name(lit), spell(clause)),
            Move::Pure(lit) => format!("pure {}", name(lit)),
            Move::Conflict(clause) => format!("conflict in ({})", spell(clause)),
            Move::Backtrack(lit) => format!("backtrack to {}", name(lit)),
            Move::AllSatisfied => "every clause is true".to_owned(),
            Move::Learn(clause) => format!("learn ({})", spell(clause)),
            Move::Jump(level) => format!("jump to level {level}"),
            Move::Fixed(lit) => format!("fix {}", name(lit)),
            Move::Start(lits) => format!("start from {}", join(lits, " ")),
            Move::Flip {
                lit,
                clause,
                breaks,
                false_clauses,
                ..
            } => format!(
                "flip to {} in ({}) with break counts {breaks:?}; false clauses: {false_clauses}",
                name(lit),
                spell(clause)
            ),
        }
    }
}
