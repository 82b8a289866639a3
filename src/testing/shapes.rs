//! Formulas of any size that are easy, but tempt a pass into quadratic time.

use std::ops::RangeInclusive;

use super::lit;
use crate::cnf::Formula;

/// Makes a formula with about so many gates, links or literals in a clause.
pub(crate) type Shape = fn(i32) -> Formula;

pub(crate) const SHAPES: [(&str, Shape); 10] = [
    ("equal XORs", |size| equal_gates(size, xor)),
    ("equal ANDs", |size| {
        equal_gates(size, |output, a, b| and(output, [a, b]))
    }),
    ("one-sided gates of one input", one_sided_fan),
    ("a wide gate", |size| of(and(size + 1, 1..=size))),
    ("a miter of wide gates", wide_miter),
    ("two long clauses", |size| of(not_all_equal(1..=size))),
    ("a chain of implications", |size| {
        of((1..size).map(|var| vec![-var, var + 1]))
    }),
    ("a chain of equivalences", equivalence_chain),
    ("a chain of ANDs", |size| {
        gate_chain(size, |output, a, b| and(output, [a, b]))
    }),
    ("a chain of XORs", |size| gate_chain(size, xor)),
];

type Clauses = Vec<Vec<i32>>;

fn of(clauses: impl IntoIterator<Item = Vec<i32>>) -> Formula {
    let literals = |clause: Vec<i32>| Vec::from_iter(clause.into_iter().map(lit));
    clauses.into_iter().map(literals).collect()
}

fn and(output: i32, inputs: impl IntoIterator<Item = i32> + Clone) -> Clauses {
    let long = inputs
        .clone()
        .into_iter()
        .map(|input| -input)
        .chain([output]);
    let short = inputs.into_iter().map(|input| vec![-output, input]);
    short.chain([long.collect()]).collect()
}

fn xor(output: i32, a: i32, b: i32) -> Clauses {
    vec![
        vec![-output, a, b],
        vec![-output, -a, -b],
        vec![output, -a, b],
        vec![output, a, -b],
    ]
}

fn not_all_equal(variables: RangeInclusive<i32>) -> Clauses {
    vec![
        variables.clone().collect(),
        variables.map(|var| -var).collect(),
    ]
}

fn equal_gates(size: i32, gate: fn(i32, i32, i32) -> Clauses) -> Formula {
    let gates = (3..=size).flat_map(|output| gate(output, 1, 2));
    of(gates.chain(not_all_equal(3..=size)))
}

/// A chain of one-sided gates that all read variable 1, which is pure but for a clause that the first of them takes.
fn one_sided_fan(size: i32) -> Formula {
    let gates = (3..size).map(|output| vec![-output, output + 1, 1]);
    of([vec![2], vec![-2, 3], vec![-2, -1]]
        .into_iter()
        .chain(gates))
}

fn wide_miter(size: i32) -> Formula {
    let [left, right, differs] = [1, 2, 3].map(|offset| size + offset);
    let gates = [
        and(left, 1..=size),
        and(right, 1..=size),
        xor(differs, left, right),
    ];
    of(gates.concat().into_iter().chain([vec![differs]]))
}

fn equivalence_chain(size: i32) -> Formula {
    let links = (1..size).flat_map(|var| and(var + 1, [var]));
    of(links.chain(not_all_equal(1..=size)))
}

fn gate_chain(size: i32, gate: fn(i32, i32, i32) -> Clauses) -> Formula {
    let gates = (1..size).flat_map(|input| gate(size + input + 1, size + input, input));
    of(gates.chain([vec![2 * size, 1], vec![-2 * size, -1]]))
}
