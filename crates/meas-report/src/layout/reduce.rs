//! Turns any number of values into a shape of bounded size, in bounded memory.

use std::{iter::Peekable, vec::IntoIter};

use meas_core::Result;
use rayon::prelude::*;

use super::{clip::Clip, piece::Piece};
use crate::chart::{Point, Range, Shape};

/// An XY curve of more points than this is drawn as the places that it visits.
const LONGEST_XY_LINE: u64 = 20_000;
/// Those places are the cells of a grid with this many rows, and a column for each two pixels.
const CLOUD_ROWS: usize = 150;
const CHANNELS_AT_A_TIME: usize = 64;

/// How values are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    Line,
    /// Each value holds until the next.
    Steps,
    /// The area between the least and the greatest value at each x.
    Band,
    /// A dot at each value.
    Marks,
}

/// Pieces that become one shape.
pub(super) struct Layer {
    style: Style,
    pieces: Peekable<IntoIter<Piece>>,
    columns: Columns,
    /// Whether x goes back, so that the curve is no function of it.
    is_xy: bool,
    clip: Option<Clip>,
}

impl Layer {
    /// A layer on an axis that covers `x` in `pixels` pixels.
    pub(super) fn new(pieces: Vec<Piece>, style: Style, x: Range, pixels: usize) -> Self {
        let is_xy = style == Style::Line && !pieces.iter().all(|piece| piece.is_ordered);
        Self {
            style,
            pieces: pieces.into_iter().peekable(),
            columns: Columns::new(x, pixels),
            is_xy,
            clip: None,
        }
    }

    /// For an axis that shows only a part of the pieces.
    pub(super) fn clipped(self) -> Self {
        Self { clip: Some(Clip::new(self.columns.x, self.style)), ..self }
    }

    fn next_channel(&mut self) -> Option<usize> {
        self.pieces.peek().filter(|_| !self.is_xy).map(|piece| piece.channel)
    }

    fn read_channels_before(&mut self, end: usize) -> Result<()> {
        while let Some(piece) = self.pieces.next_if(|piece| !self.is_xy && piece.channel < end) {
            // A state holds however long the pause is.
            let step =
                if self.style == Style::Steps { f64::INFINITY } else { piece.longest_step() };
            let (x, count) = (self.columns.x, self.columns.columns.len());
            let shown = self.shown();
            let is_in_one_place = |part: Range| {
                let is_inside = shown.contains(part.low) && shown.contains(part.high);
                (is_inside && cell(x, part.low, count) == cell(x, part.high, count))
                    || part.high < shown.low
                    || part.low > shown.high
            };
            piece.skim(is_in_one_place, |xs, ys| match &mut self.clip {
                Some(clip) => clip.pass(xs, ys, step, |xs, ys| self.columns.add(xs, ys, step)),
                None => self.columns.add(xs, ys, step),
            })?;
        }
        Ok(())
    }

    fn shown(&self) -> Range {
        self.clip.as_ref().map_or(Range { low: f64::MIN, high: f64::MAX }, |clip| clip.range)
    }

    fn into_shape(self) -> Result<Shape> {
        let shown = self.shown();
        let Columns { x, columns, .. } = self.columns;
        if self.is_xy {
            let pieces: Vec<Piece> = self.pieces.collect();
            return match pieces.iter().map(Piece::len).sum() {
                ..=LONGEST_XY_LINE => xy_lines(&pieces, shown),
                _ => cloud(&pieces, x, shown, columns.len() / 2),
            };
        }
        let pixel = x.span() / columns.len() as f64;
        let filled: Vec<Column> = columns.into_iter().flatten().collect();
        let stretches = filled.chunk_by(|_, next| !next.follows_gap);
        Ok(match self.style {
            Style::Line => Shape::Lines(stretches.map(|stretch| line(stretch, pixel)).collect()),
            Style::Steps => Shape::Steps(stretches.map(steps).collect()),
            Style::Band => Shape::Areas(stretches.map(outline).collect()),
            Style::Marks => Shape::Dots(filled.iter().map(|column| column.first).collect()),
        })
    }
}

