//! A function of up to eight inputs as cubes: each is one clause of its gate, and says what the output is within it.
//!
//! Invariant: every assignment of the inputs lies in some cube, and cubes that overlap agree.

use crate::bits::ones;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cube {
    pub(super) output: bool,
    /// A bit for each input that the cube fixes.
    pub(super) care: u8,
    /// A bit for each that it fixes to true.
    pub(super) values: u8,
}

/// If input 0, then input 1, else input 2.
pub(super) const IF_THEN_ELSE: [Cube; 4] = [
    Cube::new(true, 0b011, 0b011),
    Cube::new(false, 0b011, 0b001),
    Cube::new(true, 0b101, 0b100),
    Cube::new(false, 0b101, 0b000),
];

impl Cube {
    const fn new(output: bool, care: u8, values: u8) -> Self {
        Self {
            output,
            care,
            values,
        }
    }

    pub(super) fn everywhere(output: bool) -> Self {
        Self::new(output, 0, 0)
    }

    pub(super) fn value(self, input: usize) -> bool {
        self.values >> input & 1 == 1
    }

    /// The part of the cube in which `input` has `value`, if there is any.
    pub(super) fn restricted(self, input: usize, value: bool) -> Option<Self> {
        let is_excluded = self.care >> input & 1 == 1 && self.value(input) != value;
        let values = self.values | u8::from(value) << input;
        (!is_excluded).then_some(Self::new(self.output, self.care | 1 << input, values))
    }

    /// Whether `other` lies within this cube, whatever the outputs.
    pub(super) fn contains(self, other: Self) -> bool {
        self.care & !other.care == 0 && other.values & self.care == self.values
    }

    /// The cube without the one input that keeps `other` from containing it, if there is just one.
    fn widened_by(self, other: Self) -> Option<Self> {
        let clash = (self.values ^ other.values) & other.care;
        let is_neighbour = other.care & !self.care == 0 && clash.is_power_of_two();
        let widened = Self::new(self.output, self.care ^ clash, self.values & !clash);
        (is_neighbour && self.output == other.output).then_some(widened)
    }
}

/// Widens the cubes by self-subsuming resolution, and drops those that others contain. That turns the rows of a truth
/// table into the clauses that the gate would usually have. Shows `derived` each new cube.
pub(super) fn minimise(cubes: &mut Vec<Cube>, mut derived: impl FnMut(Cube)) {
    let mut is_stable = false;
    while !std::mem::replace(&mut is_stable, true) {
        let mut index = 0;
        while let Some(&cube) = cubes.get(index) {
            let mut others = cubes[..index].iter().chain(&cubes[index + 1..]);
            if others.clone().any(|other| other.contains(cube)) {
                cubes.swap_remove(index);
            } else if let Some(widened) = others.find_map(|&other| cube.widened_by(other)) {
                derived(widened);
                cubes[index] = widened;
                is_stable = false;
            } else {
                index += 1;
            }
        }
    }
}

/// Given cubes that all have the same output, adds cubes with the opposite one for all that they leave uncovered.
pub(super) fn complete(cubes: &mut Vec<Cube>) {
    let mut outside = vec![Cube::everywhere(!cubes[0].output)];
    for &cube in cubes.iter() {
        let parts = |rest: Cube| {
            ones(cube.care).filter_map(move |input| rest.restricted(input, !cube.value(input)))
        };
        outside = outside.into_iter().flat_map(parts).collect();
    }
    cubes.extend(outside);
}
