//! The one rule for what is a gap, in plots and in resampling. Not part of the stable interface.

use meas_core::{Result, Series};

/// How many steps of x are looked at to tell whether the values come at a steady rate.
const SAMPLED_STEPS: u64 = 256;
/// At a steady rate, a pause of more steps than this is a gap.
const STEPS_IN_A_GAP: f64 = 3.5;

/// The longest step in `x` that is not a gap.
///
/// # Errors
///
/// If `x` cannot be read.
pub fn longest_step(x: &Series) -> Result<f64> {
    Ok(steady_step(x)?.map_or(f64::INFINITY, |step| step * STEPS_IN_A_GAP))
}

/// The usual step, if most of the first steps are close to it.
///
/// Values that are logged when they change have none, and their pauses are not gaps.
pub(crate) fn steady_step(x: &Series) -> Result<Option<f64>> {
    if let Some((_, step)) = x.as_uniform() {
        return Ok((step > 0.0).then_some(step));
    }
    let steps = first_steps(x)?;
    Ok(median(&steps).filter(|&median| {
        let close = steps.iter().filter(|&&step| (step - median).abs() < median / 4.0).count();
        close * 5 >= steps.len() * 4
    }))
}

/// The median of the first steps, be they steady or not.
pub(crate) fn median_step(x: &Series) -> Result<Option<f64>> {
    Ok(median(&first_steps(x)?))
}

/// From the shortest to the longest.
fn first_steps(x: &Series) -> Result<Vec<f64>> {
    let first = x.slice(0..SAMPLED_STEPS).to_vec()?;
    let mut steps: Vec<f64> = first.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_by(f64::total_cmp);
    Ok(steps)
}

fn median(sorted: &[f64]) -> Option<f64> {
    sorted.get(sorted.len().saturating_sub(1) / 2).copied()
}
