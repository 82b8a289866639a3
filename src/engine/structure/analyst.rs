//! The engine itself: it saves up ticks, spends them on its agenda, and acts on the findings.

use std::sync::mpsc::Sender;

use super::broken::BrokenSearch;
use super::handover::Search;
use super::log::Log;
use super::options::Options;
use super::parity::{self, XorEngine};
use super::residual::{Residual, completed};
use super::stage::{Job, Stage, slowdown};
use super::symmetry::Breaker;
use super::{Derivation, Finding, Inquiry, Tally, counting, modular};
use crate::cnf::{Formula, Model};
use crate::engine::Features;
use crate::engine::{Budget, Budgeted};
use crate::engine::{Counters, Engine, ExtraClauses, Outlook, Step, Task, cdcl};
use crate::proof::{ProofSystem, ProofWriter};

/// About what the residual and the hungriest stage hold at once.
const BYTES_PER_LITERAL: usize = 40;

pub(super) struct Analyst<'a> {
    task: Task<'a>,
    options: Options,
    solver_options: cdcl::Options,
    extra_clauses: ExtraClauses,
    /// The rules that a proof may use, if one is wanted.
    proof: Option<ProofSystem>,
    log: Log,
    pub(super) agenda: Vec<Job>,
    /// The ticks received for the agenda and not yet spent.
    savings: i64,
    residual: Option<Box<Residual>>,
    breaker: Breaker,
    /// Where the XOR search goes, and the search of the broken formula.
    handovers: [Sender<Search<'a>>; 2],
    /// Implied clauses for the broken search. They enter the log after the last cut, whose witnesses they would spoil.
    deferred: Vec<(Formula, Derivation)>,
    /// The ticks received while claiming a large share.
    promised: u64,
    tally: Tally,
}

