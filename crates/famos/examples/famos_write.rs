//! Writes a second of mains voltage: `cargo run --example famos_write mains.dat`

use std::{f64::consts::TAU, fs::File};

use famos::{
    Builder, Error, Timestamp,
    model::{Channel, Variable},
};

fn main() -> famos::Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| Error::invalid("name a file to write"))?;
    let hundredths: Vec<i16> =
        (0..5000).map(|i| (32_500.0 * (TAU * f64::from(i) / 100.0).sin()) as i16).collect();
    let voltage = Channel::new("voltage", hundredths)
        .with_scale(0.01, 0.0)
        .with_unit("V")
        .with_sampling(0.0, 0.0002, "s")
        .with_start("2026-03-02T09:15:00+01:00".parse::<Timestamp>()?);
    let frequency = Variable::number("frequency", 50.0).with_unit("Hz");
    Builder::new()
        .with_channel(voltage)
        .with_variable(frequency)
        .build()?
        .write(File::create_new(path)?)
}
