//! Collects the arrays of one Arrow column.

use std::sync::Arc;

use arrow_array::{Array, ArrayRef, cast::AsArray, types::*};
use arrow_schema::{DataType, Field, TimeUnit};
use meas_core::{ChannelKind, Result, SampleType, Scale, Timestamp, Warning, parse_utc_offset};

use crate::import::{
    date::NANOS_PER_DAY,
    spool::{Buffer, Spool},
    table::{Data, Description, Numbers, Times, in_all, quoted},
    texts::TextsBuilder,
};

/// A text of up to this many bytes counts as one value, as a number does.
const ORDINARY_TEXT_BYTES: usize = 4096;

pub(super) struct Builder {
    data_type: DataType,
    clock: Option<Clock>,
    /// The first row whose time is outside the years 1 to 9999, and how many there are.
    outside: Option<(usize, u64)>,
    values: Buffer,
    /// Stays empty until the first null.
    present: Buffer,
    has_nulls: bool,
    rows: usize,
    texts: TextsBuilder,
}

/// What the ticks of a column of dates or timestamps mean.
#[derive(Clone, Copy)]
struct Clock {
    nanos_per_tick: i64,
    utc_offset: Option<i32>,
}

impl Clock {
    fn of(data_type: &DataType) -> Option<Self> {
        let (nanos_per_tick, zone) = match data_type {
            DataType::Date32 | DataType::Date64 => (NANOS_PER_DAY, &None),
            DataType::Timestamp(unit, zone) => (nanos_per(*unit), zone),
            _ => return None,
        };
        Some(Self { nanos_per_tick, utc_offset: zone.as_deref().map(utc_offset) })
    }

    fn holds(self, tick: i64) -> bool {
        let ahead = i128::from(self.utc_offset.unwrap_or(0)) * 1_000_000_000;
        let nanos = i128::from(tick) * i128::from(self.nanos_per_tick) + ahead;
        Timestamp::from_clock_nanos(nanos).is_some()
    }
}

/// With no zone database, the times of a named zone are given in UTC.
pub(super) fn utc_offset(zone: &str) -> i32 {
    parse_utc_offset(zone).unwrap_or(0)
}

pub(super) fn has_strings(data_type: &DataType) -> bool {
    match data_type {
        DataType::Dictionary(_, values) => values.is_string(),
        other => other.is_string(),
    }
}

fn is_text(data_type: &DataType) -> bool {
    has_strings(data_type)
        || matches!(data_type, DataType::Null | DataType::Time32(_) | DataType::Time64(_))
}

pub(super) fn is_readable(data_type: &DataType) -> bool {
    is_text(data_type) || sample_type(data_type).is_some() || Clock::of(data_type).is_some()
}

