//! Unit propagation by plain passes over a formula, which need no watches and read memory in sequence.
//!
//! Encoders write gates in topological order, so one pass in each direction does most of it. The passes end once they
//! no longer pay. Chains that turn at every link, as a comparison's do, are then followed by a [`Propagator`], but in a
//! large formula their units are left. Values take a bit a literal, and so fit the caches for far larger formulas than
//! bytes would. Invariant: every true literal follows from the formula by unit propagation.

use super::{Formula, Lit, Propagator, Var};
use crate::bits::{has, put};

/// A pass in each direction has paid if it fixes a variable for every this many clauses.
const CLAUSES_PER_UNIT: usize = 100;
/// The literals up to which lists of occurrences take only milliseconds to build.
const PROPAGATED_LITERALS: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Units {
    is_true: Vec<u64>,
    count: usize,
    /// Whether they make a clause false.
    pub(crate) have_clashed: bool,
    /// How often the clauses were read in both directions.
    pub(crate) rounds: u64,
}

impl Units {
    /// Shows `found` each unit, after those that imply it. If they clash, the last is the negation of an earlier one.
    pub(crate) fn of(formula: &Formula, mut found: impl FnMut(Lit)) -> Self {
        let variables = formula.variable_count();
        let mut units = Self {
            is_true: vec![0; (2 * variables).div_ceil(64)],
            ..Self::default()
        };
        let given = formula.clauses().filter(|clause| clause.len() == 1);
        units.pass(given, &mut found);
        let (mut before, mut expected) = (0, 0);
        while units.count > expected && !units.have_clashed {
            before = units.count;
            expected = before + formula.clause_count() / CLAUSES_PER_UNIT;
            units.pass(formula.clauses().rev(), &mut found);
            units.pass(formula.clauses(), &mut found);
            units.rounds += 1;
            if units.count == variables {
                return units;
            }
        }
        if units.count > before && formula.literal_count() <= PROPAGATED_LITERALS {
            let mut propagator = Propagator::new(formula);
            propagator.assume_units();
            // The clauses come again to show a conflict.
            units.pass(propagator.trail().chunks(1), &mut found);
            units.pass(formula.clauses(), &mut found);
        }
        units
    }

    #[inline]
    pub(crate) fn holds(&self, lit: Lit) -> bool {
        has(&self.is_true, lit.index())
    }

    #[inline]
    pub(crate) fn value(&self, var: Var) -> Option<bool> {
        let is_true = self.holds(var.positive());
        (is_true | self.holds(var.negative())).then_some(is_true)
    }

    fn pass<'f>(&mut self, clauses: impl Iterator<Item = &'f [Lit]>, found: &mut impl FnMut(Lit)) {
        for clause in clauses {
            if self.have_clashed {
                return;
            }
            let mut open = clause.iter().filter(|&&lit| !self.holds(!lit));
            match open.next() {
                None => {
                    self.have_clashed = true;
                    if let Some(&lit) = clause.first() {
                        found(lit);
                    }
                }
                Some(&unit) if !self.holds(unit) && open.all(|&lit| lit == unit) => {
                    put(&mut self.is_true, unit.index(), true);
                    self.count += 1;
                    found(unit);
                }
                Some(_) => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{all_models, formula, lit, small_formula};

    #[test]
    fn units_hold_in_every_model_and_clash_only_if_there_is_none() {
        let (mut fixed, mut clashes) = (0, 0);
        for seed in 0..2000 {
            let formula = small_formula(seed);
            let mut found = Vec::new();
            let units = Units::of(&formula, |unit| found.push(unit));
            for model in all_models(&formula) {
                assert!(!units.have_clashed, "seed {seed}");
                assert!(found.iter().all(|&unit| model.holds(unit)), "seed {seed}");
                fixed += found.len();
            }
            clashes += usize::from(units.have_clashed);
        }
        assert!(fixed > 0 && clashes > 0);
    }

    #[test]
    fn a_long_chain_that_turns_at_every_link_is_followed_to_its_end() {
        let links = (1..2000).step_by(2).chain((2..2000).step_by(2));
        let mut chain = Formula::from_iter(links.map(|link| [lit(-link), lit(link + 1)]));
        chain.add_clause(&[lit(1)]);
        assert!(Units::of(&chain, |_| ()).holds(lit(2000)));
    }

    #[test]
    fn a_chain_is_followed_in_any_order_and_through_repeated_literals() {
        let chain = formula(&[&[-2, 3, 3], &[-4, -5], &[1], &[-1, 2], &[4, -3], &[6, 7]]);
        let mut found = Vec::new();
        let units = Units::of(&chain, |unit| found.push(unit));
        assert_eq!(found, [1, 2, 3, 4, -5].map(lit));
        let values = [4, 5, 6].map(|number| units.value(lit(number).var()));
        assert_eq!(values, [Some(true), Some(false), None]);
    }
}
