//! Marks float columns with the type-defined order, which every reader knows.
//!
//! The `parquet` crate marks them with the IEEE 754 total order and has no option against it. That
//! order is a recent member of the `ColumnOrder` union, and Polars 1.x refuses a file that has it.

use std::io::{self, Write};

use meas_core::{Error, Result};
use parquet::{
    column::writer::ColumnCloseResult,
    file::statistics::{Statistics, ValueStatistics},
};

use super::error::from_parquet;

// A `ColumnOrder` in Thrift's compact protocol: the union's member (its number, then 0xC for
// "struct"), the end of that empty struct, and the end of the union.
const TYPE_DEFINED_ORDER: [u8; 3] = [0x1c, 0, 0];
const TOTAL_ORDER: [u8; 3] = [0x2c, 0, 0];
/// What follows the orders, which are the footer's last field: its end, its length and `PAR1`.
const TRAILER_BYTES: usize = 1 + 4 + 4;

/// Passes a file through, but keeps back its end in order to change it.
pub(super) struct FooterWriter<W> {
    out: W,
    columns: usize,
    /// The latest bytes, once the footer has begun.
    tail: Option<Vec<u8>>,
}

impl<W: Write> FooterWriter<W> {
    pub(super) fn new(out: W, columns: usize) -> Self {
        Self { out, columns, tail: None }
    }

    pub(super) fn begin_footer(&mut self) {
        self.tail = Some(Vec::new());
    }

    /// From the first order to the end of the file.
    fn end_bytes(&self) -> usize {
        3 * self.columns + TRAILER_BYTES
    }

    /// Writes the rest of the footer, with the type-defined order for each column.
    pub(super) fn finish(mut self) -> Result<()> {
        let unexpected = || Error::unsupported("the Parquet footer has an unexpected form");
        let mut tail = self.tail.take().unwrap_or_default();
        let start = tail.len().checked_sub(self.end_bytes()).ok_or_else(unexpected)?;
        for order in tail[start..][..3 * self.columns].as_chunks_mut().0 {
            if ![TYPE_DEFINED_ORDER, TOTAL_ORDER].contains(order) {
                return Err(unexpected());
            }
            *order = TYPE_DEFINED_ORDER;
        }
        Ok(self.out.write_all(&tail)?)
    }
}

impl<W: Write> Write for FooterWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let kept = self.end_bytes();
        let Some(tail) = &mut self.tail else { return self.out.write(bytes) };
        if tail.len() > 2 * kept {
            self.out.write_all(tail.drain(..tail.len() - kept).as_slice())?;
        }
        tail.write(&bytes[..bytes.len().min(1 << 16)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Makes a chunk's bounds right under the type-defined order, in which the two zeros are equal.
///
/// `parquet.thrift`, under `ColumnOrder`, wants a least zero written as -0.0, a greatest as +0.0,
/// and no NaN in either. We write NaN as null, so none can get there.
pub(super) fn widen_zero_bounds(chunk: &mut ColumnCloseResult) -> Result<()> {
    let widened = match chunk.metadata.statistics() {
        Some(Statistics::Float(bounds)) => Statistics::Float(widened(bounds, [-0.0, 0.0])),
        Some(Statistics::Double(bounds)) => Statistics::Double(widened(bounds, [-0.0, 0.0])),
        _ => return Ok(()),
    };
    let builder = chunk.metadata.clone().into_builder();
    chunk.metadata = builder.set_statistics(widened).build().map_err(from_parquet)?;
    Ok(())
}

fn widened<T: Copy + PartialEq>(
    bounds: &ValueStatistics<T>,
    [negative_zero, positive_zero]: [T; 2],
) -> ValueStatistics<T> {
    let min = bounds.min_opt().map(|&min| if min == positive_zero { negative_zero } else { min });
    let max = bounds.max_opt().map(|&max| if max == positive_zero { positive_zero } else { max });
    ValueStatistics::new(min, max, None, bounds.null_count_opt(), false)
        .with_nan_count(bounds.nan_count_opt())
}
