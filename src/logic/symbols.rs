//! The names of the variables. Symbols are numbered as they first appear, and shown in alphabetical order, after any
//! that the user puts first.

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use unicode_normalization::UnicodeNormalization;

use crate::cnf::Var;
use crate::sorting::ColdSort;

#[derive(Clone, Debug, Default, Eq)]
pub(crate) struct Symbols {
    names: IndexSet<Box<str>, FxBuildHasher>,
    /// The symbols that the user wants ahead of all others.
    first: IndexSet<Var, FxBuildHasher>,
}

/// Equal tables give each name the same number, which equal sets need not.
impl PartialEq for Symbols {
    fn eq(&self, other: &Self) -> bool {
        self.names.as_slice() == other.names.as_slice()
    }
}

impl Symbols {
    pub(crate) fn count(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn name(&self, var: Var) -> &str {
        &self.names[var.index()]
    }

    /// The names, in the order in which they first appeared.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|name| &**name)
    }

    /// An accent may be typed as part of its letter or after it. Both look the same, so both are the same symbol.
    /// Blanks among subscripts do not count either.
    pub(super) fn normal_spelling(name: &str) -> Cow<'_, str> {
        if name.bytes().all(|byte| byte.is_ascii_graphic()) {
            name.into()
        } else {
            name.nfc().filter(|c| !c.is_whitespace()).collect()
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<Var> {
        self.names
            .get_index_of(&*Self::normal_spelling(name))
            .map(Var::new)
    }

    /// The variable of this name, which is new if the name is.
    pub(super) fn intern(&mut self, name: &str) -> Var {
        Var::new(self.names.insert_full(Self::normal_spelling(name).into()).0)
    }

    /// Moves the symbol of this name ahead of all that have not been moved.
    pub(super) fn put_next(&mut self, name: &str) -> Result<(), String> {
        match self.find(name) {
            Some(var) if self.first.insert(var) => Ok(()),
            Some(_) => Err(format!("--order lists {name:?} twice")),
            None => Err(format!(
                "--order lists {name:?}, which is not one of the symbols"
            )),
        }
    }

    /// All symbols: those put first, then the rest alphabetically, with letter case only breaking ties.
    pub(super) fn order(&self) -> Vec<Var> {
        let mut order = Vec::from_iter(Var::first(self.count()));
        order.sort_cold_by_key(|&var| {
            let (place, name) = (self.first.get_index_of(&var), self.name(var));
            (place.unwrap_or(usize::MAX), name.to_lowercase(), name)
        });
        order
    }
}
