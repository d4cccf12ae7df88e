//! CSV as people, loggers, oscilloscopes and spreadsheets save it.
//!
//! The text is split into `records`. A `dialect`, or else the rules in `top`, makes a
//! `header` of the first ones. The `body` below it is read into typed `columns`, most of it a
//! `block` at a time on all cores. `parts` divides those by their x, and a layout then makes channels
//! of each part.

mod beside;
mod block;
mod body;
mod builder;
mod columns;
mod decode;
mod dialect;
mod gzip;
mod header;
mod instrument;
pub(super) mod number;
mod parts;
mod plain;
mod records;
mod sample;
mod separator;
mod survey;
mod top;
mod typed_unit;

use meas_core::{Bytes, Limit, Properties, ReadOptions, Recording, Result, Warning, names};

use self::{body::Body, header::Header};
use super::{
    layout::{self, Layout},
    options::ImportOptions,
    spool::Spool,
    table::Table,
};

/// Reads a CSV file, working out its encoding, separator, decimal mark and header. It may be packed
/// with gzip. TOA5 and LabVIEW measurement files are read too.
///
/// The lines above the header become the recording's comment, and the settings among them its
/// properties. With salvage, a last row that is cut short is left out.
///
/// # Errors
///
/// If the text is no table, can be read in two ways, is cut short or is over a limit. The error
/// names the line, and hints at the setting that decides.
pub fn read_csv(bytes: Bytes, options: &ImportOptions, reading: &ReadOptions) -> Result<Recording> {
    let mut warnings = Vec::new();
    let inflated = gzip::inflate(bytes, reading, &mut warnings)?;
    decode::with_text(&inflated, reading.encoding(), warnings, |text, mut warnings| {
        let records = separator::split(text, options, reading.limits())?;
        let header = top::header(records, options, &mut warnings)?;
        read_rows(header, options, reading, warnings)
    })
}

/// Reads a sheet that is spelled as CSV: a line to a row, which ends after its last filled cell.
#[cfg(feature = "excel")]
pub(super) fn read_sheet(
    sheet: &[u8],
    (width, decimal): (usize, char),
    options: &ImportOptions,
    reading: &ReadOptions,
    mut warnings: Vec<Warning>,
) -> Result<Recording> {
    let (rest, limits) = (decode::text_of(sheet)?, reading.limits());
    let records = records::Records { rest, line: 1, separator: b',', is_padded: true, limits };
    let splitting = options.clone().with_separator(',').with_decimal(decimal);
    let mut header = top::header(records, &splitting, &mut warnings)?;
    header.columns.resize(width.max(header.columns.len()), Default::default());
    header.least_fields = 0;
    read_rows(header, &splitting, reading, warnings)
}

fn read_rows(
    header: Header,
    options: &ImportOptions,
    reading: &ReadOptions,
    mut warnings: Vec<Warning>,
) -> Result<Recording> {
    let layout = Layout::of(header.columns.iter().map(|about| &about.heading), options);
    if layout == Layout::Wide {
        // Date, time and an empty last column are no channels; the exact count is checked later.
        reading.limits().check(Limit::Channels, header.columns.len().saturating_sub(3) as u64)?;
    }
    let body = Body { header: &header, salvage: reading.salvage() };
    let spool = Spool::new(header.columns.len());
    let whole = columns::read(&body, layout, options, &spool, &mut warnings)?;
    let parts = match layout {
        Layout::Wide => parts::divide(whole, &header, options, &spool, &mut warnings)?,
        _ => vec![whole],
    };

    let mut title = Properties::new();
    title.push_some(names::COMMENT, Some(header.title.clone()).filter(|title| !title.is_empty()));
    let properties = Properties::concat(&[&title, &header.settings.to_properties()]);
    let place = |row| format!("line {}", body.line_of(row));
    let tables = parts.into_iter().map(|part| Table {
        columns: part.columns,
        rows: part.rows,
        spool: spool.clone(),
        place: &place,
        properties: properties.clone(),
        exported: Vec::new(),
    });
    layout::side_by_side(tables, options, reading.limits(), warnings)
}
