//! From a stored vector to a lazy series, by each storage method (`tagStorageMethodID`).

use std::ops::Range;

use meas_core::{Bytes, Error, Limit, Limits, Result, SampleType, Scale, Series, Source};

use crate::{
    element::{Collection, StoredTime, Vector},
    ids::StorageMethod,
    physical_type::PhysicalType,
    tag::Tag,
};

#[derive(Clone, Debug)]
pub(super) struct Values {
    pub(super) numbers: Series,
    pub(super) imaginary: Option<Box<Series>>,
    pub(super) timestamps: Option<Box<Vector>>,
    /// Whether the length comes from a rule or another series, and not from bytes of its own.
    pub(super) is_expanded: bool,
}

pub(super) struct Decoder<'a> {
    pub(super) limits: &'a Limits,
    /// What timestamps count from.
    pub(super) origin: StoredTime,
    /// The rates of the file's increment series so far, which all stay in memory.
    pub(super) rates: &'a mut u64,
}

impl Decoder<'_> {
    pub(super) fn decode(
        &mut self,
        instance: &Collection,
        vector: &Vector,
        method: StorageMethod,
    ) -> Result<Values> {
        let len = vector.len() as u64;
        let plain =
            |numbers| Values { numbers, imaginary: None, timestamps: None, is_expanded: false };
        let physical_type = vector.physical_type();
        if physical_type == PhysicalType::Timestamp {
            let seconds = Seconds { vector: vector.clone(), origin: self.origin };
            let timestamps = Some(Box::new(vector.clone()));
            return Ok(Values { timestamps, ..plain(Series::lazy(seconds, SampleType::F64, len)) });
        }
        let sample_type = physical_type.sample_type().ok_or_else(|| {
            Error::damaged(format!("expected numbers or times as values, found {physical_type}"))
        })?;
        let part = |skip| match len {
            0 => Series::packed(Bytes::new(), sample_type),
            _ => Series::lazy(
                Samples { vector: vector.clone(), sample_type, skip },
                sample_type,
                len,
            ),
        };
        let scale = if method.contains(StorageMethod::SCALED) { scale_of(instance)? } else { None };
        let linear = |(factor, offset)| Scale::linear(factor, offset);

        if method.contains(StorageMethod::INCREMENT) && !method.contains(StorageMethod::VALUES) {
            if physical_type.is_complex() {
                return Err(Error::damaged("expected real increments, found complex ones"));
            }
            let numbers = self.increments(&part(0))?;
            let numbers = match (numbers.as_uniform(), scale) {
                // As one rule, the values have the decimal digits of their start and step.
                (Some((_, step)), Some((1.0, start))) => {
                    Series::uniform(start, step, numbers.len())
                }
                _ => numbers.with_scale(scale.map(linear)),
            };
            return Ok(Values { is_expanded: true, ..plain(numbers) });
        }
        let imaginary = physical_type.is_complex().then(|| {
            let scale = scale.map(|(factor, _)| linear((factor, 0.0)));
            Box::new(part(sample_type.width() as u8).with_scale(scale))
        });
        Ok(Values { imaginary, ..plain(part(0).with_scale(scale.map(linear))) })
    }

    /// `stored` is the number of rates, then a count and a step for each.
    ///
    /// The series starts at 0, and each point is followed by its own rate's step, as in the working
    /// group's library: `[2, 2,1, 2,10]` is 0, 1, 2, 12.
    fn increments(&mut self, stored: &Series) -> Result<Series> {
        let whole = |number: f64, what: &str| match number >= 0.0 && number.floor() == number {
            true => Ok(number as u64),
            false => Err(Error::damaged(format!("expected {what}, found {number}"))),
        };
        let count = if stored.is_empty() { 0 } else { whole(stored.get(0)?, "a number of rates")? };
        if count > stored.len().saturating_sub(1) / 2 {
            let found = stored.len() - 1;
            let cause =
                format!("expected a count and a step for {count} rates, found {found} numbers");
            return Err(Error::damaged(cause));
        }
        *self.rates += count.saturating_sub(1);
        self.limits.check(Limit::Elements, *self.rates)?;

        let (mut rates, mut len, mut origin) = (Vec::new(), 0_u64, 0.0);
        for &[points, step] in stored.slice(1..1 + 2 * count).to_vec()?.as_chunks().0 {
            let first = len;
            len = len.saturating_add(whole(points, "a number of points")?);
            self.limits.check(Limit::SeriesLength, len)?;
            if len > first {
                rates.push(Rate { first, origin, step });
                origin += points * step;
            }
        }
        Ok(match rates[..] {
            [] => Series::uniform(0.0, 0.0, 0),
            [only] => Series::uniform(0.0, only.step, len),
            _ => Series::lazy(Rates(rates), SampleType::F64, len),
        })
    }
}

