//! What a file means: burn info, and a sound with its frames, loop and markers.

mod aifc;
mod builder;
mod burn_info;
mod fda;
mod sound;

use std::{fmt, io::Write, path::Path};

use meas_core::{
    Bytes, Encoding, Error, Limit, ReadOptions, Result, Text, Warning, input,
    parse::{Parsed, finish},
};

pub(crate) use self::{aifc::describe as describe_aifc_chunk, fda::describe as describe_fda_chunk};
pub use self::{
    builder::Builder,
    burn_info::BurnInfo,
    sound::{Marker, Sound},
};
use crate::{
    Chunk, Structure,
    structure::{Header, Layout},
};

/// The kind of file that a [`Model`] is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Container {
    /// A Chunky file with no sound: a model, a texture, game data.
    Chunky,
    /// Sound in a Chunky file, as in Dawn of War.
    Fda,
    /// Sound in AIFF-C, as in Homeworld 2. These files are named `.fda` too.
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
    burn_info: Option<BurnInfo>,
    sound: Option<Sound>,
    /// The top-level chunks that are not made from the fields above.
    chunks: Vec<Chunk>,
    /// The chunks that stand beside INFO and DATA in the folder `FDA `.
    sound_folder_extras: Vec<Chunk>,
    /// The headers of the chunks that became fields, each with the end of its body that was not read.
    remnants: Vec<Chunk>,
    warnings: Vec<Warning>,
}

impl Model {
    fn empty(header: Header) -> Self {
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

    /// Maps a file and reads it with the default options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(input::map(path)?, &ReadOptions::new())
    }

    /// Reads a file's bytes.
    ///
    /// Frames are not looked at until they are decoded, and a damaged one is an error then. With
    /// salvage they are all checked now, so that [`warnings`](Self::warnings) tells of damage.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let Structure { header, chunks, warnings, .. } = Structure::parse(bytes, options)?;
        let mut model = Self { chunks, warnings, ..Self::empty(header) };
        match header.layout {
            Layout::Aifc => aifc::read(&mut model, options)?,
            _ => fda::read(&mut model, options)?,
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

    /// Moves the sound to another container, with the same frames and the same loop.
    ///
    /// The warnings name what that container has no place for. A new FDA file gets
    /// [`BurnInfo::new`], since some players insist on burn info.
    pub fn into_container(self, container: Container) -> Result<(Self, Vec<Warning>)> {
        let own = self.container();
        if own == container {
            return Ok((self, Vec::new()));
        }
        let Some(mut sound) = self.sound else {
            let cause = format!("this Chunky file holds no sound, so it cannot become {container}");
            return Err(Error::invalid(cause));
        };
        sound.check_frames()?;
        let mut lost = Vec::new();
        lost.extend(self.burn_info.map(|_| "the burn info".to_owned()));
        let mut others = self.chunks.iter().chain(&self.sound_folder_extras);
        lost.extend(others.next().map(|first| match others.count() {
            0 => first.label(),
            more => format!("{} and {more} more", first.label()),
        }));
        if container == Container::Fda {
            lost.extend(sound.keep_what_fda_holds());
        }
        let model = Builder::from_sound(sound).with_container(container).build()?;
        let warn =
            |what| Warning::new(format!("left out {what}, for which {container} has no place"));
        Ok((Self { warnings: self.warnings, ..model }, lost.into_iter().map(warn).collect()))
    }

    /// Writes a fresh file in the model's container.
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

    /// The first difference in meaning or in frames; `None` if there is none.
    ///
    /// Reads every frame of both, so a damaged one is an error unless it was read with salvage.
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
    fn take(chunks: &mut Vec<Chunk>, kind: &str, id: &[u8; 4]) -> Option<Chunk> {
        let index = chunks.iter().position(|chunk| chunk.kind() == kind && chunk.id() == *id)?;
        Some(chunks.remove(index))
    }

    fn keep_remnant(&mut self, chunk: &Chunk, unread: Bytes) {
        self.remnants.push(Chunk::data(chunk.id(), unread).with_header_of(chunk));
    }

    /// A fresh chunk with what was left over of the one that was read.
    fn restored(&self, fresh: Chunk) -> Chunk {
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
    fn get_past(&mut self, damage: Error, remedy: &str, options: &ReadOptions) -> Result<()> {
        if !options.salvage() {
            return Err(damage.salvageable());
        }
        self.warnings.push(Warning::new(format!("{damage}; {remedy}")));
        Ok(())
    }
}

fn differs<T: PartialEq + fmt::Debug>(what: &str, own: T, other: T) -> Option<String> {
    (own != other).then(|| format!("{what}: {own:?} against {other:?}"))
}

fn chunk_difference(own: &[Chunk], other: &[Chunk]) -> Option<String> {
    let Some((own, other)) = own.iter().zip(other).find(|(own, other)| own != other) else {
        return differs("number of chunks", own.len(), other.len());
    };
    let inside = own.children().zip(other.children()).and_then(|(a, b)| chunk_difference(a, b));
    Some(format!("{}: {}", own.label(), inside.as_deref().unwrap_or("its header or body differs")))
}

/// A text of the file, which never says how it is encoded.
pub(crate) fn text(bytes: &[u8], options: &ReadOptions) -> Text {
    Text::new(bytes.to_vec(), options.encoding().unwrap_or_else(|| Encoding::guess(bytes)))
}

/// The body of a data chunk, for reading its fields and for placing errors in the file.
struct Fields<'a> {
    chunk: &'a Chunk,
    body: Bytes,
}

impl<'a> Fields<'a> {
    fn of(chunk: &'a Chunk) -> Self {
        Self { chunk, body: chunk.body().cloned().unwrap_or_default() }
    }

    /// Where this byte of the body is in the file.
    fn offset(&self, in_body: usize) -> u64 {
        self.chunk.place.map_or(0, |place| place.body_offset) + in_body as u64
    }

    fn place(&self, error: Error, in_body: usize) -> Error {
        error.at(self.offset(in_body)).within(self.chunk.label())
    }

    /// Runs `parser` from the start of the body, and gives the bytes that it leaves as well.
    fn parse<T>(&self, parser: impl FnOnce(&[u8]) -> Parsed<'_, T>) -> Result<(Bytes, T)> {
        let (rest, value) = finish(&self.body, parser(&self.body))
            .map_err(|error| error.in_part_at(self.offset(0)).within(self.chunk.label()))?;
        Ok((self.body.slice_ref(rest), value))
    }
}
