//! Ticks off the properties that find a place.

use std::collections::BTreeSet;

use meas_core::{Properties, Value, Warning, warnings::warning_for};

use crate::tag::Tag;

/// Properties, of which those that are not taken get reported.
pub(super) struct Remaining<'a>(Vec<(&'a str, &'a Value)>);

impl<'a> Remaining<'a> {
    pub(super) fn of(properties: Option<&'a Properties>) -> Self {
        Self(properties.into_iter().flat_map(Properties::iter).collect())
    }

    /// Takes the property `name`, if what was made of it is `placed`.
    pub(super) fn tick_off<T>(&mut self, name: &str, placed: Option<T>) -> Option<T> {
        if placed.is_some() {
            self.take(name, Some);
        }
        placed
    }

    pub(super) fn take<T>(
        &mut self,
        name: &str,
        convert: impl Fn(&'a Value) -> Option<T>,
    ) -> Option<T> {
        let position = self.0.iter().position(|(own, _)| *own == name)?;
        let value = convert(self.0[position].1)?;
        self.0.remove(position);
        Some(value)
    }

    pub(super) fn label<T>(&mut self, name: &str, parse: fn(&str) -> Option<T>) -> Option<T> {
        self.take(name, |value| parse(value.as_str()?))
    }

    /// The properties of `table` that are there, each with its tag.
    pub(super) fn take_all<V>(
        &mut self,
        table: &[(&str, Tag)],
        convert: fn(&'a Value) -> Option<V>,
    ) -> Vec<(Tag, V)> {
        table.iter().filter_map(|(name, tag)| Some((*tag, self.take(name, convert)?))).collect()
    }
}

/// The names of the properties that found no place.
#[derive(Default)]
pub(super) struct Unused(BTreeSet<String>);

impl Unused {
    pub(super) fn add(&mut self, remaining: Remaining<'_>) {
        for (name, _) in remaining.0 {
            if !self.0.contains(name) {
                self.0.insert(name.to_owned());
            }
        }
    }

    pub(super) fn warning(&self) -> Option<Warning> {
        warning_for("PQDIF has no place for these properties", self.0.iter().map(String::as_str))
    }
}
