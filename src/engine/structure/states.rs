//! How few of some *counted* literals can be true in a model of a few clauses, by dynamic programming.
//!
//! Variables are placed one by one. A counted one takes both values. Any other is placed once all clauses of one of its
//! literals are over placed variables, and then that literal is true only where they force it, which loses no model's
//! count. Where no variable is ready, such as at a carry, one takes both values too.
//!
//! A [`Table`] lists the *states* of a set of placed variables: the literals that unread clauses depend on, each list
//! with its lowest count. The smallest tables are joined first, which retraces the tree of a counter, so a state is
//! one or two numbers, whatever their digits. This is bucket elimination (Dechter, 1999) with a greedy order.
//!
//! Invariant: a state's literals follow by unit propagation from the values that were tried, and every model agrees with
//! some state and counts at least as much.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Options;
use crate::cnf::{Equivalences, Formula, Lit, LitMap, LitSet, Occurrences, Var, VarMap};
use crate::engine::{Budget, Budgeted};
use crate::sorting::{distinct, sorted};

type States = Vec<(Vec<Lit>, usize)>;

/// A literal that has taken both values, whether it is counted, and the states before that.
pub(super) type Layer = (Lit, bool, States);

/// `lits` in an order that keeps the states few, and a number of them that are true in every model of `clauses`.
pub(super) fn fewest_true(
    clauses: &Formula,
    lits: &[Lit],
    options: &Options,
    budget: &mut Budget,
) -> Budgeted<(Vec<Lit>, usize)> {
    Evaluation::new(clauses, lits, options, budget).run()
}

/// The same number, by a single table that takes `lits` in their order, as a decision diagram does. With its layers.
pub(super) fn layers(
    clauses: &Formula,
    lits: &[Lit],
    options: &Options,
    budget: &mut Budget,
) -> Budgeted<(Vec<Layer>, usize)> {
    let mut tree = Evaluation::new(clauses, lits, options, budget);
    tree.run()?;
    let tried = VarMap::named_by(
        clauses.variable_count(),
        tree.layers.iter().map(|layer| &layer.0),
    );
    let mut chain = Evaluation::new(clauses, lits, options, budget);
    chain.choices = Some(tried);
    let (_, fewest) = chain.run()?;
    Ok((chain.layers, fewest))
}

/// Its states are those of two factors in all combinations, once the pending clauses have been read.
struct Table {
    counted: Vec<Lit>,
    factors: [States; 2],
    /// Each with the literal that it may force.
    pending: Vec<(u32, Option<Lit>)>,
}

impl Table {
    fn new(counted: Vec<Lit>, factors: [States; 2]) -> Self {
        Self {
            counted,
            factors,
            pending: Vec::new(),
        }
    }
}

/// How soon the clauses of a literal are read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Their variables that have no place yet. One that is no choice counts twice.
    distance: usize,
    /// The counted literals of the tables that they would join.
    size: usize,
    /// An adder has more clauses than what reads its sum, and so defines it.
    clauses: Reverse<usize>,
    lit: Lit,
    missing: Option<Var>,
}

struct Evaluation<'a, 'b> {
    clauses: &'a Formula,
    lits: &'a [Lit],
    options: &'a Options,
    budget: &'a mut Budget<'b>,
    occurrences: Occurrences,
    is_counted: VarMap<bool>,
    /// If there is to be a single table, the variables that may take both values while counted ones are left.
    choices: Option<VarMap<bool>>,
    is_placed: VarMap<bool>,
    is_read: Vec<bool>,
    /// How many clauses of each literal are unread.
    unread: LitMap<u32>,
    /// The variables that share a table, which goes by the least of them.
    sets: Equivalences,
    tables: FxHashMap<u32, Table>,
    queue: BinaryHeap<Reverse<Rank>>,
    layers: Vec<Layer>,
}

impl<'a, 'b> Evaluation<'a, 'b> {
    fn new(
        clauses: &'a Formula,
        lits: &'a [Lit],
        options: &'a Options,
        budget: &'a mut Budget<'b>,
    ) -> Self {
        let variables = clauses.variable_count();
        Self {
            clauses,
            lits,
            options,
            budget,
            occurrences: Occurrences::new(clauses),
            is_counted: VarMap::named_by(variables, lits),
            choices: None,
            is_placed: VarMap::new(variables, false),
            is_read: vec![false; clauses.clause_count()],
            unread: clauses.occurrence_counts(),
            sets: Equivalences::new(variables),
            tables: FxHashMap::default(),
            queue: BinaryHeap::new(),
            layers: Vec::new(),
        }
    }

