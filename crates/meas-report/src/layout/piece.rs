//! A run of values with its x: what is read, block by block, to draw a curve.

use std::{ops, sync::Arc};

use meas_core::{Result, SampleType, Series};
use meas_signal::{clock::partition_point, gap};

use super::summary::Summary;
use crate::chart::{Point, Range};

/// Two buffers of this many values fit the second-level cache.
pub(super) const BLOCK: u64 = 1 << 14;

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// The position of its channel among those that are drawn.
    pub channel: usize,
    /// The position of its first value in that channel.
    pub start: u64,
    pub is_second_part: bool,
    /// If the piece is to be drawn again and again.
    pub summary: Option<Arc<Summary>>,
    x: Series,
    y: Series,
    /// The figure's x is `x * factor + offset`.
    factor: f64,
    offset: f64,
    stored_range: Range,
    stored_gap: f64,
    /// Whether x never goes back.
    pub is_ordered: bool,
}

impl Piece {
    /// Reads x once, unless it follows a rule.
    pub(super) fn new(channel: usize, start: u64, x: Series, y: Series) -> Result<Self> {
        let (mut stored_range, mut is_ordered) = (Range::EMPTY, true);
        if let Some((first, step)) = x.as_uniform() {
            stored_range = Range::between(first, first + step * x.len().saturating_sub(1) as f64);
            is_ordered = step >= 0.0;
        } else {
            for block in x.blocks(BLOCK as usize) {
                let block = block?;
                let finite = || block.iter().copied().filter(|x| x.is_finite());
                is_ordered &= [stored_range.high].into_iter().chain(finite()).is_sorted();
                stored_range = stored_range.union(finite().collect());
            }
        }
        let stored_gap = gap::longest_step(&x)?;
        Ok(Self {
            channel,
            start,
            is_second_part: false,
            summary: None,
            x,
            y,
            factor: 1.0,
            offset: 0.0,
            stored_range,
            stored_gap,
            is_ordered,
        })
    }

    /// Other values at the same x.
    pub(super) fn with_y(&self, y: Series) -> Self {
        Self { y, ..self.clone() }
    }

    /// The second parts of complex values, at the same x.
    pub(super) fn with_second_part(&self, y: Series) -> Self {
        Self { is_second_part: true, ..self.with_y(y) }
    }

    /// Turns every x into `x * factor + offset`.
    pub(super) fn move_x(&mut self, factor: f64, offset: f64) {
        (self.factor, self.offset) = (self.factor * factor, self.offset * factor + offset);
    }

    pub(crate) fn len(&self) -> u64 {
        self.y.len()
    }

    pub(crate) fn x_range(&self) -> Range {
        let ends = [self.stored_range.low, self.stored_range.high];
        ends.into_iter().map(|x| x * self.factor + self.offset).collect()
    }

    /// The longest step in x that is not a gap.
    pub(crate) fn longest_step(&self) -> f64 {
        self.stored_gap * self.factor
    }

    /// The step in x, if that follows a rule.
    pub(crate) fn step(&self) -> Option<f64> {
        self.x.as_uniform().map(|(_, step)| step.abs() * self.factor)
    }

    /// How many digits of a value mean anything.
    pub(crate) fn digits(&self) -> usize {
        if self.y.sample_type() == SampleType::F32 { 7 } else { 12 }
    }

    pub(crate) fn summarise(&self) -> Result<Summary> {
        Summary::new(&self.x, &self.y)
    }

    pub(crate) fn x_at(&self, position: u64) -> Result<f64> {
        Ok(self.x.get(position)? * self.factor + self.offset)
    }

    pub(crate) fn point(&self, position: u64) -> Result<Point> {
        Ok([self.x_at(position)?, self.y.get(position)?])
    }

    /// The position of the value that is nearest to `x`.
    pub(crate) fn nearest(&self, x: f64) -> Result<u64> {
        let mut among = 0..self.len();
        if self.is_ordered {
            let next = partition_point(self.len(), |position| Ok(self.x_at(position)? < x))?;
            among = next.saturating_sub(1)..(next + 1).min(self.len());
        }
        let (mut position, mut best) = (among.start, (among.start, f64::INFINITY));
        self.read_part(among, |xs, _| {
            for distance in xs.iter().map(|own| (own - x).abs()) {
                if distance < best.1 {
                    best = (position, distance);
                }
                position += 1;
            }
        })?;
        Ok(best.0)
    }

    /// Gives `visit` the x and the y of each block in turn.
    pub(super) fn read(&self, visit: impl FnMut(&[f64], &[f64])) -> Result<()> {
        self.read_part(0..self.len(), visit)
    }

    /// Like [`read`](Self::read), but where `is_fine` accepts the x of a bucket of the summary,
    /// gives only that bucket's ends and extremes.
    pub(super) fn skim(
        &self,
        is_fine: impl Fn(Range) -> bool,
        mut visit: impl FnMut(&[f64], &[f64]),
    ) -> Result<()> {
        let Some(summary) = &self.summary else { return self.read(visit) };
        let mut unread = 0;
        for (index, bucket) in (0..).zip(&summary.buckets) {
            let [low, high] = [bucket.x.low, bucket.x.high].map(|x| x * self.factor + self.offset);
            if !bucket.x.is_empty() && is_fine(Range { low, high }) {
                self.read_part(unread..index * summary.size, &mut visit)?;
                unread = (index + 1) * summary.size;
                let ys = [bucket.first, bucket.values.low, bucket.values.high, bucket.last];
                visit(&[low, low, high, high], &ys);
            }
        }
        self.read_part(unread..self.len(), visit)
    }

    fn read_part(
        &self,
        part: ops::Range<u64>,
        mut visit: impl FnMut(&[f64], &[f64]),
    ) -> Result<()> {
        let mut xs = vec![0.0; part.end.saturating_sub(part.start).min(BLOCK) as usize];
        let mut ys = xs.clone();
        for start in part.clone().step_by(BLOCK as usize) {
            let count = (part.end - start).min(BLOCK) as usize;
            let (xs, ys) = (&mut xs[..count], &mut ys[..count]);
            self.x.read(start, xs)?;
            self.y.read(start, ys)?;
            xs.iter_mut().for_each(|x| *x = *x * self.factor + self.offset);
            visit(xs, ys);
        }
        Ok(())
    }
}
