//! The engine itself: it saves up ticks, spends them on its agenda and on its searches, and acts on the findings.

use super::broken::BrokenSearch;
use super::log::Log;
use super::parity::{self, Search};
use super::residual::{Residual, completed};
use super::stage::{Job, Stage, slowdown};
use super::symmetry::Breaker;
use super::{Derivation, Finding, Inquiry, Tally, counting, modular};
use crate::cnf::{Formula, Model};
use crate::engine::{Budget, Budgeted};
use crate::engine::{Counters, Engine, ExtraClauses, Rng, Step, Task};
use crate::gates::is_pure_circuit;
use crate::proof::{ProofSystem, ProofWriter};

/// About what the residual and the hungriest stage hold at once.
const BYTES_PER_LITERAL: usize = 40;
/// A stage that runs out comes back with this many times its allowance, so that all repeats add a third.
const ALLOWANCE_GROWTH: u64 = 4;
/// A stage that has run out of this many ticks is dropped for good.
const LAST_ALLOWANCE: u64 = 50_000_000;
/// The same for one that has found its structure to be plentiful.
const LAST_PROMISING_ALLOWANCE: u64 = 600_000_000;
/// The ticks for which the engine may claim a large share of the race, in all.
const MOST_PROMISED: u64 = 3_000_000_000;
/// In a larger formula that is still nothing but gates once its units are gone, only XORs are looked for. The other
/// stages would hold a third of the race's memory for a minute, to find no constraint between the gates.
const MOST_CIRCUIT_LITERALS: usize = 1 << 17;
/// One attempt of the XOR search cannot be paused, so it ends after this many ticks.
const LONGEST_ATTEMPT: u64 = 50_000_000;

pub(super) struct Analyst<'a> {
    task: &'a Task<'a>,
    extra_clauses: &'a ExtraClauses,
    stages: &'a [Stage],
    rng: Rng,
    /// The rules that a proof may use, if one is wanted.
    proof: Option<ProofSystem>,
    log: Log,
    pub(super) agenda: Vec<Job>,
    /// The ticks received for the agenda and not yet spent.
    savings: i64,
    residual: Option<Box<Residual>>,
    breaker: Breaker,
    search: Option<Box<Search>>,
    /// The same for the search, which works first and pays afterwards.
    search_savings: i64,
    broken: Option<Box<BrokenSearch>>,
    /// Implied clauses for the broken search. They enter the log after the last cut, whose witnesses they would spoil.
    deferred: Vec<(Formula, Derivation)>,
    /// The ticks received while claiming a large share.
    promised: u64,
    tally: Tally,
}

impl<'a> Analyst<'a> {
    pub(super) fn new(
        task: &'a Task<'a>,
        extra_clauses: &'a ExtraClauses,
        stages: &'a [Stage],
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
            broken: None,
            deferred: Vec::new(),
            task,
            extra_clauses,
            stages,
            rng: task.rng(0),
            agenda: Stage::first(task.formula, task.proof.is_some())
                .into_iter()
                .map(|stage| Job::new(stage, task.formula))
                .collect(),
            savings: 0,
            residual: None,
            breaker: Breaker::default(),
            search: None,
            search_savings: 0,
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
        let last_allowance = match budget.promising {
            true => LAST_PROMISING_ALLOWANCE,
            false => LAST_ALLOWANCE,
        };
        let step = match finding {
            Ok(finding) => self.act_on(finding, &job),
            Err(_) if cost < last_allowance => {
                self.agenda
                    .push(job.repeated(ALLOWANCE_GROWTH, budget.promising));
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
                let is_circuit = residual.formula.literals().len() > MOST_CIRCUIT_LITERALS
                    && is_pure_circuit(self.task.formula)
                    && is_pure_circuit(&residual.formula);
                let stages = self.stages.iter().filter(|&&stage| {
                    stage.is_of_use(self.proof) && (!is_circuit || stage == Stage::Parity)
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
                self.search = Some(search);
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
                self.broken = Some(Box::new(BrokenSearch::new(&left, self.task, &mut self.log)))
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

    /// Does the next piece of work that is paid for; `None` if there is none.
    fn advance(&mut self) -> Option<Step> {
        if let Some(job) = self.affordable_job() {
            return Some(self.work_on(job));
        }
        let search = self.search.as_mut().filter(|_| self.search_savings > 0)?;
        let mut budget = Budget::new(LONGEST_ATTEMPT, self.task.stop);
        let mut step = search.advance(&mut self.rng, &mut budget);
        if let Step::Satisfied(model) = &mut step {
            self.task.formula.settle_xor_helpers(model);
        }
        self.search_savings -= 1 + budget.spent() as i64;
        self.tally.ticks += budget.spent();
        if matches!(step, Step::Refuted) && self.proof.is_some() {
            // The search logs nothing, so others must refute the formula again.
            self.search = None;
            return Some(Step::Paused);
        }
        Some(step)
    }

    /// Shares `ticks` out to the agenda and the XOR search, and returns those for the search of the broken formula.
    fn share_out(&mut self, ticks: u64) -> u64 {
        let searches = u64::from(self.search.is_some()) + u64::from(self.broken.is_some());
        let for_searches = if self.agenda.is_empty() {
            ticks
        } else {
            ticks - ticks / 4
        };
        let each = for_searches.checked_div(searches).unwrap_or(0);
        self.savings += (ticks - each * searches) as i64;
        self.search_savings += self.search.as_ref().map_or(0, |_| each as i64);
        each
    }
}

impl Engine for Analyst<'_> {
    fn run(&mut self, ticks: u64) -> Step {
        let ticks = ticks.min(u64::from(u32::MAX));
        if self.progress().is_some() {
            self.promised += ticks;
        }
        let for_broken = self.share_out(ticks);
        if let Some(broken) = &mut self.broken {
            self.tally.ticks += for_broken;
            match broken.advance(for_broken, self.task.stop) {
                Step::Paused => {}
                answer => return answer,
            }
        }
        while !self.task.stop.is_requested() {
            match self.advance() {
                Some(Step::Paused) => {}
                Some(answer) => return answer,
                None => break,
            }
        }
        if self.agenda.is_empty() && self.search.is_none() && self.broken.is_none() {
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
        BYTES_PER_LITERAL * literals + self.broken.as_ref().map_or(0, |broken| broken.bytes())
    }

    /// The engine is an extra, so it gives way altogether.
    fn shed_memory(&mut self) {
        self.agenda.clear();
        (self.broken, self.deferred) = (None, Vec::new());
        (self.residual, self.search, self.breaker) = (None, None, Breaker::default());
    }

    /// How much of its claim to a large share the engine has used, while it makes that claim.
    fn progress(&self) -> Option<f64> {
        let promising = self.search.is_some() || self.agenda.iter().any(|job| job.promising);
        // The broken formula is as likely to be solved first as the whole one, however long that takes.
        (promising && self.promised < MOST_PROMISED || self.broken.is_some())
            .then(|| self.promised.min(MOST_PROMISED) as f64 / MOST_PROMISED as f64)
    }
}
