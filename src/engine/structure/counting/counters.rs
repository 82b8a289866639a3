//! Cardinality constraints behind helper variables: which clauses make up a *counter*, and what that implies.
//!
//! However a counter is wired, it passes numbers on in several digits, while a counted literal enters it alone. So
//! digits are taken for helper variables, and the clauses that they connect for one counter. That is only a guess, as
//! in Reeves, Heule and Bryant, "From Clauses to Klauses" (2024), but a poor one costs only time: the bound is worked
//! out from what the clauses imply, by [`fewest_true`].

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::Cardinalities;
use crate::cnf::{Equivalences, Formula, Lit, Normalised, Var, VarMap};
use crate::engine::structure::sums::Source;
use crate::engine::structure::{Options, Residual, fewest_true};
use crate::engine::{Budget, Budgeted};
use crate::sorting::{distinct, sort_by_rank, sorted};

/// A clause of an adder names at most a digit of each operand, a carry, and a digit of the sum.
const LONGEST_CLAUSE: usize = 4;

/// Adds what the counters imply to `constraints`, which has none yet. Returns the other clauses, if there were counters.
pub(super) fn read(
    residual: &Residual,
    constraints: &mut Cardinalities,
    budget: &mut Budget,
) -> Budgeted<Option<Formula>> {
    let reduced = residual.without_pure_literals(budget)?;
    let residual = reduced.as_ref().unwrap_or(residual);
    let (formula, options) = (&residual.formula, constraints.options);
    let mut guess = Guess::new(residual, options, budget)?;
    for lit in Lit::all(residual.variables()) {
        // Where both directions are encoded, one of two such clauses is of the adder that reads the literal.
        let indices = residual.occurrences.of(lit).iter();
        for &index in indices
            .filter(|&&index| formula.clause(index as usize).len() > 2)
            .take(2)
        {
            if !guess.in_long_clause[lit.var()] {
                guess.mark_digits(lit, index, budget)?;
            }
        }
        budget.promising =
            guess.one_sided as f64 > options.promising_helpers * lit.var().index() as f64;
    }
    while guess.connect(budget)? {
        guess.mark_wires(budget)?;
    }
    let part_of =
        Vec::from_iter((0..formula.clause_count() as u32).map(|at| guess.parts.least(at)));
    let is_helper = std::mem::take(&mut guess.is_helper);
    drop(guess);
    let mut by_part = Vec::from_iter(0..part_of.len() as u32);
    sort_by_rank(&mut by_part, |&index| part_of[index as usize]);
    let mut is_counter = vec![false; part_of.len()];
    // An encoder writes many counters alike.
    let mut known = FxHashMap::default();
    for part in by_part.chunk_by(|&a, &b| part_of[a as usize] == part_of[b as usize]) {
        if part.len() > 2 {
            budget.spend(500 + 150 * part.len())?;
            let counter = Formula::from_iter(formula.clauses_at(part));
            // Numbered afresh, it needs only small tables.
            let mut dense = Normalised::new(&counter);
            dense.drop_unused_variables();
            let (local, names) = (dense.formula.into_owned(), dense.numbering);
            let counted = counter
                .literals()
                .iter()
                .filter(|lit| !is_helper[lit.var()]);
            let lits = distinct(counted.filter_map(|&lit| names.to_dense(lit)));
            let key = (Vec::from_iter(local.clauses().map(<[Lit]>::to_vec)), lits);
            let (lits, bound) = match known.remove(&key) {
                Some(found) => found,
                None => fewest_true(&local, &key.1, options, budget)?,
            };
            let counted = Vec::from_iter(lits.iter().map(|&lit| names.to_input(lit)));
            known.insert(key, (lits, bound));
            if bound > 1 {
                constraints.push(&sorted(counted.clone()), bound);
                constraints
                    .encodings
                    .push(Rc::new((counted, Source::Encoding(local, names))));
                is_counter[part[0] as usize] = true;
            }
        }
    }
    let is_other = |index: usize, _: &[Lit]| !is_counter[part_of[index] as usize];
    Ok((constraints.len() > 0).then(|| formula.filtered(is_other)))
}

