//! Drawing a formula: one or two families, half of them structured, and then ways to disguise or nearly break them.

use super::{circuits, combinatorial};
use crate::cnf::{Formula, Lit, Var};
use crate::testing::{Dice, Draft};

/// Fills an empty draft with a formula of very roughly `size` variables.
type Family = fn(&mut Draft, &mut Dice, usize);

type Change = fn(&mut Draft, &mut Dice);

const RANDOM: &[Family] = &[near_threshold, mixed_widths];

const STRUCTURED: &[Family] = &[
    circuits::constrained,
    circuits::constrained,
    circuits::miter,
    circuits::miter,
    circuits::miter,
    circuits::rewritten,
    circuits::multiplier,
    circuits::unrolled,
    combinatorial::xor_system,
    combinatorial::tseitin,
    combinatorial::parity_chains,
    combinatorial::pigeonhole,
    combinatorial::pigeonhole,
    combinatorial::colouring,
    combinatorial::full_cliques,
    combinatorial::cardinality,
    combinatorial::cardinality,
    combinatorial::matching,
    combinatorial::symmetric,
    combinatorial::symmetric,
];

pub(super) fn draw_formula(dice: &mut Dice) -> Formula {
    let families = if dice.one_in(2) { RANDOM } else { STRUCTURED };
    let mut draft = draw_family(dice, families);
    if dice.one_in(8) {
        let other = draw_family(dice, families);
        join(&mut draft, &other, dice);
    }
    let changes: [(usize, Change); 6] = [
        (6, chain_equivalences),
        (4, nearly_miss),
        (6, constrain),
        (5, make_untidy),
        (2, shuffle),
        (12, spread),
    ];
    for (rarity, change) in changes {
        if dice.one_in(rarity) {
            change(&mut draft, dice);
        }
    }
    let mut formula = Formula::with_variables(draft.variables + dice.pick(&[0, 0, 0, 1, 70]));
    draft
        .clauses
        .iter()
        .for_each(|clause| formula.add_clause(clause));
    if dice.one_in(10) {
        return crate::testing::leftovers::with_leftovers(&formula, dice);
    }
    formula
}

fn draw_family(dice: &mut Dice, families: &[Family]) -> Draft {
    let mut draft = Draft::default();
    let sizes = [
        1..=10,
        8..=30,
        8..=30,
        30..=60,
        30..=60,
        60..=100,
        60..=100,
        100..=250,
    ];
    let choice = dice.below(sizes.len());
    let size = dice.within(sizes[choice].clone());
    dice.pick(families)(&mut draft, dice, size);
    draft
}

/// Uniform k-SAT with about even odds of a model, and few enough variables to be decided in milliseconds.
fn near_threshold(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let (width, ratio, most_variables) = dice.pick(&[
        (2, 1.2, 250),
        (3, 4.4, 90),
        (3, 4.4, 90),
        (4, 10.0, 32),
        (5, 21.0, 18),
    ]);
    let variables = draft.several(size.min(most_variables)).len();
    for _ in 0..(variables as f64 * ratio) as usize * dice.within(90..=115) / 100 {
        draft.add(dice.clause(variables, width));
    }
}

fn mixed_widths(draft: &mut Draft, dice: &mut Dice, size: usize) {
    draft.several(size);
    for _ in 0..size * dice.within(25..=50) / 10 {
        let width = if dice.one_in(100) {
            dice.pick(&[1, 12, 40])
        } else {
            dice.pick(&[2, 2, 3, 3, 3, 3, 3, 4, 4, 6])
        };
        draft.add(dice.clause(size, width));
    }
}

/// Adds `other` over variables that may overlap. Sometimes only one of the two has to hold.
fn join(draft: &mut Draft, other: &Draft, dice: &mut Dice) {
    let offset = draft.variables.saturating_sub(dice.below(4));
    draft.variables = draft.variables.max(offset + other.variables);
    let selector = dice.one_in(2).then(|| draft.fresh());
    draft
        .clauses
        .iter_mut()
        .for_each(|clause| clause.extend(selector));
    let shift = |lit: &Lit| Var::new(lit.var().index() + offset).lit(lit.is_positive());
    other
        .clauses
        .iter()
        .for_each(|clause| draft.add(clause.iter().map(shift).chain(selector.map(|lit| !lit))));
}

/// Splits variables into rings of equivalent copies, and shares their occurrences out among these.
fn chain_equivalences(draft: &mut Draft, dice: &mut Dice) {
    for _ in 0..dice.within(1..=12) {
        let original = dice.lit(draft.variables);
        let mut ring = draft.several(dice.within(1..=5));
        ring.push(original);
        for lit in draft
            .clauses
            .iter_mut()
            .flatten()
            .filter(|lit| lit.var() == original.var())
        {
            *lit = dice.pick(&ring).negated_if(*lit != original);
        }
        (0..ring.len()).for_each(|place| draft.add([!ring[place], ring[(place + 1) % ring.len()]]));
    }
}

/// Drops, weakens or alters one clause, so that a structure is almost what it looks like.
fn nearly_miss(draft: &mut Draft, dice: &mut Dice) {
    if draft.clauses.is_empty() {
        return;
    }
    let index = dice.below(draft.clauses.len());
    match dice.below(3) {
        0 => _ = draft.clauses.remove(index),
        1 => draft.clauses[index].push(dice.lit(draft.variables)),
        _ => draft.clauses[index]
            .iter_mut()
            .take(1)
            .for_each(|lit| *lit = !*lit),
    }
}

/// Adds a few short clauses, and once in a long while the empty one.
fn constrain(draft: &mut Draft, dice: &mut Dice) {
    for _ in 0..dice.within(1..=4) {
        let width = if dice.one_in(100) {
            0
        } else {
            dice.within(1..=3)
        };
        draft.add(dice.clause(draft.variables, width));
    }
}

/// Adds repeated literals, repeated clauses and tautologies.
fn make_untidy(draft: &mut Draft, dice: &mut Dice) {
    for index in 0..draft.clauses.len() {
        let clause = draft.clauses[index].clone();
        match (dice.below(16), clause.first()) {
            (0, Some(_)) => draft.clauses[index].push(dice.pick(&clause)),
            (1, Some(&first)) => draft.add(clause.into_iter().chain([!first])),
            (2, _) => draft.add(clause),
            _ => {}
        }
    }
}

/// Renames and negates variables, and reorders clauses and literals.
fn shuffle(draft: &mut Draft, dice: &mut Dice) {
    let negates = dice.one_in(2);
    let order = dice.shuffled(Var::first(draft.variables));
    rename(
        draft,
        &order
            .into_iter()
            .map(|var| var.lit(!negates || dice.one_in(2)))
            .collect::<Vec<_>>(),
    );
    let clauses = dice.shuffled(std::mem::take(&mut draft.clauses));
    draft.clauses = clauses
        .into_iter()
        .map(|clause| dice.shuffled(clause))
        .collect();
}

/// Leaves gaps in the numbering, some wide enough for the race to renumber.
fn spread(draft: &mut Draft, dice: &mut Dice) {
    let stride = dice.pick(&[2, 30, 3000]);
    let names =
        (0..draft.variables).map(|index| Var::new(index * stride + dice.below(stride)).positive());
    rename(draft, &names.collect::<Vec<_>>());
    draft.variables *= stride;
}

fn rename(draft: &mut Draft, names: &[Lit]) {
    draft
        .clauses
        .iter_mut()
        .flatten()
        .for_each(|lit| *lit = names[lit.var().index()].negated_if(!lit.is_positive()));
}
