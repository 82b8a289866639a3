//! The tree of a sentence.
//!
//! A run of one connective is one node with many operands, so a tree is only as deep as its text is nested. The
//! parser bounds that depth, which is what makes recursion over a tree safe.

use std::iter::{Chain, Once, Repeat, Zip, once, repeat};
use std::slice;

use crate::bits::mask;
use crate::cnf::{Lit, Model, Var};

/// A sentence whose symbols are numbers in a table of [`Symbols`](super::Symbols).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Constant(bool),
    Symbol(Var),
    Not(Box<Expr>),
    /// Has at least two operands.
    And(Box<[Expr]>),
    /// Has at least two operands.
    Or(Box<[Expr]>),
    Implies(Box<[Expr; 2]>),
    Iff(Box<[Expr; 2]>),
}

/// A sentence, and whether it is meant (true) or its negation.
pub(super) type Signed<'a> = (&'a Expr, bool);

/// What a signed sentence says once its negation has moved one step inwards. `true` is all of no parts, and `false` any.
pub(super) enum Shape<'a> {
    Literal(Lit),
    All(Parts<'a>),
    Any(Parts<'a>),
    /// The two have the same truth value.
    Same(&'a Expr, Signed<'a>),
}

/// The operands of a conjunction, disjunction or implication, each with its sign.
pub(super) type Parts<'a> = Zip<slice::Iter<'a, Expr>, Chain<Once<bool>, Repeat<bool>>>;

impl Expr {
    pub(super) fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub(super) fn implies(self, consequent: Self) -> Self {
        Self::Implies(Box::new([self, consequent]))
    }

    pub(super) fn iff(self, other: Self) -> Self {
        Self::Iff(Box::new([self, other]))
    }

    /// The conjunction of any number of sentences.
    pub(super) fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::join(operands, true)
    }

    /// The disjunction of any number of sentences.
    pub(super) fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::join(operands, false)
    }

    /// The conjunction of any number of sentences, or else their disjunction.
    pub(super) fn join(operands: impl IntoIterator<Item = Self>, is_conjunction: bool) -> Self {
        let mut operands = Vec::from_iter(operands);
        match operands.len() {
            0 | 1 => operands.pop().unwrap_or(Self::Constant(is_conjunction)),
            _ if is_conjunction => Self::And(operands.into()),
            _ => Self::Or(operands.into()),
        }
    }

    pub(super) fn operands(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Symbol(_) => &[],
            Self::Not(operand) => slice::from_ref(operand),
            Self::And(operands) | Self::Or(operands) => operands,
            Self::Implies(sides) | Self::Iff(sides) => &**sides,
        }
    }

    /// The same connective over what `change` makes of each operand.
    pub(super) fn map_operands(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Constant(_) | Self::Symbol(_) => self.clone(),
            Self::Not(operand) => change(operand).negated(),
            Self::And(operands) => Self::And(operands.iter().map(change).collect()),
            Self::Or(operands) => Self::Or(operands.iter().map(change).collect()),
            Self::Implies(sides) => change(&sides[0]).implies(change(&sides[1])),
            Self::Iff(sides) => change(&sides[0]).iff(change(&sides[1])),
        }
    }

    pub(super) fn shape(&self, sign: bool) -> Shape<'_> {
        let parts = |first_sign| {
            self.operands()
                .iter()
                .zip(once(first_sign).chain(repeat(sign)))
        };
        match self {
            Self::Symbol(var) => Shape::Literal(var.lit(sign)),
            Self::Not(operand) => operand.shape(!sign),
            Self::Iff(sides) => Shape::Same(&sides[0], (&sides[1], sign)),
            Self::Implies(_) if sign => Shape::Any(parts(false)),
            Self::Implies(_) => Shape::All(parts(true)),
            _ if sign == matches!(self, Self::And(_) | Self::Constant(true)) => {
                Shape::All(parts(sign))
            }
            _ => Shape::Any(parts(sign)),
        }
    }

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
            Self::Constant(value) => mask(*value),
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
        self.evaluate(&|var| mask(model.value(var))) != 0
    }
}
