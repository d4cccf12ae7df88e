//! Texts that keep their bytes, and their encodings.

use std::{borrow::Cow, fmt, str::FromStr};

use bytes::Bytes;
use oem_cp::code_table::{DECODING_TABLE_CP_MAP, ENCODING_TABLE_CP_MAP};

use crate::{Error, Result};

/// A text encoding: a Windows or DOS code page, UTF-8 or UTF-16.
///
/// Parses from a name (`utf-8`, `windows-1251`, `gbk`) or a code page (`1252`, `cp850`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(Table);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Table {
    Web(&'static encoding_rs::Encoding),
    Dos(u16),
}

impl Encoding {
    /// UTF-8.
    pub const UTF_8: Self = Self(Table::Web(&encoding_rs::UTF_8_INIT));
    /// UTF-16, low byte first.
    pub const UTF_16LE: Self = Self(Table::Web(&encoding_rs::UTF_16LE_INIT));
    /// UTF-16, high byte first.
    pub const UTF_16BE: Self = Self(Table::Web(&encoding_rs::UTF_16BE_INIT));
    /// Western European Windows, a superset of the printable part of Latin-1.
    pub const WINDOWS_1252: Self = Self(Table::Web(&encoding_rs::WINDOWS_1252_INIT));

    /// The encoding with this Windows code page number.
    pub fn from_code_page(number: u16) -> Option<Self> {
        let web = codepage::to_encoding_no_replacement(number).map(Table::Web);
        web.or_else(|| DECODING_TABLE_CP_MAP.contains_key(&number).then_some(Table::Dos(number)))
            .map(Self)
    }

    /// For a text that declares nothing: UTF-8 if it is valid as that, else Windows-1252.
    pub fn guess(bytes: &[u8]) -> Self {
        if str::from_utf8(bytes).is_ok() { Self::UTF_8 } else { Self::WINDOWS_1252 }
    }

    /// The encoding that a leading byte-order mark names, and the mark's length.
    pub fn from_bom(bytes: &[u8]) -> Option<(Self, usize)> {
        encoding_rs::Encoding::for_bom(bytes).map(|(table, len)| (Self(Table::Web(table)), len))
    }

    /// The Windows code page number.
    pub fn code_page(self) -> Option<u16> {
        match self.0 {
            Table::Web(table) => codepage::from_encoding(table),
            Table::Dos(number) => Some(number),
        }
    }

    /// Decodes `bytes`; what is not valid becomes U+FFFD. A byte-order mark has no special meaning.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self.0 {
            Table::Web(table) => table.decode_without_bom_handling(bytes).0,
            Table::Dos(number) => DECODING_TABLE_CP_MAP[&number].decode_string_lossy(bytes).into(),
        }
    }

    /// Encodes `text`.
    ///
    /// # Errors
    ///
    /// If this encoding lacks one of its characters.
    pub fn encode(self, text: &str) -> Result<Vec<u8>> {
        let encoded = match self.0 {
            _ if self == Self::UTF_16LE => {
                Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
            }
            _ if self == Self::UTF_16BE => {
                Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
            }
            Table::Web(table) => {
                let (bytes, _, lossy) = table.encode(text);
                (!lossy).then(|| bytes.into_owned())
            }
            Table::Dos(number) => ENCODING_TABLE_CP_MAP
                .get(&number)
                .and_then(|table| oem_cp::encode_string_checked(text, table)),
        };
        encoded.ok_or_else(|| Error::invalid(format!("{self} cannot hold the text {text:?}")))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Table::Web(table) => f.write_str(table.name()),
            Table::Dos(number) => write!(f, "cp{number}"),
        }
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let by_number = || name.to_ascii_lowercase().trim_start_matches("cp").parse().ok();
        encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())
            .map(|table| Self(Table::Web(table)))
            .or_else(|| by_number().and_then(Self::from_code_page))
            .ok_or_else(|| {
                Error::invalid(format!(
                    "unknown encoding {name:?}; try a name such as utf-8 or a code page such as 1252"
                ))
            })
    }
}

/// A text as the file stores it, with the encoding to read it by.
///
/// Two texts are equal when their bytes are.
#[derive(Clone)]
pub struct Text {
    bytes: Bytes,
    encoding: Encoding,
}

impl Text {
    /// Stored bytes, to be read by `encoding`.
    pub fn new(bytes: impl Into<Bytes>, encoding: Encoding) -> Self {
        Self { bytes: bytes.into(), encoding }
    }

    /// Encodes `text`.
    ///
    /// # Errors
    ///
    /// If `encoding` lacks one of its characters.
    pub fn encode(text: &str, encoding: Encoding) -> Result<Self> {
        Ok(Self::new(encoding.encode(text)?, encoding))
    }

    /// The stored bytes.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    /// The encoding that [`decode`](Self::decode) uses.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Whether there are no bytes.
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The decoded text.
    pub fn decode(&self) -> Cow<'_, str> {
        self.encoding.decode(&self.bytes)
    }
}

impl Default for Text {
    fn default() -> Self {
        Self::new(Bytes::new(), Encoding::UTF_8)
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self::new(text.to_owned(), Encoding::UTF_8)
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl Eq for Text {}

impl PartialEq<&str> for Text {
    fn eq(&self, other: &&str) -> bool {
        self.decode() == *other
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.decode())
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.decode())
    }
}

/// `text` with control codes and direction overrides spelled out, so that it is safe on a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_control =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    // A fold, so that the usual case vectorises.
    let is_plain = text.bytes().fold(true, |plain, byte| plain & (b' '..=b'~').contains(&byte));
    if is_plain || !text.contains(is_control) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_control(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    escaped.into()
}
