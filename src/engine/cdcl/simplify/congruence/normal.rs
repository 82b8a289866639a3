//! A gate's function in a form that is the same for all gates that compute it, or its negation, from the same inputs.

use super::super::dense::Dense;
use crate::cnf::{Lit, Var};
use crate::gates::{Function, Gates, NARROW};

type Table = u16;

/// The table of each input.
const COLUMNS: [Table; NARROW] = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// Ascending inputs that all matter, the last repeated to fill the array, and a table whose row 0 is false.
    Narrow([Var; NARROW], Table),
    /// The ascending inputs of an AND that is too wide for a table.
    Wide(Box<[Lit]>),
}

pub(super) enum Normal {
    Constant(bool),
    Literal(Lit),
    Gate { key: Key, negated: bool },
}

/// The normal form under the units and equivalences known so far. Leaves the inputs' representatives in `wires`.
pub(super) fn normalise(
    dense: &mut Dense<'_>,
    gates: &Gates,
    gate: u32,
    wires: &mut Vec<Lit>,
) -> Normal {
    wires.clear();
    wires.extend(
        gates
            .inputs(gate)
            .iter()
            .map(|&lit| dense.representative(lit)),
    );
    let trail = &dense.store.trail;
    let table = match gates.function(gate) {
        Function::Table(table) => table,
        Function::And => {
            wires.retain(|&lit| !trail.is_true(lit));
            wires.sort_unstable();
            wires.dedup();
            if wires.iter().any(|&lit| trail.is_false(lit))
                || wires.windows(2).any(|pair| pair[0] == !pair[1])
            {
                return Normal::Constant(false);
            } else if wires.len() > NARROW {
                return Normal::Gate {
                    key: Key::Wide(wires[..].into()),
                    negated: false,
                };
            }
            1 << ((1 << wires.len()) - 1)
        }
    };

    let mut vars = [Var::new(0); NARROW];
    let mut count = 0;
    for var in wires
        .iter()
        .map(|lit| lit.var())
        .filter(|&var| !trail.is_assigned(var))
    {
        if !vars[..count].contains(&var) {
            vars[count] = var;
            count += 1;
        }
    }
    vars[..count].sort_unstable();
    loop {
        // A variable that is not among `vars` is fixed, or does not matter and may as well be false.
        let column = |lit: Lit| {
            let known = if trail.is_true(lit.var().positive()) {
                Table::MAX
            } else {
                0
            };
            let column = vars[..count]
                .iter()
                .position(|&var| var == lit.var())
                .map_or(known, |input| COLUMNS[input]);
            if lit.is_positive() { column } else { !column }
        };
        let composed = compose(table, wires.iter().map(|&lit| column(lit)));
        let is_idle = |&input: &usize| {
            (composed & COLUMNS[input]) >> (1 << input) == composed & !COLUMNS[input]
        };
        let Some(idle) = (0..count).find(is_idle) else {
            return of_table(&vars[..count], composed);
        };
        vars.copy_within(idle + 1.., idle);
        count -= 1;
    }
}

/// The table of a function whose inputs are themselves given by tables.
fn compose(
    table: Table,
    inputs: impl DoubleEndedIterator<Item = Table> + ExactSizeIterator,
) -> Table {
    let mut rows = 1 << inputs.len();
    let mut partial: [Table; 1 << NARROW] =
        std::array::from_fn(|row| (table >> row & 1).wrapping_neg());
    for input in inputs.rev() {
        rows /= 2;
        for row in 0..rows {
            partial[row] = partial[row] & !input | partial[row + rows] & input;
        }
    }
    partial[0]
}

fn of_table(vars: &[Var], table: Table) -> Normal {
    let negated = table & 1 == 1;
    match *vars {
        [] => Normal::Constant(negated),
        [var] => Normal::Literal(var.lit(!negated)),
        [.., last] => {
            let padded = std::array::from_fn(|input| vars.get(input).copied().unwrap_or(last));
            Normal::Gate {
                key: Key::Narrow(padded, if negated { !table } else { table }),
                negated,
            }
        }
    }
}
