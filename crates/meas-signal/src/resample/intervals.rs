//! The mean, the least or the greatest of the values in each interval, in one pass.

use std::ops::Range;

use meas_core::{Result, SampleType, Series, Source};

use super::{method::Method, sampling::Sampling};
use crate::points::positions_within;

/// This many values fit the first-level cache.
const BLOCK: u64 = 2048;

/// One value for each interval from one of `edges` up to the next; missing where it holds none.
pub(super) fn summed_up(sampling: &Sampling, y: Series, edges: &Series, method: Method) -> Series {
    let intervals = Intervals { sampling: sampling.clone(), y, edges: edges.clone(), method };
    Series::lazy(intervals, SampleType::F64, edges.len() - 1)
}

struct Intervals {
    sampling: Sampling,
    y: Series,
    edges: Series,
    method: Method,
}

impl Source for Intervals {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        // A value that rounding has put just before an edge belongs after it.
        let mut edges = self.edges.slice(range.start..range.end + 1).to_vec()?;
        edges.iter_mut().for_each(|edge| *edge -= self.sampling.slack);
        let positions = first_positions(&self.sampling.x, &edges)?;
        let end = positions[positions.len() - 1];
        // A channel that has the new rate already.
        if positions.array_windows().all(|[first, next]| first + 1 == *next) {
            return Ok(self.y.slice(positions[0]..end));
        }

        let (mut buffer, mut held) = (Vec::new(), 0..0);
        let mut results = Vec::with_capacity(edges.len());
        for &[first, next] in positions.array_windows() {
            let mut total = Total::EMPTY;
            // Blocks count from the interval's start, so a sum does not depend on what else is read.
            let mut start = first;
            while start < next {
                let stop = next.min(start + BLOCK);
                if stop > held.end {
                    held = start..end.min(start + BLOCK);
                    buffer.resize((held.end - start) as usize, 0.0);
                    self.y.read(start, &mut buffer)?;
                }
                total.add(
                    self.method,
                    &buffer[(start - held.start) as usize..(stop - held.start) as usize],
                );
                start = stop;
            }
            results.push(total.result());
        }
        Ok(results.into())
    }
}

/// For each of the rising `edges`, how many values of the rising `x` lie below it.
fn first_positions(x: &Series, edges: &[f64]) -> Result<Vec<u64>> {
    if let Some((first, step)) = x.as_uniform().filter(|(_, step)| *step > 0.0) {
        // Rounds up without a call, and through `i64`, for which processors have an instruction.
        let below = |steps: f64| {
            let whole = steps as i64;
            whole.saturating_add(i64::from(steps > whole as f64)).max(0) as u64
        };
        return Ok(edges.iter().map(|edge| below((edge - first) / step).min(x.len())).collect());
    }
    let within = positions_within(x, edges[0], edges[edges.len() - 1].next_down())?;
    let (mut positions, mut passed) = (Vec::with_capacity(edges.len()), within.start);
    for block in x.slice(within.clone()).blocks(BLOCK as usize) {
        for value in block? {
            while edges.get(positions.len()).is_some_and(|edge| *edge <= value) {
                positions.push(passed);
            }
            passed += 1;
        }
    }
    positions.resize(edges.len(), within.end);
    Ok(positions)
}

#[derive(Clone, Copy)]
struct Total {
    /// The extreme so far. For a mean, the first value.
    value: f64,
    /// Of the differences from the first value: they keep their digits, and a constant stays itself.
    sum: f64,
    count: u64,
}

impl Total {
    const EMPTY: Self = Self { value: f64::NAN, sum: 0.0, count: 0 };

    /// Missing values do not count.
    fn add(&mut self, method: Method, values: &[f64]) {
        let present = || values.iter().copied().filter(|value| !value.is_nan());
        match method {
            Method::Min => self.value = present().fold(self.value, f64::min),
            Method::Max => self.value = present().fold(self.value, f64::max),
            _ => {
                if let (0, Some(first)) = (self.count, present().next()) {
                    self.value = if first.is_finite() { first } else { 0.0 };
                }
                let (sum, count) = match sum_above(values, self.value) {
                    sum if sum.is_nan() => {
                        (present().map(|one| one - self.value).sum(), present().count())
                    }
                    sum => (sum, values.len()),
                };
                self.sum += sum;
                self.count += count as u64;
            }
        }
    }

    fn result(&self) -> f64 {
        if self.sum == 0.0 { self.value } else { self.value + self.sum / self.count as f64 }
    }
}

/// In lanes that the compiler turns into vectors.
fn sum_above(values: &[f64], base: f64) -> f64 {
    let (whole, rest) = values.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    for four in whole {
        lanes.iter_mut().zip(four).for_each(|(lane, value)| *lane += value - base);
    }
    rest.iter()
        .fold((lanes[0] + lanes[2]) + (lanes[1] + lanes[3]), |sum, value| sum + (value - base))
}
