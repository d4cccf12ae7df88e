//! Finds the rule behind an evenly spaced column.

use std::ops::Range;

use meas_core::{Result, SampleType, Scale, Series, Source};

use super::table::blocks;

/// How far a rule may be from the numbers that it replaces.
#[derive(Clone, Copy)]
pub(super) enum Fit {
    Exact,
    /// Within the noise of floating point, or half of this last printed digit.
    Rounded(f64),
}

/// `x` as a uniform series if one gives the same numbers; else `x` itself.
pub(super) fn simplified(x: Series, fit: Fit) -> Result<Series> {
    let len = x.len();
    if len < 2 || x.as_uniform().is_some() {
        return Ok(x);
    }
    let (first, second, last) = (x.get(0)?, x.get(1)?, x.get(len - 1)?);
    let mean_step = (last - first) / (len - 1) as f64;
    if !(mean_step.is_finite() && mean_step > 0.0) {
        return Ok(x);
    }
    let steps = likely_steps(mean_step, second - first);
    let from_first = || steps.iter().map(|&step| Ramp { origin: first, step, skipped: 0 });
    // A part cut from a longer channel counts its steps from that channel's zero.
    let from_zero = steps.iter().filter_map(|&step| {
        let skipped = Some((first / step).round()).filter(|count| (1.0..1e15).contains(count))?;
        Some(Ramp { origin: 0.0, step, skipped: skipped as u64 })
    });

    let mut trial = Trial { x: &x, probes: vec![(len - 1, last), (1, second)] };
    let uniform = |ramp: Ramp| ramp.uniform(len);
    let exact = (from_first().map(uniform))
        .chain(in_decimals(first, second, len))
        .chain(from_zero.clone().map(uniform));
    let mut rule = trial.first_within(0.0, exact)?;
    if rule.is_none() {
        // Programs that multiply in binary print 0.30000000000000004 where they mean 0.3.
        for ramp in from_first().chain(from_zero) {
            if trial.passes(&Series::lazy(ramp, SampleType::F64, len), 0.0)? {
                return Ok(ramp.uniform(len));
            }
        }
    }
    if let (None, Fit::Rounded(digit)) = (&rule, fit) {
        let epsilon = if x.sample_type() == SampleType::F32 {
            f32::EPSILON.into()
        } else {
            4.0 * f64::EPSILON
        };
        let tolerance = digit / 2.0 + epsilon * first.abs().max(last.abs());
        // With few digits to a step, a lost row would pass for rounding.
        rule = trial.first_within(tolerance.min(mean_step / 20.0), from_first().map(uniform))?;
    }
    Ok(rule.unwrap_or(x))
}

/// The values `origin + (skipped + row) * step`. As a source, it works them out in binary.
#[derive(Clone, Copy, Debug)]
struct Ramp {
    origin: f64,
    step: f64,
    skipped: u64,
}

impl Ramp {
    fn uniform(self, len: u64) -> Series {
        let end = self.skipped + len;
        Series::uniform(self.origin, self.step, end).slice(self.skipped..end)
    }
}

impl Source for Ramp {
    fn fetch(&self, rows: Range<u64>) -> Result<Series> {
        let values = rows.map(|row| self.origin + (self.skipped + row) as f64 * self.step);
        Ok(values.collect::<Vec<f64>>().into())
    }
}

/// Round steps and round rates first, since instruments are set to those.
fn likely_steps(mean: f64, first: f64) -> Vec<f64> {
    let rounded =
        |value: f64, decimals: usize| format!("{value:.decimals$e}").parse().unwrap_or(value);
    let mut steps: Vec<f64> = (0..16)
        .flat_map(|decimals| [rounded(mean, decimals), 1.0 / rounded(1.0 / mean, decimals)])
        .chain([first, mean, mean.next_up(), mean.next_down()])
        .filter(|step| step.is_finite() && *step > 0.0)
        .collect();
    steps.dedup();
    steps
}

/// The rule for 0.1, 0.2, 0.3, whose last number is not three times the first in binary.
fn in_decimals(first: f64, second: f64, len: u64) -> Option<Series> {
    (1..=15).find_map(|decimals| {
        let divisor = 10_u64.pow(decimals) as f64;
        let [a, b] = [first, second].map(|value| (value * divisor).round());
        (a / divisor == first && b / divisor == second)
            .then(|| Series::uniform(a, b - a, len).with_scale(Scale::divided_by(divisor)))
    })
}

struct Trial<'a> {
    x: &'a Series,
    /// The values that earlier rules failed on, which spare most later ones a full pass.
    probes: Vec<(u64, f64)>,
}

impl Trial<'_> {
    fn first_within(
        &mut self,
        tolerance: f64,
        rules: impl Iterator<Item = Series>,
    ) -> Result<Option<Series>> {
        for rule in rules {
            if self.passes(&rule, tolerance)? {
                return Ok(Some(rule));
            }
        }
        Ok(None)
    }

    fn passes(&mut self, rule: &Series, tolerance: f64) -> Result<bool> {
        let is_near = |a: f64, b: f64| (a - b).abs() <= tolerance;
        for &(row, value) in &self.probes {
            if !is_near(rule.get(row)?, value) {
                return Ok(false);
            }
        }
        for rows in blocks(0..self.x.len()) {
            let (own, ruled) =
                (self.x.slice(rows.clone()).to_vec()?, rule.slice(rows.clone()).to_vec()?);
            if let Some(at) = own.iter().zip(ruled).position(|(a, b)| !is_near(*a, b)) {
                self.probes.push((rows.start + at as u64, own[at]));
                return Ok(false);
            }
        }
        Ok(true)
    }
}
