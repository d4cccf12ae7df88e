//! The parameters of a request, each within its bounds.

use std::{fmt::Display, ops::RangeInclusive, str::FromStr};

use meas_convert::Failure;
use meas_core::Timestamp;

use crate::files::MOST_OPEN;

const SIDES: RangeInclusive<u32> = 200..=8000;
const MOST_PARAMETERS: usize = 1000;

pub(crate) struct Query(Vec<(String, String)>);

/// Channels of one file, from `c=FILE:0-3.7`.
pub(crate) struct Choice {
    pub file: usize,
    /// Their positions. None at all stands for those that a plot would show.
    pub ranges: Vec<RangeInclusive<usize>>,
}

/// A part of an axis, from `x=KIND~ZERO~LOW~HIGH`.
///
/// It says what it counts from, since the axis' own zero moves when a channel is added.
pub(crate) struct Window {
    /// None stands for any axis of time.
    pub kind: Option<u64>,
    pub zero: Option<Timestamp>,
    pub ends: [f64; 2],
}

impl Query {
    pub(crate) fn parse(text: &str) -> Result<Self, Failure> {
        let pairs = form_urlencoded::parse(text.as_bytes()).into_owned();
        let pairs: Vec<_> = pairs.take(MOST_PARAMETERS + 1).collect();
        match pairs.len() {
            ..=MOST_PARAMETERS => Ok(Self(pairs)),
            _ => Err(Failure::usage(format!("expected at most {MOST_PARAMETERS} parameters"))),
        }
    }

    /// Each value of a parameter, of which there may be at most `most`.
    fn all<T>(
        &self,
        name: &str,
        most: usize,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<T>, Failure> {
        let values = self.0.iter().filter(|(own, _)| own == name).map(|(_, value)| parse(value));
        let values = values.collect::<Option<Vec<T>>>();
        values.filter(|values| values.len() <= most).ok_or_else(|| wrong(name))
    }

    pub(crate) fn optional<T: FromStr>(&self, name: &str) -> Result<Option<T>, Failure> {
        Ok(self.all(name, 1, |text| text.parse().ok())?.pop())
    }

    pub(crate) fn required<T: FromStr>(&self, name: &str) -> Result<T, Failure> {
        self.optional(name)?.ok_or_else(|| wrong(name))
    }

    /// The width and the height of a picture.
    pub(crate) fn size(&self) -> Result<[u32; 2], Failure> {
        let side = |name| {
            Some(self.required(name)?)
                .filter(|side| SIDES.contains(side))
                .ok_or_else(|| wrong(name))
        };
        Ok([side("width")?, side("height")?])
    }

    /// The places of one or two cursors.
    pub(crate) fn places(&self) -> Result<Vec<f64>, Failure> {
        self.all("at", 2, finite)
    }

    pub(crate) fn choices(&self) -> Result<Vec<Choice>, Failure> {
        let range = |text: &str| {
            let (first, last) = text.split_once('-').unwrap_or((text, text));
            Some(first.parse().ok()?..=last.parse().ok()?)
        };
        self.all("c", MOST_OPEN, |text| {
            let (file, ranges) = text.split_once(':')?;
            let ranges = ranges.split_terminator('.').map(range).collect::<Option<Vec<_>>>()?;
            // In order, so that no channel is named a thousand times.
            let rise = ranges.iter().all(|range| !range.is_empty())
                && ranges.is_sorted_by(|a, b| a.end() < b.start());
            rise.then_some(Choice { file: file.parse().ok()?, ranges })
        })
    }

    pub(crate) fn windows(&self) -> Result<Vec<Window>, Failure> {
        self.all("x", MOST_PARAMETERS, |text| {
            let [kind, zero, low, high] = text.split('~').collect::<Vec<_>>()[..] else {
                return None;
            };
            let ends = [finite(low)?, finite(high)?];
            (ends[0] < ends[1]).then_some(Window {
                kind: unless_empty(kind)?,
                zero: unless_empty(zero)?,
                ends,
            })
        })
    }
}

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

fn unless_empty<T: FromStr>(text: &str) -> Option<Option<T>> {
    if text.is_empty() { Some(None) } else { text.parse().ok().map(Some) }
}

pub(crate) fn wrong(name: impl Display) -> Failure {
    Failure::usage(format!("the address has no valid `{name}`"))
}
