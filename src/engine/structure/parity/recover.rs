//! Recovering XOR equations from clauses.
//!
//! Clauses over the same few variables, with the shorter ones among those variables, make a truth table. Its Walsh
//! spectrum shows every parity that all its solutions share. A table with none may still be a parity of variables
//! and products of two, which its algebraic normal form shows; each product then gets a variable of its own.
//!
//! Invariant: the equations and the other clauses together have the formula's models, extended by the products.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::bits::ones;
use crate::cnf::{Formula, Lit, Var};
use crate::engine::structure::{Equation, LOOKUP_TICKS, Options};
use crate::engine::{Budget, Budgeted};

/// No one writes a longer XOR without helper variables: it takes thousands of clauses.
const MOST_VARIABLES: usize = 12;

pub(super) struct Recovered {
    pub(super) equations: Vec<Equation>,
    /// For each equation, a clause over the variables of its table.
    pub(super) tables: Formula,
    /// The definitions of the products, each led by its variable.
    pub(super) products: Formula,
    /// The clauses that the equations do not imply, and the definitions of the products.
    pub(super) others: Formula,
}

pub(super) fn recover(
    formula: &Formula,
    options: &Options,
    budget: &mut Budget,
) -> Budgeted<Recovered> {
    let groups = Groups::new(formula, budget)?;
    let mut named_products = Products {
        variables_of: IndexMap::default(),
        variables: formula.variable_count(),
    };
    let (mut equations, mut tables) = (Vec::new(), Formula::new());
    let mut implied = vec![false; formula.clause_count()];
    for group in groups.by_key.chunk_by(|a, b| a.0 == b.0) {
        let first = formula.clause(group[0].1 as usize);
        if group.len() < 2 || group.len() * options.sparsest_table < 1 << first.len() {
            continue;
        }
        budget.spend(400 + ((LOOKUP_TICKS + 4 * first.len()) << first.len()))?;
        let table = Table::new(first, &groups);
        let parities = table.parities();
        equations.extend(
            parities
                .iter()
                .map(|&(mask, odd)| Equation::new(table.lits(mask), odd.into(), 2)),
        );
        let quadratic = if options.products
            && parities.is_empty()
            && first.len() >= options.product_variables
        {
            named_products.quadratic(&table)
        } else {
            None
        };
        for &(_, index) in group {
            let Some((named, row)) = table.falsifier(formula.clause(index as usize)) else {
                continue;
            };
            let excludes =
                |&(mask, odd): &(usize, bool)| mask & !named == 0 && is_odd(mask & row) != odd;
            implied[index as usize] = quadratic.is_some() || parities.iter().any(excludes);
        }
        equations.extend(quadratic);
        for _ in tables.clause_count()..equations.len() {
            tables.add_clause(first);
        }
    }
    let mut others = Formula::new();
    if !equations.is_empty() {
        budget.spend(4 * formula.literals().len())?;
        others = formula.filtered(|index, _| !implied[index]);
    }
    let mut products = Formula::new();
    for (&[a, b], product) in &named_products.variables_of {
        products.add_clauses([[product.negative(), a], [product.negative(), b]]);
        products.add_clause(&[product.positive(), !a, !b]);
    }
    others.add_clauses(products.clauses());
    Ok(Recovered {
        equations,
        tables,
        products,
        others,
    })
}

fn is_odd(bits: usize) -> bool {
    bits.count_ones() % 2 == 1
}

/// The short clauses, grouped by a hash of their variables. A collision only hides an equation.
struct Groups<'a> {
    formula: &'a Formula,
    by_key: Vec<(u64, u32)>,
    starts: FxHashMap<u64, u32>,
}

impl<'a> Groups<'a> {
    fn new(formula: &'a Formula, budget: &mut Budget) -> Budgeted<Self> {
        budget.spend(3 * LOOKUP_TICKS * formula.clause_count())?;
        let short = formula
            .clauses()
            .zip(0..)
            .filter(|(clause, _)| clause.len() <= MOST_VARIABLES);
        let mut by_key: Vec<_> = short
            .map(|(clause, index)| (Self::key(clause.iter().copied()), index))
            .collect();
        by_key.sort_unstable();
        let starts = by_key
            .iter()
            .enumerate()
            .rev()
            .map(|(start, &(key, _))| (key, start as u32))
            .collect();
        Ok(Self {
            formula,
            by_key,
            starts,
        })
    }

    /// The keys order the equations, so this is what FxHash gives on 64 bits, also where words have 32.
    fn key(sorted: impl Iterator<Item = Lit>) -> u64 {
        let mix = |word: u64| word.wrapping_mul(0xf135_7aea_2e62_a9c5);
        sorted.fold(1, |key, lit| {
            mix(mix(key).wrapping_add(lit.var().index() as u64)).rotate_left(26)
        })
    }

