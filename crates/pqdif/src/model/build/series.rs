//! New series, and the storage method that suits each.

use std::ops::Range;

use meas_core::{Error, Result, SampleType, Scale, Series, Source, Timestamp};

use super::extras::{Extras, check_zone, stored_time, tag_setters};
use crate::{
    element::{Collection, Vector},
    ids::{Characteristic, StorageMethod, Unit, ValueType},
    model::values::flattened,
    physical_type::PhysicalType,
    tag::Tag,
};

/// One series for a [`NewChannel`](super::NewChannel).
///
/// The values keep their stored type and linear scale where PQDIF has them, evenly spaced ones
/// become an increment, and all others are stored scaled, as `f64`.
#[derive(Clone, Debug)]
pub struct NewSeries {
    pub(super) value_type: ValueType,
    data: Data,
    extras: Extras,
}

#[derive(Clone, Debug)]
enum Data {
    Real(Series),
    Complex(Box<Interleaved>),
    Times(Vec<Timestamp>),
}

tag_setters!(NewSeries, "It goes in the definition if it belongs there, else in the instance.");

impl NewSeries {
    /// A series of real values.
    pub fn new(
        value_type: ValueType,
        unit: Unit,
        characteristic: Characteristic,
        values: impl Into<Series>,
    ) -> Self {
        Self { value_type, data: Data::Real(values.into()), extras: Extras::default() }
            .with_tag(Tag::VALUE_TYPE_ID, value_type)
            .with_tag(Tag::QUANTITY_UNITS_ID, unit)
            .with_tag(Tag::QUANTITY_CHARACTERISTIC_ID, characteristic)
    }

    /// A time axis in seconds after the observation's start.
    pub fn seconds(values: impl Into<Series>) -> Self {
        Self::new(ValueType::TIME, Unit::SECONDS, Characteristic::INSTANTANEOUS, values)
    }

    /// A time axis of clock times. They need a zone if the observation's start has one, and else none.
    pub fn timestamps(times: impl IntoIterator<Item = Timestamp>) -> Self {
        let axis =
            Self::seconds(Series::missing(0)).with_tag(Tag::QUANTITY_UNITS_ID, Unit::TIMESTAMP);
        Self { data: Data::Times(times.into_iter().collect()), ..axis }
    }

    /// Makes the values complex, with as many imaginary parts.
    #[must_use]
    pub fn with_imaginary(mut self, imaginary: impl Into<Series>) -> Self {
        let real = match self.data {
            Data::Real(real) => real,
            Data::Complex(parts) => parts.real,
            Data::Times(_) => {
                self.extras.fail(Error::invalid("timestamps have no imaginary part"));
                return self;
            }
        };
        Self {
            data: Data::Complex(Box::new(Interleaved { real, imaginary: imaginary.into() })),
            ..self
        }
    }

    /// Sets the nominal value, such as 230 for a voltage.
    #[must_use]
    pub fn with_nominal(self, nominal: f64) -> Self {
        self.with_tag(Tag::SERIES_NOMINAL_QUANTITY, nominal)
    }

    /// The bytes that storing it takes for each value.
    pub(crate) fn bytes_per_value(values: &Series) -> u64 {
        match Storage::of(values) {
            Storage::Increment { .. } => 0,
            Storage::Values { stored, .. } => stored.sample_type().width() as u64,
        }
    }

    pub(super) fn check_zones(&self, start: Timestamp) -> Result<()> {
        if let Data::Times(times) = &self.data {
            times.iter().try_for_each(|&time| check_zone(time, start))?;
        }
        self.extras.check_zones(start)
    }

    /// Whether it is an axis that is stored as a rule.
    pub(super) fn is_even_axis(&self) -> bool {
        self.value_type == ValueType::TIME
            && matches!(&self.data, Data::Real(values) if values.as_uniform().is_some())
    }

    /// The values, if it is an axis that is worth sharing between channels.
    pub(super) fn shareable(&self) -> Option<&Series> {
        let Data::Real(values) = &self.data else { return None };
        (self.value_type == ValueType::TIME && Self::bytes_per_value(values) > 0).then_some(values)
    }

