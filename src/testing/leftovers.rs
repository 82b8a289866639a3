//! What real encoders leave behind, which changes neither the answer nor the difficulty.

use super::Dice;
use crate::cnf::{Formula, Lit, Var};

/// Adds a switch that is on, copies of variables, repeated clauses, units and clauses over new variables, and unused ones.
pub(crate) fn with_leftovers(formula: &Formula, dice: &mut Dice) -> Formula {
    let mut clauses = Vec::from_iter(formula.clauses().map(<[Lit]>::to_vec));
    let mut fresh = (formula.variable_count()..).map(|index| Var::new(index).positive());
    let mut fresh = || fresh.next().unwrap();
    let switch = fresh();
    let mut extra = vec![vec![switch], vec![fresh(), fresh()], vec![!fresh()]];
    for _ in 0..dice.within(1..=12).min(clauses.len()) {
        let [guarded, renamed, repeated] = [(); 3].map(|()| dice.below(clauses.len()));
        if !clauses[guarded].contains(&!switch) {
            clauses[guarded].push(!switch);
        }
        if let Some(first) = clauses[renamed].first_mut() {
            let copy = fresh();
            extra.extend([vec![!copy, *first], vec![copy, !*first]]);
            *first = copy;
        }
        extra.push(dice.shuffled(clauses[repeated].clone()));
    }
    let mut edited = Formula::with_variables(fresh().var().index() + dice.below(50));
    for clause in clauses.iter().chain(&extra) {
        edited.add_clause(clause);
    }
    edited
}
