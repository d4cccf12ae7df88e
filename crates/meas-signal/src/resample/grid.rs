//! The whole multiples of the step at which a stretch gets values.

use meas_core::{Limit, Limits, Result, Series, decimal};

use super::sampling::Sampling;
use crate::clock::rounding_slack;

/// Beyond this, a double cannot tell one multiple from the next.
const LARGEST_MULTIPLE: f64 = (1_u64 << 53) as f64;

pub(super) struct Grid {
    /// Which multiple of the step the first point is.
    pub(super) first: f64,
    /// The points, and the one after the last.
    pub(super) edges: Series,
    /// Whether the range meets the stretch, yet the stretch is too short to get any value.
    pub(super) misses: bool,
}

impl Grid {
    /// The points from `low` to `high` that lie within the stretch, or whose interval meets it.
    ///
    /// They are a slice of those of the whole stretch, so that a range changes no digit.
    pub(super) fn new(
        sampling: &Sampling,
        step: f64,
        is_of_intervals: bool,
        [low, high]: [f64; 2],
        limits: &Limits,
    ) -> Result<Self> {
        let &Sampling { first, last, slack, .. } = sampling;
        let lowest = match is_of_intervals {
            true => ((first + slack) / step).floor(),
            false => ((first - slack) / step).ceil(),
        };
        let highest = ((last + slack) / step).floor();
        let margin = |end: f64| rounding_slack(end) + rounding_slack(first);
        let from = lowest.max(((low - margin(low)) / step).ceil());
        let until = highest.min(((high + margin(high)) / step).floor());
        let is_countable = lowest.abs().max(highest.abs()) < LARGEST_MULTIPLE;
        let len = if is_countable { (until - from + 1.0) as u64 } else { u64::MAX };
        limits.check(Limit::SeriesLength, len)?;

        let skipped = if len == 0 { 0 } else { (from - lowest) as u64 };
        let end = skipped.saturating_add(len).saturating_add(1);
        // Adding 0 turns the -0 that `ceil` can give into 0.
        let whole = Series::uniform(decimal::product(lowest, step) + 0.0, step, end);
        let misses = len == 0 && first <= high && low <= last;
        Ok(Self { first: from, edges: whole.slice(skipped..end), misses })
    }

    pub(super) fn len(&self) -> u64 {
        self.edges.len() - 1
    }

    pub(super) fn points(&self) -> Series {
        self.edges.slice(0..self.len())
    }
}
