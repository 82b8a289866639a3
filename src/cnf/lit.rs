//! Variables and literals. A literal is twice its variable's index, plus one if it is negative,
//! so that negation is one XOR and both polarities lie side by side in a table.

use std::fmt;
use std::ops::Not;

/// A propositional variable. Indices count from 0, where DIMACS counts from 1.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Var(u32);

impl Var {
    /// How many variables a formula may have.
    pub const LIMIT: usize = 1 << 28;

    /// The variable with this index. Engines may number their own helpers somewhat beyond [`Var::LIMIT`].
    #[inline]
    pub(crate) const fn new(index: usize) -> Self {
        debug_assert!(index < 2 * Self::LIMIT);
        Self(index as u32)
    }

    /// The first `count` variables, in order.
    pub(crate) fn first(
        count: usize,
    ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self::new)
    }

    /// The variable's index, from 0.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that is true when this variable has `value`.
    #[inline]
    pub const fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }

    /// The literal that is true when this variable is.
    #[inline]
    pub const fn positive(self) -> Lit {
        self.lit(true)
    }

    /// The literal that is true when this variable is false.
    #[inline]
    pub const fn negative(self) -> Lit {
        self.lit(false)
    }

    /// The positive literal, and then the negative one.
    #[inline]
    pub(crate) const fn literals(self) -> [Lit; 2] {
        [self.positive(), self.negative()]
    }

    /// The literal of this variable that has the sign of `other`.
    #[inline]
    pub(crate) const fn with_sign_of(self, other: Lit) -> Lit {
        self.lit(other.is_positive())
    }
}

/// A variable or its negation. It displays as its DIMACS number, and `!` negates it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Lit(u32);

impl Lit {
    /// The literal with this DIMACS number, or `None` for 0 and for variables above [`Var::LIMIT`].
    pub const fn from_dimacs(number: i32) -> Option<Self> {
        let variable = number.unsigned_abs() as usize;
        if variable == 0 || variable > Var::LIMIT {
            None
        } else {
            Some(Var::new(variable - 1).lit(number > 0))
        }
    }

    /// The literal's DIMACS number.
    #[inline]
    pub const fn to_dimacs(self) -> i32 {
        let variable = (self.0 >> 1) as i32 + 1;
        if self.is_positive() {
            variable
        } else {
            -variable
        }
    }

    /// The literal's variable.
    #[inline]
    pub const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// Whether the literal is the variable itself, and not its negation.
    #[inline]
    pub const fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// What fills a slot until a real literal does.
    pub(crate) const FILLER: Self = Self(0);

    #[inline]
    pub(crate) const fn from_code(code: u32) -> Self {
        Self(code)
    }

    #[inline]
    pub(crate) const fn code(self) -> u32 {
        self.0
    }

    #[inline]
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal, negated if `condition` holds.
    #[inline]
    pub(crate) const fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ condition as u32)
    }

    /// The literal, negated if `other` is a negation: what `other` stands for, if its variable stands for this.
    #[inline]
    pub(crate) const fn negated_like(self, other: Self) -> Self {
        self.negated_if(!other.is_positive())
    }

    /// Both literals of each of the first `variables` variables, in order.
    pub(crate) fn all(
        variables: usize,
    ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..2 * variables as u32).map(Self)
    }
}

/// How many variables a formula needs to have all of `lits`.
#[inline]
pub(crate) fn variables_needed(lits: &[Lit]) -> usize {
    lits.iter()
        .fold(0, |count, lit| count.max(lit.var().index() + 1))
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_dimacs().fmt(out)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Display for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.positive(), out)
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
