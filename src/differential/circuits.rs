//! Formulas from circuits: gates for elimination to extract, and twins for congruence and sweeping to merge.

use crate::cnf::Lit;
use crate::testing::{Dice, Draft, designs, miters};

#[derive(Clone, Copy)]
enum Kind {
    And,
    WideAnd,
    Xor,
    Ite,
}

/// A gate whose inputs are earlier signals, each possibly negated.
#[derive(Clone, Copy)]
struct Gate {
    kind: Kind,
    inputs: [(usize, bool); 3],
}

impl Gate {
    fn drawn(dice: &mut Dice, signals: usize) -> Self {
        // Preferring recent signals makes circuits deep.
        let input =
            |dice: &mut Dice| (dice.below(signals).max(dice.below(signals)), dice.one_in(2));
        let kind = dice.pick(&[
            Kind::And,
            Kind::And,
            Kind::WideAnd,
            Kind::Xor,
            Kind::Xor,
            Kind::Ite,
        ]);
        Self {
            kind,
            inputs: [(); 3].map(|()| input(dice)),
        }
    }

    /// Encodes the gate as it is or, if `rewritten`, by other gates that compute the same.
    fn encode(self, draft: &mut Draft, signals: &[Lit], rewritten: bool) -> Lit {
        let [a, b, c] = self
            .inputs
            .map(|(signal, negated)| signals[signal].negated_if(negated));
        match (self.kind, rewritten) {
            (Kind::And, false) => draft.and(&[a, b]),
            (Kind::And, true) => draft.ite(a, b, a),
            (Kind::WideAnd, false) => draft.and(&[a, b, c]),
            (Kind::WideAnd, true) => {
                let pair = draft.and(&[c, b]);
                draft.and(&[pair, a])
            }
            (Kind::Xor, false) => draft.xor(a, b),
            (Kind::Xor, true) => draft.ite(a, !b, b),
            (Kind::Ite, false) => draft.ite(a, b, c),
            (Kind::Ite, true) => {
                let (then, otherwise) = (draft.and(&[a, b]), draft.and(&[!a, c]));
                draft.or(then, otherwise)
            }
        }
    }
}

/// Gates of which some repeat an earlier one.
fn draw_gates(dice: &mut Dice, inputs: usize, count: usize) -> Vec<Gate> {
    let mut gates: Vec<Gate> = Vec::new();
    for index in 0..count {
        gates.push(if index > 0 && dice.one_in(6) {
            dice.pick(&gates)
        } else {
            Gate::drawn(dice, inputs + index)
        });
    }
    gates
}

/// The inputs and then each gate's output. `rewrites` in four gates are rewritten.
fn encode(
    draft: &mut Draft,
    dice: &mut Dice,
    inputs: &[Lit],
    gates: &[Gate],
    rewrites: usize,
) -> Vec<Lit> {
    let mut signals = inputs.to_vec();
    for gate in gates {
        signals.push(gate.encode(draft, &signals, dice.below(4) < rewrites));
    }
    signals
}

/// One circuit, with random constraints on its signals.
pub(super) fn constrained(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let inputs = draft.several(2 + size / 4);
    let gates = draw_gates(dice, inputs.len(), size);
    encode(draft, dice, &inputs, &gates, 0);
    for _ in 0..dice.within(1..=2 * size) {
        let width = dice.within(2..=4);
        draft.add(dice.clause(draft.variables, width));
    }
}

/// Asks whether two encodings of a circuit can differ. Sometimes one of them has a wrong gate.
pub(super) fn miter(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let inputs = draft.several(2 + size / 8);
    let mut gates = draw_gates(dice, inputs.len(), 1 + size / 2);
    let left = encode(draft, dice, &inputs, &gates, 0);
    if dice.one_in(3) {
        let index = dice.below(gates.len());
        gates[index] = Gate::drawn(dice, inputs.len() + index);
    }
    let rewrites = dice.below(4);
    let right = encode(draft, dice, &inputs, &gates, rewrites);
    let first_output = left.len() - dice.within(1..=gates.len().min(6));
    draft.require_difference(&left[first_output..], &right[first_output..]);
}

/// Asks whether multiplication can fail to commute, or whether a number is a product: small, yet needing search.
pub(super) fn multiplier(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let bits = (2 + size / 24).min(5);
    let (a, b) = (draft.several(bits), draft.several(bits));
    let product = draft.low_product(&a, &b);
    if dice.one_in(3) {
        product
            .iter()
            .for_each(|bit| draft.add([bit.negated_if(dice.one_in(2))]));
    } else {
        let swapped = draft.low_product(&b, &a);
        draft.require_difference(&product, &swapped);
    }
}

/// A miter in mixed encodings: perhaps with a fault on one input, with one-sided gates, or spoilt.
pub(super) fn rewritten(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let has_fault = dice.one_in(2);
    miters::rewritten_miter(draft, dice, size / 8, has_fault);
    if dice.one_in(4) {
        miters::keep_needed_directions(draft);
    }
    if dice.one_in(3) {
        miters::spoil(draft, dice);
    }
}

/// A design that may fail in any of its first steps, perhaps spoilt.
pub(super) fn unrolled(draft: &mut Draft, dice: &mut Dice, size: usize) {
    designs::unrolled_design(draft, dice, size / 4);
    if dice.one_in(3) {
        miters::spoil(draft, dice);
    }
}
