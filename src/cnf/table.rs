//! Tables indexed by variable or by literal.

use std::ops::{Index, IndexMut};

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

        impl<T> $name<T> {
            pub(crate) fn as_slice(&self) -> &[T] {
                &self.0
            }

            pub(crate) fn as_mut_slice(&mut self) -> &mut [T] {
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

impl<T> FromIterator<T> for VarMap<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}
