//! New files, from nothing or from a sound in the other container.

use std::io;

use meas_core::{Error, ReadOptions, Result, Warning};

use super::{
    burn_info::BurnInfo,
    contents::{Container, Model},
    fda,
    sound::Sound,
};
use crate::structure::{Chunk, Layout, layout::Header};

/// Makes a new file: a sound, or a tree of chunks.
///
/// ```
/// use relic_chunky::{Builder, Chunk, structure::Layout};
///
/// let texture = Chunk::folder(*b"TXTR", vec![Chunk::data(*b"TDAT", vec![0; 16])]);
/// let model = Builder::from_layout(Layout::Chunky3).with_chunk(texture.with_name("grass")).build()?;
/// model.write(std::io::sink())?;
/// # Ok::<(), relic_chunky::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    container: Container,
    model: Model,
}

impl Builder {
    /// An FDA file of this sound.
    pub fn from_sound(sound: Sound) -> Self {
        let mut model = Model::empty(Header::new(Layout::Chunky1));
        model.sound = Some(sound);
        Self { container: Container::Fda, model }
    }

    /// A Chunky file of this version, with no chunks yet.
    pub fn from_layout(layout: Layout) -> Self {
        Self { container: Container::Chunky, model: Model::empty(Header::new(layout)) }
    }

    /// Chooses between FDA and AIFF-C for a sound.
    #[must_use]
    pub fn with_container(self, container: Container) -> Self {
        Self { container, ..self }
    }

    /// Sets the burn info. An FDA file gets [`BurnInfo::new`] otherwise; AIFF-C cannot hold any.
    #[must_use]
    pub fn with_burn_info(mut self, burn_info: BurnInfo) -> Self {
        self.model.burn_info = Some(burn_info);
        self
    }

    /// Adds a chunk at the end of the top level.
    #[must_use]
    pub fn with_chunk(mut self, chunk: Chunk) -> Self {
        self.model.chunks.push(chunk);
        self
    }

    /// The model.
    ///
    /// # Errors
    ///
    /// If the container needs a sound and has none, or cannot hold something, which is named.
    pub fn build(self) -> Result<Model> {
        let Self { container, mut model } = self;
        let refuse = |cause: &str| Err(Error::invalid(cause));
        match (container, &mut model.sound) {
            (Container::Chunky, Some(_)) => return refuse("a sound needs FDA or AIFF-C"),
            (Container::Chunky, None) if model.header.layout != Layout::Aifc => {
                if let Some(burn_info) = model.burn_info.take() {
                    model.chunks.insert(0, burn_info.to_chunk()?);
                }
                fda::read(&mut model, &ReadOptions::new()).map_err(Error::invalid)?;
            }
            (_, None) => return refuse("an FDA or AIFF-C file needs a sound"),
            (Container::Fda, Some(sound)) => {
                if let Some(what) = sound.keep_what_fda_holds().first() {
                    return refuse(&format!("FDA has no place for {what}"));
                }
                model.burn_info.get_or_insert_default();
            }
            (Container::Aifc, Some(_)) if model.burn_info.is_some() => {
                return refuse("AIFF-C has no place for burn info");
            }
            (Container::Aifc, Some(_)) => model.header = Header::new(Layout::Aifc),
        }
        model.write(io::sink())?;
        Ok(model)
    }
}

impl Model {
    /// Moves the sound to another container, with the same frames and the same loop.
    ///
    /// The warnings name what that container has no place for. A new FDA file gets
    /// [`BurnInfo::new`], since some players insist on burn info.
    ///
    /// # Errors
    ///
    /// If there is no sound, a frame is damaged, or the container cannot hold the sound.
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
        let mut model = Builder::from_sound(sound).with_container(container).build()?;
        model.warnings = self.warnings;
        let warn =
            |what| Warning::new(format!("left out {what}, for which {container} has no place"));
        Ok((model, lost.into_iter().map(warn).collect()))
    }
}
