//! A run of values with its x: what is read, block by block, to draw a curve.

use meas_core::{Result, Series};
use meas_signal::gap;

use crate::chart::Range;

/// Two buffers of this many values fit the second-level cache.
const BLOCK: u64 = 1 << 14;

#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// The position of its channel among those that are drawn.
    pub channel: usize,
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
    pub(super) fn new(channel: usize, x: Series, y: Series) -> Result<Self> {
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
        Ok(Self { channel, x, y, factor: 1.0, offset: 0.0, stored_range, stored_gap, is_ordered })
    }

    /// Other values at the same x.
    pub(super) fn with_y(&self, y: Series) -> Self {
        Self { y, ..self.clone() }
    }

    /// Turns every x into `x * factor + offset`.
    pub(super) fn move_x(&mut self, factor: f64, offset: f64) {
        (self.factor, self.offset) = (self.factor * factor, self.offset * factor + offset);
    }

    pub(super) fn len(&self) -> u64 {
        self.y.len()
    }

    pub(super) fn x_range(&self) -> Range {
        let ends = [self.stored_range.low, self.stored_range.high];
        ends.into_iter().map(|x| x * self.factor + self.offset).collect()
    }

    /// The longest step in x that is not a gap.
    pub(super) fn longest_step(&self) -> f64 {
        self.stored_gap * self.factor
    }

    /// Gives `visit` the x and the y of each block in turn.
    pub(super) fn read(&self, mut visit: impl FnMut(&[f64], &[f64])) -> Result<()> {
        let mut xs = vec![0.0; self.len().min(BLOCK) as usize];
        let mut ys = xs.clone();
        for start in (0..self.len()).step_by(BLOCK as usize) {
            let count = (self.len() - start).min(BLOCK) as usize;
            let (xs, ys) = (&mut xs[..count], &mut ys[..count]);
            self.x.read(start, xs)?;
            self.y.read(start, ys)?;
            xs.iter_mut().for_each(|x| *x = *x * self.factor + self.offset);
            visit(xs, ys);
        }
        Ok(())
    }
}
