//! An open file.

use std::path::Path;

use meas_core::{Bytes, DumpEntry, Recording, Result};

#[cfg(feature = "comtrade")]
use crate::pair;
use crate::{Format, Model, Options, dump};

/// An open file of any format, with its model and its view as a [`Recording`].
#[derive(Clone, Debug)]
pub struct File {
    name: String,
    bytes: Bytes,
    #[cfg(feature = "comtrade")]
    pair: Option<comtrade::Files>,
    options: Options,
    model: Model,
    recording: Recording,
}

impl File {
    /// Opens the file at `path`. Values are read later, when they are asked for.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, and as [`parse_at`](Self::parse_at).
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::parse_at(&path, options.load(&path)?, options)
    }

    /// Opens `bytes`, which were loaded from `path`. If they are one of a COMTRADE pair, the
    /// record's other files are loaded from beside it.
    ///
    /// # Errors
    ///
    /// If one of those is absent or cannot be read, and as [`parse`](Self::parse).
    pub fn parse_at(path: impl AsRef<Path>, bytes: Bytes, options: &Options) -> Result<Self> {
        let name = path.as_ref().to_string_lossy().into_owned();
        #[cfg(feature = "comtrade")]
        if let Some(files) = pair::locate(path.as_ref(), &bytes, options)? {
            let model = Model::Comtrade(comtrade::Model::parse_files(&files, options.read())?);
            let data = files.get(comtrade::Part::Data).cloned().unwrap_or(bytes);
            return Ok(Self { pair: Some(files), ..Self::new(name, data, model, options)? });
        }
        Self::parse(name, bytes, options)
    }

    /// Opens a file that is in memory. The `name` is only for showing.
    ///
    /// # Errors
    ///
    /// If it is of no known format, damaged, unsupported or over a limit.
    pub fn parse(name: impl Into<String>, bytes: Bytes, options: &Options) -> Result<Self> {
        Self::new(name.into(), bytes.clone(), Model::parse(bytes, options.read())?, options)
    }

    fn new(name: String, bytes: Bytes, model: Model, options: &Options) -> Result<Self> {
        Ok(Self {
            name,
            bytes,
            #[cfg(feature = "comtrade")]
            pair: None,
            options: options.clone(),
            recording: model.recording(options)?,
            model,
        })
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

    /// The stored bytes; of a COMTRADE pair, those of the `.dat`.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// The stored bytes of each file, if this is a COMTRADE pair.
    #[cfg(feature = "comtrade")]
    pub fn pair(&self) -> Option<&comtrade::Files> {
        self.pair.as_ref()
    }

    /// Whether the file is damaged, and opened only because salvage was asked for.
    pub fn needed_salvage(&self) -> bool {
        if !self.options.read().salvage() || self.recording.warnings().is_empty() {
            return false;
        }
        let strict = self.options.read().clone().with_salvage(false);
        #[cfg(feature = "comtrade")]
        if let Some(files) = &self.pair {
            return comtrade::Model::parse_files(files, &strict).is_err();
        }
        Model::parse(self.bytes.clone(), &strict).is_err()
    }

    /// The options that the file was opened with.
    pub fn options(&self) -> &Options {
        &self.options
    }
}

/// Like [`dump`], for `bytes` that were loaded from `path`, and so may be one of a COMTRADE pair.
///
/// # Errors
///
/// If another file of the pair is absent or cannot be read, and as [`dump`].
#[cfg_attr(
    not(feature = "comtrade"),
    allow(unused_variables, reason = "only a pair needs its path")
)]
pub fn dump_at(
    path: impl AsRef<Path>,
    bytes: &Bytes,
    options: &Options,
    sink: &mut dyn FnMut(DumpEntry),
) -> Result<()> {
    #[cfg(feature = "comtrade")]
    if let Some(files) = pair::locate(path.as_ref(), bytes, options)? {
        return comtrade::dump_files(&files, options.read(), sink);
    }
    dump(bytes, options, sink)
}
