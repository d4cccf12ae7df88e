//! The SVG of one trace.

use super::{Colour, OVERHANG, Point, Range, Shape, Trace};
use crate::markup::put;

/// A line of no more points than this shows each as a dot.
const FEW_POINTS: usize = 32;
const BAR: &str = r#"stroke-linecap="butt""#;
const PALE_BAR: &str = r#"stroke-linecap="butt" stroke-opacity=".3""#;
const DASHED: &str = r#"stroke-dasharray="5 4""#;

/// A panel's place in the picture, and the values that it covers.
pub(super) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub x: Range,
    pub y: Range,
}

impl Frame {
    pub(super) fn bottom(&self) -> f64 {
        self.top + self.height
    }

    pub(super) fn place(&self, [x, y]: Point) -> Point {
        [
            self.left + self.x.fraction(x) * self.width,
            self.bottom() - self.y.fraction(y) * self.height,
        ]
    }
}

/// Path data in relative steps of a tenth of a pixel, which is the shortest way to write it.
#[derive(Default)]
struct Path {
    data: String,
    pen: [i64; 2],
}

impl Path {
    fn line(&mut self, points: impl IntoIterator<Item = Point>) {
        for (index, point) in points.into_iter().enumerate() {
            let to = point.map(|pixels| (pixels * 10.0).round() as i64);
            let [dx, dy] = [to[0] - self.pen[0], to[1] - self.pen[1]].map(|by| by as f64 / 10.0);
            match index {
                0 => put!(self.data, "m{dx} {dy}"),
                _ if to != self.pen => put!(self.data, " {dx} {dy}"),
                _ => {}
            }
            self.pen = to;
        }
    }

    fn stroke(self, out: &mut String, colour: Colour, width: f64, style: &str) {
        if !self.data.is_empty() {
            let data = self.data;
            put!(out, r#"<path stroke="{colour}" stroke-width="{width}" {style} d="{data}"/>"#);
        }
    }
}

pub(super) fn draw(out: &mut String, trace: &Trace, frame: &Frame) {
    let colour = trace.colour;
    let place = |point: &Point| frame.place(*point);
    let mut path = Path::default();
    match &trace.shape {
        Shape::Lines(lines) => {
            lines.iter().for_each(|line| path.line(line.iter().map(place)));
            let points: usize = lines.iter().map(Vec::len).sum();
            path.stroke(out, colour, if points as f64 > frame.width { 1.1 } else { 1.5 }, "");
            let dotted = lines.iter().filter(|line| points <= FEW_POINTS || line.len() == 1);
            let inside = frame.x.widened(frame.x.span() * OVERHANG / 2.0);
            dots(
                out,
                dotted.flatten().filter(|point| inside.contains(point[0])).map(place),
                colour,
                if points <= FEW_POINTS { 5.0 } else { 3.0 },
            );
        }
        Shape::Steps(lines) => {
            lines.iter().for_each(|line| path.line(line.iter().map(place)));
            path.stroke(out, colour, 1.5, "");
            dots(
                out,
                lines.iter().filter(|line| line.len() == 1).flatten().map(place),
                colour,
                3.0,
            );
        }
        Shape::Areas(outlines) => {
            for outline in outlines {
                path.line(outline.iter().chain(outline.first()).map(place));
            }
            let style = format!(r#"fill="{colour}" fill-opacity=".18" stroke-opacity=".4""#);
            path.stroke(out, colour, 0.6, &style);
        }
        Shape::Dots(points) => dots(out, points.iter().map(place), colour, 8.0),
        Shape::Cloud(points) => dots(out, points.iter().map(place), colour, 3.0),
        Shape::Bars { tops, width, is_pale } => {
            for [x, y] in tops.iter().map(place) {
                path.line([[x, frame.bottom()], [x, y]]);
            }
            let pixels = (width / frame.x.span() * frame.width).clamp(0.5, 48.0);
            path.stroke(
                out,
                colour,
                (pixels * 10.0).round() / 10.0,
                if *is_pale { PALE_BAR } else { BAR },
            );
        }
        Shape::Guide(points) => {
            path.line(points.iter().map(place));
            path.stroke(out, colour, 1.2, DASHED);
        }
        Shape::Moment(x) => {
            path.line([frame.y.low, frame.y.high].map(|y| frame.place([*x, y])));
            path.stroke(out, colour, 1.2, DASHED);
        }
    }
}

fn dots(out: &mut String, points: impl Iterator<Item = Point>, colour: Colour, diameter: f64) {
    let mut path = Path::default();
    for point in points {
        path.line([point]);
        // A stroke of no length shows only its round caps.
        path.data.push_str("h0");
    }
    path.stroke(out, colour, diameter, "");
}

/// The sample of a trace in the legend: 16 pixels wide, from `x`, centred on `y`.
pub(super) fn draw_swatch(out: &mut String, trace: &Trace, [x, y]: Point) {
    let (width, style) = match trace.shape {
        Shape::Dots(_) | Shape::Cloud(_) => {
            return dots(out, [[x + 10.0, y]].into_iter(), trace.colour, 8.0);
        }
        Shape::Lines(_) | Shape::Steps(_) => (2.5, ""),
        Shape::Areas(_) => (10.0, PALE_BAR),
        Shape::Bars { .. } => (10.0, BAR),
        Shape::Guide(_) | Shape::Moment(_) => (1.2, DASHED),
    };
    let mut path = Path::default();
    path.line([[x, y], [x + 15.0, y]]);
    path.stroke(out, trace.colour, width, style);
}