    fn run(&mut self) -> Budgeted<(Vec<Lit>, usize)> {
        let variables = self.clauses.variable_count();
        for lit in Lit::all(variables) {
            self.enqueue(lit)?;
        }
        let mut lits = self.lits.iter();
        loop {
            let next = self.peek()?;
            if (self.choices.is_none() || next.is_none_or(|rank| rank.distance > 1))
                && let Some(&lit) = lits.next()
            {
                self.try_both(lit)?;
            } else if let Some(Rank { lit, missing, .. }) = next {
                match missing {
                    Some(var) => self.try_both(var.positive())?,
                    None => self.read(lit)?,
                }
            } else {
                let (_, table) = self.join(Var::first(variables))?;
                let counts = self.states(&table)?.into_iter().map(|state| state.1);
                return Ok((table.counted, counts.fold(self.lits.len(), usize::min)));
            }
        }
    }

    fn unread_clauses(&self, lit: Lit) -> Vec<u32> {
        let indices = self.occurrences.of(lit).iter().copied();
        indices
            .filter(|&index| !self.is_read[index as usize])
            .collect()
    }

    /// `None` if the literal has nothing to offer as things stand.
    fn rank(&mut self, lit: Lit) -> Budgeted<Option<Rank>> {
        let (var, unread) = (lit.var(), self.unread_clauses(lit));
        self.budget.spend(80 + 30 * unread.len())?;
        let others = self
            .clauses
            .clauses_at(&unread)
            .flatten()
            .map(|lit| lit.var());
        let roots = others.filter(|&other| other != var);
        let (mut distance, mut size, mut missing) = (0, 0, None);
        for root in distinct(roots.map(|other| self.sets.least(other.index() as u32))) {
            if let Some(table) = self.tables.get(&root) {
                size += table.counted.len();
            } else {
                let other = *missing.insert(Var::new(root as usize));
                let is_choice = self.choices.as_ref().is_none_or(|choices| choices[other]);
                distance += 1 + usize::from(self.is_counted[other] || !is_choice);
            }
        }
        let is_due = if self.is_placed[var] {
            distance == 0 && !unread.is_empty()
        } else {
            !self.is_counted[var] && (distance == 0 || size > 0)
        };
        Ok(is_due.then_some(Rank {
            distance,
            size,
            clauses: Reverse(unread.len()),
            lit,
            missing,
        }))
    }

    /// Queues `lit` by its present rank, and returns that.
    fn enqueue(&mut self, lit: Lit) -> Budgeted<Option<Rank>> {
        let rank = self.rank(lit)?;
        self.queue.extend(rank.map(Reverse));
        Ok(rank)
    }

    fn peek(&mut self) -> Budgeted<Option<Rank>> {
        while let Some(Reverse(queued)) = self.queue.pop() {
            if self.enqueue(queued.lit)? == Some(queued) {
                return Ok(Some(queued));
            }
        }
        Ok(None)
    }

    /// Stores a table, in which `var` now is.
    fn place(&mut self, var: Var, (root, table): (u32, Table)) -> Budgeted<()> {
        self.tables.insert(root, table);
        if !std::mem::replace(&mut self.is_placed[var], true) {
            let clauses = self.clauses.clauses_at(self.occurrences.of_both(var));
            for lit in distinct(clauses.flatten().copied()) {
                self.enqueue(lit)?;
            }
        }
        Ok(())
    }

    fn try_both(&mut self, lit: Lit) -> Budgeted<()> {
        let first = self.layers.first().filter(|_| self.choices.is_some());
        let (root, mut table) =
            self.join([lit, first.map_or(lit, |layer| layer.0)].map(Lit::var))?;
        let (states, is_counted) = (self.states(&table)?, self.is_counted[lit.var()]);
        self.layers.push((lit, is_counted, states.clone()));
        table.counted.extend(is_counted.then_some(lit));
        let cases = vec![(vec![lit], usize::from(is_counted)), (vec![!lit], 0)];
        self.place(
            lit.var(),
            (root, Table::new(table.counted, [states, cases])),
        )
    }

    /// Reads the clauses of `lit`, whose other variables are placed. They define it, unless it is placed too.
    fn read(&mut self, lit: Lit) -> Budgeted<()> {
        let unread = self.unread_clauses(lit);
        let lits = self.clauses.clauses_at(&unread).flatten();
        let (root, mut table) = self.join(lits.clone().chain([&lit]).map(|lit| lit.var()))?;
        for &lit in lits {
            self.unread[lit] -= 1;
        }
        for index in unread {
            self.is_read[index as usize] = true;
            table
                .pending
                .push((index, (!self.is_placed[lit.var()]).then_some(lit)));
        }
        self.place(lit.var(), (root, table))
    }

