//! A propagator in PySAT's form, as one of racesat's.
//!
//! The solver is borrowed while it calls back, so what the callbacks may ask of it goes through a [`Link`]. An exception
//! waits there too, and the propagator fails as if it had panicked.

use std::collections::{HashMap, VecDeque};
use std::panic::resume_unwind;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::intern;
use pyo3::prelude::*;
use racesat::{Inference, Lit, Propagator, Var};

use crate::formula::{literal, numbers, read_literals};

#[derive(Default)]
struct Shared {
    wanted: VecDeque<Var>,
    /// A passive propagator only hears of level 0, checks models and gives clauses. It changes only at that level.
    is_passive: bool,
    will_be_passive: bool,
    /// The level of each observed decision.
    decisions: HashMap<Var, usize>,
    exception: Option<PyErr>,
}

#[pyclass(frozen, module = "racesat._native")]
#[derive(Clone, Default)]
pub(crate) struct Link(Arc<Mutex<Shared>>);

impl Link {
    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn next_wanted(&self) -> Option<Var> {
        self.shared().wanted.pop_front()
    }

    pub(crate) fn take_exception(&self) -> Option<PyErr> {
        self.shared().exception.take()
    }
}

#[pymethods]
impl Link {
    fn observe(&self, number: i64) -> PyResult<()> {
        let var = literal(number)?.var();
        self.shared().wanted.push_back(var);
        Ok(())
    }

    fn set_active(&self, is_active: bool) {
        self.shared().will_be_passive = !is_active;
    }

    fn is_active(&self) -> bool {
        !self.shared().is_passive
    }

    fn is_decision(&self, number: i64) -> PyResult<bool> {
        let var = literal(number)?.var();
        Ok(self.shared().decisions.contains_key(&var))
    }
}

pub(crate) struct Bridge {
    callbacks: Py<PyAny>,
    link: Link,
    /// A lazy propagator is always passive, and does not hear of level 0 either.
    is_lazy: bool,
    is_active: bool,
    level: usize,
    decisions: Vec<Var>,
    /// Answers that wait their turn, or for the variables which they may name to be observed.
    waiting: VecDeque<Inference>,
}

/// The literals of a callback's answer, which may be `None` for none.
fn literals(answer: &Bound<'_, PyAny>) -> PyResult<Vec<Lit>> {
    let mut literals = Vec::new();
    if !answer.is_none() {
        read_literals(answer, &mut literals)?;
    }
    Ok(literals)
}

impl Bridge {
    pub(crate) fn new(callbacks: Py<PyAny>, is_lazy: bool, link: Link) -> Self {
        Self {
            callbacks,
            link,
            is_lazy,
            is_active: !is_lazy,
            level: 0,
            decisions: Vec::new(),
            waiting: VecDeque::new(),
        }
    }

    fn call<T>(
        &self,
        call: impl for<'py> FnOnce(Python<'py>, &Bound<'py, PyAny>) -> PyResult<T>,
    ) -> T {
        Python::attach(|py| call(py, self.callbacks.bind(py))).unwrap_or_else(|exception| {
            let text = exception.to_string();
            self.link.shared().exception = Some(exception);
            resume_unwind(Box::new(text))
        })
    }

    /// The implied literals, or else a clause.
    fn news(&self) -> VecDeque<Inference> {
        self.call(|py, callbacks| {
            if self.is_active {
                let implied = literals(&callbacks.call_method0(intern!(py, "propagate"))?)?;
                if !implied.is_empty() {
                    return Ok(implied.into_iter().map(Inference::Implied).collect());
                }
            }
            let has_clause = callbacks.getattr(intern!(py, "has_clause"))?;
            if !has_clause.is_none() && !has_clause.call0()?.is_truthy()? {
                return Ok(VecDeque::new());
            }
            let clause = literals(&callbacks.call_method0(intern!(py, "add_clause"))?)?;
            let is_clause = !has_clause.is_none() || !clause.is_empty();
            Ok(VecDeque::from_iter(
                is_clause.then_some(Inference::Clause(clause)),
            ))
        })
    }
}

impl Propagator for Bridge {
    fn notify_assignment(&mut self, lit: Lit, is_decision: bool) {
        if is_decision {
            self.decisions.push(lit.var());
            self.link.shared().decisions.insert(lit.var(), self.level);
        }
        if self.is_active || self.level == 0 && !self.is_lazy {
            let arguments = (lit.to_dimacs(), self.level == 0);
            self.call(|py, callbacks| {
                callbacks
                    .call_method1(intern!(py, "on_assignment"), arguments)
                    .map(drop)
            });
        }
    }

    fn notify_new_level(&mut self) {
        self.level += 1;
        if self.is_active {
            self.call(|py, callbacks| {
                callbacks
                    .call_method0(intern!(py, "on_new_level"))
                    .map(drop)
            });
        }
    }

    fn notify_backtrack(&mut self, level: usize) {
        self.level = level;
        self.waiting
            .retain(|waiting| !matches!(waiting, Inference::Implied(_)));
        let mut shared = self.link.shared();
        while let Some(var) = self.decisions.pop_if(|var| shared.decisions[&*var] > level) {
            shared.decisions.remove(&var);
        }
        drop(shared);
        if self.is_active {
            self.call(|py, callbacks| {
                callbacks
                    .call_method1(intern!(py, "on_backtrack"), (level,))
                    .map(drop)
            });
        }
    }

    fn propagate(&mut self) -> Option<Inference> {
        if self.level == 0 {
            let mut shared = self.link.shared();
            shared.is_passive = shared.will_be_passive;
            self.is_active = !shared.is_passive && !self.is_lazy;
        }
        if self.waiting.is_empty() {
            self.waiting = self.news();
        }
        let wanted = self.link.next_wanted().map(Inference::Observe);
        wanted.or_else(|| self.waiting.pop_front())
    }

    fn reason(&mut self, lit: Lit) -> Vec<Lit> {
        self.call(|py, callbacks| {
            literals(&callbacks.call_method1(intern!(py, "provide_reason"), (lit.to_dimacs(),))?)
        })
    }

    fn decide(&mut self) -> Option<Lit> {
        if !self.is_active {
            return None;
        }
        let decision = self.call(|py, callbacks| {
            let number: Option<i64> = callbacks.call_method0(intern!(py, "decide"))?.extract()?;
            number
                .filter(|&number| number != 0)
                .map(literal)
                .transpose()
        });
        // It may name a variable that is not observed yet.
        decision.filter(|_| self.link.shared().wanted.is_empty())
    }

    fn check_model(&mut self, model: &[Lit]) -> bool {
        let model = numbers(model.iter().copied());
        self.call(|py, callbacks| {
            callbacks
                .call_method1(intern!(py, "check_model"), (model,))?
                .is_truthy()
        })
    }
}
