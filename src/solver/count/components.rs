//! The parts of a formula that share no variable under the present assignment, and so can be counted apart.
//!
//! A component is known by its variables and those of its clauses that have lost a literal: all other clauses over just
//! these variables are in it anyway (Thurley, "sharpSAT", 2006). The key is exact, and no hash.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::bits::push_varint;
use crate::cnf::{Formula, Lit, Occurrences, Var, VarMap};
use crate::engine::cdcl::Cdcl;
use crate::sorting::sorted;

/// The most clauses that are counted by inclusion and exclusion, which takes a pass for each subset of them.
const FEW_CLAUSES: u32 = 8;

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

/// A set of variables that open clauses connect.
#[derive(Default)]
struct Part {
    variables: Vec<Var>,
    /// Its clauses that have lost a literal, numbered after the formula's variables.
    shortened: Vec<usize>,
    /// How many of its clauses were longer than binary, and whether it has others.
    long_clauses: u32,
    has_binary: bool,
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
                parts.push(self.explore(var, first, solver));
            }
            parts[(self.reached[var].0 - first) as usize]
                .variables
                .push(var);
        }
        let (mut components, mut count, mut free) = (Vec::new(), BigUint::from(1u8), 0);
        for part in parts {
            let variables = part.variables;
            let shown = variables.iter().filter(|&&var| self.is_shown[var]).count();
            // Branching would take a pass for each variable.
            let has_few =
                (2..=FEW_CLAUSES.min(variables.len().ilog2())).contains(&part.long_clauses);
            if has_few && !part.has_binary && shown == variables.len() {
                count *= self.by_inclusion_and_exclusion(&variables, solver);
            } else if variables.iter().any(|&var| self.reached[var].1 > 1) {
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
                        .chain(sorted(part.shortened)),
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

    /// The sum, over the sets of a component's few long clauses, of (-1)^size times the assignments that falsify them all.
    fn by_inclusion_and_exclusion(&self, variables: &[Var], solver: &Cdcl) -> BigUint {
        let mut bit_of_clause = FxHashMap::default();
        let mut bits = (0..FEW_CLAUSES).map(|place| 1u32 << place);
        let mut clauses_of = |lit: Lit| {
            let bit_of = |&index: &u32| {
                *bit_of_clause.entry(index).or_insert_with(|| {
                    let clause = self.long.clause(index as usize);
                    match solver.trail().satisfies(clause) {
                        true => 0,
                        false => bits.next().expect("the open clauses are few"),
                    }
                })
            };
            self.occurrences.of(lit).iter().map(bit_of).sum::<u32>()
        };
        let signs = Vec::from_iter(
            variables
                .iter()
                .map(|var| var.literals().map(&mut clauses_of)),
        );
        let mut sums = [BigUint::ZERO; 2];
        for set in 0..bits.next().unwrap_or(1 << FEW_CLAUSES) {
            if signs.iter().all(|[a, b]| a & set == 0 || b & set == 0) {
                let free = signs.iter().filter(|[a, b]| (a | b) & set == 0).count();
                sums[set.count_ones() as usize % 2] += BigUint::from(1u8) << free;
            }
        }
        &sums[0] - &sums[1]
    }

    /// Marks the part of `start`, and returns it without its variables. Clauses that a search since the `first` has
    /// visited are passed over.
    fn explore(&mut self, start: Var, first: u64, solver: &Cdcl) -> Part {
        self.searches += 1;
        let (search, trail, mut part) = (self.searches, solver.trail(), Part::default());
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
                part.has_binary |= reach(partner);
            }
            for &index in self.occurrences.of_both(var) {
                let clause = self.long.clause(index as usize);
                if std::mem::replace(&mut self.visited[index as usize], search) < first
                    && !trail.satisfies(clause)
                {
                    part.long_clauses += 1;
                    if clause.iter().filter(|lit| reach(lit.var())).count() < clause.len() {
                        part.shortened
                            .push(self.long.variable_count() + index as usize);
                    }
                }
            }
        }
        part
    }
}

/// The gaps between ascending `numbers`, seven bits to a byte.
fn packed(numbers: impl Iterator<Item = usize>) -> Vec<u8> {
    let (mut bytes, mut last) = (Vec::with_capacity(64), 0);
    for number in numbers {
        push_varint(&mut bytes, (number - last) as u64);
        last = number;
    }
    bytes
}
