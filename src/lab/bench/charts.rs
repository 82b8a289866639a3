//! The pictures of a benchmark: the cactus plot, and the first solver against each other one.

use super::Record;
use super::score::Score;
use crate::lab::chart::{Axis, Chart, Guide, Panel, Point, Stroke};
use crate::lab::unit::Unit;
use crate::sorting::ColdSort;

fn point(run: &Record, x: f64, y: f64) -> Point {
    Point {
        tip: run.file.to_string(),
        ..Point::at(x, y)
    }
}

/// The virtual best comes after this many `solvers`.
pub(super) fn cactus(scores: &[Score], solvers: usize, limit: f64, conditions: &str) -> Chart {
    let mut panel = Panel::new(
        Axis::linear("Runs solved", Unit::Count).including([0.0, scores[0].runs.len() as f64]),
        Axis::log("Time for each", Unit::Seconds).including([limit; 2]),
    );
    panel
        .guides
        .push(Guide::Horizontal(limit, "time limit".to_owned()));
    for (place, score) in scores.iter().enumerate() {
        let mut solved = Vec::from_iter(
            score
                .runs
                .iter()
                .filter_map(|run| Some((run, run.solved_in()?))),
        );
        solved.sort_cold_by(|a, b| a.1.total_cmp(&b.1));
        let (style, stroke) = if place < solvers {
            (place, Stroke::Solid)
        } else {
            (place.max(Panel::BLACK), Stroke::Dashed)
        };
        let points = solved
            .iter()
            .zip(1..)
            .map(|((run, time), rank)| point(run, rank.into(), *time));
        panel.add(
            format!("{} ({})", score.name, solved.len()),
            style,
            stroke,
            points,
        );
    }
    Chart {
        title: "Runs solved within a given time".to_owned(),
        subtitle: conditions.to_owned(),
        panels: vec![panel],
        note: "Lower and further right is better. The legend gives the number solved.".to_owned(),
    }
}

pub(super) fn scatter(solvers: &[Score], limit: f64, conditions: &str) -> Chart {
    let first = &solvers[0];
    let times = solvers
        .iter()
        .flat_map(|score| &score.runs)
        .filter_map(Record::solved_in);
    let range = [times.fold(limit, f64::min), limit];
    let axis = |score: &Score| {
        Axis::log(&format!("Time of {}", score.name), Unit::Seconds).including(range)
    };
    let panels = solvers[1..].iter().map(|rival| {
        let mut panel = Panel::new(axis(rival), axis(first));
        panel.guides = vec![
            Guide::Diagonal,
            Guide::Vertical(limit, "time limit".to_owned()),
            Guide::Horizontal(limit, String::new()),
        ];
        for (name, style, truth) in [
            ("satisfiable", 0, Some(true)),
            ("unsatisfiable", 1, Some(false)),
            ("not known", Panel::BLACK, None),
        ] {
            let pairs = rival
                .runs
                .iter()
                .zip(&first.runs)
                .filter(|(x, _)| x.truth == truth);
            let points = pairs.map(|(x, y)| Point {
                at_least: x.solved_in().and(y.solved_in()).is_none(),
                ..point(
                    x,
                    x.solved_in().unwrap_or(limit),
                    y.solved_in().unwrap_or(limit),
                )
            });
            panel.add(name.to_owned(), style, Stroke::None, points);
        }
        panel
    });
    Chart {
        title: format!("{} against each other solver", first.name),
        subtitle: conditions.to_owned(),
        panels: panels.collect(),
        note: format!(
            "Each marker is a formula and a seed. Below the diagonal, {} is faster. A hollow marker at the limit was not solved.",
            first.name
        ),
    }
}
