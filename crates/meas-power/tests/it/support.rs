//! Makes the recordings of a meter.

use std::{
    f64::consts::{SQRT_2, TAU},
    ops::Range,
    sync::Arc,
};

use meas_core::{
    Axis, Channel, Group, Meaning, Properties, Recording, Series, Timestamp, Value,
    meaning::{Characteristic, Phase, Quantity, QuantityType, ValueType},
    names,
};
use meas_power::{Event, Options, Survey};

pub(crate) const PHASES: [Phase; 3] = [Phase::An, Phase::Bn, Phase::Cn];

/// This many seconds after the midnight that begins Monday, 2 March 2026.
pub(crate) fn at(seconds: f64) -> Timestamp {
    "2026-03-02T00:00:00".parse::<Timestamp>().unwrap().add_seconds(seconds).unwrap()
}

/// An observation of the instrument `meter`, unless the properties name another.
pub(crate) fn observation(
    start: Timestamp,
    properties: &[(&'static str, Value)],
    channels: Vec<Channel>,
) -> Recording {
    let properties: Properties =
        properties.iter().cloned().chain([(names::INSTRUMENT, "meter".into())]).collect();
    let group =
        Arc::new(Group::new("0", "observation").with_start(start).with_properties(properties));
    Recording::new(
        channels.into_iter().map(|own| own.with_group(group.clone()).with_start(start)).collect(),
    )
}

pub(crate) fn voltage(
    phase: Phase,
    shape: QuantityType,
    characteristic: Characteristic,
) -> Meaning {
    (Meaning::default().with_quantity(Quantity::Voltage).with_phase(phase))
        .with_quantity_type(shape)
        .with_characteristic(characteristic)
        .with_value_type(ValueType::Val)
}

pub(crate) fn channel(
    meaning: Meaning,
    unit: &str,
    step: f64,
    values: impl IntoIterator<Item = f64>,
) -> Channel {
    let values = Series::from(values.into_iter().collect::<Vec<f64>>());
    let x = Axis::time(Series::uniform(0.0, step, values.len()));
    Channel::new("0", "channel", values).with_unit(unit).with_x(x).with_meaning(meaning)
}

/// Three phases that are at `levels` times their voltage `during` some seconds.
#[derive(Clone, Debug)]
pub(crate) struct Capture {
    pub start: f64,
    pub seconds: f64,
    pub hertz: f64,
    pub rate: f64,
    pub volts: f64,
    pub nominal: Option<f64>,
    pub during: Range<f64>,
    pub levels: [f64; 3],
}

impl Capture {
    pub(crate) fn new(during: Range<f64>, levels: [f64; 3]) -> Self {
        Self {
            start: 0.0,
            seconds: 0.6,
            hertz: 50.0,
            rate: 3200.0,
            volts: 230.0,
            nominal: Some(230.0),
            during,
            levels,
        }
    }

    pub(crate) fn channels(&self) -> Vec<Channel> {
        let wave = |(index, phase): (usize, Phase)| {
            let sample = |position: u32| {
                let time = f64::from(position) / self.rate;
                let level = if self.during.contains(&time) { self.levels[index] } else { 1.0 };
                level * self.volts * SQRT_2 * (TAU * (self.hertz * time - index as f64 / 3.0)).sin()
            };
            let meaning = voltage(phase, QuantityType::Waveform, Characteristic::Instantaneous);
            let samples = (0..(self.seconds * self.rate) as u32).map(sample);
            channel(meaning.with_nominal(self.nominal), "V", 1.0 / self.rate, samples)
        };
        PHASES.into_iter().enumerate().map(wave).collect()
    }

    pub(crate) fn with(&self, properties: &[(&'static str, Value)]) -> Recording {
        observation(at(self.start), properties, self.channels())
    }

    pub(crate) fn triggered(&self) -> Recording {
        self.with(&[(names::TRIGGER_TIME, at(self.start).into())])
    }
}

pub(crate) fn survey(recordings: &[Recording], options: &Options) -> Survey {
    let mut survey = Survey::new(options).unwrap();
    for (position, recording) in recordings.iter().enumerate() {
        assert_eq!(survey.add(&format!("file{position}"), recording).unwrap(), []);
    }
    survey
}

pub(crate) fn events(recordings: &[Recording]) -> Vec<Event> {
    survey(recordings, &Options::default()).events().rows
}

/// Such as `sag 50 % 100 ms`, with `≥` if it is cut off and `*` if its nominal is assumed.
pub(crate) fn brief(events: &[Event]) -> Vec<String> {
    let brief = |event: &Event| {
        let percent = event.magnitude_percent.map(|percent| format!(" {percent:.0} %"));
        let mark = if event.is_cut_off() { "≥" } else { "" };
        let duration =
            event.duration.map(|seconds| format!(" {mark}{} ms", (seconds * 100.0).round() * 10.0));
        let mark = if event.is_nominal_assumed { " *" } else { "" };
        format!(
            "{}{}{}{mark}",
            event.kind,
            percent.unwrap_or_default(),
            duration.unwrap_or_default()
        )
    };
    events.iter().map(brief).collect()
}
