//! Small numbers for hundreds of walks at once: each binary digit is a word, with a lane for each walk.

use crate::platform::vectors::Isa;
use crate::platform::vectors::lanes::{Lanes, NO_LANE};

/// A number from 0 to 7 in each lane.
#[derive(Clone, Copy)]
pub(super) struct Count<R> {
    pub(super) ones: Lanes<R>,
    pub(super) twos: Lanes<R>,
    pub(super) fours: Lanes<R>,
}

impl<R: Isa> Count<R> {
    /// In each lane, how many of the values that `pair` gives for the `items` are true, or 7 if more are.
    #[inline(always)]
    pub(super) fn of<T>(items: &[T], pair: impl Fn(&T) -> [Lanes<R>; 2]) -> Self {
        let [mut ones, mut twos, mut fours, mut overflow] = [Lanes::load(NO_LANE); 4];
        for item in items {
            // One full adder takes two values for the price of one carry.
            let [a, b] = pair(item);
            let to_twos = (a ^ b).select(ones, a);
            let to_fours = twos & to_twos;
            overflow = overflow | fours & to_fours;
            (ones, twos, fours) = (ones ^ a ^ b, twos ^ to_twos, fours ^ to_fours);
        }
        Self {
            ones: ones | overflow,
            twos: twos | overflow,
            fours: fours | overflow,
        }
    }

    /// This count in the `lanes` that are set, and `other` in the rest.
    #[inline(always)]
    pub(super) fn or_else(self, lanes: Lanes<R>, other: Self) -> Self {
        Self {
            ones: lanes.select(self.ones, other.ones),
            twos: lanes.select(self.twos, other.twos),
            fours: lanes.select(self.fours, other.fours),
        }
    }

    #[inline(always)]
    pub(super) fn is_positive(self) -> Lanes<R> {
        self.ones | self.twos | self.fours
    }

    /// The difference, or 0 where `other` is larger.
    #[inline(always)]
    pub(super) fn saturating_sub(self, other: Self) -> Self {
        let (ones, twos, fours) = (
            self.ones ^ other.ones,
            self.twos ^ other.twos,
            self.fours ^ other.fours,
        );
        let from_twos = ones & other.ones;
        let from_fours = twos.select(other.twos, from_twos);
        let fits = !fours.select(other.fours, from_fours);
        Self {
            ones: ones & fits,
            twos: (twos ^ from_twos) & fits,
            fours: (fours ^ from_fours) & fits,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;
    use crate::bits::has;
    use crate::platform::vectors::lanes::WORDS;
    use crate::platform::vectors::{Kernel, Line, Vectors};

    /// Two counts that vary with the lane, and their difference.
    struct Subtraction;

    impl Kernel for Subtraction {
        type Output = [[Line; 3]; 3];

        fn run<R: Isa>(self) -> Self::Output {
            let count = |number: fn(usize) -> usize| {
                let word = |word: usize, step| {
                    (0..64)
                        .map(|bit| u64::from(step < number(64 * word + bit)) << bit)
                        .sum()
                };
                let above = |step: usize| Lanes::<R>::load(Line(from_fn(|at| word(at, step))));
                Count::of(&from_fn::<_, 11, _>(|step| step), |&step| {
                    [above(step), above(step + 11)]
                })
            };
            let (left, right) = (count(|lane| lane % 22), count(|lane| lane / 24));
            [left, right, left.saturating_sub(right)]
                .map(|count| [count.fours, count.twos, count.ones].map(Lanes::store))
        }
    }

    #[test]
    fn counts_and_differences_saturate_in_every_lane() {
        for counts in Vectors::available().map(|vectors| vectors.run(Subtraction)) {
            for lane in 0..64 * WORDS {
                let read = |digits: [Line; 3]| {
                    digits
                        .iter()
                        .fold(0, |sum, line| 2 * sum + usize::from(has(&line.0, lane)))
                };
                let (left, right) = ((lane % 22).min(7), (lane / 24).min(7));
                assert_eq!(counts.map(read), [left, right, left.saturating_sub(right)]);
            }
        }
    }
}