struct Guess<'a> {
    residual: &'a Residual,
    options: &'a Options,
    /// For each literal, by its index and in order, those that it *meets* in a short clause.
    neighbours: Formula,
    in_long_clause: VarMap<bool>,
    is_helper: VarMap<bool>,
    /// The helper variables whose clauses are still to be connected.
    marked: Vec<Var>,
    /// How many helper variables have the clauses of one direction only, as gates do not.
    one_sided: usize,
    /// Sets of clauses. Once the guess is complete, only a helper variable has both signs in one of them.
    parts: Equivalences,
}

impl<'a> Guess<'a> {
    fn new(residual: &'a Residual, options: &'a Options, budget: &mut Budget) -> Budgeted<Self> {
        let (formula, variables) = (&residual.formula, residual.variables());
        let is_short = |clause: &&[Lit]| clause.len() <= LONGEST_CLAUSE;
        let mut neighbours = Formula::new();
        for lit in Lit::all(variables) {
            budget.spend(20 + 20 * residual.frequency(lit))?;
            let met = residual.clauses_with(lit).filter(is_short).flatten();
            neighbours.add_clause(&distinct(met.copied().filter(|&other| other != lit)));
        }
        let long = formula.clauses().filter(|clause| !is_short(clause));
        Ok(Self {
            residual,
            options,
            neighbours,
            in_long_clause: VarMap::named_by(variables, long.flatten()),
            is_helper: VarMap::new(variables, false),
            marked: Vec::new(),
            one_sided: 0,
            parts: Equivalences::new(formula.clause_count()),
        })
    }

    fn neighbours(&self, lit: Lit) -> &[Lit] {
        self.neighbours.clause(lit.index())
    }

    fn meets(&self, a: Lit, b: Lit) -> bool {
        self.neighbours(a).binary_search(&b).is_ok()
    }

    fn is_two_sided(&self, var: Var) -> bool {
        let mut met = self.neighbours(var.positive()).iter();
        met.any(|&lit| self.meets(var.negative(), !lit))
    }

