//! The parts of a record, as the writer and the dump see them.

/// A part of a record: its bytes for the writer, and its name and value for the dump.
pub(crate) struct Field {
    pub(crate) name: &'static str,
    pub(crate) bytes: Vec<u8>,
    pub(crate) value: String,
}

impl Field {
    pub(super) fn new(name: &'static str, bytes: impl Into<Vec<u8>>, value: impl ToString) -> Self {
        Self { name, bytes: bytes.into(), value: value.to_string() }
    }

    pub(super) fn padding(bytes: &[u8]) -> Self {
        Self::new("padding", bytes, hex(bytes))
    }

    pub(super) fn extras(extras: Option<[u32; 8]>) -> Self {
        let words = Vec::from_iter(extras.into_iter().flatten());
        let bytes = Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
        Self::new("extras", bytes, format!("{words:?}"))
    }
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    bytes.iter().flat_map(|byte| [' ', digit(byte >> 4), digit(byte & 15)]).skip(1).collect()
}
