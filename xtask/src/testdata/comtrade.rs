//! A relay's record of an earth fault on phase A, which a breaker clears.

use std::f64::consts::TAU;

use anyhow::Result;
use meas_formats::comtrade::{
    Analog, Builder, DataType, Model, Part, Revision, Scale, Series, Side, Status, Timestamp,
    WriteOptions,
};

use super::Files;

const FAULT_BEGINS: f64 = 0.06;
const RELAY_TRIPS: f64 = 0.085;
const BREAKER_OPENS: f64 = 0.14;

pub(super) fn files() -> Result<Files> {
    let start: Timestamp = "2026-03-02T09:15:00".parse()?;
    let steady = Series::uniform(0.0, 1.0 / 1600.0, 320);
    let binary = WriteOptions::default().with_data_type(DataType::Binary);
    let pair = fault(start, steady, Side::Primary)?.build(binary)?;

    let slowing = [Series::uniform(0.0, 0.001, 151), Series::uniform(0.152, 0.002, 25)];
    let zoned = "2026-03-02T09:15:00+01:00".parse()?;
    let one_file = fault(zoned, Series::concat(slowing), Side::Secondary)?
        .with_header("Earth fault on phase A, in secondary values and at two rates.")
        .build(WriteOptions::default().with_revision(Revision::Y2013))?;
    let mut cff = Vec::new();
    one_file.write(&mut cff)?;
    Ok(vec![
        ("fault.cfg", part(&pair, Part::Config)?),
        ("fault.dat", part(&pair, Part::Data)?),
        ("secondary.cff", cff),
    ])
}

fn part(model: &Model, part: Part) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    model.write_part(part, &mut bytes)?;
    Ok(bytes)
}

fn fault(start: Timestamp, seconds: Series, side: Side) -> Result<Builder> {
    let times = seconds.to_vec()?;
    let mut record = Builder::new(start, seconds)
        .with_station("Mill Road")
        .with_device("Feeder 7 relay")
        .with_line_frequency(50.0)
        .with_trigger(start.add_seconds(RELAY_TRIPS).unwrap_or(start));
    // Each with its transducer, its primary step, and its peak in steps before, in and after the fault.
    let quantities = [
        ("V", "V", (20_000.0, 100.0), 1.0, [16_330.0, 6_500.0, 16_330.0]),
        ("I", "A", (600.0, 1.0), 0.3, [900.0, 14_000.0, 0.0]),
    ];
    for (letter, unit, (primary, secondary), step, [before, during, after]) in quantities {
        for (lag, phase) in [0.0, 1.0, 2.0].into_iter().zip(["A", "B", "C"]) {
            let sample = |&time: &f64| {
                let peak = match time {
                    BREAKER_OPENS.. => after,
                    FAULT_BEGINS.. if phase == "A" => during,
                    _ => before,
                };
                (peak * (TAU * (50.0 * time - lag / 3.0)).sin()).round() as i16
            };
            let step = if side == Side::Primary { step } else { step * secondary / primary };
            let values = Series::from(Vec::from_iter(times.iter().map(sample)));
            let channel = Analog::new(&format!("{letter}{phase}"), unit).with_phase(phase);
            record = record.with_analog(
                channel.with_circuit("Feeder 7").with_transducer(primary, secondary, side),
                values.with_scale(Scale::linear(step, 0.0)),
            );
        }
    }
    let states =
        |is_set: fn(f64) -> bool| Vec::from_iter(times.iter().map(|&time| u8::from(is_set(time))));
    let closed = Status::new("breaker closed").with_normal_state(true);
    Ok(record
        .with_status(Status::new("trip"), states(|time| time >= RELAY_TRIPS))
        .with_status(closed, states(|time| time < BREAKER_OPENS)))
}
