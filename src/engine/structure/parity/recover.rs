//! Recovering XOR equations from clauses.
//!
//! Clauses over the same few variables, with the shorter ones among those variables, make a truth table. Its Walsh
//! spectrum shows every parity that all its solutions share. A table with none may still be a parity of variables
//! and products of two, which its algebraic normal form shows; each product then gets a variable of its own.
//!
//! Invariant: the equations and the other clauses together have the formula's models, extended by the products.

use rustc_hash::FxHashMap;

use crate::bits::ones;
use crate::cnf::{Formula, Lit, Var};
use crate::engine::structure::{Equation, LOOKUP_TICKS, Options, System};
use crate::engine::{Budget, Budgeted};

/// No one writes a longer XOR without helper variables: it takes thousands of clauses.
const MOST_VARIABLES: usize = 12;

/// The short clauses, each as the [`key`] of its variables and its index, in that order.
struct Groups {
    keyed: Vec<(u64, usize)>,
    /// Keys are evenly spread, so their high bits tell a short stretch to search: from this bound to the next.
    bounds: Vec<u32>,
}

impl Groups {
    fn new(formula: &Formula) -> Self {
        let short = (formula.clauses().zip(0..)).filter(|(lits, _)| lits.len() <= MOST_VARIABLES);
        let mut keyed =
            Vec::from_iter(short.map(|(clause, index)| (key(clause.iter().copied()), index)));
        keyed.sort_unstable();
        let mut groups = Self {
            bounds: vec![keyed.len() as u32; keyed.len() + 2],
            keyed,
        };
        let mut next = 0;
        for (place, &(key, _)) in groups.keyed.iter().enumerate() {
            let end = groups.stretch(key) + 1;
            groups.bounds[next..end].fill(place as u32);
            next = end;
        }
        groups
    }

    fn stretch(&self, key: u64) -> usize {
        (((key >> 32) * self.keyed.len() as u64) >> 32) as usize
    }

    fn clauses_with(&self, key: u64) -> impl Iterator<Item = usize> {
        let bounds = &self.bounds[self.stretch(key)..];
        let stretch = self.keyed[bounds[0] as usize..bounds[1] as usize].iter();
        stretch.filter_map(move |&(own, index)| (own == key).then_some(index))
    }
}

#[derive(Default)]
pub(super) struct Recovered {
    /// Each has a term.
    pub(super) equations: Vec<Equation>,
    /// For each equation, the variables of its table.
    tables: Vec<Vec<Var>>,
    /// The definitions of the products, each led by its variable.
    pub(super) products: Formula,
    product_of: FxHashMap<[Lit; 2], Lit>,
    /// The clauses that the equations do not imply, and the definitions of the products.
    pub(super) others: Formula,
}

pub(super) fn recover(
    formula: &Formula,
    options: &Options,
    budget: &mut Budget,
) -> Budgeted<Recovered> {
    budget.spend(3 * LOOKUP_TICKS * formula.clause_count())?;
    let groups = Groups::new(formula);
    let mut found = Recovered {
        products: Formula::with_variables(formula.variable_count()),
        ..Recovered::default()
    };
    let mut implied = vec![false; formula.clause_count()];
    for group in groups.keyed.chunk_by(|a, b| a.0 == b.0) {
        let first = formula.clause(group[0].1);
        if group.len() < 2 || group.len() * options.sparsest_table < 1 << first.len() {
            continue;
        }
        budget.spend(400 + ((LOOKUP_TICKS + 4 * first.len()) << first.len()))?;
        let table = Table::new(first, formula, &groups);
        let parities = table.parities();
        for &(mask, odd) in &parities {
            found
                .equations
                .push(Equation::new(table.lits(mask), odd.into(), 2));
        }
        let is_quadratic = options.products
            && parities.is_empty()
            && first.len() >= options.product_variables
            && found.add_quadratic(&table);
        for &(_, index) in group {
            if let Some((named, row)) = table.falsifier(formula.clause(index)) {
                let excludes = |&(mask, odd): &(usize, bool)| {
                    mask & !named == 0 && (mask & row).count_ones() % 2 != u32::from(odd)
                };
                implied[index] = is_quadratic || parities.iter().any(excludes);
            }
        }
        found.tables.resize(found.equations.len(), table.vars);
    }
    if !found.equations.is_empty() {
        budget.spend(4 * formula.literal_count())?;
        found.others = formula.filtered(|index, _| !implied[index]);
        found.others.add_clauses(found.products.clauses());
    }
    Ok(found)
}

impl Recovered {
    pub(super) fn system(&self) -> System<'_> {
        System::new(
            &self.equations,
            &self.tables,
            self.others.variable_count(),
            2,
        )
    }

    /// Adds the table as one equation, if it is a sum of variables and of products that share no factor. Tells whether it is.
    fn add_quadratic(&mut self, table: &Table) -> bool {
        let monomials = table.monomials();
        let mut factors = 0;
        for &mask in monomials.iter().filter(|mask| mask.count_ones() >= 2) {
            if mask.count_ones() > 2 || factors & mask != 0 {
                return false;
            }
            factors |= mask;
        }
        let terms = monomials
            .iter()
            .filter_map(|&mask| table.lits(mask).reduce(|a, b| self.product(a, b)));
        let equation = Equation::new(terms, monomials.contains(&0).into(), 2);
        self.equations.push(equation);
        true
    }

    fn product(&mut self, a: Lit, b: Lit) -> Lit {
        *self.product_of.entry([a, b]).or_insert_with(|| {
            let product = self.products.add_variable();
            self.products.add_clauses([[!product, a], [!product, b]]);
            self.products.add_clause(&[product, !a, !b]);
            product
        })
    }
}

/// A hash of the variables. A collision only hides an equation. The keys order the equations, so this is what FxHash
/// gives on 64 bits, also where words have 32.
fn key(sorted: impl Iterator<Item = Lit>) -> u64 {
    let mix = |word: u64| word.wrapping_mul(0xf135_7aea_2e62_a9c5);
    sorted.fold(1, |key, lit| {
        mix(mix(key).wrapping_add(lit.var().index() as u64)).rotate_left(26)
    })
}

/// Which assignments to a few variables the clauses among them allow. Bit i of a row or mask stands for variable i.
struct Table {
    vars: Vec<Var>,
    allowed: Vec<bool>,
}

impl Table {
    fn new(clause: &[Lit], formula: &Formula, groups: &Groups) -> Self {
        let rows = 1 << clause.len();
        let mut table = Self {
            vars: clause.iter().map(|lit| lit.var()).collect(),
            allowed: vec![true; rows],
        };
        for mask in (0..rows).filter(|mask| mask.count_ones() >= 2) {
            for index in groups.clauses_with(key(table.lits(mask))) {
                if let Some((named, row)) = table.falsifier(formula.clause(index)) {
                    let free = (rows - 1) & !named;
                    for subset in
                        std::iter::successors(Some(free), |set| Some(set.checked_sub(1)? & free))
                    {
                        table.allowed[row | subset] = false;
                    }
                }
            }
        }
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
