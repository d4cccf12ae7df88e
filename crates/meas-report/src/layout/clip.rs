//! Cuts a curve off at the sides of its panel.

use super::reduce::Style;
use crate::chart::{OVERHANG, Point, Range};

/// Lets through the values within a range, and adds the points where their line crosses its ends.
pub(super) struct Clip {
    pub range: Range,
    style: Style,
    previous: Point,
}

impl Clip {
    pub(super) fn new(x: Range, style: Style) -> Self {
        Self { range: x.widened(x.span() * OVERHANG), style, previous: [f64::NAN; 2] }
    }

    /// Takes the next values of the curve. A step in x that is longer than `longest_step` has no line.
    pub(super) fn pass(
        &mut self,
        xs: &[f64],
        mut ys: &[f64],
        longest_step: f64,
        mut keep: impl FnMut(&[f64], &[f64]),
    ) {
        let goes_back = |a: &f64, b: &f64| b < a;
        for xs in xs.chunk_by(|a, b| !goes_back(a, b)) {
            let ys = ys.split_off(..xs.len()).unwrap_or_default();
            let Range { low, high } = self.range;
            let start = xs.iter().position(|x| *x >= low).unwrap_or(xs.len());
            let end = xs.iter().position(|x| *x > high).unwrap_or(xs.len());
            let crossing = |next: usize, x: f64| {
                let from = next.checked_sub(1).map_or(self.previous, |last| [xs[last], ys[last]]);
                let to = [*xs.get(next)?, ys[next]];
                let is_crossed = from[0] <= x && x <= to[0] && to[0] - from[0] <= longest_step;
                is_crossed.then(|| self.height(from, to, x)).flatten()
            };
            if let Some(y) = crossing(start, low) {
                keep(&[low], &[y]);
            }
            keep(&xs[start..end], &ys[start..end]);
            if let Some(y) = crossing(end, high) {
                keep(&[high], &[y]);
            }
            self.previous = [xs[xs.len() - 1], ys[ys.len() - 1]];
        }
    }

    /// Where the curve is at an `x` between two of its values.
    fn height(&self, from: Point, to: Point, x: f64) -> Option<f64> {
        match self.style {
            Style::Marks => None,
            Style::Steps => Some(from[1]),
            Style::Line | Style::Band => {
                Some(from[1] + (to[1] - from[1]) * ((x - from[0]) / (to[0] - from[0])))
            }
        }
    }
}
