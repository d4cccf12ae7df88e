//! What surrounds the fields of a key in format 2 (section 5.14.2 of imc's description).
//!
//! ```text
//! |CN,1,12,0,0,0,1,a,0,;
//!  |  | |  `- the body: as many bytes as the length says, and then a semicolon
//!  |  | `- the length
//!  |  `- the version
//!  `- the name; C for a key that a reader must understand, N for one that it may skip
//! ```

use meas_core::{
    Bytes, Error, Result,
    parse::{Parsed, excerpt, expected, field},
};
use nom::{
    Parser,
    bytes::complete::{tag, take_while_m_n},
    combinator::verify,
    sequence::delimited,
};

use super::{
    Key,
    field::{Padding, decimal_integer},
    key::Frame,
    layout,
};

/// What comes before a key's body.
pub(super) struct Head {
    pub(super) name: [u8; 2],
    version: (u64, Padding),
    pub(super) length: (u64, Padding),
}

/// The spec allows spaces and line breaks between keys; DOS tools and preallocation add the others.
pub(super) fn is_filler(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, 0 | 0x1a)
}

pub(super) fn head(input: &[u8]) -> Parsed<'_, Head> {
    let letters = take_while_m_n(2, 2, |byte: u8| byte.is_ascii_alphabetic());
    let (input, name) =
        field("a key such as \"|CN,\"", delimited(tag("|"), letters, tag(",")))(input)?;
    let small = verify(length, |(version, _)| u32::try_from(*version).is_ok());
    let (input, version) = field("the key's version", small)(input)?;
    let (input, length) = field("the key's length", length)(input)?;
    Ok((input, Head { name: [name[0], name[1]], version, length }))
}

impl Head {
    pub(super) fn key(&self, offset: u64) -> Key {
        let (name, version) = (self.name, self.version.0 as u32);
        let frame =
            Frame::Text { version: self.version.1, length: self.length.1, gap: Bytes::new() };
        let layout = layout::find(layout::FORMAT_2, name, version);
        Key::found(name, version, offset, layout, frame)
    }
}

/// A count of bytes and the comma after it.
pub(super) fn length(input: &[u8]) -> Parsed<'_, (u64, Padding)> {
    let spaces = || take_while_m_n(0, 255, |byte| byte == b' ');
    let digits = take_while_m_n(1, 255, |byte: u8| byte.is_ascii_digit());
    let (rest, (before, digits, after, _)) = (spaces(), digits, spaces(), tag(",")).parse(input)?;
    let Some(number) = decimal_integer(digits) else {
        return expected(input, "a length below 2^63");
    };
    let zeros = digits[..digits.len() - 1].iter().take_while(|&&digit| digit == b'0').count();
    let padding =
        Padding { before: before.len() as u8, zeros: zeros as u8, after: after.len() as u8 };
    Ok((rest, (number.unsigned_abs(), padding)))
}

pub(super) fn body(input: &[u8], length: u64) -> Result<&[u8]> {
    let found = match usize::try_from(length).ok().and_then(|at| input.split_at_checked(at)) {
        Some((body, [b';', ..])) => return Ok(body),
        Some((_, after @ [_, ..])) => format!("{} after them", excerpt(after)),
        _ => format!("the end of the file after {}", input.len()),
    };
    Err(Error::damaged(format!("expected {length} bytes and a semicolon, found {found}")))
}
