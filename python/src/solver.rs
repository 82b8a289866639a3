//! The incremental solver, with budgets as PySAT has them.

use std::sync::{Mutex, mpsc};
use std::time::Instant;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use racesat::{Interrupt, Lit};

use crate::formula::{Formula, literal, numbers, read_literals};
use crate::propagator::{Bridge, Link};
use crate::waiting::{SIGNAL_INTERVAL, guarded, handle_signals};

/// The conflicts between two looks at a budget of propagations or decisions.
const SLICE_CONFLICTS: u64 = 16;

/// An [`Interrupt`] that another thread can reach while the solver is borrowed.
#[pyclass(frozen, module = "racesat._native")]
pub(crate) struct Switch(Interrupt);

#[pymethods]
impl Switch {
    #[new]
    fn new() -> Self {
        Self(Interrupt::new())
    }

    fn set(&self, is_raised: bool) {
        if is_raised {
            self.0.raise()
        } else {
            self.0.clear()
        }
    }
}

#[pyclass(module = "racesat._native")]
#[derive(Default)]
pub(crate) struct Solver {
    /// Never locked: the mutex only tells PyO3 that threads may share this.
    solver: Mutex<racesat::Solver>,
    /// These three wait for the next search, so that the last model can be read until then.
    constraints: Vec<Vec<Lit>>,
    phases: Vec<Lit>,
    default_phase: Option<bool>,
    /// How many variables the last model has.
    model_variables: usize,
    literals: Vec<Lit>,
    link: Link,
    #[pyo3(get)]
    clause_count: usize,
}

fn read(numbers: &Bound<'_, PyAny>) -> PyResult<Vec<Lit>> {
    let mut literals = Vec::new();
    read_literals(numbers, &mut literals)?;
    Ok(literals)
}

impl Solver {
    fn inner(&mut self) -> &mut racesat::Solver {
        self.solver.get_mut().expect("never locked")
    }

    /// Counts the variables of literals that the solver gets only later.
    fn declare(&mut self, literals: &[Lit]) {
        let highest = literals.iter().map(|lit| lit.var().index() + 1).max();
        while Some(self.variable_count()) < highest {
            self.inner().new_variable();
        }
    }

