//! The engine itself: it saves up ticks, spends them on its jobs, and acts on their conclusions.

use std::sync::mpsc::Sender;

use super::broken::BrokenSearch;
use super::handover::Search;
use super::job::{Job, Stage, slowdown};
use super::parity::{self, XorEngine};
use super::symmetry::Breaker;
use super::{
    Conclusion, Context, Counts, Derivation, Options, Residual, Writer, completed, counting, covers,
};
use crate::cnf::{Formula, Model};
use crate::engine::{
    Budget, Budgeted, Counters, Engine, ExtraClauses, Features, Outlook, Step, Task, cdcl,
};
use crate::proof::ProofSystem;

/// About what the residual and the hungriest stage hold at once.
const BYTES_PER_LITERAL: usize = 40;

pub(super) struct Stages<'a> {
    task: Task<'a>,
    options: Options,
    solver_options: cdcl::Options,
    extra_clauses: ExtraClauses,
    /// The rules that a proof may use, if one is wanted.
    proof: Option<ProofSystem>,
    writer: Writer,
    pub(super) jobs: Vec<Job>,
    /// The ticks received and not yet spent.
    savings: i64,
    /// `None` before the first stage has made it, and while the engine rests.
    residual: Option<Residual>,
    breaker: Breaker,
    /// Where the XOR search goes, and the search of the broken formula.
    handovers: [Sender<Search<'a>>; 2],
    /// Implied clauses for the broken search. They enter the log after the last cut, whose witnesses they would spoil.
    deferred: Vec<(Formula, Derivation)>,
    /// The ticks received while claiming a large share.
    promised: u64,
    counts: Counts,
}

