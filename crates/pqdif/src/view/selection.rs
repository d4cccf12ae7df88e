//! From channels that were chosen from a model's own view, back to a model with the same structure.

use std::{
    collections::{BTreeMap, HashMap},
    ops::Range,
};

use meas_core::{
    Channel, Group, Properties, Recording, Result, Value, Warning, names as common,
    warnings::warning_for,
};

use super::{
    channels::{abscissa, all_but_time},
    names,
    recording::ViewOptions,
};
use crate::{
    element::{Collection, Vector},
    ids::ValueType,
    model::{ChannelInstance, ChannelPlan, Model, ObservationPlan, Plan, SeriesPlan},
    tag::Tag,
};

/// How many equal x values are tried as the start of a part.
const STARTS_TRIED: usize = 16;

/// A chosen channel, the view's own, and the positions of the one in the other.
struct Chosen<'a> {
    part: &'a Channel,
    whole: &'a Channel,
    range: Range<u64>,
}

impl Model {
    /// The model of some of its own channels, or of [slices](Channel::slice) of them.
    ///
    /// Unlike [`from_recording`](Self::from_recording), this keeps what the view does not show:
    /// definitions, settings, triggers, spectra, stored types and private tags. `part` is made from
    /// the view with these `options`, and its channels keep their ids. It may have other names,
    /// nominal values, line frequencies, and texts of the file or the instrument; a warning names any
    /// other property of it or its groups that has changed.
    ///
    /// `None` if a channel is no such slice, as after resampling, or has other labels, or if there is none.
    ///
    /// ```
    /// let model = pqdif::Model::open("../../testdata/pqdif/feeder.pqd")?;
    /// let whole = model.recording()?;
    /// let part = whole.clone().with_channels(vec![whole.channels()[0].slice(2..5)]);
    ///
    /// let (smaller, _) = model.selection(&part, &Default::default())?.unwrap();
    /// assert_eq!(smaller.recording()?.channels()[0].len(), 3);
    /// assert_eq!(smaller.settings().len(), 1);
    /// # Ok::<(), pqdif::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If values cannot be read, or PQDIF cannot hold a new text.
    pub fn selection(
        &self,
        part: &Recording,
        options: &ViewOptions,
    ) -> Result<Option<(Self, Vec<Warning>)>> {
        let whole = self.recording_with(options)?;
        let by_id: HashMap<&str, &Channel> =
            whole.channels().iter().map(|one| (one.id(), one)).collect();
        // By observation, channel and series.
        let mut chosen = BTreeMap::<usize, BTreeMap<usize, BTreeMap<usize, Chosen<'_>>>>::new();
        for part in part.channels() {
            let Some(&whole) = by_id.get(part.id()) else { return Ok(None) };
            let ids: Vec<usize> = whole.id().split('/').flat_map(str::parse).collect();
            let (Some(range), &[observation, channel, series]) = (range_in(whole, part)?, &ids[..])
            else {
                return Ok(None);
            };
            let of_channel = chosen.entry(observation).or_default().entry(channel).or_default();
            of_channel.insert(series, Chosen { part, whole, range });
        }
        if chosen.is_empty() {
            return Ok(None);
        }

        let mut changed = changes(whole.properties(), part.properties());
        let mut plan = Plan {
            container: take_texts(&mut changed, names::CONTAINER_TEXTS)?,
            ..Plan::default()
        };
        // What is said of the whole recording's instrument is said of each group's too.
        take_texts(&mut changed, names::SOURCE_TEXTS)?;
        changed.remove(common::NOMINAL_FREQUENCY);
        for (position, chosen) in &chosen {
            let instances = self.observations()[*position].channels();
            let count: usize = instances.iter().map(|one| all_but_time(one).count()).sum();
            let is_complete = count == chosen.values().map(BTreeMap::len).sum::<usize>();
            let mut own = ObservationPlan::default();
            for instance in instances {
                let Some(chosen) = chosen.get(&instance.position()) else { continue };
                let Some(channel) = channel_plan(instance, chosen, is_complete) else {
                    return Ok(None);
                };
                own.channels.insert(instance.position(), channel);
            }
            if let Some(first) = chosen.values().flat_map(BTreeMap::values).next()
                && let (Some(old), Some(new)) = (first.whole.group(), first.part.group())
            {
                let mut of_group = changes(Group::properties(old), new.properties());
                own.source = take_texts(&mut of_group, names::SOURCE_TEXTS)?;
                own.frequency =
                    of_group.remove(common::NOMINAL_FREQUENCY).and(new.line_frequency());
                changed.append(&mut of_group);
            }
            plan.observations.insert(*position, own);
        }
        let unused = warning_for(
            "these properties are not set in a PQDIF file that keeps its structure",
            changed.into_keys(),
        );
        Ok(Some((self.subset(&plan)?, unused.into_iter().collect())))
    }
}

