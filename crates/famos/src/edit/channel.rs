//! Edits of one channel, once it is found.

use meas_core::{Error, Result};

use super::{format2, imc3, time_channel};
use crate::{
    Builder, Structure, Variant,
    model::{Channel, Group, Property, code_page},
};

/// One channel of a [`Structure`], from [`Structure::edit_channel`].
#[derive(Debug)]
pub struct ChannelEditor<'a> {
    file: &'a mut Structure,
    /// The position of its key `CN`.
    at: usize,
    name: String,
}

impl<'a> ChannelEditor<'a> {
    pub(super) fn new(file: &'a mut Structure, at: usize, name: &str) -> Self {
        Self { file, at, name: name.to_owned() }
    }

    /// As [`Structure::rename_channel`].
    ///
    /// # Errors
    ///
    /// If the file cannot hold the name.
    pub fn rename(self, new_name: &str) -> Result<()> {
        let Self { file, at, .. } = self;
        file.checked(Channel::new(new_name, &[0_u8]))?;
        let encoded = code_page::encode(file.encoding_at(at), new_name)?;
        let users = time_channel::users(&file.keys, at, file.variant(), file.encoding_at(at))?;
        file.keys[at].set("name", &encoded)?;
        users.into_iter().try_for_each(|user| file.keys[user].set("comment", &encoded))
    }

    /// As [`Structure::set_unit`].
    ///
    /// # Errors
    ///
    /// If the file cannot hold the unit, or the channel is a digital one of format 2.
    pub fn set_unit(self, unit: &str) -> Result<()> {
        let Self { file, at, name } = self;
        file.checked(Channel::new(name, &[0_u8]).with_unit(unit))?;
        let encoded = code_page::encode(file.encoding_at(at), unit)?;
        match file.variant() {
            Variant::Format2 => format2::set_unit(&mut file.keys, at, &encoded),
            Variant::Imc3 => imc3::set_unit(&mut file.keys, at, &encoded),
        }
    }

    /// As [`Structure::set_property`].
    ///
    /// # Errors
    ///
    /// If the file cannot hold the property.
    pub fn set_property(self, property: Property) -> Result<()> {
        let Self { file, at, name } = self;
        file.checked(Channel::new(name, &[0_u8]).with_property(property.clone()))?;
        let encoding = file.encoding_at(at);
        match file.variant() {
            Variant::Format2 => format2::set_property(&mut file.keys, at, property, encoding),
            Variant::Imc3 => imc3::set_property(&mut file.keys, at, property, encoding),
        }
    }

    /// As [`Structure::remove_channel`].
    ///
    /// # Errors
    ///
    /// If others need it as their x track or time channel, or the file is streamed IMC3.
    pub fn remove(self) -> Result<()> {
        let Self { file, at, name } = self;
        let mut keys = file.keys.clone();
        let users = time_channel::users(&keys, at, file.variant(), file.encoding_at(at))?;
        if users.iter().any(|&user| user != at) {
            let cause = format!("channel {name:?} holds the times of others, which must go first");
            return Err(Error::invalid(cause));
        }
        match file.variant() {
            Variant::Format2 => format2::remove(&mut keys, at)?,
            Variant::Imc3 => imc3::remove(&mut keys, at)?,
        }
        file.keys = keys;
        Ok(())
    }
}

impl Structure {
    /// The channel as a builder would store it, or why it would not.
    pub(super) fn checked(&self, channel: Channel) -> Result<Channel> {
        let builder = Builder::new().with_variant(self.variant()).with_group(Group::new(""));
        Ok(builder.with_channel(channel).build()?.channels.swap_remove(0))
    }
}
