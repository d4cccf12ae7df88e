//! COMTRADE (IEEE C37.111): for each record, a `.cfg` that describes it and a `.dat` with its samples.

mod config;
mod data;
mod record;

use std::{rc::Rc, str::FromStr};

use meas_core::{Error, Result, Setting};

use self::record::{Record, records};
use super::{
    entry::{Entry, Writer},
    plan::{Part, Plan},
    request::Request,
};

pub(super) const COMTRADE: Entry = Entry {
    name: "comtrade",
    title: "COMTRADE",
    extensions: &["cfg", "comtrade"],
    reader: None,
    writer: Some(Writer {
        numbers_files: |_| true,
        holds_variables: false,
        settings: &[Setting::ComtradeData, Setting::ComtradeRevision],
        ..Writer::new(plan)
    }),
};

fn plan<'a>(request: &Request<'a>) -> Result<Plan<'a>> {
    let (records, warnings) = records(request.recording(), request.options.comtrade)?;
    let (is_several, mut parts) = (records.len() > 1, Vec::new());
    for (number, record) in (1..).zip(records) {
        let (number, record) = (is_several.then_some(number), Rc::new(record));
        let described = record.clone();
        let config = Part::new(move |out, _| described.write_config(out).map(|()| Vec::new()));
        let data = Part::new(move |out, _| record.write_data(out).map(|()| Vec::new()));
        parts.push(Part { number, extension: Some("cfg"), ..config });
        parts.push(Part { number, extension: Some("dat"), ..data });
    }
    Ok(Plan { parts, warnings, ..Plan::default() })
}

/// The edition of the COMTRADE standard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ComtradeRevision {
    /// 1999, which every viewer opens.
    #[default]
    Y1999,
    /// 2013, with 32-bit samples and a time zone.
    Y2013,
}

impl FromStr for ComtradeRevision {
    type Err = Error;

    fn from_str(year: &str) -> Result<Self> {
        match year {
            "1999" => Ok(Self::Y1999),
            "2013" => Ok(Self::Y2013),
            _ => Err(Error::invalid(format!("expected 1999 or 2013, found {year:?}"))),
        }
    }
}

/// How a COMTRADE `.dat` stores its samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ComtradeData {
    /// Text: five digits in 1999, ten in 2013.
    #[default]
    Ascii,
    /// 16-bit integers.
    Binary,
    /// 32-bit integers; 2013 only.
    Binary32,
    /// 32-bit floats; 2013 only.
    Float32,
}

impl ComtradeData {
    fn name(self) -> &'static str {
        match self {
            Self::Ascii => "ASCII",
            Self::Binary => "BINARY",
            Self::Binary32 => "BINARY32",
            Self::Float32 => "FLOAT32",
        }
    }
}

impl FromStr for ComtradeData {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = [Self::Ascii, Self::Binary, Self::Binary32, Self::Float32];
        all.into_iter().find(|data| data.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            Error::invalid(format!("expected ascii, binary, binary32 or float32, found {name:?}"))
        })
    }
}

/// Which COMTRADE to write. By default, 1999 in ASCII.
#[derive(Clone, Copy, Debug, Default)]
pub struct ComtradeOptions {
    revision: Option<ComtradeRevision>,
    data: ComtradeData,
}

impl ComtradeOptions {
    /// Sets the edition. The default is the oldest that has the kind of data.
    #[must_use]
    pub fn with_revision(self, revision: ComtradeRevision) -> Self {
        Self { revision: Some(revision), ..self }
    }

    /// Sets how samples are stored.
    #[must_use]
    pub fn with_data(self, data: ComtradeData) -> Self {
        Self { data, ..self }
    }

    fn needs_2013(self) -> bool {
        matches!(self.data, ComtradeData::Binary32 | ComtradeData::Float32)
    }

    fn is_2013(self) -> bool {
        self.revision == Some(ComtradeRevision::Y2013) || self.needs_2013()
    }

    pub(crate) fn check(self) -> Result<()> {
        if self.needs_2013() && self.revision == Some(ComtradeRevision::Y1999) {
            return Err(Error::invalid(format!("COMTRADE 1999 has no {} data", self.data.name())));
        }
        Ok(())
    }

    /// The largest magnitude of a stored integer, short of the marker for a missing one.
    fn largest_sample(self) -> f64 {
        match self.data {
            ComtradeData::Binary => i16::MAX.into(),
            ComtradeData::Ascii if !self.is_2013() => 99_998.0,
            _ => i32::MAX.into(),
        }
    }
}
