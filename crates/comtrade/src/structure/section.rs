//! The sections of a `.cff`, which holds all the files of a record in one.
//!
//! ```text
//! --- file type: CFG ---
//! --- file type: INF ---
//! --- file type: HDR ---
//! --- file type: DAT BINARY: 4214 ---      or      --- file type: DAT ASCII ---
//! ```

use std::io::Write;

use bytes::Bytes;
use meas_core::{
    Error, Limit, Limits, Result,
    parse::{Parsed, excerpt, offset_in},
};
use nom::{
    Parser,
    branch::alt,
    bytes::complete::{tag, tag_no_case, take_while, take_while_m_n},
    character::complete::{alphanumeric0, alphanumeric1, digit1},
    combinator::{consumed, eof, opt},
};

use super::line::{count, is_break, is_padding, preamble};
use crate::{DataType, Part};

/// A file of a record, or a section of a `.cff`.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    /// `None` for a section of an unknown kind.
    pub(crate) part: Option<Part>,
    /// `None` for a file of its own.
    pub(crate) marker: Option<Marker>,
    /// Where the body begins in its file.
    pub(crate) offset: u64,
    pub(crate) body: Bytes,
}

/// The line that opens a section, split around the size that it may state.
#[derive(Clone, Debug)]
pub(crate) struct Marker {
    head: Bytes,
    size: Option<StatedSize>,
    tail: Bytes,
}

#[derive(Clone, Copy, Debug)]
struct StatedSize {
    /// How far it is above the body's true size: writers count a last line end, or not.
    excess: i64,
    /// The digits that it is padded to with zeros.
    width: usize,
}

/// Whether a file that begins with `prefix` is a `.cff`. The other files have no signature.
pub fn sniff(prefix: &[u8]) -> bool {
    (preamble, opening).parse(prefix).is_ok()
}

fn word<'a>(text: &'static str) -> impl FnMut(&'a [u8]) -> Parsed<'a, ()> {
    move |input| (take_while(is_padding), tag_no_case(text.as_bytes())).map(drop).parse(input)
}

fn opening(input: &[u8]) -> Parsed<'_, ()> {
    (word("---"), word("file"), word("type"), word(":")).map(drop).parse(input)
}

struct MarkerFields<'a> {
    kind: &'a [u8],
    data_type: &'a [u8],
    size: Option<&'a [u8]>,
}

fn marker(input: &[u8]) -> Parsed<'_, MarkerFields<'_>> {
    let padding = || take_while(is_padding);
    let (input, ((), _, kind, _, data_type)) =
        (opening, padding(), alphanumeric1, padding(), alphanumeric0).parse(input)?;
    let (input, size) = opt((word(":"), padding(), digit1).map(|(.., size)| size)).parse(input)?;
    // Just one line end: binary data may begin with the same bytes.
    let line_end = alt((tag(&b"\r\n"[..]), take_while_m_n(1, 1, is_break), eof));
    let (input, _) = (word("---"), padding(), line_end).parse(input)?;
    Ok((input, MarkerFields { kind, data_type, size }))
}

/// The start of the first line of `text` that is a marker.
pub(crate) fn find_marker(text: &[u8]) -> Option<usize> {
    let mut start = 0;
    for line in text.split_inclusive(|&byte| is_break(byte)) {
        if marker(line).is_ok() {
            return Some(start);
        }
        start += line.len();
    }
    None
}

/// Adds the sections of a `.cff` to `sections`, up to the first fault.
pub(crate) fn split(bytes: &Bytes, limits: &Limits, sections: &mut Vec<Section>) -> Result<()> {
    if !sniff(bytes) {
        let found = excerpt(bytes);
        let cause = format!("expected a .cff's \"--- file type: CFG ---\", found {found}");
        return Err(Error::not_this_format(cause).at(0));
    }
    let mut rest = &bytes[..];
    while !rest.is_empty() {
        limits.check(Limit::Keys, sections.len() as u64 + 1)?;
        let Ok((after, (line, (_, fields)))) = consumed((preamble, marker)).parse(rest) else {
            let cause = format!("expected a whole \"--- file type\" line, found {}", excerpt(rest));
            return Err(Error::damaged(cause).at(offset_in(bytes, rest)));
        };
        let part = Part::from_extension(fields.kind);
        if let Some(part) = part
            && sections.iter().any(|section| section.part == Some(part))
        {
            let cause = format!("expected one section for {part}, found a second");
            return Err(Error::damaged(cause).at(offset_in(bytes, rest)));
        }
        let stated = fields.size.and_then(count);
        // Binary data may hold anything, so no marker is looked for within the stated size.
        let is_binary =
            DataType::from_name(fields.data_type).is_some_and(|it| it != DataType::Ascii);
        let skipped =
            if is_binary { stated.unwrap_or(u64::MAX).min(after.len() as u64) } else { 0 };
        let (opaque, text) = after.split_at(skipped as usize);
        let (body, next) = after.split_at(opaque.len() + find_marker(text).unwrap_or(text.len()));

        let marker = match fields.size.zip(stated) {
            Some((digits, stated)) => {
                let (head, rest) = line.split_at(offset_in(line, digits) as usize);
                let width = if digits.starts_with(b"0") { digits.len() } else { 0 };
                Marker {
                    head: bytes.slice_ref(head),
                    size: Some(StatedSize { excess: stated as i64 - body.len() as i64, width }),
                    tail: bytes.slice_ref(&rest[digits.len()..]),
                }
            }
            None => Marker { head: bytes.slice_ref(line), size: None, tail: Bytes::new() },
        };
        let offset = (bytes.len() - after.len()) as u64;
        sections.push(Section { part, marker: Some(marker), offset, body: bytes.slice_ref(body) });
        rest = next;
    }
    Ok(())
}

impl Marker {
    /// The usual marker for a part of a record with this type of data.
    pub(crate) fn new(part: Part, data_type: DataType) -> Self {
        let mut head = format!("--- file type: {}", part.extension().to_uppercase());
        let mut size = None;
        if part == Part::Data {
            head += &format!(" {}", data_type.name());
            if data_type != DataType::Ascii {
                head += ": ";
                size = Some(StatedSize { excess: 0, width: 0 });
            }
        }
        Self { head: head.into(), size, tail: " ---\r\n".into() }
    }

    /// The line, for a body of this size.
    pub(crate) fn to_bytes(&self, body_size: u64) -> Vec<u8> {
        let mut digits = String::new();
        if let Some(StatedSize { excess, width }) = self.size {
            digits = body_size.saturating_add_signed(excess).to_string();
            digits.insert_str(0, &"0".repeat(width.saturating_sub(digits.len())));
        }
        [&self.head, digits.as_bytes(), &self.tail].concat()
    }
}

/// Writes a text that was a file of its own as a section, ready for the next marker.
pub(crate) fn write_text(part: Part, text: &[u8], out: &mut impl Write) -> Result<()> {
    if find_marker(text).is_some() {
        let cause = "a .cff cannot hold a text with a \"--- file type\" line of its own";
        return Err(Error::invalid(cause).within(part));
    }
    out.write_all(&Marker::new(part, DataType::Ascii).to_bytes(0))?;
    out.write_all(text)?;
    if text.last().is_some_and(|&last| !is_break(last)) {
        out.write_all(b"\r\n")?;
    }
    Ok(())
}