/// The positions in `whole` of which `part` is a slice.
fn range_in(whole: &Channel, part: &Channel) -> Result<Option<Range<u64>>> {
    let labels = |channel: &Channel| {
        let meaning = channel.meaning().into_owned();
        meaning.with_nominal(None).with_base(None).with_transducer_ratio(None)
    };
    if (whole.unit(), whole.start()) != (part.unit(), part.start()) || labels(whole) != labels(part)
    {
        return Ok(None);
    }
    let mut starts = Vec::new();
    if part.is_empty() || part.len() >= whole.len() {
        starts.push(0);
    } else {
        let (first, mut position) = (part.x().values().get(0)?.to_bits(), 0);
        for block in whole.x().values().slice(0..whole.len() - part.len() + 1).blocks(1 << 14) {
            for x in block? {
                if x.to_bits() == first && starts.len() < STARTS_TRIED {
                    starts.push(position);
                }
                position += 1;
            }
        }
    }
    for range in starts.into_iter().map(|start| start..start + part.len()) {
        if whole.values().slice(range.clone()).is_stored_like(part.values())?
            && whole.x().values().slice(range.clone()).has_same_values(part.x().values())?
        {
            return Ok(Some(range));
        }
    }
    Ok(None)
}

/// `None` if the series are cut differently, which one time axis cannot serve.
fn channel_plan(
    instance: &ChannelInstance,
    chosen: &BTreeMap<usize, Chosen<'_>>,
    has_all_namesakes: bool,
) -> Option<ChannelPlan> {
    // A spectrum's frequencies are a channel too, but are cut as the values over them are.
    let x = instance.series_of(ValueType::TIME).or(abscissa(instance)).map(|x| x.position());
    let values = chosen.iter().filter(|(position, _)| Some(**position) != x || chosen.len() == 1);
    let values: Vec<_> = values.map(|(_, one)| one).filter(|one| !one.whole.is_empty()).collect();
    let mut range = 0..u64::MAX;
    if values.iter().any(|one| one.part.len() < one.whole.len()) {
        range = values[0].range.start..values.iter().map(|one| one.range.end).max()?;
    }
    if values.iter().any(|one| one.range != (range.start..range.end.min(one.whole.len()))) {
        return None;
    }

    // Meters leave a series empty where they logged nothing. A range passes over those, but the
    // channel's definition is to stay as it is.
    let mut with_values = all_but_time(instance).filter(|series| !series.values().is_empty());
    let is_complete = with_values.all(|series| chosen.contains_key(&series.position()));
    let mut planned = BTreeMap::new();
    for series in instance.series() {
        let mut plan = SeriesPlan::default();
        if let Some(Chosen { part, whole, .. }) = chosen.get(&series.position()) {
            // Without its namesakes, the view would no longer add `avg` or `h5` to the name.
            let would_change =
                !has_all_namesakes && instance.definition().name().as_deref() != Some(whole.name());
            plan.name =
                (would_change || part.name() != whole.name()).then(|| part.name().to_owned());
            plan.nominal =
                part.meaning().nominal().filter(|&new| Some(new) != series.definition().nominal());
        } else if !is_complete && Some(series.position()) != x {
            continue;
        }
        planned.insert(series.position(), plan);
    }
    Some(ChannelPlan { range, series: planned })
}

/// The properties of `new` that `old` lacks or has otherwise.
fn changes<'a>(old: &Properties, new: &'a Properties) -> BTreeMap<&'a str, &'a Value> {
    // Texts are compared, so that a number that is not one equals itself.
    let is_same = |name, value: &Value| {
        old.get(name).is_some_and(|own| own == value || own.to_string() == value.to_string())
    };
    new.iter().filter(|(name, value)| !is_same(name, value)).collect()
}

fn take_texts(changed: &mut BTreeMap<&str, &Value>, table: &[(&str, Tag)]) -> Result<Collection> {
    let mut texts = Collection::new();
    for &(name, tag) in table {
        if let Some(value) = changed.remove(name) {
            texts.set(tag, Vector::from_text(&value.to_string())?);
        }
    }
    Ok(texts)
}
