//! Which COMTRADE to write.

use std::str::FromStr;

use meas_core::{Error, Result};
use meas_formats::comtrade::{DataType, Model, Revision, WriteOptions};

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

impl ComtradeRevision {
    fn revision(self) -> Revision {
        match self {
            Self::Y1999 => Revision::Y1999,
            Self::Y2013 => Revision::Y2013,
        }
    }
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
    fn data_type(self) -> DataType {
        match self {
            Self::Ascii => DataType::Ascii,
            Self::Binary => DataType::Binary,
            Self::Binary32 => DataType::Binary32,
            Self::Float32 => DataType::Float32,
        }
    }
}

impl FromStr for ComtradeData {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = [Self::Ascii, Self::Binary, Self::Binary32, Self::Float32];
        all.into_iter().find(|data| data.data_type().name().eq_ignore_ascii_case(name)).ok_or_else(
            || {
                Error::invalid(format!(
                    "expected ascii, binary, binary32 or float32, found {name:?}"
                ))
            },
        )
    }
}

/// Which COMTRADE to write. By default, that of a COMTRADE input, or else 1999 in ASCII.
#[derive(Clone, Copy, Debug, Default)]
pub struct ComtradeOptions {
    revision: Option<ComtradeRevision>,
    data: Option<ComtradeData>,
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
        Self { data: Some(data), ..self }
    }

    pub(crate) fn check(self) -> Result<()> {
        self.for_sources(&[], false).revision().map(drop)
    }

    /// Whether `model` is already of the kind that is asked for.
    pub(super) fn are_met_by(self, model: &Model) -> bool {
        self.revision.is_none_or(|chosen| chosen.revision() == model.revision())
            && self.data.is_none_or(|chosen| chosen.data_type() == model.data_type())
    }

    /// What is not chosen stays as the `sources` have it, so that their samples still fit.
    pub(super) fn for_sources(self, sources: &[&Model], is_cff: bool) -> WriteOptions {
        let has_2013 = is_cff || sources.iter().any(|model| model.revision() == Revision::Y2013);
        let revision = self.revision.map(ComtradeRevision::revision);
        let mut options = WriteOptions::default();
        if let Some(revision) = revision.or(has_2013.then_some(Revision::Y2013)) {
            options = options.with_revision(revision);
        }
        let shared = sources.first().map(|first| first.data_type()).filter(|&first| {
            sources.iter().all(|model| model.data_type() == first)
                && options.with_data_type(first).revision().is_ok()
        });
        options
            .with_data_type(self.data.map(ComtradeData::data_type).or(shared).unwrap_or_default())
    }
}
