//! One line of a configuration.

use std::{io::Write, ops::Range};

use bytes::Bytes;
use meas_core::{
    Error, Result,
    parse::{Parsed, excerpt},
};
use nom::{
    Parser,
    branch::alt,
    bytes::complete::{tag, take_till, take_while, take_while1},
    combinator::{eof, opt, recognize},
    multi::{many0_count, separated_list1},
};

/// What a line of a configuration states. The variants are in the order of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// `station,device,year`
    Station,
    /// `total,##A,##D`
    Counts,
    /// `number,name,phase,circuit,unit,a,b,skew,min,max,primary,secondary,P or S`
    Analog,
    /// `number,name,phase,circuit,normal state`, or in 1991 `number,name,normal state`
    Status,
    /// The power system's frequency in Hz.
    LineFrequency,
    /// How many rates follow.
    RateCount,
    /// `samples per second,last sample`
    Rate,
    /// The date and time of the first sample.
    Start,
    /// The date and time of the trigger.
    Trigger,
    /// `ASCII`, `BINARY`, `BINARY32` or `FLOAT32`.
    DataType,
    /// The factor of the data's time stamps.
    TimeMultiplier,
    /// `the zone of the times,the zone of the place`
    Zones,
    /// `the clock's quality,leap second`
    Clock,
    /// A line that the standard does not know.
    Other,
}

impl Role {
    /// The name for a person, such as `analog channel`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Station => "station",
            Self::Counts => "channel counts",
            Self::Analog => "analog channel",
            Self::Status => "status channel",
            Self::LineFrequency => "line frequency",
            Self::RateCount => "rate count",
            Self::Rate => "rate",
            Self::Start => "start",
            Self::Trigger => "trigger",
            Self::DataType => "data type",
            Self::TimeMultiplier => "time multiplier",
            Self::Zones => "zones",
            Self::Clock => "clock",
            Self::Other => "other",
        }
    }
}

/// A line of a configuration, with its fields as they are spelled and padded.
#[derive(Clone, Debug)]
pub struct Line {
    pub(crate) role: Role,
    /// Counted from 1, as an editor does.
    pub(crate) number: u64,
    pub(crate) offset: u64,
    /// At least one.
    pub(crate) fields: Vec<Bytes>,
    /// The line end, and any blank lines after it.
    pub(crate) ending: Bytes,
}

impl Line {
    /// What the line states.
    pub fn role(&self) -> Role {
        self.role
    }

    /// Where the line began in the file that was read.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// What stands between the commas.
    pub fn fields(&self) -> &[Bytes] {
        &self.fields
    }

    /// A field without its padding; empty if the line is too short to have it.
    pub(crate) fn field(&self, index: usize) -> &[u8] {
        self.fields.get(index).map_or(&[], |field| trimmed(field))
    }

    /// Several fields as one text, with the commas between them and no padding around.
    pub(crate) fn joined(&self, range: Range<usize>) -> Vec<u8> {
        trimmed(&self.fields.get(range).unwrap_or_default().join(&b',')).to_vec()
    }

    /// The whole line, without padding.
    pub(crate) fn text(&self) -> Vec<u8> {
        self.joined(0..self.fields.len())
    }

    /// The number of fields up to the last that is not blank. A spreadsheet adds blank ones.
    pub(crate) fn filled(&self) -> usize {
        self.fields.iter().rposition(|field| !trimmed(field).is_empty()).map_or(0, |last| last + 1)
    }

    /// The fields that make up the station's or the channel's name.
    ///
    /// There is no quoting, so a comma in a name shows as more fields than the line should have.
    pub(crate) fn name_fields(&self) -> Range<usize> {
        match self.role {
            Role::Station => 0..1 + self.filled().saturating_sub(3),
            Role::Status => 1..2 + self.filled().saturating_sub(5),
            _ => 1..2,
        }
    }

    /// The error for a line that has `found` where `what` belongs.
    pub(crate) fn fault(&self, what: &str, found: &[u8]) -> Error {
        let found = if found.is_empty() { "nothing".to_owned() } else { excerpt(found) };
        Error::damaged(format!("expected {what}, found {found}"))
            .within(format_args!("line {}", self.number))
            .at(self.offset)
    }

    pub(crate) fn write(&self, out: &mut impl Write) -> Result<()> {
        out.write_all(&self.fields.join(&b','))?;
        Ok(out.write_all(&self.ending)?)
    }
}

pub(crate) fn is_break(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// Recorders pad with NUL as well as with spaces, and end files with DOS's end-of-file mark.
pub(crate) fn is_padding(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0 | 0x1a)
}

pub(crate) fn is_blank(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| is_padding(byte) || is_break(byte))
}

pub(crate) fn trimmed(mut field: &[u8]) -> &[u8] {
    while let [first, rest @ ..] = field
        && is_padding(*first)
    {
        field = rest;
    }
    while let [rest @ .., last] = field
        && is_padding(*last)
    {
        field = rest;
    }
    field
}

/// A finite number, in any of the spellings that C's `printf` has.
pub(crate) fn real(field: &[u8]) -> Option<f64> {
    str::from_utf8(field).ok()?.parse().ok().filter(|number: &f64| number.is_finite())
}

/// A whole number that is not negative. Some writers give it decimals, as in `600.0`.
pub(crate) fn count(field: &[u8]) -> Option<u64> {
    real(field).filter(|n| (0.0..9e15).contains(n) && n.fract() == 0.0).map(|n| n as u64)
}

/// The fields of a line, up to its end.
pub(crate) fn fields(input: &[u8]) -> Parsed<'_, Vec<&[u8]>> {
    separated_list1(tag(&b","[..]), take_till(|byte| byte == b',' || is_break(byte))).parse(input)
}

/// Line ends and blank lines, but not the padding that the next line begins with.
pub(crate) fn ending(input: &[u8]) -> Parsed<'_, &[u8]> {
    let blank_line = (take_while(is_padding), take_while1(is_break));
    recognize((many0_count(blank_line), opt((take_while1(is_padding), eof)))).parse(input)
}

/// How many lines an editor counts in `ending`.
pub(crate) fn breaks_in(ending: &[u8]) -> u64 {
    let mark = if ending.contains(&b'\n') { b'\n' } else { b'\r' };
    ending.iter().filter(|&&byte| byte == mark).count() as u64
}

/// What may come before the first line: a byte-order mark and blank lines.
pub(crate) fn preamble(input: &[u8]) -> Parsed<'_, &[u8]> {
    recognize(alt((recognize((tag("\u{feff}".as_bytes()), ending)), ending))).parse(input)
}
