//! The rows below the header, without the lines among them that are no rows.

use std::borrow::Cow;

use meas_core::{Error, Hint, Result, Setting, Warning};

use super::{header::Header, number::is_value, records::Record};
use crate::import::table::{in_all, quoted};

/// Cells that short rows may leave out for each byte of the file; more would take runaway time.
const MOST_CELLS_PER_BYTE: u64 = 64;

pub(super) struct Body<'a> {
    pub(super) header: &'a Header<'a>,
    pub(super) salvage: bool,
}

/// The first message about one kind of line, and how many such lines there are.
#[derive(Default)]
struct Tally(Option<String>, u64);

impl Tally {
    fn add(&mut self, record: &Record, message: impl FnOnce() -> String) {
        self.0.get_or_insert_with(|| format!("line {}: {}", record.line, message()));
        self.1 += 1;
    }

    fn warning(self) -> Option<Warning> {
        self.0.map(|message| Warning::new(message + &in_all(self.1, "lines")))
    }
}

impl Body<'_> {
    /// Visits each row, filled up to the table's width, and tells what was odd.
    pub(super) fn for_each_row(
        &self,
        mut visit: impl FnMut(&Record) -> Result<()>,
    ) -> Result<Vec<Warning>> {
        let header = self.header;
        let (mut records, mut record) = (header.rest.clone(), Record::default());
        let (mut remarks, mut short) = (Tally::default(), Tally::default());
        let (width, named) = (header.columns.len(), header.least_fields);
        let mut spare_cells = (header.rest.rest.len() + width) as u64 * MOST_CELLS_PER_BYTE;
        let mut skipped_lines = header.skipped_lines.iter().peekable();
        let cut = loop {
            match records.read(&mut record) {
                Ok(true) => {}
                Ok(false) => break None,
                Err(error) => break Some(error),
            }
            if let Some(lines) = skipped_lines.next_if(|lines| lines.start <= record.line) {
                records.skip_to(lines.end);
                continue;
            }
            if !header.skipped_fields.is_empty() {
                record.clear(&header.skipped_fields);
                if record.extent() == 0 {
                    continue;
                }
            }
            let count = record.fields.len();
            if self.is_remark(&record) {
                remarks.add(&record, || {
                    format!("{} is no row of data and is left out", quoted(&record.fields[0]))
                });
                continue;
            }
            let miscounted = |found| {
                format!("expected {} fields, found {found}", if named == 0 { width } else { named })
            };
            if record.extent() > width {
                return Err(Error::damaged(format!(
                    "line {}: {}, the last being {}; a field with the separator in it needs quotes",
                    record.line,
                    miscounted(record.extent()),
                    quoted(&record.fields[record.extent() - 1])
                ))
                .with_hint(Hint::Choose(Setting::Separator, "says what parts the fields"))
                .with_hint(Hint::Choose(Setting::HeaderLine, "gives the line of the names")));
            }
            if count < named && !record.has_line_end && short.1 == 0 {
                let cause =
                    format!("line {}: the file ends early: {}", record.line, miscounted(count));
                break Some(Error::damaged(cause).salvageable());
            }
            if count < named {
                short.add(&record, || miscounted(count) + "; the others are read as empty");
            }
            spare_cells = spare_cells.checked_sub(width as u64).ok_or_else(|| {
                Error::damaged(format!(
                    "line {}: {}, as on most lines",
                    record.line,
                    miscounted(count)
                ))
            })?;
            record.fields.resize(width, Cow::Borrowed(""));
            visit(&record)?;
        };
        let cut = match cut {
            Some(error) if !(self.salvage && error.is_salvageable()) => return Err(error),
            cut => cut
                .map(|error| Warning::new(format!("{error}; the rows from there on are left out"))),
        };
        Ok([remarks.warning(), short.warning(), cut].into_iter().flatten().collect())
    }

    /// A comment, a closing line, or the header again where logs were joined.
    fn is_remark(&self, record: &Record) -> bool {
        let (names, width) = (&self.header.names, self.header.columns.len());
        let is_names = || names[record.fields.len()..].iter().all(|n| n.is_empty());
        match &record.fields[..] {
            [only] if width > 1 && !is_value(only) => true,
            fields if fields.len() != width && fields[0].starts_with('#') => true,
            fields => names.starts_with(fields) && is_names(),
        }
    }

    pub(super) fn line_of(&self, row: u64) -> usize {
        let (mut next, mut line) = (0, self.header.rest.line);
        // The rows were read before, so this pass finds no new fault.
        let _ = self.for_each_row(|record| {
            if next == row {
                line = record.line;
            }
            next += 1;
            Ok(())
        });
        line
    }
}
