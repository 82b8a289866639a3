//! Listing a variable's gates: AND of any width, if-then-else, and any function whose clauses all name all inputs.
//!
//! A variable may have several. Each variable of a parity constraint, for one, is the XOR of the others.
//! Invariant: once a gate's inputs are assigned, unit propagation assigns its output.

use std::iter::once;

use super::definition::visit_ands;
use super::table::allowed_rows;
use crate::cnf::{Formula, Lit, LitMap, Occurrences, Var};

/// The most inputs of a [`Function::Table`].
pub(crate) const NARROW: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    And,
    /// Bit `row` is the output when each input `i` has the value of bit `i` of `row`.
    Table(u16),
}

pub(crate) struct Gates {
    /// For each gate: its output, then its inputs.
    wires: Formula,
    functions: Vec<Function>,
    marked: LitMap<bool>,
    scratch: Vec<Lit>,
    inputs: Vec<Var>,
}

impl Gates {
    pub(crate) fn new(variables: usize) -> Self {
        Self {
            wires: Formula::with_variables(variables),
            functions: Vec::new(),
            marked: LitMap::new(variables, false),
            scratch: Vec::new(),
            inputs: Vec::new(),
        }
    }

    /// For each literal, the gates that it is a wire of.
    pub(crate) fn occurrences(&self) -> Occurrences {
        Occurrences::new(&self.wires)
    }

    pub(crate) fn len(&self) -> usize {
        self.functions.len()
    }

    pub(crate) fn output(&self, gate: u32) -> Lit {
        self.wires.clause(gate as usize)[0]
    }

    pub(crate) fn inputs(&self, gate: u32) -> &[Lit] {
        &self.wires.clause(gate as usize)[1..]
    }

    pub(crate) fn function(&self, gate: u32) -> Function {
        self.functions[gate as usize]
    }

    /// Adds the gates of `var`, given the clauses of its positive and of its negative literal.
    pub(crate) fn extract<'c, C: Copy>(
        &mut self,
        lits: &impl Fn(C) -> &'c [Lit],
        var: Var,
        sides: [&[C]; 2],
    ) {
        for output in var.literals() {
            visit_ands(&mut self.marked, lits, output, sides, |base| {
                if let base @ [_, _, _, ..] = lits(base) {
                    let inputs = base.iter().filter(|&&lit| lit != output);
                    self.scratch
                        .splice(.., once(output).chain(inputs.map(|&lit| !lit)));
                    self.wires.add_clause(&self.scratch);
                    self.functions.push(Function::And);
                }
                false
            });
        }
        let is_short = |clause: &&[Lit]| (3..=NARROW + 1).contains(&clause.len());
        let short = |side: &[C]| side.iter().any(|&clause| is_short(&lits(clause)));
        if sides.into_iter().all(short) {
            let clauses = sides.into_iter().flatten().map(|&clause| lits(clause));
            self.extract_tables(var, clauses.filter(is_short));
        }
    }

    /// Tries each group of clauses over the same variables, and then two pairs of ternary clauses that share one.
    fn extract_tables<'c>(&mut self, var: Var, clauses: impl Iterator<Item = &'c [Lit]>) {
        let key = |clause: &[Lit]| {
            let mut others = clause.iter().map(|lit| lit.var()).filter(|&v| v != var);
            let mut key = [(); NARROW].map(|()| others.next().unwrap_or(var));
            key[..clause.len() - 1].sort_unstable();
            key
        };
        let mut keyed: Vec<_> = clauses.map(|clause| (key(clause), clause)).collect();
        keyed.sort_unstable_by_key(|entry| entry.0);
        let mut halves = Vec::new();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            let has = |lit: Lit| group.iter().any(|entry| entry.1.contains(&lit));
            if has(var.positive())
                && has(var.negative())
                && !self.push_if_defined(var, group.iter().map(|entry| entry.1))
                && let [(inputs, first @ [_, _, _]), (_, second)] = *group
            {
                halves.extend([0, 1].map(|condition| (inputs[condition], [first, second])));
            }
        }
        halves.sort_unstable_by_key(|half| half.0);
        // Several values under one condition are rare, and pairing them all could take quadratic time.
        for pair in halves.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            self.push_if_defined(var, pair.iter().flat_map(|half| half.1));
        }
    }

    /// Adds a gate if `clauses`, which have few variables, leave `var` no choice.
    fn push_if_defined<'c>(&mut self, var: Var, clauses: impl Iterator<Item = &'c [Lit]>) -> bool {
        let allowed = allowed_rows(clauses, var, &mut self.inputs).expect("few inputs");
        let [may_be_true, may_be_false] = allowed.map(|table| table[0] as u16);
        let is_defined = may_be_true & may_be_false == 0;
        if is_defined {
            self.scratch.splice(
                ..,
                once(&var).chain(&self.inputs).map(|wire| wire.positive()),
            );
            self.wires.add_clause(&self.scratch);
            self.functions.push(Function::Table(!may_be_false));
        }
        is_defined
    }
}
