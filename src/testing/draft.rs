//! A formula under construction, with the usual encodings of gates and constraints.

use std::cmp::Ordering;

use crate::cnf::{Lit, Var};

/// A way to encode a cardinality constraint. Some may also have the clauses of the converse direction.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Counting {
    Directly,
    Counter,
    Totalizer { converse: bool },
    Network { converse: bool },
    Modulo { base: usize },
}

impl Counting {
    pub(crate) const WITH_HELPERS: [Self; 7] = [
        Self::Counter,
        Self::Totalizer { converse: false },
        Self::Totalizer { converse: true },
        Self::Network { converse: false },
        Self::Network { converse: true },
        Self::Modulo { base: 2 },
        Self::Modulo { base: 3 },
    ];
}

#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) variables: usize,
    pub(crate) clauses: Vec<Vec<Lit>>,
}

impl Draft {
    pub(crate) fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Var::new(self.variables - 1).positive()
    }

    pub(crate) fn several(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.fresh()).collect()
    }

    pub(crate) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clauses.push(clause.into_iter().collect());
    }

    pub(crate) fn and(&mut self, inputs: &[Lit]) -> Lit {
        let output = self.fresh();
        inputs.iter().for_each(|&input| self.add([!output, input]));
        self.add(inputs.iter().map(|&input| !input).chain([output]));
        output
    }

    pub(crate) fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(&[!a, !b])
    }

    pub(crate) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let output = self.fresh();
        self.parity(&[a, b, output], false);
        output
    }

    pub(crate) fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let output = self.fresh();
        for (guard, value) in [(!condition, then), (condition, otherwise)] {
            self.add([guard, !value, output]);
            self.add([guard, value, !output]);
        }
        output
    }

    /// Requires that the number of true `literals` is `odd`, or else even.
    pub(crate) fn parity(&mut self, literals: &[Lit], odd: bool) {
        for signs in
            (0..1u32 << literals.len()).filter(|signs| (signs.count_ones() % 2 == 1) != odd)
        {
            self.add(
                literals
                    .iter()
                    .enumerate()
                    .map(|(place, lit)| lit.negated_if(signs >> place & 1 == 1)),
            );
        }
    }

    /// Forbids every choice of more than `bound` true `literals` with a clause of its own.
    pub(crate) fn at_most_directly(&mut self, literals: &[Lit], bound: usize) {
        for choice in
            (0..1u32 << literals.len()).filter(|choice| choice.count_ones() as usize == bound + 1)
        {
            self.add(
                (0..literals.len())
                    .filter(|place| choice >> place & 1 == 1)
                    .map(|place| !literals[place]),
            );
        }
    }

    /// Allows at most `bound` true `literals`, at least one, by counting them in unary from left to right.
    pub(crate) fn at_most_by_counter(&mut self, literals: &[Lit], bound: usize) {
        let mut reached: Vec<Lit> = Vec::new();
        for &lit in literals {
            let next = self.several(bound.min(reached.len() + 1));
            self.add([!lit, next[0]]);
            for (count, &earlier) in reached.iter().enumerate() {
                self.add([!earlier, next[count]]);
                self.add(
                    [!earlier, !lit]
                        .into_iter()
                        .chain(next.get(count + 1).copied()),
                );
            }
            reached = next;
        }
    }

    /// Allows at most `bound` true `literals`, at least one.
    pub(crate) fn at_most(&mut self, literals: &[Lit], bound: usize, counting: Counting) {
        let sorted = match counting {
            _ if bound >= literals.len() => return,
            Counting::Directly if literals.len() <= 10 => {
                return self.at_most_directly(literals, bound);
            }
            Counting::Directly | Counting::Counter => {
                return self.at_most_by_counter(literals, bound);
            }
            Counting::Totalizer { converse } => self.totalize(literals, converse),
            Counting::Network { converse } => self.sort(literals, converse),
            Counting::Modulo { base } => {
                let [high, low] = self.totalize_modulo(literals, base);
                let (quotient, remainder) = (bound / base, bound % base);
                for &digit in &high[quotient..] {
                    self.add([!digit]);
                }
                for digit in low.iter().skip(remainder) {
                    self.add(
                        high[..quotient]
                            .last()
                            .into_iter()
                            .chain([digit])
                            .map(|&digit| !digit),
                    );
                }
                return;
            }
        };
        self.add([!sorted[bound]]);
    }

    /// The sum of two unary numbers.
    fn unary_sum(&mut self, a: &[Lit], b: &[Lit], converse: bool) -> Vec<Lit> {
        let sum = self.several(a.len() + b.len());
        for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))) {
            if i + j > 0 {
                let reached = a[..i].last().into_iter().chain(b[..j].last());
                self.add(reached.map(|&digit| !digit).chain([sum[i + j - 1]]));
            }
            if converse && i + j < sum.len() {
                self.add(
                    a.get(i)
                        .into_iter()
                        .chain(b.get(j))
                        .copied()
                        .chain([!sum[i + j]]),
                );
            }
        }
        sum
    }

    fn totalize(&mut self, literals: &[Lit], converse: bool) -> Vec<Lit> {
        if literals.len() == 1 {
            return literals.to_vec();
        }
        let (left, right) = literals.split_at(literals.len() / 2);
        let [left, right] = [left, right].map(|half| self.totalize(half, converse));
        self.unary_sum(&left, &right, converse)
    }

    /// The quotient and the remainder of the count, each in unary (Ogawa, Liu, Hasegawa, Koshimura and Fujita, 2013).
    fn totalize_modulo(&mut self, literals: &[Lit], base: usize) -> [Vec<Lit>; 2] {
        if literals.len() < base {
            return [Vec::new(), self.totalize(literals, false)];
        }
        let (left, right) = literals.split_at(literals.len() / 2);
        let [[a_high, a], [b_high, b]] = [left, right].map(|half| self.totalize_modulo(half, base));
        let (carry, low, high) = (
            self.fresh(),
            self.several(base - 1),
            self.several(literals.len() / base),
        );
        let sums = |a: &[Lit], b: &[Lit]| {
            let pairs = (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j)));
            let unless = |i, j| {
                Vec::from_iter(
                    a[..i]
                        .last()
                        .into_iter()
                        .chain(b[..j].last())
                        .map(|&digit: &Lit| !digit),
                )
            };
            Vec::from_iter(pairs.map(|(i, j)| (i + j, unless(i, j))))
        };
        for (sum, unless) in sums(&a, &b).into_iter().skip(1) {
            let outputs = match sum.cmp(&base) {
                Ordering::Less => vec![low[sum - 1], carry],
                Ordering::Equal => vec![carry],
                Ordering::Greater => vec![low[sum - base - 1]],
            };
            self.add([unless, outputs].concat());
        }
        for (sum, unless) in sums(&a_high, &b_high) {
            if sum > 0 {
                self.add(unless.iter().chain(high.get(sum - 1)).copied());
            }
            self.add(unless.iter().chain([&!carry]).chain(high.get(sum)).copied());
        }
        [high, low]
    }

    /// Batcher's odd-even merge sort, true literals first.
    fn sort(&mut self, literals: &[Lit], converse: bool) -> Vec<Lit> {
        if literals.len() == 1 {
            return literals.to_vec();
        }
        let (left, right) = literals.split_at(literals.len() / 2);
        let [left, right] = [left, right].map(|half| self.sort(half, converse));
        self.merge(&left, &right, converse)
    }

    fn merge(&mut self, a: &[Lit], b: &[Lit], converse: bool) -> Vec<Lit> {
        match a.len() * b.len() {
            0 => return [a, b].concat(),
            1 => return self.unary_sum(a, b, converse),
            _ => {}
        }
        let [even, odd] = [0, 1].map(|start| {
            let [a, b] =
                [a, b].map(|all| Vec::from_iter(all.iter().copied().skip(start).step_by(2)));
            self.merge(&a, &b, converse)
        });
        let mut merged = vec![even[0]];
        for place in 0..odd.len().max(even.len() - 1) {
            let [low, high] = [odd.get(place..=place), even.get(place + 1..=place + 1)];
            merged.extend(self.merge(low.unwrap_or(&[]), high.unwrap_or(&[]), converse));
        }
        merged
    }

    pub(crate) fn require_difference(&mut self, left: &[Lit], right: &[Lit]) {
        let differences: Vec<Lit> = left
            .iter()
            .zip(right)
            .map(|(&a, &b)| self.xor(a, b))
            .collect();
        self.add(differences);
    }

    /// The low half of a product, by shifting and adding.
    pub(crate) fn low_product(&mut self, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
        let mut sum: Vec<Lit> = a.iter().map(|&bit| self.and(&[bit, b[0]])).collect();
        for (shift, &factor) in b.iter().enumerate().skip(1) {
            let mut carry = None;
            for (total, &bit) in sum[shift..].iter_mut().zip(a) {
                let term = self.and(&[bit, factor]);
                let half = self.xor(*total, term);
                (*total, carry) = match carry {
                    Some(carry) => (self.xor(half, carry), Some(self.ite(half, carry, term))),
                    None => (half, Some(self.and(&[*total, term]))),
                };
            }
        }
        sum
    }
}
