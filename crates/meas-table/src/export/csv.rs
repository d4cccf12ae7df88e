//! Writes a table as CSV that a spreadsheet opens safely, in any country.

use std::io::Write;

use meas_core::{
    Error, Result, Timestamp, Warning, pipeline::render_in_order, warnings::warning_for,
};

use super::{
    Progress,
    number::{NumberFormatter, Numbers, Style},
};
use crate::{
    Layout,
    table::{Batch, Cells, Data, Table},
};

/// The dialect of CSV to write. By default: commas, decimal points, UTF-8 with no byte-order mark.
#[derive(Clone, Debug, Default)]
pub struct CsvOptions {
    separator: Option<char>,
    decimal: Option<char>,
    bom: bool,
}

impl CsvOptions {
    /// Sets what parts the cells. The default is `,`, or `;` beside a decimal comma.
    #[must_use]
    pub fn with_separator(self, separator: char) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Sets the separator, unless one is set.
    #[doc(hidden)]
    #[must_use]
    pub fn or_separator(self, separator: char) -> Self {
        Self { separator: self.separator.or(Some(separator)), ..self }
    }

    /// Sets the decimal mark, `.` or `,`.
    #[must_use]
    pub fn with_decimal(self, decimal: char) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// Begins the file with a byte-order mark, which Excel needs in order to read UTF-8.
    #[must_use]
    pub fn with_bom(self, bom: bool) -> Self {
        Self { bom, ..self }
    }

    /// The separator and the decimal mark, if they can be told from each other and from the digits.
    ///
    /// # Errors
    ///
    /// If they cannot.
    #[doc(hidden)]
    pub fn marks(&self) -> Result<(u8, u8)> {
        let decimal = self.decimal.unwrap_or('.');
        let separator = self.separator.unwrap_or(if decimal == ',' { ';' } else { ',' });
        if !".,".contains(decimal) {
            return Err(Error::invalid(format!(
                "the decimal mark must be '.' or ',', not {decimal:?}"
            )));
        }
        if !",;\t| ".contains(separator) || separator == decimal {
            let cause = "the separator must be a comma, semicolon, tab, bar or space, and not the decimal mark";
            return Err(Error::invalid(cause));
        }
        Ok((separator as u8, decimal as u8))
    }
}

/// Writes the headings and the rows.
///
/// # Errors
///
/// If the marks do not go together, or reading a value or writing fails.
pub fn write(
    table: &Table,
    options: &CsvOptions,
    out: &mut (dyn Write + Send),
    progress: Progress,
) -> Result<()> {
    let (separator, decimal) = options.marks()?;
    let formatter =
        NumberFormatter::new(Style { decimal, missing: "", infinities: ["inf", "-inf"] });
    let mut header = if options.bom { "\u{feff}".into() } else { Vec::new() };
    for column in &table.columns {
        push_text(&column.heading(), separator, &mut header);
        header.push(separator);
    }
    end_row(&mut header);
    out.write_all(&header)?;

    let render = |batch: &Batch, text: &mut Vec<u8>| {
        let printer = |cells| Printer::new(cells, &formatter, separator);
        let mut printers: Vec<Printer> =
            batch.columns.iter().map(printer).collect::<Result<_>>()?;
        push_rows(&mut printers, batch.rows, separator, text);
        Ok(())
    };
    render_in_order(table.batches(), render, |batch, text| {
        progress(batch.progress);
        Ok(out.write_all(text)?)
    })
}

/// Other formats have the unit of x in their metadata.
pub fn warning(table: &Table) -> Option<Warning> {
    if table.layout() != Layout::Long {
        return None;
    }
    let channels = table.dataset.recording().channels().iter();
    let odd = channels.filter(|one| !one.is_empty() && !matches!(one.x().unit(), "" | "s"));
    warning_for(
        "the long layout in CSV does not give the unit of x, which is not seconds in",
        odd.map(|one| one.name()),
    )
}

/// A function of its own, where the compiler knows that no byte written can change `text`'s length.
#[inline(never)]
fn push_rows(printers: &mut [Printer], rows: usize, separator: u8, text: &mut Vec<u8>) {
    for row in 0..rows {
        for printer in &mut *printers {
            printer.push(row, text);
            text.push(separator);
        }
        end_row(text);
    }
}

/// Turns the separator after a row's last cell into the end of the line.
fn end_row(text: &mut [u8]) {
    if let Some(last) = text.last_mut() {
        *last = b'\n';
    }
}