impl<'a> Stages<'a> {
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
        let suits = task.formula.literal_count() <= options.most_literals;
        let lines = task
            .formula
            .constraints
            .as_deref()
            .filter(|_| task.proof.is_none());
        let has_bounds = lines.is_some_and(|lines| lines.sums().next().is_some());
        let stages = [
            (Stage::Simplify, suits),
            (
                Stage::WrittenCounting,
                suits && has_bounds && options.written_counting,
            ),
            (Stage::Covers, suits && options.covers),
        ];
        Self {
            proof: strongest_first
                .into_iter()
                .find(|&system| task.proof.is_some() && task.allows(system)),
            writer: Writer::default(),
            deferred: Vec::new(),
            jobs: Job::list(&stages, task.formula, &options),
            task,
            options,
            solver_options,
            extra_clauses,
            handovers,
            savings: 0,
            residual: None,
            breaker: Breaker::default(),
            promised: 0,
            counts: Counts::default(),
        }
    }

    /// Takes the cheapest job off the list, if the savings cover its deposit.
    fn affordable_job(&mut self) -> Option<Job> {
        let is_waiting = self.jobs.iter().any(|job| job.goes_before_cuts(self.proof));
        let jobs = self.jobs.iter().enumerate();
        let (at, job) = jobs.min_by_key(|(_, job)| {
            (
                is_waiting && job.stage == Stage::Symmetry && job.promising,
                job.deposit(&self.options),
            )
        })?;
        (job.deposit(&self.options) as i64 <= self.savings).then(|| self.jobs.remove(at))
    }

    fn work_on(&mut self, job: Job) -> Step {
        let slowdown = slowdown(self.task.formula);
        if self.residual.is_none() && job.stage.reads_residual() {
            let budget = &mut Budget::new(u64::MAX, self.task.stop);
            // Only a stop keeps the same work from having the same result.
            let Ok(residual @ Some(_)) = Residual::new(self.task.formula, budget) else {
                self.jobs.push(job);
                return Step::Paused;
            };
            self.residual = residual;
        }
        let mut budget = Budget::new(job.allowance / slowdown, self.task.stop);
        let conclusion = self.examine(job.stage, &mut budget);
        let cost = budget.spent() * slowdown;
        self.counts.ticks += cost.min(job.allowance);
        self.savings -= cost.min(job.allowance) as i64;
        let last_allowance = if budget.promising {
            self.options.last_promising_allowance
        } else {
            self.options.last_allowance
        };
        let step = match conclusion {
            Ok(conclusion) => self.act_on(conclusion, &job),
            Err(_) => {
                if cost < last_allowance {
                    self.jobs
                        .push(job.repeated(self.options.allowance_growth, budget.promising));
                }
                Step::Paused
            }
        };
        let is_breaking = self.jobs.iter().any(|job| job.stage == Stage::Symmetry);
        if job.stage == Stage::Symmetry && !is_breaking && matches!(step, Step::Paused) {
            return self.follow_up_on_cuts();
        }
        step
    }

    fn examine(&mut self, stage: Stage, budget: &mut Budget) -> Budgeted<Conclusion> {
        let (formula, options, counts) = (self.task.formula, &self.options, &mut self.counts);
        let context = &mut match (stage, &self.residual) {
            (Stage::WrittenCounting, _) => {
                return counting::examine_written(formula, options, counts, budget);
            }
            (Stage::Covers, _) => {
                return covers::examine(formula, self.proof.is_some(), options, budget);
            }
            (_, None) => {
                let refuted = Conclusion::Refuted(Derivation::default());
                return Ok(Residual::new(formula, budget)?.map_or(refuted, Conclusion::Simplified));
            }
            (_, Some(residual)) => Context {
                residual,
                proof: self.proof,
                options,
                counts,
            },
        };
        match stage {
            Stage::WrittenCounting | Stage::Simplify | Stage::Covers => Ok(Conclusion::Nothing),
            Stage::Parity => parity::examine(context, budget),
            Stage::Pigeons => counting::examine_part(context, false, budget),
            Stage::Counting => counting::examine(context, false, budget),
            Stage::HiddenCounting => counting::examine(context, true, budget),
            Stage::EncodedCounting => counting::examine_part(context, true, budget),
            Stage::Symmetry => self.breaker.examine(context, budget),
        }
    }

    fn act_on(&mut self, conclusion: Conclusion, job: &Job) -> Step {
        match conclusion {
            Conclusion::Nothing => {}
            Conclusion::Satisfied(model) => return Step::Satisfied(model),
            Conclusion::Refuted(derivation) => {
                self.writer.commit(&derivation);
                return Step::Refuted;
            }
            Conclusion::Simplified(residual) => {
                let options = &self.options;
                // Gates that an asserted output has turned into constraints no longer count.
                let is_circuit = |features: &Features| {
                    features.circuit * features.literals > options.circuit_literals
                };
                let is_circuit = is_circuit(self.task.features())
                    && is_circuit(&Features::of(&residual.formula, &Default::default()));
                // Without new variables no stage can prove anything, but parity finds models.
                let xors_only = is_circuit || self.proof == Some(ProofSystem::Resolution);
                let stages = [
                    (Stage::Pigeons, options.pigeons),
                    (Stage::Parity, options.parity),
                    (Stage::Counting, options.counting),
                    (Stage::Symmetry, options.symmetry),
                    (Stage::EncodedCounting, options.encoded_counting),
                    (Stage::HiddenCounting, options.hidden_counting),
                ];
                let stages = if xors_only {
                    &[(Stage::Parity, options.parity)][..]
                } else {
                    &stages
                };
                self.jobs
                    .extend(Job::list(stages, &residual.formula, options));
                self.writer = Writer::new(self.task.proof_writer(), residual.variables());
                return self.adopt(residual);
            }
            Conclusion::Cut(cut, left) => {
                self.counts.cuts += 1;
                match &self.residual {
                    Some(residual) if self.proof.is_some() => {
                        cut.justify(residual, &mut self.writer)
                    }
                    _ => self.share(cut.clauses(), Derivation::default()),
                }
                self.jobs.push(job.repeated(1, true));
                return left.map_or(Step::Refuted, |left| self.adopt(left));
            }
            Conclusion::Clauses(clauses, derivation) => {
                self.share(clauses, derivation);
                if job.stage == Stage::Counting {
                    // It would find the same clauses again.
                    self.jobs.retain(|job| job.stage != Stage::HiddenCounting);
                }
            }
            Conclusion::Search(search, implied, derivation) => {
                let engine =
                    XorEngine::new(self.task.clone(), search, self.options, self.solver_options);
                // Sending fails only once the race is over.
                _ = self.handovers[0].send(Box::new(engine));
                self.share(implied, derivation);
            }
        }
        Step::Paused
    }

    /// Posts clauses about the residual, unless they follow only from cuts that a proof keeps from the others.
    fn share(&mut self, clauses: Formula, derivation: Derivation) {
        let mut writer = Writer::default();
        if let Some(own) = &self.task.proof {
            if self.counts.cuts > 0 {
                return;
            }
            writer = Writer::new(own.sibling().writer(), self.task.formula.variable_count());
            writer.commit(&derivation);
            self.deferred.push((clauses.clone(), derivation));
        }
        self.counts.extra_clauses += clauses.clause_count() as u64;
        self.extra_clauses.post(clauses, &mut writer.proof);
    }

    fn follow_up_on_cuts(&mut self) -> Step {
        let Some(residual) = self.residual.as_ref().filter(|_| self.counts.cuts > 0) else {
            return Step::Paused;
        };
        // Cuts turn longer clauses into binary ones, whose cliques were not there to be counted before. That count
        // belongs to breaking symmetry, whatever its own switch says.
        self.jobs.retain(|job| job.stage != Stage::Counting);
        self.jobs
            .push(Job::new(Stage::Counting, &residual.formula, &self.options));
        if self.proof.is_none() {
            if !residual.fixed.is_empty() {
                self.extra_clauses.fixed.post(residual.fixed.clone());
            }
            return Step::Paused;
        }
        // Cuts only strengthen the formula, so the deferred derivations still hold.
        let mut known: Formula = residual.fixed.chunks(1).collect();
        for (clauses, derivation) in self.deferred.drain(..) {
            self.writer.commit(&derivation);
            known.add_clauses(clauses.clauses());
        }
        match residual.with(&known, &mut Budget::new(u64::MAX, self.task.stop)) {
            Ok(Some(left)) => {
                let (options, share) = (self.solver_options, self.options.promising_share);
                let search = BrokenSearch::new(&left, &self.task, &mut self.writer, options, share);
                _ = self.handovers[1].send(Box::new(search));
            }
            Ok(None) => return Step::Refuted,
            Err(_) => {}
        }
        Step::Paused
    }

    fn adopt(&mut self, residual: Residual) -> Step {
        let residual = self.residual.insert(residual);
        if residual.formula.clause_count() > 0 {
            return Step::Paused;
        }
        Step::Satisfied(completed(
            &Model::constant(0, false),
            &residual.fixed,
            residual.variables(),
        ))
    }
}

