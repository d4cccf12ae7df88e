//! Filters and resamples at once, for any ratio of steps and for uneven x.
//!
//! Each result is the integral of the values times the [kernel](super::kernel) centred on it. Within
//! one new step the kernel is a polynomial, so the values of that step enter only through their sums
//! with each basis polynomial (a transposed Farrow structure). A value thus costs the same, and no
//! memory, however many there are to a step.
//!
//! Near an end, a gap or a missing value, the kernel shrinks so that it stays symmetric and keeps its
//! stopband. In the last three steps none fits, and the result lies on a weighted straight line
//! through the values nearby, which has no delay either.

use std::ops::Range;

use meas_core::{Result, SampleType, Series, Source};

use super::{
    kernel::{self, LONGEST_REACH, SHORTEST_REACH, TERMS, Terms},
    sampling::Sampling,
};
use crate::points::{for_each_block, positions_within};

/// The most results that are worked out at a time.
const BATCH: u64 = 4096;
/// Where values are lacking, the line between their neighbours is sampled this often in a step.
const FILLS_PER_STEP: f64 = 4.0;

/// The filtered values at `len` multiples of `step`, from the `first` multiple on.
pub(super) fn filtered(sampling: &Sampling, y: Series, step: f64, first: f64, len: u64) -> Series {
    Series::lazy(Lowpass { sampling: sampling.clone(), y, step, first }, SampleType::F64, len)
}

struct Lowpass {
    sampling: Sampling,
    y: Series,
    step: f64,
    first: f64,
}

impl Source for Lowpass {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let Self { sampling, step, .. } = self;
        let count = (range.end - range.start).min(BATCH) as usize;
        let first = self.first + range.start as f64;
        let mut sums = Sums {
            first: first - LONGEST_REACH as f64,
            values: vec![[0.0; TERMS]; count + 2 * LONGEST_REACH],
            weights: vec![[0.0; TERMS]; count + 2 * LONGEST_REACH],
            runs: Vec::new(),
            latest: None,
            longest_step: sampling.longest_step / step,
            longest_unfilled: (sampling.steady_step.unwrap_or(0.0) * 1.5 / step)
                .max(FILLS_PER_STEP.recip()),
        };
        // A value's weight depends on its neighbours, so there is one more on either side.
        let within =
            positions_within(&sampling.x, (sums.first - 1.0) * step, (sums.end() + 1.0) * step)?;
        let positions = within.start.saturating_sub(1)..(within.end + 1).min(self.y.len());
        for_each_block(&sampling.x, &self.y, positions, |xs, ys| {
            xs.iter().zip(ys).for_each(|(x, y)| sums.push(x / step, *y));
            Ok(())
        })?;
        sums.end_run();
        let result = |index: usize| sums.result(index + LONGEST_REACH, sampling.slack / step);
        Ok((0..count).map(result).collect::<Vec<f64>>().into())
    }
}

#[derive(Clone, Copy)]
struct Point {
    t: f64,
    y: f64,
    /// Half the way from the point before, as the trapezoid rule has it.
    weight: f64,
}

/// For each step, the weighted sums of the basis polynomials. Time is in steps.
struct Sums {
    first: f64,
    values: Vec<Terms>,
    weights: Vec<Terms>,
    /// The ends of each stretch with no gap and no missing value.
    runs: Vec<[f64; 2]>,
    /// Still waits for the second half of its weight.
    latest: Option<Point>,
    longest_step: f64,
    longest_unfilled: f64,
}

impl Sums {
    fn end(&self) -> f64 {
        self.first + self.values.len() as f64
    }

    fn push(&mut self, t: f64, y: f64) {
        if !y.is_finite() {
            return self.end_run();
        }
        let Some(from) = self.latest.filter(|latest| t - latest.t <= self.longest_step) else {
            self.end_run();
            self.runs.push([t, t]);
            self.latest = Some(Point { t, y, weight: 0.0 });
            return;
        };
        let mut part = t - from.t;
        if part > self.longest_unfilled {
            let parts = (part * FILLS_PER_STEP).ceil();
            part /= parts;
            let [lowest, highest] =
                [self.first, self.end()].map(|end| ((end - from.t) / part).floor());
            for index in lowest.max(1.0) as u64..(highest + 1.0).min(parts) as u64 {
                let share = index as f64 / parts;
                self.add(from.t + (t - from.t) * share, from.y + (y - from.y) * share, part);
            }
        }
        self.add(from.t, from.y, from.weight + part / 2.0);
        self.latest = Some(Point { t, y, weight: part / 2.0 });
    }

    fn end_run(&mut self) {
        if let Some((latest, run)) = self.latest.take().zip(self.runs.last_mut()) {
            run[1] = latest.t;
            // A value that stands alone has no width, but must count for something.
            let weight = if run[0] == run[1] { 1e-6 } else { latest.weight };
            self.add(latest.t, latest.y, weight);
        }
    }

    fn add(&mut self, t: f64, y: f64, weight: f64) {
        if !(self.first..self.end()).contains(&t) {
            return;
        }
        // A cast, since `floor` is a call on the baseline x86-64.
        let truncated = t as i64 as f64;
        let whole = truncated - f64::from(truncated > t);
        let at = ((whole - self.first) as usize).min(self.values.len() - 1);
        let (values, weights) = (&mut self.values[at], &mut self.weights[at]);
        for (degree, term) in kernel::polynomials(t - whole).into_iter().enumerate() {
            values[degree] += term * weight * y;
            weights[degree] += term * weight;
        }
    }

    /// The result where the step at this position begins.
    fn result(&self, at: usize, slack: f64) -> f64 {
        let t = self.first + at as f64;
        let run = self.runs.get(self.runs.partition_point(|[_, end]| end + slack < t));
        let Some([begin, end]) = run.filter(|[begin, _]| begin - slack <= t) else {
            return f64::NAN;
        };
        let reach = (((t - begin).min(end - t) + slack) as usize).min(LONGEST_REACH);
        let integral = |kernel: &[Terms], sums: &[Terms]| -> f64 {
            let sums = sums[at - kernel.len() / 2..].as_flattened();
            kernel.as_flattened().iter().zip(sums).map(|(a, b)| a * b).sum()
        };
        let kernel = kernel::with_reach(reach.max(SHORTEST_REACH));
        let total = integral(kernel, &self.weights);
        let mean = integral(kernel, &self.values) / total;
        if reach >= SHORTEST_REACH {
            return mean;
        }
        let [times_t, times_t_squared] = &*kernel::MOMENTS;
        let centre = integral(times_t, &self.weights) / total;
        let variance = integral(times_t_squared, &self.weights) / total - centre * centre;
        let covariance = integral(times_t, &self.values) / total - centre * mean;
        if variance > 1e-3 { mean - centre * covariance / variance } else { mean }
    }
}
