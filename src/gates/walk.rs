//! A depth-first walk through a circuit towards its inputs, in steps between which it can pause.
//!
//! Invariant: each variable is finished once, and after all that its gate reads, unless the gate closes a cycle.

use super::circuit::Circuit;
use crate::cnf::{Var, VarMap};

#[derive(Clone, Copy)]
enum Mark {
    Unseen,
    /// Its inputs are being visited.
    Open,
    Done,
}

pub(crate) enum Visit {
    /// The inputs of a gate that closes a cycle are not visited from it.
    Opened {
        var: Var,
        closes_cycle: bool,
    },
    Finished(Var),
    /// The variable had been finished before.
    Repeated,
}

pub(crate) struct Walk {
    marks: VarMap<Mark>,
    /// The variables to visit, the next one last. Callers put the roots here.
    pub(crate) stack: Vec<Var>,
}

impl Walk {
    pub(crate) fn new(circuit: &Circuit<'_>) -> Self {
        Self {
            marks: VarMap::new(circuit.formula.variable_count(), Mark::Unseen),
            stack: Vec::new(),
        }
    }

    /// `None` once the stack is empty.
    #[inline]
    pub(crate) fn step(&mut self, circuit: &Circuit<'_>) -> Option<Visit> {
        let var = self.stack.pop()?;
        Some(match self.marks[var] {
            Mark::Unseen => {
                self.stack.push(var);
                let (below, mut closes_cycle) = (self.stack.len(), false);
                for input in circuit.gate(var).flatten().map(|lit| lit.var()) {
                    match self.marks[input] {
                        Mark::Unseen if input != var => self.stack.push(input),
                        Mark::Open => closes_cycle = true,
                        _ => {}
                    }
                }
                if closes_cycle {
                    self.stack.truncate(below);
                }
                self.marks[var] = Mark::Open;
                Visit::Opened { var, closes_cycle }
            }
            Mark::Open => {
                self.marks[var] = Mark::Done;
                Visit::Finished(var)
            }
            Mark::Done => Visit::Repeated,
        })
    }
}
