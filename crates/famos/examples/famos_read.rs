//! Lists a file's channels: `cargo run --example famos_read testdata/famos/drive.dat`

use std::io::{Write, stdout};

use famos::{Error, Model, meas_core::printable};

fn main() -> famos::Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| Error::invalid("name a file to read"))?;
    let recording = Model::open(path)?.recording()?;
    for channel in recording.channels() {
        let (name, unit) = (printable(channel.name()), printable(channel.unit()));
        let stats = channel.values().stats()?;
        let range =
            stats.min().zip(stats.max()).map(|(min, max)| format!(", {min} to {max} {unit}"));
        writeln!(stdout(), "{name}: {} values{}", channel.len(), range.unwrap_or_default())?;
    }
    Ok(())
}
