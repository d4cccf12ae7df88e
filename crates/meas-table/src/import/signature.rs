//! Tells a table's format from its first bytes.

/// Whether a file that begins with these bytes is Parquet.
pub fn is_parquet(prefix: &[u8]) -> bool {
    // A header such as `PAR1,PAR2` goes on in print; Parquet goes on with Thrift's small numbers.
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    prefix
        .strip_prefix(b"PAR1")
        .is_some_and(|rest| rest.is_empty() || rest.iter().take(16).any(is_binary))
}

/// Whether a file that begins with these bytes is an Arrow IPC file or stream.
pub fn is_arrow(prefix: &[u8]) -> bool {
    match *prefix {
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, 0, ..] => true,
        // A stream has no signature: only a marker, then the padded length of its schema.
        [0xff, 0xff, 0xff, 0xff, a, b, c, d, ..] => {
            let length = i32::from_le_bytes([a, b, c, d]);
            length > 0 && length % 8 == 0
        }
        _ => false,
    }
}

/// Whether a file that begins with these bytes is a Campbell Scientific TOA5 table.
pub fn is_toa5(prefix: &[u8]) -> bool {
    let text = without_bom(prefix);
    // A spreadsheet saves it again without the quotes.
    let rest = text.strip_prefix(b"\"TOA5\"").or_else(|| text.strip_prefix(b"TOA5"));
    matches!(rest, Some([b',' | b';' | b'\t', ..]))
}

/// Whether a file that begins with these bytes is a LabVIEW measurement file (`.lvm`).
pub fn is_labview(prefix: &[u8]) -> bool {
    let rest = without_bom(prefix).strip_prefix(b"LabVIEW Measurement");
    matches!(rest, Some([b',' | b'\t' | b'\r' | b'\n', ..]))
}

fn without_bom(text: &[u8]) -> &[u8] {
    text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text)
}
