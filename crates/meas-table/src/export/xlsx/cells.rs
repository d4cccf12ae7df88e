//! Values as Excel's cells: numbers, dates, and texts that stay texts.

use std::sync::Arc;

use meas_core::{Error, Result, SampleType, Series, Timestamp, Warning};
use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use crate::{
    export::clock::Zone,
    table::{Cells, Data},
};

const NANOS_PER_DAY: i128 = 86_400_000_000_000;
/// Excel's number for 1970-01-01.
const UNIX_EPOCH_SERIAL: i128 = 25_569;
/// That of 1900-03-01. Before it, Excel counts a 29 February that never was, or has no dates.
const FIRST_SERIAL: i128 = 61;
/// Excel keeps 15 digits of a number.
const LARGEST_WHOLE_NUMBER: u128 = 999_999_999_999_999;
/// In UTF-16 units.
const LONGEST_TEXT: usize = 32_767;
/// In characters. A date that does not fit its column shows as `###`.
const DATE_WIDTH: usize = 24;

#[derive(Clone)]
pub(super) enum Cell {
    Empty,
    Number(f64),
    Whole(i128),
    Text(Arc<str>),
    /// Its zone is not looked at.
    Time(Timestamp),
}

impl Cell {
    /// A cell for each of the rows of one column.
    pub(super) fn read(cells: &Cells, rows: usize, zone: Zone) -> Result<Vec<Self>> {
        let values = match &cells.data {
            Data::Empty => Vec::new(),
            Data::Constant(text) => vec![Self::Text(text.clone()); rows],
            Data::Texts(channel) => {
                channel.texts(0..channel.len())?.iter().map(|text| Self::text(text)).collect()
            }
            Data::Numbers(series) => numbers(series)?,
            Data::Times(times) => {
                let on_clock = |time: Option<_>| Timestamp::from_clock_nanos(zone.nanos(time?));
                times.read()?.map(|time| on_clock(time).map_or(Self::Empty, Self::Time)).collect()
            }
        };
        let mut values = values.into_iter();
        let is_present = |row: usize| cells.present.as_ref().is_none_or(|present| present[row]);
        let cell = |row| is_present(row).then(|| values.next()).flatten().unwrap_or(Self::Empty);
        Ok((0..rows).map(cell).collect())
    }

    pub(super) fn text(text: &str) -> Self {
        Self::Text(text.into())
    }
}

fn numbers(series: &Series) -> Result<Vec<Cell>> {
    // By way of its digits, so that the single 0.1 shows as 0.1 and not as 0.100000001490116.
    let widened = |single: f32| zmij::Buffer::new().format(single).parse().unwrap_or(single.into());
    Ok(match series.value_type() {
        SampleType::F32 => {
            series.to_stored_vec()?.into_iter().map(|one| Cell::Number(widened(one))).collect()
        }
        SampleType::I64 => {
            series.to_stored_vec::<i64>()?.into_iter().map(|one| Cell::Whole(one.into())).collect()
        }
        SampleType::U64 => {
            series.to_stored_vec::<u64>()?.into_iter().map(|one| Cell::Whole(one.into())).collect()
        }
        _ => series.to_vec()?.into_iter().map(Cell::Number).collect(),
    })
}

/// Writes cells, and remembers what did not fit them.
pub(super) struct CellWriter {
    heading: Format,
    seconds: Format,
    milliseconds: Format,
    losses: Vec<&'static str>,
}

impl CellWriter {
    pub(super) fn new() -> Self {
        Self {
            heading: Format::new().set_bold(),
            seconds: Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"),
            milliseconds: Format::new().set_num_format("yyyy-mm-dd hh:mm:ss.000"),
            losses: Vec::new(),
        }
    }

    /// Writes the first row and freezes it. Each heading says whether its column is for dates.
    pub(super) fn write_header(
        &mut self,
        sheet: &mut Worksheet,
        headings: &[(String, bool)],
    ) -> Result<()> {
        sheet.set_freeze_panes(1, 0).map_err(from_xlsx)?;
        for (column, (heading, has_dates)) in (0..).zip(headings) {
            let least = if *has_dates { DATE_WIDTH } else { 12 };
            let width = (heading.chars().count() + 2).clamp(least, 50);
            sheet.set_column_width(column, width as f64).map_err(from_xlsx)?;
            let heading = self.fitted(heading);
            sheet.write_string_with_format(0, column, heading, &self.heading).map_err(from_xlsx)?;
        }
        Ok(())
    }

    pub(super) fn write(
        &mut self,
        sheet: &mut Worksheet,
        row: u32,
        column: u16,
        cell: &Cell,
    ) -> Result<()> {
        match *cell {
            Cell::Empty => return Ok(()),
            Cell::Number(number) if number.is_nan() => return Ok(()),
            Cell::Number(number) if number.is_finite() => sheet.write_number(row, column, number),
            Cell::Number(infinity) => {
                self.note("Excel has no infinity, so that is the text inf or -inf");
                sheet.write_string(row, column, infinity.to_string())
            }
            Cell::Whole(number) if number.unsigned_abs() <= LARGEST_WHOLE_NUMBER => {
                sheet.write_number(row, column, number as f64)
            }
            Cell::Whole(number) => {
                self.note(
                    "whole numbers of more than 15 digits are texts, or Excel would round them",
                );
                sheet.write_string(row, column, number.to_string())
            }
            Cell::Text(ref text) => sheet.write_string(row, column, self.fitted(text)),
            Cell::Time(time) => {
                let nanos = time.clock_nanos();
                let day = nanos.div_euclid(NANOS_PER_DAY) + UNIX_EPOCH_SERIAL;
                let fraction = nanos.rem_euclid(NANOS_PER_DAY) as f64 / NANOS_PER_DAY as f64;
                if day < FIRST_SERIAL {
                    self.note("Excel has no dates before March 1900, so those are texts");
                    sheet.write_string(row, column, time.without_zone().to_string())
                } else {
                    let is_whole = nanos % 1_000_000_000 == 0;
                    let format = if is_whole { &self.seconds } else { &self.milliseconds };
                    sheet.write_number_with_format(row, column, day as f64 + fraction, format)
                }
            }
        }
        .map(drop)
        .map_err(from_xlsx)
    }

    fn fitted<'a>(&mut self, text: &'a str) -> &'a str {
        let mut units = 0;
        let too_many = text.char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > LONGEST_TEXT
        });
        let Some((end, _)) = too_many else { return text };
        self.note("texts are cut to the 32,767 characters that a cell holds");
        &text[..end]
    }

    fn note(&mut self, loss: &'static str) {
        if !self.losses.contains(&loss) {
            self.losses.push(loss);
        }
    }

    pub(super) fn warnings(self) -> Vec<Warning> {
        self.losses.into_iter().map(Warning::new).collect()
    }
}

pub(super) fn from_xlsx(error: XlsxError) -> Error {
    match error {
        XlsxError::IoError(error) => error.into(),
        XlsxError::ZipError(_) | XlsxError::TempFileError(..) => {
            std::io::Error::other(error.to_string()).into()
        }
        other => Error::invalid(other),
    }
}
