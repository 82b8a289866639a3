//! What a [`Solver`] knows beyond clauses: XORs, cardinality, a user's propagator, and the algebra of `structure`.

use std::any::Any;

use super::incremental::Solver;
use crate::cnf::{Formula, Line, Lit, Normalised, Var};
use crate::engine::Stop;
use crate::engine::cdcl::Propagator;
use crate::engine::structure::recovered_xors;

use crate::race::{EngineKind, Race, Verdict};

/// The most ticks of one try of `structure`, during which the terminate callback is not asked.
const LONGEST_TRY: u64 = 200_000_000;

/// A try costs at least what it does on this many literals.
const SMALLEST_SIZE: u64 = 8000;

impl Solver {
    /// As [`Solver::add_formula`], but its XOR and cardinality lines are added as such, and their helper variables take up
    /// no numbers.
    pub fn add_as_written(&mut self, formula: &Formula) {
        let Some((clauses, lines)) = formula.without_encoding() else {
            return self.add_formula(formula);
        };
        self.variables.count = self.variables.count.max(formula.written_variable_count());
        for clause in clauses.clauses() {
            self.add_clause(clause);
        }
        for line in lines {
            self.add_line(line);
        }
    }

    /// Requires an odd number of `lits` to be true.
    pub fn add_xor(&mut self, lits: &[Lit]) {
        self.add_line(&Line::xor(lits.to_vec()));
    }

    /// Requires at least `bound` of `lits` to be true. A repeated one counts each time.
    pub fn add_at_least(&mut self, bound: usize, lits: &[Lit]) {
        let terms = lits.iter().map(|&lit| (1, lit));
        self.add_line(&Line::at_least(bound.try_into().unwrap_or(i64::MAX), terms));
    }

    /// Requires the weights of the true literals to add up to at least `bound`. For an upper bound, negate all numbers.
    pub fn add_weighted(&mut self, bound: i64, terms: &[(i32, Lit)]) {
        let terms = terms.iter().map(|&(weight, lit)| (weight.into(), lit));
        self.add_line(&Line::at_least(bound, terms));
    }

    pub(super) fn add_line(&mut self, line: &Line) {
        let line = line.renamed(|lit| self.variables.find_or_add(lit, &mut self.engine));
        self.history.add_line(line);
    }

    /// Lets `propagator` take part in all later searches, in place of any other. It observes nothing yet.
    ///
    /// Every call then starts from level 0. The clauses that a propagator gives, and those that follow from its reasons,
    /// outlast it.
    pub fn connect(&mut self, propagator: impl Propagator) {
        self.has_model = false;
        self.engine.replace_propagator(Some(Box::new(propagator)));
    }

    /// Takes the propagator out.
    pub fn disconnect(&mut self) -> Option<Box<dyn Propagator>> {
        self.has_model = false;
        self.engine.replace_propagator(None)
    }

    /// The propagator, if it has this type. After a model, it is still in the state in which it accepted that.
    pub fn propagator<P: Propagator>(&mut self) -> Option<&mut P> {
        let propagator: &mut dyn Any = self.engine.user()?.propagator.as_deref_mut()?;
        propagator.downcast_mut()
    }

    /// Lets the propagator hear of `var` and name it, if there is a propagator. It ends the model.
    pub fn observe(&mut self, var: Var) {
        self.translate_hints(&[var.positive()]);
        self.engine.observe(var, self.translated[0].var());
    }

    /// Undoes [`Solver::observe`]. It ends the model.
    pub fn ignore(&mut self, var: Var) {
        self.has_model = false;
        self.engine.ignore(var);
    }

    /// How a propagator has broken its contract, or what it panicked with. From then on every call answers
    /// [`Verdict::Unknown`], since what the solver has learned may be wrong.
    pub fn propagator_error(&mut self) -> Option<&str> {
        self.engine.user()?.error.as_deref()
    }

    /// Races `structure` on the question in `translated`, if a call of so many ticks has earned that, and tells whether
    /// that refuted it. A model becomes the next guess, and XORs that led to an answer join the matrix.
    pub(super) fn try_structure(&mut self, call_ticks: u64, stop: &Stop) -> bool {
        let size = self.history.size() + SMALLEST_SIZE;
        let options = &self.race.tuning.cdcl;
        if call_ticks / size
            < options
                .structure_patience
                .saturating_mul(self.structure_delay)
        {
            return false;
        }
        let ticks = call_ticks / 1000 * options.structure_effort;
        let race = Race {
            engines: vec![EngineKind::Structure],
            interrupt: self.race.interrupt.clone(),
            time_limit: stop.time_left(),
            tick_limit: Some(ticks.clamp(100 * SMALLEST_SIZE, LONGEST_TRY)),
            tuning: self.race.tuning,
            ..Race::new()
        };
        let delay = self.structure_delay;
        self.structure_delay = delay.saturating_mul(4);
        let question = (size < LONGEST_TRY / 50).then(|| self.history.question(&self.translated));
        let Some(Ok(outcome)) = question.flatten().map(|question| race.run(&question)) else {
            return false;
        };
        if outcome.verdict != Verdict::Unknown
            && outcome.total("xor_constraints") > 0
            && !std::mem::replace(&mut self.has_recovered_xors, true)
        {
            let Normalised { formula, numbering } = Normalised::new(&self.history.clauses);
            for xor in recovered_xors(&formula, &race.tuning.structure).unwrap_or_default() {
                self.engine
                    .add_line(&xor.renamed(|lit| numbering.to_input(lit)), true);
            }
        }
        match outcome.verdict {
            Verdict::Unsatisfiable => {
                self.structure_delay = delay;
                self.refuter = outcome.engines;
                return true;
            }
            Verdict::Satisfiable(model) => {
                let is_callers = |&lit: &Lit| self.variables.to_caller(lit).is_some();
                let known = model.literals().take(self.history.clauses.variable_count());
                self.engine
                    .start_from([&Vec::from_iter(known.filter(is_callers)); 2]);
            }
            Verdict::Unknown => {}
        }
        false
    }
}