    /// Runs `work` without the interpreter's lock. An exception from a signal's handler ends its searches.
    fn detached<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut Self) -> T + Send,
    ) -> PyResult<T> {
        let (sender, exception) = mpsc::sync_channel(1);
        let (mut last_look, mut has_raised) = (Instant::now(), false);
        self.inner().set_terminate_callback(move || {
            if !has_raised && last_look.elapsed() >= SIGNAL_INTERVAL {
                has_raised = handle_signals()
                    .map_err(|error| sender.send(error))
                    .is_err();
                last_look = Instant::now();
            }
            has_raised
        });
        let result = py.detach(|| guarded(|| work(self)));
        if let Some(error) = self.inner().propagator_error() {
            let breach = PyRuntimeError::new_err(error.to_owned());
            return Err(self.link.take_exception().unwrap_or(breach));
        }
        exception.try_recv().map_or(result, Err)
    }

    /// Observes the variables that were named since the last search.
    fn observe_wanted(&mut self) {
        while let Some(var) = self.link.next_wanted() {
            self.inner().observe(var);
        }
    }

    /// Searches until there is an answer, or a counter has grown by its budget.
    fn search(&mut self, assumptions: &[Lit], budgets: &[(String, u64)]) -> Option<bool> {
        let starts = Vec::from_iter(budgets.iter().map(|(name, _)| self.counter(name)));
        let constraints = std::mem::take(&mut self.constraints);
        let mut slice = None;
        loop {
            for ((name, budget), start) in budgets.iter().zip(&starts) {
                let left = budget
                    .checked_sub(self.counter(name) - start)
                    .filter(|&left| left > 0)?;
                let conflicts = if name == "conflicts" {
                    left
                } else {
                    SLICE_CONFLICTS
                };
                slice = Some(conflicts.min(slice.unwrap_or(conflicts)));
            }
            for clause in &constraints {
                self.inner().constrain(clause);
            }
            let before = self.counter("conflicts");
            self.inner().set_conflict_limit(slice);
            let answer = self.inner().decide(assumptions);
            if answer.is_some() || slice != Some(self.counter("conflicts") - before) {
                return answer;
            }
        }
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add_clause(&mut self, clause: &Bound<'_, PyAny>) -> PyResult<()> {
        read_literals(clause, &mut self.literals)?;
        let solver = self.solver.get_mut().expect("never locked");
        self.clause_count += 1;
        guarded(|| solver.add_clause(&self.literals))
    }

    fn add_formula(&mut self, py: Python<'_>, formula: &Formula) -> PyResult<()> {
        self.clause_count += formula.0.clause_count();
        self.detached(py, |this| this.inner().add_as_written(&formula.0))
    }

    fn add_at_most(
        &mut self,
        numbers: &Bound<'_, PyAny>,
        bound: i64,
        weights: Vec<i64>,
    ) -> PyResult<()> {
        let literals = read(numbers)?;
        if !weights.is_empty() && weights.len() != literals.len() {
            return Err(PyValueError::new_err(format!(
                "{} weights for {} literals",
                weights.len(),
                literals.len()
            )));
        }
        let negated = |(weight, lit): (i64, Lit)| {
            let negated = i32::try_from(weight.saturating_neg());
            let too_large = |_| {
                PyValueError::new_err(format!("the weight {weight} is beyond the limit of 2^31"))
            };
            negated.map(|negated| (negated, lit)).map_err(too_large)
        };
        let terms = weights
            .into_iter()
            .chain(std::iter::repeat(1))
            .zip(literals);
        let terms = terms.map(negated).collect::<PyResult<Vec<_>>>()?;
        self.clause_count += 1;
        guarded(|| self.inner().add_weighted(bound.saturating_neg(), &terms))
    }

    /// Replaces the propagator. `callbacks` has the methods of PySAT's, `has_clause` included.
    fn connect(&mut self, callbacks: Option<Py<PyAny>>, is_lazy: bool) -> Link {
        self.link = Link::default();
        let bridge = callbacks.map(|callbacks| Bridge::new(callbacks, is_lazy, self.link.clone()));
        match bridge {
            Some(bridge) => self.inner().connect(bridge),
            None => drop(self.inner().disconnect()),
        }
        self.link.clone()
    }

    fn ignore(&mut self, number: i64) -> PyResult<()> {
        let var = literal(number)?.var();
        self.observe_wanted();
        self.inner().ignore(var);
        Ok(())
    }

    fn add_xor(&mut self, numbers: &Bound<'_, PyAny>, value: bool) -> PyResult<()> {
        let mut literals = read(numbers)?;
        self.clause_count += 1;
        match literals.first_mut() {
            Some(first) if !value => *first = !*first,
            None if !value => return Ok(()),
            _ => {}
        }
        guarded(|| self.inner().add_xor(&literals))
    }

    fn constrain(&mut self, clause: &Bound<'_, PyAny>) -> PyResult<()> {
        let clause = read(clause)?;
        self.declare(&clause);
        self.constraints.push(clause);
        Ok(())
    }

    fn solve(
        &mut self,
        assumptions: &Bound<'_, PyAny>,
        budgets: Vec<(String, u64)>,
        switch: Option<&Switch>,
    ) -> PyResult<Option<bool>> {
        let (py, assumptions) = (assumptions.py(), read(assumptions)?);
        self.inner()
            .set_interrupt(switch.map(|switch| switch.0.clone()).unwrap_or_default());
        self.detached(py, |this| {
            this.observe_wanted();
            if let Some(value) = this.default_phase.take() {
                this.inner().set_default_phase(value);
            }
            let phases = std::mem::take(&mut this.phases);
            if !phases.is_empty() {
                this.inner().force_phases(&phases);
            }
            let answer = this.search(&assumptions, &budgets);
            this.model_variables = this.variable_count();
            answer
        })
    }

    fn model(&mut self) -> Option<Vec<i32>> {
        let signed = |number: i32| {
            Some(
                if self
                    .solver
                    .get_mut()
                    .ok()?
                    .value(Lit::from_dimacs(number)?)?
                {
                    number
                } else {
                    -number
                },
            )
        };
        (1..=self.model_variables as i32).map(signed).collect()
    }

    fn core(&mut self, py: Python<'_>, minimal: bool) -> PyResult<Vec<i32>> {
        if minimal {
            self.inner().set_conflict_limit(None);
            self.inner().set_interrupt(Interrupt::new());
            self.detached(py, |this| this.inner().minimise_failed())?;
        }
        Ok(numbers(self.inner().failed_assumptions().iter().copied()))
    }

    fn propagate(&mut self, assumptions: &Bound<'_, PyAny>) -> PyResult<(bool, Vec<i32>)> {
        let (py, assumptions) = (assumptions.py(), read(assumptions)?);
        let outcome = py.detach(|| guarded(|| self.inner().propagate(&assumptions)))?;
        let (Ok(implied) | Err(implied)) = &outcome;
        Ok((outcome.is_ok(), numbers(implied.iter().copied())))
    }

    fn set_phases(&mut self, literals: &Bound<'_, PyAny>) -> PyResult<()> {
        let phases = read(literals)?;
        self.declare(&phases);
        self.phases.extend(phases);
        Ok(())
    }

    fn set_default_phase(&mut self, value: bool) {
        self.default_phase = Some(value);
    }

    fn set_frozen(&mut self, number: i64, is_frozen: bool) -> PyResult<()> {
        let var = literal(number)?.var();
        if is_frozen {
            self.inner().freeze(var);
        } else {
            self.inner().melt(var);
        }
        Ok(())
    }

    fn fixed(&mut self, number: i64) -> PyResult<Option<bool>> {
        let lit = literal(number)?;
        guarded(|| self.inner().fixed(lit))
    }

    fn new_variable(&mut self) -> PyResult<i32> {
        literal(self.variable_count() as i64 + 1)?;
        Ok(self.inner().new_variable().positive().to_dimacs())
    }

    fn counter(&mut self, name: &str) -> u64 {
        let counters = self.inner().report().counters;
        let found = counters.iter().find(|(known, _)| *known == name);
        found.map_or(0, |&(_, count)| count)
    }

    #[getter]
    fn variable_count(&mut self) -> usize {
        self.inner().variable_count()
    }
}
