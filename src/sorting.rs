//! Sorting off the hot paths, through one copy of the standard library's sort.
//!
//! The compiler makes a copy of that sort, several kilobytes long, for each type and each closure, and a hundred copies
//! take a sixth of the build. The sorts here are stable. They order the items' places through a `dyn` comparison, which
//! costs an allocation, and a few nanoseconds more for each comparison.
//!
//! Call the standard sorts only on a hot path, or as plain `sort_unstable` on `Lit`, `Var`, `u32`, `u64` or `usize`,
//! whose copies exist anyway.

use std::cmp::Ordering;

pub(crate) trait ColdSort<T> {
    fn sort_cold_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Calls `key` once for each item, in order.
    fn sort_cold_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    fn sort_cold(&mut self)
    where
        T: Ord,
    {
        self.sort_cold_by(T::cmp);
    }
}

impl<T> ColdSort<T> for [T] {
    fn sort_cold_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let order = sorted_places(self.len(), &|a, b| compare(&self[a], &self[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }

    fn sort_cold_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let order = sorted_places(self.len(), &|a, b| keys[a].cmp(&keys[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }
}

/// For long lists whose key fits a word: it sorts words, which takes less time and memory than the sorts above.
pub(crate) fn sort_by_rank<T: Clone>(items: &mut [T], rank: impl Fn(&T) -> u32) {
    let word = |(place, item)| u64::from(rank(item)) << 32 | place;
    let mut words = Vec::from_iter((0..).zip(&*items).map(word));
    words.sort_unstable();
    let unsorted = items.to_vec();
    for (item, word) in items.iter_mut().zip(words) {
        *item = unsorted[word as u32 as usize].clone();
    }
}

/// The `items` in ascending order. They must be of a type that has its own copy of the sort anyway.
pub(crate) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items
}

/// The same without repeats.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = sorted(items);
    items.dedup();
    items
}

#[inline(never)]
fn sorted_places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places = Vec::from_iter(0..count);
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// Brings the item from `order[i]` to each place i, one cycle of the permutation after another.
#[inline(never)]
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        while order[place] != start {
            swap(place, order[place]);
            place = std::mem::replace(&mut order[place], place);
        }
        order[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Dice;

    #[test]
    fn cold_sorts_agree_with_the_stable_sort() {
        let mut dice = Dice::new(0);
        for count in 0..80 {
            let items: Vec<_> = (0..count).map(|place| (dice.below(9), place)).collect();
            let mut sorted = [items.clone(), items.clone(), items.clone(), items];
            sorted[0].sort_by_key(|item| item.0);
            sorted[1].sort_cold_by_key(|item| item.0);
            sorted[2].sort_cold_by(|a, b| a.0.cmp(&b.0));
            sorted[3].sort_cold();
            assert!(sorted.iter().all(|items| *items == sorted[0]));
        }
    }
}
