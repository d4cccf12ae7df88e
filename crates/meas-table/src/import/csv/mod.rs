//! CSV as people, loggers and spreadsheets save it.

mod body;
mod columns;
mod decode;
mod header;
mod number;
mod records;
mod separator;

use meas_core::{Bytes, Limit, Properties, ReadOptions, Recording, Result, names};

use self::{body::Body, header::Header};
use super::{
    layout::{self, Layout},
    options::ImportOptions,
    spool::Spool,
    table::Table,
};

/// Reads a CSV file, working out its encoding, separator, decimal mark and header.
///
/// The lines above the header become the recording's comment. With salvage, a last row that is cut
/// short is left out.
///
/// # Errors
///
/// If the text is no table, can be read in two ways, is cut short or is over a limit. The error
/// names the line, and hints at the setting that decides.
pub fn read_csv(bytes: Bytes, options: &ImportOptions, reading: &ReadOptions) -> Result<Recording> {
    let mut warnings = Vec::new();
    let decoded = decode::to_utf8(bytes, reading.encoding(), &mut warnings)?;
    let records = separator::split(decoded.text()?, options, reading.limits())?;
    let Header { title, settings, headings, names, rest } =
        Header::find(records, options, &mut warnings)?;
    let layout = Layout::of(headings.iter(), options);
    if layout == Layout::Wide {
        // Date, time and an empty last column are no channels; the exact count is checked later.
        reading.limits().check(Limit::Channels, headings.len().saturating_sub(3) as u64)?;
    }

    let body = Body { records: rest, names, width: headings.len(), salvage: reading.salvage() };
    let spool = Spool::new(headings.len());
    let (columns, rows) = columns::read(&body, headings, layout, options, &spool, &mut warnings)?;
    let mut properties = Properties::new();
    properties.push_some(names::COMMENT, Some(title).filter(|title| !title.is_empty()));
    let properties = Properties::concat(&[&properties, &settings]);
    let place = |row| format!("line {}", body.line_of(row));
    let table = Table { columns, rows, spool, place: &place, properties, exported: Vec::new() };
    layout::recording(table, &options.after_splitting(), reading.limits(), warnings)
}
