//! The whole of a file.

use std::ops::Range;

use meas_core::{Bytes, Encoding, Warning};

use super::{Channel, Group, Layout, Property, UserData, Variable};
use crate::{Variant, structure::Key};

/// The content of a format 2 or IMC3 file. Samples stay in the input until they are asked for.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) variant: Variant,
    pub(crate) producer: String,
    pub(crate) comment: String,
    pub(super) computed: bool,
    pub(super) encoding: Encoding,
    pub(super) language: u16,
    pub(crate) properties: Vec<Property>,
    pub(crate) groups: Vec<Group>,
    pub(crate) channels: Vec<Channel>,
    pub(crate) variables: Vec<Variable>,
    /// The channels that are not to be written in the plain form, in order.
    pub(super) layouts: Vec<(Range<usize>, Layout)>,
    pub(super) user_data: Vec<UserData>,
    pub(super) extraction_rules: Option<Bytes>,
    pub(super) other_keys: Vec<Key>,
    /// IMC3's `CB1` and `Cd1`, which describe the program that wrote the file.
    pub(super) program_keys: Vec<Key>,
    pub(super) warnings: Vec<Warning>,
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
    pub(super) fn stored_together(&self) -> impl Iterator<Item = &[Channel]> + Clone {
        self.channels.chunk_by(Channel::shares_words_with)
    }
}
