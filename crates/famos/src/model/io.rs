//! Reads and writes a model in either variant.

use std::{
    io::{BufWriter, Write},
    path::Path,
};

use meas_core::{Bytes, ReadOptions, Result, Warning, input};

use super::{Model, format2, imc3};
use crate::{Variant, notes::Notes};

impl Model {
    /// Maps a file and reads its descriptions, with default options.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, and as [`parse`](Self::parse).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(input::map(path)?, &ReadOptions::new())
    }

    /// Reads the descriptions in `bytes`, and no samples.
    ///
    /// # Errors
    ///
    /// If the bytes are no FAMOS file, are damaged and salvage is off, use a feature with no
    /// published layout, or pass a limit. [`Error::kind`](crate::Error::kind) tells which.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let mut notes = Notes::default();
        let model = match Variant::require(&bytes)? {
            Variant::Format2 => format2::read(&bytes, options, &mut notes)?,
            Variant::Imc3 => imc3::read(&bytes, options, &mut notes)?,
        };
        Ok(Self { warnings: notes.into_warnings(), ..model })
    }

    /// Writes a fresh file in the plain form: each channel on its own, samples back to back.
    /// Only channels that were built with a [`Layout`](super::Layout) are stored otherwise.
    ///
    /// The code page is the one that was read if it holds every text, else the first Windows code
    /// page that does, else UTF-8. Samples stream through in constant memory; only timed texts that
    /// are in another encoding are held in memory.
    ///
    /// # Errors
    ///
    /// If `out` fails, if the samples cannot be read, or if a text or a size does not fit its
    /// field.
    pub fn write(&self, out: impl Write) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        match self.variant {
            Variant::Format2 => format2::write(self, true, &mut out)?,
            Variant::Imc3 => imc3::write(self, &mut out)?,
        }
        Ok(out.flush()?)
    }

    /// The same content for the other variant. The warnings name what that cannot hold.
    ///
    /// # Errors
    ///
    /// If a digital channel has a bit above 16 or words with a scale, or if samples cannot be read.
    pub fn into_variant(self, variant: Variant) -> Result<(Self, Vec<Warning>)> {
        if variant == self.variant {
            return Ok((self, Vec::new()));
        }
        let (mut model, mut notes) = (Self { variant, ..self }, Notes::default());
        model.fit(&mut notes)?;
        model.narrow_integers(&mut notes)?;
        Ok((model, notes.into_warnings()))
    }
}
