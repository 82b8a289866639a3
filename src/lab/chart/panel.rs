//! One pair of axes, and the series drawn between them.

use super::axis::{Axis, Scale};
use super::svg::{Anchor, Font, GREY, INK, Spot, Svg};

/// Okabe and Ito's palette for colour-blind readers, without the yellow that is lost on white.
const COLOURS: [&str; 7] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000",
];
const GRID: &str = "#e4e7eb";
const LINE_WIDTH: f64 = 1.8;
/// Markers on a line keep this many pixels apart, or they would hide it.
const MARKER_SPACING: f64 = 8.0;
/// The data keeps this many pixels from the frame, or markers would sit on it.
const INSET: f64 = 8.0;

#[derive(Clone, Default)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
    /// The least and the greatest y of an interval around the point.
    pub(crate) band: Option<(f64, f64)>,
    /// Whether the true value may be greater, because a run did not finish.
    pub(crate) at_least: bool,
    /// What a browser shows under the pointer.
    pub(crate) tip: String,
}

impl Point {
    pub(crate) fn at(x: f64, y: f64) -> Self {
        Self {
            x,
            y,
            ..Self::default()
        }
    }
}

/// How a series joins its points.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stroke {
    Solid,
    /// For a line that accompanies others. It has only the markers that it cannot do without.
    Dashed,
    None,
}

pub(super) struct Series {
    pub(super) name: String,
    /// Picks the colour and the marker.
    style: usize,
    stroke: Stroke,
    points: Vec<Point>,
}

/// A dashed line for reference.
#[derive(Clone)]
pub(crate) enum Guide {
    Vertical(f64, String),
    Horizontal(f64, String),
    /// From corner to corner, for axes with the same range.
    Diagonal,
}

pub(crate) struct Panel {
    pub(crate) x: Axis,
    y: Axis,
    pub(super) series: Vec<Series>,
    pub(crate) guides: Vec<Guide>,
}

impl Panel {
    /// The style for a series that stands apart from the others.
    pub(crate) const BLACK: usize = COLOURS.len() - 1;

    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self {
            x,
            y,
            series: Vec::new(),
            guides: Vec::new(),
        }
    }

    /// A line without points is still in the legend, which shows that it reached nothing.
    pub(crate) fn add(
        &mut self,
        name: String,
        style: usize,
        stroke: Stroke,
        points: impl Iterator<Item = Point>,
    ) {
        let points = Vec::from_iter(points);
        if !points.is_empty() || stroke != Stroke::None {
            self.series.push(Series {
                name,
                style,
                stroke,
                points,
            });
        }
    }

    pub(super) fn draw(&self, svg: &mut Svg, (x, y): Spot, (width, height): (f64, f64)) {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let heights = points().flat_map(|point| point.band.map_or([point.y; 2], <[f64; 2]>::from));
        let frame = Frame {
            left: x + 68.0,
            right: x + width - 14.0,
            top: y + 22.0,
            bottom: y + height - 50.0,
            x: self.x.fit(points().map(|point| point.x)),
            y: self.y.fit(heights),
        };
        frame.draw_axes(svg);
        svg.text(
            ((frame.left + frame.right) / 2.0, frame.bottom + 39.0),
            &self.x.label,
            Font::Label,
            Anchor::Middle,
        );
        svg.text(
            (x + 11.0, (frame.top + frame.bottom) / 2.0),
            &self.y.label,
            Font::Label,
            Anchor::Upright,
        );
        for series in &self.series {
            series.draw_band(svg, &frame);
        }
        for guide in &self.guides {
            frame.draw_guide(svg, guide);
        }
        // The first series matters most, so it lies on top.
        for series in self.series.iter().rev() {
            series.draw(svg, &frame);
        }
    }
}

/// A panel's plotting area, in pixels, with its scales.
struct Frame {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
    x: Scale,
    y: Scale,
}

impl Frame {
    fn across(&self, x: f64) -> f64 {
        self.left + INSET + self.x.fraction(x) * (self.right - self.left - 2.0 * INSET)
    }

    fn down(&self, y: f64) -> f64 {
        self.bottom - INSET - self.y.fraction(y) * (self.bottom - self.top - 2.0 * INSET)
    }

