//! Ticks off the properties that find a place.

use meas_core::{Properties, Value};

use crate::Tag;

/// Properties, of which those that are not taken get reported.
pub(super) struct Remaining<'a>(Vec<(&'a str, &'a Value)>);

impl<'a> Remaining<'a> {
    pub(super) fn of(properties: Option<&'a Properties>) -> Self {
        Self(properties.into_iter().flat_map(Properties::iter).collect())
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| *name)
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

    /// Hands `target` each property of `table` that is there.
    pub(super) fn apply<T, V>(
        &mut self,
        table: &[(&str, Tag)],
        convert: fn(&'a Value) -> Option<V>,
        target: T,
        set: fn(T, Tag, V) -> T,
    ) -> T {
        let found = self.take_all(table, convert).into_iter();
        found.fold(target, |target, (tag, value)| set(target, tag, value))
    }

    /// Like [`apply`](Self::apply), for one identifier.
    pub(super) fn apply_label<T, V>(
        &mut self,
        (name, tag): (&str, Tag),
        parse: fn(&str) -> Option<V>,
        target: T,
        set: fn(T, Tag, V) -> T,
    ) -> T {
        self.label(name, parse).into_iter().fold(target, |target, id| set(target, tag, id))
    }
}
