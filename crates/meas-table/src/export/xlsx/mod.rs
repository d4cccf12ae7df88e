//! Writes a dataset as an Excel workbook: a sheet for each x axis, and one of properties.

mod cells;
mod plan;
mod properties;

use std::{
    io::{self, Write},
    panic::{AssertUnwindSafe, catch_unwind},
};

use meas_core::{Result, Warning};
use meas_signal::Dataset;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, Worksheet};

use self::cells::{Cell, CellWriter, from_xlsx};
pub use self::plan::Sheet;
use super::{Progress, names::UniqueNames};

/// Small sheets stay in memory up to this many cells together. The others go through a temporary
/// file each, and there is a limit on open files.
const MEMORY_CELLS: u64 = 1 << 19;
/// From here on, a sheet's XML might pass the 4 GB of a plain zip entry.
const ZIP64_CELLS: u64 = 50_000_000;
const PROPERTIES: &str = "Properties";

/// Writes these sheets of `dataset`, and says what did not fit their cells.
///
/// # Errors
///
/// If reading a value fails, or writing the output or a temporary file does.
pub fn write(
    dataset: &Dataset,
    sheets: &[Sheet],
    out: &mut (dyn Write + Send),
    progress: Progress,
) -> Result<Vec<Warning>> {
    // The library panics where it cannot write to a temporary file.
    catch_unwind(AssertUnwindSafe(|| write_workbook(dataset, sheets, out, progress)))
        .unwrap_or_else(|_| {
            let folder = std::env::temp_dir();
            let cause = format!("cannot write a sheet; {} may be full", folder.display());
            Err(io::Error::other(cause).into())
        })
}

/// Writes a workbook of one table, and says what did not fit its cells.
///
/// # Errors
///
/// If the table is larger than a sheet, and as [`write()`].
pub fn write_table(table: crate::Table, out: &mut (dyn Write + Send)) -> Result<Vec<Warning>> {
    let dataset = table.dataset.clone();
    write(&dataset, &[Sheet::of(table)?], out, &|_| ())
}

fn write_workbook(
    dataset: &Dataset,
    sheets: &[Sheet],
    out: &mut (dyn Write + Send),
    progress: Progress,
) -> Result<Vec<Warning>> {
    let mut workbook = Workbook::new();
    // The default is the present, and the same input should give the same bytes.
    let created = ExcelDateTime::from_ymd(1980, 1, 1).map_err(from_xlsx)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    workbook.use_zip_large_file(sheets.iter().any(|sheet| sheet.cells() > ZIP64_CELLS));

    let mut names = UniqueNames::default();
    // Excel keeps "History" for itself.
    for reserved in [PROPERTIES, "History"] {
        names.take(reserved, |_| String::new());
    }
    let mut writer = CellWriter::new();
    let total: u64 = sheets.iter().map(Sheet::cells).sum();
    let (mut done, mut room) = (0, MEMORY_CELLS);
    for sheet in sheets {
        let worksheet = match room.checked_sub(sheet.cells()) {
            Some(left) if sheet.cells() <= MEMORY_CELLS / 16 => {
                room = left;
                workbook.add_worksheet()
            }
            _ => workbook.add_worksheet_with_constant_memory().map_err(from_xlsx)?,
        };
        worksheet.set_name(sheet_name(&sheet.title(), &mut names)).map_err(from_xlsx)?;
        let advance = |share| progress((done as f64 + share * sheet.cells() as f64) / total as f64);
        write_rows(sheet, worksheet, &mut writer, &advance)?;
        done += sheet.cells();
    }

    let worksheet = workbook.add_worksheet_with_constant_memory().map_err(from_xlsx)?;
    worksheet.set_name(PROPERTIES).map_err(from_xlsx)?;
    let left_out = properties::write(dataset, sheets, worksheet, &mut writer)?;
    workbook.save_to_writer(out).map_err(from_xlsx)?;
    Ok(writer.warnings().into_iter().chain(left_out).collect())
}

fn write_rows(
    sheet: &Sheet,
    worksheet: &mut Worksheet,
    writer: &mut CellWriter,
    progress: Progress,
) -> Result<()> {
    writer.write_header(worksheet, &sheet.headings())?;
    let mut row = 0;
    for batch in sheet.table.batches() {
        let batch = batch?;
        let columns = batch.columns.iter().map(|cells| Cell::read(cells, batch.rows, sheet.zone));
        let columns: Vec<Vec<Cell>> = columns.collect::<Result<_>>()?;
        for index in 0..batch.rows {
            row += 1;
            for (column, cells) in (0..).zip(&columns) {
                writer.write(worksheet, row, column, &cells[index])?;
            }
        }
        progress(batch.progress);
    }
    Ok(())
}

/// A free name like `title`, of at most 31 UTF-16 units and none of the characters that Excel refuses.
fn sheet_name(title: &str, names: &mut UniqueNames) -> String {
    let is_refused = |character: char| character.is_control() || r"*?:[]\/'".contains(character);
    let title = title.replace(is_refused, "_");
    let fitted = |suffix: &str| {
        let mut units = suffix.len();
        let front = title.chars().take_while(|character| {
            units += character.len_utf16();
            units <= 31
        });
        front.chain(suffix.chars()).collect::<String>()
    };
    names.take(&fitted(""), |number| fitted(&format!(" ({number})")))
}
