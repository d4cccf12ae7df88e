//! The ADF samples.

use adf::{
    Bound, Builder, Model, Quantity, ReadOptions, Structure, Visit,
    structure::{Content, Entry},
};
use anyhow::{Context, Result};

use super::Files;

pub(super) fn files() -> Result<Files> {
    Ok(vec![
        ("substation.adf", bytes(&substation()?)?),
        ("two-batteries.adf", bytes(&two_batteries()?)?),
        ("aligned-day-numbers.adf", aligned_day_numbers()?),
    ])
}

fn bytes(model: &Model) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    model.write(&mut bytes)?;
    Ok(bytes)
}

/// A number from -1 to 1 that depends on its arguments alone.
fn scatter(cell: u32, salt: u32) -> f64 {
    let mixed = (cell * 97 + salt * 7919).wrapping_mul(0x9E37_79B1);
    f64::from((mixed ^ (mixed >> 15)).wrapping_mul(0x85EB_CA6B) >> 16) / 32_768.0 - 1.0
}

/// A 125 V station battery in which cell 23 fails, cell 41 ages early and a link of cell 8 corrodes.
fn substation() -> Result<Model> {
    let mut builder = Builder::new()
        .with_battery("Station battery", 60)
        .with_location("Mill Road substation, control house")
        .with_model("Vented lead-calcium, 2 V, 600 Ah")
        .with_installed("2014-05-20".parse()?)
        .with_bound(Quantity::Voltage, Bound::new(2.17, 2.25, 2.33))
        .with_bound(Quantity::InternalResistance, Bound::new(200.0, 310.0, 465.0))
        .with_bound(Quantity::Intercell1, Bound::new(0.0, 32.0, 60.0))
        .with_bound(Quantity::Intercell2, Bound::new(0.0, 32.0, 60.0))
        .with_bound(Quantity::SpecificGravity, Bound::new(1.195, 1.215, 1.235))
        .with_bound(Quantity::Temperature, Bound::new(15.0, 25.0, 32.0))
        .with_comments(
            "2025-09-16: cell 23 takes more water than its neighbours.\n\
             2026-03-17: sediment under the plates of cell 23. Room at 21 °C.\n",
        )
        .with_user_stream("Asset tag", "DC-0417");
    let visits =
        [("2024-09-17", 24.5), ("2025-03-18", 20.5), ("2025-09-16", 25.0), ("2026-03-17", 21.0)];
    for (index, (date, room)) in (0..).zip(visits) {
        builder = builder.with_readings(substation_visit(Visit::new(date.parse()?), index, room));
    }
    Ok(builder.build()?)
}

fn substation_visit(visit: Visit, index: u32, room: f64) -> Visit {
    let age = f64::from(index) / 3.0;
    let wear = move |cell| match cell {
        23 => age * age,
        41 => 0.3 * age,
        _ => 0.0,
    };
    let corrosion = move |cell| if cell == 8 { 24.0 * age } else { 0.0 };
    // Most of a cell's offset is its own, and the rest changes from visit to visit.
    let noise = move |cell, salt| {
        0.75 * scatter(cell, salt) + 0.25 * scatter(cell, salt + 10 * (index + 1))
    };
    let cells = || 1..=60;
    let resistance =
        |cell| (305.0 + 16.0 * noise(cell, 2)) * (1.0 + 0.03 * age + 0.72 * wear(cell));
    visit
        .with_values(
            Quantity::Voltage,
            cells().map(|cell| 2.252 + 0.018 * noise(cell, 1) - 0.115 * wear(cell)),
        )
        .with_values(Quantity::InternalResistance, cells().map(resistance))
        .with_values(
            Quantity::Intercell1,
            cells().map(|cell| 32.0 + 4.0 * noise(cell, 3) + corrosion(cell)),
        )
        .with_values(Quantity::Intercell2, cells().map(|cell| 32.0 + 4.0 * noise(cell, 4)))
        .with_values(
            Quantity::SpecificGravity,
            cells().map(|cell| 1.215 + 0.005 * noise(cell, 5) - 0.028 * wear(cell)),
        )
        .with_values(
            Quantity::Temperature,
            cells().map(|cell| room + 0.8 * noise(cell, 6) + 1.5 * wear(cell)),
        )
}

/// Blocks of 12 V with a skipped reading, and an outdoor cabinet below freezing.
fn two_batteries() -> Result<Model> {
    let ups = Visit::new("2026-02-03".parse()?)
        .with_values(Quantity::Voltage, [13.512, 13.498, f64::NAN, 13.530])
        .with_values(Quantity::InternalResistance, [3890.0, 4010.0, 3950.0, 3925.0]);
    let cabinet = Visit::new("2026-01-12T09:30:00".parse()?)
        .with_values(Quantity::Voltage, [13.91, 13.88])
        .with_values(Quantity::Temperature, [-4.5, -3.8]);
    let builder = Builder::new()
        .with_battery("UPS 1", 4)
        .with_location("Rechenzentrum Süd")
        .with_readings(ups);
    Ok(builder.with_battery("Cabinet 7", 2).with_readings(cabinet).build()?)
}

/// Records aligned to 4 bytes, a stream named by its day number, and entries of another program.
fn aligned_day_numbers() -> Result<Vec<u8>> {
    let visit =
        Visit::new("2024-03-15".parse()?).with_values(Quantity::Voltage, [2.248, 2.251, 2.255]);
    let packed = Builder::new()
        .with_battery("Bank", 3)
        .with_installed("2019-06-01".parse()?)
        .with_readings(visit);
    let packed = Structure::parse(bytes(&packed.build()?)?.into(), &ReadOptions::new())?;
    let padded = |path: &str, gaps: &[usize]| {
        let stream = packed.entry(&format!("CellCorder/Bank/{path}")).and_then(Entry::bytes);
        let mut stream = stream.context("the builder left a stream out")?.to_vec();
        gaps.iter().rev().for_each(|&offset| stream.insert(offset, 0));
        anyhow::Ok(Content::Bytes(stream.into()))
    };
    let set = Entry::new("45366", padded("Data/20240315", &[4617; 3])?);
    let header = Entry::new("Header", padded("Header", &[99, 181, 181, 240])?);
    let battery = Entry::storage("Bank", vec![header, Entry::storage("Data", vec![set])]);
    let foreign = Entry::storage("Viewer", vec![Entry::stream("Window", "640x480")]);
    let mut bytes = Vec::new();
    Structure::new(vec![Entry::storage("CellCorder", vec![battery]), foreign]).write(&mut bytes)?;
    Ok(bytes)
}
