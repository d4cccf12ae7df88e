//! The mean, the least or the greatest of the values in each interval, in one pass.

use std::ops::Range;

use meas_core::{Result, SampleType, Series, Source};

use super::{method::Method, sampling::Sampling};
use crate::points::{for_each_block, positions_within};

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
        let count = edges.len() - 1;
        let x = &self.sampling.x;
        let positions = positions_within(x, edges[0], edges[count].next_down())?;

        let mut totals = vec![Total::EMPTY; count];
        let (mut current, mut inside) = (0, 0);
        for_each_block(x, &self.y, positions, |mut xs, mut ys| {
            while !xs.is_empty() && current < count {
                inside = count_below(xs, edges[current + 1], inside);
                totals[current].add(self.method, &ys[..inside]);
                (xs, ys) = (&xs[inside..], &ys[inside..]);
                current += usize::from(!xs.is_empty());
            }
            Ok(())
        })?;
        Ok(totals.iter().map(Total::result).collect::<Vec<f64>>().into())
    }
}

/// How many of the rising `xs` lie below `edge`. At a steady rate, the last count is a good `guess`.
fn count_below(xs: &[f64], edge: f64, guess: usize) -> usize {
    match xs.get(guess.saturating_sub(1)..=guess) {
        Some(&[last, next]) if last < edge && edge <= next => guess,
        _ => xs.iter().position(|x| *x >= edge).unwrap_or(xs.len()),
    }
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
        let present = values.iter().copied().filter(|value| !value.is_nan());
        match method {
            Method::Min => self.value = present.fold(self.value, f64::min),
            Method::Max => self.value = present.fold(self.value, f64::max),
            _ => {
                if let (0, Some(first)) = (self.count, present.clone().next()) {
                    self.value = if first.is_finite() { first } else { 0.0 };
                }
                for value in present {
                    self.sum += value - self.value;
                    self.count += 1;
                }
            }
        }
    }

    fn result(&self) -> f64 {
        if self.count == 0 { self.value } else { self.value + self.sum / self.count as f64 }
    }
}
