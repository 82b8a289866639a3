//! A formula read as a circuit: some variables have a gate, and the clauses of no gate are constraints.
//!
//! Gates may form cycles, so whoever puts them in order takes a gate of each cycle for constraints.

use std::borrow::Cow;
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

/// Which clauses of a formula make up the gate of each variable.
#[derive(Clone)]
pub(crate) struct Wiring {
    /// The clauses of one gate after another, those of its positive output first.
    clauses: Vec<u32>,
    spans: VarMap<Range<u32>>,
    encodings: VarMap<Option<Encoding>>,
}

impl Wiring {
    pub(super) fn without_gates(variables: usize) -> Self {
        Self {
            clauses: Vec::new(),
            spans: VarMap::new(variables, 0..0),
            encodings: VarMap::new(variables, None),
        }
    }

    pub(super) fn has_gate(&self, var: Var) -> bool {
        self.encodings[var].is_some()
    }

    pub(super) fn add_gate(&mut self, var: Var, sides: &[Vec<u32>], encoding: Encoding) {
        let start = self.clauses.len() as u32;
        self.clauses.extend(sides.iter().flatten());
        self.spans[var] = start..self.clauses.len() as u32;
        self.encodings[var] = Some(encoding);
    }
}

pub(crate) struct Circuit<'f> {
    pub(crate) formula: &'f Formula,
    wiring: Cow<'f, Wiring>,
}

impl<'f> Circuit<'f> {
    pub(crate) fn new(formula: &'f Formula, wiring: &'f Wiring) -> Self {
        let wiring = Cow::Borrowed(wiring);
        Self { formula, wiring }
    }

    /// Makes `var` an input, and returns the clauses that its gate had.
    pub(crate) fn remove_gate(&mut self, var: Var) -> &[u32] {
        let wiring = self.wiring.to_mut();
        wiring.encodings[var] = None;
        let Range { start, end } = std::mem::take(&mut wiring.spans[var]);
        &self.wiring.clauses[start as usize..end as usize]
    }

    pub(crate) fn has_gate(&self, var: Var) -> bool {
        self.wiring.has_gate(var)
    }

    pub(crate) fn encoding(&self, var: Var) -> Option<Encoding> {
        self.wiring.encodings[var]
    }

    /// The clauses of the gate of `var`. An input has none.
    pub(crate) fn gate(&self, var: Var) -> impl ExactSizeIterator<Item = &'f [Lit]> + Clone {
        let Range { start, end } = self.wiring.spans[var];
        self.formula
            .clauses_at(&self.wiring.clauses[start as usize..end as usize])
    }

    /// The longest path from an input to `var`, given those of the variables that it reads, and 0 for itself.
    pub(crate) fn level(&self, var: Var, levels: &VarMap<u32>) -> u32 {
        let inputs = self.gate(var).flatten();
        inputs.map(|lit| levels[lit.var()] + 1).max().unwrap_or(0)
    }

    /// How many clauses have been given to gates.
    pub(crate) fn gate_clauses(&self) -> usize {
        self.wiring.clauses.len()
    }

    /// The clauses that have been given to no gate.
    pub(crate) fn constraints(&self) -> Vec<u32> {
        let mut is_constraint = vec![true; self.formula.clause_count()];
        for &clause in &self.wiring.clauses {
            is_constraint[clause as usize] = false;
        }
        let all = 0..is_constraint.len() as u32;
        all.filter(|&clause| is_constraint[clause as usize])
            .collect()
    }

    /// The variables that have no gate, and are in no constraint but units.
    pub(crate) fn sources(&self) -> Vec<Var> {
        let constraints = self.constraints();
        let long = self
            .formula
            .clauses_at(&constraints)
            .filter(|clause| clause.len() > 1);
        let is_constrained = VarMap::named_by(self.formula.variable_count(), long.flatten());
        Var::first(self.formula.variable_count())
            .filter(|&var| !self.has_gate(var) && !is_constrained[var])
            .collect()
    }
}
