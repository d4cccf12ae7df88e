//! What a file means: groups, channels, variables and their properties.
//!
//! How the samples were laid out (multiplexed, in ring buffers, in several keys) is resolved on
//! reading: each [`Channel`] has its values as one lazy [`Series`](meas_core::Series).

mod builder;
mod channel;
pub(crate) mod code_page;
mod compare;
mod component;
mod draft;
mod event;
mod fit;
pub(crate) mod format2;
pub(crate) mod imc3;
mod layout;
mod object;
mod property;
mod samples;
mod stream;
mod timed;

use std::{
    io::{BufWriter, Write},
    ops::Range,
    path::Path,
};

use meas_core::{Bytes, Encoding, ReadOptions, Result, Warning, input};

pub use self::{
    builder::Builder,
    channel::{Channel, DisplayHints, FieldType, Sampling, SummerTime, ZAxis},
    component::Component,
    event::Event,
    layout::Layout,
    object::{Content, Group, UserData, Variable},
    property::{Property, PropertyKind},
    stream::StreamWriter,
};
pub(crate) use self::{samples::mapped, timed::TimedTexts};
use crate::{Variant, notes::Notes, structure::Key};

/// The content of a format 2 or IMC3 file. Samples stay in the input until they are asked for.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) variant: Variant,
    pub(crate) producer: String,
    pub(crate) comment: String,
    computed: bool,
    encoding: Encoding,
    language: u16,
    pub(crate) properties: Vec<Property>,
    pub(crate) groups: Vec<Group>,
    pub(crate) channels: Vec<Channel>,
    pub(crate) variables: Vec<Variable>,
    /// The channels that are not to be written in the plain form, in order.
    layouts: Vec<(Range<usize>, Layout)>,
    user_data: Vec<UserData>,
    extraction_rules: Option<Bytes>,
    other_keys: Vec<Key>,
    /// IMC3's `CB1` and `Cd1`, which describe the program that wrote the file.
    program_keys: Vec<Key>,
    warnings: Vec<Warning>,
    /// Whether it was read with salvage, since only the view finds damage in timed texts.
    pub(crate) salvage: bool,
}

impl Model {
    pub(crate) fn empty(variant: Variant) -> Self {
        Self {
            variant,
            producer: String::new(),
            comment: String::new(),
            computed: false,
            encoding: Encoding::WINDOWS_1252,
            language: 0,
            properties: Vec::new(),
            groups: Vec::new(),
            channels: Vec::new(),
            variables: Vec::new(),
            layouts: Vec::new(),
            user_data: Vec::new(),
            extraction_rules: None,
            other_keys: Vec::new(),
            program_keys: Vec::new(),
            warnings: Vec::new(),
            salvage: false,
        }
    }

    /// Maps a file and reads its descriptions, with default options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(input::map(path)?, &ReadOptions::new())
    }

    /// Reads the descriptions in `bytes`, and no samples.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let mut notes = Notes::default();
        let model = match Variant::require(&bytes)? {
            Variant::Format2 => format2::read(&bytes, options, &mut notes)?,
            Variant::Imc3 => imc3::read(&bytes, options, &mut notes)?,
        };
        Ok(Self { warnings: notes.into_warnings(), ..model })
    }

    /// Writes a fresh file in the plain form: each channel on its own, samples back to back.
    /// Only channels that were built with a [`Layout`] are stored otherwise.
    ///
    /// The code page is the one that was read if it holds every text, else the first Windows code
    /// page that does, else UTF-8. Samples stream through in constant memory; only timed texts that
    /// are in another encoding are held in memory.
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
    /// Fails on a digital channel whose bit is above 16 or whose words have a scale.
    pub fn into_variant(self, variant: Variant) -> Result<(Self, Vec<Warning>)> {
        if variant == self.variant {
            return Ok((self, Vec::new()));
        }
        let (mut model, mut notes) = (Self { variant, ..self }, Notes::default());
        model.fit(&mut notes)?;
        Ok((model, notes.into_warnings()))
    }

    /// The variant that was read, and that [`write`](Self::write) writes.
    pub fn variant(&self) -> Variant {
        self.variant
    }

    /// The program or device that wrote the file; may be empty.
    pub fn producer(&self) -> &str {
        &self.producer
    }

    /// The comment on the whole file; may be empty.
    pub fn comment(&self) -> &str {
        &self.comment
    }

    /// Whether the data are marked as computed and not measured.
    pub fn is_computed(&self) -> bool {
        self.computed
    }

    /// The encoding that the texts were read by.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The Windows language id; 0 if the file gives none.
    pub fn language(&self) -> u16 {
        self.language
    }

    /// The properties that belong to no group, channel or variable.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }

    /// The groups. Channels and variables refer to them by position.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The channels, in file order.
    pub fn channels(&self) -> &[Channel] {
        &self.channels
    }

    /// The texts, text arrays and single values, in file order.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The blocks that other programs stored for themselves.
    pub fn user_data(&self) -> &[UserData] {
        &self.user_data
    }

    /// imc's packed rules for extracting signals from logged bus messages.
    pub fn extraction_rules(&self) -> Option<&[u8]> {
        self.extraction_rules.as_deref()
    }

    /// The keys that have no meaning here. Writing keeps them.
    pub fn other_keys(&self) -> &[Key] {
        &self.other_keys
    }

    /// What was odd about the file, and what salvage left out.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The channels in runs that are stored together: the bits of one word, or else one channel.
    fn stored_together(&self) -> impl Iterator<Item = &[Channel]> + Clone {
        self.channels.chunk_by(Channel::shares_words_with)
    }
}
