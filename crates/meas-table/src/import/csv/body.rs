//! The rows below the header, without the lines among them that are no rows.

use std::{borrow::Cow, ops::Range};

use meas_core::{Error, Hint, Result, Setting, Warning};

use super::{
    block::Stretch,
    header::Header,
    number::is_value,
    records::{Record, Records},
};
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

impl<'a> Body<'a> {
    pub(super) fn rows(&self) -> Rows<'a> {
        let header = self.header;
        Rows {
            header,
            salvage: self.salvage,
            records: header.rest.clone(),
            record: Record::default(),
            count: 0,
            remarks: Tally::default(),
            short: Tally::default(),
            spare_cells: (header.rest.rest.len() + header.columns.len()) as u64
                * MOST_CELLS_PER_BYTE,
            skipped_lines: &header.skipped_lines,
            cut: None,
        }
    }

    pub(super) fn line_of(&self, row: u64) -> usize {
        let mut rows = self.rows();
        // The rows were read before, so this pass finds no new fault.
        for number in 0.. {
            match rows.next_row() {
                Ok(Some(record)) if number == row => return record.line,
                Ok(Some(_)) => {}
                _ => break,
            }
        }
        self.header.rest.line
    }
}

/// Reads the rows in order, and keeps what was odd about them.
pub(super) struct Rows<'a> {
    header: &'a Header<'a>,
    salvage: bool,
    records: Records<'a>,
    record: Record<'a>,
    count: u64,
    remarks: Tally,
    short: Tally,
    spare_cells: u64,
    /// Those that are still ahead.
    skipped_lines: &'a [Range<usize>],
    /// Why salvage has stopped.
    cut: Option<Warning>,
}

impl<'a> Rows<'a> {
    /// The next row, filled up to the table's width.
    pub(super) fn next_row(&mut self) -> Result<Option<&Record<'a>>> {
        match self.advance() {
            Ok(is_there) => Ok(is_there.then_some(&self.record)),
            Err(error) if self.salvage && error.is_salvageable() => {
                let message = format!("{error}; the rows from there on are left out");
                (self.cut, self.records.rest) = (Some(Warning::new(message)), "");
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    /// Whether some of `stretch` is still to be read.
    pub(super) fn is_within(&self, stretch: &Stretch) -> bool {
        self.records.rest.len() > stretch.following
    }

    /// Leaves `stretch` to the caller, who has found `count` ordinary rows in it, and gives its first
    /// line. `None` if the next row begins elsewhere, or a header lies among these.
    pub(super) fn pass_over(&mut self, stretch: &Stretch, count: usize) -> Option<usize> {
        let Records { rest, line, .. } = self.records;
        let has_header = self.skipped_lines.first().is_some_and(|lines| lines.start < line + count);
        if has_header || rest.len() != stretch.text.len() + stretch.following {
            return None;
        }
        let cells = (count * self.header.columns.len()) as u64;
        self.spare_cells = self.spare_cells.checked_sub(cells)?;
        (self.records.rest, self.records.line) = (&rest[stretch.text.len()..], line + count);
        self.count += count as u64;
        Some(line)
    }

    /// How many rows there were, and what was odd.
    pub(super) fn finish(self) -> (u64, Vec<Warning>) {
        let warnings = [self.remarks.warning(), self.short.warning(), self.cut];
        (self.count, warnings.into_iter().flatten().collect())
    }

    /// Passes over the lines that are no rows; `false` at the end.
    fn advance(&mut self) -> Result<bool> {
        while self.records.read(&mut self.record)? {
            if let [lines, later @ ..] = self.skipped_lines
                && lines.start <= self.record.line
            {
                self.records.skip_to(lines.end);
                self.skipped_lines = later;
                continue;
            }
            self.record.clear(&self.header.skipped_fields);
            let record = &self.record;
            if record.extent() == 0 {
                continue;
            }
            if !self.is_remark(record) {
                return self.fill_up().map(|()| true);
            }
            self.remarks.add(record, || {
                format!("{} is no row of data and is left out", quoted(&record.fields[0]))
            });
        }
        Ok(false)
    }

    fn fill_up(&mut self) -> Result<()> {
        let (width, named) = (self.header.columns.len(), self.header.least_fields);
        let record = &mut self.record;
        let count = record.fields.len();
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
        if count < named && !record.has_line_end && self.short.1 == 0 {
            let cause = format!("line {}: the file ends early: {}", record.line, miscounted(count));
            return Err(Error::damaged(cause).salvageable());
        }
        if count < named {
            self.short.add(record, || miscounted(count) + "; the others are read as empty");
        }
        self.spare_cells = self.spare_cells.checked_sub(width as u64).ok_or_else(|| {
            Error::damaged(format!("line {}: {}, as on most lines", record.line, miscounted(count)))
        })?;
        record.fields.resize(width, Cow::Borrowed(""));
        self.count += 1;
        Ok(())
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
}
