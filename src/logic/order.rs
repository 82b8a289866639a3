//! The order in which symbols are shown: those that the user names first, and the rest alphabetically.

use super::Symbols;
use super::syntax::split_list;
use crate::cnf::Var;

/// Why a list of names is no order of the symbols.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OrderError {
    #[error("--order lists {0:?}, which is not one of the symbols")]
    Unknown(String),
    #[error("--order lists {0:?} twice")]
    Repeated(String),
}

impl Symbols {
    /// The names, in the order in which they first appeared.
    pub(crate) fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        Var::first(self.count()).map(|var| self.name(var))
    }

    pub(super) fn find(&self, name: &str) -> Option<Var> {
        self.names.find(&Self::normal_spelling(name)).map(Var::new)
    }

    /// Moves the symbols in these lists to the front of the [order](Self::order).
    pub(crate) fn put_first(&mut self, names: &[String]) -> Result<(), OrderError> {
        let mut listed = vec![false; self.count()];
        for name in names.iter().flat_map(|list| split_list(list)) {
            let var = self
                .find(name)
                .ok_or_else(|| OrderError::Unknown(name.to_owned()))?;
            if std::mem::replace(&mut listed[var.index()], true) {
                return Err(OrderError::Repeated(name.to_owned()));
            }
            self.first.push(var);
        }
        Ok(())
    }

    /// All symbols: those put first, then the rest alphabetically, with letter case only breaking ties.
    pub(super) fn order(&self) -> Vec<Var> {
        let mut listed = vec![false; self.count()];
        self.first.iter().for_each(|var| listed[var.index()] = true);
        let unlisted = Var::first(self.count()).filter(|var| !listed[var.index()]);
        let mut rest: Vec<_> = unlisted
            .map(|var| (initials(self.name(var)), var))
            .collect();
        rest.sort_unstable_by(|(our_initials, ours), (their_initials, theirs)| {
            our_initials.cmp(their_initials).then_with(|| {
                let (ours, theirs) = (self.name(*ours), self.name(*theirs));
                lower_case(ours)
                    .cmp(lower_case(theirs))
                    .then_with(|| ours.cmp(theirs))
            })
        });
        self.first
            .iter()
            .copied()
            .chain(rest.into_iter().map(|(_, var)| var))
            .collect()
    }
}

fn lower_case(name: &str) -> impl Iterator<Item = char> {
    name.chars().flat_map(char::to_lowercase)
}

/// The first bytes of the name in lower case, as a number that settles most comparisons without a cache miss.
fn initials(name: &str) -> u128 {
    let mut bytes = [0; size_of::<u128>()];
    bytes
        .iter_mut()
        .zip(lower_case(name).collect::<String>().bytes())
        .for_each(|(slot, byte)| *slot = byte);
    u128::from_be_bytes(bytes)
}