    /// The definition and the instance, which takes its values from `shared` if that is given.
    pub(super) fn build(&self, shared: Option<(usize, usize)>) -> Result<[Collection; 2]> {
        let [definition, mut instance] =
            self.extras.split([Tag::ONE_SERIES_DEFN, Tag::ONE_SERIES_INSTANCE])?;
        let (mut method, vector, scale) = self.data.store()?;
        if scale.is_some() {
            method = method | StorageMethod::SCALED;
        }
        if let Some((channel, series)) = shared {
            instance.set(Tag::SERIES_SHARE_CHANNEL_IDX, channel as u32);
            instance.set(Tag::SERIES_SHARE_SERIES_IDX, series as u32);
        } else {
            if let Some((factor, offset)) = scale {
                instance =
                    instance.with(Tag::SERIES_SCALE, factor).with(Tag::SERIES_OFFSET, offset);
            }
            instance.set(Tag::SERIES_VALUES, vector);
        }
        Ok([definition.with(Tag::STORAGE_METHOD_ID, method), instance])
    }
}

/// A factor and an offset, unless they change nothing.
type Linear = Option<(f64, f64)>;

impl Data {
    fn store(&self) -> Result<(StorageMethod, Vector, Linear)> {
        let plain = |vector| Ok((StorageMethod::VALUES, vector, None));
        match self {
            Self::Real(values) => match Storage::of(values) {
                Storage::Increment { step, scale } => {
                    let rule = Vector::from_series(&[1.0, values.len() as f64, step])?;
                    Ok((StorageMethod::INCREMENT, rule, scale))
                }
                Storage::Values { stored, scale } => {
                    Ok((StorageMethod::VALUES, Vector::from_series(stored)?, scale))
                }
            },
            Self::Complex(parts) => {
                let (real, imaginary) = (parts.real.len(), parts.imaginary.len());
                if real != imaginary {
                    let cause =
                        format!("there are {real} real parts and {imaginary} imaginary ones");
                    return Err(Error::invalid(cause));
                }
                let both = Series::lazy((**parts).clone(), SampleType::F64, real.saturating_mul(2));
                plain(Vector::from_parts(PhysicalType::Complex16, both)?)
            }
            Self::Times(times) => {
                let stored = times.iter().map(|&time| Ok(stored_time(time)?.to_bytes()));
                let stored: Vec<[u8; 12]> = stored.collect::<Result<_>>()?;
                plain(Vector::new(PhysicalType::Timestamp, stored.into_flattened())?)
            }
        }
    }
}

enum Storage {
    Increment { step: f64, scale: Linear },
    Values { stored: Series, scale: Linear },
}

impl Storage {
    fn of(values: &Series) -> Self {
        let unless_neutral = |linear| Some(linear).filter(|&linear| linear != (1.0, 0.0));
        let linear = values.scale().map_or(Some((1.0, 0.0)), Scale::as_linear);
        match (values.as_uniform(), values.unscaled().as_uniform(), linear) {
            // Kept apart, the step and the scale round just as they did.
            (Some(_), Some((0.0, step)), Some(linear)) => {
                Self::Increment { step, scale: unless_neutral(linear) }
            }
            (Some((first, step)), ..) => {
                Self::Increment { step, scale: unless_neutral((1.0, first)) }
            }
            (.., Some(linear))
                if PhysicalType::holding(values.sample_type()).is_some() && !has_marked(values) =>
            {
                Self::Values { stored: values.unscaled(), scale: unless_neutral(linear) }
            }
            // Floats can be missing, and under their own scale they keep the steps that they had.
            (.., Some(linear)) if values.missing_marker().is_some() => Self::Values {
                stored: flattened(&values.clone().with_scale(None)),
                scale: unless_neutral(linear),
            },
            _ => Self::Values { stored: flattened(values), scale: None },
        }
    }
}

/// PQDIF has no marker for a missing value, but most series that have one never use it.
fn has_marked(values: &Series) -> bool {
    values.missing_marker().is_some()
        && !values.stats().is_ok_and(|stats| stats.count() == values.len())
}

/// Real and imaginary parts in turn.
#[derive(Clone, Debug)]
struct Interleaved {
    real: Series,
    imaginary: Series,
}

impl Source for Interleaved {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let pairs = range.start / 2..range.end.div_ceil(2);
        let real = self.real.slice(pairs.clone()).to_vec()?;
        let both = real.into_iter().zip(self.imaginary.slice(pairs).to_vec()?);
        let both: Vec<f64> = both.flat_map(<[f64; 2]>::from).collect();
        Ok(Series::from(both).slice(range.start % 2..u64::MAX))
    }
}
