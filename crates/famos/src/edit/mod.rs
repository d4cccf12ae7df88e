//! Edits that leave the rest of a file as it was.

mod channel;
mod file_property;
mod format2;
mod imc3;
mod imc3_block;
mod keys;
mod time_channel;

use meas_core::{Encoding, Error, Result};

pub use self::channel::ChannelEditor;
use self::keys::is;
use crate::{
    Structure, Variant,
    model::{Channel, Property},
    structure::declared_encoding,
};

/// Edits. Each finds a channel by its name, which must be unique, and changes nothing if it fails.
///
/// New texts follow the rules of a [`Builder`](crate::Builder) and must fit the file's code page.
///
/// ```
/// use famos::{Model, ReadOptions, Structure, meas_core::input};
///
/// let options = ReadOptions::new();
/// let mut file = Structure::parse(input::read("../../testdata/famos/drive.dat")?, &options)?;
/// file.rename_channel("speed", "vehicle_speed")?;
/// file.remove_channel("gear")?;
/// let mut edited = Vec::new();
/// file.write(&mut edited)?;
/// assert_eq!(Model::parse(edited.into(), &options)?.channels()[0].name(), "vehicle_speed");
/// # Ok::<(), famos::Error>(())
/// ```
impl Structure {
    /// Gives a channel another name. Comments that name it as a CAN logger's time channel follow.
    ///
    /// # Errors
    ///
    /// If not exactly one channel has the name, or the file cannot hold the new one.
    pub fn rename_channel(&mut self, name: &str, new_name: &str) -> Result<()> {
        self.only_channel(name)?.rename(new_name)
    }

    /// Changes the unit of a channel's values, and not the values.
    ///
    /// # Errors
    ///
    /// If not exactly one channel has the name, the file cannot hold the unit, or the channel is a
    /// digital one of format 2.
    pub fn set_unit(&mut self, name: &str, unit: &str) -> Result<()> {
        self.only_channel(name)?.set_unit(unit)
    }

    /// Replaces a channel's property of the same name, or adds it.
    ///
    /// # Errors
    ///
    /// If not exactly one channel has the name, or the file cannot hold the property.
    pub fn set_property(&mut self, name: &str, property: Property) -> Result<()> {
        self.only_channel(name)?.set_property(property)
    }

    /// Adds a channel after the others. Its group is a position among the file's groups.
    ///
    /// # Errors
    ///
    /// If there is no such group, the file cannot hold the channel, or it is IMC3 that is streamed
    /// or has events.
    pub fn add_channel(&mut self, channel: Channel) -> Result<()> {
        let group_name = if self.variant() == Variant::Imc3 { "CG" } else { "CB" };
        let mut groups = (0..self.keys.len()).filter(|&at| is(&self.keys[at], &[group_name]));
        let group = channel.group().map(|position| {
            let missing = || Error::invalid(format!("there is no group at position {position}"));
            groups.nth(position).ok_or_else(missing)
        });
        let (group, channel) = (group.transpose()?, self.checked(channel.with_group(0))?);
        let encoding = self.encoding_at(self.keys.len());
        match self.variant() {
            Variant::Format2 => format2::add(&mut self.keys, channel, group, encoding),
            Variant::Imc3 => imc3::add(&mut self.keys, channel, group, encoding),
        }
    }

    /// Removes a channel, and its samples unless they are interleaved or shared with another's.
    ///
    /// # Errors
    ///
    /// If not exactly one channel has the name, others need it as their x track or time channel, or
    /// the file is streamed IMC3.
    pub fn remove_channel(&mut self, name: &str) -> Result<()> {
        self.only_channel(name)?.remove()
    }

    /// One of the channels with this name, counted from 0 in file order. Groups may repeat a name.
    ///
    /// # Errors
    ///
    /// If there are not that many.
    pub fn edit_channel(&mut self, name: &str, nth: usize) -> Result<ChannelEditor<'_>> {
        let found = self.name_keys(name)?;
        let missing =
            || Error::invalid(format!("only {} channels are named {name:?}", found.len()));
        Ok(ChannelEditor::new(self, *found.get(nth).ok_or_else(missing)?, name))
    }

    fn only_channel(&mut self, name: &str) -> Result<ChannelEditor<'_>> {
        match self.name_keys(name)?[..] {
            [only] => Ok(ChannelEditor::new(self, only, name)),
            ref all => {
                Err(Error::invalid(format!("{} channels are named {name:?}, not 1", all.len())))
            }
        }
    }

    /// The positions of the keys `CN` with this name.
    fn name_keys(&self, name: &str) -> Result<Vec<usize>> {
        let (mut declared, mut found) = (Encoding::WINDOWS_1252, Vec::new());
        for (at, key) in self.keys.iter().enumerate() {
            declared = declared_encoding(key).unwrap_or(declared);
            let encoding = self.encoding.unwrap_or(declared);
            if is(key, &["CN"]) && encoding.decode(key.read().bytes("name")?) == name {
                found.push(at);
            }
        }
        Ok(found)
    }
}
