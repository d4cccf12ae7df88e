//! The PQDIF samples: a day on a low-voltage feeder, and one file for each corner of the format.

use std::f64::consts::{SQRT_2, TAU};

use anyhow::{Context, Result};
use pqdif::{
    Builder, Guid, Model, NewChannel, NewObservation, NewSeries, ReadOptions, Scale, Series,
    Structure, Tag, Timestamp,
    ids::*,
    structure::{Collection, PhysicalType, Record, Scalar, Vector},
};

use super::Files;

pub(super) fn files() -> Result<Files> {
    Ok(vec![
        ("feeder.pqd", bytes_of(&feeder()?)?),
        ("minimal.pqd", bytes_of(&minimal()?.with_compression(false).build()?)?),
        ("minimal-compressed.pqd", bytes_of(&minimal()?.build()?)?),
        ("series-kinds.pqd", bytes_of(&series_kinds()?)?),
        ("two-data-sources.pqd", bytes_of(&two_data_sources()?)?),
        ("private-parts.pqd", private_parts()?),
    ])
}

fn bytes_of(model: &Model) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    model.write(&mut bytes)?;
    Ok(bytes)
}

const NOMINAL_VOLTS: f64 = 230.0;
const HERTZ: f64 = 50.0;
const SAMPLES_PER_CYCLE: usize = 64;
const CYCLES: usize = 20;
const INTERVALS: usize = 144;
const INTERVAL_SECONDS: f64 = 600.0;
const PHASES: [(Phase, char); 3] = [(Phase::AN, 'a'), (Phase::BN, 'b'), (Phase::CN, 'c')];
/// Orders, and their share of the voltage at full load.
const HARMONICS: [(i16, f64); 4] = [(3, 0.009), (5, 0.028), (7, 0.016), (11, 0.006)];

struct Event {
    name: &'static str,
    category: Disturbance,
    second_of_day: f64,
    cycles: usize,
    /// The voltage of each phase while it lasts, per unit; likewise the current.
    volts: [f64; 3],
    amps: [f64; 3],
}

const EVENTS: [Event; 3] = [
    Event {
        name: "Voltage sag on phase A",
        category: Disturbance::SHORTDUR_INSTANT_SAG,
        second_of_day: 33_300.25,
        cycles: 6,
        volts: [0.62, 0.97, 1.02],
        amps: [3.4, 1.05, 1.0],
    },
    Event {
        name: "Voltage swell on phase B",
        category: Disturbance::SHORTDUR_INSTANT_SWELL,
        second_of_day: 50_712.5,
        cycles: 4,
        volts: [0.98, 1.17, 1.01],
        amps: [1.0, 1.15, 1.0],
    },
    Event {
        name: "Three-phase dip at a motor start",
        category: Disturbance::SHORTDUR_INSTANT_SAG,
        second_of_day: 66_135.75,
        cycles: 11,
        volts: [0.84, 0.85, 0.85],
        amps: [2.3, 2.25, 2.3],
    },
];
const CYCLES_BEFORE_TRIGGER: usize = 4;

