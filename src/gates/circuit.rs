//! A formula read as a circuit: some variables have a gate, and the clauses of no gate are constraints.
//!
//! Gates may form cycles, so whoever puts them in order takes a gate of each cycle for constraints.

use std::ops::Range;

use crate::cnf::{Formula, Lit, Var, VarMap};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// The clauses leave the output exactly one value for each value of the inputs. They have at most
    /// eight inputs, unless they are those of an AND.
    Full,
    /// They are all the clauses of one of the output's literals (Plaisted and Greenbaum, "A Structure-preserving Clause
    /// Form Translation", 1986). Making that literal false wherever they allow it keeps a model a model.
    OneSided,
}

pub(crate) struct Circuit<'f> {
    pub(crate) formula: &'f Formula,
    /// The clauses of one gate after another, those of its positive output first.
    clauses: Vec<u32>,
    spans: VarMap<Range<u32>>,
    encodings: VarMap<Option<Encoding>>,
}

impl<'f> Circuit<'f> {
    pub(super) fn without_gates(formula: &'f Formula) -> Self {
        Self {
            formula,
            clauses: Vec::new(),
            spans: VarMap::new(formula.variable_count(), 0..0),
            encodings: VarMap::new(formula.variable_count(), None),
        }
    }

    pub(super) fn add_gate<'c>(
        &mut self,
        var: Var,
        clauses: impl Iterator<Item = &'c u32>,
        encoding: Encoding,
    ) {
        let start = self.clauses.len() as u32;
        self.clauses.extend(clauses);
        self.spans[var] = start..self.clauses.len() as u32;
        self.encodings[var] = Some(encoding);
    }

    /// Makes `var` an input, and returns the clauses that its gate had.
    pub(crate) fn remove_gate(&mut self, var: Var) -> &[u32] {
        self.encodings[var] = None;
        let Range { start, end } = std::mem::take(&mut self.spans[var]);
        &self.clauses[start as usize..end as usize]
    }

    pub(crate) fn has_gate(&self, var: Var) -> bool {
        self.encodings[var].is_some()
    }

    pub(crate) fn encoding(&self, var: Var) -> Option<Encoding> {
        self.encodings[var]
    }

    /// The clauses of the gate of `var`. An input has none.
    pub(crate) fn gate(&self, var: Var) -> impl ExactSizeIterator<Item = &'f [Lit]> + Clone {
        let clauses = self.gate_indices(var).iter();
        clauses.map(|&clause| self.formula.clause(clause as usize))
    }

    /// Where those clauses are in the formula.
    pub(super) fn gate_indices(&self, var: Var) -> &[u32] {
        let Range { start, end } = self.spans[var];
        &self.clauses[start as usize..end as usize]
    }

    /// How many clauses have been given to gates.
    pub(crate) fn gate_clauses(&self) -> usize {
        self.clauses.len()
    }

    /// The clauses that have been given to no gate.
    pub(crate) fn constraints(&self) -> Vec<u32> {
        let mut is_constraint = vec![true; self.formula.clause_count()];
        for &clause in &self.clauses {
            is_constraint[clause as usize] = false;
        }
        let all = 0..is_constraint.len() as u32;
        all.filter(|&clause| is_constraint[clause as usize])
            .collect()
    }
}
