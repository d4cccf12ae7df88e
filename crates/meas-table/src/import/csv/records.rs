//! Splits text into records and fields.
//!
//! The `csv` crate would take an unclosed quote for a field that runs to the end of the file, miss
//! a quote that follows a space, and count no line that ends in a bare carriage return.

use std::borrow::Cow;

use meas_core::{Error, Limit, Limits, Result};

use super::{
    number::Decimal,
    plain::{self, Plain},
};

/// The columns that a table may have beyond the limit on channels: x, labels and padding.
const SPARE_COLUMNS: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Record<'a> {
    /// The line on which it begins, from 1.
    pub(super) line: usize,
    /// Without their quotes, or else without the spaces around them.
    pub(super) fields: Vec<Cow<'a, str>>,
    pub(super) has_line_end: bool,
}

impl Record<'_> {
    /// The number of fields up to the last one that is not empty.
    pub(super) fn extent(&self) -> usize {
        self.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    /// Empties these fields.
    pub(super) fn clear(&mut self, fields: &[usize]) {
        for &at in fields {
            if let Some(field) = self.fields.get_mut(at) {
                *field = Cow::Borrowed("");
            }
        }
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| &**field).filter(|field| !field.is_empty())
    }
}

#[derive(Clone)]
pub(super) struct Records<'a> {
    pub(super) rest: &'a str,
    pub(super) line: usize,
    pub(super) separator: u8,
    /// Whether spaces before a field are padding, and not separators.
    pub(super) is_padded: bool,
    pub(super) limits: &'a Limits,
}

impl<'a> Records<'a> {
    /// Reads the next record that is not blank; `false` at the end.
    pub(super) fn read(&mut self, record: &mut Record<'a>) -> Result<bool> {
        while !self.rest.is_empty() {
            self.read_any(record)?;
            if record.extent() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Passes over the lines before this one, whatever quotes they have.
    pub(super) fn skip_to(&mut self, line: usize) {
        while self.line < line && !self.rest.is_empty() {
            self.rest = self.rest.trim_start_matches(|c| c != '\n' && c != '\r');
            self.end_line();
        }
    }

    /// The first records, each with the reader as it was before it. Damage only ends the sample.
    pub(super) fn sample(&self) -> Result<Vec<(Record<'a>, Self)>> {
        let (mut reader, mut sample) = (self.clone(), Vec::new());
        while sample.len() < 8
            || (sample.len() < 1000 && self.rest.len() - reader.rest.len() < 1 << 20)
        {
            let (before, mut record) = (reader.clone(), Record::default());
            match reader.read(&mut record) {
                Ok(true) => sample.push((record, before)),
                Err(error) if error.limit().is_some() => return Err(error),
                _ => break,
            }
        }
        Ok(sample)
    }

    fn read_any(&mut self, record: &mut Record<'a>) -> Result<()> {
        record.line = self.line;
        record.fields.clear();
        if let Some(comment) = self.comment_with_open_quote() {
            record.fields.push(comment.into());
            self.rest = &self.rest[comment.len()..];
            record.has_line_end = !self.rest.is_empty();
            self.end_line();
            return Ok(());
        }
        loop {
            self.limits
                .check(Limit::Channels, record.fields.len().saturating_sub(SPARE_COLUMNS) as u64)?;
            record.fields.push(self.field()?);
            if !self.take_separator() {
                record.has_line_end = !self.rest.is_empty();
                self.end_line();
                return Ok(());
            }
        }
    }

    /// The next line, if it is a `# ` comment with a stray quote, which must not swallow the rows below.
    fn comment_with_open_quote(&self) -> Option<&'a str> {
        let line = self.rest.starts_with("# ").then(|| self.rest.split(['\n', '\r']).next())??;
        let (before, _) = line.rsplit_once('"')?;
        let opens_field = before.trim_end_matches(' ').ends_with(char::from(self.separator));
        (opens_field && before.matches('"').count().is_multiple_of(2)).then_some(line)
    }

    /// Passes over the separator, if one is next.
    #[inline]
    pub(super) fn take_separator(&mut self) -> bool {
        let is_next = self.rest.as_bytes().first() == Some(&self.separator);
        if is_next {
            self.rest = &self.rest[1..];
        }
        is_next
    }

    #[inline]
    pub(super) fn end_line(&mut self) {
        let rest = self.rest.strip_prefix('\r').unwrap_or(self.rest);
        self.rest = rest.strip_prefix('\n').unwrap_or(rest);
        self.line += 1;
    }

    #[inline]
    fn skip_padding(&mut self) {
        if self.is_padded && self.rest.starts_with(' ') {
            self.rest = self.rest.trim_start_matches(' ');
        }
    }

    /// Reads the next field only if it is a plain number.
    #[inline(always)]
    pub(super) fn plain_field(&mut self, decimal: Decimal) -> Option<(&'a str, Plain)> {
        self.skip_padding();
        let (number, len) = plain::scan(self.rest, decimal)?;
        let (field, rest) = self.rest.split_at_checked(len)?;
        rest.bytes().next().is_none_or(|byte| self.ends_field(byte)).then(|| {
            self.rest = rest;
            (field, number)
        })
    }

    #[inline]
    pub(super) fn field(&mut self) -> Result<Cow<'a, str>> {
        self.skip_padding();
        if self.rest.starts_with('"')
            && let Some(field) = self.quoted_field()?
        {
            return Ok(field);
        }
        let end =
            self.rest.bytes().position(|byte| self.ends_field(byte)).unwrap_or(self.rest.len());
        let (field, rest) = self.rest.split_at(end);
        self.rest = rest;
        let is_bare = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
        if is_bare(field.as_bytes().first()) && is_bare(field.as_bytes().last()) {
            return Ok(field.into());
        }
        // Loggers pad with NUL, and DOS ends a file with Ctrl-Z.
        Ok(field.trim_matches(|c: char| c.is_whitespace() || c == '\0' || c == '\x1a').into())
    }

    #[inline]
    fn ends_field(&self, byte: u8) -> bool {
        byte == self.separator || byte == b'\n' || byte == b'\r'
    }

    /// `None` if the quotes are part of the text, as in `"A" side`.
    fn quoted_field(&mut self) -> Result<Option<Cow<'a, str>>> {
        let inside = &self.rest[1..];
        let mut end = 0;
        loop {
            end += inside[end..].find('"').ok_or_else(|| {
                Error::damaged(format!("line {}: a quote is never closed", self.line)).salvageable()
            })?;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let (field, after) = (&inside[..end], &inside[end + 1..]);
        let after = if self.separator == b' ' { after } else { after.trim_start_matches(' ') };
        if !after.bytes().next().is_none_or(|byte| self.ends_field(byte)) {
            return Ok(None);
        }
        self.rest = after;
        self.line += count_line_ends(field);
        Ok(Some(if field.contains('"') {
            field.replace("\"\"", "\"").into()
        } else {
            field.into()
        }))
    }
}

pub(super) fn count_line_ends(text: &str) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |at: &usize| {
        bytes[*at] == b'\n' || (bytes[*at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
    };
    (0..bytes.len()).filter(ends_line).count()
}

/// The most frequent of these counts, and how often it occurs. Of equally frequent ones, the largest.
pub(super) fn most_common(counts: impl Iterator<Item = usize>) -> Option<(usize, usize)> {
    let mut counts: Vec<usize> = counts.collect();
    counts.sort_unstable();
    counts.chunk_by(usize::eq).map(|same| (same[0], same.len())).max_by_key(|(_, times)| *times)
}
