//! A growable list for each literal, all in one pool.
//!
//! A list that outgrows its room moves to the pool's end, and leaves a hole. Watches wander through many lists,
//! and would soon leave more holes than rooms, so the holes are closed whenever they have grown to a part of the pool.
//! Invariant: every list's room lies inside the pool, and no two rooms overlap.

use std::ops::{Index, IndexMut};

use crate::cnf::{Lit, LitMap};
use crate::platform::prefetch;

/// Holes may take up one part in this many of the pool.
const PARTS_PER_HOLE: usize = 4;
/// And this many entries for each list, to be worth sorting the lists for.
const SORTING_ENTRIES: usize = 2;
const PREFETCHED_LINES: usize = 4;
const CACHE_LINE: usize = 64;

#[derive(Clone, Copy, Default)]
struct Room {
    start: u32,
    len: u32,
    capacity: u32,
}

#[derive(Default)]
pub(crate) struct Lists<T> {
    rooms: LitMap<Room>,
    pool: Vec<T>,
    /// The entries of the pool that are in no room.
    vacant: usize,
}

impl<T: Copy + Default> Lists<T> {
    /// Empty lists, with room for the given numbers of entries.
    pub(crate) fn with_capacities(capacities: &LitMap<u32>) -> Self {
        let mut lists = Self::default();
        lists.lay_out(capacities);
        lists
    }

    /// As [`Lists::with_capacities`], in the memory that these lists have.
    pub(crate) fn lay_out(&mut self, capacities: &LitMap<u32>) {
        let total = capacities.iter().map(|&capacity| capacity as usize).sum();
        let total = pool_offset(total) as usize;
        self.resize(capacities.len() / 2);
        self.pool.resize(total, T::default());
        if self.pool.capacity() > 2 * total {
            self.pool.shrink_to_fit();
        }
        self.vacant = 0;
        let mut start = 0;
        for (room, &capacity) in self.rooms.iter_mut().zip(capacities.iter()) {
            *room = Room {
                start,
                len: 0,
                capacity,
            };
            start += capacity;
        }
    }

    pub(crate) fn resize(&mut self, variables: usize) {
        self.rooms.resize(variables, Room::default());
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, lit: Lit, entry: T) {
        assert!(lit.index() < self.literals());
        // SAFETY: the literal has a list.
        unsafe { self.push_unchecked(lit, entry) }
    }

    /// # Safety
    ///
    /// `lit` must have a list.
    #[inline(always)]
    pub(super) unsafe fn push_unchecked(&mut self, lit: Lit, entry: T) {
        // SAFETY: the caller's promise. Then the room has space for one more entry, and lies inside the pool.
        unsafe {
            let room = self.rooms.get_unchecked(lit.index());
            if room.len == room.capacity {
                self.relocate(lit);
            }
            let room = self.rooms.get_unchecked_mut(lit.index());
            *self
                .pool
                .get_unchecked_mut(room.start as usize + room.len as usize) = entry;
            room.len += 1;
        }
    }

    /// How many literals have a list.
    #[inline(always)]
    pub(super) fn literals(&self) -> usize {
        self.rooms.len()
    }

    #[cold]
    #[inline(never)]
    fn relocate(&mut self, lit: Lit) {
        if self.vacant > self.pool.len() / PARTS_PER_HOLE + SORTING_ENTRIES * self.literals() {
            self.close_holes();
        }
        let room = &mut self.rooms[lit];
        self.vacant += room.capacity as usize;
        let (old, new) = (room.start as usize, self.pool.len());
        let capacity = room.capacity as usize * 3 / 2 + 2;
        self.pool
            .resize(pool_offset(new + capacity) as usize, T::default());
        self.pool.copy_within(old..old + room.len as usize, new);
        (room.start, room.capacity) = (new as u32, capacity as u32);
    }

    /// Slides the rooms down. Each keeps its capacity, which it has needed and is likely to need again.
    fn close_holes(&mut self) {
        let place = |lit: Lit| u64::from(self.rooms[lit].start) << 32 | u64::from(lit.code());
        let mut places = Vec::from_iter(Lit::all(self.literals() / 2).map(place));
        places.sort_unstable();
        let mut end = 0;
        for place in places {
            let room = &mut self.rooms[Lit::from_code(place as u32)];
            let start = room.start as usize;
            self.pool.copy_within(start..start + room.len as usize, end);
            room.start = end as u32;
            end += room.capacity as usize;
        }
        self.pool.truncate(end);
        self.vacant = 0;
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, lit: Lit, len: usize) {
        let room = &mut self.rooms[lit];
        room.len = room.len.min(len as u32);
    }

    #[inline]
    pub(crate) fn retain(&mut self, lit: Lit, mut keep: impl FnMut(T) -> bool) {
        let list = &mut self[lit];
        let mut kept = 0;
        for index in 0..list.len() {
            let entry = list[index];
            list[kept] = entry;
            kept += usize::from(keep(entry));
        }
        self.truncate(lit, kept);
    }

    /// Starts loading the first cache lines of a list. The processor sees a longer one coming by itself.
    #[inline(always)]
    pub(crate) fn prefetch(&self, lit: Lit) {
        let Room { start, len, .. } = self.rooms[lit];
        let first = self.pool.as_ptr().wrapping_add(start as usize);
        for line in 0..PREFETCHED_LINES {
            prefetch(first.wrapping_add((line * CACHE_LINE / size_of::<T>()).min(len as usize)));
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_room(&self, lit: Lit) {
        prefetch(self.rooms.as_ptr().wrapping_add(lit.index()));
    }

    #[inline(always)]
    pub(crate) fn is_full(&self, lit: Lit) -> bool {
        self.rooms[lit].len == self.rooms[lit].capacity
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.rooms) + size_of_val(&*self.pool)
    }
}

fn pool_offset(offset: usize) -> u32 {
    u32::try_from(offset).expect("the pool of lists is full")
}

impl<T> Index<Lit> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, lit: Lit) -> &[T] {
        let Room { start, len, .. } = self.rooms[lit];
        // SAFETY: every room lies inside the pool.
        unsafe {
            self.pool
                .get_unchecked(start as usize..start as usize + len as usize)
        }
    }
}

impl<T> IndexMut<Lit> for Lists<T> {
    #[inline(always)]
    fn index_mut(&mut self, lit: Lit) -> &mut [T] {
        let Room { start, len, .. } = self.rooms[lit];
        // SAFETY: every room lies inside the pool.
        unsafe {
            self.pool
                .get_unchecked_mut(start as usize..start as usize + len as usize)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Dice;

    #[test]
    fn lists_keep_their_entries_as_they_move_and_holes_stay_few() {
        let dice = &mut Dice::new(0);
        let mut lists = Lists::with_capacities(&LitMap::new(10, 2));
        let mut expected = vec![Vec::new(); 20];
        for entry in 0..5000 {
            let lit = dice.lit(10);
            if dice.one_in(100) {
                lists.truncate(lit, 3);
                expected[lit.index()].truncate(3);
            }
            lists.push(lit, entry);
            expected[lit.index()].push(entry);
            assert!(Lit::all(10).all(|lit| lists[lit] == expected[lit.index()]));
        }
        let rooms = lists.rooms.iter();
        let occupied: usize = rooms.map(|room| room.capacity as usize).sum();
        assert_eq!(occupied + lists.vacant, lists.pool.len());
        assert!(2 * lists.vacant < occupied + 200);
    }
}
