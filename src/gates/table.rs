//! Truth tables of clauses over a few variables.

use crate::bits::mask;
use crate::cnf::{Lit, Var};

pub(super) const TABLE_INPUTS: usize = 8;
/// A truth table has a bit for each assignment of the inputs.
pub(super) type Table = [u64; (1 << TABLE_INPUTS) / 64];

/// The table of each input.
const COLUMNS: [Table; TABLE_INPUTS] = {
    let mut columns = [[0; _]; _];
    let mut cell = 0;
    while cell < TABLE_INPUTS << TABLE_INPUTS {
        let (input, row) = (cell >> TABLE_INPUTS, cell % (1 << TABLE_INPUTS));
        columns[input][row / 64] |= (row as u64 >> input & 1) << (row % 64);
        cell += 1;
    }
    columns
};

pub(super) fn conjunction(a: Table, b: Table) -> Table {
    std::array::from_fn(|word| a[word] & b[word])
}

/// The place of `var` among `inputs`, to which it is added if it is new.
#[inline]
pub(crate) fn place_among(inputs: &mut Vec<Var>, var: Var) -> usize {
    let place = inputs.iter().position(|&input| input == var);
    place.unwrap_or_else(|| {
        inputs.push(var);
        inputs.len() - 1
    })
}

/// The table of a clause without `var`, if its variables fit into `inputs`, to which they are then added.
pub(super) fn tabulate(lits: &[Lit], var: Var, inputs: &mut Vec<Var>) -> Option<Table> {
    let known = inputs.len();
    let mut table = Table::default();
    for lit in lits.iter().filter(|lit| lit.var() != var) {
        let Some(column) = COLUMNS.get(place_among(inputs, lit.var())) else {
            inputs.truncate(known);
            return None;
        };
        let flip = mask(!lit.is_positive());
        table = std::array::from_fn(|word| table[word] | column[word] ^ flip);
    }
    Some(table)
}

/// The rows in which `clauses` let `var` be true, and those in which they let it be false, if they have few other
/// variables. Those become the `inputs`.
pub(super) fn allowed_rows<'c>(
    clauses: impl Iterator<Item = &'c [Lit]>,
    var: Var,
    inputs: &mut Vec<Var>,
) -> Option<[Table; 2]> {
    inputs.clear();
    let mut allowed = [[u64::MAX; _]; 2];
    for clause in clauses {
        // This comes first, since it gives up on a long clause without reading all of it.
        let satisfied = tabulate(clause, var, inputs)?;
        let side = &mut allowed[usize::from(clause.contains(&var.positive()))];
        *side = conjunction(*side, satisfied);
    }
    Some(allowed)
}
