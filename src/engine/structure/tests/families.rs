//! Formulas with planted structure, and ways to disguise and to spoil them.

use crate::cnf::{Formula, Lit, Var};
use crate::testing::{Counting, Dice, Draft};

pub(super) fn subsets<T: Copy>(items: &[T], size: usize) -> Vec<Vec<T>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let ending_at = |at: usize| {
        subsets(&items[..at], size - 1)
            .into_iter()
            .map(move |set| [set, vec![items[at]]].concat())
    };
    (0..items.len()).flat_map(ending_at).collect()
}

fn lits(indices: impl IntoIterator<Item = usize>) -> Vec<Lit> {
    indices
        .into_iter()
        .map(|index| Var::new(index).positive())
        .collect()
}

fn negated(lits: &[Lit]) -> Vec<Lit> {
    lits.iter().map(|&lit| !lit).collect()
}

fn fresh(formula: &Formula) -> Lit {
    Var::new(formula.variable_count()).positive()
}

fn at_most(formula: &mut Formula, lits: &[Lit], most: usize) {
    for clause in subsets(&negated(lits), most + 1).iter() {
        formula.add_clause(clause);
    }
}

/// At most one of `lits`, with no clause between any two: each spells out its own index in helper variables.
fn at_most_one_by_index(formula: &mut Formula, lits: &[Lit]) {
    for bit in 0..lits.len().next_power_of_two().ilog2() {
        let helper = fresh(formula);
        for (at, &lit) in lits.iter().enumerate() {
            formula.add_clause(&[!lit, helper.negated_if(at >> bit & 1 == 1)]);
        }
    }
}

/// Forbids the rows of the truth table of `lits` on which `allowed` fails.
fn table(formula: &mut Formula, lits: &[Lit], allowed: impl Fn(usize) -> bool) {
    for row in (0..1 << lits.len()).filter(|&row| !allowed(row)) {
        formula.add_clause(
            &lits
                .iter()
                .enumerate()
                .map(|(bit, l)| l.negated_if(row >> bit & 1 == 1))
                .collect::<Vec<_>>(),
        );
    }
}

/// A chain of short XORs that says whether an odd number of `lits` are true.
fn xor(formula: &mut Formula, lits: &[Lit], odd: bool) {
    if lits.len() <= 4 {
        return table(formula, lits, |row| (row.count_ones() % 2 == 1) == odd);
    }
    let link = fresh(formula);
    xor(formula, &[lits[0], lits[1], link], false);
    xor(formula, &[&lits[2..], &[link]].concat(), odd);
}

pub(super) fn pigeons(pigeons: usize, holes: usize, hidden: bool) -> Formula {
    let mut formula: Formula = (0..pigeons)
        .map(|pigeon| lits(pigeon * holes..(pigeon + 1) * holes))
        .collect();
    for hole in 0..holes {
        let tenants = lits((0..pigeons).map(|pigeon| pigeon * holes + hole));
        if hidden {
            at_most_one_by_index(&mut formula, &tenants)
        } else {
            at_most(&mut formula, &tenants, 1)
        }
    }
    formula
}

/// Splits `points` into parts of `size`.
pub(super) fn partition(points: usize, size: usize) -> Formula {
    let parts = subsets(&(0..points).collect::<Vec<_>>(), size);
    let mut formula = Formula::new();
    for point in 0..points {
        let around = lits((0..parts.len()).filter(|&part| parts[part].contains(&point)));
        formula.add_clause(&around);
        at_most(&mut formula, &around, 1);
    }
    formula
}

/// At most `most` true in each group of five, and at least `least` in each group of another grouping.
pub(super) fn groupings(groups: usize, most: usize, least: usize, dice: &mut Dice) -> Formula {
    let mut all = lits(0..5 * groups);
    let mut formula = Formula::new();
    for group in all.chunks(5) {
        at_most(&mut formula, group, most);
    }
    dice.shuffle(&mut all);
    for group in all.chunks(5) {
        at_most(&mut formula, &negated(group), 5 - least);
    }
    formula
}

pub(super) fn colouring(vertices: usize, colours: usize, dice: &mut Dice) -> Formula {
    let mut formula: Formula = (0..vertices)
        .map(|vertex| lits(vertex * colours..(vertex + 1) * colours))
        .collect();
    for edge in subsets(&(0..vertices).collect::<Vec<_>>(), 2)
        .iter()
        .filter(|_| dice.below(3) > 0)
    {
        for colour in 0..colours {
            at_most(
                &mut formula,
                &lits(edge.iter().map(|end| end * colours + colour)),
                1,
            );
        }
    }
    formula
}

