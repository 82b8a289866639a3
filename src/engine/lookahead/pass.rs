//! The shape that propagation and weighing share: in each clause, every literal receives what the others offer.
//!
//! Bounds checks would cost a pass a fifth of its speed. So [`Pass::short`] checks once that its tables cover the
//! variables of the [`Clauses`], and then indexes them only by literals of those. It alone calls the unchecked methods.

use std::marker::PhantomData;

use super::clauses::{Clauses, for_each_length};
use super::row::{Isa, Row};
use crate::cnf::{Lit, LitMap};

pub(super) trait Pass<I: Isa>: Sized {
    /// What a literal receives from a clause that has no other.
    const FROM_UNIT: Row<I>;

    /// An offer must not depend on what the literals of the same clause have received.
    fn tables(&mut self) -> Tables<'_, I>;

    fn combine(a: Row<I>, b: Row<I>) -> Row<I>;

    fn accumulate(total: Row<I>, more: Row<I>) -> Row<I>;

    /// Treats a clause that is too long for registers.
    fn long(&mut self, clause: &[Lit]);

    #[inline(always)]
    fn pass_over(&mut self, clauses: &Clauses) {
        for_each_length!(K => self.short::<K>(clauses));
        for clause in clauses.long() {
            self.long(clause);
        }
    }

    /// Stores are what limits a pass, so the first literal stays in registers for as long as clauses share it.
    #[inline(always)]
    fn short<const K: usize>(&mut self, clauses: &Clauses) {
        let mut tables = self.tables();
        assert!(2 * clauses.variable_count() <= tables.literals);
        let clauses = clauses.of_length::<K>();
        let Some(mut pivot) = clauses.first().map(|clause| clause[0]) else {
            return;
        };
        // SAFETY: every literal here is from `clauses`, whose variables the tables cover.
        unsafe {
            let (mut offer, mut received) = (tables.offer(pivot), *tables.received(pivot));
            for &clause in clauses {
                // Runs of binary clauses are too short to be worth a branch.
                if K <= 2 || clause[0] != pivot {
                    *tables.received(pivot) = received;
                    pivot = clause[0];
                    (offer, received) = (tables.offer(pivot), *tables.received(pivot));
                }
                received = Self::accumulate(received, tables.exchange::<Self, K>(clause, offer));
            }
            *tables.received(pivot) = received;
        }
    }
}

/// Where a pass finds the offers, and adds up what is received. The two may be one table.
pub(super) struct Tables<'a, I> {
    offers: *const Row<I>,
    /// Whether a literal offers the row of its negation.
    negates: bool,
    totals: *mut Row<I>,
    literals: usize,
    borrow: PhantomData<&'a mut Row<I>>,
}

impl<'a, I: Isa> Tables<'a, I> {
    #[inline(always)]
    pub(super) fn apart(offers: &'a LitMap<Row<I>>, totals: &'a mut LitMap<Row<I>>) -> Self {
        Self {
            offers: offers.as_ptr(),
            negates: false,
            totals: totals.as_mut_ptr(),
            literals: offers.len().min(totals.len()),
            borrow: PhantomData,
        }
    }

    /// Each literal offers what its negation has received.
    #[inline(always)]
    pub(super) fn negating(table: &'a mut LitMap<Row<I>>) -> Self {
        let (literals, totals) = (table.len(), table.as_mut_ptr());
        Self {
            offers: totals,
            negates: true,
            totals,
            literals,
            borrow: PhantomData,
        }
    }

    /// # Safety
    ///
    /// Both literals of the variable must have a row. The same holds for the two methods below.
    #[inline(always)]
    unsafe fn offer(&self, lit: Lit) -> Row<I> {
        // SAFETY: the caller's promise.
        unsafe { *self.offers.add(lit.negated_if(self.negates).index()) }
    }

    #[inline(always)]
    unsafe fn received(&mut self, lit: Lit) -> &mut Row<I> {
        // SAFETY: the caller's promise.
        unsafe { &mut *self.totals.add(lit.index()) }
    }

    /// Serves all literals of `clause` but the first, whose offer is given, and returns what the others offer it.
    #[inline(always)]
    unsafe fn exchange<P: Pass<I>, const K: usize>(
        &mut self,
        clause: [Lit; K],
        first_offer: Row<I>,
    ) -> Row<I> {
        let (mut offers, mut totals, mut before) =
            ([first_offer; K], [first_offer; K], [first_offer; K]);
        for place in 1..K {
            // SAFETY: the caller's promise.
            (offers[place], totals[place]) =
                unsafe { (self.offer(clause[place]), *self.received(clause[place])) };
        }
        for place in 2..K {
            before[place] = P::combine(before[place - 1], offers[place - 1]);
        }
        let mut after = P::FROM_UNIT;
        for place in (1..K).rev() {
            let is_last = place == K - 1;
            let others = if is_last {
                before[place]
            } else {
                P::combine(before[place], after)
            };
            // SAFETY: the caller's promise.
            *unsafe { self.received(clause[place]) } = P::accumulate(totals[place], others);
            after = if is_last {
                offers[place]
            } else {
                P::combine(after, offers[place])
            };
        }
        after
    }
}
