//! Clauses on their way in and out: from iterables, from the bytes of an array, and from DIMACS.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use pyo3::exceptions::{PyOSError, PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyType};
use racesat::dimacs::{ReadError, Strictness, Warning};
use racesat::{Interrupt, Lit, Var, dimacs};

use crate::waiting::interruptibly;

/// An endless iterable must not keep Ctrl-C waiting, so signals are handled after this many items.
const SIGNAL_PERIOD: usize = 1 << 16;

fn out_of_range(number: impl std::fmt::Display) -> PyErr {
    PyValueError::new_err(format!(
        "{number} is not a literal: variables go from 1 to {}",
        Var::LIMIT
    ))
}

pub(crate) fn literal(number: i64) -> PyResult<Lit> {
    let lit = number.try_into().ok().and_then(Lit::from_dimacs);
    lit.ok_or_else(|| out_of_range(number))
}

/// Replaces the content of `literals` with those of a Python iterable.
pub(crate) fn read_literals(numbers: &Bound<'_, PyAny>, literals: &mut Vec<Lit>) -> PyResult<()> {
    let py = numbers.py();
    literals.clear();
    let mut push = |item: Bound<'_, PyAny>| {
        literals.push(match item.extract() {
            Err(error) if PyErr::is_instance_of::<PyOverflowError>(&error, py) => {
                return Err(out_of_range(item));
            }
            number => literal(number?)?,
        });
        handle_signals_at(py, literals.len())
    };
    match numbers.cast::<PyList>() {
        Ok(list) => list.iter().try_for_each(push),
        Err(_) => numbers.try_iter()?.try_for_each(|item| push(item?)),
    }
}

pub(crate) fn handle_signals_at(py: Python<'_>, count: usize) -> PyResult<()> {
    if count.is_multiple_of(SIGNAL_PERIOD) {
        py.check_signals()?;
    }
    Ok(())
}

pub(crate) fn numbers(literals: impl IntoIterator<Item = Lit>) -> Vec<i32> {
    literals.into_iter().map(Lit::to_dimacs).collect()
}

/// Clauses in the solver's own form, which can be solved without being converted again.
#[pyclass(frozen, module = "racesat")]
pub(crate) struct Formula(pub(crate) racesat::Formula);

/// Adds the literals of `clause` to the `total` of its formula.
pub(crate) fn within_limit(clause: &[Lit], total: &mut usize) -> PyResult<()> {
    *total += clause.len();
    if *total > racesat::Formula::LITERAL_LIMIT {
        return Err(PyValueError::new_err(
            "a formula holds fewer than 2^32 literals",
        ));
    }
    Ok(())
}

impl Formula {
    fn add(&mut self, clause: &[Lit], total: &mut usize) -> PyResult<()> {
        within_limit(clause, total)?;
        self.0.add_clause(clause);
        Ok(())
    }
}

#[pymethods]
impl Formula {
    #[new]
    fn new(clauses: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (mut formula, mut literals, mut total) = (Self(Default::default()), Vec::new(), 0);
        for clause in clauses.try_iter()? {
            read_literals(&clause?, &mut literals)?;
            formula.add(&literals, &mut total)?;
            handle_signals_at(clauses.py(), formula.0.clause_count())?;
        }
        Ok(formula)
    }

    /// Reads little-endian numbers of 64 bits: rows of `width` that zeros may pad, or else clauses that each end in 0.
    #[staticmethod]
    fn _from_array(py: Python<'_>, bytes: &[u8], width: Option<usize>) -> PyResult<Self> {
        py.detach(|| {
            let (mut formula, mut clause, mut total) = (Self(Default::default()), Vec::new(), 0);
            for (count, &word) in (1usize..).zip(bytes.as_chunks().0) {
                let number = i64::from_le_bytes(word);
                if number != 0 {
                    clause.push(literal(number)?);
                }
                if width.map_or(number == 0, |width| count.is_multiple_of(width)) {
                    formula.add(&clause, &mut total)?;
                    clause.clear();
                }
            }
            match clause.is_empty() {
                true => Ok(formula),
                false => Err(PyValueError::new_err(
                    "a flat array must end each clause with 0",
                )),
            }
        })
    }