/// The queens' graph, in which each row and each column takes all the colours.
pub(super) fn queens(size: usize) -> Formula {
    let mut formula = Formula::new();
    for square in 0..size * size {
        formula.add_clause(&lits(size * square..size * (square + 1)));
        for other in 0..square {
            let (rows, columns) = (
                square / size - other / size,
                (square % size).abs_diff(other % size),
            );
            for colour in (0..size).filter(|_| rows == 0 || columns == 0 || rows == columns) {
                formula.add_clause(&negated(&lits(
                    [square, other].map(|at| size * at + colour),
                )));
            }
        }
    }
    formula
}

/// Some graph has a clique of `size` and can be coloured with `colours`.
pub(super) fn clique_colouring(vertices: usize, size: usize, colours: usize) -> Formula {
    let mut formula = pigeons(size, vertices, false);
    let member = |slot: usize, vertex: usize| Var::new(slot * vertices + vertex).positive();
    let painted = |vertex: usize, colour: usize| {
        Var::new(size * vertices + vertex * colours + colour).positive()
    };
    for v in 0..vertices {
        formula.add_clause(&(0..colours).map(|c| painted(v, c)).collect::<Vec<_>>());
    }
    for slot in 0..size {
        at_most(
            &mut formula,
            &(0..vertices).map(|v| member(slot, v)).collect::<Vec<_>>(),
            1,
        );
    }
    for ends in subsets(&(0..vertices).collect::<Vec<_>>(), 2) {
        let edge = fresh(&formula);
        for (a, b) in (0..size)
            .flat_map(|a| (0..size).map(move |b| (a, b)))
            .filter(|(a, b)| a != b)
        {
            formula.add_clause(&[edge, !member(a, ends[0]), !member(b, ends[1])]);
        }
        for c in 0..colours {
            formula.add_clause(&[!edge, !painted(ends[0], c), !painted(ends[1], c)]);
        }
    }
    formula
}

/// Random XORs over three or four variables, of which some stand for the conjunction of two others.
pub(super) fn parities(
    variables: usize,
    equations: usize,
    products: usize,
    dice: &mut Dice,
) -> Formula {
    let mut formula = Formula::with_variables(variables + products);
    for _ in 0..equations {
        let width = 3 + dice.below(2);
        let mut named = dice.clause(variables, width);
        for lit in named.iter_mut() {
            *lit = lit.var().positive();
        }
        named.sort_unstable();
        let factors = lits(
            named
                .iter()
                .map(|l| l.var().index())
                .filter(|&at| at < products)
                .map(|at| variables + at),
        );
        let (terms, odd) = (named.len(), dice.below(2) as u32);
        let plain = ((1 << terms) - 1) >> factors.len() << factors.len();
        table(&mut formula, &[named, factors].concat(), |row| {
            (row & (plain | row >> terms)).count_ones() % 2 == odd
        });
    }
    formula
}

/// Finds at most `errors` of `length` bits with the same random parity checks as a word with `planted` errors.
pub(super) fn decoding(length: usize, errors: usize, planted: usize, dice: &mut Dice) -> Formula {
    let mut formula = Formula::with_variables(length);
    for _ in 0..length / 2 {
        let checked: Vec<_> = (0..length)
            .filter(|&bit| bit == length - 1 || dice.below(2) == 0)
            .collect();
        xor(
            &mut formula,
            &lits(checked.clone()),
            checked.iter().filter(|&&bit| bit < planted).count() % 2 == 1,
        );
    }
    let mut draft = Draft {
        variables: formula.variable_count(),
        clauses: formula.clauses().map(<[Lit]>::to_vec).collect(),
    };
    draft.at_most_by_counter(&lits(0..length), errors);
    draft.clauses.into_iter().collect()
}

/// A square in which at most half of each row is true, and at least half of each column, and `surplus` more.
pub(super) fn margins(size: usize, surplus: usize, counting: Counting) -> Formula {
    let mut draft = Draft::default();
    let cells = draft.several(size * size);
    for (line, row) in cells.chunks(size).enumerate() {
        let column: Vec<_> = cells
            .iter()
            .skip(line)
            .step_by(size)
            .map(|&cell| !cell)
            .collect();
        let least = size / 2 + usize::from(line < surplus);
        draft.at_most(row, size / 2, counting);
        draft.at_most(&column, size - least, counting);
    }
    draft.clauses.into_iter().collect()
}

