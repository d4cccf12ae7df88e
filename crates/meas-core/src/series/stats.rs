//! Summary figures of a series.

use super::Series;
use crate::Result;

/// Fits the first-level cache, so values are summed where they were just decoded.
const BLOCK: u64 = 2048;
/// Independent accumulators, which the compiler turns into vector registers.
const LANES: usize = 8;

/// Summary figures of the scaled values that are not missing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stats {
    count: u64,
    first: f64,
    last: f64,
    min: f64,
    max: f64,
    sum: f64,
    /// What rounding has dropped from `sum`, so that a billion values lose no digits.
    lost: f64,
}

impl Series {
    /// Reads every value once, in constant memory.
    ///
    /// # Errors
    ///
    /// If a lazy source fails, as on a damaged record.
    pub fn stats(&self) -> Result<Stats> {
        let mut stats = Stats::EMPTY;
        let mut buffer = vec![0.0; self.len.min(BLOCK) as usize];
        self.for_each_piece(0, self.len, |piece| {
            for start in (0..piece.len).step_by(BLOCK as usize) {
                let block = &mut buffer[..(piece.len - start).min(BLOCK) as usize];
                piece.read(start, block)?;
                self.finish_lazy_values(block);
                stats.add(block);
            }
            Ok(())
        })?;
        Ok(stats)
    }
}

impl Stats {
    const EMPTY: Self = Self {
        count: 0,
        first: 0.0,
        last: 0.0,
        min: f64::INFINITY,
        max: f64::NEG_INFINITY,
        sum: 0.0,
        lost: 0.0,
    };

    fn add(&mut self, block: &[f64]) {
        let present = || block.iter().copied().filter(|value| !value.is_nan());
        let (Some(first), Some(last)) = (present().next(), present().next_back()) else { return };
        if self.count == 0 {
            self.first = first;
        }
        self.last = last;

        let (mut mins, mut maxes, mut sums) = ([self.min; LANES], [self.max; LANES], [0.0; LANES]);
        let mut add_row = |row: &[f64]| {
            for (lane, &value) in row.iter().enumerate() {
                // A comparison with NaN is false, which skips it.
                mins[lane] = if value < mins[lane] { value } else { mins[lane] };
                maxes[lane] = if value > maxes[lane] { value } else { maxes[lane] };
                sums[lane] += value;
            }
        };
        let (rows, rest) = block.as_chunks::<LANES>();
        rows.iter().for_each(|row| add_row(row));
        add_row(rest);
        self.min = mins.into_iter().fold(self.min, f64::min);
        self.max = maxes.into_iter().fold(self.max, f64::max);

        let sum: f64 = sums.iter().sum();
        let (count, sum) =
            if sum.is_nan() { (present().count(), present().sum()) } else { (block.len(), sum) };
        self.count += count as u64;
        let total = self.sum + sum;
        let (large, small) =
            if self.sum.abs() >= sum.abs() { (self.sum, sum) } else { (sum, self.sum) };
        self.lost += (large - total) + small;
        self.sum = total;
    }

    fn if_any(&self, figure: f64) -> Option<f64> {
        (self.count > 0).then_some(figure)
    }

    /// How many values are not missing.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The first value that is not missing.
    pub fn first(&self) -> Option<f64> {
        self.if_any(self.first)
    }

    /// The last value that is not missing.
    pub fn last(&self) -> Option<f64> {
        self.if_any(self.last)
    }

    /// The smallest value.
    pub fn min(&self) -> Option<f64> {
        self.if_any(self.min)
    }

    /// The largest value.
    pub fn max(&self) -> Option<f64> {
        self.if_any(self.max)
    }

    /// The sum; 0 if there are no values.
    pub fn sum(&self) -> f64 {
        if self.sum.is_finite() { self.sum + self.lost } else { self.sum }
    }

    /// The average.
    pub fn mean(&self) -> Option<f64> {
        self.if_any(self.sum() / self.count as f64)
    }
}
