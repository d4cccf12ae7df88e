//! The edits, on the keys of format 2. `at` is always the position of the channel's key `CN`.

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
};

use meas_core::{Encoding, Error, Result};

use super::keys::{adjust, check_texts, is, named, remove_keys, scope, updated_list};
use crate::{
    model::{
        Channel, Layout, Property, code_page,
        format2::{ENDS_FIELD, Writer},
    },
    structure::{Fields, Key, Value, key},
};

const AXES: &[&str] = &["CD", "NT", "CZ"];
const DESCRIPTIONS: &[&str] = &["CC", "CP", "CR", "ND", "Cv", "CN", "Np"];

fn component(keys: &[Key], at: usize) -> Result<Range<usize>> {
    scope(keys, at, "CC", ENDS_FIELD)
}

pub(super) fn set_unit(keys: &mut Vec<Key>, at: usize, unit: &[u8]) -> Result<()> {
    let component = component(keys, at)?;
    let opener = keys[component.start].read();
    if opener.unsigned("role")? != 1 || opener.unsigned("kind")? != 1 {
        return Err(Error::invalid(
            "only analog values that bear the channel's name have its unit",
        ));
    }
    match named(keys, component, &["CR"]).last() {
        Some(&scale) => keys[scale].set("unit", unit),
        None => key!(Format2 "CR" 1: 0, 1, 0, 1, unit).map(|scale| keys.insert(at, scale)),
    }
}

/// The keys `Np` since the name before, and for a component's last name also those after it.
fn property_keys(keys: &[Key], at: usize) -> Result<Vec<usize>> {
    let end = component(keys, at)?.end;
    let before = keys[..at].iter().rposition(|key| is(key, &["CN"]) || is(key, ENDS_FIELD));
    let mut start = before.map_or(0, |before| before + 1);
    if before.is_some_and(|before| !is(&keys[before], &["CG"])) {
        start = named(keys, start..at, &["CC"]).first().copied().unwrap_or(start);
    }
    let is_last = named(keys, at + 1..end, &["CN"]).is_empty();
    Ok(named(keys, start..if is_last { end } else { at }, &["Np"]))
}

pub(super) fn set_property(
    keys: &mut Vec<Key>,
    at: usize,
    property: Property,
    encoding: Encoding,
) -> Result<()> {
    let list = |at: usize| {
        Some((at, Property::parse_list(&encoding.decode(keys[at].read().bytes("list").ok()?))?))
    };
    let lists = property_keys(keys, at)?.into_iter().filter_map(list).collect();
    let (holder, list) = updated_list(lists, property);
    holder.map_or(Ok(()), |at| check_texts(&keys[at], encoding))?;
    let list = code_page::encode(encoding, &Property::spell_list(&list))?;
    match holder {
        Some(holder) => keys[holder].set("list", &list),
        None => key!(Format2 "Np" 1: &list).map(|new| keys.insert(at, new)),
    }
}

/// For each key, and for the end of the file, what `Ca` adds to references there.
fn increments(keys: &[Key]) -> Result<Vec<u64>> {
    let mut all = vec![0];
    for key in keys {
        let earlier = all[all.len() - 1];
        all.push(if is(key, &["Ca"]) {
            key.read().integer::<u32>("increment")?.into()
        } else {
            earlier
        });
    }
    Ok(all)
}

/// The channel gets a field and a key `CS` of its own at the end of the file.
pub(super) fn add(
    keys: &mut Vec<Key>,
    channel: Channel,
    group_key: Option<usize>,
    encoding: Encoding,
) -> Result<()> {
    let (increments, mut highest) = (increments(keys)?, 0);
    for (key, increment) in keys.iter().zip(&increments) {
        let indexes = is(key, &["CS", "CV"]).then(|| key.read().unsigned("index"));
        for number in
            key.read().entries("buffer").map(|entry| entry.unsigned("buffer")).chain(indexes)
        {
            highest = highest.max(number? + increment);
        }
    }
    let increment = increments[keys.len()];
    let group = group_key.map_or(Ok(0), |at| {
        let index = (keys[at].read().unsigned("index")? + increments[at]).saturating_sub(increment);
        let unreachable = || Error::invalid("a key Ca puts the group out of reach");
        Some(index).filter(|&index| index > 0).ok_or_else(unreachable)
    })?;
    let (index, mut added) = (highest.saturating_sub(increment) + 1, Vec::new());
    let mut emit = |mut key: Key| {
        if is(&key, &["CN"]) {
            key.set("group", group)?;
        }
        added.push(key);
        Ok(())
    };
    let mut writer = Writer::new(&mut emit, encoding, index);
    writer.fields(&[channel], Layout::new())?;
    let mut samples = key!(Format2 "CS" 1: index, "")?;
    for series in writer.finish()?.iter().flat_map(|key| &key.pieces) {
        samples.append_data(series.to_bytes()?);
    }
    keys.extend(added.into_iter().chain([samples]));
    Ok(())
}

