//! The configuration as lines, each with the role that its place gives it.

use std::io::Write;

use bytes::Bytes;
use meas_core::{
    Error, Limit, Limits, Result,
    parse::{finish, offset_in},
};
use nom::Parser;

use super::line::{Line, Role, breaks_in, count, ending, fields, preamble, trimmed};
use crate::DataType;

#[derive(Clone, Debug, Default)]
pub(crate) struct Config {
    preamble: Bytes,
    pub(crate) lines: Vec<Line>,
    pub(crate) data_type: DataType,
}

/// Whether `bytes` begin as a `.cfg` does: with a second line such as `8,4A,4D`.
///
/// A table can begin so too, so this counts only together with the file's extension.
pub fn is_config(bytes: &[u8]) -> bool {
    let prefix = &bytes[..bytes.len().min(4096)];
    let second_line = (preamble, fields, ending, fields).parse(prefix);
    second_line.is_ok_and(|(_, (.., second))| channel_counts(&second).is_some())
}

/// The numbers of analog and of status channels.
fn channel_counts(fields: &[impl AsRef<[u8]>]) -> Option<[u64; 2]> {
    let with_letter = |index: usize, letter: u8| {
        let (last, digits) = trimmed(fields.get(index)?.as_ref()).split_last()?;
        count(trimmed(digits)).filter(|_| last.eq_ignore_ascii_case(&letter))
    };
    Some([with_letter(1, b'A')?, with_letter(2, b'D')?])
}

impl Config {
    /// Splits `bytes`, which begin at `offset` in their file after `lines_before` lines.
    pub(crate) fn split(
        bytes: &Bytes,
        offset: u64,
        lines_before: u64,
        limits: &Limits,
    ) -> Result<Self> {
        let marks = bytes.iter().filter(|byte| matches!(byte, b',' | b'\r' | b'\n')).count();
        limits.check(Limit::Elements, marks as u64)?;
        let (mut rest, before) = finish(bytes, preamble(bytes))?;
        let mut number = lines_before + breaks_in(before) + 1;
        let mut lines = Vec::new();
        while !rest.is_empty() {
            let (after, (fields, ending)) = finish(bytes, (fields, ending).parse(rest))?;
            lines.push(Line {
                role: Role::Other,
                number,
                offset: offset + offset_in(bytes, rest),
                fields: fields.into_iter().map(|field| bytes.slice_ref(field)).collect(),
                ending: bytes.slice_ref(ending),
            });
            number += breaks_in(ending);
            rest = after;
        }
        Ok(Self { preamble: bytes.slice_ref(before), lines, data_type: DataType::Ascii })
    }

    /// Gives each line its role. After a failure, the lines before the fault have theirs.
    ///
    /// The year in the first line is often wrong, and a line with nothing to say is often blank or
    /// absent. So from the line frequency on, a line's shape decides as well as its place.
    pub(crate) fn assign_roles(&mut self, limits: &Limits) -> Result<()> {
        let mut lines = Cursor { rest: &mut self.lines };
        let says_2013 = lines.take(Role::Station, "the station", |_| true)?.field(2) == b"2013";
        let what = "the channel counts, such as 8,4A,4D";
        let counts =
            lines.take(Role::Counts, what, |line| channel_counts(&line.fields).is_some())?;
        let [analog, status] = channel_counts(&counts.fields).unwrap_or_default();
        limits.check(Limit::Channels, analog + status)?;
        for number in 1..=analog {
            let what = format!("analog channel {number} of {analog}");
            lines.take(Role::Analog, &what, |line| line.fields.len() >= 7)?;
        }
        for number in 1..=status {
            let what = format!("status channel {number} of {status}");
            lines.take(Role::Status, &what, |line| line.fields.len() >= 2)?;
        }

        let is_single = |line: &Line| line.filled() <= 1;
        if lines.rest.get(1).is_some_and(|next| next.filled() == 1 && !is_date(next)) {
            lines.take(Role::LineFrequency, "the line frequency", is_single)?;
        }
        let is_count = |line: &Line| is_single(line) && count(line.field(0)).is_some();
        let rates = count(lines.take(Role::RateCount, "the number of rates", is_count)?.field(0));
        let is_rate = |line: &Line| {
            line.fields.len() >= 2 && matches!(line.filled(), 1 | 2) && !is_date(line)
        };
        for _ in 0..rates.unwrap_or(0) {
            lines.take(Role::Rate, "a rate and its last sample", is_rate)?;
        }
        if rates == Some(0) {
            lines.take_if(Role::Rate, is_rate);
        }
        for role in [Role::Start, Role::Trigger] {
            lines.take_if(role, |line| line.filled() == 0 || is_date(line));
        }

        let data_type = |line: &Line| DataType::from_name(line.field(0));
        let what = "ASCII, BINARY, BINARY32 or FLOAT32";
        let line = lines.take(Role::DataType, what, |line| data_type(line).is_some())?;
        self.data_type = data_type(line).unwrap_or_default();
        let has_multiplier = lines.take_if(Role::TimeMultiplier, |line| {
            is_single(line)
                && line.field(0).first().is_none_or(|first| b"0123456789.+-".contains(first))
        });
        let is_pair = |line: &Line| line.fields.len() >= 2 && line.filled() <= 2;
        if (has_multiplier || says_2013) && lines.take_if(Role::Zones, is_pair) {
            lines.take_if(Role::Clock, is_pair);
        }
        Ok(())
    }

    pub(crate) fn all(&self, role: Role) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(move |line| line.role == role)
    }

    pub(crate) fn first(&self, role: Role) -> Option<&Line> {
        self.all(role).next()
    }

    pub(crate) fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        bytes.write_all(&self.preamble)?;
        self.lines.iter().try_for_each(|line| line.write(&mut bytes))?;
        Ok(bytes)
    }
}

fn is_date(line: &Line) -> bool {
    line.fields.iter().any(|field| field.contains(&b'/') || field.contains(&b':'))
}

/// The lines that have no role yet.
struct Cursor<'a> {
    rest: &'a mut [Line],
}

impl<'a> Cursor<'a> {
    fn take(&mut self, role: Role, what: &str, fits: impl Fn(&Line) -> bool) -> Result<&'a Line> {
        match self.rest.split_off_first_mut() {
            Some(line) if fits(line) => {
                line.role = role;
                Ok(line)
            }
            Some(line) => Err(line.fault(what, &line.text())),
            None => Err(Error::damaged(format!("expected {what}, found nothing more"))),
        }
    }

    fn take_if(&mut self, role: Role, fits: impl Fn(&Line) -> bool) -> bool {
        self.rest.first().is_some_and(&fits) && self.take(role, role.name(), fits).is_ok()
    }
}
