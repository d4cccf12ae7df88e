//! Gets a file's text as UTF-8.

use meas_core::{Bytes, Encoding, Error, Hint, Result, Setting, Warning};

use crate::import::{
    scratch::{MEMORY_BYTES, Scratch},
    table::quoted,
};

pub(super) fn text_of(decoded: &[u8]) -> Result<&str> {
    str::from_utf8(decoded).map_err(|_| Error::damaged("the file changed while it was read"))
}

/// Gives `read` the text. One that is UTF-8 already is checked once, and not copied.
pub(super) fn with_text<T>(
    bytes: &[u8],
    named: Option<Encoding>,
    mut warnings: Vec<Warning>,
    read: impl FnOnce(&str, Vec<Warning>) -> Result<T>,
) -> Result<T> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::not_this_format(
            "this is a workbook or an archive; save the sheet as .xlsx or as CSV",
        ));
    }
    let marked = Encoding::from_bom(bytes);
    let bytes = &bytes[marked.map_or(0, |(_, len)| len)..];
    let stated = named.or(marked.map(|(encoding, _)| encoding)).or_else(|| unmarked_utf16(bytes));
    if stated.is_none_or(|encoding| encoding == Encoding::UTF_8)
        && let Ok(text) = str::from_utf8(bytes)
    {
        return read(text, warnings);
    }
    let stated = stated.or_else(|| is_mostly_utf8(bytes).then_some(Encoding::UTF_8));
    let encoding = stated.unwrap_or(Encoding::WINDOWS_1252);
    let decoded = transcode(bytes, encoding)?;
    let text = text_of(&decoded)?;
    let doubt = if stated.is_some() {
        text.find(char::REPLACEMENT_CHARACTER)
    } else {
        unlike_western(text)
    };
    if let Some(at) = doubt {
        let start = text[..at].rfind(['\n', '\r', ',', ';', '\t']).map_or(0, |before| before + 1);
        let cell = text[start..].split(['\n', '\r', ',', ';', '\t']).next().unwrap_or_default();
        warnings.push(
            Warning::new(format!(
                "line {}: read as {encoding}, the file has {}",
                1 + super::records::count_line_ends(&text[..at]),
                quoted(cell)
            ))
            .with_hint(Hint::Choose(Setting::Encoding, "names another encoding")),
        );
    }
    read(text, warnings)
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let letters = |text: &str| text.chars().filter(|c| !c.is_ascii()).count() as i64;
    let balance =
        bytes.utf8_chunks().map(|chunk| letters(chunk.valid()) - chunk.invalid().len() as i64);
    balance.sum::<i64>() > 0
}

/// Digits and separators have a zero in every other byte. Padding has it in both.
fn unmarked_utf16(bytes: &[u8]) -> Option<Encoding> {
    let units = bytes.as_chunks::<2>().0.iter().take(512).filter(|unit| **unit != [0, 0]);
    let mostly_zero = |half: usize| {
        2 * units.clone().filter(|unit| unit[half] == 0).count() > units.clone().count()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(Encoding::UTF_16LE),
        (true, false) => Some(Encoding::UTF_16BE),
        _ => None,
    }
}

/// Where the text has what other code pages, or UTF-8, look like when read as Windows-1252.
fn unlike_western(text: &str) -> Option<usize> {
    const USUAL: &str = "°µ²³±§€‰–—‘’“”„·×\u{a0}äöüÄÖÜßáàâãåçéèêëíîïñóôõúûÉ";
    let mut run = 0;
    text.find(|c: char| {
        run = if c.is_ascii() { 0 } else { run + 1 };
        run > 2 || (run > 0 && !USUAL.contains(c))
    })
}

fn transcode(mut bytes: &[u8], encoding: Encoding) -> Result<Bytes> {
    let line_ends = [encoding.encode("\n")?, encoding.encode("\r")?];
    let width = line_ends[0].len();
    let mut text = Scratch::default();
    while !bytes.is_empty() {
        // No character spans the end of a line.
        let mut units = bytes.get(MEMORY_BYTES..).unwrap_or_default().chunks(width);
        let end = units.position(|unit| line_ends.iter().any(|end| end == unit));
        let (part, rest) = bytes.split_at(end.map_or(bytes.len(), |at| MEMORY_BYTES + at * width));
        text.push(encoding.decode(part).as_bytes())?;
        bytes = rest;
    }
    text.finish()
}