pub(super) fn remove(keys: &mut Vec<Key>, at: usize) -> Result<()> {
    let own = component(keys, at)?;
    if named(keys, own.clone(), &["CN"]).len() > 1 {
        let removed = [property_keys(keys, at)?, vec![at]].concat();
        remove_keys(keys, removed);
        return Ok(());
    }
    let start = scope(keys, at, "CG", &[])?;
    let last = named(keys, start.clone(), &["CC"]).last().copied().unwrap_or(at);
    let field = start.start..component(keys, last)?.end;
    let components = named(keys, field.clone(), &["CC"]);
    let is_second = |at: &usize| keys[*at].get("role") == Some(2.into());
    let seconds = components.iter().filter(|at| is_second(at)).count();
    let is_alone =
        components.len() - seconds <= 1 && named(keys, field.clone(), &["CN"]).len() == 1;
    let removed = if is_alone {
        named(keys, field, &[DESCRIPTIONS, AXES, &["CG"]].concat())
    } else if seconds <= 1 && components.len() > seconds + 1 && !is_second(&own.start) {
        adjust(&mut keys[field.start], "components", -1)?;
        let next = components.iter().copied().find(|&next| next >= own.end);
        return remove_component(keys, at, own, next);
    } else {
        return Err(Error::unsupported("other channels of its field pair up with its components"));
    };
    remove_with_samples(keys, removed)
}

fn remove_component(
    keys: &mut Vec<Key>,
    at: usize,
    own: Range<usize>,
    next: Option<usize>,
) -> Result<()> {
    let axes = named(keys, own.clone(), AXES);
    let removed = [named(keys, own, DESCRIPTIONS), property_keys(keys, at)?, axes.clone()].concat();
    // Axes that were given here hold for the later components too.
    if let Some(next) = next {
        let inherited: Vec<Key> = axes.iter().map(|&at| keys[at].clone()).collect();
        keys.splice(next + 1..next + 1, inherited);
    }
    remove_with_samples(keys, removed)
}

/// Where a buffer lies: its reference, the index of its key `CS`, and its bytes there.
type Place = (u64, u64, Range<u64>);

fn place(entry: Fields<'_>, increment: u64) -> Result<Place> {
    let (start, size) = (entry.unsigned("start")?, entry.unsigned("size")?);
    let (reference, index) = (entry.unsigned("buffer")?, entry.unsigned("samples_key")?);
    Ok((reference + increment, index + increment, start..start + size))
}

/// Removes these keys, then the buffers that only they used, then the bytes that only those held.
fn remove_with_samples(keys: &mut Vec<Key>, mut removed: Vec<usize>) -> Result<()> {
    let (increments, all) = (increments(keys)?, 0..keys.len());
    let (mut freed, mut used) = (HashSet::new(), HashSet::new());
    removed.sort_unstable();
    for at in named(keys, all.clone(), &["CP"]) {
        let set = if removed.binary_search(&at).is_ok() { &mut freed } else { &mut used };
        set.insert(keys[at].read().unsigned("buffer")? + increments[at]);
    }
    freed.retain(|reference| !used.contains(reference));
    let (buffer_keys, mut places) = (named(keys, all.clone(), &["Cb"]), Vec::new());
    for &at in &buffer_keys {
        let count = places.len();
        for entry in keys[at].read().entries("buffer") {
            places.push(place(entry, increments[at])?);
        }
        let is_freed = |buffer: Value<'_>| match buffer {
            Value::Integer(own) => freed.contains(&(own as u64 + increments[at])),
            _ => false,
        };
        if places[count..].iter().any(|place| freed.contains(&place.0))
            && keys[at].remove_entries("buffer", is_freed)? == 0
        {
            removed.push(at);
        }
    }
    let cuts = unshared(places, &freed);
    let cuts_in = |index: u64| cuts.get(&index).map_or(&[][..], Vec::as_slice);
    for at in buffer_keys {
        keys[at].update_entries("buffer", "start", |entry| {
            let (_, index, bytes) = place(entry, increments[at])?;
            let cuts = cuts_in(index);
            let earlier = &cuts[..cuts.partition_point(|cut| cut.bytes.start < bytes.start)];
            let shift = earlier.last().map_or(0, |cut| cut.total_before(bytes.start));
            Ok((shift > 0).then_some(bytes.start - shift))
        })?;
    }
    for at in named(keys, all, &["CS"]) {
        let cuts = cuts_in(keys[at].read().unsigned("index")? + increments[at]);
        keys[at].cut_data(cuts.iter().map(|cut| cut.bytes.clone()));
        if keys[at].version() == 2 {
            let length = keys[at].data_len();
            keys[at].set("data_length", length)?;
        }
    }
    remove_keys(keys, removed);
    Ok(())
}

/// Bytes to take out of a key `CS`.
struct Cut {
    bytes: Range<u64>,
    /// How many the cuts before it take out.
    earlier: u64,
}

impl Cut {
    /// How many bytes this cut and the earlier ones take out before `position`.
    fn total_before(&self, position: u64) -> u64 {
        self.earlier + (self.bytes.end.min(position) - self.bytes.start)
    }
}

/// For each key `CS`, the bytes of `freed` buffers that overlap no other, in order.
fn unshared(mut places: Vec<Place>, freed: &HashSet<u64>) -> HashMap<u64, Vec<Cut>> {
    places.retain(|place| !place.2.is_empty());
    places.sort_by_key(|(_, index, bytes)| (*index, bytes.start));
    let (mut reach, mut alone) = ((0, 0), HashMap::<u64, Vec<Cut>>::new());
    for (position, (reference, index, bytes)) in places.iter().enumerate() {
        let next = places.get(position + 1).map(|(_, index, bytes)| (*index, bytes.start));
        let is_alone =
            reach <= (*index, bytes.start) && next.is_none_or(|next| next >= (*index, bytes.end));
        if is_alone && freed.contains(reference) {
            let cuts = alone.entry(*index).or_default();
            let earlier = cuts.last().map_or(0, |cut| cut.total_before(bytes.start));
            cuts.push(Cut { bytes: bytes.clone(), earlier });
        }
        reach = reach.max((*index, bytes.end));
    }
    alone
}
