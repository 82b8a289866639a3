//! The pictures of a benchmark: the cactus plot, and the first solver against each other one.

use super::score::{Entry, Score};
use crate::lab::chart::{Axis, Chart, Guide, Panel, Point, Stroke};
use crate::lab::unit::Unit;
use crate::sorting::ColdSort;

fn point(entry: &Entry<'_>, x: f64, y: f64) -> Point {
    Point {
        tip: entry.record.file.to_string(),
        ..Point::at(x, y)
    }
}

/// The virtual best comes after this many `solvers`.
pub(super) fn cactus(scores: &[Score<'_>], solvers: usize, limit: f64, conditions: &str) -> Chart {
    let mut panel = Panel::new(
        Axis::linear("Runs solved", Unit::Count).including([0.0, scores[0].entries.len() as f64]),
        Axis::log("Time for each", Unit::Seconds).including([limit; 2]),
    );
    panel
        .guides
        .push(Guide::Horizontal(limit, "time limit".to_owned()));
    for (place, score) in scores.iter().enumerate() {
        let mut solved = Vec::from_iter(
            score
                .entries
                .iter()
                .filter_map(|entry| Some((entry, entry.time()?))),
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
            .map(|((entry, time), rank)| point(entry, rank.into(), *time));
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

pub(super) fn scatter(solvers: &[Score<'_>], limit: f64, conditions: &str) -> Chart {
    let first = &solvers[0];
    let times = solvers
        .iter()
        .flat_map(|score| &score.entries)
        .filter_map(Entry::time);
    let range = [times.fold(limit, f64::min), limit];
    let axis = |score: &Score<'_>| {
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
                .entries
                .iter()
                .zip(&first.entries)
                .filter(|(x, _)| x.truth == truth);
            let points = pairs.map(|(x, y)| Point {
                at_least: x.time().and(y.time()).is_none(),
                ..point(x, x.time().unwrap_or(limit), y.time().unwrap_or(limit))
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