    fn over(&self, sorted: impl Iterator<Item = Lit>) -> impl Iterator<Item = &'a [Lit]> {
        let key = Self::key(sorted);
        let from = self
            .starts
            .get(&key)
            .map_or(&[][..], |&start| &self.by_key[start as usize..]);
        from.iter()
            .take_while(move |entry| entry.0 == key)
            .map(|entry| self.formula.clause(entry.1 as usize))
    }
}

/// Which assignments to a few variables the clauses among them allow. Bit i of a row or mask stands for variable i.
struct Table {
    vars: Vec<Var>,
    allowed: Vec<bool>,
}

impl Table {
    fn new(clause: &[Lit], groups: &Groups) -> Self {
        let rows = 1 << clause.len();
        let mut table = Self {
            vars: clause.iter().map(|lit| lit.var()).collect(),
            allowed: Vec::new(),
        };
        let mut allowed = vec![true; rows];
        for mask in (0..rows).filter(|mask| mask.count_ones() >= 2) {
            for clause in groups.over(table.lits(mask)) {
                let Some((named, row)) = table.falsifier(clause) else {
                    continue;
                };
                let free = (rows - 1) & !named;
                let subsets = std::iter::successors(Some(free), |&set| {
                    set.checked_sub(1).map(|less| less & free)
                });
                for set in subsets {
                    allowed[row | set] = false;
                }
            }
        }
        table.allowed = allowed;
        table
    }

    fn lits(&self, mask: usize) -> impl Iterator<Item = Lit> {
        ones(mask as u64).map(|bit| self.vars[bit].positive())
    }

    /// The variables that `clause` names and their values that falsify it, if they are all in the table.
    fn falsifier(&self, clause: &[Lit]) -> Option<(usize, usize)> {
        clause.iter().try_fold((0, 0), |(named, row), lit| {
            let bit = self.vars.iter().position(|&var| var == lit.var())?;
            Some((
                named | 1 << bit,
                row | usize::from(!lit.is_positive()) << bit,
            ))
        })
    }

    /// A basis of the masks on which all allowed rows have the same parity, each with that parity.
    fn parities(&self) -> Vec<(usize, bool)> {
        let mut spectrum: Vec<i32> = self.allowed.iter().map(|&allowed| allowed.into()).collect();
        butterflies(&mut spectrum, |low, high| (low + high, low - high));
        let shortest_with_top = |top: usize| {
            let constant =
                (1 << top..2 << top).filter(|&mask: &usize| spectrum[mask].abs() == spectrum[0]);
            constant
                .min_by_key(|mask| mask.count_ones())
                .map(|mask| (mask, spectrum[mask] < 0))
        };
        (0..self.vars.len()).filter_map(shortest_with_top).collect()
    }

    /// The masks whose products add up to one on just the rows that are not allowed.
    fn monomials(&self) -> Vec<usize> {
        let mut form: Vec<bool> = self.allowed.iter().map(|allowed| !allowed).collect();
        butterflies(&mut form, |low, high| (low, low ^ high));
        (0..form.len()).filter(|&mask| form[mask]).collect()
    }
}

/// Replaces every two entries whose indices differ in one bit, for one bit after another.
fn butterflies<T: Copy>(table: &mut [T], combine: impl Fn(T, T) -> (T, T)) {
    for bit in 0..table.len().ilog2() {
        for block in table.chunks_exact_mut(2 << bit) {
            let (lows, highs) = block.split_at_mut(1 << bit);
            for (low, high) in lows.iter_mut().zip(highs) {
                (*low, *high) = combine(*low, *high);
            }
        }
    }
}

/// The variables given to products so far.
struct Products {
    variables_of: IndexMap<[Lit; 2], Var, FxBuildHasher>,
    variables: usize,
}

impl Products {
    /// The table as one equation, if it is a sum of variables and of products that share no factor.
    fn quadratic(&mut self, table: &Table) -> Option<Equation> {
        let monomials = table.monomials();
        let mut products = monomials.iter().filter(|mask| mask.count_ones() >= 2);
        products.try_fold(0, |used, &mask| {
            (mask.count_ones() == 2 && used & mask == 0).then_some(used | mask)
        })?;
        let terms = monomials.iter().filter_map(|&mask| {
            let mut factors = table.lits(mask);
            let first = factors.next()?;
            Some(
                factors
                    .next()
                    .map_or(first, |second| self.product([first, second])),
            )
        });
        Some(Equation::new(terms, monomials.contains(&0).into(), 2))
    }

    fn product(&mut self, factors: [Lit; 2]) -> Lit {
        let fresh = || {
            self.variables += 1;
            Var::new(self.variables - 1)
        };
        self.variables_of
            .entry(factors)
            .or_insert_with(fresh)
            .positive()
    }
}
