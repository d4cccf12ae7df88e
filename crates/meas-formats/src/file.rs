//! An open file.

use std::path::Path;

use meas_core::{Bytes, Recording, Result};

use crate::{Format, Model, Options};

/// An open file of any format, with its model and its view as a [`Recording`].
#[derive(Clone, Debug)]
pub struct File {
    name: String,
    bytes: Bytes,
    options: Options,
    model: Model,
    recording: Recording,
}

impl File {
    /// Opens the file at `path`. Values are read later, when they are asked for.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::parse(path.as_ref().to_string_lossy(), options.load(&path)?, options)
    }

    /// Opens a file that is in memory. The `name` is only for showing.
    pub fn parse(name: impl Into<String>, bytes: Bytes, options: &Options) -> Result<Self> {
        let model = Model::parse(bytes.clone(), options.read())?;
        let recording = model.recording(options)?;
        Ok(Self { name: name.into(), bytes, options: options.clone(), model, recording })
    }

    /// The path or name, as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The kind of file.
    pub fn format(&self) -> Format {
        self.model.format()
    }

    /// The content in the terms that all formats share.
    pub fn recording(&self) -> &Recording {
        &self.recording
    }

    /// The content in the format's own terms.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The stored bytes.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// The options that the file was opened with.
    pub fn options(&self) -> &Options {
        &self.options
    }
}
