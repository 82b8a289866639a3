//! The engines that can race: their names, and how each one's team is made.

use std::fmt;

use super::Race;
use crate::cnf::Numbering;
use crate::engine::{Task, Team};

/// A search method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum EngineKind {}

impl EngineKind {
    /// The engines that users can name.
    pub(crate) const ALL: &[Self] = &[];

    /// The engine's name on the command line.
    pub fn name(self) -> &'static str {
        match self {}
    }

    /// Whether the engine can refute a formula, and not only satisfy it.
    pub(crate) fn is_complete(self) -> bool {
        match self {}
    }

    /// Whether several members answer sooner than one.
    pub(super) fn gains_from_threads(self) -> bool {
        match self {}
    }

    pub(super) fn team<'a>(self, task: Task<'a>, race: &'a Race, numbering: &'a Numbering) -> Box<dyn Team + 'a> {
        match self {}
    }
}

impl fmt::Display for EngineKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
