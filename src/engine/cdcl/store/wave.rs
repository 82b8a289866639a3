//! A *wave*: the watches with no true blocker, taken out of the lists of several false literals.
//!
//! Whether a blocker is true is close to a coin toss, and a mispredicted branch costs more than the test
//! itself. So a list is split without branching, which also tells in advance which clauses to load.
//! Splitting with AVX-512's gather and compress was no faster.
//!
//! Invariant: both arrays have one length, which is at least [`LOOKAHEAD`] beyond the entries in use.

use super::watches::Watch;
use crate::cnf::Lit;

/// A clause starts loading this many watches before its turn. Their visits take about as long as a load from memory.
const LOOKAHEAD: usize = 24;

#[derive(Default)]
pub(super) struct Wave {
    watches: Vec<Watch>,
    /// The literal whose list each watch came from.
    falsified: Vec<Lit>,
    len: usize,
}

impl Wave {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    /// Each watch, with the literal whose list it came from.
    #[inline(always)]
    pub(super) fn visits(&self) -> impl Iterator<Item = (&Watch, &Lit)> {
        self.watches[..self.len]
            .iter()
            .zip(&self.falsified[..self.len])
    }

    /// The watches to load before the first visit, and the one to load at each. The last of those are stale.
    #[inline(always)]
    pub(super) fn upcoming(&self) -> (&[Watch], &[Watch]) {
        let (first, later) = self.watches[..self.len + LOOKAHEAD].split_at(LOOKAHEAD);
        (&first[..self.len.min(LOOKAHEAD)], later)
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.falsified.resize(2 * needed, Lit::FILLER);
        self.watches.resize(2 * needed, Watch::default());
    }

    /// Takes the watches whose blocker is not true out of the list of `falsified`, moves the others to
    /// its front, and returns their number.
    ///
    /// # Safety
    ///
    /// Every blocker must have a value.
    #[inline(always)]
    pub(super) unsafe fn split(
        &mut self,
        list: &mut [Watch],
        falsified: Lit,
        values: &[i8],
    ) -> usize {
        let needed = self.len + list.len() + LOOKAHEAD;
        if self.watches.len() < needed {
            self.grow(needed);
        }
        let (watches, sources) = (&mut self.watches[..], &mut self.falsified[..]);
        let (mut kept, mut taken) = (0, self.len);
        for index in 0..list.len() {
            // SAFETY: the caller's promise, and `kept` and `taken` have risen by at most `index`.
            let is_blocked = unsafe {
                // As a word, a watch takes one store and not two, and stores are what limits this loop.
                let word = std::mem::transmute::<Watch, u64>(list[index]);
                let blocker = std::mem::transmute::<u64, Watch>(word).blocker;
                list.as_mut_ptr().add(kept).cast::<u64>().write(word);
                watches.as_mut_ptr().add(taken).cast::<u64>().write(word);
                *sources.get_unchecked_mut(taken) = falsified;
                *values.get_unchecked(blocker.index()) > 0
            };
            kept += usize::from(is_blocked);
            taken += usize::from(!is_blocked);
        }
        self.len = taken;
        kept
    }
}
