//! Edits that leave the rest of a file as it was.

mod file_property;
mod format2;
mod imc3;
mod imc3_block;
mod keys;
mod time_channel;

use meas_core::{Encoding, Error, Result};

use self::keys::is;
use crate::{
    Builder, Structure, Variant,
    model::{Channel, Group, Property, code_page},
    structure::declared_encoding,
};

/// Edits. Each finds a channel by its name, which must be unique, and changes nothing if it fails.
///
/// New texts follow the rules of a [`Builder`] and must fit the file's code page.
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
        let at = self.name_key(name)?;
        self.checked(Channel::new(new_name, &[0_u8]))?;
        let encoded = code_page::encode(self.encoding_at(at), new_name)?;
        let users = time_channel::users(&self.keys, at, self.variant(), self.encoding_at(at))?;
        self.keys[at].set("name", &encoded)?;
        users.into_iter().try_for_each(|user| self.keys[user].set("comment", &encoded))
    }

    /// Changes the unit of a channel's values, and not the values.
    ///
    /// # Errors
    ///
    /// If not exactly one channel has the name, the file cannot hold the unit, or the channel is a
    /// digital one of format 2.
    pub fn set_unit(&mut self, name: &str, unit: &str) -> Result<()> {
        let at = self.name_key(name)?;
        self.checked(Channel::new(name, &[0_u8]).with_unit(unit))?;
        let encoded = code_page::encode(self.encoding_at(at), unit)?;
        match self.variant() {
            Variant::Format2 => format2::set_unit(&mut self.keys, at, &encoded),
            Variant::Imc3 => imc3::set_unit(&mut self.keys, at, &encoded),
        }
    }

    /// Replaces a channel's property of the same name, or adds it.
    ///
    /// # Errors
    ///
    /// If not exactly one channel has the name, or the file cannot hold the property.
    pub fn set_property(&mut self, name: &str, property: Property) -> Result<()> {
        let at = self.name_key(name)?;
        self.checked(Channel::new(name, &[0_u8]).with_property(property.clone()))?;
        let encoding = self.encoding_at(at);
        match self.variant() {
            Variant::Format2 => format2::set_property(&mut self.keys, at, property, encoding),
            Variant::Imc3 => imc3::set_property(&mut self.keys, at, property, encoding),
        }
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
        let (at, mut keys) = (self.name_key(name)?, self.keys.clone());
        let users = time_channel::users(&keys, at, self.variant(), self.encoding_at(at))?;
        if users.iter().any(|&user| user != at) {
            let cause = format!("channel {name:?} holds the times of others, which must go first");
            return Err(Error::invalid(cause));
        }
        match self.variant() {
            Variant::Format2 => format2::remove(&mut keys, at)?,
            Variant::Imc3 => imc3::remove(&mut keys, at)?,
        }
        self.keys = keys;
        Ok(())
    }

    fn checked(&self, channel: Channel) -> Result<Channel> {
        let builder = Builder::new().with_variant(self.variant()).with_group(Group::new(""));
        Ok(builder.with_channel(channel).build()?.channels.swap_remove(0))
    }

    /// The position of the key `CN` with this name.
    fn name_key(&self, name: &str) -> Result<usize> {
        let (mut declared, mut found) = (Encoding::WINDOWS_1252, Vec::new());
        for (at, key) in self.keys.iter().enumerate() {
            declared = declared_encoding(key).unwrap_or(declared);
            let encoding = self.encoding.unwrap_or(declared);
            if is(key, &["CN"]) && encoding.decode(key.read().bytes("name")?) == name {
                found.push(at);
            }
        }
        match found[..] {
            [only] => Ok(only),
            _ => Err(Error::invalid(format!("{} channels are named {name:?}, not 1", found.len()))),
        }
    }
}
