//! Charts as plain data, and their drawing. Nothing here knows of channels or files.

mod marks;
#[cfg(feature = "png")]
mod png;
mod range;
mod svg;
mod ticks;

use meas_core::Timestamp;

#[cfg(feature = "png")]
pub(crate) use self::png::to_png;
pub(crate) use self::{
    range::Range,
    svg::{Canvas, to_filling_svg, to_svg},
};

/// A colour as SVG spells it.
pub(crate) type Colour = &'static str;

pub(crate) const BLUE: Colour = "#0072b2";
pub(crate) const RED: Colour = "#d55e00";
pub(crate) const GREEN: Colour = "#009e73";
pub(crate) const AMBER: Colour = "#e69f00";
pub(crate) const GREY: Colour = "#59636e";

/// The Okabe-Ito colours, which colour-blind readers can tell apart, less the yellow that fades on white.
pub(crate) const PALETTE: [Colour; 7] = [BLUE, RED, GREEN, "#cc79a7", AMBER, "#56b4e9", "#333333"];

/// A line that is cut off at a panel's side ends this share of the width beyond it, so that its
/// end is not taken for a value.
pub(crate) const OVERHANG: f64 = 1e-4;

/// An x and a y.
pub(crate) type Point = [f64; 2];

/// Panels stacked on one x axis.
#[derive(Debug)]
pub(crate) struct Figure {
    /// Shown above the panels; may be empty.
    pub heading: String,
    pub x: XAxis,
    pub panels: Vec<Panel>,
}

#[derive(Debug)]
pub(crate) struct XAxis {
    pub label: String,
    pub range: Range,
    pub marking: Marking,
}

/// Where an axis has its ticks, and what they say.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Marking {
    Numbers,
    WholeNumbers,
    /// Clock times, where x is in seconds after this one.
    Clock(Timestamp),
    /// Lengths of time, where x is the logarithm of the seconds.
    Decades,
}

/// Traces that share a y axis.
#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub unit: String,
    pub traces: Vec<Trace>,
    /// Values that the y axis covers even if no trace does.
    pub covers: Range,
    /// Whether this is a low strip, for states and not for measurements.
    pub is_strip: bool,
}

impl Panel {
    pub(crate) fn new(unit: impl Into<String>, traces: Vec<Trace>) -> Self {
        Self { unit: unit.into(), traces, covers: Range::EMPTY, is_strip: false }
    }

    pub(crate) fn y_range(&self) -> Range {
        self.traces.iter().fold(self.covers, |range, trace| range.union(trace.shape.y_range()))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Trace {
    /// Its entry in the legend; it has none if this is empty.
    pub label: String,
    pub colour: Colour,
    pub shape: Shape,
}

impl Trace {
    pub(crate) fn new(label: impl Into<String>, colour: Colour, shape: Shape) -> Self {
        Self { label: label.into(), colour, shape }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// Lines, with a gap between one and the next.
    Lines(Vec<Vec<Point>>),
    /// Lines whose points are corners, and not values.
    Steps(Vec<Vec<Point>>),
    /// Filled outlines.
    Areas(Vec<Vec<Point>>),
    /// Large dots.
    Dots(Vec<Point>),
    /// Very many small dots.
    Cloud(Vec<Point>),
    /// Bars that stand on the foot of the panel. `width` is in units of x.
    Bars { tops: Vec<Point>, width: f64, is_pale: bool },
    /// A dashed line that is no measurement, such as a limit.
    Guide(Vec<Point>),
    /// A dashed upright line at this x.
    Moment(f64),
}

impl Shape {
    fn y_range(&self) -> Range {
        let y = |point: &Point| point[1];
        match self {
            Self::Lines(parts) | Self::Steps(parts) | Self::Areas(parts) => {
                parts.iter().flatten().map(y).collect()
            }
            Self::Dots(points)
            | Self::Cloud(points)
            | Self::Guide(points)
            | Self::Bars { tops: points, .. } => points.iter().map(y).collect(),
            Self::Moment(_) => Range::EMPTY,
        }
    }
}
