//! The names and extensions of the formats that can be written.

use std::{fmt, path::Path, str::FromStr};

use meas_core::{Error, Result};

use crate::formats::OutputFormat;

impl OutputFormat {
    /// The short name, such as `parquet`.
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// The name for a person, such as `PQDIF`. Not part of the stable interface.
    #[doc(hidden)]
    pub fn title(self) -> &'static str {
        self.entry().title
    }

    /// The usual extension. Not part of the stable interface.
    #[doc(hidden)]
    pub fn extension(self) -> &'static str {
        self.entry().extensions[0]
    }

    /// The format that the extension of `path` means.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.entry().has_extension_of(path))
    }

    /// All names, for a message.
    pub(crate) fn names() -> String {
        Self::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for OutputFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for OutputFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            Error::invalid(format!("expected one of {}, found {name:?}", Self::names()))
        })
    }
}
