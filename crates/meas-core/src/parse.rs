//! The glue between nom and [`Error`], for the format crates. Not part of the stable interface.

use std::borrow::Cow;

use nom::{Parser, error::ParseError};

use crate::{Error, Result};

/// The result of a nom parser over bytes.
pub type Parsed<'a, T> = nom::IResult<&'a [u8], T, Fault<'a>>;

/// Where a parser stopped and what it wanted there. Cheap to make, since `alt` and `opt` drop many.
#[derive(Debug)]
pub struct Fault<'a> {
    rest: &'a [u8],
    expected: Option<Cow<'static, str>>,
    ran_out: bool,
}

impl<'a> ParseError<&'a [u8]> for Fault<'a> {
    fn from_error_kind(rest: &'a [u8], kind: nom::error::ErrorKind) -> Self {
        Self { rest, expected: None, ran_out: kind == nom::error::ErrorKind::Eof }
    }

    fn append(_: &'a [u8], _: nom::error::ErrorKind, inner: Self) -> Self {
        inner
    }
}

impl<'a, E> nom::error::FromExternalError<&'a [u8], E> for Fault<'a> {
    fn from_external_error(rest: &'a [u8], kind: nom::error::ErrorKind, _: E) -> Self {
        Self::from_error_kind(rest, kind)
    }
}

/// Fails at the start of `rest`, where `what` should have been.
pub fn expected<'a, T>(rest: &'a [u8], what: impl Into<Cow<'static, str>>) -> Parsed<'a, T> {
    Err(nom::Err::Error(Fault { rest, expected: Some(what.into()), ran_out: false }))
}

/// Names what `parser` reads, as in `the chunk's size`. The innermost name is the one reported.
pub fn field<'a, T>(
    what: &'static str,
    mut parser: impl Parser<&'a [u8], Output = T, Error = Fault<'a>>,
) -> impl FnMut(&'a [u8]) -> Parsed<'a, T> {
    move |input| {
        parser.parse_complete(input).map_err(|error| {
            error.map(|mut fault| {
                fault.expected.get_or_insert(Cow::Borrowed(what));
                fault
            })
        })
    }
}

/// The position of `part` in `whole`, of which it must be a slice.
pub fn offset_in(whole: &[u8], part: &[u8]) -> u64 {
    // An empty literal may point anywhere, and stands for the end.
    part.as_ptr().addr().wrapping_sub(whole.as_ptr().addr()).min(whole.len()) as u64
}

/// Turns a parser's failure into a damaged-file error, with its offset counted in `whole`.
pub fn finish<'a, T>(whole: &[u8], parsed: Parsed<'a, T>) -> Result<(&'a [u8], T)> {
    parsed.map_err(|error| match error {
        nom::Err::Error(fault) | nom::Err::Failure(fault) => {
            let found = match (fault.rest.len(), fault.ran_out) {
                (0, _) => "nothing more".to_owned(),
                (1, true) => "only 1 more byte".to_owned(),
                (left, true) => format!("only {left} more bytes"),
                (_, false) => excerpt(fault.rest),
            };
            let expected = fault.expected.as_deref().unwrap_or("more data");
            Error::damaged(format!("expected {expected}, found {found}"))
                .at(offset_in(whole, fault.rest))
        }
        nom::Err::Incomplete(_) => {
            Error::damaged("expected more data, found nothing more").at(whole.len() as u64)
        }
    })
}

/// The first few of `bytes`, quoted and escaped, for a message.
pub fn excerpt(bytes: &[u8]) -> String {
    const SHOWN: usize = 12;
    let more = if bytes.len() > SHOWN { "…" } else { "" };
    format!("\"{}\"{more}", bytes[..bytes.len().min(SHOWN)].escape_ascii())
}
