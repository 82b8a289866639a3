//! Which literals the symmetries seen so far can carry to each other.

use crate::cnf::{Equivalences, Lit};

/// Sets of the literals' codes, since an orbit may hold both a literal and its negation.
pub(super) struct Orbits(Equivalences);

impl Orbits {
    pub(super) fn new(variables: usize) -> Self {
        Self(Equivalences::new(2 * variables))
    }

    /// Takes in a symmetry, of which one literal for each moved variable is enough.
    pub(super) fn add(&mut self, symmetry: &[(Lit, Lit)]) {
        for &(from, to) in symmetry {
            self.0.join(from.code(), to.code());
            self.0.join((!from).code(), (!to).code());
        }
    }

    pub(super) fn are_joined(&mut self, a: Lit, b: Lit) -> bool {
        self.root(a) == self.root(b)
    }

    /// A number that names the orbit of `lit`.
    pub(super) fn root(&mut self, lit: Lit) -> u32 {
        self.0.least(lit.code())
    }
}
