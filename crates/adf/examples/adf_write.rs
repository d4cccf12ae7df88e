//! Writes a file with one visit to a string of four blocks.
//!
//! `cargo run -p adf --example adf_write -- ups.adf`

use std::fs::File;

use adf::{Bound, Builder, Error, Quantity, Visit};

fn main() -> adf::Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| Error::invalid("name the new file"))?;
    let visit = Visit::new("2026-03-02".parse()?)
        .with_values(Quantity::Voltage, [13.51, 13.49, 13.02, 13.55])
        .with_values(Quantity::InternalResistance, [3890.0, 4010.0, 6240.0, 3925.0]);
    let file = Builder::new()
        .with_battery("UPS 1", 4)
        .with_location("Server room")
        .with_bound(Quantity::Voltage, Bound::new(13.2, 13.5, 13.8))
        .with_comments("Block 3 is warm to the touch.")
        .with_readings(visit)
        .build()?;
    file.write(File::create_new(path)?)
}
