//! Collects the arrays of one Arrow column.

use std::sync::Arc;

use arrow_array::{Array, ArrayRef, cast::AsArray, types::*};
use arrow_schema::{DataType, TimeUnit};
use meas_core::{ChannelKind, Result, SampleType, Scale};

use crate::import::{
    date::{NANOS_PER_DAY, parse_zone},
    spool::{Buffer, Spool},
    table::{Data, Description, Numbers, Times},
    texts::TextsBuilder,
};

pub(super) struct Builder {
    data_type: DataType,
    values: Buffer,
    /// Stays empty until the first null.
    present: Buffer,
    has_nulls: bool,
    rows: usize,
    texts: TextsBuilder,
}

fn is_text(data_type: &DataType) -> bool {
    match data_type {
        DataType::Dictionary(_, values) => values.is_string(),
        DataType::Null | DataType::Time32(_) | DataType::Time64(_) => true,
        other => other.is_string(),
    }
}

fn nanos_per(unit: TimeUnit) -> i64 {
    match unit {
        TimeUnit::Second => 1_000_000_000,
        TimeUnit::Millisecond => 1_000_000,
        TimeUnit::Microsecond => 1_000,
        TimeUnit::Nanosecond => 1,
    }
}

fn sample_type(data_type: &DataType) -> Option<SampleType> {
    Some(match data_type {
        DataType::Boolean | DataType::UInt8 => SampleType::U8,
        DataType::Int8 => SampleType::I8,
        DataType::UInt16 => SampleType::U16,
        DataType::Int16 => SampleType::I16,
        DataType::UInt32 => SampleType::U32,
        DataType::Int32 => SampleType::I32,
        DataType::UInt64 => SampleType::U64,
        DataType::Int64 | DataType::Duration(_) => SampleType::I64,
        DataType::Float16 | DataType::Float32 => SampleType::F32,
        DataType::Float64
        | DataType::Decimal32(..)
        | DataType::Decimal64(..)
        | DataType::Decimal128(..) => SampleType::F64,
        _ => return None,
    })
}

impl Builder {
    pub(super) fn new(data_type: &DataType, spool: &Arc<Spool>) -> Self {
        let (values, present, texts) = (spool.buffer(), spool.buffer(), TextsBuilder::new(spool));
        Self { data_type: data_type.clone(), values, present, has_nulls: false, rows: 0, texts }
    }

    pub(super) fn push(&mut self, array: &ArrayRef) -> Result<()> {
        if is_text(&self.data_type) {
            return self.push_texts(array);
        }
        if sample_type(&self.data_type).is_some() && (self.has_nulls || array.null_count() > 0) {
            let earlier = if self.has_nulls { 0 } else { self.rows };
            self.has_nulls = true;
            let present = std::iter::repeat_n(true, earlier)
                .chain((0..array.len()).map(|row| array.is_valid(row)));
            present.into_iter().try_for_each(|present| self.present.push(&[present.into()]))?;
        }
        self.rows += array.len();
        self.push_values(array)
    }

    fn push_values(&mut self, array: &ArrayRef) -> Result<()> {
        macro_rules! push {
            ($arrow:ty, $null:expr) => {
                push!($arrow, $null, |value| value)
            };
            ($arrow:ty, $null:expr, $convert:expr) => {
                (array.as_primitive::<$arrow>().iter()).try_for_each(|value| {
                    self.values.push(&value.map_or($null, $convert).to_le_bytes())
                })
            };
        }
        // By way of text, which rounds once.
        let decimal = |digits: i128, scale: i8| {
            format!("{digits}e{}", -i32::from(scale)).parse().unwrap_or(f64::NAN)
        };
        match *array.data_type() {
            DataType::Boolean => array
                .as_boolean()
                .iter()
                .try_for_each(|flag| self.values.push(&[u8::from(flag == Some(true))])),
            DataType::UInt8 => push!(UInt8Type, 0),
            DataType::Int8 => push!(Int8Type, 0),
            DataType::UInt16 => push!(UInt16Type, 0),
            DataType::Int16 => push!(Int16Type, 0),
            DataType::UInt32 => push!(UInt32Type, 0),
            DataType::Int32 => push!(Int32Type, 0),
            DataType::UInt64 => push!(UInt64Type, 0),
            DataType::Int64 => push!(Int64Type, 0),
            DataType::Float16 => push!(Float16Type, f32::NAN, |half| half.to_f32()),
            DataType::Float32 => push!(Float32Type, f32::NAN),
            DataType::Float64 => push!(Float64Type, f64::NAN),
            DataType::Decimal32(_, scale) => {
                push!(Decimal32Type, f64::NAN, |n| decimal(n.into(), scale))
            }
            DataType::Decimal64(_, scale) => {
                push!(Decimal64Type, f64::NAN, |n| decimal(n.into(), scale))
            }
            DataType::Decimal128(_, scale) => {
                push!(Decimal128Type, f64::NAN, |n| decimal(n, scale))
            }
            DataType::Duration(TimeUnit::Second) => push!(DurationSecondType, 0),
            DataType::Duration(TimeUnit::Millisecond) => push!(DurationMillisecondType, 0),
            DataType::Duration(TimeUnit::Microsecond) => push!(DurationMicrosecondType, 0),
            DataType::Duration(TimeUnit::Nanosecond) => push!(DurationNanosecondType, 0),
            DataType::Date32 => push!(Date32Type, Times::MISSING, i64::from),
            DataType::Date64 => {
                push!(Date64Type, Times::MISSING, |millis| millis.div_euclid(86_400_000))
            }
            DataType::Timestamp(TimeUnit::Second, _) => push!(TimestampSecondType, Times::MISSING),
            DataType::Timestamp(TimeUnit::Millisecond, _) => {
                push!(TimestampMillisecondType, Times::MISSING)
            }
            DataType::Timestamp(TimeUnit::Microsecond, _) => {
                push!(TimestampMicrosecondType, Times::MISSING)
            }
            DataType::Timestamp(TimeUnit::Nanosecond, _) => {
                push!(TimestampNanosecondType, Times::MISSING)
            }
            _ => Ok(()),
        }
    }

