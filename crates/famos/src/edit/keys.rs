//! Finds and changes keys, for the edits of both variants.

use std::ops::Range;

use meas_core::{Encoding, Error, Result};

use crate::{
    Structure,
    model::{Property, code_page},
    structure::{Key, declared_encoding},
};

pub(super) fn is(key: &Key, names: &[&str]) -> bool {
    key.is_known() && names.contains(&key.name())
}

/// The keys around `at`, from the last named `opener` up to the next named in `closers`.
pub(super) fn scope(
    keys: &[Key],
    at: usize,
    opener: &str,
    closers: &[&str],
) -> Result<Range<usize>> {
    let start = keys[..=at].iter().rposition(|key| is(key, &[opener])).ok_or_else(|| {
        keys[at].blame(Error::damaged(format!("expected a key {opener} before it, found none")))
    })?;
    let len = keys[start + 1..].iter().position(|key| is(key, closers) || is(key, &[opener]));
    Ok(start..len.map_or(keys.len(), |len| start + 1 + len))
}

pub(super) fn named(keys: &[Key], range: Range<usize>, names: &[&str]) -> Vec<usize> {
    range.filter(|&at| is(&keys[at], names)).collect()
}

pub(super) fn remove_keys(keys: &mut Vec<Key>, mut positions: Vec<usize>) {
    positions.sort_unstable();
    let mut all = 0..;
    keys.retain(|_| all.next().is_some_and(|at| positions.binary_search(&at).is_err()));
}

/// Puts `property` in the list that has its name, or else in the last. Gives that list and its key.
pub(super) fn updated_list(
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
pub(super) fn adjust(key: &mut Key, name: &str, change: i64) -> Result<()> {
    let count = key.read().unsigned(name)?.saturating_add_signed(change);
    key.set(name, count)
}

/// Fails if decoding the texts of `key` and encoding them again would lose bytes.
pub(super) fn check_texts(key: &Key, encoding: Encoding) -> Result<()> {
    if key.texts().all(|text| code_page::decodes(encoding, text)) {
        return Ok(());
    }
    Err(key.blame(Error::invalid(format!("the edit would lose bytes that are not {encoding}"))))
}

impl Structure {
    /// The encoding of the texts in the key at `at`.
    pub(super) fn encoding_at(&self, at: usize) -> Encoding {
        let declared = || self.keys[..at].iter().rev().find_map(declared_encoding);
        self.encoding.or_else(declared).unwrap_or(Encoding::WINDOWS_1252)
    }
}
