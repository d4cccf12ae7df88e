//! Makes the channels of observations, on several threads if allowed.

use std::{ptr, sync::Arc, thread};

use meas_core::{Axis, Channel, Group, Properties, SecondPart, Timestamp};

use super::{
    describe::{self, push_numbers},
    names,
    naming::{self, Draft},
};
use crate::{
    ids::{Unit, ValueType},
    model::{ChannelInstance, Observation, SeriesInstance, multiplied},
};

/// Starting a thread pays off from about this many channels.
const CHANNELS_PER_THREAD: usize = 500;

/// An observation with all that is in force for it.
pub(super) struct Scene<'a> {
    pub(super) observation: &'a Observation,
    pub(super) group: Arc<Group>,
    pub(super) source: Arc<describe::Source>,
    pub(super) settings: Arc<describe::Settings>,
    pub(super) applies_ratios: bool,
}

/// The channels of all scenes, in order.
pub(super) fn of_all(mut scenes: &[Scene<'_>], threads: usize) -> Vec<Channel> {
    let total: usize = scenes.iter().map(Scene::channel_count).sum();
    let share = total.div_ceil(threads).max(CHANNELS_PER_THREAD);
    let mut runs = Vec::new();
    while !scenes.is_empty() {
        let mut count = 0;
        let fills_the_share = |scene: &Scene<'_>| {
            count += scene.channel_count();
            count >= share
        };
        let len = scenes.iter().position(fills_the_share).map_or(scenes.len(), |last| last + 1);
        runs.extend(scenes.split_off(..len).map(|run| (run, count)));
    }
    let make = |run: &[Scene<'_>], room: usize| {
        let mut channels = Vec::with_capacity(room);
        run.iter().for_each(|scene| scene.add_to(&mut channels));
        channels
    };
    let Some(((first, _), later)) = runs.split_first() else { return Vec::new() };
    thread::scope(|scope| {
        let start = |&(run, count)| {
            thread::Builder::new().spawn_scoped(scope, move || make(run, count)).ok()
        };
        let helpers: Vec<_> = later.iter().map(start).collect();
        let mut channels = make(first, total);
        for (helper, &(run, count)) in helpers.into_iter().zip(later) {
            // If no thread can be had, this one does the work.
            let made = helper.and_then(|helper| helper.join().ok());
            channels.extend(made.unwrap_or_else(|| make(run, count)));
        }
        channels
    })
}

/// The series that become channels.
pub(super) fn all_but_time(instance: &ChannelInstance) -> impl Iterator<Item = &SeriesInstance> {
    let time = instance.series_of(ValueType::TIME).map(SeriesInstance::position);
    instance.series().iter().filter(move |series| Some(series.position()) != time)
}

pub(super) fn counts_cycles(time: &SeriesInstance) -> bool {
    time.definition().unit() == Some(Unit::CYCLES) && !time.has_timestamps()
}

impl Scene<'_> {
    fn channel_count(&self) -> usize {
        self.observation.channels().iter().map(|instance| all_but_time(instance).count()).sum()
    }

    pub(super) fn described(
        &self,
        instance: &ChannelInstance,
        series: &SeriesInstance,
    ) -> &describe::Series {
        &self.source.channels[instance.definition_index() as usize].series[series.position()]
    }

    /// The transducer's ratio, if the stored values of this series need it.
    pub(super) fn ratio(&self, instance: &ChannelInstance, series: &SeriesInstance) -> Option<f64> {
        let ratio = self.settings.ratios.get(&instance.definition_index()).copied();
        ratio.filter(|&ratio| ratio != 1.0 && self.described(instance, series).takes_ratio)
    }

    pub(super) fn seconds_per_cycle(&self) -> Option<f64> {
        let hertz = self.settings.nominal_frequency;
        hertz.filter(|hertz| hertz.is_normal() && *hertz > 0.0).map(f64::recip)
    }

    fn add_to(&self, channels: &mut Vec<Channel>) {
        let instances = self.observation.channels();
        let mut drafts: Vec<Draft> = instances.iter().flat_map(|one| self.drafts(one)).collect();
        naming::tell_apart(&mut drafts);
        let mut drafts = drafts.into_iter();
        for instance in instances {
            channels.extend(self.channels(instance, &mut drafts));
        }
    }

    fn drafts(&self, instance: &ChannelInstance) -> impl Iterator<Item = Draft> {
        let mut shared = Properties::new();
        shared.push_some(names::HARMONIC_ORDER, instance.harmonic_order());
        push_numbers(&mut shared, instance.elements(), names::CHANNEL_NUMBERS);
        all_but_time(instance).map(move |series| {
            let mut own = Properties::new();
            push_numbers(&mut own, series.elements(), names::SERIES_NUMBERS);
            let lacking = self.ratio(instance, series).filter(|_| !self.applies_ratios);
            own.push_some(names::TRANSDUCER_RATIO, lacking);
            let text = self.described(instance, series);
            let properties = Properties::concat(&[&text.properties, &shared, &own]);
            Draft::new(&text.name, text.is_named_in_full, properties)
        })
    }

    fn time_axis(&self, time: &SeriesInstance) -> Axis {
        match (counts_cycles(time), self.seconds_per_cycle()) {
            (false, _) => Axis::time(time.values().clone()),
            (true, Some(seconds)) => Axis::time(multiplied(time.values(), seconds)),
            (true, None) => Axis::new("cycles", time.values().clone()),
        }
    }

    fn channels(
        &self,
        instance: &ChannelInstance,
        drafts: impl Iterator<Item = Draft>,
    ) -> impl Iterator<Item = Channel> {
        let time = instance.series_of(ValueType::TIME);
        let id = format!("{}/{}", self.group.id(), instance.position());
        let counts_from_1970 = time.is_some_and(SeriesInstance::has_timestamps);
        let start = self.group.start().or(counts_from_1970.then_some(Timestamp::UNIX_EPOCH));
        let is_curve = self.source.channels[instance.definition_index() as usize].is_curve;
        let abscissa = instance.series().first().filter(|first| is_curve && first.position() == 0);
        let factor_of = move |series| {
            self.applies_ratios.then(|| self.ratio(instance, series)).flatten().unwrap_or(1.0)
        };

        all_but_time(instance).zip(drafts).map(move |(series, draft)| {
            let (text, factor) = (self.described(instance, series), factor_of(series));
            let id = format!("{id}/{}", series.position());
            let mut channel = Channel::new(id, draft.name, multiplied(series.values(), factor))
                .with_properties(draft.properties)
                .with_group(self.group.clone())
                .with_start(start)
                .with_unit(&text.unit)
                .with_comment(&text.comment);
            if let Some(time) = time {
                channel = channel.with_x(self.time_axis(time));
            } else if let Some(x) = abscissa.filter(|x| !ptr::eq(*x, series)) {
                let unit = x.definition().unit().and_then(Unit::symbol).unwrap_or_default();
                let axis = Axis::new(unit, multiplied(x.values(), factor_of(x)));
                channel =
                    channel.with_x(if unit == "Hz" { axis.with_name("frequency") } else { axis });
            }
            if let Some(imaginary) = series.imaginary() {
                let part = SecondPart::imaginary(&text.unit, multiplied(imaginary, factor));
                channel = channel.with_second_part(part);
            }
            channel
        })
    }
}
