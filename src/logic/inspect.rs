//! What the methods of inference ask of a sentence: its parts, its size and its truth value.

use std::slice;

use super::Expr;
use crate::cnf::{Lit, Model, Var};

impl Expr {
    pub(super) fn literal(lit: Lit) -> Self {
        let symbol = Self::Symbol(lit.var());
        if lit.is_positive() {
            symbol
        } else {
            symbol.negated()
        }
    }

    /// The operands of a conjunction, or else the sentence itself.
    pub(super) fn conjuncts(&self) -> &[Self] {
        if let Self::And(operands) = self {
            operands
        } else {
            slice::from_ref(self)
        }
    }

    /// The number of symbols, constants and connectives, repeats included.
    pub(super) fn size(&self) -> usize {
        // An iterator would take several frames of the stack for each level.
        let mut size = 1;
        for operand in self.operands() {
            size += operand.size();
        }
        size
    }

    pub(super) fn mentions(&self, var: Var) -> bool {
        *self == Self::Symbol(var) || self.operands().iter().any(|operand| operand.mentions(var))
    }

    /// The truth value in 64 assignments at once: bit `i` of `column(var)` is the value of `var` in assignment `i`.
    pub(super) fn evaluate(&self, column: &impl Fn(Var) -> u64) -> u64 {
        match self {
            Self::Constant(value) => spread(*value),
            Self::Symbol(var) => column(*var),
            Self::Not(operand) => !operand.evaluate(column),
            Self::And(operands) => operands
                .iter()
                .fold(u64::MAX, |rows, operand| rows & operand.evaluate(column)),
            Self::Or(operands) => operands
                .iter()
                .fold(0, |rows, operand| rows | operand.evaluate(column)),
            Self::Implies(sides) => !sides[0].evaluate(column) | sides[1].evaluate(column),
            Self::Iff(sides) => !(sides[0].evaluate(column) ^ sides[1].evaluate(column)),
        }
    }

    pub(super) fn holds_in(&self, model: &Model) -> bool {
        self.evaluate(&|var| spread(model.value(var))) != 0
    }
}

/// The word with `value` in every bit.
pub(super) fn spread(value: bool) -> u64 {
    if value { u64::MAX } else { 0 }
}
