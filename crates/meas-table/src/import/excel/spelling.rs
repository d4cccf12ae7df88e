//! Spells a cell as a field of CSV.

use std::fmt::Write;

use calamine::{DataRef, ExcelDateTime};
use meas_core::Timestamp;

use crate::import::date::NANOS_PER_DAY;

/// The day numbers of 1970-01-01 in the two date systems.
const UNIX_DAY_1900: i128 = 25_569;
const UNIX_DAY_1904: i128 = 24_107;
/// Smaller day numbers are times with no date. Excel's dates are wrong up to here: it has 1900-02-29.
const FIRST_DATE: f64 = 61.0;

pub(super) struct Spelling {
    pub(super) mark: char,
    pub(super) is_1904: bool,
}

impl Spelling {
    pub(super) fn write(&self, value: &DataRef, out: &mut String) {
        // Writing to a `String` cannot fail.
        let _ = match value {
            DataRef::Empty => Ok(()),
            DataRef::Int(number) => write!(out, "{number}"),
            DataRef::Float(number) => self.write_number(*number, out),
            DataRef::Bool(flag) => write!(out, "{flag}"),
            DataRef::Error(error) => write!(out, "{error}"),
            DataRef::DateTime(time) => self.write_time(time, out),
            DataRef::SharedString(text) => write_text(text, out),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                write_text(text, out)
            }
        };
    }

    fn write_number(&self, number: f64, out: &mut String) -> std::fmt::Result {
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format(number);
        let text = text.strip_suffix(".0").unwrap_or(text);
        match self.mark {
            ',' => write!(out, "\"{}\"", text.replace('.', ",")),
            _ => out.write_str(text),
        }
    }

    /// A time is a number of days, which a double holds to about a microsecond.
    fn write_time(&self, time: &ExcelDateTime, out: &mut String) -> std::fmt::Result {
        let days = time.as_f64();
        if !(0.0..3e6).contains(&days) {
            return self.write_number(days, out);
        }
        let micros = (days.fract() * 86_400e6).round() as i128;
        // Many programs store only 15 digits, which is up to 5 µs off.
        let millis = (micros + 500) / 1000 * 1000;
        let micros = if (micros - millis).abs() < 10 { millis } else { micros };
        let nanos = days as i128 * i128::from(NANOS_PER_DAY) + micros * 1000;
        if time.is_duration() || days < FIRST_DATE {
            let (seconds, micros) = (nanos / 1_000_000_000, nanos / 1000 % 1_000_000);
            write!(out, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
            return if micros == 0 { Ok(()) } else { write!(out, ".{micros:06}") };
        }
        let epoch = if self.is_1904 { UNIX_DAY_1904 } else { UNIX_DAY_1900 };
        match Timestamp::from_clock_nanos(nanos - epoch * i128::from(NANOS_PER_DAY)) {
            Some(time) => out.write_str(time.to_string().trim_end_matches("T00:00:00")),
            None => self.write_number(days, out),
        }
    }
}

/// A line break becomes a space, so that lines are numbered as the rows are.
fn write_text(text: &str, out: &mut String) -> std::fmt::Result {
    let text = text.trim().replace("\r\n", " ").replace(['\r', '\n'], " ");
    if text.contains([',', '"']) {
        write!(out, "\"{}\"", text.replace('"', "\"\""))
    } else {
        out.write_str(&text)
    }
}

/// `B7` for the row 6 and the column 1.
pub(super) fn cell_name((row, column): (u32, u32)) -> String {
    let (mut letters, mut rest) = (String::new(), u64::from(column) + 1);
    while rest > 0 {
        letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    format!("{letters}{}", u64::from(row) + 1)
}