/// The shape of each layer.
///
/// The layers go through the file side by side. One after the other, each would inflate every
/// compressed record again.
pub(super) fn reduce(mut layers: Vec<Layer>) -> Result<Vec<Shape>> {
    while let Some(next) = layers.iter_mut().filter_map(Layer::next_channel).min() {
        let end = next + CHANNELS_AT_A_TIME;
        layers.par_iter_mut().try_for_each(|layer| layer.read_channels_before(end))?;
    }
    layers.into_par_iter().map(Layer::into_shape).collect()
}

/// What is kept of the values that fall in one column of pixels.
#[derive(Clone, Copy)]
struct Column {
    first: Point,
    last: Point,
    values: Range,
    follows_gap: bool,
}

impl Column {
    fn middle(&self) -> f64 {
        self.first[0].midpoint(self.last[0])
    }

    /// The least and the greatest value, in the direction that the curve takes.
    fn extremes(&self) -> [Point; 2] {
        let [low, high] = [self.values.low, self.values.high].map(|y| [self.middle(), y]);
        if self.first[1] <= self.last[1] { [low, high] } else { [high, low] }
    }
}

struct Columns {
    x: Range,
    columns: Vec<Option<Column>>,
    last_x: f64,
    last_was_missing: bool,
}

impl Columns {
    fn new(x: Range, count: usize) -> Self {
        Self { x, columns: vec![None; count], last_x: f64::NAN, last_was_missing: false }
    }

    fn add(&mut self, mut xs: &[f64], mut ys: &[f64], longest_step: f64) {
        let count = self.columns.len();
        let width = self.x.span() / count as f64;
        while let Some(&x) = xs.first() {
            let index = cell(self.x, x, count);
            let left = self.x.low + index as f64 * width;
            let column = left..left + width;
            let run = match x.is_finite() {
                true => 1 + xs[1..].iter().take_while(|x| column.contains(x)).count(),
                false => 1,
            };
            self.add_run(index, &xs[..run], &ys[..run], longest_step);
            (xs, ys) = (&xs[run..], &ys[run..]);
        }
    }

    fn add_run(&mut self, index: usize, xs: &[f64], ys: &[f64], longest_step: f64) {
        let mut present = points(xs, ys).filter(is_present);
        let Some(first) = present.next() else {
            self.last_was_missing = true;
            return;
        };
        let last = present.next_back().unwrap_or(first);
        let follows_gap =
            self.last_was_missing || !ys[0].is_finite() || first[0] - self.last_x > longest_step;
        let fresh = Column { first, last, values: Range::EMPTY, follows_gap };
        let column = self.columns[index].get_or_insert(fresh);
        column.last = last;
        column.values = column.values.union(ys.iter().copied().collect());
        self.last_x = last[0];
        self.last_was_missing = !ys[ys.len() - 1].is_finite();
    }
}

fn points(xs: &[f64], ys: &[f64]) -> impl DoubleEndedIterator<Item = Point> {
    xs.iter().zip(ys).map(|(x, y)| [*x, *y])
}

fn is_present([x, y]: &Point) -> bool {
    x.is_finite() && y.is_finite()
}

/// Which of `count` equal parts of the range holds the value.
fn cell(range: Range, value: f64, count: usize) -> usize {
    ((range.fraction(value) * count as f64) as usize).min(count - 1)
}

fn line(stretch: &[Column], pixel: f64) -> Vec<Point> {
    // Between neighbouring columns, the extremes alone give the same pixels.
    let are_close = |a: &Column, b: &Column| b.first[0] - a.last[0] < pixel;
    let mut points = Vec::new();
    for dense in stretch.chunk_by(are_close) {
        points.push(dense[0].first);
        points.extend(dense.iter().flat_map(Column::extremes));
        points.push(dense[dense.len() - 1].last);
    }
    points.dedup();
    points
}

fn steps(stretch: &[Column]) -> Vec<Point> {
    let mut points = vec![stretch[0].first];
    let mut held = stretch[0].first[1];
    for column in stretch {
        if column.values != Range::between(held, held) {
            let x = column.middle();
            points.push([x, held]);
            points.extend(column.extremes());
            held = column.last[1];
            points.push([x, held]);
        }
    }
    points.push(stretch[stretch.len() - 1].last);
    points.dedup();
    points
}

