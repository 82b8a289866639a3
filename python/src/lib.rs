//! The native part of the Python module, over racesat's public API. The package in `racesat/` gives it its face.
//!
//! Invariants: whatever may take long runs without the interpreter's lock and answers signals, and no panic reaches
//! Python as anything but an ordinary exception.

mod formula;
mod knowledge;
mod propagator;
mod race;
mod solver;
mod waiting;
mod weighted;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        formula::{Formula, read_dimacs},
        knowledge::{KnowledgeBase, ParseError},
        propagator::Link,
        race::{Models, Race, proof_may_replace},
        solver::{Solver, Switch},
        weighted::{WeightedFormula, read_wcnf},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
