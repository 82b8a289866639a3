//! A formula under construction, with the usual encodings of gates and constraints.

use crate::cnf::{Lit, Var};

#[derive(Default)]
pub(super) struct Draft {
    pub(super) variables: usize,
    pub(super) clauses: Vec<Vec<Lit>>,
}

impl Draft {
    pub(super) fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Var::new(self.variables - 1).positive()
    }

    pub(super) fn several(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.fresh()).collect()
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clauses.push(clause.into_iter().collect());
    }

    pub(super) fn and(&mut self, inputs: &[Lit]) -> Lit {
        let output = self.fresh();
        inputs.iter().for_each(|&input| self.add([!output, input]));
        self.add(inputs.iter().map(|&input| !input).chain([output]));
        output
    }

    pub(super) fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(&[!a, !b])
    }

    pub(super) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let output = self.fresh();
        self.parity(&[a, b, output], false);
        output
    }

    pub(super) fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let output = self.fresh();
        for (guard, value) in [(!condition, then), (condition, otherwise)] {
            self.add([guard, !value, output]);
            self.add([guard, value, !output]);
        }
        output
    }

    /// Requires that the number of true `literals` is `odd`, or else even.
    pub(super) fn parity(&mut self, literals: &[Lit], odd: bool) {
        for signs in (0..1u32 << literals.len()).filter(|signs| (signs.count_ones() % 2 == 1) != odd) {
            self.add(literals.iter().enumerate().map(|(place, lit)| lit.negated_if(signs >> place & 1 == 1)));
        }
    }

    /// Forbids every choice of more than `bound` true `literals` with a clause of its own.
    pub(super) fn at_most_directly(&mut self, literals: &[Lit], bound: usize) {
        for choice in (0..1u32 << literals.len()).filter(|choice| choice.count_ones() as usize == bound + 1) {
            self.add((0..literals.len()).filter(|place| choice >> place & 1 == 1).map(|place| !literals[place]));
        }
    }

    /// Allows at most `bound` true `literals`, at least one, by counting them in unary from left to right.
    pub(super) fn at_most_by_counter(&mut self, literals: &[Lit], bound: usize) {
        let mut reached: Vec<Lit> = Vec::new();
        for &lit in literals {
            let next = self.several(bound.min(reached.len() + 1));
            self.add([!lit, next[0]]);
            for (count, &earlier) in reached.iter().enumerate() {
                self.add([!earlier, next[count]]);
                self.add([!earlier, !lit].into_iter().chain(next.get(count + 1).copied()));
            }
            reached = next;
        }
    }
}
