//! Writes a PQDIF file with a sag and an hour of trends.
//!
//! `cargo run -p pqdif --example pqdif_write -- sag.pqd`

use std::{f64::consts::TAU, fs::File};

use pqdif::{
    Builder, Error, NewChannel, NewObservation, Result, Series,
    ids::{Characteristic, Disturbance, Phase, Quantity, ValueType},
};

const RATE: f64 = 3200.0;

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| Error::invalid("name the new file"))?;

    let volts = |second: f64| {
        let peak = if (0.04..0.14).contains(&second) { 195.0 } else { 325.0 };
        peak * (TAU * 50.0 * second).sin()
    };
    let samples: Vec<f64> = (0..640).map(|index| volts(f64::from(index) / RATE)).collect();
    let wave = NewChannel::waveform("Va", Phase::AN, Quantity::VOLTAGE, RATE, samples);
    let sag = NewObservation::new("Sag", "2026-03-02T09:15:00+01:00".parse()?)
        .with_trigger("2026-03-02T09:15:00.04+01:00".parse()?, 0)
        .with_disturbance(Disturbance::SHORTDUR_INSTANT_SAG)
        .with_channel(wave.with_event(60.0, 0.1));

    let hour = "2026-03-02T09:00:00+01:00".parse()?;
    let rms =
        NewChannel::trend("Va RMS", Phase::AN, Quantity::VOLTAGE, Series::uniform(0.0, 900.0, 4))
            .with_values(ValueType::MIN, Characteristic::RMS, &[228.1, 137.9, 228.4, 227.9])
            .with_values(ValueType::AVG, Characteristic::RMS, &[230.2, 229.8, 230.1, 229.6])
            .with_nominal(230.0);

    let model = Builder::new("Feeder 7", hour)
        .with_nominal_frequency(50.0)
        .with_observation(NewObservation::new("Trends", hour).with_channel(rms))
        .with_observation(sag)
        .build()?;
    model.write(File::create_new(path)?)
}
