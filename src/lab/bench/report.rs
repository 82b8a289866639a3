//! The table of a benchmark, and what it shows in words.

use std::collections::BTreeMap;

use super::judge::RunResult::{Error, Memout, SatUnchecked, Timeout, Unknown, UnsatChecked};
use super::score::{Score, Scoreboard, scores};
use super::{Record, charts};
use crate::io::counted;
use crate::lab::records::{ALL_FAMILIES, FORMAT};
use crate::lab::report::{Report, median_cells, quartile_cells};
use crate::lab::table::{Row, row};
use crate::lab::unit::Unit;

/// The report on the wanted records; `None` if no formula has been run by every solver.
pub(crate) fn report(records: &[Record], is_wanted: &dyn Fn(&&Record) -> bool) -> Option<Report> {
    let board = Scoreboard::new(&Vec::from_iter(records.iter().filter(is_wanted)));
    let first = board.rows.first()?;
    let all_rows = Vec::from_iter(board.rows.iter().map(Vec::as_slice));
    let all = scores(&all_rows);
    let solvers = &all[..first.len()];
    let names = Vec::from_iter(solvers.iter().map(|score| &*score.name)).join(", ");
    let mut report = Report::new(
        format!("Benchmark of {names}"),
        records.iter().map(|record| &record.invocation),
    );

    let mut notes = vec!["PAR-2 charges an unsolved run double the limit; >= shows a figure that such runs make a lower bound.".to_owned()];
    for (score, run) in solvers.iter().zip(first) {
        notes.push(format!("{} is `{}`", score.name, run.command));
        if score.runs.iter().all(|run| run.result == Error) {
            report.fault = Some(format!("every run of {} failed: {}", score.name, run.note));
        }
    }
    if board.unmatched > 0 {
        notes.push(format!(
            "Left out until every solver has made them: {}.",
            counted(board.unmatched, "run")
        ));
    }
    for runs in &board.disputes {
        let mut answers = Vec::from_iter(
            runs.iter()
                .map(|run| format!("{} ({})", run.solver, run.result)),
        );
        answers.extend(runs[0].expected.map(|answer| format!("expected {answer}")));
        notes.push(format!(
            "DISAGREEMENT on {}: {}",
            runs[0].file,
            answers.join(", ")
        ));
        report.fault = Some(format!(
            "wrong answers on {}",
            counted(board.disputes.len(), "formula")
        ));
    }

    let mut families: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for &row in &all_rows {
        families.entry(row[0].file.family()).or_default().push(row);
    }
    let is_single = families.len() == 1;
    let mut rows = Vec::new();
    for (family, runs) in [(ALL_FAMILIES, all_rows)].into_iter().chain(families) {
        for score in scores(&runs) {
            report.summary.push(score_row(family, &score, false));
            rows.push(score_row(if is_single { "" } else { family }, &score, true));
        }
    }
    if is_single {
        rows.truncate(all.len());
    }

    let Record {
        time_limit,
        memory_limit,
        clock,
        ..
    } = first[0];
    let formulas = board.rows.chunk_by(|a, b| a[0].file == b[0].file).count();
    let memory = memory_limit
        .map(|limit| format!(" and {limit} MB"))
        .unwrap_or_default();
    let conditions = format!(
        "{}, at most {} of {clock} time{memory} for each run",
        counted(formulas, "formula"),
        Unit::Seconds.show(time_limit)
    );
    report.add_table(&conditions, &rows, &notes);
    report.add_chart(
        "cactus",
        charts::cactus(&all, solvers.len(), time_limit, &conditions),
        true,
    );
    if solvers.len() > 1 {
        report.add_chart(
            "scatter",
            charts::scatter(solvers, time_limit, &conditions),
            true,
        );
    }
    Some(report)
}

fn score_row(family: &str, score: &Score, is_for_people: bool) -> Row {
    let solved = |answer| score.count(|run| run.solved_in().is_some() && run.truth == Some(answer));
    let mut row = row![
        "family" => family,
        "solver" => score.name,
        "runs" => score.runs.len(),
        "solved" => solved(true) + solved(false),
        "sat" => solved(true),
        "unsat" => solved(false),
    ];
    let mut counts = Row::new();
    for result in [Timeout, Memout, Unknown, Error, SatUnchecked, UnsatChecked] {
        counts.extend(row![result => score.count(|run| run.result == result)]);
    }
    counts.extend(row!["contradicted" => score.count(|run| run.is_contradicted())]);
    if is_for_people {
        row.extend(row!["PAR-2" => Unit::Seconds.show(score.par2())]);
        row.extend(median_cells("median", score.quartiles(), Unit::Seconds));
        // A column of zeros is not worth its width.
        for (_, count) in &mut counts {
            *count = count.trim_start_matches('0').to_owned();
        }
    } else {
        row.extend(row!["par2" => format!("{:.6}", score.par2())]);
        row.extend(quartile_cells("seconds", score.quartiles(), 6));
        counts.extend(row!["format" => FORMAT]);
    }
    [row, counts].concat()
}
