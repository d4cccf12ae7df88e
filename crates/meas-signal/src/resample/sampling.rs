//! The x of the values that are to be resampled, and what one pass over it tells.

use meas_core::{Error, Result, Series};

use crate::{clock::rounding_slack, gap};

/// Start times that were stored as doubles put a steady rate up to this many seconds off its beat.
const CLOCK_NOISE: f64 = 5e-7;

#[derive(Clone)]
pub(super) struct Sampling {
    /// Finite, and never falling.
    pub(super) x: Series,
    pub(super) first: f64,
    pub(super) last: f64,
    pub(super) steady_step: Option<f64>,
    pub(super) shortest_step: f64,
    /// A longer step is a gap.
    pub(super) longest_step: f64,
    /// A value this close to a moment lies at it.
    pub(super) slack: f64,
}

impl Sampling {
    /// With no gaps.
    pub(super) fn new(x: &Series) -> Result<Self> {
        let shortest_step = shortest_step(x)?;
        let [first, last] = if x.is_empty() { [0.0; 2] } else { [x.get(0)?, x.get(x.len() - 1)?] };
        Ok(Self {
            x: x.clone(),
            first,
            last,
            steady_step: gap::steady_step(x)?,
            shortest_step,
            longest_step: f64::INFINITY,
            slack: 2.0 * (rounding_slack(first) + rounding_slack(last)),
        })
    }

    /// With gaps by the usual rule, unless `max_gap` is given.
    pub(super) fn with_gaps(mut self, max_gap: Option<f64>) -> Result<Self> {
        self.longest_step = self.slack + max_gap.map_or_else(|| gap::longest_step(&self.x), Ok)?;
        Ok(self)
    }

    /// Allows for the noise of clocks, and for an x that was stored up to `error` off.
    pub(super) fn with_noise(mut self, error: f64) -> Self {
        self.slack += self.steady_step.map_or(0.0, |step| CLOCK_NOISE.min(step * 1e-6));
        self.slack += error.min(self.shortest_step / 4.0);
        self
    }

    /// The steady step, or else the mean one.
    pub(super) fn usual_step(&self) -> Option<f64> {
        let steps = self.x.len().checked_sub(1).filter(|steps| *steps > 0)?;
        Some(self.steady_step.unwrap_or((self.last - self.first) / steps as f64))
    }

    /// Whether there is a gap between `low` and `high` that is longer than `step`.
    pub(super) fn has_gap(&self, [low, high]: [f64; 2], step: f64) -> Result<bool> {
        if self.x.as_uniform().is_some() || self.longest_step.is_infinite() {
            return Ok(false);
        }
        let mut previous = self.first;
        for block in self.x.blocks(1 << 14) {
            for x in block? {
                if x - previous > self.longest_step.max(step) && x > low && previous < high {
                    return Ok(true);
                }
                previous = x;
            }
        }
        Ok(false)
    }
}

/// The shortest step above 0. Fails unless x rises.
fn shortest_step(x: &Series) -> Result<f64> {
    if let Some((_, step)) = x.as_uniform().filter(|(_, step)| *step >= 0.0) {
        return Ok(step);
    }
    let (mut previous, mut shortest) = (f64::NEG_INFINITY, f64::INFINITY);
    for block in x.blocks(1 << 14) {
        for value in block? {
            if value < previous || !value.is_finite() {
                return Err(Error::invalid(format!("x must rise, but {value} follows {previous}")));
            }
            if value > previous {
                shortest = shortest.min(value - previous);
            }
            previous = value;
        }
    }
    Ok(shortest)
}
