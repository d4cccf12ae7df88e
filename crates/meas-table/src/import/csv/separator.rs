//! Finds the character between fields.

use meas_core::{Error, Limits, Result};

use super::{
    number::is_value,
    records::{Records, most_common},
};
use crate::import::{options::ImportOptions, signature::is_labview};

/// Of those that fit equally well the last one wins, since a comma is also a decimal mark.
const SEPARATORS: [u8; 4] = *b",|;\t";

pub(super) fn split<'a>(
    text: &'a str,
    options: &ImportOptions,
    limits: &'a Limits,
) -> Result<Records<'a>> {
    let mut records = Records { rest: text, line: 1, separator: b',', is_padded: true, limits };
    // Excel's own way to state it.
    let stated = match text.as_bytes() {
        [b's', b'e', b'p', b'=', mark, b'\r' | b'\n', ..] => Some(char::from(*mark)),
        _ => None,
    };
    if stated.is_some() {
        records.skip_to(2);
    }
    // LabVIEW's rows may have more decimal commas than tabs.
    let stated = stated.or_else(|| {
        let line = text.lines().take(8).find_map(|line| line.strip_prefix("Separator"));
        line?.chars().next().filter(|_| is_labview(text.as_bytes()))
    });
    records.separator = match options.separator.or(stated) {
        Some(mark) if mark.is_ascii() && !matches!(mark, '"' | '\r' | '\n') => mark as u8,
        Some(mark) => return Err(Error::invalid(format!("{mark:?} cannot be the separator"))),
        None => likeliest(records.clone(), options)?,
    };
    if records.separator == b' ' {
        records.is_padded = !has_single_spaces(records.clone(), options);
    }
    Ok(records)
}

/// Whether the names have one space between them and each row as many, so two mark an empty cell.
fn has_single_spaces(mut records: Records, options: &ImportOptions) -> bool {
    records.skip_to(options.header_line.unwrap_or(0));
    let sample = Records { is_padded: false, ..records }.sample().unwrap_or_default();
    sample.first().is_some_and(|(names, _)| {
        sample.iter().all(|(row, _)| row.fields.len() == names.filled().count())
    })
}

fn likeliest(mut records: Records, options: &ImportOptions) -> Result<u8> {
    // The line above the values may have the names, which show the separator best.
    let above_data = options.data_line.map(|line| line.saturating_sub(1));
    records.skip_to(options.header_line.or(above_data).unwrap_or(0));
    let has_decimal_comma = options.decimal == Some(',');
    let mut best = ((0, 0), if has_decimal_comma { b';' } else { b',' });
    for separator in SEPARATORS {
        let sample = Records { separator, ..records.clone() }.sample()?;
        let widths = || sample.iter().map(|(record, _)| record.fields.len());
        let Some((width, rows)) = most_common(widths().filter(|width| *width > 1)) else {
            continue;
        };
        let alike = || {
            sample.iter().map(|(record, _)| record).filter(|record| record.fields.len() == width)
        };
        let values =
            alike().flat_map(|record| record.filled()).filter(|cell| is_value(cell)).count();
        let splits_numbers =
            separator == b',' && has_decimal_comma && width == 2 && values == 2 * rows;
        // A title with a comma in it may stand above a single column.
        let is_title = values == 0 && 2 * rows < sample.len();
        if (rows, values) >= best.0 && !splits_numbers && !is_title {
            best = ((rows, values), separator);
        }
    }
    Ok(best.1)
}