    fn mark(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_helper[var], true) {
            self.marked.push(var);
            self.one_sided += usize::from(!self.is_two_sided(var));
        }
    }

    /// Marks the digits that show in `lit` and the clause at `index`, which may add two others up to it.
    fn mark_digits(&mut self, lit: Lit, index: u32, budget: &mut Budget) -> Budgeted<()> {
        let formula = &self.residual.formula;
        let mut others = formula.clause(index as usize).to_vec();
        others.retain(|&other| other != lit);
        budget.spend(50 + 4 * self.neighbours(others[0]).len())?;
        for &carry in &others {
            if self.is_carry(carry, lit) {
                // Only higher digits read a carry.
                for digit in [self.neighbours(!carry), &[carry]].concat() {
                    self.mark(digit.var());
                }
            }
        }
        let mut twins = Vec::new();
        for &twin in self.neighbours(others[0]) {
            if !self.is_helper[lit.var()]
                && self.meets(others[1], twin)
                && self.are_twins(lit, twin, budget)?
            {
                twins.push(twin);
            }
        }
        for twin in &twins {
            self.mark(lit.var());
            self.mark(twin.var());
        }
        // Counters over the same literals have twins in one another. A lone twin is in this one.
        if let [twin] = twins[..] {
            for &other in self.residual.occurrences.of(twin) {
                if formula.clause(other as usize).contains(&others[0]) {
                    self.parts.join(index, other);
                }
            }
        }
        Ok(())
    }

    /// Two digits of one number never meet, but meet much the same literals.
    fn are_twins(&self, a: Lit, b: Lit, budget: &mut Budget) -> Budgeted<bool> {
        let degree = |lit| self.neighbours(lit).len() + self.neighbours(!lit).len();
        let shared = |a, b| {
            self.neighbours(a)
                .iter()
                .filter(|&&lit| self.meets(b, lit))
                .count()
        };
        let least = self.options.twin_overlap * degree(a).max(degree(b)) as f64;
        budget.spend(20 + 5 * degree(a))?;
        Ok(a != b
            && !self.meets(a, b)
            && !self.in_long_clause[b.var()]
            && (shared(a, b) + shared(!a, !b)) as f64 >= least)
    }

    /// A carry is the alternative to a `digit` in all clauses of that, and the same literals may force it alone.
    fn is_carry(&self, carry: Lit, digit: Lit) -> bool {
        let mut own = self.residual.clauses_with(digit);
        let forces = |clause: &[Lit]| clause.iter().all(|&lit| self.meets(digit, lit));
        own.len() > 1
            && !self.in_long_clause[carry.var()]
            && own.all(|clause| clause.contains(&carry))
            && self.residual.clauses_with(carry).any(forces)
    }

    /// Joins the clauses of each helper variable that has been marked since the last call. Tells whether there were any.
    fn connect(&mut self, budget: &mut Budget) -> Budgeted<bool> {
        let marked = std::mem::take(&mut self.marked);
        for &var in &marked {
            let indices = self.residual.occurrences.of_both(var);
            budget.spend(30 + 15 * indices.len())?;
            // Each direction is a counter of its own, with one sign of the variable in one adder and the other in the next.
            let is_two_sided = self.is_two_sided(var);
            let mut beyond = var.literals().map(|lit| self.neighbours(lit)).concat();
            beyond.retain(|_| is_two_sided);
            let mut adder = Vec::from_iter(beyond.pop());
            while let Some(lit) = adder.pop() {
                budget.spend(10 * beyond.len())?;
                adder.extend(
                    beyond.extract_if(.., |other| *other == !lit || self.meets(lit, *other)),
                );
            }
            let clauses = self.residual.formula.clauses_at(indices);
            let kinds = clauses.map(|clause| {
                [
                    clause.contains(&var.positive()),
                    clause.iter().any(|lit| beyond.contains(lit)),
                ]
            });
            // Units may have left too little of an adder to tell it by. Its other digits then connect it.
            if is_two_sided && FxHashSet::from_iter(kinds.clone()).len() < 4 {
                continue;
            }
            let mut firsts = [None; 2];
            for (&index, [is_positive, is_beyond]) in indices.iter().zip(kinds) {
                let direction = usize::from(is_two_sided && is_positive == is_beyond);
                self.parts
                    .join(index, *firsts[direction].get_or_insert(index));
            }
        }
        Ok(!marked.is_empty())
    }

    /// Marks the variables that lie within a part or between digits, and those that link two parts side by side.
    fn mark_wires(&mut self, budget: &mut Budget) -> Budgeted<()> {
        let (residual, is_helper) = (self.residual, self.is_helper.clone());
        let mut boundaries = vec![0; residual.formula.clause_count()];
        let mut links = FxHashMap::<_, Vec<_>>::default();
        for var in Var::first(residual.variables()).filter(|&var| !is_helper[var]) {
            budget.spend(60 + 8 * residual.occurrences.of_both(var).len())?;
            // What is left of an adder whose other outputs nothing reads: a gate, or a copy that leads on to one.
            let is_remnant = |lit: Lit| {
                let inputs = self.neighbours(lit);
                (inputs.len() == 2 || inputs.len() == 1 && self.neighbours(!lit).len() <= 2)
                    && inputs.iter().all(|input| is_helper[input.var()])
            };
            let is_remnant =
                !self.in_long_clause[var] && var.literals().into_iter().any(is_remnant);
            let [positive, negative] = var.literals().map(|lit| {
                let indices = residual.occurrences.of(lit).iter();
                distinct(indices.map(|&index| self.parts.least(index)))
            });
            for &part in positive.iter().chain(&negative) {
                boundaries[part as usize] += 1;
            }
            if is_remnant
                || positive
                    .iter()
                    .any(|part| negative.binary_search(part).is_ok())
            {
                self.mark(var);
            } else if let ([a], [b]) = (&positive[..], &negative[..]) {
                links.entry([*a.min(b), *a.max(b)]).or_default().push(var);
            }
        }
        for (parts, vars) in links {
            // Two counters over the same literals have most of their boundary in common.
            if vars.len() > 1
                && parts
                    .iter()
                    .any(|&part| boundaries[part as usize] > 2 * vars.len())
            {
                for var in vars {
                    self.mark(var);
                }
            }
        }
        Ok(())
    }
}