/// A number from -1 to 1 that depends on nothing but its arguments.
fn noise(stream: usize, index: usize) -> f64 {
    let mixed = ((stream as u64) << 32 | index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (mixed >> 40) as f64 / f64::from(1 << 23) - 1.0
}

/// Stores values as a meter does: 16-bit counts of `step`.
fn counts(step: f64, values: impl IntoIterator<Item = f64>) -> Series {
    let counts: Vec<i16> = values.into_iter().map(|value| (value / step).round() as i16).collect();
    Series::from(counts).with_scale(Scale::linear(step, 0.0))
}

/// The share of full load: low at night, with peaks in the morning and the evening.
fn load(phase: usize, interval: usize) -> f64 {
    let hour = interval as f64 * INTERVAL_SECONDS / 3600.0;
    let peak = |at: f64, width: f64| (-((hour - at) / width).powi(2)).exp();
    let base = 0.25 + 0.35 * peak(8.0, 1.6) + 0.3 * peak(12.5, 2.5) + 0.7 * peak(18.5, 2.2);
    base * [1.0, 0.88, 0.95][phase] + 0.025 * noise(phase, interval)
}

fn volts(phase: usize, interval: usize) -> f64 {
    235.0 - 9.0 * load(phase, interval) + 0.3 * noise(3, interval)
}

fn amps(phase: usize, interval: usize) -> f64 {
    180.0 * load(phase, interval)
}

impl Event {
    fn interval(&self) -> usize {
        (self.second_of_day / INTERVAL_SECONDS) as usize
    }

    /// The samples of a wave whose RMS is `rms` before the event and `factor` times that in it.
    fn wave(&self, phase: usize, rms: f64, factor: f64, lag: f64, distortion: f64) -> Vec<f64> {
        let during = CYCLES_BEFORE_TRIGGER..CYCLES_BEFORE_TRIGGER + self.cycles;
        let sample = |index: usize| {
            let angle = TAU * (index as f64 / SAMPLES_PER_CYCLE as f64 - phase as f64 / 3.0) - lag;
            let harmonics =
                HARMONICS.map(|(order, share)| share * (f64::from(order) * angle).sin());
            let level = if during.contains(&(index / SAMPLES_PER_CYCLE)) { factor } else { 1.0 };
            let shape = angle.sin() + distortion * harmonics.iter().sum::<f64>();
            SQRT_2 * rms * (level * shape + 0.001 * noise(10 + phase, index))
        };
        (0..CYCLES * SAMPLES_PER_CYCLE).map(sample).collect()
    }

    fn observation(&self, midnight: Timestamp) -> Result<NewObservation> {
        let time = |second| midnight.add_seconds(second).context("the time is out of range");
        let start = time(self.second_of_day - CYCLES_BEFORE_TRIGGER as f64 / HERTZ)?;
        let deviation = |phase: &usize| ((self.volts[*phase] - 1.0).abs() * 1000.0) as u32;
        let worst = (0..3).max_by_key(deviation).unwrap_or(0);
        let at = self.interval();

        let (mut waves, mut levels) = (Vec::new(), Vec::new());
        for (quantity, letter, step) in
            [(Quantity::VOLTAGE, 'V', 0.02), (Quantity::CURRENT, 'I', 0.05)]
        {
            for (index, (phase, suffix)) in PHASES.into_iter().enumerate() {
                let is_voltage = quantity == Quantity::VOLTAGE;
                let samples = match is_voltage {
                    true => {
                        self.wave(index, volts(index, at), self.volts[index], 0.0, load(index, at))
                    }
                    false => self.wave(index, amps(index, at), self.amps[index], 0.35, 2.5),
                };
                // One cycle's RMS, every half cycle.
                let windows = samples.windows(SAMPLES_PER_CYCLE).step_by(SAMPLES_PER_CYCLE / 2);
                let mean_square = |w: &[f64]| w.iter().map(|v| v * v).sum::<f64>() / w.len() as f64;
                let rms: Vec<f64> = windows.map(|window| mean_square(window).sqrt()).collect();
                let times = Series::uniform(1.0 / HERTZ, 0.5 / HERTZ, rms.len() as u64);

                let (name, rate) = (format!("{letter}{suffix}"), HERTZ * SAMPLES_PER_CYCLE as f64);
                let mut wave =
                    NewChannel::waveform(&name, phase, quantity, rate, counts(step, samples));
                let mut level =
                    NewChannel::new(&format!("{name} RMS"), phase, quantity, QuantityType::PHASOR)
                        .with_series(NewSeries::seconds(times))
                        .with_values(ValueType::VAL, Characteristic::RMS, counts(step, rms));
                if is_voltage {
                    wave = wave.with_nominal((NOMINAL_VOLTS * SQRT_2 * 100.0).round() / 100.0);
                    level = level.with_nominal(NOMINAL_VOLTS);
                }
                if is_voltage && index == worst {
                    let per_mille = 1000.0 * self.volts[index] * volts(index, at) / NOMINAL_VOLTS;
                    level = level.with_event(per_mille.round() / 10.0, self.cycles as f64 / HERTZ);
                }
                waves.push(wave);
                levels.push(level);
            }
        }
        let observation = NewObservation::new(self.name, start)
            .with_trigger(time(self.second_of_day)?, worst as u32)
            .with_disturbance(self.category);
        Ok(waves.into_iter().chain(levels).fold(observation, NewObservation::with_channel))
    }
}

fn trend(name: &str, phase: Phase, quantity: Quantity) -> NewChannel {
    NewChannel::trend(
        name,
        phase,
        quantity,
        Series::uniform(0.0, INTERVAL_SECONDS, INTERVALS as u64),
    )
}

fn trends(midnight: Timestamp) -> NewObservation {
    let mut observation = NewObservation::new("Ten-minute trends", midnight)
        .with_tag(Tag::TRIGGER_METHOD_ID, TriggerMethod::PERIODIC);
    type Level = fn(usize, usize) -> f64;
    type Factors = fn(&Event) -> [f64; 3];
    let quantities: [(Quantity, char, f64, Level, Factors); 2] = [
        (Quantity::VOLTAGE, 'V', 0.006, volts, |event| event.volts),
        (Quantity::CURRENT, 'I', 0.14, amps, |event| event.amps),
    ];
    for (quantity, letter, spread, level, factors) in quantities {
        for (index, (phase, suffix)) in PHASES.into_iter().enumerate() {
            let extreme = |sign: f64, further: fn(f64, f64) -> f64| {
                counts(
                    0.02,
                    (0..INTERVALS).map(|at| {
                        let usual = 1.0 + sign * spread * (1.0 + 0.4 * noise(20 + index, at));
                        let events = EVENTS.iter().filter(|event| event.interval() == at);
                        level(index, at)
                            * events.map(|event| factors(event)[index]).fold(usual, further)
                    }),
                )
            };
            let average = counts(0.02, (0..INTERVALS).map(|at| level(index, at)));
            let channel = trend(&format!("{letter}{suffix} RMS"), phase, quantity)
                .with_values(ValueType::MIN, Characteristic::RMS, extreme(-1.0, f64::min))
                .with_values(ValueType::AVG, Characteristic::RMS, average)
                .with_values(ValueType::MAX, Characteristic::RMS, extreme(1.0, f64::max));
            observation = observation.with_channel(match quantity {
                Quantity::VOLTAGE => channel.with_nominal(NOMINAL_VOLTS),
                _ => channel,
            });
        }
    }
    let drift = |at: usize| HERTZ + 0.02 * (at as f64 / 7.0).sin() + 0.012 * noise(30, at);
    let hertz = counts(0.002, (0..INTERVALS).map(drift));
    let series = NewSeries::new(ValueType::AVG, Unit::HERTZ, Characteristic::FREQUENCY, hertz);
    observation
        .with_channel(trend("Frequency", Phase::TOTAL, Quantity::VOLTAGE).with_series(series))
}

fn harmonics(midnight: Timestamp) -> NewObservation {
    let mut observation = NewObservation::new("Ten-minute harmonics", midnight)
        .with_tag(Tag::TRIGGER_METHOD_ID, TriggerMethod::PERIODIC);
    let total = HARMONICS.iter().map(|(_, share)| share * share).sum::<f64>().sqrt();
    for (index, (phase, suffix)) in PHASES.into_iter().enumerate() {
        let percent = counts(0.01, (0..INTERVALS).map(|at| 100.0 * total * load(index, at)));
        let thd = NewSeries::new(ValueType::AVG, Unit::PERCENT, Characteristic::TOTAL_THD, percent);
        let name = format!("V{suffix} THD");
        observation =
            observation.with_channel(trend(&name, phase, Quantity::VOLTAGE).with_series(thd));
        for (order, share) in HARMONICS {
            let levels = (0..INTERVALS).map(|at| share * load(index, at) * volts(index, at));
            let channel = trend(&format!("V{suffix} harmonic"), phase, Quantity::VOLTAGE)
                .with_values(ValueType::AVG, Characteristic::SPECTRA_HGROUP, counts(0.01, levels));
            observation = observation.with_channel(channel.with_harmonic_order(order));
        }
    }
    observation
}

fn feeder() -> Result<Model> {
    let midnight: Timestamp = "2026-03-02T00:00:00".parse()?;
    let mut builder = Builder::new("Feeder 7", "2026-03-03T00:05:00".parse()?)
        .with_text(Tag::FILE_NAME, "feeder.pqd")
        .with_text(Tag::APPLICATION, "meas")
        .with_text(Tag::COMMENTS, "A simulated day on a 230 V feeder")
        .with_text(Tag::LOCATION_DS, "Mill Lane substation")
        .with_tag(Tag::DATA_SOURCE_TYPE_ID, DataSourceType::SIMULATE)
        .with_tag(Tag::SETTING_PHYSICAL_CONNECTION, Connection::ID_3ELMENT_WYE)
        .with_nominal_frequency(HERTZ)
        .with_observation(trends(midnight))
        .with_observation(harmonics(midnight));
    for event in &EVENTS {
        builder = builder.with_observation(event.observation(midnight)?);
    }
    Ok(builder.build()?)
}

fn minimal() -> Result<Builder> {
    let time = "2024-01-01T00:00:00".parse()?;
    let samples = &[0.0, 325.0, 0.0, -325.0];
    let wave = NewChannel::waveform("Va", Phase::AN, Quantity::VOLTAGE, 200.0, samples);
    Ok(Builder::new("meter", time)
        .with_text(Tag::FILE_NAME, "min.pqd")
        .with_observation(NewObservation::new("obs", time).with_channel(wave)))
}

/// Shared, empty, complex and timestamp series, time in cycles, a spectrum, a zone, a transducer.
fn series_kinds() -> Result<Model> {
    let start: Timestamp = "2026-03-02T09:15:00+01:00".parse()?;
    let log = |name| NewChannel::new(name, Phase::AN, Quantity::VOLTAGE, QuantityType::VALUELOG);
    let series =
        |unit, values: Series| NewSeries::new(ValueType::VAL, unit, Characteristic::RMS, values);
    let volts = |values: &[f32]| series(Unit::VOLTS, values.into());
    let uneven =
        NewSeries::seconds(Series::from(&[0_i32, 15, 45]).with_scale(Scale::linear(0.1, 0.0)));
    let cycles = Series::uniform(0.0, 0.5, 2);
    let cycles = NewSeries::new(ValueType::TIME, Unit::CYCLES, Characteristic::NONE, cycles);
    let clock = NewSeries::timestamps([start, "2026-03-03T09:15:00.5+01:00".parse()?]);
    let channels = [
        log("uneven").with_series(uneven.clone()).with_series(volts(&[229.5, 230.0, 231.25])),
        log("not logged").with_series(uneven).with_series(volts(&[])),
        log("by clock")
            .with_series(clock)
            .with_series(volts(&[230.0, 228.0]).with_imaginary(&[1.0, -2.0])),
        log("behind a transformer")
            .with_series(cycles)
            .with_series(volts(&[100.0, 99.5]))
            .with_transducer(TransformerType::PT, 20_000.0, 100.0),
        NewChannel::new("spectrum", Phase::AN, Quantity::VOLTAGE, QuantityType::RESPONSE)
            .with_series(series(Unit::HERTZ, Series::uniform(50.0, 100.0, 3)))
            .with_series(volts(&[230.0, 2.0, 6.5])),
    ];
    let observation = channels
        .into_iter()
        .fold(NewObservation::new("kinds", start), NewObservation::with_channel);
    let builder =
        Builder::new("meter", start).with_compression(false).with_nominal_frequency(HERTZ);
    Ok(builder.with_observation(observation).build()?)
}

fn two_data_sources() -> Result<Model> {
    let time = "2024-01-02T00:00:00".parse()?;
    let wave =
        NewChannel::waveform("Ib", Phase::BN, Quantity::CURRENT, 240.0, &[0_i16, 14, 0, -14]);
    let other = Builder::new("clamp", time)
        .with_nominal_frequency(60.0)
        .with_observation(NewObservation::new("load", time).with_channel(wave));
    Ok(Model::merge(vec![minimal()?.build()?, other.build()?])?)
}

/// A private tag with every physical type, and a private record that is linked out of file order.
fn private_parts() -> Result<Vec<u8>> {
    let private = Tag::new(Guid::from_u128(0x7e57da7a_0000_4000_8000_000000000001));
    let mut values = Collection::new();
    for &physical_type in PhysicalType::ALL {
        let bytes: Vec<u8> = (0x30..).take(2 * physical_type.width()).collect();
        let scalar = Scalar::new(physical_type, &bytes).context("too few bytes")?;
        values = values.with(private, scalar).with(private, Vector::new(physical_type, bytes)?);
    }
    let model = minimal()?.with_compression(false).with_tag(private, values).build()?;
    let mut structure = Structure::parse(bytes_of(&model)?.into(), &ReadOptions::new())?;
    structure.insert(2, &Record::from_body(private, "not a tree".into(), false)?)?;
    let mut bytes = Vec::new();
    structure.write(&mut bytes)?;
    Ok(bytes)
}
