//! What is particular to one maker. Each dialect knows its files by their first lines.

mod instek;
mod labview;
mod lecroy;
mod rigol;
mod toa5;

use meas_core::{Result, Warning};

pub(super) use self::instek::raw_values;
use super::{
    header::{Header, MOST_TITLE_LINES},
    records::Records,
};

/// The header, if the file is of a dialect.
pub(super) fn header<'a>(
    start: &Records<'a>,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Header<'a>>> {
    let lines = start.sample()?;
    let Some((first, _)) = lines.first() else { return Ok(None) };
    let mut top = lines.iter().take(MOST_TITLE_LINES);
    if let Some(at) = top.position(|(record, _)| record.fields[0] == "TOA5") {
        return toa5::header(start, &lines[at..]).map(Some);
    }
    match &*first.fields[0] {
        "LabVIEW Measurement" => labview::header(start, warnings).map(Some),
        name if name.starts_with("LECROY") => lecroy::header(start),
        _ => rigol::header(start, &lines),
    }
}