impl Engine for Stages<'_> {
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
        if self.jobs.is_empty() {
            Step::GaveUp
        } else {
            Step::Paused
        }
    }

    fn counters(&self) -> Counters {
        let mut counters = vec![
            ("ticks", self.counts.ticks),
            ("xor_constraints", self.counts.equations),
            ("cardinality_constraints", self.counts.constraints),
            ("symmetric_choices", self.counts.cuts),
            ("symmetries", self.counts.symmetries),
            ("hints", self.counts.extra_clauses),
        ];
        counters.extend(
            ["needed", "available"]
                .into_iter()
                .zip(self.counts.refuting_sum.into_iter().flatten()),
        );
        counters
    }

    fn bytes(&self) -> usize {
        self.residual.as_ref().map_or(0, |residual| {
            BYTES_PER_LITERAL * residual.formula.literal_count()
        })
    }

    fn rest(&mut self) -> u64 {
        let residual = self.residual.take_if(|_| self.counts.cuts == 0);
        residual.map_or(0, |_| {
            Job::new(Stage::Simplify, self.task.formula, &self.options).allowance
        })
    }

    fn outlook(&mut self) -> Outlook {
        if self.promised < self.options.promised_ticks && self.jobs.iter().any(|job| job.promising)
        {
            Outlook::Wants(self.options.promising_share)
        } else {
            Outlook::Unknown
        }
    }
}
