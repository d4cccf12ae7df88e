//! The extremes of a long run of values, bucket by bucket, so that it is read whole only once.
//!
//! A bucket that falls within one column of pixels gives that column the same ends and extremes as
//! its values would. Only the buckets that straddle two columns are read again, so a picture reads
//! at most one bucket for each column, at any scale, and is still exact.

use meas_core::{Result, Series};
use rayon::prelude::*;

use super::piece::BLOCK;
use crate::chart::Range;

/// With 48 bytes each, a summary stays under 7 MB. A picture then reads a hundredth of the values.
const MOST_BUCKETS: u64 = 1 << 17;
const SMALLEST_BUCKET: u64 = 256;

#[derive(Debug)]
pub(crate) struct Summary {
    /// How many values each bucket has, but for the last.
    pub(super) size: u64,
    pub(super) buckets: Vec<Bucket>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bucket {
    /// As stored.
    pub x: Range,
    pub first: f64,
    pub values: Range,
    pub last: f64,
}

impl Summary {
    /// Reads every value, on all threads. The x must never go back.
    pub(super) fn new(x: &Series, y: &Series) -> Result<Self> {
        let size = y.len().div_ceil(MOST_BUCKETS).next_power_of_two().max(SMALLEST_BUCKET);
        let (share, rule) = (size.max(BLOCK), x.as_uniform());
        let read_share = |buffer: &mut Vec<f64>, index: usize| {
            let start = index as u64 * share;
            let end = start.saturating_add(share).min(y.len());
            let mut buckets = Vec::new();
            for block in (start..end).step_by(BLOCK as usize) {
                buffer.resize((end - block).min(BLOCK) as usize, 0.0);
                y.read(block, buffer)?;
                let step = size.min(BLOCK) as usize;
                for (at, ys) in (block..).step_by(step).zip(buffer.chunks(step)) {
                    let after = at + ys.len() as u64;
                    let x = match rule {
                        Some((first, step)) => {
                            [at, after - 1].into_iter().map(|at| first + step * at as f64).collect()
                        }
                        None => x.slice(at..after).to_vec()?.into_iter().collect(),
                    };
                    let values = ys.iter().copied().collect();
                    let bucket = Bucket { x, first: ys[0], values, last: ys[ys.len() - 1] };
                    match buckets.last_mut() {
                        Some(begun) if at % size != 0 => *begun = Bucket::joined(*begun, bucket),
                        _ => buckets.push(bucket),
                    }
                }
            }
            Ok(buckets)
        };
        let shares = (0..y.len().div_ceil(share) as usize).into_par_iter();
        let shares: Vec<Vec<Bucket>> =
            shares.map_init(Vec::new, read_share).collect::<Result<_>>()?;
        Ok(Self { size, buckets: shares.concat() })
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.buckets[..])
    }
}

impl Bucket {
    fn joined(self, next: Self) -> Self {
        Self {
            x: self.x.union(next.x),
            first: self.first,
            values: self.values.union(next.values),
            last: next.last,
        }
    }
}
