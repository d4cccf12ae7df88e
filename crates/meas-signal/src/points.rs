//! Reads x and y together, in constant memory.

use std::ops::Range;

use meas_core::{Result, Series};

/// Two buffers of this many values fit the second-level cache.
const BLOCK: u64 = 1 << 14;

/// Gives `visit` the x and the y of each block of `range` in turn.
pub(crate) fn for_each_block(
    x: &Series,
    y: &Series,
    range: Range<u64>,
    mut visit: impl FnMut(&[f64], &[f64]) -> Result<()>,
) -> Result<()> {
    let mut xs = vec![0.0; range.end.saturating_sub(range.start).min(BLOCK) as usize];
    let mut ys = xs.clone();
    for start in range.clone().step_by(BLOCK as usize) {
        let count = (range.end - start).min(BLOCK) as usize;
        x.read(start, &mut xs[..count])?;
        y.read(start, &mut ys[..count])?;
        visit(&xs[..count], &ys[..count])?;
    }
    Ok(())
}

/// The positions in a rising `x` from `low` up to and including `high`.
pub(crate) fn positions_within(x: &Series, low: f64, high: f64) -> Result<Range<u64>> {
    let start = crate::clock::partition_point(x.len(), |at| Ok(x.get(at)? < low))?;
    let end = crate::clock::partition_point(x.len(), |at| Ok(x.get(at)? <= high))?;
    Ok(start..end.max(start))
}
