//! Typed columns: what every table format is read into, before a layout makes channels of them.

use std::{ops::Range, sync::Arc};

use meas_core::{
    ChannelKind, Error, Properties, Result, SampleType, Series, Source, TextSource, Timestamp,
    Warning,
};

use super::{heading::Heading, spool::Spool, texts::Texts};

pub(super) struct Table<'a> {
    pub(super) columns: Vec<Column>,
    pub(super) rows: u64,
    pub(super) spool: Arc<Spool>,
    /// Names a row as its user would, such as `line 7`. May read the whole file again.
    pub(super) place: &'a dyn Fn(u64) -> String,
    pub(super) properties: Properties,
    /// The channels that an export of ours lists in its metadata.
    pub(super) exported: Vec<Description>,
}

/// What a table says of a column or a channel.
#[derive(Clone, Default)]
pub(super) struct Description {
    pub(super) heading: Heading,
    pub(super) group: String,
    pub(super) comment: String,
    pub(super) kind: ChannelKind,
    pub(super) properties: Properties,
    pub(super) start: Option<Timestamp>,
    pub(super) export: Option<Box<Export>>,
}

/// How a channel was written by an export of ours.
#[derive(Clone)]
pub(super) struct Export {
    /// Its texts in the long layout's `group` and `channel` columns.
    pub(super) labels: (String, String),
    pub(super) x: Heading,
    pub(super) len: u64,
    pub(super) events: Vec<meas_core::Event>,
}

pub(super) struct Column {
    /// The position in the file, from 1.
    pub(super) number: usize,
    pub(super) about: Description,
    pub(super) data: Data,
}

pub(super) enum Data {
    Numbers(Numbers),
    Texts(Arc<Texts>),
    #[cfg_attr(not(feature = "arrow"), expect(dead_code))]
    Times(Times),
    /// Lists, structures and the like, with the name of the type.
    #[cfg_attr(not(feature = "arrow"), expect(dead_code))]
    Unreadable(String),
}

pub(super) struct Numbers {
    pub(super) stored: Series,
    /// 1 for each row that has a value and 0 for each null, if there are nulls.
    pub(super) present: Option<Series>,
    /// What they were rounded to, if all are printed with one number of decimals; else 0.
    pub(super) rounding: f64,
    pub(super) stray: Option<Stray>,
}

/// The first of the texts in a column of numbers.
pub(super) struct Stray {
    pub(super) line: usize,
    pub(super) text: String,
    pub(super) count: u64,
}

impl Numbers {
    pub(super) fn new(stored: Series) -> Self {
        Self { stored, present: None, rounding: 0.0, stray: None }
    }

    /// The values, with NaN for the nulls.
    pub(super) fn values(&self) -> Series {
        match &self.present {
            Some(present) if !self.stored.sample_type().is_float() => {
                let masked = Masked { stored: self.stored.clone(), present: present.clone() };
                Series::lazy(masked, SampleType::F64, self.stored.len())
            }
            _ => self.stored.clone(),
        }
    }
}

struct Masked {
    stored: Series,
    present: Series,
}

impl Source for Masked {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let mut values = self.stored.slice(range.clone()).to_vec()?;
        for (value, present) in values.iter_mut().zip(self.present.slice(range).to_bytes()?) {
            if present == 0 {
                *value = f64::NAN;
            }
        }
        Ok(values.into())
    }
}

/// Clock times as `i64` ticks since 1970: in UTC if there is an offset to show them with.
#[derive(Clone, Debug)]
pub(super) struct Times {
    pub(super) ticks: Series,
    pub(super) nanos_per_tick: i64,
    pub(super) utc_offset: Option<i32>,
}

impl Times {
    pub(super) const MISSING: i64 = i64::MIN;

    pub(super) fn read(&self, rows: Range<u64>) -> Result<Vec<Option<Timestamp>>> {
        let ahead = i128::from(self.utc_offset.unwrap_or(0)) * 1_000_000_000;
        let time = |tick: i64| {
            let nanos = i128::from(tick) * i128::from(self.nanos_per_tick) + ahead;
            Timestamp::from_clock_nanos(nanos)
                .and_then(|time| self.utc_offset.map_or(Some(time), |s| time.with_utc_offset(s)))
                .ok_or_else(|| {
                    Error::damaged(format!("the time {tick} is not in the years 1 to 9999"))
                })
        };
        let ticks = self.ticks.slice(rows).to_stored_vec::<i64>()?.into_iter();
        ticks.map(|tick| (tick != Self::MISSING).then(|| time(tick)).transpose()).collect()
    }
}

impl Column {
    pub(super) fn name(&self) -> &str {
        &self.about.heading.name
    }

    /// What a column is called whose file gives it no name.
    pub(super) fn default_name(number: usize) -> String {
        format!("column {number}")
    }

    pub(super) fn is_unnamed(&self) -> bool {
        self.name().is_empty() || self.name() == Self::default_name(self.number)
    }

    /// These rows as texts, which are empty where there is no value.
    pub(super) fn texts(&self, rows: Range<u64>) -> Result<Vec<String>> {
        fn spell<T: ToString>(values: impl IntoIterator<Item = Option<T>>) -> Vec<String> {
            values
                .into_iter()
                .map(|value| value.map_or_else(String::new, |v| v.to_string()))
                .collect()
        }
        match &self.data {
            Data::Texts(texts) => texts.fetch(rows),
            Data::Times(times) => Ok(spell(times.read(rows)?)),
            Data::Numbers(numbers) => {
                let values = numbers.values().slice(rows).to_vec()?;
                Ok(spell(values.into_iter().map(|value| (!value.is_nan()).then_some(value))))
            }
            Data::Unreadable(kind) => Err(Error::unsupported(self.cannot_read(kind))),
        }
    }

    /// The numbers of a column that must have nothing else, as an axis must.
    pub(super) fn only_numbers(&self) -> Result<&Numbers> {
        match &self.data {
            Data::Numbers(Numbers { stray: Some(stray), .. }) => Err(Error::damaged(format!(
                "line {}: expected a number in column {}, found {}; mend or remove the line",
                stray.line,
                quoted(self.name()),
                quoted(&stray.text)
            ))),
            Data::Numbers(numbers) => Ok(numbers),
            _ => Err(Error::damaged(format!("expected numbers in column {}", quoted(self.name())))),
        }
    }

    /// What is lost when the column becomes a channel.
    pub(super) fn loss(&self) -> Option<Warning> {
        match &self.data {
            Data::Numbers(Numbers { stray: Some(stray), .. }) => Some(Warning::new(format!(
                "line {}: {} in column {} is not a number and is read as missing{}",
                stray.line,
                quoted(&stray.text),
                quoted(self.name()),
                in_all(stray.count, "cells")
            ))),
            Data::Unreadable(kind) => {
                Some(Warning::new(self.cannot_read(kind) + "; it is left out"))
            }
            _ => None,
        }
    }

    fn cannot_read(&self, kind: &str) -> String {
        format!(
            "column {} has the type {}, which no channel can hold",
            quoted(self.name()),
            quoted(kind)
        )
    }
}

/// These rows, in parts that are small enough to hold.
pub(super) fn blocks(rows: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    const ROWS: u64 = 1 << 14;
    rows.clone().step_by(ROWS as usize).map(move |start| start..rows.end.min(start + ROWS))
}

/// A text from the file, made short and harmless for a message.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The end of a message that names the first of `count` cases.
pub(super) fn in_all(count: u64, things: &str) -> String {
    if count > 1 { format!(" ({count} such {things} in all)") } else { String::new() }
}
