//! Random sequential designs, unrolled as a bounded model checker does it.

use super::{Dice, Draft};
use crate::cnf::Lit;

const LATCHES: usize = 4;
/// Few enough for all their values to be simulated.
const MOST_INPUTS: usize = 10;

/// A literal, and its value under each assignment of the inputs.
#[derive(Clone)]
struct Signal {
    lit: Lit,
    values: Vec<bool>,
}

impl Signal {
    fn input(draft: &mut Draft, number: usize) -> Self {
        let values = (0..1 << MOST_INPUTS).map(|row| row >> number & 1 == 1);
        Self {
            lit: draft.fresh(),
            values: values.collect(),
        }
    }

    fn negated_if(&self, negated: bool) -> Self {
        let values = self.values.iter().map(|&value| value != negated);
        Self {
            lit: self.lit.negated_if(negated),
            values: values.collect(),
        }
    }

    fn combined(&self, other: &Self, lit: Lit, function: fn(bool, bool) -> bool) -> Self {
        let pairs = self.values.iter().zip(&other.values);
        Self {
            lit,
            values: pairs.map(|(&a, &b)| function(a, b)).collect(),
        }
    }

    fn and(&self, other: &Self, draft: &mut Draft) -> Self {
        self.combined(other, draft.and(&[self.lit, other.lit]), |a, b| a & b)
    }

    fn xor(&self, other: &Self, draft: &mut Draft) -> Self {
        self.combined(other, draft.xor(self.lit, other.lit), |a, b| a ^ b)
    }
}

/// Asks whether a design of about `size` gates can fail in any of its first steps, and returns the answer. A failure
/// may count only while an assumption has held. The question is one clause, or a chain of OR gates.
pub(crate) fn unrolled_design(draft: &mut Draft, dice: &mut Dice, size: usize) -> bool {
    let wiring = dice.below(1 << 30) as u64;
    let (steps, has_assumption) = (dice.within(2..=MOST_INPUTS - LATCHES), dice.one_in(2));
    let mut state = Vec::from_iter((0..LATCHES).map(|number| Signal::input(draft, number)));
    // The first latch starts out false, by a constraint.
    draft.add([!state[0].lit]);
    let start = state[0].negated_if(true);
    let (mut assumed, mut failures) = (start.clone(), Vec::new());
    for step in 0..steps {
        let wiring = &mut Dice::new(wiring);
        let mut signals = state;
        signals.push(Signal::input(draft, LATCHES + step));
        let mut pair = |signals: &[Signal]| {
            let wires = wiring.clause(signals.len(), 2);
            [0, 1].map(|side| {
                signals[wires[side].var().index()].negated_if(wires[side].is_positive())
            })
        };
        for gate in 0..size.max(LATCHES) {
            let [a, b] = pair(&signals);
            signals.push(if gate % 4 == 3 {
                a.xor(&b, draft)
            } else {
                a.and(&b, draft)
            });
        }
        let [[a, b], [c, d], [e, f]] = [(); 3].map(|()| pair(&signals));
        let mut failure = a.and(&b, draft).and(&c, draft).and(&d, draft);
        if has_assumption {
            assumed = assumed.and(&e.and(&f, draft).negated_if(true), draft);
            failure = failure.and(&assumed, draft);
        }
        failures.push(failure);
        state = signals.split_off(signals.len() - LATCHES);
    }
    let lits = failures.iter().map(|failure| failure.lit);
    let question = match dice.one_in(2) {
        true => Vec::from_iter(lits),
        false => Vec::from_iter(lits.reduce(|any, failure| draft.or(any, failure))),
    };
    draft.add(question);
    let can_happen = |failure: &Signal| {
        failure
            .values
            .iter()
            .zip(&start.values)
            .any(|(&a, &b)| a & b)
    };
    failures.iter().any(can_happen)
}
