//! The questions that go to the incremental solver: assumptions, the cubes of iCNF, and further models.

use super::proof_options::warn_unless_minimal;
use crate::cli::console;
use crate::cnf::{Formula, Lit, Model};
use crate::dimacs::ClauseWriter;
use crate::race::{EngineKind, Event, Outcome, Race, RaceError, Verdict, cubes_cover_space};
use crate::solver::{Count, Models, Solver};

/// A solver that holds `formula`, and lets the observer of `race` know that it is working.
fn loaded_solver(race: &Race, formula: &Formula) -> Solver {
    let mut solver = Solver::like(race);
    solver.add_as_written(formula);
    solver.take_hints(race);
    if let Some(observer) = race.observer.clone() {
        solver.set_terminate_callback(move || {
            observer(Event::Progress(&[]));
            false
        });
    }
    solver
}

fn outcome(solver: &Solver, verdict: Verdict) -> Outcome {
    let winner = solver
        .refuter
        .first()
        .map_or(EngineKind::Cdcl, |report| report.kind);
    Outcome {
        winner: (verdict != Verdict::Unknown).then_some(winner),
        engines: [&[solver.report()], &solver.refuter[..]].concat(),
        ..Outcome::without_engines(verdict)
    }
}

/// The outcome under `assumptions`, and those of them that failed.
pub(super) fn assume(
    race: &Race,
    formula: &Formula,
    assumptions: &[Lit],
    minimal: bool,
) -> (Outcome, Vec<Lit>) {
    let mut solver = loaded_solver(race, formula);
    let mut verdict = solver.solve_assuming(assumptions);
    if let (Verdict::Satisfiable(model), Some(_)) = (&mut verdict, &formula.constraints) {
        // A list of models starts from one of the whole encoding.
        *model = Model::from_fn(formula.variable_count(), |var| model.value(var));
        formula.settle_helpers(model);
    }
    if minimal {
        warn_unless_minimal(solver.minimise_failed());
    }
    (
        outcome(&solver, verdict),
        solver.failed_assumptions().to_vec(),
    )
}

/// Tries each cube in turn. Refuting them all refutes the formula only if they leave no assignment out.
pub(super) fn try_cubes(
    race: &Race,
    formula: &Formula,
    cubes: &[Vec<Lit>],
) -> Result<Outcome, RaceError> {
    let mut solver = loaded_solver(race, formula);
    for cube in cubes {
        match solver.solve_assuming(cube) {
            Verdict::Unsatisfiable if !race.interrupt.is_raised() => {}
            Verdict::Unsatisfiable => return Ok(outcome(&solver, Verdict::Unknown)),
            other => return Ok(outcome(&solver, other)),
        }
    }
    match cubes_cover_space(cubes, &race.interrupt)? {
        Some(true) => return Ok(outcome(&solver, Verdict::Unsatisfiable)),
        Some(false) => {
            console::warning("every cube is refuted, but the cubes do not cover all assignments")
        }
        None => {}
    }
    Ok(outcome(&solver, Verdict::Unknown))
}

/// Prints up to `limit` models. Each reaches the reader before any search that might take long.
pub(super) fn print_models(mut models: Models, race: &Race, limit: Option<u64>) -> Count {
    let mut count = 0;
    console::print(|out| {
        let mut writer = ClauseWriter::new(out);
        while Some(count) != limit && (count == 0 || !race.interrupt.is_raised()) {
            let mut flushed = Ok(());
            let model = models.advance(&mut || flushed = writer.flush());
            flushed?;
            let Some(model) = model else { break };
            writer.model(model)?;
            count += 1;
        }
        writer.flush()
    });
    Count {
        models: count.into(),
        is_complete: models.is_complete(),
    }
}

pub(super) fn print_failed(failed: &[Lit]) {
    console::print(|out| {
        let mut writer = ClauseWriter::new(out);
        writer.line("f ", failed.iter().copied())?;
        writer.flush()
    });
}
