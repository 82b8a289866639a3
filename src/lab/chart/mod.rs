//! Charts as SVG: a title, one legend, a grid of panels and a note.
//!
//! A chart lies on its own white card, so it reads the same on a dark page, and uses no style sheet, so it survives
//! conversion to PDF. Series differ in marker as well as in colour. A hollow marker always means "at least this".

mod axis;
mod panel;
mod svg;

use std::collections::HashSet;

pub(crate) use axis::Axis;
pub(crate) use panel::{Guide, Panel, Point, Stroke};
pub(super) use svg::escaped;
use svg::{Anchor, Font, Svg};

const MARGIN: f64 = 20.0;
const LINE_HEIGHT: f64 = 18.0;
/// The length of the sample line beside a name in the legend.
const KEY_WIDTH: f64 = 28.0;

pub(crate) struct Chart {
    pub(crate) title: String,
    pub(crate) subtitle: String,
    pub(crate) panels: Vec<Panel>,
    /// Sentences on how to read the chart.
    pub(crate) note: String,
}

impl Chart {
    /// A narrow chart has its panels below each other, and can be read on a phone.
    pub(crate) fn to_svg(&self, is_narrow: bool) -> String {
        let columns = self.panels.len().clamp(1, if is_narrow { 1 } else { 2 });
        let (panel_width, panel_height) = match columns {
            _ if is_narrow => (380.0, 370.0),
            1 => (600.0, 430.0),
            _ => (440.0, 390.0),
        };
        let width = panel_width * columns as f64;

        let mut svg = Svg::default();
        let mut y = paragraph(&mut svg, &self.title, Font::Title, width, MARGIN - 4.0);
        y = paragraph(&mut svg, &self.subtitle, Font::Note, width, y + 3.0);
        y = self.legend(&mut svg, width, y + 8.0) + 4.0;
        for row in self.panels.chunks(columns) {
            for (column, panel) in row.iter().enumerate() {
                panel.draw(
                    &mut svg,
                    (MARGIN + column as f64 * panel_width, y),
                    (panel_width, panel_height),
                );
            }
            y += panel_height;
        }
        y = paragraph(&mut svg, &self.note, Font::Note, width, y);
        svg.finish(
            width + 2.0 * MARGIN,
            y + MARGIN - 4.0,
            &self.title,
            &self.subtitle,
        )
    }

    /// Draws a key for each distinct name below `top`, and returns the last baseline.
    fn legend(&self, svg: &mut Svg, width: f64, top: f64) -> f64 {
        let (mut x, mut y) = (0.0, top + LINE_HEIGHT);
        let mut listed = HashSet::new();
        let all_series = self.panels.iter().flat_map(|panel| &panel.series);
        for series in all_series.filter(|series| listed.insert(&series.name)) {
            let entry_width = KEY_WIDTH + 6.0 + Font::Label.width(&series.name);
            if x > 0.0 && x + entry_width > width {
                (x, y) = (0.0, y + LINE_HEIGHT);
            }
            series.draw_key(svg, (MARGIN + x, y - 4.5), KEY_WIDTH);
            svg.text(
                (MARGIN + x + KEY_WIDTH + 6.0, y),
                &series.name,
                Font::Label,
                Anchor::Start,
            );
            x += entry_width + 16.0;
        }
        y
    }
}

/// Draws `text` below `y`, wrapped to `width`, and returns the last baseline.
fn paragraph(svg: &mut Svg, text: &str, font: Font, width: f64, mut y: f64) -> f64 {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if font.width(&format!("{line} {word}")) <= width => {
                line.extend([" ", word])
            }
            _ => lines.push(word.to_owned()),
        }
    }
    for line in lines {
        y += LINE_HEIGHT;
        svg.text((MARGIN, y), &line, font, Anchor::Start);
    }
    y
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::unit::Unit;

    fn drawn(name: &str, values: &[f64]) -> String {
        let points = values.iter().map(|&value| Point {
            band: Some((0.0, value)),
            ..Point::at(value, value)
        });
        let mut panel = Panel::new(
            Axis::linear(name, Unit::Plain),
            Axis::log(name, Unit::Count),
        );
        panel.add(name.to_owned(), 40, Stroke::Solid, points);
        panel.guides.push(Guide::Diagonal);
        Chart {
            title: name.to_owned(),
            subtitle: String::new(),
            panels: vec![panel],
            note: String::new(),
        }
        .to_svg(false)
    }

    #[test]
    fn names_stay_text() {
        let svg = drawn("<script>&\"\u{1}", &[1.0]);
        assert!(
            svg.contains("&lt;script&gt;&amp;\"\u{fffd}")
                && !svg.contains("<script")
                && !svg.contains('\u{1}')
        );
    }

    #[test]
    fn degenerate_data_has_finite_coordinates() {
        for values in [
            &[][..],
            &[0.0],
            &[5.0],
            &[5.0, 5.0],
            &[0.0, 1e15],
            &[1e-320, f64::MAX],
        ] {
            let svg = drawn("name", values);
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{values:?}");
        }
    }
}
