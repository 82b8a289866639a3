//! Weighted clauses on their way in: from iterables, and from WCNF.

use std::path::PathBuf;

use pyo3::prelude::*;
use racesat::dimacs;

use crate::formula::{handle_signals_at, read_file, read_literals, within_limit};

/// Hard and soft clauses in the solver's own form.
#[pyclass(frozen, module = "racesat")]
pub(crate) struct WeightedFormula(pub(crate) racesat::WeightedFormula);

#[pymethods]
impl WeightedFormula {
    /// Takes pairs of a clause and its weight, which is `None` for a hard one.
    #[new]
    fn new(pairs: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (mut formula, mut literals, mut total) =
            (racesat::WeightedFormula::default(), Vec::new(), 0);
        for (count, pair) in (1..).zip(pairs.try_iter()?) {
            let (clause, weight): (Bound<'_, PyAny>, _) = pair?.extract()?;
            read_literals(&clause, &mut literals)?;
            within_limit(&literals, &mut total)?;
            formula.add_clause(&literals, weight);
            handle_signals_at(pairs.py(), count)?;
        }
        Ok(Self(formula))
    }

    fn __len__(&self) -> usize {
        self.0.clauses().size_hint().0
    }
}

/// The weighted formula in a file, and the warnings about it.
#[pyfunction]
pub(crate) fn read_wcnf(
    py: Python<'_>,
    path: PathBuf,
    relaxed: bool,
) -> PyResult<(WeightedFormula, Vec<String>)> {
    let (formula, warnings) = read_file(py, path, relaxed, |source, strictness| {
        dimacs::read_weighted(source, strictness)
    })?;
    Ok((WeightedFormula(formula), warnings))
}
