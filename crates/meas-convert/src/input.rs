//! An input of any format, and the options for opening one.

use std::{
    io::{self, Read},
    path::Path,
    sync::Arc,
};

use meas_core::{Bytes, Error, ReadOptions, Recording, Result, Setting};
use meas_formats::{File, Options};
use meas_table::import::ImportOptions;

/// How to open inputs.
#[derive(Clone, Debug, Default)]
pub struct InputOptions {
    formats: Options,
    import: ImportOptions,
    csv: bool,
    given: Vec<Setting>,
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

    /// Names the settings that the user gave, so that those without effect can be warned of.
    #[doc(hidden)]
    #[must_use]
    pub fn with_given(self, given: Vec<Setting>) -> Self {
        Self { given, ..self }
    }

    pub(crate) fn given(&self) -> Vec<Setting> {
        let mut all = self.import.given();
        all.extend(self.given.iter().filter(|one| !self.import.given().contains(one)));
        all
    }

    pub(crate) fn import(&self) -> &ImportOptions {
        &self.import
    }

    pub(crate) fn is_csv(&self) -> bool {
        self.csv
    }

    fn with_read(&self, read: ReadOptions) -> Self {
        self.clone().with_formats(self.formats.clone().with_read(read))
    }

    pub(crate) fn without_salvage(&self) -> Self {
        self.with_read(self.formats.read().clone().with_salvage(false))
    }

    /// With many files the cores are busy already, so each file is read on one thread.
    pub(crate) fn for_one_of(&self, count: usize) -> Self {
        let read = self.formats.read();
        self.with_read(read.clone().with_threads(read.threads() / count.max(1)))
    }

    /// The bytes of the file at `path`, or of standard input for `-`.
    ///
    /// # Errors
    ///
    /// If they cannot be read.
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
pub struct Input {
    content: Arc<Content>,
    /// What is wrong with the file, if it opened only by salvage and has no value.
    pub(crate) empty_salvage: Option<Error>,
}

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "it is shared as a whole")]
enum Content {
    Native(File),
    Imported { name: String, format: &'static str, recording: Recording },
}

impl Input {
    fn new(content: Content) -> Self {
        Self { content: content.into(), empty_salvage: None }
    }

    /// An input that comes from a program and not from a file. `format` is only for showing.
    pub fn from_recording(
        name: impl Into<String>,
        format: &'static str,
        recording: Recording,
    ) -> Self {
        Self::new(Content::Imported { name: name.into(), format, recording })
    }

    /// The path or name, as it was given.
    pub fn name(&self) -> &str {
        match &*self.content {
            Content::Native(file) => file.name(),
            Content::Imported { name, .. } => name,
        }
    }

    /// The short name of the format, such as `famos` or `csv`.
    pub fn format_name(&self) -> &'static str {
        match &*self.content {
            Content::Native(file) => file.format().name(),
            Content::Imported { format, .. } => format,
        }
    }

    /// The content.
    pub fn recording(&self) -> &Recording {
        match &*self.content {
            Content::Native(file) => file.recording(),
            Content::Imported { recording, .. } => recording,
        }
    }

    /// The file, if it is of one of the formats that have a model.
    pub fn file(&self) -> Option<&File> {
        if let Content::Native(file) = &*self.content { Some(file) } else { None }
    }
}

impl From<File> for Input {
    fn from(file: File) -> Self {
        Self::new(Content::Native(file))
    }
}
