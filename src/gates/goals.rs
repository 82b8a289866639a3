//! The alternatives that a clause over a circuit offers, and what they have in common.
//!
//! Both follow from the gates' own clauses by unit propagation, so a proof can simply state them.

use super::circuit::Circuit;
use crate::cnf::{Lit, LitMap};
use crate::sorting::ColdSort;

/// Literals of which one is true just where `clause` is: its own, with each OR gate replaced by its inputs.
pub(super) fn alternatives(circuit: &Circuit<'_>, clause: &[Lit]) -> Vec<Lit> {
    let mut is_met = LitMap::new(circuit.formula.variable_count(), false);
    let (mut waiting, mut found) = (clause.to_vec(), Vec::new());
    while let Some(lit) = waiting.pop() {
        if std::mem::replace(&mut is_met[lit], true) {
            continue;
        }
        let mut demands = circuit.gate(lit.var()).filter(|c| c.contains(&!lit));
        match (demands.next(), demands.next()) {
            (Some(only), None) => waiting.extend(only.iter().filter(|&&input| input != !lit)),
            _ => found.push(lit),
        }
    }
    found
}

/// The literals that all goals from some place on imply through AND gates, each with the first such place, in that
/// order. An unrolled design has its assumptions there: every later failure needs them to have held so far.
pub(super) fn common_conjuncts(circuit: &Circuit<'_>, goals: &[Lit]) -> Vec<(usize, Lit)> {
    let end = goals.len() as u32;
    let variables = circuit.formula.variable_count();
    let (mut since, mut last_met) = (LitMap::new(variables, end), LitMap::new(variables, end));
    let (mut found, mut waiting) = (Vec::new(), Vec::new());
    // Each goal may imply most of what the next one does, which would take quadratic time.
    let mut steps_left = circuit.formula.clause_count();
    for place in (0..end).rev() {
        let mut has_any = false;
        waiting.push(goals[place as usize]);
        while let Some(lit) = waiting.pop() {
            if std::mem::replace(&mut last_met[lit], place) == place {
                continue;
            }
            if since[lit] == place + 1 {
                (since[lit], has_any) = (place, true);
                found.extend((place + 1 == end).then_some(lit));
            }
            steps_left = steps_left.saturating_sub(circuit.gate(lit.var()).len());
            waiting.extend(circuit.gate(lit.var()).filter_map(|clause| match *clause {
                [own, input] | [input, own] if own == !lit => Some(input),
                _ => None,
            }));
        }
        if !has_any || steps_left == 0 {
            break;
        }
    }
    let mut common = Vec::from_iter(found.into_iter().map(|lit| (since[lit] as usize, lit)));
    common.sort_cold();
    common
}
