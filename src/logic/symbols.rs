//! The names of the variables. Symbols are numbered as they first appear.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::interner::Interner;
use crate::cnf::Var;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Symbols {
    pub(super) names: Interner,
    /// The symbols that the user wants ahead of all others.
    pub(super) first: Vec<Var>,
}

impl Symbols {
    pub(super) fn count(&self) -> usize {
        self.names.count()
    }

    pub(super) fn name(&self, var: Var) -> &str {
        self.names.string(var.index())
    }

    /// An accent may be typed as part of its letter or after it. Both look the same, so both are the same symbol.
    /// Blanks among subscripts do not count either.
    pub(super) fn normal_spelling(name: &str) -> Cow<'_, str> {
        if name.bytes().all(|byte| byte.is_ascii_graphic()) {
            name.into()
        } else {
            name.nfc()
                .filter(|c| !c.is_whitespace())
                .collect::<String>()
                .into()
        }
    }

    /// The variable of this name, which is new if the name is.
    pub(super) fn intern(&mut self, name: &str) -> Var {
        Var::new(self.names.intern(&Self::normal_spelling(name)))
    }

    /// Makes it quicker to intern these names next.
    pub(super) fn prefetch<'a>(&self, names: impl Iterator<Item = &'a str>) {
        self.names.prefetch(names);
    }
}
