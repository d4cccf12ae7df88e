//! Writes five cycles of a voltage, and a breaker's state, as a `.cfg` and its `.dat`.
//!
//! `cargo run -p comtrade --example comtrade_write -- test.cfg`

use std::{f64::consts::TAU, fs::File, path::Path};

use comtrade::{Analog, Builder, DataType, Error, Series, Side, Status, WriteOptions};

fn main() -> comtrade::Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| Error::invalid("name the new .cfg"))?;
    let seconds = Series::uniform(0.0, 1.0 / 4000.0, 400);
    let times = seconds.to_vec()?;
    let volts: Vec<f64> = times.iter().map(|time| 81.6 * (TAU * 50.0 * time).sin()).collect();
    let closed: Vec<u8> = times.iter().map(|&time| u8::from(time < 0.06)).collect();

    let voltage =
        Analog::new("VA", "V").with_phase("A").with_transducer(20_000.0, 100.0, Side::Secondary);
    let record = Builder::new("2026-03-02T09:15:00".parse()?, seconds)
        .with_station("Mill Road")
        .with_line_frequency(50.0)
        .with_analog(voltage, volts)
        .with_status(Status::new("breaker closed").with_normal_state(true), closed)
        .build(WriteOptions::default().with_data_type(DataType::Binary))?;
    for part in record.parts() {
        record.write_part(
            part,
            File::create_new(Path::new(&path).with_extension(part.extension()))?,
        )?;
    }
    Ok(())
}