    /// The number of variables.
    #[getter]
    fn nv(&self) -> usize {
        self.0.variable_count()
    }

    /// How many of them are not the helpers of an encoding, which come last.
    #[getter]
    fn _written_variables(&self) -> usize {
        self.0.written_variable_count()
    }

    /// A copy of the clauses, as lists.
    #[getter]
    fn clauses<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let clauses = self.0.clauses();
        PyList::new(py, clauses.map(|clause| numbers(clause.iter().copied())))
    }

    /// Pickles it as DIMACS, which keeps the variables that no clause has.
    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        let formula = &this.get().0;
        if formula.written_variable_count() < formula.variable_count() {
            return Err(PyTypeError::new_err(
                "a formula with XOR or cardinality lines cannot be pickled; pass its path",
            ));
        }
        let mut text = format!(
            "p cnf {} {}\n",
            formula.variable_count(),
            formula.clause_count()
        );
        for clause in formula.clauses() {
            text.extend(clause.iter().map(|lit| format!("{} ", lit.to_dimacs())));
            text += "0\n";
        }
        Ok((this.get_type().getattr("_from_dimacs")?, (text,)))
    }

    #[classmethod]
    fn _from_dimacs(_: &Bound<'_, PyType>, text: &str) -> PyResult<Self> {
        let input = dimacs::read(text.as_bytes());
        Ok(Self(
            input
                .map_err(|error| PyValueError::new_err(error.to_string()))?
                .formula,
        ))
    }

    fn __len__(&self) -> usize {
        self.0.clause_count()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        Ok(self.clauses(py)?.try_iter()?.into_any())
    }

    fn __repr__(&self) -> String {
        format!(
            "<Formula: {} variables, {} clauses>",
            self.nv(),
            self.__len__()
        )
    }
}

/// The `OSError` that Python's own `open` would raise.
pub(crate) fn os_error(error: io::Error, path: PathBuf) -> PyErr {
    match error.raw_os_error() {
        Some(code) if cfg!(unix) => {
            PyOSError::new_err((code, error.to_string(), path.into_os_string()))
        }
        _ => error.into(),
    }
}

struct Interruptible<'a>(File, &'a Interrupt);

impl Read for Interruptible<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.is_raised() {
            true => Err(io::Error::other("interrupted")),
            false => self.0.read(buffer),
        }
    }
}

/// The formula in a file, and the warnings about it.
#[pyfunction]
pub(crate) fn read_dimacs(
    py: Python<'_>,
    path: PathBuf,
    relaxed: bool,
) -> PyResult<(Formula, Vec<String>)> {
    read_file(py, path, relaxed, |source, strictness| {
        dimacs::read_with(source, strictness).map(|input| (Formula(input.formula), input.warnings))
    })
}

/// What `read` makes of a file, and its warnings as text.
pub(crate) fn read_file<T: Send>(
    py: Python<'_>,
    path: PathBuf,
    relaxed: bool,
    read: impl Fn(&mut dyn Read, Strictness) -> Result<(T, Vec<Warning>), ReadError> + Sync,
) -> PyResult<(T, Vec<String>)> {
    let interrupt = Interrupt::new();
    let strictness = if relaxed {
        Strictness::Relaxed
    } else {
        Strictness::Default
    };
    let read =
        || File::open(&path).map(|file| read(&mut Interruptible(file, &interrupt), strictness));
    let (formula, warnings) = interruptibly(py, &interrupt, read)?
        .map_err(|error| os_error(error, path.clone()))?
        .map_err(|error| {
            PyValueError::new_err(format!(
                "{}: {}",
                path.display(),
                error
                    .to_string()
                    .replace("--relaxed", "--relaxed (here relaxed=True)")
            ))
        })?;
    Ok((formula, warnings.iter().map(ToString::to_string).collect()))
}
