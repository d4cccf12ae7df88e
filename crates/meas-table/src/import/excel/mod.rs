//! Excel workbooks. A sheet is spelled as CSV, so that the same rules read it.

mod sheet;
mod spelling;

use std::{
    io::{self, Cursor, Read},
    panic::{AssertUnwindSafe, catch_unwind},
};

use calamine::{Reader, SheetType, SheetVisible, Xlsx};
use meas_core::{
    Bytes, Error, Hint, Limit, Limits, ReadOptions, Recording, Result, Setting, Warning,
    warnings::{some_of, warning_for},
};

use self::sheet::{Content, Workbook, damaged};
use super::{csv, options::ImportOptions, table::quoted};

/// Reads a sheet of an `.xlsx` workbook by the rules for CSV, with its rows for lines.
///
/// Unless the options choose one, that is the first visible sheet that has rows of values.
///
/// # Errors
///
/// If the file is no such workbook, is damaged, inflates to more than the limit or lacks the chosen
/// sheet; and as [`read_csv`](crate::import::read_csv).
pub fn read_xlsx(
    bytes: Bytes,
    options: &ImportOptions,
    reading: &ReadOptions,
) -> Result<Recording> {
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::unsupported(
            "this is an old .xls workbook or has a password; save it as .xlsx without one",
        ));
    }
    if !bytes.starts_with(b"PK\x03\x04") {
        return Err(Error::not_this_format("this is not an Excel workbook"));
    }
    let read = || {
        check_size(&bytes, reading.limits())?;
        let mut workbook = Xlsx::new(Cursor::new(bytes.clone())).map_err(damaged)?;
        let mut warnings = Vec::new();
        let name = choose(&mut workbook, options, &mut warnings)?;
        let text = sheet::as_text(&mut workbook, &name, options, reading.limits(), &mut warnings);
        Ok((name, text, warnings))
    };
    // The library may panic on parts that contradict each other.
    let outcome: Result<_> = catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(damaged("its parts contradict each other")));
    let (name, text, warnings) = outcome?;
    text.and_then(|text| {
        csv::read_sheet(&text.lines, (text.width, text.mark), options, reading, warnings)
    })
    .and_then(with_warning_of_shares)
    .map_err(|error| error.within(format!("sheet {}", quoted(&name))))
}

/// A cell that shows `45%` holds 0.45, and the library does not tell how a cell is shown.
fn with_warning_of_shares(recording: Recording) -> Result<Recording> {
    let mut shares = Vec::new();
    for channel in recording.channels().iter().filter(|channel| channel.unit().contains('%')) {
        let stats = channel.values().stats()?;
        let largest = stats.max().zip(stats.min()).map_or(0.0, |(max, min)| max.max(-min));
        shares.extend((largest > 0.0 && largest <= 1.5).then(|| channel.name()));
    }
    let what = "if Excel shows them as percentages, these are a hundredth of what it shows";
    let warnings = recording.warnings().iter().cloned().chain(warning_for(what, shares)).collect();
    Ok(recording.with_warnings(warnings))
}

/// Inflates each part and counts, since the sizes that an archive states may be false.
fn check_size(bytes: &[u8], limits: &Limits) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    limits.check(Limit::Elements, archive.len() as u64)?;
    let mut total = 0;
    for index in 0..archive.len() {
        let spare = limits.get(Limit::InflatedBytes) - total;
        let mut part = archive.by_index(index).map_err(damaged)?.take(spare.saturating_add(1));
        total += io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        limits.check(Limit::InflatedBytes, total)?;
    }
    Ok(())
}

fn choose(
    workbook: &mut Workbook,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Result<String> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    if let Some(wanted) = &options.sheet {
        let names = || sheets.iter().map(|sheet| sheet.name.as_str());
        let found = (names().find(|name| name.to_lowercase() == wanted.to_lowercase()))
            .or_else(|| names().nth(wanted.parse::<usize>().ok()?.checked_sub(1)?));
        return found.map(str::to_owned).ok_or_else(|| {
            Error::invalid(format!("{wanted:?} is none of the sheets {}", some_of(names())))
                .with_hint(Hint::Choose(Setting::Sheet, "takes a name, or a number from 1"))
        });
    }
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut filled = Vec::new();
    for sheet in sheets {
        // Our own workbooks end with a sheet of properties.
        let is_properties = !filled.is_empty() && sheet.name.eq_ignore_ascii_case("properties");
        let content = sheet::content(workbook, &sheet.name)?;
        if content != Content::Nothing && !is_properties {
            filled.push((sheet.visible == SheetVisible::Visible, content, sheet.name));
        }
    }
    // Of equal ones, `max_by_key` takes the last.
    let best = filled.iter().rev().max_by_key(|(is_visible, content, _)| (*is_visible, *content));
    let (_, _, name) = best.ok_or_else(|| Error::not_this_format("the workbook is empty"))?;
    let others = some_of(filled.iter().map(|(_, _, name)| name.as_str()).filter(|own| own != name));
    if !others.is_empty() {
        let warning = Warning::new(format!("sheet {} is read, and not {others}", quoted(name)));
        warnings.push(warning.with_hint(Hint::Choose(Setting::Sheet, "chooses")));
    }
    Ok(name.clone())
}