/// The positions of the channel and the series whose values a series shares.
pub(super) fn shared_place(instance: &Collection) -> Option<(usize, usize)> {
    let index = |tag| instance.value::<u32>(tag).map(|index| index as usize);
    index(Tag::SERIES_SHARE_CHANNEL_IDX).zip(index(Tag::SERIES_SHARE_SERIES_IDX))
}

/// The factor and the offset, if either is stored.
pub(super) fn scale_of(instance: &Collection) -> Result<Option<(f64, f64)>> {
    let number = |tag| {
        let Some(content) = instance.get(tag) else { return Ok(None) };
        let number = content.as_scalar().and_then(|scalar| scalar.get::<f64>());
        let fault =
            || Error::damaged(format!("expected a real number as {tag}, found {content:?}"));
        number.map(Some).ok_or_else(fault)
    };
    Ok(match (number(Tag::SERIES_SCALE)?, number(Tag::SERIES_OFFSET)?) {
        (None, None) => None,
        (factor, offset) => Some((factor.unwrap_or(1.0), offset.unwrap_or(0.0))),
    })
}

/// The numbers in a vector, or one half of each complex number.
struct Samples {
    vector: Vector,
    sample_type: SampleType,
    /// The bytes before the half that is meant.
    skip: u8,
}

impl Source for Samples {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let bytes = self.vector.bytes_of(range.start as usize..range.end as usize)?;
        let gap = self.vector.physical_type().width() - self.sample_type.width();
        Ok(Series::interleaved(
            bytes.slice(usize::from(self.skip)..),
            self.sample_type,
            1,
            gap as u64,
        ))
    }
}

struct Seconds {
    vector: Vector,
    origin: StoredTime,
}

impl Source for Seconds {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let bytes = self.vector.bytes_of(range.start as usize..range.end as usize)?;
        let times = bytes.as_chunks().0.iter().map(|time| StoredTime::from_bytes(*time));
        Ok(times.map(|time| time.seconds_since(self.origin)).collect::<Vec<_>>().into())
    }
}

#[derive(Clone, Copy)]
struct Rate {
    /// The position of its first point.
    first: u64,
    origin: f64,
    step: f64,
}

struct Rates(Vec<Rate>);

impl Source for Rates {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let mut current = self.0.partition_point(|rate| rate.first <= range.start) - 1;
        let value = |position| {
            current +=
                usize::from(self.0.get(current + 1).is_some_and(|next| next.first == position));
            let Rate { first, origin, step } = self.0[current];
            origin + (position - first) as f64 * step
        };
        Ok(range.map(value).collect::<Vec<_>>().into())
    }
}

/// The scaled values of `series` as the stored `f64` values of another.
pub(super) fn flattened(series: &Series) -> Series {
    struct Scaled(Series);

    impl Source for Scaled {
        fn fetch(&self, range: Range<u64>) -> Result<Series> {
            Ok(self.0.slice(range))
        }
    }

    Series::lazy(Scaled(series.clone()), SampleType::F64, series.len())
}

/// Every value of `series` times `factor`. An evenly spaced series stays so.
pub(crate) fn multiplied(series: &Series, factor: f64) -> Series {
    match series.scale().map_or(Some((1.0, 0.0)), Scale::as_linear) {
        _ if factor == 1.0 => series.clone(),
        Some((own, offset)) => {
            series.clone().with_scale(Scale::linear(own * factor, offset * factor))
        }
        None => flattened(series).with_scale(Scale::linear(factor, 0.0)),
    }
}
