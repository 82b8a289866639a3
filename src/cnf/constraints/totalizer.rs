//! A count in unary that is encoded only as far as it is asked for: the incremental totalizer (Martins, Joshi,
//! Manquinho and Lynce, CP 2014). True inputs make outputs true, and not the other way round, so it serves upper bounds.

use crate::cnf::{Formula, Lit};

pub(crate) struct Totalizer {
    /// The one at `i` is true if more than `i` inputs are.
    outputs: Vec<Lit>,
    /// None in a leaf, and otherwise two.
    halves: Vec<Totalizer>,
    inputs: usize,
}

impl Totalizer {
    pub(crate) fn new(lits: &[Lit]) -> Self {
        let (outputs, halves) = match lits.len() {
            0 | 1 => (lits.to_vec(), Vec::new()),
            count => (
                Vec::new(),
                lits.chunks(count.div_ceil(2)).map(Self::new).collect(),
            ),
        };
        Self {
            outputs,
            halves,
            inputs: lits.len(),
        }
    }

    /// The literal that is true if at least `count` inputs are; `None` if that always holds, or never. What the
    /// encoding still lacks for it goes into `formula`.
    pub(crate) fn at_least(&mut self, count: usize, formula: &mut Formula) -> Option<Lit> {
        while self.outputs.len() < count.min(self.inputs)
            && let [left, right] = &mut self.halves[..]
        {
            let (sum, output) = (self.outputs.len() + 1, formula.add_variable());
            for share in sum.saturating_sub(right.inputs)..=sum.min(left.inputs) {
                let inputs = [
                    left.at_least(share, formula),
                    right.at_least(sum - share, formula),
                ];
                let negated = inputs.into_iter().flatten().map(|lit| !lit);
                formula.add_clause(&Vec::from_iter(negated.chain([output])));
            }
            self.outputs.push(output);
        }
        self.outputs.get(count.checked_sub(1)?).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::{Propagator, Var};

    #[test]
    fn propagation_sets_just_the_outputs_that_the_count_reaches() {
        let inputs = Vec::from_iter(Var::first(9).map(Var::positive));
        let mut formula = Formula::with_variables(inputs.len());
        let mut total = Totalizer::new(&inputs);
        let outputs = [3, 1, 6, 2, 9, 4].map(|count| (count, total.at_least(count, &mut formula)));
        assert_eq!(total.at_least(10, &mut formula), None);
        for row in 0..1u32 << 9 {
            let mut propagator = Propagator::new(&formula);
            assert!(crate::bits::ones(row).all(|place| propagator.assume(inputs[place])));
            let sum = row.count_ones();
            for (count, output) in outputs {
                assert_eq!(propagator.holds(output.unwrap()), sum as usize >= count);
            }
        }
    }
}