    fn push_texts(&mut self, array: &ArrayRef) -> Result<()> {
        let mut rows = 0..array.len();
        if let DataType::Time32(unit) | DataType::Time64(unit) = *array.data_type() {
            return rows.try_for_each(|row| self.texts.push(&time_of_day(array, unit, row)));
        }
        match array.as_any_dictionary_opt().filter(|dictionary| !dictionary.values().is_empty()) {
            Some(dictionary) => {
                rows.zip(dictionary.normalized_keys()).try_for_each(|(row, key)| {
                    self.texts.push(if array.is_valid(row) {
                        text(dictionary.values(), key)
                    } else {
                        ""
                    })
                })
            }
            None => rows.try_for_each(|row| self.texts.push(text(array, row))),
        }
    }

    /// The column's data. Adds to `about` what the type implies.
    pub(super) fn finish(self, about: &mut Description) -> Result<Data> {
        if is_text(&self.data_type) {
            return Ok(Data::Texts(self.texts.finish()?));
        }
        let Some(sample_type) = sample_type(&self.data_type) else {
            let (nanos_per_tick, utc_offset) = match &self.data_type {
                DataType::Date32 | DataType::Date64 => (NANOS_PER_DAY, None),
                // With no zone database, the times of a named zone are given in UTC.
                DataType::Timestamp(unit, zone) => {
                    (nanos_per(*unit), zone.as_ref().map(|zone| parse_zone(zone).unwrap_or(0)))
                }
                other => return Ok(Data::Unreadable(other.to_string())),
            };
            return Ok(Data::Times(Times {
                ticks: self.values.finish(SampleType::I64),
                nanos_per_tick,
                utc_offset,
            }));
        };
        let mut stored = self.values.finish(sample_type);
        match self.data_type {
            DataType::Boolean => about.kind = ChannelKind::Digital,
            DataType::Duration(unit) => {
                stored = stored.with_scale(Scale::divided_by(1e9 / nanos_per(unit) as f64));
                about.heading.unit = "s".to_owned();
            }
            _ => {}
        }
        let present = self.has_nulls.then(|| self.present.finish(SampleType::U8));
        Ok(Data::Numbers(Numbers { present, ..Numbers::new(stored) }))
    }
}

fn text(array: &ArrayRef, row: usize) -> &str {
    match array.data_type() {
        _ if array.is_null(row) => "",
        DataType::Utf8 => array.as_string::<i32>().value(row),
        DataType::LargeUtf8 => array.as_string::<i64>().value(row),
        DataType::Utf8View => array.as_string_view().value(row),
        _ => "",
    }
}

fn time_of_day(array: &ArrayRef, unit: TimeUnit, row: usize) -> String {
    let ticks = match unit {
        _ if array.is_null(row) => None,
        TimeUnit::Second => {
            array.as_primitive_opt::<Time32SecondType>().map(|a| a.value(row).into())
        }
        TimeUnit::Millisecond => {
            array.as_primitive_opt::<Time32MillisecondType>().map(|a| a.value(row).into())
        }
        TimeUnit::Microsecond => {
            array.as_primitive_opt::<Time64MicrosecondType>().map(|a| a.value(row))
        }
        TimeUnit::Nanosecond => {
            array.as_primitive_opt::<Time64NanosecondType>().map(|a| a.value(row))
        }
    };
    ticks.map_or_else(String::new, |ticks: i64| {
        let nanos = ticks.saturating_mul(nanos_per(unit));
        let (seconds, fraction) = (nanos / 1_000_000_000, nanos % 1_000_000_000);
        let text = format!(
            "{:02}:{:02}:{:02}.{fraction:09}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        );
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    })
}
