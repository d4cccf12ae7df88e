//! Marks float columns with the type-defined order, which every reader knows.
//!
//! The `parquet` crate marks them with the IEEE 754 total order and has no option against it. That
//! order is a recent member of the `ColumnOrder` union, and Polars 1.x refuses a file that has it.

use meas_core::Result;
use parquet::{
    column::writer::ColumnCloseResult,
    file::statistics::{Statistics, ValueStatistics},
};

use super::error::from_parquet;

// A `ColumnOrder` in Thrift's compact protocol: the union's member (its number, then 0xC for
// "struct"), the end of that empty struct, and the end of the union.
const TYPE_DEFINED_ORDER: [u8; ORDER_BYTES] = [0x1c, 0, 0];
const TOTAL_ORDER: [u8; ORDER_BYTES] = [0x2c, 0, 0];
pub(super) const ORDER_BYTES: usize = 3;

/// Changes the footer's list of orders. `None` if these bytes are no such list.
pub(super) fn make_type_defined(orders: &mut [u8]) -> Option<()> {
    orders.as_chunks_mut().0.iter_mut().try_for_each(|order| {
        [TYPE_DEFINED_ORDER, TOTAL_ORDER].contains(order).then(|| *order = TYPE_DEFINED_ORDER)
    })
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