    fn draw_axes(&self, svg: &mut Svg) {
        let Self {
            left,
            right,
            top,
            bottom,
            ..
        } = *self;
        let length = |label: &Option<String>| if label.is_some() { 5.0 } else { 2.5 };
        for (value, label) in &self.x.ticks {
            let x = self.across(*value);
            svg.line(&[(x, bottom), (x, bottom + length(label))], INK, 0.8, false);
            if let Some(label) = label {
                svg.line(&[(x, top), (x, bottom)], GRID, 0.8, false);
                svg.text((x, bottom + 19.0), label, Font::Note, Anchor::Middle);
            }
        }
        for (value, label) in &self.y.ticks {
            let y = self.down(*value);
            svg.line(&[(left - length(label), y), (left, y)], INK, 0.8, false);
            if let Some(label) = label {
                svg.line(&[(left, y), (right, y)], GRID, 0.8, false);
                svg.text((left - 8.0, y + 4.0), label, Font::Note, Anchor::End);
            }
        }
        svg.line(
            &[(left, top), (left, bottom), (right, bottom)],
            INK,
            1.0,
            false,
        );
    }

    fn draw_guide(&self, svg: &mut Svg, guide: &Guide) {
        let Self {
            left,
            right,
            top,
            bottom,
            ..
        } = *self;
        let ends = match guide {
            Guide::Vertical(x, label) => {
                let (x, half) = (self.across(*x), Font::Note.width(label) / 2.0);
                svg.text(
                    (x.min(right - half).max(left + half), top - 5.0),
                    label,
                    Font::Note,
                    Anchor::Middle,
                );
                [(x, top), (x, bottom)]
            }
            Guide::Horizontal(y, label) => {
                let y = self.down(*y);
                svg.text((left + INSET, y - 7.0), label, Font::Note, Anchor::Start);
                [(left, y), (right, y)]
            }
            Guide::Diagonal => [(left + INSET, bottom - INSET), (right - INSET, top + INSET)],
        };
        svg.line(&ends, GREY, 0.9, true);
    }
}

impl Series {
    fn colour(&self) -> &'static str {
        COLOURS[self.style % COLOURS.len()]
    }

    pub(super) fn draw_key(&self, svg: &mut Svg, (x, y): Spot, width: f64) {
        self.draw_line(svg, &[(x, y), (x + width, y)]);
        if self.has_markers() {
            self.draw_marker(svg, (x + width / 2.0, y), &Point::default());
        }
    }

    fn has_markers(&self) -> bool {
        self.stroke != Stroke::Dashed || self.points.len() == 1
    }

    fn draw_marker(&self, svg: &mut Svg, spot: Spot, point: &Point) {
        let shape = self.style + if self.stroke == Stroke::Dashed { 2 } else { 0 };
        svg.marker(spot, shape, self.colour(), point.at_least, &point.tip);
    }

    fn draw_line(&self, svg: &mut Svg, spots: &[Spot]) {
        if self.stroke != Stroke::None && spots.len() > 1 {
            svg.line(
                spots,
                self.colour(),
                LINE_WIDTH,
                self.stroke == Stroke::Dashed,
            );
        }
    }

    fn draw_band(&self, svg: &mut Svg, frame: &Frame) {
        let mut intervals = Vec::from_iter(
            self.points
                .iter()
                .filter_map(|point| Some((frame.across(point.x), point.band?))),
        );
        // A lone interval has no width of its own.
        if let [(x, band)] = intervals[..] {
            intervals = vec![(x - INSET, band), (x + INSET, band)];
        }
        let lower = intervals.iter().map(|&(x, (low, _))| (x, frame.down(low)));
        let upper = intervals
            .iter()
            .map(|&(x, (_, high))| (x, frame.down(high)));
        if !intervals.is_empty() {
            svg.shade(&Vec::from_iter(lower.chain(upper.rev())), self.colour());
        }
    }

    fn draw(&self, svg: &mut Svg, frame: &Frame) {
        let spots: Vec<Spot> = self
            .points
            .iter()
            .map(|point| (frame.across(point.x), frame.down(point.y)))
            .collect();
        self.draw_line(svg, &spots);
        let mut marked: Option<Spot> = None;
        for (index, (point, &(x, y))) in self.points.iter().zip(&spots).enumerate() {
            let crowded =
                marked.is_some_and(|(left, top)| (x - left).hypot(y - top) < MARKER_SPACING);
            let has_room = !crowded || self.stroke == Stroke::None || index + 1 == spots.len();
            if point.at_least || self.has_markers() && has_room {
                self.draw_marker(svg, (x, y), point);
                marked = Some((x, y));
            }
        }
    }
}
