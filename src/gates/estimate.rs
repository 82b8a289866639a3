//! Guessing how much of a formula is gates, in one scan and without lists of occurrences.
//!
//! A clause of a two-sided gate clashes with another in two variables: the output and an input. Few other clauses do.
//! The clauses of an XOR do so over the same variables.

use rustc_hash::FxHashMap;

use super::table::TABLE_INPUTS;
use crate::cnf::{Formula, Lit, LitMap};

/// The shares of a sample of the clauses that clash twice with another, and with one over the same variables.
/// Clauses over few variables do so by chance.
pub(crate) fn estimate_gate_shares(formula: &Formula, sample: usize) -> [f64; 2] {
    let stride = formula.clause_count().div_ceil(sample).max(1);
    let sample: Vec<&[Lit]> = formula.clauses().step_by(stride).collect();
    let mut is_opposed = LitMap::new(formula.variable_count(), false);
    let mut opponents = FxHashMap::<Lit, Vec<usize>>::default();
    for (number, clause) in sample.iter().enumerate() {
        for &lit in clause.iter().take(TABLE_INPUTS + 1) {
            is_opposed[!lit] = true;
            opponents.entry(!lit).or_default().push(number);
        }
    }
    let mut has_partner = vec![[false; 2]; sample.len()];
    // The last clause that has clashed with each of the sample.
    let mut last_clashes = vec![usize::MAX; sample.len()];
    for (index, clause) in formula.clauses().enumerate() {
        let opposed = clause.iter().filter(|&&lit| is_opposed[lit]);
        if opposed.clone().count() > 1 {
            for &number in opposed.flat_map(|lit| &opponents[lit]) {
                if std::mem::replace(&mut last_clashes[number], index) == index {
                    let is_shared =
                        |lit: &Lit| sample[number].iter().any(|own| own.var() == lit.var());
                    let [in_gate, in_xor] = &mut has_partner[number];
                    *in_gate = true;
                    *in_xor = *in_xor
                        || clause.len() == sample[number].len()
                            && clause.len() <= TABLE_INPUTS
                            && clause.iter().all(is_shared);
                }
            }
        }
    }
    [0, 1].map(|kind| {
        has_partner.iter().filter(|found| found[kind]).count() as f64 / sample.len().max(1) as f64
    })
}
