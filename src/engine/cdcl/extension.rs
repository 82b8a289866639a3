//! The reconstruction stack: the clauses that variable elimination removed, for extending models and
//! for bringing variables back (Fazekas, Biere and Scholl, SAT 2019).
//!
//! They are kept in order, over external variables, each with the eliminated variable's literal first.
//! Invariant: the other variables of a clause are either still there, or were eliminated later.
//!
//! The stack outgrows the input and is seldom read, so it is packed. A literal is its distance from the
//! one before, in groups of seven bits. No distance is zero, so a zero byte can end each clause.

use super::store::{Mapped, Mapping};
use crate::cnf::{Lit, Model};

/// Stands before the first literal of a clause, and is no literal itself.
const START: i64 = -1;
const MORE: u8 = 0x80;

#[derive(Clone, Default)]
pub(super) struct ExtensionStack {
    bytes: Vec<u8>,
}

impl ExtensionStack {
    /// Adds a clause of distinct external variables.
    pub(super) fn push(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let mut previous = START;
        for code in clause.into_iter().map(|lit| i64::from(lit.code())) {
            let distance = code - std::mem::replace(&mut previous, code);
            let mut rest = distance.unsigned_abs() << 1 | u64::from(distance < 0);
            while rest >= u64::from(MORE) {
                self.bytes.push(rest as u8 | MORE);
                rest >>= 7;
            }
            self.bytes.push(rest as u8);
        }
        self.bytes.push(0);
    }

    /// The clauses, oldest first.
    pub(super) fn clauses(
        &self,
    ) -> impl DoubleEndedIterator<Item = impl Iterator<Item = Lit> + Clone> {
        let packed = self.bytes.split(|&byte| byte == 0);
        packed.filter(|clause| !clause.is_empty()).map(unpack)
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes.len()
    }

    /// Extends a model of what is left to all external variables.
    pub(super) fn extend(&self, mapping: &mut Mapping, is_true: impl Fn(Lit) -> bool) -> Model {
        let mut model = Model::constant(mapping.external_variables(), false);
        let holds = |mapping: &mut Mapping, model: &Model, lit: Lit| match mapping.resolve(lit) {
            Mapped::Internal(internal) => is_true(internal),
            Mapped::Fixed(value) => value,
            Mapped::Eliminated(external) => model.holds(external),
        };
        // All resolvents hold, so making one clause true cannot make another of the same variable false.
        for mut clause in self.clauses().rev() {
            if !clause.clone().any(|lit| holds(mapping, &model, lit)) {
                model.set(clause.next().expect("a clause has its witness"));
            }
        }
        Model::from_fn(mapping.external_variables(), |var| {
            holds(mapping, &model, var.positive())
        })
    }
}

fn unpack(clause: &[u8]) -> impl Iterator<Item = Lit> + Clone {
    let mut code = START;
    clause
        .split_inclusive(|&byte| byte < MORE)
        .map(move |groups| {
            let number = groups
                .iter()
                .rfold(0, |high, &byte| high << 7 | i64::from(byte & !MORE));
            code += if number & 1 == 1 {
                -(number >> 1)
            } else {
                number >> 1
            };
            Lit::from_code(code as u32)
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::formula;

    #[test]
    fn clauses_come_back_as_they_went_in() {
        let clauses = formula(&[&[1], &[-268_435_456, 1, 33, -65], &[64, 128, 16_512, -2]]);
        let mut stack = ExtensionStack::default();
        for clause in clauses.clauses() {
            stack.push(clause.iter().copied());
        }
        let unpacked: Vec<Vec<Lit>> = stack.clauses().map(Iterator::collect).collect();
        assert_eq!(unpacked, clauses.clauses().collect::<Vec<_>>());
    }
}
