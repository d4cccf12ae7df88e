//! What salvage makes of a key of format 2 that does not end where its length says.

use super::{
    Ending,
    frame::{self, Head, is_filler},
};

pub(super) const REST_LOST: &str = "the rest of the file is left out";
/// How far from its declared place the end of samples is looked for. They can hold any bytes, so
/// a semicolon further off proves nothing.
const SAMPLES_SLACK: usize = 4;

/// The body that is kept, whether keys can follow it, and what to warn of.
pub(super) type Remains<'a> = (Option<&'a [u8]>, Ending, &'static str);

/// `rest` follows the head. `closed` is whether the file says that it was finished.
pub(super) fn remains<'a>(head: &Head, rest: &'a [u8], closed: bool) -> Remains<'a> {
    let length = usize::try_from(head.length.0).unwrap_or(usize::MAX);
    if &head.name == b"CS" {
        return samples(length, rest, closed);
    }
    // A character takes up to four bytes, so no miscount makes a body longer than this.
    let reach = length.saturating_mul(4).saturating_add(16).min(rest.len());
    let ends_key = |&at: &usize| after_semicolon(rest, at).is_some_and(opens_key);
    match (0..reach).find(ends_key) {
        Some(end) => (Some(&rest[..end]), Ending::Whole, "the key is read up to its semicolon"),
        None => (None, Ending::Broken, REST_LOST),
    }
}

fn samples(length: usize, rest: &[u8], closed: bool) -> Remains<'_> {
    let mut near = length.saturating_sub(SAMPLES_SLACK)..=length.saturating_add(SAMPLES_SLACK);
    let ends_key = |&at: &usize| {
        after_semicolon(rest, at).is_some_and(|next| next.is_empty() || opens_key(next))
    };
    if closed
        && length > 0
        && let Some(end) = near.rfind(ends_key)
    {
        let loss = "the samples are read up to the semicolon, and may be wrong";
        (Some(&rest[..end]), Ending::Whole, loss)
    } else if length >= rest.len() {
        let loss =
            "the samples are read as far as they go, and are wrong if bytes were lost earlier";
        (Some(rest), Ending::Broken, loss)
    } else if length == 0 || !closed {
        let data = rest.trim_ascii_end().strip_suffix(b";").unwrap_or(rest);
        (Some(data), Ending::Open, "the samples are taken to run to the end of the file")
    } else {
        let loss = "the samples may be wrong, and the rest of the file is left out";
        (Some(&rest[..length]), Ending::Broken, loss)
    }
}

/// What follows the semicolon at `at` and the white space after it.
fn after_semicolon(bytes: &[u8], at: usize) -> Option<&[u8]> {
    let after = bytes.get(at..)?.strip_prefix(b";")?;
    Some(&after[after.iter().take_while(|&&byte| is_filler(byte)).count()..])
}

fn opens_key(bytes: &[u8]) -> bool {
    bytes.starts_with(b"|") && frame::head(bytes).is_ok()
}

/// The number of characters in `body`, if it is UTF-8 and has fewer characters than bytes.
pub(super) fn characters(body: &[u8]) -> Option<u64> {
    let text = str::from_utf8(body).ok().filter(|text| !text.is_ascii())?;
    Some(text.chars().count() as u64)
}

/// How many bytes the first `count` characters of UTF-8 `text` take; `usize::MAX` if it has fewer.
pub(super) fn bytes_in_characters(text: &[u8], count: usize) -> usize {
    let is_continuation = |byte: u8| byte & 0xc0 == 0x80;
    let starts = (0..text.len()).filter(|&at| !is_continuation(text[at]));
    starts.chain([text.len()]).nth(count).unwrap_or(usize::MAX)
}
