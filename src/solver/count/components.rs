//! The parts of a formula that share no variable under the present assignment, and so can be counted apart.
//!
//! A component is known by its variables and those of its clauses that have lost a literal: all other clauses over just
//! these variables are in it anyway (Thurley, "sharpSAT", 2006). The key is exact, and no hash.

use num_bigint::BigUint;

use crate::cnf::{Formula, Lit, Occurrences, Var, VarMap};
use crate::engine::cdcl::Cdcl;
use crate::sorting::sorted;

#[derive(Default)]
pub(super) struct Component {
    /// Ascending.
    pub(super) variables: Vec<Var>,
    pub(super) key: Vec<u8>,
    /// The values still to try for the variable to branch on. That is a shown one, if there is one.
    pub(super) untried: Vec<Lit>,
}

pub(super) struct Splitter {
    pub(super) is_shown: VarMap<bool>,
    /// The other variable of each binary clause.
    partners: VarMap<Vec<Var>>,
    /// The longer clauses.
    long: Formula,
    occurrences: Occurrences,
    conflict_weight: f64,
    /// Searches for a component are numbered. These are the latest that reached each variable, with the open clauses
    /// that it has there, and each clause.
    reached: VarMap<(u64, u32)>,
    visited: Vec<u64>,
    searches: u64,
    queue: Vec<Var>,
}

impl Splitter {
    pub(super) fn new(formula: &Formula, is_shown: VarMap<bool>, conflict_weight: f64) -> Self {
        let mut partners = VarMap::new(formula.variable_count(), Vec::new());
        let long = formula.filtered(|_, clause| {
            if let [a, b] = clause {
                partners[a.var()].push(b.var());
                partners[b.var()].push(a.var());
            }
            clause.len() > 2
        });
        Self {
            is_shown,
            partners,
            occurrences: Occurrences::new(&long),
            conflict_weight,
            reached: VarMap::new(formula.variable_count(), (0, 0)),
            visited: vec![0; long.clause_count()],
            searches: 0,
            queue: Vec::new(),
            long,
        }
    }

    /// The components among `variables`, the smallest last, and the count of all that is too simple to be one.
    pub(super) fn split(&mut self, variables: &[Var], solver: &Cdcl) -> (Vec<Component>, BigUint) {
        let (first, mut parts) = (self.searches + 1, Vec::new());
        for &var in variables
            .iter()
            .filter(|&&var| !solver.trail().is_assigned(var))
        {
            if self.reached[var].0 < first {
                parts.push((Vec::new(), self.explore(var, first, solver)));
            }
            parts[(self.reached[var].0 - first) as usize].0.push(var);
        }
        let (mut components, mut count, mut free) = (Vec::new(), BigUint::from(1u8), 0);
        for (variables, shortened) in parts {
            let shown = variables.iter().filter(|&&var| self.is_shown[var]).count();
            if variables.iter().any(|&var| self.reached[var].1 > 1) {
                // Ties go by the marks of a ruler. So a chain is halved, and in the same places in every branch.
                let score = |&var: &Var| {
                    let activity = self.conflict_weight * solver.activity(var);
                    (
                        self.is_shown[var],
                        self.reached[var].1 + activity as u32,
                        var.index().trailing_zeros(),
                    )
                };
                let untried = variables
                    .iter()
                    .copied()
                    .max_by_key(score)
                    .into_iter()
                    .flat_map(Var::literals)
                    .collect();
                let key = packed(
                    variables
                        .iter()
                        .map(|var| var.index())
                        .chain(sorted(shortened)),
                );
                components.push(Component {
                    variables,
                    key,
                    untried,
                });
            } else if shown == variables.len() && shown > 1 {
                // A lone clause rules out one assignment, unless a hidden variable can satisfy it.
                count *= (BigUint::from(1u8) << shown) - 1u8;
            } else {
                free += shown;
            }
        }
        components.sort_unstable_by_key(|component| !component.variables.len());
        (components, count << free)
    }

    /// Marks the component of `start`, and returns its clauses that have lost a literal, numbered after the variables.
    /// Clauses that a search since the `first` has visited are passed over.
    fn explore(&mut self, start: Var, first: u64, solver: &Cdcl) -> Vec<usize> {
        self.searches += 1;
        let (search, trail, mut shortened) = (self.searches, solver.trail(), Vec::new());
        self.reached[start] = (search, 0);
        self.queue.push(start);
        while let Some(var) = self.queue.pop() {
            let mut reach = |var: Var| {
                let is_open = !trail.is_assigned(var);
                if is_open {
                    if self.reached[var].0 != search {
                        self.reached[var] = (search, 0);
                        self.queue.push(var);
                    }
                    self.reached[var].1 += 1;
                }
                is_open
            };
            for &partner in &self.partners[var] {
                reach(partner);
            }
            for &index in self.occurrences.of_both(var) {
                let clause = self.long.clause(index as usize);
                if std::mem::replace(&mut self.visited[index as usize], search) < first
                    && !clause.iter().any(|&lit| trail.is_true(lit))
                    && clause.iter().filter(|lit| reach(lit.var())).count() < clause.len()
                {
                    shortened.push(self.long.variable_count() + index as usize);
                }
            }
        }
        shortened
    }
}

/// The gaps between ascending `numbers`, seven bits to a byte.
fn packed(numbers: impl Iterator<Item = usize>) -> Vec<u8> {
    let (mut bytes, mut last) = (Vec::with_capacity(64), 0);
    for number in numbers {
        let mut gap = number - std::mem::replace(&mut last, number);
        while gap >= 0x80 {
            bytes.push(gap as u8 | 0x80);
            gap >>= 7;
        }
        bytes.push(gap as u8);
    }
    bytes
}
