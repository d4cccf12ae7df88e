//! Chooses the records of a subset.

use meas_core::{Result, warnings::Warnings};

use super::{
    definitions::Definitions,
    observation::{cut_observation, triggers_count_definitions},
    plan::Plan,
};
use crate::{
    element::{Collection, StoredTime},
    model::{file::Model, merge::unlimited, part::Part},
    tag::Tag,
};

impl Model {
    /// The planned observations, under their data sources and settings.
    pub(crate) fn subset(&self, plan: &Plan) -> Result<Self> {
        let counts_definitions = triggers_count_definitions(self.observations())?;
        let mut observations = self.observations().iter().enumerate();
        let mut parts = Vec::new();
        // Each run is a data source with all that falls under it, but for the container's.
        for run in self.parts.chunk_by(|_, next| next.tag != Tag::REC_DATA_SOURCE) {
            let (mut kept, mut definitions) = (Vec::new(), Definitions::default());
            let (mut changes, mut frequency) = (&plan.container, None);
            for part in run {
                let mut part = Part { stored: None, ..part.clone() };
                if part.tag == Tag::REC_OBSERVATION {
                    let planned = |(index, own)| Some((own, plan.observations.get(&index)?));
                    let Some((own, plan)) = observations.next().and_then(planned) else { continue };
                    let cut = cut_observation(own, plan, counts_definitions, &mut definitions)?;
                    part.edit(|elements| *elements = cut);
                    (changes, frequency) = (&plan.source, plan.frequency);
                }
                kept.push(part);
            }
            if kept[0].tag == Tag::REC_DATA_SOURCE && definitions.is_empty() {
                kept.retain(|part| !part.tag.is_standard_record());
            } else {
                kept[0].edit(|elements| {
                    for (tag, content) in changes.elements() {
                        elements.set(*tag, content.clone());
                    }
                });
                definitions.apply_to(&mut kept);
                if let Some(hertz) = frequency {
                    set_frequency(&mut kept, hertz);
                }
            }
            parts.append(&mut kept);
        }
        Self::from_parts(parts, unlimited(), Warnings::default())
    }
}

/// `run` begins with a data source. It gets settings if its first observation has none.
fn set_frequency(run: &mut Vec<Part>, hertz: f64) {
    let is_settings = |part: &Part| part.tag == Tag::REC_MONITOR_SETTINGS;
    let first = run.iter().position(|part| part.tag == Tag::REC_OBSERVATION).unwrap_or(0);
    if !run[..first].iter().any(is_settings) {
        let time = |index: usize, tag| run[index].elements()?.value::<StoredTime>(tag);
        let effective = time(0, Tag::EFFECTIVE).or(time(first, Tag::TIME_START));
        let effective = effective.unwrap_or(StoredTime::UNIX_EPOCH);
        let settings = Collection::new()
            .with(Tag::EFFECTIVE, effective)
            .with(Tag::TIME_INSTALLED, effective)
            .with(Tag::USE_CALIBRATION, false)
            .with(Tag::USE_TRANSDUCER, false)
            .with(Tag::CHANNEL_SETTINGS_ARRAY, plain_settings(&run[0]));
        run.insert(1, Part::new(Tag::REC_MONITOR_SETTINGS, settings));
    }
    for settings in run.iter_mut().filter(|part| is_settings(part)) {
        settings.edit(|elements| elements.set(Tag::NOMINAL_FREQUENCY, hertz));
    }
}

/// A setting that says nothing for each of a data source's channels, since the list is required.
fn plain_settings(source: &Part) -> Collection {
    let count =
        |source: &Collection| source.list(Tag::CHANNEL_DEFNS, Tag::ONE_CHANNEL_DEFN).count();
    let setting = |index: u32| Collection::new().with(Tag::CHANNEL_DEFN_IDX, index);
    let indices = 0..source.elements().map_or(0, count) as u32;
    indices.map(|index| (Tag::ONE_CHANNEL_SETTING, setting(index).into())).collect()
}
