//! The edits, on the keys of IMC3. `at` is always the position of the channel's key `CN1`.

use std::ops::Range;

use meas_core::{Encoding, Error, Result};

use super::{
    imc3_block,
    keys::{adjust, check_texts, is, named, remove_keys, scope, updated_list},
};
use crate::{
    model::{
        Channel, Property,
        imc3::{ENDS_CHANNEL, Writer, properties_key, properties_of, zone},
    },
    structure::Key,
};

fn channel(keys: &[Key], at: usize) -> Result<Range<usize>> {
    scope(keys, at, "CC", ENDS_CHANNEL)
}

fn first(keys: &[Key], range: Range<usize>, name: &str) -> Result<usize> {
    let missing = || Error::damaged(format!("expected a key {name}1, found none"));
    named(keys, range, &[name]).first().copied().ok_or_else(missing)
}

pub(super) fn set_unit(keys: &mut [Key], at: usize, unit: &[u8]) -> Result<()> {
    let component = first(keys, channel(keys, at)?, "CM")?;
    keys[component].set("unit", unit)
}

/// The channel's index and bit, and the keys `CP1` that belong to it.
fn property_keys(keys: &[Key], at: usize) -> Result<((u64, u8), Vec<usize>)> {
    let own = channel(keys, at)?;
    let (index, bit) = (keys[own.start].read().unsigned("index")?, keys[at].read().integer("bit")?);
    let is_only_name = named(keys, own.clone(), &["CN"]).len() == 1;
    let mut found = named(keys, 0..keys.len(), &["CP"]);
    found.retain(|at| {
        let holds = |name, number: u64| keys[*at].get(name) == Some(number.into());
        (holds("channel", index) || (holds("channel", 0) && own.contains(at)))
            && (is_only_name || holds("bit", u64::from(bit)))
    });
    Ok(((index, bit), found))
}

pub(super) fn set_property(
    keys: &mut Vec<Key>,
    at: usize,
    property: Property,
    encoding: Encoding,
) -> Result<()> {
    let (owner, found) = property_keys(keys, at)?;
    let lists = found.into_iter().map(|at| Ok((at, properties_of(keys[at].read(), encoding)?)));
    let (holder, list) = updated_list(lists.collect::<Result<_>>()?, property);
    holder.map_or(Ok(()), |at| check_texts(&keys[at], encoding))?;
    let key = properties_key(owner, &list, encoding)?;
    match holder {
        Some(holder) => keys[holder] = key,
        None => keys.insert(at + 1, key),
    }
    Ok(())
}

/// The position of the block of samples.
fn block(keys: &[Key]) -> Result<usize> {
    let block = named(keys, 0..keys.len(), &["RN"]).first().copied();
    block.ok_or_else(|| Error::unsupported("a streamed IMC3 file must be rebuilt before this edit"))
}

pub(super) fn add(
    keys: &mut Vec<Key>,
    channel: Channel,
    group_key: Option<usize>,
    encoding: Encoding,
) -> Result<()> {
    let (block, all) = (block(keys)?, 0..keys.len());
    if keys.iter().any(|key| is(key, &["Cw"])) {
        return Err(Error::unsupported("no channel can be added to an IMC3 file with events"));
    }
    let minutes: i32 = keys[first(keys, all.clone(), "CB")?].read().integer("zone")?;
    if channel.start().is_some_and(|start| start.utc_offset() != zone(minutes)) {
        return Err(Error::invalid(
            "the trigger time must be in the file's one zone, or in none if it has none",
        ));
    }
    let group = group_key.map_or(Ok(0), |at| keys[at].read().unsigned("index"))?;
    let mut indexes =
        named(keys, all.clone(), &["CC"]).into_iter().map(|at| keys[at].read().unsigned("index"));
    let index = indexes.try_fold(0, |highest, index| index.map(|index| index.max(highest)))? + 1;
    let (writer, mut samples, mut added) = (Writer { encoding }, Vec::new(), Vec::new());
    writer.samples(&channel, &mut samples)?;
    writer.channel(index, &[channel], &mut |key| {
        added.push(key);
        Ok(())
    })?;
    added[0].set("group", group)?;
    let (counts, footer) = (first(keys, all.clone(), "CA")?, first(keys, all, "CJ")?);
    let mut new_counts = keys[counts].clone();
    ["names", "channels"].into_iter().try_for_each(|name| adjust(&mut new_counts, name, 1))?;
    keys[counts] = new_counts;
    keys[block].append_data(samples.into());
    keys.splice(footer..footer, added);
    Ok(())
}

pub(super) fn remove(keys: &mut Vec<Key>, at: usize) -> Result<()> {
    let (own, all, ((index, _), mut removed)) =
        (channel(keys, at)?, 0..keys.len(), property_keys(keys, at)?);
    let counts = first(keys, all.clone(), "CA")?;
    adjust(&mut keys[counts], "names", -1)?;
    removed.push(at);
    if named(keys, own.clone(), &["CN"]).len() == 1 {
        let block = block(keys)?;
        let bytes = imc3_block::bytes_of(keys, block, own.start)?;
        keys[block].cut_data(bytes);
        adjust(&mut keys[counts], "channels", -1)?;
        // Indexes count from 1 without gaps.
        for at in named(keys, all, &["CC", "CP"]) {
            let name = if is(&keys[at], &["CC"]) { "index" } else { "channel" };
            if keys[at].read().unsigned(name)? > index {
                adjust(&mut keys[at], name, -1)?;
            }
        }
        removed.extend(named(keys, own, &["CC", "CM", "CH", "Cw", "CZ", "CD"]));
    }
    remove_keys(keys, removed);
    Ok(())
}
