//! Formulas about parity, counting and symmetry, drawn on both sides of the line between a model and none.

use crate::cnf::{Lit, Var};
use crate::testing::{Counting, Dice, Draft};

/// About as many random equations as variables.
pub(super) fn xor_system(draft: &mut Draft, dice: &mut Dice, size: usize) {
    draft.several(2 + size / 2);
    for _ in 0..draft.variables - 1 + dice.below(4) {
        let width = dice.pick(&[2, 3, 3, 3, 4, 5]);
        draft.parity(&dice.clause(draft.variables, width), dice.one_in(2));
    }
}

/// A variable for each edge of a graph, and a parity for the edges at each vertex.
pub(super) fn tseitin(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let vertices = 2 + size / 8;
    let mut incident = vec![Vec::new(); vertices];
    for _ in 0..2 {
        let tour = dice.shuffled(0..vertices);
        for (place, edge) in draft.several(vertices).into_iter().enumerate() {
            incident[tour[place]].push(edge);
            incident[tour[(place + 1) % vertices]].push(edge);
        }
    }
    incident
        .iter()
        .for_each(|edges| draft.parity(edges, dice.one_in(2)));
}

/// The parity of the same variables, summed in two orders.
pub(super) fn parity_chains(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let inputs = draft.several(2 + size / 6);
    for _ in 0..2 {
        let sum = dice
            .shuffled(inputs.iter().copied())
            .into_iter()
            .reduce(|sum, next| draft.xor(sum, next));
        draft.add(sum.map(|sum| sum.negated_if(dice.one_in(2))));
    }
}

fn draw_counting(dice: &mut Dice) -> Counting {
    match dice.one_in(2) {
        true => Counting::Directly,
        false => dice.pick(&Counting::WITH_HELPERS),
    }
}

/// A perfect matching in a random graph, which an odd number of vertices or two unequal sides rule out.
pub(super) fn matching(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let (vertices, is_bipartite) = (3 + size.min(120) / 10, dice.one_in(2));
    let mut incident = vec![Vec::new(); vertices];
    for (a, b) in (0..vertices).flat_map(|a| (0..a).map(move |b| (a, b))) {
        if (!is_bipartite || (a + b) % 2 == 1) && (a == b + 1 || dice.one_in(2)) {
            let edge = draft.fresh();
            incident[a].push(edge);
            incident[b].push(edge);
        }
    }
    for edges in incident {
        draft.at_most(&edges, 1, Counting::Directly);
        draft.add(edges);
    }
}

/// Pigeons in holes that take one or two each. Some pigeons may be barred from some holes.
pub(super) fn pigeonhole(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let capacity = dice.pick(&[1, 1, 1, 2]);
    let holes = ((2 + size / 12).min(7) / capacity).max(1);
    let pigeons = holes * capacity + dice.pick(&[0, 1, 1]);
    let (counting, is_sparse, is_functional) =
        (draw_counting(dice), dice.one_in(3), dice.one_in(3));
    let mut guests = vec![Vec::new(); holes];
    for _ in 0..pigeons {
        let open: Vec<usize> = (0..holes)
            .filter(|&hole| hole == 0 || !is_sparse || !dice.one_in(4))
            .collect();
        let places = draft.several(open.len());
        open.iter()
            .zip(&places)
            .for_each(|(&hole, &place)| guests[hole].push(place));
        if is_functional {
            draft.at_most(&places, 1, counting);
        }
        draft.add(places);
    }
    guests
        .iter()
        .for_each(|guests| draft.at_most(guests, capacity, counting));
}

/// Colouring a random graph with about as many edges as its colours can bear.
pub(super) fn colouring(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let colours = dice.within(2..=4);
    let vertices: Vec<Vec<Lit>> = (0..2 + size / colours)
        .map(|_| draft.several(colours))
        .collect();
    let exactly_one = dice.one_in(2);
    for vertex in &vertices {
        draft.add(vertex.iter().copied());
        if exactly_one {
            draft.at_most_directly(vertex, 1);
        }
    }
    for _ in 0..vertices.len() * [1, 5, 9][colours - 2] / 2 {
        let ends = dice.clause(vertices.len(), 2);
        let [from, to] = [0, 1].map(|end| &vertices[ends[end].var().index()]);
        from.iter().zip(to).for_each(|(&a, &b)| draft.add([!a, !b]));
    }
}

/// Colouring rows that are cliques as large as the number of colours, with some edges between rows.
pub(super) fn full_cliques(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let colours = dice.within(4..=5);
    let rows = 2 + (size / 16).min(2);
    let vertices: Vec<Vec<Lit>> = (0..rows * colours)
        .map(|_| draft.several(colours))
        .collect();
    let rarity = dice.within(2..=5);
    for (at, vertex) in vertices.iter().enumerate() {
        draft.add(vertex.iter().copied());
        for (before, other) in vertices[..at].iter().enumerate() {
            if before / colours == at / colours || dice.one_in(rarity) {
                vertex
                    .iter()
                    .zip(other)
                    .for_each(|(&a, &b)| draft.add([!a, !b]));
            }
        }
    }
}

/// A grid with a least number of true cells in each row, and a greatest in each column.
pub(super) fn cardinality(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let width = (2 + size / 16).min(6);
    let rows: Vec<Vec<Lit>> = (0..width + dice.below(2))
        .map(|_| draft.several(width))
        .collect();
    let (bound, counting) = (dice.within(1..=width - 1), draw_counting(dice));
    for row in &rows {
        draft.at_most(
            &row.iter().map(|&cell| !cell).collect::<Vec<_>>(),
            width - bound,
            counting,
        );
    }
    for column in 0..width {
        draft.at_most(
            &rows.iter().map(|row| row[column]).collect::<Vec<_>>(),
            bound,
            counting,
        );
    }
}

/// Random clauses with all their images under a rotation of rows, which may also negate.
pub(super) fn symmetric(draft: &mut Draft, dice: &mut Dice, size: usize) {
    let (rows, negates) = (dice.within(2..=6), dice.one_in(3));
    let width = 1 + size.min(48) / rows;
    let variables = draft.several(rows * width).len();
    let rotate = |lit: Lit| {
        Var::new((lit.var().index() + width) % variables).lit(lit.is_positive() != negates)
    };
    let orbit = if negates && rows % 2 == 1 {
        2 * rows
    } else {
        rows
    };
    for _ in 0..(variables * dice.within(3..=5)).div_ceil(orbit) {
        let width = dice.pick(&[2, 3, 3, 3, 3, 3, 4]);
        let images = std::iter::successors(Some(dice.clause(variables, width)), |clause| {
            Some(clause.iter().copied().map(rotate).collect())
        });
        draft.clauses.extend(images.take(orbit));
    }
}
