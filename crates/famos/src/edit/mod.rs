//! Edits that leave the rest of a file as it was.

mod format2;
mod imc3;

use std::ops::Range;

use meas_core::{Encoding, Error, Result};

use crate::{
    Builder, Structure, Variant,
    model::{Channel, Group, Property, code_page},
    structure::{Key, declared_encoding},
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
    /// Gives a channel another name.
    pub fn rename_channel(&mut self, name: &str, new_name: &str) -> Result<()> {
        let at = self.name_key(name)?;
        self.checked(Channel::new(new_name, &[0_u8]))?;
        let encoded = code_page::encode(self.encoding_at(at), new_name)?;
        self.keys[at].set("name", &encoded)
    }

    /// Changes the unit of a channel's values, and not the values.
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
    pub fn remove_channel(&mut self, name: &str) -> Result<()> {
        let (at, mut keys) = (self.name_key(name)?, self.keys.clone());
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

    fn encoding_at(&self, at: usize) -> Encoding {
        let declared = || self.keys[..at].iter().rev().find_map(declared_encoding);
        self.encoding.or_else(declared).unwrap_or(Encoding::WINDOWS_1252)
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

fn is(key: &Key, names: &[&str]) -> bool {
    key.is_known() && names.contains(&key.name())
}

/// The keys around `at`, from the last named `opener` up to the next named in `closers`.
fn scope(keys: &[Key], at: usize, opener: &str, closers: &[&str]) -> Result<Range<usize>> {
    let start = keys[..=at].iter().rposition(|key| is(key, &[opener])).ok_or_else(|| {
        keys[at].blame(Error::damaged(format!("expected a key {opener} before it, found none")))
    })?;
    let len = keys[start + 1..].iter().position(|key| is(key, closers) || is(key, &[opener]));
    Ok(start..len.map_or(keys.len(), |len| start + 1 + len))
}

fn named(keys: &[Key], range: Range<usize>, names: &[&str]) -> Vec<usize> {
    range.filter(|&at| is(&keys[at], names)).collect()
}

fn remove_keys(keys: &mut Vec<Key>, mut positions: Vec<usize>) {
    positions.sort_unstable();
    let mut all = 0..;
    keys.retain(|_| all.next().is_some_and(|at| positions.binary_search(&at).is_err()));
}

/// Puts `property` in the list that has its name, or else in the last. Gives that list and its key.
fn updated_list(
    mut lists: Vec<(usize, Vec<Property>)>,
    property: Property,
) -> (Option<usize>, Vec<Property>) {
    let is_same = |other: &Property| other.name() == property.name();
    if let Some(holder) = lists.iter().position(|(_, list)| list.iter().any(is_same)) {
        lists.truncate(holder + 1);
    }
    let (at, mut list) = lists.pop().unzip();
    let list = list.get_or_insert_default();
    match list.iter().position(is_same) {
        Some(position) => list[position] = property,
        None => list.push(property),
    }
    (at, std::mem::take(list))
}

/// Adds `change` to a count in `key`.
fn adjust(key: &mut Key, name: &str, change: i64) -> Result<()> {
    let count = key.read().unsigned(name)?.saturating_add_signed(change);
    key.set(name, count)
}

/// Fails if decoding the texts of `key` and encoding them again would lose bytes.
fn check_texts(key: &Key, encoding: Encoding) -> Result<()> {
    if key.texts().all(|text| code_page::decodes(encoding, text)) {
        return Ok(());
    }
    Err(key.blame(Error::invalid(format!("the edit would lose bytes that are not {encoding}"))))
}
