//! The `Comments` stream, in the forms that a Delphi program could have saved it in.

use meas_core::{Encoding, Result};

/// How a stream wraps its text.
struct Form<'a> {
    has_length: bool,
    byte_order_mark: &'a [u8],
    encoding: Encoding,
    text: &'a [u8],
}

impl<'a> Form<'a> {
    fn of(stream: &'a [u8], encoding: Encoding) -> Self {
        let after_length = (stream.split_first_chunk())
            .filter(|(length, rest)| u32::from_le_bytes(**length) as usize == rest.len());
        let rest = after_length.map_or(stream, |(_, rest)| rest);
        let (encoding, mark_len) = Encoding::from_bom(rest).unwrap_or((encoding, 0));
        let (byte_order_mark, text) = rest.split_at(mark_len);
        Self { has_length: after_length.is_some(), byte_order_mark, encoding, text }
    }
}

pub(super) fn decode(stream: &[u8], encoding: Encoding) -> String {
    let Form { encoding, text, .. } = Form::of(stream, encoding);
    let text = match text.starts_with(br"{\rtf") {
        true => without_markup(text, encoding),
        false => encoding.decode(text).into_owned(),
    };
    text.trim_end_matches('\0').replace("\r\n", "\n")
}

/// Plain text in the form of the `old` stream.
pub(super) fn encode(text: &str, old: &[u8], encoding: Encoding) -> Result<Vec<u8>> {
    let form = Form::of(old, encoding);
    let text = form.encoding.encode(&text.replace("\r\n", "\n").replace('\n', "\r\n"))?;
    let length = ((form.byte_order_mark.len() + text.len()) as u32).to_le_bytes();
    Ok([if form.has_length { &length[..] } else { &[] }, form.byte_order_mark, &text].concat())
}

/// The text of the simple RTF that a rich edit control saves.
fn without_markup(mut rtf: &[u8], encoding: Encoding) -> String {
    let mut text = Vec::new();
    let mut depth = 0_usize;
    // The depth of the group being skipped, such as the table of fonts.
    let mut hidden_from = None;
    while let Some((&byte, rest)) = rtf.split_first() {
        rtf = rest;
        let mut shown = None;
        match byte {
            b'{' => depth += 1,
            b'}' => {
                hidden_from = hidden_from.filter(|from| *from < depth);
                depth = depth.saturating_sub(1);
            }
            b'\r' | b'\n' => {}
            b'\\' => match control(&mut rtf) {
                b"*" | b"fonttbl" | b"colortbl" | b"stylesheet" | b"info" | b"pict" => {
                    hidden_from.get_or_insert(depth);
                }
                b"par" | b"line" => shown = Some(b'\n'),
                b"tab" => shown = Some(b'\t'),
                &[symbol @ (b'\\' | b'{' | b'}')] => shown = Some(symbol),
                b"'" => {
                    let digits = rtf.split_off(..2).and_then(|digits| str::from_utf8(digits).ok());
                    shown = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
                }
                _ => {}
            },
            _ => shown = Some(byte),
        }
        text.extend(shown.filter(|_| hidden_from.is_none()));
    }
    encoding.decode(&text).into_owned()
}

/// Takes the symbol or word after a backslash, and drops a word's number and closing space.
fn control<'a>(rtf: &mut &'a [u8]) -> &'a [u8] {
    let letters = rtf.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let word = rtf.split_off(..letters.max(1)).unwrap_or_default();
    if letters > 0 {
        let digits = rtf.iter().take_while(|byte| matches!(byte, b'-' | b'0'..=b'9')).count();
        *rtf = rtf[digits..].strip_prefix(b" ").unwrap_or(&rtf[digits..]);
    }
    word
}
