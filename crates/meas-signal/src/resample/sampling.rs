//! The x of the values that are to be resampled, and what one pass over it tells.

use meas_core::{Error, Result, Series};

use crate::{clock::rounding_slack, gap};

/// Start times that were stored as doubles put a steady rate up to this many seconds off its beat.
const CLOCK_NOISE: f64 = 5e-7;
/// A rate counts once it has lasted this many steps, so that a stray value is no change of rate.
const STEPS_IN_A_RUN: u32 = 16;
/// A run whose steps are below this share of the usual ones is at another rate, and not just jitter.
const FASTER: f64 = 0.75;
/// At no steady rate, a pause of this many median steps is bridged, but not without a word.
const STEPS_IN_A_LONG_PAUSE: f64 = 50.0;

#[derive(Clone)]
pub(super) struct Sampling {
    /// Finite, and never falling.
    pub(super) x: Series,
    pub(super) first: f64,
    pub(super) last: f64,
    pub(super) steady_step: Option<f64>,
    pub(super) shortest_step: f64,
    /// The mean step of the fastest run, as where a recorder was set to a higher rate later on.
    fastest_run: f64,
    /// A longer step is a gap.
    pub(super) longest_step: f64,
    /// A value this close to a moment lies at it.
    pub(super) slack: f64,
}

impl Sampling {
    /// With no gaps.
    pub(super) fn new(x: &Series) -> Result<Self> {
        let [shortest_step, fastest_run] = shortest_steps(x)?;
        let [first, last] = if x.is_empty() { [0.0; 2] } else { [x.get(0)?, x.get(x.len() - 1)?] };
        Ok(Self {
            x: x.clone(),
            first,
            last,
            steady_step: gap::steady_step(x)?,
            shortest_step,
            fastest_run,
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

    /// The steady step or else the mean one, unless a part is clearly faster: then that part's.
    pub(super) fn usual_step(&self) -> Option<f64> {
        let steps = self.x.len().checked_sub(1).filter(|steps| *steps > 0)?;
        let usual = self.steady_step.unwrap_or((self.last - self.first) / steps as f64);
        Some(if self.fastest_run < usual * FASTER { self.fastest_run } else { usual })
    }

    /// Whether there is a gap between the `ends` that is longer than `step`.
    pub(super) fn has_gap(&self, ends: [f64; 2], step: f64) -> Result<bool> {
        self.has_pause(ends, self.longest_step.max(step))
    }

    /// Whether a pause that looks like an outage is no gap, for want of a steady rate.
    pub(super) fn bridges_long_pause(&self, ends: [f64; 2], step: f64) -> Result<bool> {
        match gap::median_step(&self.x)? {
            Some(median) if median > 0.0 && self.steady_step.is_none() => {
                self.has_pause(ends, (median * STEPS_IN_A_LONG_PAUSE).max(step))
            }
            _ => Ok(false),
        }
    }

    fn has_pause(&self, [low, high]: [f64; 2], longer_than: f64) -> Result<bool> {
        if self.x.as_uniform().is_some() || longer_than.is_infinite() {
            return Ok(false);
        }
        let mut previous = self.first;
        for block in self.x.blocks(1 << 14) {
            for x in block? {
                if x - previous > longer_than && x > low && previous < high {
                    return Ok(true);
                }
                previous = x;
            }
        }
        Ok(false)
    }
}

/// The shortest step above 0, and the shortest mean step of a run of those. Fails unless x rises.
fn shortest_steps(x: &Series) -> Result<[f64; 2]> {
    if let Some((_, step)) = x.as_uniform().filter(|(_, step)| *step >= 0.0) {
        return Ok([step; 2]);
    }
    let (mut previous, mut shortest) = (f64::NEG_INFINITY, f64::INFINITY);
    let (mut run_begin, mut run_steps, mut fastest_run) = (f64::NEG_INFINITY, 0, f64::INFINITY);
    for block in x.blocks(1 << 14) {
        for value in block? {
            if value < previous || !value.is_finite() {
                return Err(Error::invalid(format!("x must rise, but {value} follows {previous}")));
            }
            if value > previous {
                shortest = shortest.min(value - previous);
                if run_steps == 0 {
                    fastest_run = fastest_run.min((value - run_begin) / f64::from(STEPS_IN_A_RUN));
                    run_begin = value;
                }
                run_steps = (run_steps + 1) % STEPS_IN_A_RUN;
            }
            previous = value;
        }
    }
    Ok([shortest, fastest_run])
}
