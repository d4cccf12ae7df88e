//! Opens anything that can be converted: the four formats, tables and WAV.

use std::{
    io::{self, Read},
    path::Path,
};

use meas_core::{Bytes, Recording, Result};
use meas_formats::{
    File, Model, Options,
    adf::{Assessment, Thresholds},
};

use crate::{
    import::{self, ImportOptions},
    sound,
};

/// How to open inputs.
#[derive(Clone, Debug, Default)]
pub struct InputOptions {
    formats: Options,
    import: ImportOptions,
    csv: bool,
}

impl InputOptions {
    /// Sets limits, salvage, the encoding and each format's view.
    #[must_use]
    pub fn with_formats(self, formats: Options) -> Self {
        Self { formats, ..self }
    }

    /// Sets how tables are read.
    #[must_use]
    pub fn with_import(self, import: ImportOptions) -> Self {
        Self { import, ..self }
    }

    /// Reads an input with no known signature as CSV, whatever its extension.
    #[must_use]
    pub fn with_csv(self, csv: bool) -> Self {
        Self { csv, ..self }
    }

    /// Limits, salvage, the encoding and each format's view.
    pub fn formats(&self) -> &Options {
        &self.formats
    }

    pub(crate) fn sets_marks(&self) -> bool {
        self.import.separator.or(self.import.decimal).is_some()
    }

    /// The bytes of the file at `path`, or of standard input for `-`.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Bytes> {
        if path.as_ref() != "-" {
            return self.formats.load(path);
        }
        let mut bytes = Vec::new();
        io::stdin().lock().read_to_end(&mut bytes)?;
        Ok(bytes.into())
    }
}

/// An open input.
#[derive(Clone, Debug)]
pub struct Input(Box<Content>);

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "it is boxed as a whole")]
enum Content {
    Native(File),
    Imported { name: String, format: &'static str, recording: Recording },
}

impl Input {
    /// Opens the file at `path`, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>, options: &InputOptions) -> Result<Self> {
        Self::parse(path.as_ref().to_string_lossy(), options.load(&path)?, options)
    }

    /// Opens an input that is in memory. CSV has no signature, so it goes by the extension of `name`.
    pub fn parse(name: impl Into<String>, bytes: Bytes, options: &InputOptions) -> Result<Self> {
        let (name, read) = (name.into(), options.formats.read());
        let is_csv = || options.csv || has_extension(Path::new(&name), CSV_EXTENSIONS);
        let (format, recording) = match &bytes[..] {
            start if sound::is_wav(start) => ("wav", sound::read_wav(bytes, read)?),
            #[cfg(feature = "arrow")]
            start if import::is_parquet(start) => {
                ("parquet", import::read_parquet(bytes, &options.import, read)?)
            }
            #[cfg(feature = "arrow")]
            start if import::is_arrow(start) => {
                ("arrow", import::read_arrow(bytes, &options.import, read)?)
            }
            start if !meas_formats::is_recognised(start) && is_csv() => {
                ("csv", import::read_csv(bytes, &options.import, read)?)
            }
            _ => return Ok(File::parse(name, bytes, &options.formats)?.into()),
        };
        Ok(Self::from_recording(name, format, recording))
    }

    /// An input that comes from a program and not from a file. `format` is only for showing.
    pub fn from_recording(
        name: impl Into<String>,
        format: &'static str,
        recording: Recording,
    ) -> Self {
        Self(Box::new(Content::Imported { name: name.into(), format, recording }))
    }

    /// The path or name, as it was given.
    pub fn name(&self) -> &str {
        match &*self.0 {
            Content::Native(file) => file.name(),
            Content::Imported { name, .. } => name,
        }
    }

    /// The short name of the format, such as `famos` or `csv`.
    pub fn format_name(&self) -> &'static str {
        match &*self.0 {
            Content::Native(file) => file.format().name(),
            Content::Imported { format, .. } => format,
        }
    }

    /// The content.
    pub fn recording(&self) -> &Recording {
        match &*self.0 {
            Content::Native(file) => file.recording(),
            Content::Imported { recording, .. } => recording,
        }
    }

    /// The file, if it is of one of the four formats.
    pub fn file(&self) -> Option<&File> {
        if let Content::Native(file) = &*self.0 { Some(file) } else { None }
    }

    /// How the cells of each battery fare, if this is an ADF file.
    pub fn assessments(&self, thresholds: &Thresholds) -> Option<Vec<Assessment>> {
        let file = self.file()?;
        let Model::Adf(model) = file.model() else { return None };
        Some(model.assess(file.options().adf(), thresholds))
    }
}

impl From<File> for Input {
    fn from(file: File) -> Self {
        Self(Box::new(Content::Native(file)))
    }
}

pub(crate) const CSV_EXTENSIONS: &[&str] = &["csv", "tsv", "txt"];

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|one| own.eq_ignore_ascii_case(one)))
}