/// Quotes where needed, and puts `'` before what a spreadsheet would run as a formula.
fn push_text(text: &str, separator: u8, out: &mut Vec<u8>) {
    let is_formula = text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r']);
    // A reader may split on another separator than ours, which would begin a cell in mid-text.
    let needs_quotes = text.trim() != text
        || text.bytes().any(|byte| byte == separator || b"\"\r\n,;\t".contains(&byte));
    out.extend(needs_quotes.then_some(b'"'));
    out.extend(is_formula.then_some(b'\''));
    out.extend_from_slice(text.replace('"', "\"\"").as_bytes());
    out.extend(needs_quotes.then_some(b'"'));
}

/// Prints one column of a batch, row by row.
struct Printer<'a> {
    values: Values,
    present: Option<&'a [bool]>,
    next: usize,
}

enum Values {
    Constant(Vec<u8>),
    Texts(Vec<Vec<u8>>),
    Numbers(Numbers),
    Times(Vec<Option<Timestamp>>, TimePrinter),
}

impl<'a> Printer<'a> {
    fn new(cells: &'a Cells, formatter: &NumberFormatter, separator: u8) -> Result<Self> {
        let cell = |text: &str| {
            let mut bytes = Vec::new();
            push_text(text, separator, &mut bytes);
            bytes
        };
        let values = match &cells.data {
            Data::Empty => Values::Constant(Vec::new()),
            Data::Constant(text) => Values::Constant(cell(text)),
            Data::Texts(channel) => Values::Texts(
                channel.texts(0..channel.len())?.iter().map(|text| cell(text)).collect(),
            ),
            Data::Numbers(series) => Values::Numbers(formatter.read(series)?),
            Data::Times(times) => Values::Times(times.read()?.collect(), TimePrinter::default()),
        };
        Ok(Self { values, present: cells.present.as_deref(), next: 0 })
    }

    #[inline]
    fn push(&mut self, row: usize, out: &mut Vec<u8>) {
        if self.present.is_some_and(|present| !present[row]) {
            return;
        }
        match &mut self.values {
            Values::Numbers(numbers) => numbers.push_next(out),
            Values::Constant(text) => out.extend_from_slice(text),
            Values::Texts(texts) => out.extend(texts.get(self.next).into_iter().flatten()),
            Values::Times(times, printer) => {
                if let Some(time) = times[self.next] {
                    printer.push(time, out);
                }
            }
        }
        self.next += 1;
    }
}

/// Prints times as [`Timestamp`] does, working out the calendar once for each minute.
#[derive(Default)]
struct TimePrinter {
    /// In clock nanoseconds.
    minute: std::ops::Range<i128>,
    /// The first moment of that minute: `2026-03-02T09:15:00`, then any zone.
    text: String,
}

impl TimePrinter {
    fn push(&mut self, time: Timestamp, out: &mut Vec<u8>) {
        const SECOND: u64 = 1_000_000_000;
        const SECONDS_AT: usize = "2026-03-02T09:15:".len();
        let nanos = time.clock_nanos();
        if !self.minute.contains(&nanos) {
            let start = nanos - nanos.rem_euclid((60 * SECOND).into());
            self.minute = start..start + i128::from(60 * SECOND);
            let whole = Timestamp::from_clock_nanos(start).unwrap_or(time);
            self.text = time
                .utc_offset()
                .and_then(|offset| whole.with_utc_offset(offset))
                .unwrap_or(whole)
                .to_string();
        }
        let within = (nanos - self.minute.start) as u64;
        let fraction_digits = [0, 3, 6]
            .into_iter()
            .find(|&digits| within.is_multiple_of(10_u64.pow(9 - digits)))
            .unwrap_or(9);
        // The leading 1 keeps the zeros in front.
        let mut buffer = itoa::Buffer::new();
        let (seconds, fraction) = buffer.format(100 * SECOND + within).as_bytes()[1..].split_at(2);
        out.extend_from_slice(&self.text.as_bytes()[..SECONDS_AT]);
        out.extend_from_slice(seconds);
        out.extend((fraction_digits > 0).then_some(b'.'));
        out.extend_from_slice(&fraction[..fraction_digits as usize]);
        out.extend_from_slice(&self.text.as_bytes()[SECONDS_AT + 2..]);
    }
}