impl<'a> Analyst<'a> {
    pub(super) fn new(
        task: Task<'a>,
        options: Options,
        solver_options: cdcl::Options,
        extra_clauses: ExtraClauses,
        handovers: [Sender<Search<'a>>; 2],
    ) -> Self {
        let strongest_first = [
            ProofSystem::Substitution,
            ProofSystem::Extended,
            ProofSystem::Resolution,
        ];
        let strongest = strongest_first
            .into_iter()
            .find(|&system| task.allows(system));
        Self {
            proof: strongest.filter(|_| task.proof.is_some()),
            log: Log::new(task.proof_writer()),
            deferred: Vec::new(),
            agenda: Stage::first(task.formula, task.proof.is_some(), &options)
                .into_iter()
                .filter(|_| task.formula.literals().len() <= options.most_literals)
                .map(|stage| Job::new(stage, task.formula))
                .collect(),
            task,
            options,
            solver_options,
            extra_clauses,
            handovers,
            savings: 0,
            residual: None,
            breaker: Breaker::default(),
            promised: 0,
            tally: Tally::default(),
        }
    }

    /// Takes the cheapest job off the agenda, if the savings cover its deposit.
    fn affordable_job(&mut self) -> Option<Job> {
        let is_waiting = self
            .agenda
            .iter()
            .any(|job| job.goes_before_cuts(self.proof));
        let jobs = self.agenda.iter().enumerate();
        let (at, job) = jobs.min_by_key(|(_, job)| {
            (
                is_waiting && job.stage == Stage::Symmetry && job.promising,
                job.deposit(),
            )
        })?;
        (job.deposit() as i64 <= self.savings).then(|| self.agenda.remove(at))
    }

    fn work_on(&mut self, job: Job) -> Step {
        let slowdown = slowdown(self.task.formula);
        let mut budget = Budget::new(job.allowance / slowdown, self.task.stop);
        let finding = self.examine(job.stage, &mut budget);
        let cost = budget.spent() * slowdown;
        self.tally.ticks += cost.min(job.allowance);
        self.savings -= cost.min(job.allowance) as i64;
        let last_allowance = if budget.promising {
            self.options.last_promising_allowance
        } else {
            self.options.last_allowance
        };
        let step = match finding {
            Ok(finding) => self.act_on(finding, &job),
            Err(_) if cost < last_allowance => {
                self.agenda
                    .push(job.repeated(self.options.allowance_growth, budget.promising));
                Step::Paused
            }
            Err(_) => Step::Paused,
        };
        let is_breaking = self.agenda.iter().any(|job| job.stage == Stage::Symmetry);
        if job.stage == Stage::Symmetry && !is_breaking && matches!(step, Step::Paused) {
            return self.follow_up_on_cuts();
        }
        step
    }

    fn examine(&mut self, stage: Stage, budget: &mut Budget) -> Budgeted<Finding> {
        let formula = self.task.formula;
        match (stage, &formula.constraints) {
            (Stage::WrittenXors, Some(written)) => {
                return parity::examine_written(formula, written, budget);
            }
            (Stage::WrittenCounting, Some(written)) => {
                return counting::examine_written(formula, written, budget);
            }
            _ => {}
        }
        let Some(residual) = &self.residual else {
            let residual = Residual::new(self.task.formula, budget)?.map(Box::new);
            return Ok(
                residual.map_or(Finding::Refuted(Derivation::default()), Finding::Simplified)
            );
        };
        let inquiry = &mut Inquiry {
            residual,
            proof: self.proof,
            tally: &mut self.tally,
        };
        match stage {
            Stage::WrittenXors | Stage::WrittenCounting | Stage::Simplify => Ok(Finding::Nothing),
            Stage::Parity => parity::examine(inquiry, budget),
            Stage::Pigeons => counting::examine_pigeons(inquiry, budget),
            Stage::Counting => counting::examine(inquiry, false, budget),
            Stage::HiddenCounting => counting::examine(inquiry, true, budget),
            Stage::EncodedCounting => counting::examine_encodings(inquiry, budget),
            Stage::Modular => modular::examine(inquiry, budget),
            Stage::Symmetry => self.breaker.examine(inquiry, budget),
        }
    }

    fn act_on(&mut self, finding: Finding, job: &Job) -> Step {
        let variables = self.task.formula.variable_count();
        match finding {
            Finding::Nothing => {}
            Finding::Refuted(derivation) => {
                self.log.commit(&derivation, variables);
                return Step::Refuted;
            }
            Finding::Satisfied(model) => return self.satisfied(&model),
            Finding::Simplified(residual) => {
                // Gates that an asserted output has turned into constraints no longer count.
                let is_circuit = |features: &Features| {
                    features.circuit * features.literals > self.options.circuit_literals
                };
                let is_circuit = is_circuit(self.task.features())
                    && is_circuit(&Features::of(&residual.formula, &Default::default()));
                let stages = Stage::AFTER_SIMPLIFYING.iter().filter(|&&stage| {
                    stage.is_of_use(self.proof, &self.options)
                        && (!is_circuit || stage == Stage::Parity)
                });
                self.agenda
                    .extend(stages.map(|&stage| Job::new(stage, &residual.formula)));
                return self.adopt(residual);
            }
            Finding::Cut(cut, left) => {
                self.tally.choices += 1;
                match &self.residual {
                    Some(residual) if self.proof.is_some() => cut.justify(residual, &mut self.log),
                    _ => self.post(cut.clauses(), &mut ProofWriter::default()),
                }
                self.agenda.push(job.repeated(1, true));
                return left.map_or(Step::Refuted, |left| self.adopt(left));
            }
            Finding::Clauses(clauses, derivation) => {
                self.share(clauses, derivation);
                if job.stage == Stage::Counting {
                    // It would find the same clauses again.
                    self.agenda.retain(|job| job.stage != Stage::HiddenCounting);
                }
            }
            Finding::Search {
                search,
                implied,
                derivation,
            } => {
                let claim = match job.stage {
                    Stage::WrittenXors => (self.options.written_xors_share, u64::MAX),
                    _ => (self.options.promising_share, self.options.promised_ticks),
                };
                // Sending fails only once the race is over.
                _ = self.handovers[0].send(Box::new(XorEngine::new(
                    self.task.clone(),
                    search,
                    claim,
                )));
                self.share(implied, derivation);
            }
        }
        Step::Paused
    }

    /// Posts clauses about the residual, unless they follow only from cuts that a proof keeps from the others.
    fn share(&mut self, clauses: Formula, derivation: Derivation) {
        if self.proof.is_none() {
            self.post(clauses, &mut ProofWriter::default());
        } else if let (Some(own), 0) = (&self.task.proof, self.tally.choices) {
            let mut log = Log::new(own.sibling().writer());
            log.commit(&derivation, self.task.formula.variable_count());
            self.post(clauses.clone(), &mut log.writer);
            self.deferred.push((clauses, derivation));
        }
    }

    fn follow_up_on_cuts(&mut self) -> Step {
        let Some(residual) = self.residual.as_deref().filter(|_| self.tally.choices > 0) else {
            return Step::Paused;
        };
        // Cuts turn longer clauses into binary ones, whose cliques were not there to be counted before.
        self.agenda.retain(|job| job.stage != Stage::Counting);
        self.agenda
            .push(Job::new(Stage::Counting, &residual.formula));
        if self.proof.is_none() {
            return Step::Paused;
        }
        // Cuts only strengthen the formula, so the deferred derivations still hold.
        let mut known: Formula = residual.fixed.chunks(1).collect();
        for (clauses, derivation) in self.deferred.drain(..) {
            self.log.commit(&derivation, residual.variables());
            clauses
                .clauses()
                .for_each(|clause| known.add_clause(clause));
        }
        match residual.with(&known, &mut Budget::new(u64::MAX, self.task.stop)) {
            Ok(Some(left)) => {
                let (options, share) = (self.solver_options, self.options.promising_share);
                let search = BrokenSearch::new(&left, &self.task, &mut self.log, options, share);
                _ = self.handovers[1].send(Box::new(search));
            }
            Ok(None) => return Step::Refuted,
            Err(_) => {}
        }
        Step::Paused
    }

    fn adopt(&mut self, residual: Box<Residual>) -> Step {
        let is_solved = residual.formula.clause_count() == 0;
        self.residual = Some(residual);
        match is_solved {
            true => self.satisfied(&Model::constant(0, false)),
            false => Step::Paused,
        }
    }

    fn satisfied(&self, model: &Model) -> Step {
        let fixed = self
            .residual
            .as_ref()
            .map_or(&[][..], |residual| &residual.fixed);
        Step::Satisfied(completed(model, fixed, self.task.formula.variable_count()))
    }

    fn post(&mut self, clauses: Formula, proof: &mut ProofWriter) {
        self.tally.extra_clauses += clauses.clause_count();
        self.extra_clauses.post(clauses, proof);
    }
}

impl Engine for Analyst<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        let ticks = ticks.min(u64::from(u32::MAX));
        if self.outlook() != Outlook::Unknown {
            self.promised += ticks;
        }
        self.savings += ticks as i64;
        while !self.task.stop.is_requested()
            && let Some(job) = self.affordable_job()
        {
            match self.work_on(job) {
                Step::Paused => {}
                answer => return answer,
            }
        }
        if self.agenda.is_empty() {
            Step::GaveUp
        } else {
            Step::Paused
        }
    }

    fn counters(&self) -> Counters {
        vec![
            ("ticks", self.tally.ticks),
            ("xor_constraints", self.tally.equations as u64),
            ("cardinality_constraints", self.tally.constraints as u64),
            ("symmetric_choices", self.tally.choices as u64),
            ("symmetries", self.tally.symmetries as u64),
            ("hints", self.tally.extra_clauses as u64),
        ]
    }

    fn bytes(&self) -> usize {
        let literals = self
            .residual
            .as_ref()
            .map_or(0, |residual| residual.formula.literals().len());
        BYTES_PER_LITERAL * literals
    }

    /// The engine is an extra, so it gives way altogether.
    fn shed_memory(&mut self) {
        self.agenda.clear();
        self.deferred = Vec::new();
        self.residual = None;
        self.breaker = Breaker::default();
    }

    fn outlook(&mut self) -> Outlook {
        if self.promised < self.options.promised_ticks
            && self.agenda.iter().any(|job| job.promising)
        {
            Outlook::Wants(self.options.promising_share)
        } else {
            Outlook::Unknown
        }
    }
}
