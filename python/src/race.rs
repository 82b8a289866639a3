//! One formula, raced by all engines: a verdict with its proof, or the list of models.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use racesat::{Encoding, Interrupt, RaceError, Var, Verdict};

use crate::formula::{Formula, literal, numbers};
use crate::waiting::{SIGNAL_INTERVAL, guarded, handle_signals, interruptibly};
use crate::weighted::WeightedFormula;

pub(crate) fn duration(seconds: Option<f64>) -> PyResult<Option<Duration>> {
    match seconds {
        Some(seconds) if seconds.is_nan() || seconds < 0.0 => Err(PyValueError::new_err(
            "a time limit is a number of seconds, and not negative",
        )),
        // What does not fit is no limit.
        _ => Ok(seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())),
    }
}

fn failure(error: RaceError) -> PyErr {
    match error {
        RaceError::Proof(_) => PyOSError::new_err(error.to_string()),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}

/// The true literals, and the cost.
type Solution = (Vec<i32>, u128);

fn variables(numbers: Vec<i64>) -> PyResult<Vec<Var>> {
    numbers
        .into_iter()
        .map(|number| Ok(literal(number)?.var()))
        .collect()
}

/// Whether a proof at `path` would lose nothing, or only an earlier proof.
#[pyfunction]
pub(crate) fn proof_may_replace(py: Python<'_>, path: PathBuf) -> bool {
    py.detach(|| racesat::Proof::may_replace(path))
}

/// Writes through a Python callable.
struct Sink<'a, 'py>(&'a Bound<'py, PyAny>);

impl Write for Sink<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let py = self.0.py();
        py.check_signals()?;
        self.0.call1((PyBytes::new(py, bytes),))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[pyclass(frozen, module = "racesat._native")]
pub(crate) struct Race {
    settings: racesat::Race,
    interrupt: Interrupt,
}

#[pymethods]
impl Race {
    #[new]
    fn new(
        threads: usize,
        seed: u64,
        seconds: Option<f64>,
        bytes: Option<usize>,
    ) -> PyResult<Self> {
        let interrupt = Interrupt::new();
        let mut settings = racesat::Race::new().threads(threads).seed(seed);
        settings = settings.interrupt(interrupt.clone());
        if let Some(limit) = duration(seconds)? {
            settings = settings.time_limit(limit);
        }
        if let Some(limit) = bytes {
            settings = settings.memory_limit(limit);
        }
        Ok(Self {
            settings,
            interrupt,
        })
    }

    /// Whether there is a model, if that is found out, and the model. A proof grows in the folder and goes to the callable,
    /// as text if the flag is set.
    fn run(
        &self,
        py: Python<'_>,
        formula: &Formula,
        proof: Option<(PathBuf, Bound<'_, PyAny>, bool)>,
    ) -> PyResult<(Option<bool>, Vec<i32>)> {
        let mut race = self.settings.clone();
        if let Some((folder, ..)) = &proof {
            race = race.proof_in(folder);
        }
        let outcome =
            interruptibly(py, &self.interrupt, || race.run(&formula.0))?.map_err(failure)?;
        if let (Some(mut steps), Some((_, write, is_text))) = (outcome.proof, &proof) {
            let encoding = if *is_text {
                Encoding::Text
            } else {
                Encoding::Binary
            };
            steps.write_drat(Sink(write), encoding)?;
        }
        Ok(match outcome.verdict {
            Verdict::Satisfiable(model) => (Some(true), numbers(model.literals())),
            Verdict::Unsatisfiable => (Some(false), Vec::new()),
            Verdict::Unknown => (None, Vec::new()),
        })
    }

    /// The best solution, the lower bound, and whether they have met.
    fn maxsat(
        &self,
        py: Python<'_>,
        formula: &WeightedFormula,
    ) -> PyResult<(Option<Solution>, u128, bool)> {
        let search = || self.settings.maxsat(&formula.0, |_| ());
        let optimum = interruptibly(py, &self.interrupt, search)?.map_err(failure)?;
        let best = optimum
            .best
            .map(|best| (numbers(best.model.literals()), best.cost));
        Ok((best, optimum.lower_bound, optimum.is_proved))
    }

    /// The count, with its lowest byte first, and whether it is complete.
    fn count(
        &self,
        py: Python<'_>,
        formula: &Formula,
        shown: Vec<i64>,
    ) -> PyResult<(Vec<u8>, bool)> {
        let shown = variables(shown)?;
        let count = interruptibly(py, &self.interrupt, || {
            self.settings.count(&formula.0, shown)
        })?
        .map_err(failure)?;
        Ok((count.to_le_bytes(), count.is_complete))
    }

    fn models(&self, py: Python<'_>, formula: &Formula, shown: Vec<i64>) -> PyResult<Models> {
        let shown = variables(shown)?;
        let start = || self.settings.models(&formula.0, shown);
        let mut models = interruptibly(py, &self.interrupt, start)?.map_err(failure)?;
        let (sender, receiver) = mpsc::sync_channel(MODELS_AHEAD);
        thread::Builder::new().spawn(move || {
            let listed = guarded(|| {
                models.all(|model| sender.send(Ok(numbers(model))).is_ok()) && models.is_complete()
            });
            let timeout =
                || PyTimeoutError::new_err("a limit was reached before every model was listed");
            if !matches!(listed, Ok(true)) {
                _ = sender.send(Err(listed.err().unwrap_or_else(timeout)));
            }
        })?;
        Ok(Models {
            models: Mutex::new(receiver),
            interrupt: self.interrupt.clone(),
        })
    }
}

/// How many models wait for the caller, so that the two threads seldom have to wake each other.
const MODELS_AHEAD: usize = 64;

/// One thread lists them all, and ends when this is dropped.
#[pyclass(module = "racesat._native")]
pub(crate) struct Models {
    /// Never locked: the mutex only tells PyO3 that threads may share this.
    models: Mutex<Receiver<PyResult<Vec<i32>>>>,
    interrupt: Interrupt,
}

impl Drop for Models {
    fn drop(&mut self) {
        self.interrupt.raise();
    }
}

#[pymethods]
impl Models {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Vec<i32>>> {
        let models = self.models.get_mut().expect("never locked");
        py.detach(move || {
            loop {
                match models.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(model) => return model.map(Some),
                    Err(RecvTimeoutError::Timeout) => handle_signals()?,
                    Err(RecvTimeoutError::Disconnected) => return Ok(None),
                }
            }
        })
    }
}
