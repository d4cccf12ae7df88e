//! Between a file's bytes and its model.

use std::{io::Write, path::Path};

use meas_core::{Bytes, Error, Limit, ReadOptions, Result, input};

use super::{aifc, contents::Model, fda};
use crate::structure::{Chunk, Layout, Structure};

impl Model {
    /// Maps a file and reads it with the default options.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened, and as for [`parse`](Self::parse).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(input::map(path)?, &ReadOptions::new())
    }

    /// Reads a file's bytes.
    ///
    /// Frames are not looked at until they are decoded, and a damaged one is an error then. With
    /// salvage they are all checked now, so that [`warnings`](Self::warnings) tells of damage.
    ///
    /// # Errors
    ///
    /// As for [`Structure::parse`], and if a sound lacks a chunk, has fields that contradict each
    /// other, passes a limit or is not in Relic's codec.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let len = bytes.len();
        let structure = Structure::parse(bytes, options)?;
        let chunks_end = len - structure.trailer().len();
        let Structure { header, chunks, warnings, .. } = structure;
        let mut model = Self::empty(header);
        (model.chunks, model.warnings) = (chunks, warnings);
        match header.layout {
            Layout::Aifc => aifc::read(&mut model, options)?,
            _ => fda::read(&mut model, options)?,
        }
        // Burn info tells of what follows it, so that is lost if only other bytes do.
        let has_only_burn_info =
            model.burn_info.is_some() && model.sound.is_none() && model.chunks.len() == 1;
        if has_only_burn_info && chunks_end < len {
            let cause = "expected a chunk that begins with DATA or FOLD after the burn info";
            let damage = Error::damaged(cause).at(chunks_end as u64);
            model.get_past(damage, "kept the burn info", options)?;
        }
        if let Some(sound) = &mut model.sound {
            options.limits().check(Limit::Channels, sound.channel_count().into())?;
            options.limits().check(Limit::SeriesLength, sound.sample_count())?;
            model.warnings.extend(sound.loop_warning());
            if options.salvage() {
                model.warnings.extend(sound.silence_damaged_frames());
            }
        }
        Ok(model)
    }

    /// Writes a fresh file in the model's container.
    ///
    /// # Errors
    ///
    /// If `out` fails, or a number is too large for its field in the container.
    pub fn write(&self, out: impl Write) -> Result<()> {
        Structure::with_header(self.header, self.to_chunks()?).write(out)
    }

    fn to_chunks(&self) -> Result<Vec<Chunk>> {
        let mut chunks = match (&self.sound, self.layout()) {
            (None, _) => Vec::new(),
            (Some(sound), Layout::Aifc) => aifc::chunks(self, sound)?,
            (Some(sound), _) => fda::chunks(self, sound)?,
        };
        chunks.extend_from_slice(&self.chunks);
        Ok(chunks)
    }
}
