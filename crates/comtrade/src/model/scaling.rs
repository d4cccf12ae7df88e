//! Chooses the scale that a new channel's values are stored with.

use std::ops::Range;

use meas_core::{Error, Result, SampleType, Scale, Series, Source};

use super::{channel::Analog, description::ASCII_MISSING};
use crate::{DataType, Revision};

/// A channel's stored samples.
pub(crate) struct Scaled {
    pub(crate) samples: Series,
    /// Whether they give the values back exactly.
    pub(crate) is_exact: bool,
}

/// The largest magnitude of a stored integer, short of the marker for a missing one.
pub(crate) fn largest_sample(revision: Revision, data_type: DataType) -> f64 {
    match data_type {
        DataType::Binary => i16::MAX.into(),
        DataType::Ascii if revision < Revision::Y2013 => ASCII_MISSING - 1.0,
        _ => i32::MAX.into(),
    }
}

/// Sets the channel's scale and range. Integers that fit keep the scale that they have.
pub(crate) fn scale(
    channel: &mut Analog,
    values: Series,
    revision: Revision,
    data_type: DataType,
) -> Result<Scaled> {
    let stats = values.stats()?;
    let [min, max] = [stats.min(), stats.max()].map(|end| end.unwrap_or(0.0));
    let name = &channel.name;
    if !(max - min).is_finite() {
        let cause = format!("COMTRADE cannot hold the infinite values of {name:?}");
        return Err(Error::invalid(cause));
    }
    if data_type == DataType::Float32 {
        // The lowest float stands for a missing value.
        if min as f32 <= f32::MIN || max > f32::MAX.into() {
            let cause = format!("32-bit floats cannot hold the values of {name:?}");
            return Err(Error::invalid(cause));
        }
        return floats(channel, values);
    }

    let lowest = -largest_sample(revision, data_type);
    // In text, 99999 can stand for a missing value only where it lies outside the range.
    let needs_marker = data_type == DataType::Ascii && stats.count() < values.len();
    let highest = if needs_marker { ASCII_MISSING - 1.0 } else { -lowest };
    let mut own_scale = linear_scale(&values).filter(|&(factor, offset)| {
        let fits = |end: f64| (lowest..=highest).contains(&((end - offset) / factor).round());
        fits(min) && fits(max)
    });
    // A format with no marker for a missing value holds such integers as floats.
    if own_scale.is_some()
        && values.sample_type().is_float()
        && !all_stored(&values, |stored| stored.fract() == 0.0)?
    {
        own_scale = None;
    }
    let step = (max - min) / (highest - lowest);
    let ((factor, offset), is_exact) = match own_scale {
        Some(scale) => (scale, true),
        None if step == 0.0 => ((1.0, min), min == max),
        None => ((step, min / 2.0 + max / 2.0 - step * lowest.midpoint(highest)), false),
    };
    let integers = Integers { values, factor, offset, lowest, highest };
    let [one, other] = [min, max].map(|end| integers.sample(end));
    (channel.factor, channel.offset) = (factor, offset);
    (channel.min, channel.max) = (Some(one.min(other)), Some(one.max(other)));
    let len = integers.values.len();
    Ok(Scaled { samples: Series::lazy(integers, SampleType::F64, len), is_exact })
}

/// Floats keep the scale that they have, if the values themselves need more than 32 bits.
fn floats(channel: &mut Analog, mut values: Series) -> Result<Scaled> {
    let fits = |number: f64| number.is_nan() || f64::from(number as f32) == number;
    let mut is_exact = all_values(&values, fits)?;
    (channel.factor, channel.offset) = (1.0, 0.0);
    if !is_exact
        && let Some(scale) = linear_scale(&values)
        && all_stored(&values, fits)?
    {
        (channel.factor, channel.offset) = scale;
        (values, is_exact) = (values.with_scale(None), true);
    }
    let (stats, len) = (values.stats()?, values.len());
    channel.min = Some(stats.min().unwrap_or(0.0).floor() + 0.0);
    channel.max = Some(stats.max().unwrap_or(0.0).ceil() + 0.0);
    Ok(Scaled { samples: Series::lazy(Floats(values), SampleType::F32, len), is_exact })
}

fn linear_scale(values: &Series) -> Option<(f64, f64)> {
    values.scale().map_or(Some((1.0, 0.0)), Scale::as_linear)
}

/// Whether it holds for each stored number that is not missing.
fn all_stored(values: &Series, holds: impl Fn(f64) -> bool) -> Result<bool> {
    all_values(&values.clone().with_scale(None), |stored| stored.is_nan() || holds(stored))
}

pub(crate) fn all_values(values: &Series, holds: impl Fn(f64) -> bool) -> Result<bool> {
    for block in values.blocks(1 << 14) {
        if !block?.into_iter().all(&holds) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whole numbers as `f64`, so that a missing one stays NaN.
struct Integers {
    values: Series,
    factor: f64,
    offset: f64,
    lowest: f64,
    highest: f64,
}

impl Integers {
    fn sample(&self, value: f64) -> f64 {
        // Adding zero turns -0 into 0.
        ((value - self.offset) / self.factor).round().clamp(self.lowest, self.highest) + 0.0
    }
}

impl Source for Integers {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let mut values = self.values.slice(range).to_vec()?;
        values.iter_mut().for_each(|value| *value = self.sample(*value));
        Ok(values.into())
    }
}

struct Floats(Series);

impl Source for Floats {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let values = self.0.slice(range).to_vec()?;
        Ok(values.into_iter().map(|value| value as f32).collect::<Vec<_>>().into())
    }
}
