//! Sets a property of the whole file, wherever the file has it.

use std::ops::Range;

use meas_core::{Encoding, Error, Result, names};

use super::keys::{adjust, check_texts, is, named, updated_list};
use crate::{
    Builder, Structure, Variant,
    model::{
        Property, code_page,
        file_property::{Mark, to_variables},
        format2::{self, ENDS_FIELD},
        imc3::{self, ENDS_CHANNEL},
    },
    structure::{Key, declared_encoding, key},
};

impl Structure {
    /// Replaces the whole file's property of the same name, or adds it.
    ///
    /// The names `producer` and `comment` set the file's origin, as in [`Model::recording`](crate::Model::recording).
    ///
    /// # Errors
    ///
    /// If a text breaks the rules of a [`Builder`] or does not fit the file's code page. Then
    /// nothing is changed.
    pub fn set_file_property(&mut self, property: Property) -> Result<()> {
        let builder = Builder::new().with_variant(self.variant());
        if [names::PRODUCER, names::COMMENT].contains(&property.name()) {
            builder.with_comment(property.value()).build()?;
            return self.set_origin(property.name(), property.value());
        }
        builder.with_property(property.clone()).build()?;
        for at in self.ownerless_lists() {
            let (encoding, key) = (self.encoding_at(at), &self.keys[at]);
            let list = match self.variant() {
                Variant::Format2 => {
                    Property::parse_list(&encoding.decode(key.read().bytes("list")?))
                        .unwrap_or_default()
                }
                Variant::Imc3 => imc3::properties_of(key.read(), encoding)?,
            };
            if list.iter().any(|own| own.name() == property.name()) {
                return self.replace_list(
                    at,
                    &updated_list(vec![(at, list)], property).1,
                    encoding,
                );
            }
        }
        self.set_variables(property)
    }

    /// `field` is `producer` or `comment`.
    fn set_origin(&mut self, field: &str, text: &str) -> Result<()> {
        // The origin is written in the first code page, although it comes before it.
        let encoding = self.encoding.or_else(|| self.keys.iter().find_map(declared_encoding));
        let text = code_page::encode(encoding.unwrap_or(Encoding::WINDOWS_1252), text)?;
        if let Some(origin) = self.keys.iter_mut().find(|key| is(key, &["NO", "CO"])) {
            return origin.set(field, &text);
        }
        let (mut origin, before) = match self.variant() {
            Variant::Format2 => (key!(Format2 "NO" 1: 0, "", "")?, &["CF", "CK"]),
            Variant::Imc3 => (key!(Imc3 "CO" 1: "", "")?, &["CB", "CL"]),
        };
        origin.set(field, &text)?;
        let at = self.keys.iter().take_while(|key| is(key, before)).count();
        self.keys.insert(at, origin);
        Ok(())
    }

    /// The keys of properties that follow no group, variable or channel.
    fn ownerless_lists(&self) -> Vec<usize> {
        let (list, owners, ends): (_, &[&str], &[&str]) = match self.variant() {
            Variant::Format2 => ("Np", &["CG", "CC", "CB", "CT", "CI"], &["CS", "CV"]),
            Variant::Imc3 => ("CP", &["CC", "CG", "Ct", "CT", "CV"], &["RR"]),
        };
        let (mut has_owner, mut found) = (false, Vec::new());
        for (at, key) in self.keys.iter().enumerate() {
            has_owner = is(key, owners) || (has_owner && !is(key, ends));
            if is(key, &[list])
                && !has_owner
                && key.get("channel").is_none_or(|own| own == 0.into())
            {
                found.push(at);
            }
        }
        found
    }

    fn replace_list(&mut self, at: usize, list: &[Property], encoding: Encoding) -> Result<()> {
        check_texts(&self.keys[at], encoding)?;
        if self.variant() == Variant::Imc3 {
            self.keys[at] = imc3::properties_key((0, 0), list, encoding)?;
            return Ok(());
        }
        self.keys[at].set("list", &code_page::encode(encoding, &Property::spell_list(list))?)
    }

    fn set_variables(&mut self, property: Property) -> Result<()> {
        let place = self.place_of(property.name())?;
        let (encoding, mut added) = (self.encoding_at(place.start), Vec::new());
        for variable in to_variables(&[property], self.variant()) {
            match self.variant() {
                Variant::Format2 => {
                    let mut emit = |key| {
                        added.push(key);
                        Ok(())
                    };
                    format2::Writer::new(&mut emit, encoding, 1).variable(&variable)?;
                }
                Variant::Imc3 => added.push(imc3::Writer { encoding }.variable(&variable)?),
            }
        }
        if self.variant() == Variant::Imc3 {
            let counts = self.counts_key()?;
            adjust(&mut self.keys[counts], "texts", added.len() as i64 - place.len() as i64)?;
        }
        self.keys.splice(place, added);
        Ok(())
    }

    /// The text variables that store the property `name`, or else the empty place for new ones.
    fn place_of(&self, name: &str) -> Result<Range<usize>> {
        let (mut declared, mut after_last) = (Encoding::WINDOWS_1252, None);
        for (at, key) in self.keys.iter().enumerate() {
            declared = declared_encoding(key).unwrap_or(declared);
            let Some(mark) = self.mark_at(at) else { continue };
            let encoding = self.encoding.unwrap_or(declared);
            if mark != Mark::Continuation && encoding.decode(key.read().bytes("name")?) == name {
                let continues = |&at: &usize| self.mark_at(at) == Some(Mark::Continuation);
                return Ok(at..at + 1 + (at + 1..).take_while(continues).count());
            }
            after_last = Some(at + 1);
        }
        // Before the first object, the new text comes between no key and its properties.
        let (from, objects) = match self.variant() {
            Variant::Format2 => (0, ENDS_FIELD.to_vec()),
            Variant::Imc3 => (self.counts_key()?, [ENDS_CHANNEL, &["CC"]].concat()),
        };
        let first_object = named(&self.keys, from..self.keys.len(), &objects).first().copied();
        let at = after_last.or(first_object).unwrap_or(self.keys.len());
        Ok(at..at)
    }

    /// The mark of the key at `at`, if it is a text variable that stores a property.
    fn mark_at(&self, at: usize) -> Option<Mark> {
        let (text, list) =
            if self.variant() == Variant::Imc3 { ("Ct", "CP") } else { ("CT", "Np") };
        let is_plain_text = |key: &&Key| {
            is(key, &[text]) && key.version() == 1 && key.get("group") == Some(0.into())
        };
        let key = self.keys.get(at).filter(is_plain_text)?;
        if self.keys.get(at + 1).is_some_and(|next| is(next, &[list])) {
            return None;
        }
        Mark::parse(str::from_utf8(key.read().bytes("comment").ok()?).ok()?)
    }

    fn counts_key(&self) -> Result<usize> {
        let found = self.keys.iter().position(|key| is(key, &["CA"]));
        found.ok_or_else(|| Error::damaged("expected a key CA1, found none"))
    }
}
