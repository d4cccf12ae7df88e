//! Prints each battery of a file and the cells that need attention.
//!
//! `cargo run -p adf --example adf_read -- testdata/adf/substation.adf`

#![allow(clippy::print_stdout)]

use adf::{Error, Model, Thresholds, ViewOptions, meas_core::printable};

fn main() -> adf::Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| Error::invalid("name an ADF file"))?;
    let file = Model::open(path)?;
    let assessments = file.assess(&ViewOptions::default(), &Thresholds::default());
    for (battery, assessment) in file.batteries().iter().zip(assessments) {
        let (cells, sets) = (battery.cell_count(), battery.readings().len());
        println!("{}: {cells} cells, {sets} sets of readings", printable(battery.name()));
        if let Some(baseline) = assessment.baseline() {
            println!("Resistance is compared with {baseline}.");
        }
        for cell in assessment.attention() {
            println!("  cell {}: {}", cell.cell(), cell.severity());
            cell.reasons().iter().for_each(|reason| println!("    {reason}"));
        }
    }
    file.recording()?.warnings().iter().for_each(|warning| println!("warning: {warning}"));
    Ok(())
}
