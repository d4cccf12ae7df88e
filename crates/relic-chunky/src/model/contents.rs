//! What a file holds, whichever container it came in.

use std::fmt;

use meas_core::{Bytes, Error, ReadOptions, Result, Warning};

use super::{
    burn_info::BurnInfo,
    compare::{chunk_difference, differs},
    sound::Sound,
};
use crate::structure::{Chunk, Layout, layout::Header};

/// The kind of file that a [`Model`] is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Container {
    /// A Chunky file with no sound: a model, a texture, game data.
    Chunky,
    /// Sound in a Chunky file, as in Dawn of War.
    Fda,
    /// Sound in AIFF-C. Homeworld names these files `.aifr`, and Homeworld 2 `.fda`.
    Aifc,
}

impl fmt::Display for Container {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Chunky => "Relic Chunky",
            Self::Fda => "FDA",
            Self::Aifc => "Relic AIFF-C",
        })
    }
}

/// The meaning of a Chunky, FDA or Relic AIFF-C file. Cloning copies no frames or bodies.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) header: Header,
    pub(super) burn_info: Option<BurnInfo>,
    pub(super) sound: Option<Sound>,
    /// The top-level chunks that are not made from the fields above.
    pub(super) chunks: Vec<Chunk>,
    /// The chunks that stand beside INFO and DATA in the folder `FDA `.
    pub(super) sound_folder_extras: Vec<Chunk>,
    /// The headers of the chunks that became fields, each with the end of its body that was not read.
    remnants: Vec<Chunk>,
    pub(super) warnings: Vec<Warning>,
}

impl Model {
    pub(super) fn empty(header: Header) -> Self {
        Self {
            header,
            burn_info: None,
            sound: None,
            chunks: Vec::new(),
            sound_folder_extras: Vec::new(),
            remnants: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// What was odd about the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The kind of file.
    pub fn container(&self) -> Container {
        match (self.layout(), &self.sound) {
            (Layout::Aifc, _) => Container::Aifc,
            (_, Some(_)) => Container::Fda,
            (_, None) => Container::Chunky,
        }
    }

    /// How the file lays out its chunks.
    pub fn layout(&self) -> Layout {
        self.header.layout
    }

    /// Who made the file, and when. AIFF-C has no place for it, and many FDA files lack it.
    pub fn burn_info(&self) -> Option<&BurnInfo> {
        self.burn_info.as_ref()
    }

    /// The sound, unless the container is [`Container::Chunky`].
    pub fn sound(&self) -> Option<&Sound> {
        self.sound.as_ref()
    }

    /// The sound, to move its loop or to put another in its place.
    ///
    /// FDA is written with the played frames and the three standard markers only.
    pub fn sound_mut(&mut self) -> Option<&mut Sound> {
        self.sound.as_mut()
    }

    /// The top-level chunks that are carried as they are: all of them in a file with no sound.
    pub fn chunks(&self) -> &[Chunk] {
        &self.chunks
    }

    /// The first difference in meaning or in frames; `None` if there is none.
    ///
    /// # Errors
    ///
    /// Every frame of both is read, so a damaged one is an error unless it was read with salvage.
    pub fn difference(&self, other: &Self) -> Result<Option<String>> {
        [self, other].into_iter().flat_map(Self::sound).try_for_each(Sound::check_frames)?;
        Ok(differs("container", self.container(), other.container())
            .or_else(|| differs("file header", self.header, other.header))
            .or_else(|| differs("burn info", &self.burn_info, &other.burn_info))
            .or_else(|| self.sound()?.difference(other.sound()?))
            .or_else(|| chunk_difference(&self.chunks, &other.chunks))
            .or_else(|| chunk_difference(&self.sound_folder_extras, &other.sound_folder_extras)))
    }

    /// Takes the first chunk of this kind and id out of `chunks`.
    pub(super) fn take(chunks: &mut Vec<Chunk>, kind: &str, id: &[u8; 4]) -> Option<Chunk> {
        let index = chunks.iter().position(|chunk| chunk.kind() == kind && chunk.id() == *id)?;
        Some(chunks.remove(index))
    }

    pub(super) fn keep_remnant(&mut self, chunk: &Chunk, unread: Bytes) {
        self.remnants.push(Chunk::data(chunk.id(), unread).with_header_of(chunk));
    }

    /// A fresh chunk with what was left over of the one that was read.
    pub(super) fn restored(&self, fresh: Chunk) -> Chunk {
        let Some(remnant) = self.remnants.iter().find(|old| old.id() == fresh.id()) else {
            return fresh;
        };
        match fresh.body().zip(remnant.body().filter(|unread| !unread.is_empty())) {
            Some((body, unread)) => Chunk::data(fresh.id(), [&body[..], unread].concat()),
            None => fresh,
        }
        .with_header_of(remnant)
    }

    /// With salvage, turns `damage` into a warning that ends with `remedy`.
    pub(super) fn get_past(
        &mut self,
        damage: Error,
        remedy: &str,
        options: &ReadOptions,
    ) -> Result<()> {
        if !options.salvage() {
            return Err(damage.salvageable());
        }
        self.warnings.push(Warning::new(format!("{damage}; {remedy}")));
        Ok(())
    }
}
