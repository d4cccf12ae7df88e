//! Cuts an observation down to the planned channels and series.

use std::collections::HashMap;

use meas_core::{Result, Series};

use super::{
    definitions::{Definitions, KeptSeries},
    plan::ObservationPlan,
    values::ValueCutter,
};
use crate::{
    element::{Collection, Vector},
    model::observation::Observation,
    tag::Tag,
};

/// Whether the file's `tagChannelTriggerIdx` count definitions, as real instruments have it, and not
/// an observation's own channels, as the standard does. An index past those channels shows it.
pub(super) fn triggers_count_definitions(observations: &[Observation]) -> Result<bool> {
    for observation in observations {
        let count =
            observation.elements().list(Tag::CHANNEL_INSTANCES, Tag::ONE_CHANNEL_INST).count();
        if observation.trigger_channels()?.iter().any(|&index| index as usize >= count) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The observation's new elements. `definitions` learns which series its channels have.
pub(super) fn cut_observation(
    observation: &Observation,
    plan: &ObservationPlan,
    triggers_count_definitions: bool,
    definitions: &mut Definitions,
) -> Result<Collection> {
    let moved: HashMap<u32, u32> = plan.channels.keys().map(|&old| old as u32).zip(0..).collect();
    let (mut channels, mut cutter) = (Collection::new(), ValueCutter::new(observation));
    for channel in observation.channels() {
        let Some(plan) = plan.channels.get(&channel.position()) else { continue };
        let (mut instances, mut kept) = (Collection::new(), Vec::new());
        for series in channel.series() {
            let Some(own) = plan.series.get(&series.position()) else { continue };
            let place = (channels.elements().len() as u32, kept.len() as u32);
            let (mut instance, storage) = cutter.cut(channel, series, plan.range.clone(), place)?;
            if let Some(name) = &own.name {
                instance.set(Tag::MEAS_NAME, Vector::from_text(name)?);
            }
            instances = instances.with(Tag::ONE_SERIES_INSTANCE, instance);
            kept.push(KeptSeries { position: series.position(), storage, nominal: own.nominal });
        }
        let mut elements = channel.elements().clone();
        let defined = observation.data_source().map_or(0, |source| source.channels().len());
        let index = definitions.index_for(channel, kept, defined);
        if index != channel.definition_index() {
            elements.set(Tag::CHANNEL_DEFN_IDX, index);
        }
        elements.set(Tag::SERIES_INSTANCES, instances);
        if let Some(other) = elements.value(Tag::CROSS_TRIGGER_CHAN_IDX)
            && elements.get(Tag::CROSS_TRIGGER_DEVICE_NAME).is_none()
            && !triggers_count_definitions
        {
            match moved.get(&other) {
                Some(&new) => elements.set(Tag::CROSS_TRIGGER_CHAN_IDX, new),
                None => elements.remove(Tag::CROSS_TRIGGER_CHAN_IDX),
            }
        }
        channels = channels.with(Tag::ONE_CHANNEL_INST, elements);
    }

    let mut elements = observation.elements().clone();
    // An event's figures may have been those of a channel that is gone.
    for tag in [Tag::CHARACT_MAGNITUDE, Tag::CHARACT_DURATION, Tag::CHARACT_FREQUENCY] {
        let left =
            channels.elements().iter().find_map(|(_, one)| one.as_collection()?.value::<f64>(tag));
        if let Some(figure) = observation.characteristic(tag)
            && elements.get(tag).is_none()
            && left.map(f64::to_bits) != Some(figure.to_bits())
        {
            elements.set(tag, figure);
        }
    }
    elements.set(Tag::CHANNEL_INSTANCES, channels);
    let old = observation.trigger_channels()?;
    let new: Vec<u32> = old.iter().filter_map(|index| moved.get(index).copied()).collect();
    if !triggers_count_definitions && new != old {
        elements.set(Tag::CHANNEL_TRIGGER_IDX, Vector::from_series(Series::from(new))?);
    }
    Ok(elements)
}
