//! Clause learning on the formula that symmetry breaking has left, when a proof is wanted. It races beside the
//! clause-learning team, which keeps the whole formula, since breaking can hide the models that are easy to find.

use super::{Residual, Writer, completed};
use crate::cnf::Lit;
use crate::engine::cdcl::{Cdcl, Options, Status};
use crate::engine::{Counters, Engine, Outlook, Step, Stop, Task};

pub(super) struct BrokenSearch<'a> {
    stop: &'a Stop,
    share: f64,
    solver: Cdcl,
    fixed: Vec<Lit>,
    variables: usize,
}

impl<'a> BrokenSearch<'a> {
    pub(super) fn new(
        residual: &Residual,
        task: &Task<'a>,
        writer: &mut Writer,
        options: Options,
        share: f64,
    ) -> Self {
        // The solver deletes clauses, and so gets copies of its own.
        for clause in residual.formula.clauses() {
            writer.add(clause);
        }
        writer.proof.flush();
        let proof = task.proof_writer();
        let mut solver = Cdcl::new(&residual.formula, options, task.rng(1), proof);
        solver.tracer().rename(writer.names.clone());
        Self {
            stop: task.stop,
            share,
            solver,
            fixed: residual.fixed.clone(),
            variables: residual.variables(),
        }
    }
}

impl Engine for BrokenSearch<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        match self.solver.solve(ticks, self.stop) {
            Status::Satisfied => {
                Step::Satisfied(completed(&self.solver.model(), &self.fixed, self.variables))
            }
            Status::Refuted(_) => Step::Refuted,
            Status::Paused => Step::Paused,
        }
    }

    fn counters(&self) -> Counters {
        vec![("ticks", self.solver.ticks())]
    }

    /// The broken formula is as likely to be solved first as the whole one, however long that takes.
    fn outlook(&mut self) -> Outlook {
        Outlook::Wants(self.share)
    }

    fn bytes(&self) -> usize {
        self.solver.bytes()
    }
}