fn outline(stretch: &[Column]) -> Vec<Point> {
    let top = stretch.iter().map(|column| [column.middle(), column.values.high]);
    top.chain(stretch.iter().rev().map(|column| [column.middle(), column.values.low])).collect()
}

fn xy_lines(pieces: &[Piece], shown: Range) -> Result<Shape> {
    let mut lines = Vec::new();
    for piece in pieces {
        let mut all = Vec::new();
        piece.read(|xs, ys| all.extend(points(xs, ys)))?;
        let parts = all.split(|point| !(is_present(point) && shown.contains(point[0])));
        lines.extend(parts.filter(|part| !part.is_empty()).map(<[Point]>::to_vec));
    }
    Ok(Shape::Lines(lines))
}

fn cloud(pieces: &[Piece], x: Range, shown: Range, columns: usize) -> Result<Shape> {
    let is_shown = |point: &Point| is_present(point) && shown.contains(point[0]);
    let mut y = Range::EMPTY;
    for piece in pieces {
        piece.read(|xs, ys| {
            y = y.union(points(xs, ys).filter(is_shown).map(|[_, y]| y).collect())
        })?;
    }
    let y = y.opened();
    let mut cells = vec![None; columns * CLOUD_ROWS];
    for piece in pieces {
        piece.read(|xs, ys| {
            for point in points(xs, ys).filter(is_shown) {
                let index = cell(x, point[0], columns) * CLOUD_ROWS + cell(y, point[1], CLOUD_ROWS);
                cells[index].get_or_insert(point);
            }
        })?;
    }
    Ok(Shape::Cloud(cells.into_iter().flatten().collect()))
}

#[cfg(test)]
mod tests {
    use meas_core::Series;

    use super::*;

    fn shape(x: Series, y: Series, style: Style) -> Shape {
        let piece = Piece::new(0, 0, x, y).unwrap();
        let range = piece.x_range();
        reduce(vec![Layer::new(vec![piece], style, range, 100)]).unwrap().remove(0)
    }

    fn drawn(x: &[f64], y: &[f64], style: Style) -> Vec<Vec<Point>> {
        match shape(x.into(), y.into(), style) {
            Shape::Lines(parts) | Shape::Steps(parts) => parts,
            other => panic!("expected lines, found {other:?}"),
        }
    }

    #[test]
    fn a_missing_value_breaks_the_line() {
        let lines = drawn(&[0.0, 1.0, 2.0, 3.0], &[5.0, 6.0, f64::NAN, 8.0], Style::Line);
        assert_eq!(lines, [vec![[0.0, 5.0], [1.0, 6.0]], vec![[3.0, 8.0]]]);
    }

    #[test]
    fn a_pause_breaks_the_line_only_if_the_rate_is_steady() {
        let stretches = |x: &[f64]| drawn(x, &[1.0; 8], Style::Line).len();
        assert_eq!(stretches(&[0.0, 1.0, 2.0, 3.0, 20.0, 21.0, 22.0, 23.0]), 2);
        assert_eq!(stretches(&[0.0, 1.0, 3.0, 3.5, 20.0, 24.0, 25.0, 33.0]), 1);
    }

    #[test]
    fn a_state_holds_until_the_next() {
        let lines = drawn(&[0.0, 1.0, 2.0, 3.0], &[0.0, 0.0, 1.0, 1.0], Style::Steps);
        assert_eq!(lines, [[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [3.0, 1.0]]]);
    }

    #[test]
    fn an_x_that_goes_back_is_followed() {
        let lines = drawn(&[0.0, 2.0, 1.0], &[0.0, 0.0, 1.0], Style::Line);
        assert_eq!(lines, [[[0.0, 0.0], [2.0, 0.0], [1.0, 1.0]]]);
    }

    #[test]
    fn a_long_xy_curve_becomes_the_cells_that_it_visits() {
        let square = |corners: &[f64; 4]| Series::from(corners).cycle(40_000);
        let shape = shape(square(&[0., 1., 1., 0.]), square(&[0., 0., 1., 1.]), Style::Line);
        let Shape::Cloud(cells) = shape else { panic!("expected a cloud, found {shape:?}") };
        assert_eq!(cells, [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]]);
    }
}
