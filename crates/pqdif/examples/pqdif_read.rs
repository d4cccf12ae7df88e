//! Lists the observations of a PQDIF file, with the range of each channel.
//!
//! `cargo run -p pqdif --example pqdif_read -- testdata/pqdif/feeder.pqd`

#![allow(clippy::print_stdout)]

use pqdif::{Error, Model, Result, meas_core::printable};

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| Error::invalid("name a PQDIF file"))?;
    let recording = Model::open(path)?.recording()?;
    for channels in recording.channels().chunk_by(|a, b| a.group() == b.group()) {
        if let Some(group) = channels[0].group() {
            let start = group.start().map(|start| start.to_string()).unwrap_or_default();
            println!("{start} {}", printable(group.name()));
        }
        for channel in channels {
            let stats = channel.values().stats()?;
            if let Some((min, max)) = stats.min().zip(stats.max()) {
                let (name, unit) = (printable(channel.name()), printable(channel.unit()));
                println!("    {name}: {min:.2} to {max:.2} {unit}");
            }
        }
    }
    Ok(())
}
