//! How to open a file of any format.

use std::path::Path;

use meas_core::{Bytes, ReadOptions, Result, input};

/// The choices that all formats share, and those of each format's view.
#[derive(Clone, Debug, Default)]
pub struct Options {
    read: ReadOptions,
    unmapped: bool,
    maps_small_files: bool,
    #[cfg(feature = "pqdif")]
    pqdif: pqdif::ViewOptions,
    #[cfg(feature = "adf")]
    adf: adf::ViewOptions,
    #[cfg(feature = "comtrade")]
    comtrade: comtrade::ViewOptions,
}

impl Options {
    /// Sets limits, salvage, the text encoding and the number of threads.
    #[must_use]
    pub fn with_read(mut self, read: ReadOptions) -> Self {
        self.read = read;
        self
    }

    /// Says whether to map files, as by default, or to copy them into memory.
    ///
    /// A mapped file must not shrink while it is open; see [`input::map`].
    #[must_use]
    pub fn with_mmap(mut self, mapping: bool) -> Self {
        self.unmapped = !mapping;
        self
    }

    /// Maps all files of more than a page, for when thousands stay open. Not part of the stable
    /// interface.
    #[doc(hidden)]
    #[must_use]
    pub fn with_small_files_mapped(mut self) -> Self {
        self.maps_small_files = true;
        self
    }

    /// Sets how PQDIF series are shown.
    #[cfg(feature = "pqdif")]
    #[must_use]
    pub fn with_pqdif(mut self, pqdif: pqdif::ViewOptions) -> Self {
        self.pqdif = pqdif;
        self
    }

    /// Sets the scales and the temperature unit of ADF readings.
    #[cfg(feature = "adf")]
    #[must_use]
    pub fn with_adf(mut self, adf: adf::ViewOptions) -> Self {
        self.adf = adf;
        self
    }

    /// Sets how COMTRADE channels are shown.
    #[cfg(feature = "comtrade")]
    #[must_use]
    pub fn with_comtrade(mut self, comtrade: comtrade::ViewOptions) -> Self {
        self.comtrade = comtrade;
        self
    }

    /// The choices that all formats share.
    pub fn read(&self) -> &ReadOptions {
        &self.read
    }

    /// How PQDIF series are shown.
    #[cfg(feature = "pqdif")]
    pub fn pqdif(&self) -> &pqdif::ViewOptions {
        &self.pqdif
    }

    /// The scales and the temperature unit of ADF readings.
    #[cfg(feature = "adf")]
    pub fn adf(&self) -> &adf::ViewOptions {
        &self.adf
    }

    /// How COMTRADE channels are shown.
    #[cfg(feature = "comtrade")]
    pub fn comtrade(&self) -> &comtrade::ViewOptions {
        &self.comtrade
    }

    /// A file's bytes, mapped or copied as these options say.
    ///
    /// # Errors
    ///
    /// If the file cannot be read.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Bytes> {
        match (self.unmapped, self.maps_small_files) {
            (true, _) => input::read(path),
            (false, true) => input::map_above(path, 4096),
            (false, false) => input::map(path),
        }
    }
}
