//! The caller's variables and the engine's, which are dense, and include helpers that the caller never meets.

use std::num::NonZero;

use crate::cnf::{Lit, Var};
use crate::engine::cdcl::Cdcl;

/// Variables in a page of the table. Only pages in use take memory, so a stray large number costs little.
const PAGE: usize = 256;

/// One more than the index of the engine's variable, for each of the caller's.
type Page = [Option<NonZero<u32>>; PAGE];

#[derive(Default)]
pub(super) struct Variables {
    pages: Vec<Option<Box<Page>>>,
    to_caller: Vec<Option<Var>>,
    /// The number of the caller's highest variable.
    pub(super) count: usize,
}

impl Variables {
    #[inline]
    pub(super) fn find(&self, lit: Lit) -> Option<Lit> {
        let index = lit.var().index();
        let number = self.pages.get(index / PAGE)?.as_ref()?[index % PAGE]?;
        Some(Var::new(number.get() as usize - 1).with_sign_of(lit))
    }

    /// The engine's literal, which is made if there is none.
    #[inline]
    pub(super) fn find_or_add(&mut self, lit: Lit, engine: &mut Cdcl) -> Lit {
        self.find(lit)
            .unwrap_or_else(|| self.add(lit.var(), engine).with_sign_of(lit))
    }

    #[cold]
    fn add(&mut self, own: Var, engine: &mut Cdcl) -> Var {
        let (var, index) = (engine.add_variable(), own.index());
        self.count = self.count.max(index + 1);
        self.pages.resize(self.count.div_ceil(PAGE), None);
        self.pages[index / PAGE].get_or_insert_with(|| Box::new([None; PAGE]))[index % PAGE] =
            NonZero::new(var.index() as u32 + 1);
        self.to_caller.resize(var.index(), None);
        self.to_caller.push(Some(own));
        var
    }

    pub(super) fn to_caller(&self, lit: Lit) -> Option<Lit> {
        Some((*self.to_caller.get(lit.var().index())?)?.with_sign_of(lit))
    }

    /// Leaves out the helpers.
    pub(super) fn all_to_caller(&self, lits: Vec<Lit>) -> Vec<Lit> {
        lits.into_iter()
            .filter_map(|lit| self.to_caller(lit))
            .collect()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.pages)
            + (size_of::<Option<Var>>() + size_of::<u32>()) * self.to_caller.len()
    }
}
