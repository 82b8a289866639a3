//! Tables indexed by variable or by literal. They have the methods of a slice, but no plain number indexes them.

use std::ops::{Deref, DerefMut, Index, IndexMut};

use super::{Lit, Var};

macro_rules! table {
    ($(#[$doc:meta])* $name:ident, $key:ty, $per_variable:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub(crate) struct $name<T>(Vec<T>);

        impl<T: Clone> $name<T> {
            pub(crate) fn new(variables: usize, value: T) -> Self {
                Self(vec![value; $per_variable * variables])
            }

            /// Grows or shrinks the table to `variables`, giving new entries `value`.
            pub(crate) fn resize(&mut self, variables: usize, value: T) {
                self.0.resize($per_variable * variables, value);
            }
        }

        impl<T> Deref for $name<T> {
            type Target = [T];

            #[inline(always)]
            fn deref(&self) -> &[T] {
                &self.0
            }
        }

        impl<T> DerefMut for $name<T> {
            #[inline(always)]
            fn deref_mut(&mut self) -> &mut [T] {
                &mut self.0
            }
        }

        impl<T> Default for $name<T> {
            fn default() -> Self {
                Self(Vec::new())
            }
        }

        impl<T> Index<$key> for $name<T> {
            type Output = T;

            #[inline(always)]
            fn index(&self, key: $key) -> &T {
                &self.0[key.index()]
            }
        }

        impl<T> IndexMut<$key> for $name<T> {
            #[inline(always)]
            fn index_mut(&mut self, key: $key) -> &mut T {
                &mut self.0[key.index()]
            }
        }
    };
}

table!(
    /// A value for each variable.
    VarMap, Var, 1
);
table!(
    /// A value for each literal.
    LitMap, Lit, 2
);

impl VarMap<bool> {
    /// For each of the first `variables`, whether one of `lits` is its own.
    pub(crate) fn named_by<'l>(variables: usize, lits: impl IntoIterator<Item = &'l Lit>) -> Self {
        let mut is_named = Self::new(variables, false);
        for lit in lits {
            is_named[lit.var()] = true;
        }
        is_named
    }
}

impl<T> VarMap<T> {
    /// Adds the entry of the next variable, which it returns.
    pub(crate) fn push(&mut self, value: T) -> Var {
        self.0.push(value);
        Var::new(self.0.len() - 1)
    }
}

impl LitMap<u32> {
    /// For each literal of the first `variables`, how often it is among `lits`.
    #[inline]
    pub(crate) fn counting(variables: usize, lits: impl IntoIterator<Item = Lit>) -> Self {
        let mut counts = Self::new(variables, 0);
        for lit in lits {
            counts[lit] += 1;
        }
        counts
    }
}

impl<T> FromIterator<T> for VarMap<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}
