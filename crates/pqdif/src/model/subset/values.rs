//! Cuts the stored values of series to a range, and ties their shares anew.

use std::{collections::HashMap, ops::Range};

use meas_core::{Error, Result};

use crate::{
    element::{Collection, Content, Scalar, Vector},
    ids::StorageMethod,
    model::{
        join::MOST_HOPS,
        observation::{ChannelInstance, Observation, SeriesInstance},
        values::shared_place,
    },
    tag::Tag,
};

const SCALE_TAGS: [Tag; 2] = [Tag::SERIES_SCALE, Tag::SERIES_OFFSET];

/// What an instance needs its definition's storage method to say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Storage {
    pub(super) is_increment: bool,
    pub(super) is_scaled: bool,
    /// Whether it has a scale that is ignored, and must stay so.
    pub(super) has_idle_scale: bool,
}

impl Storage {
    pub(super) fn of(method: Option<StorageMethod>) -> Self {
        let has = |bit| method.is_some_and(|method| method.contains(bit));
        let is_increment = has(StorageMethod::INCREMENT) && !has(StorageMethod::VALUES);
        Self { is_increment, is_scaled: has(StorageMethod::SCALED), has_idle_scale: false }
    }

    pub(super) fn method(self) -> StorageMethod {
        let kind = if self.is_increment { StorageMethod::INCREMENT } else { StorageMethod::VALUES };
        if self.is_scaled { kind | StorageMethod::SCALED } else { kind }
    }
}

/// The positions of a channel and of a series in it.
type Place<T> = (T, T);

/// A range of the values that a series holds.
type Piece = (Place<usize>, Range<u64>);

pub(super) struct ValueCutter<'a> {
    observation: &'a Observation,
    /// The new place of each piece of the old values.
    stored: HashMap<Piece, (Place<u32>, Storage)>,
}

impl<'a> ValueCutter<'a> {
    pub(super) fn new(observation: &'a Observation) -> Self {
        Self { observation, stored: HashMap::new() }
    }

    /// The instance for `range` of a series, which is to lie at `place`.
    ///
    /// The series that held shared values may be gone, so the first to need them takes them over.
    pub(super) fn cut(
        &mut self,
        channel: &ChannelInstance,
        series: &'a SeriesInstance,
        range: Range<u64>,
        place: Place<u32>,
    ) -> Result<(Collection, Storage)> {
        let len = series.values().len();
        let range = range.start.min(len)..range.end.min(len);
        let (old_place, holder) = self.holder(channel.position(), series);
        let mut instance = series.elements().clone();
        let is_holder = old_place == (channel.position(), series.position());

        if let Some(&((channel, series), storage)) = self.stored.get(&(old_place, range.clone())) {
            for tag in SCALE_TAGS.into_iter().chain([Tag::SERIES_VALUES]) {
                instance.remove(tag);
            }
            instance.set(Tag::SERIES_SHARE_CHANNEL_IDX, channel);
            instance.set(Tag::SERIES_SHARE_SERIES_IDX, series);
            return Ok((instance, storage));
        }
        if !is_holder {
            instance.remove(Tag::SERIES_SHARE_CHANNEL_IDX);
            instance.remove(Tag::SERIES_SHARE_SERIES_IDX);
            for tag in SCALE_TAGS.into_iter().chain([Tag::SERIES_VALUES]) {
                match holder.elements().get(tag) {
                    Some(content) => instance.set(tag, content.clone()),
                    None => instance.remove(tag),
                }
            }
        }
        let mut storage = Storage::of(holder.definition().storage_method());
        storage.is_increment &= !holder.has_timestamps();
        if range != (0..len) {
            cut_values(&mut instance, &mut storage, series, range.clone())?;
        }
        storage.has_idle_scale =
            !storage.is_scaled && SCALE_TAGS.iter().any(|&tag| instance.get(tag).is_some());
        self.stored.insert((old_place, range), (place, storage));
        Ok((instance, storage))
    }

    /// The series that holds the values of `series`, at the end of its shares.
    fn holder(
        &self,
        channel: usize,
        mut series: &'a SeriesInstance,
    ) -> (Place<usize>, &'a SeriesInstance) {
        let (channels, mut place) = (self.observation.channels(), (channel, series.position()));
        let find = |(channel, series): Place<usize>| {
            let index = channels.binary_search_by_key(&channel, ChannelInstance::position).ok()?;
            channels[index].series().iter().find(|one| one.position() == series)
        };
        for _ in 0..MOST_HOPS {
            let Some(next) = shared_place(series.elements()) else { break };
            let Some(target) = find(next) else { break };
            (place, series) = (next, target);
        }
        (place, series)
    }
}

fn cut_values(
    instance: &mut Collection,
    storage: &mut Storage,
    series: &SeriesInstance,
    range: Range<u64>,
) -> Result<()> {
    let vector = instance.get(Tag::SERIES_VALUES).and_then(Content::as_vector);
    let vector = vector.ok_or_else(|| Error::damaged("expected values to cut, found none"))?;
    if !storage.is_increment {
        instance.set(Tag::SERIES_VALUES, vector.slice(range));
        return Ok(());
    }
    instance.set(Tag::SERIES_VALUES, cut_rates(vector, &range)?);
    // An increment starts at 0, so a later start needs an offset, and that the scaled bit.
    if range.start > 0 && !range.is_empty() {
        let factor = instance.value(Tag::SERIES_SCALE).filter(|_| storage.is_scaled);
        instance.set(Tag::SERIES_SCALE, factor.unwrap_or(1.0_f64));
        instance.set(Tag::SERIES_OFFSET, series.values().get(range.start)?);
        storage.is_scaled = true;
    }
    Ok(())
}

/// The rule `[rates, count, step, count, step, ...]` for the points in `range`.
fn cut_rates(rule: &Vector, range: &Range<u64>) -> Result<Vector> {
    let old: Vec<f64> = rule.scalars()?.filter_map(Scalar::get).collect();
    let (count, rates) = old.split_first().unwrap_or((&0.0, &[]));
    let (mut new, mut first) = (vec![0.0], 0);
    for &[points, step] in rates.as_chunks().0.iter().take(*count as usize) {
        let end = first + points as u64;
        let kept = end.min(range.end).saturating_sub(first.max(range.start));
        if kept > 0 {
            new[0] += 1.0;
            new.extend([kept as f64, step]);
        }
        first = end;
    }
    Vector::from_series(new)
}