    /// Takes out the tables of `vars`, of which there is at least one, and makes one of them.
    fn join(&mut self, vars: impl IntoIterator<Item = Var>) -> Budgeted<(u32, Table)> {
        let roots = distinct(
            vars.into_iter()
                .map(|var| self.sets.least(var.index() as u32)),
        );
        let mut joined: Option<Table> = None;
        for root in &roots {
            self.sets.join(roots[0], *root);
            joined = match (joined, self.tables.remove(root)) {
                (Some(a), Some(b)) => {
                    let [a, b] = if a.counted.len() < b.counted.len() {
                        [b, a]
                    } else {
                        [a, b]
                    };
                    let factors = [self.states(&a)?, self.states(&b)?];
                    Some(Table::new([a.counted, b.counted].concat(), factors))
                }
                (a, b) => a.or(b),
            };
        }
        let empty = || Table::new(Vec::new(), [(); 2].map(|()| vec![(Vec::new(), 0)]));
        Ok((roots[0], joined.unwrap_or_else(empty)))
    }

    /// If they are too many, all are taken for one that knows nothing.
    fn states(&mut self, table: &Table) -> Budgeted<States> {
        let (mut states, mut known) = (FxHashMap::default(), LitSet::default());
        for (left, count) in &table.factors[0] {
            for (right, more) in &table.factors[1] {
                self.budget
                    .spend(60 + 10 * (left.len() + right.len()) + 4 * table.pending.len())?;
                known.assign(left);
                for &lit in right {
                    known.insert(lit);
                }
                let holds = |&(index, forced): &(u32, Option<Lit>)| {
                    let mut lits = self.clauses.clause(index as usize).iter();
                    lits.any(|&lit| !known.has(!lit) && Some(lit) != forced)
                        || forced.map(|lit| known.insert(lit)).is_some()
                };
                if table.pending.iter().all(holds) {
                    let state = sorted(known.iter().copied().filter(|&lit| self.unread[!lit] > 0));
                    let lowest = states.entry(state).or_insert(usize::MAX);
                    *lowest = (count + more).min(*lowest);
                }
                if states.len() > self.options.most_states {
                    let lowest = |states: &States| states.iter().map(|state| state.1).min();
                    return Ok(vec![(
                        Vec::new(),
                        table.factors.iter().filter_map(lowest).sum(),
                    )]);
                }
            }
        }
        Ok(Vec::from_iter(states))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Normalised;
    use crate::engine::Stop;
    use crate::testing::{Dice, all_models, small_formula};

    #[test]
    fn the_bound_is_never_too_high_and_exact_while_the_states_have_room() {
        let (stop, mut strong) = (Stop::default(), 0);
        for seed in 0..1500 {
            let dice = &mut Dice::new(seed);
            let formula = small_formula(seed);
            let formula = Normalised::new(&formula)
                .formula
                .filtered(|_, clause| clause.len() > 1);
            let vars = dice.shuffled(Var::first(formula.variable_count()));
            let counted = vars.iter().take(1 + dice.below(8));
            let lits = Vec::from_iter(counted.map(|var| var.lit(dice.one_in(2))));
            if lits.is_empty() {
                continue;
            }
            let counts = all_models(&formula)
                .map(|model| lits.iter().filter(|&&lit| model.holds(lit)).count());
            let fewest = counts.fold(lits.len(), usize::min);
            // Clauses that no counted literal leads to may be left unread.
            let is_connected = formula
                .clauses()
                .all(|clause| clause.iter().any(|lit| lit.var() == lits[0].var()));
            for most_states in [2, 1 << 20] {
                let options = Options {
                    most_states,
                    ..Options::DEFAULT
                };
                let budget = &mut Budget::new(u64::MAX, &stop);
                let (order, by_tree) = fewest_true(&formula, &lits, &options, budget).unwrap();
                let (_, by_chain) = layers(&formula, &lits, &options, budget).unwrap();
                assert_eq!(sorted(order), sorted(lits.clone()), "seed {seed}");
                assert!(by_tree.max(by_chain) <= fewest, "seed {seed}");
                assert!(
                    !is_connected || most_states == 2 || by_tree == fewest,
                    "seed {seed}"
                );
                strong += usize::from(by_tree == fewest && by_chain == fewest && fewest > 1);
            }
        }
        assert!(strong > 200, "{strong}");
    }
}
