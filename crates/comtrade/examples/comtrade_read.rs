//! Prints the range of each analog channel, and when each status channel first changes.
//!
//! `cargo run -p comtrade --example comtrade_read -- testdata/comtrade/fault.cfg`

#![allow(clippy::print_stdout)]

use comtrade::{Error, Model, meas_core::printable};

fn main() -> comtrade::Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| Error::invalid("name a .cfg or a .cff"))?;
    let record = Model::open(path)?;
    println!("{}", printable(&format!("{}, {}", record.station(), record.device())));
    for (channel, values) in record.analog() {
        let stats = values.stats()?;
        if let Some((min, max)) = stats.min().zip(stats.max()) {
            println!(
                "{}",
                printable(&format!("{}: {min} to {max} {}", channel.name(), channel.unit()))
            );
        }
    }
    for (channel, values) in record.status() {
        let states = values.to_vec()?;
        if let Some(change) = states.iter().position(|state| *state != states[0]) {
            let seconds = record.seconds().get(change as u64)?;
            println!("{} changes at {seconds} s", printable(&channel.name().decode()));
        }
    }
    record.warnings().iter().for_each(|warning| println!("warning: {warning}"));
    Ok(())
}
