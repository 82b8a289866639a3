//! The extension stack: the clauses that variable elimination removed, for extending models and
//! for bringing variables back (Fazekas, Biere and Scholl, SAT 2019).
//!
//! They are kept in order, over external variables, each with the eliminated variable's literal first.
//! Invariant: the other variables of a clause are either still there, or were eliminated later.
//!
//! The stack outgrows the input and is seldom read, so it is packed. A literal is its distance from the
//! one before, in groups of seven bits. No distance is zero, so a zero byte can end each clause, and
//! zeros overwrite the clauses that are taken out. A variable's clauses stand together. The index that finds them is
//! built only for a caller that asks about single variables.

use std::num::NonZero;
use std::sync::Arc;

use super::store::{Mapped, Mapping};
use crate::bits::push_varint;
use crate::cnf::{Formula, Lit, Model, Var, VarMap};

/// Stands before the first literal of a clause, and is no literal itself.
const START: i64 = -1;
const MORE: u8 = 0x80;

#[derive(Clone, Default)]
pub(super) struct ExtensionStack {
    /// Clones share them until one changes.
    bytes: Arc<Vec<u8>>,
    /// How many of them are overwritten.
    vacant: usize,
    /// Where each variable's clauses start, for those before the byte `indexed`.
    starts: VarMap<Option<NonZero<usize>>>,
    indexed: usize,
    /// The values that [`ExtensionStack::value`] has worked out for this model, and their variables.
    values: VarMap<Option<bool>>,
    valued: Vec<Var>,
    waiting: Vec<Var>,
    /// The value of an eliminated variable that no clause needs otherwise.
    pub(super) default_value: bool,
}

impl ExtensionStack {
    /// Adds a clause of distinct external variables.
    pub(super) fn push(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let (bytes, mut previous) = (Arc::make_mut(&mut self.bytes), START);
        for code in clause.into_iter().map(|lit| i64::from(lit.code())) {
            let distance = code - std::mem::replace(&mut previous, code);
            push_varint(
                bytes,
                distance.unsigned_abs() << 1 | u64::from(distance < 0),
            );
        }
        bytes.push(0);
    }

    /// The clauses, oldest first.
    pub(super) fn clauses(
        &self,
    ) -> impl DoubleEndedIterator<Item = impl Iterator<Item = Lit> + Clone> {
        let packed = self.bytes.split(|&byte| byte == 0);
        packed.filter(|clause| !clause.is_empty()).map(unpack)
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes.len() / Arc::strong_count(&self.bytes)
            + size_of_val(&*self.starts)
            + self.values.len()
    }

    fn update_index(&mut self, variables: usize) {
        self.starts.resize(variables, None);
        self.values.resize(variables, None);
        for clause in self.bytes[self.indexed..].split_inclusive(|&byte| byte == 0) {
            if clause.len() > 1
                && let Some(witness) = unpack(clause).next()
            {
                let start = &mut self.starts[witness.var()];
                *start = start.or(NonZero::new(self.indexed + 1));
            }
            self.indexed += clause.len();
        }
    }

    /// Takes out the clauses of `var`.
    pub(super) fn take(&mut self, var: Var, variables: usize) -> Formula {
        self.update_index(variables);
        let mut taken = Formula::new();
        let Some(start) = self.starts[var].take() else {
            return taken;
        };
        let bytes = &mut Arc::make_mut(&mut self.bytes)[start.get() - 1..];
        let mut length = 0;
        for clause in clauses_of(var, bytes) {
            taken.add_clause(&Vec::from_iter(unpack(clause)));
            length += clause.len() + 1;
        }
        bytes[..length].fill(0);
        self.vacant += length;
        // Indexing anew takes time for each variable too.
        if self.vacant > self.bytes.len() / 2 + variables {
            Arc::make_mut(&mut self.bytes).dedup_by(|byte, before| *byte | *before == 0);
            self.starts.fill(None);
            self.indexed = 0;
            self.vacant = 0;
        }
        taken
    }

    /// Call it when the model of what is left has changed.
    pub(super) fn forget_values(&mut self) {
        for var in self.valued.drain(..) {
            self.values[var] = None;
        }
    }

    /// What [`ExtensionStack::extend`] would give an eliminated variable, from just the clauses that this depends on.
    pub(super) fn value(
        &mut self,
        var: Var,
        mapping: &mut Mapping,
        is_true: impl Fn(Lit) -> bool,
    ) -> bool {
        if let Some(&Some(value)) = self.values.get(var.index()) {
            return value;
        }
        self.update_index(mapping.external_variables());
        self.waiting.push(var);
        while let Some(&var) = self.waiting.last() {
            let depth = self.waiting.len();
            let start = self.starts[var].map_or(self.bytes.len(), |start| start.get() - 1);
            // A literal without a value yet waits, and `var` is tried again after it.
            let mut may_hold = |lit| match mapping.resolve(lit) {
                Mapped::Internal(internal) => is_true(internal),
                Mapped::Fixed(value) => value,
                Mapped::Eliminated(other) => match self.values[other.var()] {
                    Some(value) => value == other.is_positive(),
                    None => {
                        self.waiting.push(other.var());
                        true
                    }
                },
            };
            let is_flipped = clauses_of(var, &self.bytes[start..])
                .map(unpack)
                .any(|mut lits| {
                    lits.next() == Some(var.lit(!self.default_value)) && !lits.any(&mut may_hold)
                });
            if is_flipped || self.waiting.len() == depth {
                self.waiting.truncate(depth - 1);
                self.values[var] = Some(self.default_value != is_flipped);
                self.valued.push(var);
            }
        }
        self.values[var] == Some(true)
    }

    /// Extends a model of what is left to all external variables.
    pub(super) fn extend(&self, mapping: &mut Mapping, is_true: impl Fn(Lit) -> bool) -> Model {
        let mut model = Model::constant(mapping.external_variables(), self.default_value);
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

/// The packed clauses of `var` with which `bytes` starts.
fn clauses_of(var: Var, bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let is_own = move |clause: &&[u8]| unpack(clause).next().map(Lit::var) == Some(var);
    bytes.split(|&byte| byte == 0).take_while(is_own)
}

fn unpack(clause: &[u8]) -> impl Iterator<Item = Lit> + Clone {
    let (mut bytes, mut code) = (clause.iter(), START);
    std::iter::from_fn(move || {
        let mut number = 0;
        for shift in (0..).step_by(7) {
            let &byte = bytes.next()?;
            number |= i64::from(byte & !MORE) << shift;
            if byte < MORE {
                break;
            }
        }
        code += (number >> 1) * (1 - 2 * (number & 1));
        Some(Lit::from_code(code as u32))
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
