//! The few SVG elements that charts are made of. Invariant: all text passes through [`escaped`].

/// A position in pixels, from the top left.
pub(super) type Spot = (f64, f64);

pub(super) const INK: &str = "#1f2328";
pub(super) const GREY: &str = "#59636e";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Font {
    Title,
    Label,
    Note,
}

impl Font {
    /// The size in pixels, the weight and the colour.
    fn style(self) -> (f64, &'static str, &'static str) {
        match self {
            Self::Title => (17.0, "bold", INK),
            Self::Label => (13.0, "normal", INK),
            Self::Note => (12.0, "normal", GREY),
        }
    }

    /// A generous estimate, since the viewer picks the typeface.
    pub(super) fn width(self, text: &str) -> f64 {
        let ems = |letter: char| match letter {
            ' ' | 'i' | 'j' | 'l' | 't' | 'f' | 'r' | '.' | ',' | ':' | '(' | ')' | '-' => 0.32,
            'm' | 'w' | 'M' | 'W' | '%' | '\u{2e80}'.. => 1.0,
            'A'..='Z' => 0.72,
            _ => 0.6,
        };
        let (size, ..) = self.style();
        text.chars().map(ems).sum::<f64>() * size * if self == Self::Title { 1.12 } else { 1.0 }
    }
}

/// Which part of a text lies at its spot.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upwards.
    Upright,
}

#[derive(Default)]
pub(super) struct Svg {
    body: String,
}

impl Svg {
    pub(super) fn text(&mut self, (x, y): Spot, text: &str, font: Font, anchor: Anchor) {
        let (size, weight, colour) = font.style();
        let placement = match anchor {
            Anchor::Start => "",
            Anchor::Middle => r#" text-anchor="middle""#,
            Anchor::End => r#" text-anchor="end""#,
            Anchor::Upright => {
                &format!(r#" text-anchor="middle" transform="rotate(-90 {x:.1} {y:.1})""#)
            }
        };
        let style =
            format!(r#"font-size="{size}" font-weight="{weight}" fill="{colour}"{placement}"#);
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>\n",
            escaped(text)
        );
    }

    pub(super) fn line(&mut self, spots: &[Spot], colour: &str, width: f64, dashed: bool) {
        let dashes = if dashed {
            r#" stroke-dasharray="5 4""#
        } else {
            ""
        };
        self.shape(
            "polyline",
            spots,
            &format!(r#"fill="none" stroke="{colour}" stroke-width="{width}"{dashes}"#),
        );
    }

    /// A translucent area.
    pub(super) fn shade(&mut self, outline: &[Spot], colour: &str) {
        self.shape(
            "polygon",
            outline,
            &format!(r#"fill="{colour}" fill-opacity="0.15""#),
        );
    }

    /// A circle, square, triangle or diamond, by `shape`, with a tooltip unless `tip` is empty.
    pub(super) fn marker(
        &mut self,
        (x, y): Spot,
        shape: usize,
        colour: &str,
        hollow: bool,
        tip: &str,
    ) {
        const OUTLINES: [&str; 5] = [
            "m-2.8 0a2.8 2.8 0 1 0 5.6 0a2.8 2.8 0 1 0-5.6 0z",
            "m-2.5-2.5h5v5h-5z",
            "m0-3.4 3.2 5.6h-6.4z",
            "m0-3.5 3.2 3.5-3.2 3.5-3.2-3.5z",
            "m0 3.4 3.2-5.6h-6.4z",
        ];
        let (outline, fill) = (
            OUTLINES[shape % OUTLINES.len()],
            if hollow { "#fff" } else { colour },
        );
        let end = if tip.is_empty() {
            "/>".to_owned()
        } else {
            format!("><title>{}</title></path>", escaped(tip))
        };
        self.body += &format!(
            "<path d=\"M{x:.1} {y:.1}{outline}\" fill=\"{fill}\" stroke=\"{colour}\"{end}\n"
        );
    }

    fn shape(&mut self, element: &str, spots: &[Spot], style: &str) {
        let points: Vec<_> = spots
            .iter()
            .map(|(x, y)| format!("{x:.1},{y:.1}"))
            .collect();
        self.body += &format!("<{element} points=\"{}\" {style}/>\n", points.join(" "));
    }

    pub(super) fn finish(self, width: f64, height: f64, title: &str, description: &str) -> String {
        let (title, description, body) = (escaped(title), escaped(description), self.body);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"
  role="img" font-family="Helvetica, Arial, sans-serif" stroke-width="1.2" stroke-linejoin="round">
<title>{title}</title>
<desc>{description}</desc>
<rect width="{width}" height="{height}" rx="6" fill="#fff"/>
{body}</svg>
"##
        )
    }
}

/// `text` as the content of an element, with the characters that XML forbids replaced.
pub(crate) fn escaped(text: &str) -> String {
    let forbidden = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(forbidden, "\u{fffd}")
}
