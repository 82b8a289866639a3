//! An assignment with everything that a walk reads from it, kept up to date flip by flip.
//!
//! Each clause holds the number of its true literals and the XOR of their variables, so that a count of one
//! names the critical variable without a look at the clause.

use rand_xoshiro::rand_core::RngCore;

use crate::cnf::{Formula, Lit, Model, Occurrences, Var, VarMap};
use crate::engine::Rng;

const TICKS_PER_FLIP: u64 = 30;
const TICKS_PER_OCCURRENCE: u64 = 4;

#[derive(Clone, Copy, Default)]
struct Support {
    count: u32,
    /// The XOR of the true literals' variables; in a false clause, its place among the false ones.
    mark: u32,
}

pub(super) struct State<'a> {
    formula: &'a Formula,
    occurrences: &'a Occurrences,
    model: Model,
    supports: Vec<Support>,
    breaks: VarMap<u32>,
    false_clauses: Vec<u32>,
    ticks: u64,
}

impl<'a> State<'a> {
    pub(super) fn new(formula: &'a Formula, occurrences: &'a Occurrences, start: &Model) -> Self {
        let mut breaks = VarMap::new(formula.variable_count(), 0);
        let mut false_clauses = Vec::new();
        let support = |(index, clause): (usize, &[Lit])| {
            let mut support = Support::default();
            for lit in clause.iter().filter(|&&lit| start.holds(lit)) {
                support = Support { count: support.count + 1, mark: support.mark ^ lit.var().index() as u32 };
            }
            if support.count == 0 {
                support.mark = false_clauses.len() as u32;
                false_clauses.push(index as u32);
            } else if support.count == 1 {
                breaks[Var::new(support.mark as usize)] += 1;
            }
            support
        };
        let supports = formula.clauses().enumerate().map(support).collect();
        Self { formula, occurrences, model: start.clone(), supports, breaks, false_clauses, ticks: 0 }
    }

    pub(super) fn bytes_for(formula: &Formula) -> usize {
        (size_of::<Support>() + size_of::<u32>()) * formula.clause_count() + size_of::<u32>() * formula.variable_count()
    }

    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    pub(super) fn ticks(&self) -> u64 {
        self.ticks
    }

    pub(super) fn false_count(&self) -> usize {
        self.false_clauses.len()
    }

    /// A random false clause, if there is one.
    pub(super) fn false_clause(&self, rng: &mut Rng) -> Option<&'a [Lit]> {
        let place = (u64::from(rng.next_u32()) * self.false_clauses.len() as u64) >> 32;
        self.false_clauses.get(place as usize).map(|&index| self.formula.clause(index as usize))
    }

    /// The clauses that making the false `lit` true would falsify.
    pub(super) fn breaks(&self, lit: Lit) -> u32 {
        self.breaks[lit.var()]
    }

    /// The false clauses that making `lit` true would satisfy.
    pub(super) fn makes(&self, lit: Lit) -> u32 {
        self.occurrences.of(lit).iter().map(|&index| u32::from(self.supports[index as usize].count == 0)).sum()
    }

    pub(super) fn make_true(&mut self, lit: Lit) {
        let (var, mark) = (lit.var(), lit.var().index() as u32);
        let (gaining, losing) = (self.occurrences.of(lit), self.occurrences.of(!lit));
        self.ticks += TICKS_PER_FLIP + TICKS_PER_OCCURRENCE * (gaining.len() + losing.len()) as u64;
        self.model.set(lit);
        self.breaks[var] = 0;
        for &index in gaining {
            let mut support = self.supports[index as usize];
            if support.count == 0 {
                self.forget_false(std::mem::take(&mut support.mark));
                self.breaks[var] += 1;
            } else if support.count == 1 {
                self.breaks[Var::new(support.mark as usize)] -= 1;
            }
            self.supports[index as usize] = Support { count: support.count + 1, mark: support.mark ^ mark };
        }
        for &index in losing {
            let support = &mut self.supports[index as usize];
            *support = Support { count: support.count - 1, mark: support.mark ^ mark };
            if support.count == 0 {
                support.mark = self.false_clauses.len() as u32;
                self.false_clauses.push(index);
            } else if support.count == 1 {
                self.breaks[Var::new(support.mark as usize)] += 1;
            }
        }
    }

    fn forget_false(&mut self, place: u32) {
        self.false_clauses.swap_remove(place as usize);
        if let Some(&moved) = self.false_clauses.get(place as usize) {
            self.supports[moved as usize].mark = place;
        }
    }
}
