//! Makes the channels of observations, on several threads if allowed.

use std::{ptr, sync::Arc};

use meas_core::{Axis, Channel, Group, Properties, SecondPart, Timestamp, parallel};

use super::{
    describe::{self, push_numbers},
    names,
    naming::{self, NamedSeries},
};
use crate::{
    ids::{QuantityType, Unit, ValueType},
    model::{ChannelInstance, Observation, SeriesInstance, multiplied},
    tag::Tag,
};

/// Starting a thread pays off from about this many channels.
const CHANNELS_PER_THREAD: usize = 500;

/// An observation with its group, and the data source and settings that are in force for it.
pub(super) struct GroupedObservation<'a> {
    pub(super) observation: &'a Observation,
    pub(super) group: Arc<Group>,
    pub(super) source: Arc<describe::Source>,
    pub(super) settings: Arc<describe::Settings>,
    pub(super) applies_ratios: bool,
}

/// The channels of all observations, in order.
pub(super) fn of_all(observations: &[GroupedObservation<'_>], threads: usize) -> Vec<Channel> {
    let total: usize = observations.iter().map(GroupedObservation::channel_count).sum();
    let share = total.div_ceil(threads).max(CHANNELS_PER_THREAD);
    // Each thread's observations, with the room for their channels. The first has room for all.
    let (mut runs, mut first, mut count) = (Vec::new(), 0, 0);
    for (index, observation) in observations.iter().enumerate() {
        count += observation.channel_count();
        if count >= share || index + 1 == observations.len() {
            runs.push((&observations[first..=index], if first == 0 { total } else { count }));
            (first, count) = (index + 1, 0);
        }
    }
    let made = parallel::map(threads, runs, |(run, room)| {
        let mut channels = Vec::with_capacity(room);
        run.iter().for_each(|observation| observation.add_to(&mut channels));
        channels
    });
    let mut made = made.into_iter();
    let mut channels = made.next().unwrap_or_default();
    made.for_each(|mut later| channels.append(&mut later));
    channels
}

/// The series that become channels.
pub(super) fn all_but_time(instance: &ChannelInstance) -> impl Iterator<Item = &SeriesInstance> {
    let time = instance.series_of(ValueType::TIME).map(SeriesInstance::position);
    instance.series().iter().filter(move |series| Some(series.position()) != time)
}

/// The series that the others are plotted against where there is no time, as in a spectrum.
pub(super) fn abscissa(instance: &ChannelInstance) -> Option<&SeriesInstance> {
    use QuantityType as Shape;
    let is_curve = matches!(
        instance.definition().quantity_type(),
        Some(Shape::RESPONSE | Shape::XY | Shape::CPF)
    );
    instance.series().first().filter(|first| is_curve && first.position() == 0)
}

pub(super) fn counts_cycles(time: &SeriesInstance) -> bool {
    time.definition().unit() == Some(Unit::CYCLES) && !time.has_timestamps()
}

impl GroupedObservation<'_> {
    fn channel_count(&self) -> usize {
        self.observation.channels().iter().map(|instance| all_but_time(instance).count()).sum()
    }

    pub(super) fn described(
        &self,
        instance: &ChannelInstance,
        series: &SeriesInstance,
    ) -> &describe::Series {
        &self.source.series[instance.definition_index() as usize][series.position()]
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
        let mut all_named: Vec<NamedSeries> =
            instances.iter().flat_map(|one| self.named_series(one)).collect();
        naming::tell_apart(&mut all_named);
        let mut all_named = all_named.into_iter();
        for instance in instances {
            channels.extend(self.channels(instance, &mut all_named));
        }
    }

    fn named_series(&self, instance: &ChannelInstance) -> impl Iterator<Item = NamedSeries> {
        let mut shared = Properties::new();
        shared.push_some(names::HARMONIC_ORDER, instance.harmonic_order());
        push_numbers(&mut shared, instance.elements(), names::CHANNEL_NUMBERS);
        all_but_time(instance).map(move |series| {
            let mut own = Properties::new();
            own.push_some(names::BASE, series.base());
            let lacking = self.ratio(instance, series).filter(|_| !self.applies_ratios);
            own.push_some(names::TRANSDUCER_RATIO, lacking);
            let text = self.described(instance, series);
            let properties = Properties::concat(&[&text.properties, &shared, &own]);
            // A meaning for each of thousands of harmonics would make an open file a tenth larger.
            // Such channels work theirs out from their properties, when they are asked.
            let meaning = (shared.is_empty() && own.is_empty()).then(|| text.meaning.clone());
            match series.text(Tag::MEAS_NAME) {
                Some(name) => NamedSeries::new(&name, true, properties, meaning),
                None => NamedSeries::new(&text.name, text.is_named_in_full, properties, meaning),
            }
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
        all_named: impl Iterator<Item = NamedSeries>,
    ) -> impl Iterator<Item = Channel> {
        let time = instance.series_of(ValueType::TIME);
        let id = format!("{}/{}", self.group.id(), instance.position());
        let counts_from_1970 = time.is_some_and(SeriesInstance::has_timestamps);
        let start = self.group.start().or(counts_from_1970.then_some(Timestamp::UNIX_EPOCH));
        let abscissa = if time.is_none() { abscissa(instance) } else { None };
        let factor_of = move |series| {
            self.applies_ratios.then(|| self.ratio(instance, series)).flatten().unwrap_or(1.0)
        };

        all_but_time(instance).zip(all_named).map(move |(series, named)| {
            let (text, factor) = (self.described(instance, series), factor_of(series));
            let id = format!("{id}/{}", series.position());
            let mut channel = Channel::new(id, named.name, multiplied(series.values(), factor))
                .with_properties(named.properties)
                .with_group(self.group.clone())
                .with_start(start)
                .with_unit(&text.unit)
                .with_comment(&text.comment);
            if let Some(meaning) = named.meaning {
                channel = channel.with_meaning(meaning);
            }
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