/// Nurses who work one shift a day or none, with rules on which shifts follow which, and at most `most` nights each.
/// The nights need all of those, and `surplus` more.
pub(super) fn roster(
    nurses: usize,
    days: usize,
    most: usize,
    surplus: usize,
    counting: Counting,
) -> Formula {
    let mut draft = Draft::default();
    let [off, early, night] = [(); 3].map(|()| draft.several(nurses * days));
    for at in 0..nurses * days {
        let shifts = [off[at], early[at], night[at]];
        draft.add(shifts);
        draft.at_most_directly(&shifts, 1);
        if at % days >= 2 {
            draft.add([!night[at - 1], !early[at]]);
            draft.add([!off[at - 2], off[at - 1], !off[at]]);
            draft.add(negated(&night[at - 2..=at]));
        }
    }
    for row in night.chunks(days) {
        draft.at_most(row, most, counting);
    }
    for day in 0..days {
        for (shift, least) in [
            (&early, 2),
            (&night, (nurses * most + surplus + day) / days),
        ] {
            let absent = Vec::from_iter(shift[day..].iter().step_by(days).map(|&lit| !lit));
            draft.at_most(&absent, nurses - least, counting);
        }
    }
    draft.clauses.into_iter().collect()
}

/// Random clauses with all their images under one or two random maps that may flip signs.
pub(super) fn orbits(variables: usize, dice: &mut Dice) -> Formula {
    let maps: Vec<_> = (0..1 + dice.below(2))
        .map(|_| renaming(variables, 4, dice))
        .collect();
    let mut clauses: Vec<Vec<Lit>> = Vec::new();
    for _ in 0..1 + dice.below(4) {
        let width = 2 + dice.below(4);
        let mut pending = vec![dice.clause(variables, width)];
        while let Some(mut clause) = pending.pop().filter(|_| clauses.len() < 200) {
            clause.sort_unstable();
            if !clauses.contains(&clause) {
                pending.extend(maps.iter().map(|map| renamed(&clause, map)));
                clauses.push(clause);
            }
        }
    }
    clauses.into_iter().collect()
}

/// A random permutation that flips one sign in `rarity`.
fn renaming(variables: usize, rarity: usize, dice: &mut Dice) -> Vec<Lit> {
    let mut map: Vec<_> = Var::first(variables)
        .map(|var| var.lit(dice.below(rarity) > 0))
        .collect();
    dice.shuffle(&mut map);
    map
}

fn renamed(clause: &[Lit], map: &[Lit]) -> Vec<Lit> {
    clause
        .iter()
        .map(|lit| map[lit.var().index()].negated_if(!lit.is_positive()))
        .collect()
}

pub(super) fn disguised(formula: &Formula, dice: &mut Dice) -> Formula {
    let map = renaming(formula.variable_count(), 2, dice);
    let mut clauses: Vec<_> = formula
        .clauses()
        .map(|clause| renamed(clause, &map))
        .collect();
    dice.shuffle(&mut clauses);
    clauses.into_iter().collect()
}

/// The formula with one clause dropped, repeated, added or shortened, or one sign flipped.
pub(super) fn near_miss(formula: &Formula, dice: &mut Dice) -> Formula {
    let mut clauses: Vec<_> = formula.clauses().map(<[Lit]>::to_vec).collect();
    let at = dice.below(clauses.len());
    match dice.below(5) {
        0 => drop(clauses.swap_remove(at)),
        1 => clauses.push(clauses[at].clone()),
        2 => clauses.push(dice.clause(formula.variable_count(), 2)),
        3 if clauses[at].len() > 1 => drop(clauses[at].pop()),
        _ => clauses[at][0] = !clauses[at][0],
    }
    clauses.into_iter().collect()
}

/// A small formula of any of the families, on either side of satisfiability, often spoilt, and disguised.
pub(super) fn any_small(seed: u64) -> Formula {
    let dice = &mut Dice::new(seed);
    let [a, b, c] = [0; 3].map(|_| dice.below(3));
    let mut formula = match dice.below(11) {
        0 => pigeons(3 + a + b.min(1), 3 + a, c == 0),
        1 => partition(4 + a, 2 + b / 2),
        2 => groupings(1 + a, 1 + b, 1 + b + c / 2, dice),
        3 => colouring(4 + a, 3 + b / 2, dice),
        4 => clique_colouring(3 + a / 2, 2 + b / 2, 2 + c / 2),
        5 | 6 => parities(6 + 2 * a, 5 + 2 * a + b, 2 * c, dice),
        7 => decoding(12 + 2 * a, 1 + b / 2, 1 + c, dice),
        8 => margins(4, a.min(1), dice.pick(&Counting::WITH_HELPERS)),
        _ => orbits(4 + a + 2 * b, dice),
    };
    for _ in 0..dice.below(3).min(formula.clause_count() - 1) {
        formula = near_miss(&formula, dice);
    }
    disguised(&formula, dice)
}
