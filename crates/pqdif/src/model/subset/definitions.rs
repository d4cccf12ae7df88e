//! Fits the channel definitions to the series that are left.
//!
//! Series instance `i` goes with series definition `i`, so a channel that loses a series needs a
//! definition without it. That takes the old one's place, which keeps every index in the settings and
//! triggers right. Only where channels of one definition come to differ is a copy added at the end.

use std::collections::BTreeMap;

use super::values::Storage;
use crate::{
    element::{Collection, Content},
    model::{observation::ChannelInstance, part::Part},
    tag::Tag,
};

pub(super) struct KeptSeries {
    /// In the old definition.
    pub(super) position: usize,
    pub(super) storage: Storage,
    pub(super) nominal: Option<f64>,
}

/// One set of series that channels of a definition are left with.
struct Variant {
    index: u32,
    series: Vec<KeptSeries>,
}

/// The variants of one data source's definitions, by the old index.
#[derive(Default)]
pub(super) struct Definitions {
    variants: BTreeMap<u32, Vec<Variant>>,
    /// The old index of each added definition.
    added: Vec<u32>,
}

impl Definitions {
    pub(super) fn is_empty(&self) -> bool {
        self.variants.is_empty()
    }

    /// The index of the definition for `channel` with these series, in a source that has `defined`.
    pub(super) fn index_for(
        &mut self,
        channel: &ChannelInstance,
        mut series: Vec<KeptSeries>,
        defined: usize,
    ) -> u32 {
        // Some instruments define series that they never store. Those stay defined.
        let stored =
            channel.elements().list(Tag::SERIES_INSTANCES, Tag::ONE_SERIES_INSTANCE).count();
        if series.len() == stored {
            let unstored = channel.definition().series().iter().enumerate().skip(stored);
            series.extend(unstored.map(|(position, own)| KeptSeries {
                position,
                storage: Storage::of(own.storage_method()),
                nominal: None,
            }));
        }
        // The scaled bit does no harm to a series with no scale, so it makes no variant.
        let key =
            |one: &KeptSeries| (one.position, one.storage.is_increment, one.storage.has_idle_scale);
        let old = channel.definition_index();
        let variants = self.variants.entry(old).or_default();
        let fits = |known: &&mut Variant| known.series.iter().map(key).eq(series.iter().map(key));
        if let Some(known) = variants.iter_mut().find(fits) {
            for (known, new) in known.series.iter_mut().zip(series) {
                known.storage.is_scaled |= new.storage.is_scaled;
                known.nominal = known.nominal.or(new.nominal);
            }
            return known.index;
        }
        let mut index = old;
        if !variants.is_empty() {
            index = (defined + self.added.len()) as u32;
            self.added.push(old);
        }
        variants.push(Variant { index, series });
        index
    }

    /// Changes the data source that `run` begins with, and its settings.
    pub(super) fn apply_to(&self, run: &mut [Part]) {
        let mut defined = 0;
        run[0].edit(|source| {
            let Some(list) = list_mut(source, Tag::CHANNEL_DEFNS) else { return };
            let is_item = |&at: &usize| list[at].0 == Tag::ONE_CHANNEL_DEFN;
            let mut places: Vec<usize> = (0..list.len()).filter(is_item).collect();
            defined = places.len() as u32;
            for &old in &self.added {
                places.push(list.len());
                list.push(list[places[old as usize]].clone());
            }
            for variant in self.variants.values().flatten() {
                if let Content::Collection(definition) = &mut list[places[variant.index as usize]].1
                {
                    variant.apply_to(definition);
                }
            }
        });
        if !self.added.is_empty() {
            for settings in run.iter_mut().filter(|part| part.tag == Tag::REC_MONITOR_SETTINGS) {
                settings.edit(|settings| self.copy_settings(settings, defined));
            }
        }
    }

    /// Gives each added definition the setting of its original.
    fn copy_settings(&self, settings: &mut Collection, defined: u32) {
        let Some(list) = list_mut(settings, Tag::CHANNEL_SETTINGS_ARRAY) else { return };
        let index =
            |content: &Content| content.as_collection()?.value::<u32>(Tag::CHANNEL_DEFN_IDX);
        // A setting that pointed at nothing must not come to point at an added definition.
        list.retain(|(_, setting)| index(setting).is_none_or(|index| index < defined));
        for (new, &old) in (defined..).zip(&self.added) {
            let original = list.iter().find(|(_, setting)| index(setting) == Some(old));
            if let Some((tag, Content::Collection(mut copy))) = original.cloned() {
                copy.set(Tag::CHANNEL_DEFN_IDX, new);
                list.push((tag, copy.into()));
            }
        }
    }
}

impl Variant {
    fn apply_to(&self, definition: &mut Collection) {
        let Some(list) = list_mut(definition, Tag::SERIES_DEFNS) else { return };
        let mut positions = 0..;
        list.retain_mut(|(tag, content)| {
            if *tag != Tag::ONE_SERIES_DEFN {
                return true;
            }
            let position = positions.next();
            let kept = self.series.iter().find(|kept| Some(kept.position) == position);
            if let (Some(kept), Content::Collection(series)) = (kept, content) {
                let method = kept.storage.method();
                if Storage::of(series.value(Tag::STORAGE_METHOD_ID)).method() != method {
                    series.set(Tag::STORAGE_METHOD_ID, method);
                }
                if let Some(nominal) = kept.nominal {
                    series.set(Tag::SERIES_NOMINAL_QUANTITY, nominal);
                }
            }
            kept.is_some()
        });
        if let Some(old) = definition.value::<u32>(Tag::PRIMARY_SERIES_IDX) {
            match self.series.iter().position(|kept| kept.position == old as usize) {
                Some(new) if new == old as usize => {}
                Some(new) => definition.set(Tag::PRIMARY_SERIES_IDX, new as u32),
                None => definition.remove(Tag::PRIMARY_SERIES_IDX),
            }
        }
    }
}

fn list_mut(parent: &mut Collection, tag: Tag) -> Option<&mut Vec<(Tag, Content)>> {
    Some(parent.get_mut(tag)?.as_collection_mut()?.elements_mut())
}
