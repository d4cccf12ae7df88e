//! The values between points, lazily.

use std::ops::Range;

use meas_core::{Result, SampleType, Series, Source};

use super::{between::Between, sampling::Sampling};
use crate::clock::partition_point;

/// The most points that are read at a time.
const WINDOW: u64 = 2048;

/// The values of the curve through `x` and `y` at each of `targets`; missing outside the curve.
///
/// # Errors
///
/// If `x` cannot be read, or does not rise.
pub fn interpolated(x: &Series, y: Series, targets: &Series, between: Between) -> Result<Series> {
    Ok(at(&Sampling::new(x)?, y, targets, between))
}

/// Like [`interpolated`], and missing in gaps too.
pub(super) fn at(sampling: &Sampling, y: Series, targets: &Series, between: Between) -> Series {
    let curve = Curve { sampling: sampling.clone(), y, targets: targets.clone(), between };
    Series::lazy(curve, SampleType::F64, targets.len())
}

struct Curve {
    sampling: Sampling,
    y: Series,
    targets: Series,
    between: Between,
}

impl Source for Curve {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let mut values = self.targets.slice(range).to_vec()?;
        let slack = self.sampling.slack;
        // A table of many columns asks for a few rows at a time, so nothing is read ahead.
        let farthest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let end = self.points_up_to(farthest + slack)? + 1;
        let mut window = Window::default();
        for value in &mut values {
            if !window.covers(*value + slack) {
                window = self.window_at(*value + slack, end)?;
            }
            *value = self.value_at(*value, &mut window);
        }
        Ok(values.into())
    }
}

/// Some consecutive points of the curve.
#[derive(Default)]
struct Window {
    x: Vec<f64>,
    y: Vec<f64>,
    is_first: bool,
    is_last: bool,
    /// How many points lie at or before the latest target.
    passed: usize,
}

impl Window {
    fn covers(&self, reach: f64) -> bool {
        let (Some(&first), Some(&last)) = (self.x.first(), self.x.last()) else {
            return self.is_last;
        };
        (self.is_first || first <= reach) && (self.is_last || reach < last)
    }
}

impl Curve {
    fn points_up_to(&self, reach: f64) -> Result<u64> {
        let x = &self.sampling.x;
        partition_point(x.len(), |at| Ok(x.get(at)? <= reach))
    }

    fn window_at(&self, reach: f64, end: u64) -> Result<Window> {
        let start = self.points_up_to(reach)?.saturating_sub(1);
        let end = end.min(start + WINDOW);
        Ok(Window {
            x: self.sampling.x.slice(start..end).to_vec()?,
            y: self.y.slice(start..end).to_vec()?,
            is_first: start == 0,
            is_last: end >= self.y.len(),
            passed: 0,
        })
    }

    fn value_at(&self, target: f64, window: &mut Window) -> f64 {
        let Sampling { slack, longest_step, .. } = self.sampling;
        let is_passed = |x: &f64| *x <= target + slack;
        if !window.x[..window.passed].last().is_none_or(is_passed) {
            window.passed = 0;
        }
        window.passed += window.x[window.passed..].iter().take_while(|x| is_passed(x)).count();
        let Some(at) = window.passed.checked_sub(1) else { return f64::NAN };
        let (x, y) = (window.x[at], window.y[at]);
        if target - x <= slack {
            return y;
        }
        let Some(next) = window.x.get(at + 1).filter(|next| *next - x <= longest_step) else {
            return f64::NAN;
        };
        match self.between {
            Between::Hold => y,
            Between::Line => y + (window.y[at + 1] - y) * (target - x) / (next - x),
            Between::Arc(circle) => circle.between(y, window.y[at + 1], (target - x) / (next - x)),
        }
    }
}