pub(super) fn nanos_per(unit: TimeUnit) -> i64 {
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
    pub(super) fn new(field: &Field, spool: &Arc<Spool>) -> Self {
        let mut clock = Clock::of(field.data_type());
        // An export of ours says so where it has put times of different zones on one clock.
        if let Some(clock) = &mut clock
            && field.metadata().get("zone").is_some_and(|zone| zone == "UTC")
        {
            clock.utc_offset.get_or_insert(0);
        }
        Self {
            data_type: field.data_type().clone(),
            clock,
            outside: None,
            values: spool.buffer(),
            present: spool.buffer(),
            has_nulls: false,
            rows: 0,
            texts: TextsBuilder::new(spool),
        }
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
        match self.clock {
            Some(clock) => self.push_times(array, clock)?,
            None => self.push_values(array)?,
        }
        self.rows += array.len();
        Ok(())
    }

    fn push_times(&mut self, array: &ArrayRef, clock: Clock) -> Result<()> {
        fn ticks<T: ArrowPrimitiveType<Native: Into<i64>>>(array: &ArrayRef) -> Vec<Option<i64>> {
            array.as_primitive::<T>().iter().map(|tick| tick.map(Into::into)).collect()
        }
        let ticks = match array.data_type() {
            DataType::Date32 => ticks::<Date32Type>(array),
            DataType::Date64 => (ticks::<Date64Type>(array).into_iter())
                .map(|millis| Some(millis?.div_euclid(86_400_000)))
                .collect(),
            DataType::Timestamp(TimeUnit::Second, _) => ticks::<TimestampSecondType>(array),
            DataType::Timestamp(TimeUnit::Millisecond, _) => {
                ticks::<TimestampMillisecondType>(array)
            }
            DataType::Timestamp(TimeUnit::Microsecond, _) => {
                ticks::<TimestampMicrosecondType>(array)
            }
            _ => ticks::<TimestampNanosecondType>(array),
        };
        for (row, tick) in (self.rows..).zip(ticks) {
            let mut tick = tick.unwrap_or(Times::MISSING);
            if tick != Times::MISSING && !clock.holds(tick) {
                self.outside.get_or_insert((row, 0)).1 += 1;
                tick = Times::MISSING;
            }
            self.values.push(&tick.to_le_bytes())?;
        }
        Ok(())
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
            _ => Ok(()),
        }
    }

    fn push_texts(&mut self, array: &ArrayRef) -> Result<()> {
        let mut rows = 0..array.len();
        if let DataType::Time32(unit) | DataType::Time64(unit) = *array.data_type() {
            return rows.try_for_each(|row| self.texts.push(&time_of_day(array, unit, row)));
        }
        strings(array).try_for_each(|text| self.texts.push(text))
    }

    pub(super) fn warning(&self, name: &str) -> Option<Warning> {
        let (row, count) = self.outside?;
        Some(Warning::new(format!(
            "row {}: the time in column {} is not in the years 1 to 9999 and is read as missing{}",
            row + 1,
            quoted(name),
            in_all(count, "rows")
        )))
    }

    /// The column's first `rows`. Adds to `about` what the type implies.
    pub(super) fn finish(self, rows: u64, about: &mut Description) -> Result<Data> {
        if is_text(&self.data_type) {
            return Ok(Data::Texts(self.texts.finish()?));
        }
        if let Some(Clock { nanos_per_tick, utc_offset }) = self.clock {
            // A zone in the type counts over a start that is remembered from before it was set.
            if matches!(self.data_type, DataType::Timestamp(_, Some(_))) {
                about.start = about.start.filter(|start| start.utc_offset() == utc_offset);
            }
            let ticks = self.values.finish(SampleType::I64).slice(0..rows);
            return Ok(Data::Times(Times { ticks, nanos_per_tick, utc_offset }));
        }
        let Some(sample_type) = sample_type(&self.data_type) else {
            return Ok(Data::Unreadable(self.data_type.to_string()));
        };
        let mut stored = self.values.finish(sample_type).slice(0..rows);
        match self.data_type {
            DataType::Boolean => about.kind = ChannelKind::Digital,
            DataType::Duration(unit) => {
                stored = stored.with_scale(Scale::divided_by(1e9 / nanos_per(unit) as f64));
                about.heading.unit = "s".to_owned();
            }
            _ => {}
        }
        let present = self.has_nulls.then(|| self.present.finish(SampleType::U8).slice(0..rows));
        Ok(Data::Numbers(Numbers { present, ..Numbers::new(stored) }))
    }
}

/// What the array's texts have beyond an ordinary length.
pub(super) fn long_text_bytes(array: &ArrayRef) -> u64 {
    if !has_strings(array.data_type()) {
        return 0;
    }
    strings(array).map(|text| text.len().saturating_sub(ORDINARY_TEXT_BYTES) as u64).sum()
}

/// Each row's text, which is empty for a null.
fn strings(array: &ArrayRef) -> impl Iterator<Item = &str> {
    let dictionary = array.as_any_dictionary_opt().filter(|one| !one.values().is_empty());
    let dictionary = dictionary.map(|one| (one.values(), one.normalized_keys()));
    (0..array.len()).map(move |row| match &dictionary {
        Some((values, keys)) if array.is_valid(row) => text(values, keys[row]),
        _ => text(array, row),
    })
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
