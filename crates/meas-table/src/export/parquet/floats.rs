//! Writes a column of floats as plain pages, a block at a time.
//!
//! Such a page is the values as they lie in memory. The general encoder gives the same, but takes
//! levels and bounds a value at a time, and no setting turns that off.

use meas_core::{Result, SampleType, Series};
use parquet::{
    basic::{Encoding, Type},
    file::statistics::{Statistics, ValueStatistics},
    schema::types::ColumnDescPtr,
};

use super::chunk::{Chunk, Finished, all_present, push_packed_head, with_length};
use crate::table::{Batch, Cells, Data};

/// A page is copied a few times, and should stay in the cache meanwhile.
const PAGE_ROWS: u64 = 1 << 15;

/// The encoded chunk, if the column is of floats, with a value or NaN in every row.
pub(super) fn encode(
    group: &[Batch],
    column: usize,
    descriptor: ColumnDescPtr,
) -> Result<Option<Finished>> {
    let parts = group.iter().map(|batch| match &batch.columns[column] {
        Cells { data: Data::Numbers(series), present: None } => Some(series.clone()),
        _ => None,
    });
    let Some(all) = parts.collect::<Option<Vec<_>>>().map(Series::concat) else { return Ok(None) };
    let (chunk, statistics) = match (descriptor.physical_type(), all.sample_type()) {
        (Type::DOUBLE, _) => {
            let (chunk, bounds) = pages(&all, Series::read, f64::to_le_bytes)?;
            (chunk, Statistics::Double(bounds))
        }
        (Type::FLOAT, SampleType::F32) => {
            let (chunk, bounds) = pages(&all, Series::read_stored, f32::to_le_bytes)?;
            (chunk, Statistics::Float(bounds))
        }
        _ => return Ok(None),
    };
    Ok(Some(chunk.finish(descriptor, statistics)))
}

fn pages<T: Copy + PartialOrd + From<f32>, const WIDTH: usize>(
    all: &Series,
    read: impl Fn(&Series, u64, &mut [T]) -> Result<()>,
    to_bytes: impl Fn(T) -> [u8; WIDTH],
) -> Result<(Chunk, ValueStatistics<T>)> {
    // With room for the pages' headers.
    let mut chunk = Chunk::with_capacity(all.len() as usize * WIDTH * 257 / 256 + 64);
    let (mut values, mut body, mut bounds, mut nulls) = (Vec::new(), Vec::new(), Bounds::new(), 0);
    for start in (0..all.len()).step_by(PAGE_ROWS as usize) {
        let rows = PAGE_ROWS.min(all.len() - start) as usize;
        values.resize(rows, 0.0.into());
        read(all, start, &mut values)?;
        body.clear();
        // A fold, since a search that can stop early does not vectorise.
        if values.iter().fold(true, |all, value| all & is_number(value)) {
            body.extend(all_present(rows));
        } else {
            body.extend(levels(&values));
            values.retain(is_number);
            nulls += (rows - values.len()) as u64;
        }
        bounds.add(&values);
        body.extend(values.iter().flat_map(|&value| to_bytes(value)));
        chunk.add_rows(&body, rows, Encoding::PLAIN)?;
    }
    let [min, max] = bounds.ends().map(|end| (nulls < all.len()).then_some(end));
    Ok((chunk, ValueStatistics::new(min, max, None, Some(nulls), false).with_nan_count(Some(0))))
}

/// Only NaN has no order.
#[inline]
fn is_number<T: PartialOrd>(value: &T) -> bool {
    value.partial_cmp(value).is_some()
}

/// A bit for each row, the first in the lowest.
fn levels<T: PartialOrd>(values: &[T]) -> Vec<u8> {
    let mut levels = Vec::new();
    push_packed_head(&mut levels, values.len());
    let bits =
        |eight: &[T]| eight.iter().rfold(0, |bits, one| bits << 1 | u8::from(is_number(one)));
    levels.extend(values.chunks(8).map(bits));
    with_length(&levels)
}

/// The least and the greatest so far, in lanes that the compiler turns into vectors.
struct Bounds<T>([T; 16], [T; 16]);

impl<T: Copy + PartialOrd + From<f32>> Bounds<T> {
    fn new() -> Self {
        Self([f32::INFINITY.into(); 16], [f32::NEG_INFINITY.into(); 16])
    }

    fn add(&mut self, values: &[T]) {
        let (mut least, mut greatest) = (self.0, self.1);
        let mut widen = |values: &[T]| {
            for ((least, greatest), &value) in least.iter_mut().zip(&mut greatest).zip(values) {
                (*least, *greatest) = (lesser(value, *least), greater(value, *greatest));
            }
        };
        let (whole, rest) = values.as_chunks::<16>();
        whole.iter().for_each(|values| widen(values));
        widen(rest);
        *self = Self(least, greatest);
    }

    fn ends(self) -> [T; 2] {
        [self.0.into_iter().fold(self.0[0], lesser), self.1.into_iter().fold(self.1[0], greater)]
    }
}

fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

fn greater<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}
