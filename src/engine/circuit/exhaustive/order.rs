//! Reading a formula as a circuit: an order of the variables in which each is an input, or follows by a rule.
//!
//! A [`Rule`] names a literal and some of its clauses, whose other variables come earlier. It makes the literal true
//! just where one of those clauses forces it. There are two kinds:
//!
//! - The clauses are one side of a definition. Then every model obeys the rule.
//! - They are all the clauses of the literal. Then making it false where none forces it keeps a model a model.
//!
//! Invariant: if the formula has a model, it has one that obeys every rule.
//!
//! If values of the inputs lead by the rules to a false clause, they lead to a conflict by unit propagation too. That
//! misses only the false literals of the second kind, which are in no false clause and in no clause of a later rule.
//!
//! The task's gates have one fixed direction each. An order also takes definitions the other way, and so needs fewer
//! inputs, each of which doubles the time: 54 against 66 on the miter `test_13_TOP9`, 48 against 50 on
//! `toughsat_factoring_895s`. On plain multipliers and dividers the two agree.

use crate::cnf::{Formula, Lit, LitMap, Occurrences, Var, VarMap};
use crate::engine::{Budget, Budgeted};
use crate::gates::{Definitions, Worklist};

/// The cost of an occurrence, when it is counted and when it is searched for a definition.
const COUNTING_TICKS: usize = 8;
const SEARCHING_TICKS: usize = 35;

pub(super) struct Rule {
    pub(super) lit: Lit,
    pub(super) clauses: Vec<u32>,
}

pub(super) struct Order<'f> {
    pub(super) formula: &'f Formula,
    occurrences: Occurrences,
    definitions: Definitions<u32>,
    pub(super) inputs: Vec<Var>,
    pub(super) rules: Vec<Rule>,
    pub(super) is_placed: VarMap<bool>,
    /// For each clause, its variables that have no place yet.
    unplaced: Vec<u32>,
    /// For each literal, the clauses in which it alone has no place.
    ready: LitMap<u32>,
    /// The variables that have gained such a clause since they were last searched for a rule.
    waiting: Worklist,
    sides: [Vec<u32>; 2],
}

impl<'f> Order<'f> {
    /// [`Order::start_over`] must follow.
    pub(super) fn new(formula: &'f Formula) -> Self {
        let variables = formula.variable_count();
        Self {
            formula,
            occurrences: Occurrences::new(formula),
            definitions: Definitions::new(variables),
            inputs: Vec::new(),
            rules: Vec::new(),
            is_placed: VarMap::new(variables, false),
            unplaced: Vec::new(),
            ready: LitMap::new(variables, 0),
            waiting: Worklist::default(),
            sides: Default::default(),
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.inputs.len() + self.rules.len() == self.formula.variable_count()
    }

    pub(super) fn degree(&self, var: Var) -> usize {
        self.occurrences.of_both(var).len()
    }

    /// Whether `var` is the output of an AND gate, whose direction is plain from its clauses.
    pub(super) fn is_conjunction(&mut self, var: Var, budget: &mut Budget) -> Budgeted<bool> {
        Ok(
            matches!(self.find_definition(var, u32::MAX, budget)?, Some([1, others] | [others, 1]) if others > 1),
        )
    }

    /// Forgets all places, and then places the variables that need no input.
    pub(super) fn start_over(&mut self, budget: &mut Budget) -> Budgeted<()> {
        budget.spend(
            COUNTING_TICKS * (self.formula.clause_count() + self.formula.variable_count()),
        )?;
        self.inputs.clear();
        self.rules.clear();
        self.is_placed.fill(false);
        self.ready.fill(0);
        self.unplaced = self
            .formula
            .clauses()
            .map(|clause| clause.len() as u32)
            .collect();
        self.waiting = Worklist::of_all(self.formula.variable_count());
        for (index, clause) in (0..).zip(self.formula.clauses()) {
            if let [lit] = *clause
                && !self.is_placed[lit.var()]
            {
                self.rules.push(Rule {
                    lit,
                    clauses: vec![index],
                });
                self.place(lit.var(), budget)?;
            }
        }
        self.follow_rules(budget)
    }

    /// Makes `var` an input unless it has a place, and places all that follows.
    pub(super) fn add_input(&mut self, var: Var, budget: &mut Budget) -> Budgeted<()> {
        if !self.is_placed[var] {
            self.inputs.push(var);
            self.place(var, budget)?;
        }
        self.follow_rules(budget)
    }

    fn follow_rules(&mut self, budget: &mut Budget) -> Budgeted<()> {
        while let Some(var) = self.waiting.pop() {
            if !self.is_placed[var]
                && let Some(rule) = self.find_rule(var, budget)?
            {
                self.rules.push(rule);
                self.place(var, budget)?;
            }
        }
        Ok(())
    }

    fn place(&mut self, var: Var, budget: &mut Budget) -> Budgeted<()> {
        self.is_placed[var] = true;
        for &clause in self.occurrences.of_both(var) {
            self.unplaced[clause as usize] -= 1;
            if self.unplaced[clause as usize] == 1 {
                let lits = self.formula.clause(clause as usize);
                let last = *lits
                    .iter()
                    .find(|lit| !self.is_placed[lit.var()])
                    .expect("one variable is left");
                self.ready[last] += 1;
                self.waiting.push(last.var());
            }
        }
        budget.spend(2 * COUNTING_TICKS * self.degree(var))
    }

    fn find_rule(&mut self, var: Var, budget: &mut Budget) -> Budgeted<Option<Rule>> {
        let lits = var.literals();
        if lits.iter().all(|&lit| self.ready[lit] > 0)
            && let Some(counts) = self.find_definition(var, 1, budget)?
        {
            let side = usize::from(counts[1] < counts[0]);
            return Ok(Some(Rule {
                lit: lits[side],
                clauses: self.sides[side][..counts[side]].to_vec(),
            }));
        }
        let exhausted = lits
            .into_iter()
            .find(|&lit| self.ready[lit] as usize == self.occurrences.of(lit).len());
        Ok(exhausted.map(|lit| Rule {
            lit,
            clauses: self.occurrences.of(lit).to_vec(),
        }))
    }

    /// Searches the clauses that have at most `most_unplaced` variables without a place.
    fn find_definition(
        &mut self,
        var: Var,
        most_unplaced: u32,
        budget: &mut Budget,
    ) -> Budgeted<Option<[usize; 2]>> {
        for (side, lit) in self.sides.iter_mut().zip(var.literals()) {
            self.occurrences.of(lit).clone_into(side);
            side.retain(|&clause| self.unplaced[clause as usize] <= most_unplaced);
        }
        budget.spend(
            self.degree(var) + SEARCHING_TICKS * (self.sides[0].len() + self.sides[1].len()),
        )?;
        Ok(self.definitions.move_to_front(
            &|clause| self.formula.clause(clause as usize),
            var,
            &mut self.sides,
        ))
    }
}
