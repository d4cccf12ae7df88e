//! Lists the keys for a person to read.

use meas_core::{Bytes, DumpEntry, Encoding, ReadOptions, Result};

use super::{Field, Key, Value, declared_encoding, key::Frame, walk};
use crate::notes::Notes;

const SHOWN_FIELDS: usize = 48;
const SHOWN_BYTES: usize = 32;

/// Hands each key to `sink` with its offset, size and fields, up to the first damage.
///
/// # Errors
///
/// As [`Structure::parse`](crate::Structure::parse), after the keys before the damage were shown.
pub fn dump(bytes: &Bytes, options: &ReadOptions, sink: &mut dyn FnMut(DumpEntry)) -> Result<()> {
    let mut declared = Encoding::WINDOWS_1252;
    walk(bytes, options, &mut Notes::default(), |key, _| {
        declared = declared_encoding(&key).unwrap_or(declared);
        let size = if key.size == 0 { bytes.len() as u64 - key.offset } else { key.size };
        sink(entry(&key, options.encoding().unwrap_or(declared)).with_size(size));
        Ok(())
    })
    .map(drop)
}

fn entry(key: &Key, encoding: Encoding) -> DumpEntry {
    let comma = if matches!(key.frame, Frame::Text { .. }) { "," } else { "" };
    let title = key.layout.map_or("unknown", |layout| layout.title);
    let mut shown: Vec<String> = (key.fields.iter().take(SHOWN_FIELDS))
        .map(|field| format!("{}={}", field.name(), spell(field, encoding)))
        .collect();
    if key.fields.len() > SHOWN_FIELDS {
        shown.push(format!("and {} more fields", key.fields.len() - SHOWN_FIELDS));
    }
    let name = format!("{}{comma}{} {title}", key.name(), key.version);
    DumpEntry::new(key.is_indexed().into(), name).at(key.offset).with_value(shown.join(" "))
}

fn spell(field: &Field, encoding: Encoding) -> String {
    match field.value() {
        Value::Integer(number) => number.to_string(),
        Value::Real(number) => format!("{number:?}"),
        Value::Bytes(text) if field.is_text() => format!("\"{}\"", encoding.decode(text)),
        Value::Bytes(bytes) if bytes.len() <= SHOWN_BYTES => {
            format!("\"{}\"", bytes.escape_ascii())
        }
        Value::Bytes(bytes) => format!("({} bytes)", bytes.len()),
    }
}
