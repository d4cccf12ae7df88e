//! Spells a sheet as lines of text.

use std::{fmt::Display, io::Cursor};

use calamine::{DataRef, Xlsx};
use meas_core::{Bytes, Error, Hint, Limit, Limits, Result, Setting, Warning, printable};

use super::spelling::{Spelling, cell_name};
use crate::import::{
    csv::number::{Decimal, is_value},
    options::ImportOptions,
    scratch::Scratch,
    table::{in_all, quoted},
};

pub(super) type Workbook = Xlsx<Cursor<Bytes>>;

/// The size of a sheet in Excel.
const ROWS: u32 = 1 << 20;
const COLUMNS: u32 = 1 << 14;

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::damaged(printable(&cause.to_string())).within("Excel workbook")
}

/// How much a sheet looks like a table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Content {
    Nothing,
    Words,
    /// No row has two values, as on a cover sheet.
    SingleValues,
    Rows,
}

pub(super) fn content(workbook: &mut Workbook, name: &str) -> Result<Content> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut content, mut last_row) = (Content::Nothing, None);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let row = cell.get_position().0;
        let own = match cell.get_value() {
            DataRef::Empty => Content::Nothing,
            value if text_of(value).is_some_and(|text| !is_value(text)) => Content::Words,
            _ if last_row.replace(row) == Some(row) => return Ok(Content::Rows),
            _ => Content::SingleValues,
        };
        content = content.max(own);
    }
    Ok(content)
}

fn text_of<'a>(value: &'a DataRef) -> Option<&'a str> {
    match value {
        DataRef::String(text) => Some(text),
        DataRef::SharedString(text) => Some(text),
        _ => None,
    }
}

pub(super) struct Text {
    pub(super) lines: Bytes,
    /// The fields of the longest line.
    pub(super) width: usize,
    /// The decimal mark of the numbers.
    pub(super) mark: char,
}

/// The numbers get the decimal mark of those that the sheet stores as text.
pub(super) fn as_text(
    workbook: &mut Workbook,
    name: &str,
    options: &ImportOptions,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<Text> {
    let (mut text, seen) = spell(workbook, name, options.decimal.unwrap_or('.'), limits)?;
    if let Some((place, count)) = seen.uncalculated {
        warnings.push(Warning::new(format!(
            "cell {place} has a formula but no result, and is read as empty{}; open the workbook \
             in a spreadsheet program and save it",
            in_all(count, "cells")
        )));
    }
    let hint =
        Hint::Choose(Setting::Decimal, "says whether the point or the comma is the decimal mark");
    match (options.decimal, seen.proven, seen.ambiguous) {
        (None, [false, true], _) => text = spell(workbook, name, ',', limits)?.0,
        (None, [false, false], Some((place, number))) => {
            let cause = format!(
                "cell {place}: the text {} may have decimals or grouped thousands",
                quoted(&number)
            );
            if number.contains(',') {
                return Err(Error::invalid(cause).with_hint(hint));
            }
            warnings.push(Warning::new(cause + ", and is read with decimals").with_hint(hint));
        }
        _ => {}
    }
    Ok(text)
}

/// What was noticed among a sheet's cells.
#[derive(Default)]
struct Seen {
    /// For each [`Decimal`], whether a text is a number only with that mark.
    proven: [bool; 2],
    /// The first cell with a text such as `1.234`, and that text.
    ambiguous: Option<(String, String)>,
    /// The first cell whose formula has no stored result, and how many there are.
    uncalculated: Option<(String, u64)>,
}

impl Seen {
    fn add_text(&mut self, text: &str, position: (u32, u32)) {
        match Decimal::BOTH.map(|mark| mark.parse(text)) {
            [Some(a), Some(b)] if a != b && !a.is_nan() => {
                self.ambiguous.get_or_insert_with(|| (cell_name(position), text.to_owned()));
            }
            [Some(_), None] => self.proven[0] = true,
            [None, Some(_)] => self.proven[1] = true,
            _ => {}
        }
    }
}

fn spell(workbook: &mut Workbook, name: &str, mark: char, limits: &Limits) -> Result<(Text, Seen)> {
    let spelling = Spelling { mark, is_1904: workbook.has_1904_epoch() };
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut lines, mut seen, mut piece) = (Scratch::default(), Seen::default(), String::new());
    let (mut last, mut width) = (None, 0);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let (row, column) = cell.pos;
        if cell.value == DataRef::Empty {
            if cell.formula.is_some() {
                seen.uncalculated.get_or_insert_with(|| (cell_name(cell.pos), 0)).1 += 1;
            }
            continue;
        }
        if row >= ROWS || column >= COLUMNS || last >= Some(cell.pos) {
            return Err(damaged(format!("cell {} is out of place", cell_name(cell.pos))));
        }
        let (last_row, last_column) = last.replace(cell.pos).unwrap_or((0, 0));
        let commas = if row == last_row { column - last_column } else { column };
        piece.clear();
        piece.extend((last_row..row).map(|_| '\n').chain((0..commas).map(|_| ',')));
        if let Some(text) = text_of(&cell.value) {
            seen.add_text(text, cell.pos);
        }
        spelling.write(&cell.value, &mut piece);
        lines.push(piece.as_bytes())?;
        // A few bytes can repeat a long shared text in each cell.
        limits.check(Limit::InflatedBytes, lines.len())?;
        width = width.max(column as usize + 1);
    }
    Ok((Text { lines: lines.finish()?, width, mark }, seen))
}
