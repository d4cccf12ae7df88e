//! Lists a file's storages, streams and fields, with their stored values.

use std::{fmt::Write, time::SystemTime};

use bytes::Bytes;
use meas_core::{DumpEntry, ReadOptions, Result, Timestamp};

use crate::{
    quantity::Quantity,
    structure::{CellRecord, Content, DataRecord, Entry, Field, Structure, hex, tolerate},
};

/// Enough for any header or bounds of unknown layout, and for many cells.
const MOST_BYTES_SHOWN: usize = 1024;
const BYTES_PER_ROW: usize = 16;

/// Gives `sink` every storage, stream and field. Of a damaged file, it gives the whole entries first,
/// and then fails; with salvage, it ends with an entry named `damaged` for each fault instead.
///
/// An entry's offset counts from the start of the file, and a field's from the start of its stream.
/// Cells show their stored words, and cells of zeros are left out. A stream with no known layout shows
/// its first 1,024 bytes.
///
/// # Errors
///
/// As [`Structure::parse`].
pub fn dump(bytes: &Bytes, options: &ReadOptions, sink: &mut dyn FnMut(DumpEntry)) -> Result<()> {
    let (structure, faults) = Structure::parse_what_is_whole(bytes, options)?;
    list(structure.root(), 0, sink);
    for warning in tolerate(faults, options)? {
        sink(DumpEntry::new(0, "damaged").with_value(warning.to_string()));
    }
    Ok(())
}

fn list(entry: &Entry, depth: usize, sink: &mut dyn FnMut(DumpEntry)) {
    let mut line = DumpEntry::new(depth, entry.name()).with_value(summary(entry));
    if let Some(offset) = entry.offset() {
        line = line.at(offset);
    }
    if let Some(bytes) = entry.bytes() {
        line = line.with_size(bytes.len() as u64);
    }
    sink(line);
    let mut parts = Parts { depth: depth + 1, offset: 0, sink };
    match entry.content() {
        Content::Storage(entries) => entries.iter().for_each(|entry| list(entry, depth + 1, sink)),
        Content::Header(header) => parts.fields(header.fields()),
        Content::Bounds(bounds) => parts.fields(bounds.fields()),
        Content::Data(data) => parts.data(data),
        Content::Bytes(bytes) => parts.bytes(bytes),
    }
}

fn summary(entry: &Entry) -> String {
    let mut parts = vec![match entry.content() {
        Content::Storage(_) => "storage".to_owned(),
        Content::Header(header) => format!("header: {}", header.layout()),
        Content::Bounds(_) => "bounds".to_owned(),
        Content::Data(data) => {
            format!(
                "readings: room for {} cells, {}-byte date",
                data.cells().len(),
                data.date_width()
            )
        }
        Content::Bytes(_) => "stream".to_owned(),
    }];
    if entry.class_id() != 0 {
        parts.push(format!("class {:032x}", entry.class_id()));
    }
    if entry.state_bits() != 0 {
        parts.push(format!("state {:#x}", entry.state_bits()));
    }
    for (what, time) in [("created", entry.created()), ("modified", entry.modified())] {
        parts.extend(time.and_then(in_utc).map(|time| format!("{what} {time}")));
    }
    parts.join(", ")
}

fn in_utc(time: SystemTime) -> Option<Timestamp> {
    let nanos = match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => after.as_nanos() as i128,
        Err(before) => -(before.duration().as_nanos() as i128),
    };
    Timestamp::from_clock_nanos(nanos)?.with_utc_offset(0)
}

/// Lists the consecutive parts of one stream.
struct Parts<'a> {
    depth: usize,
    offset: u64,
    sink: &'a mut dyn FnMut(DumpEntry),
}

impl Parts<'_> {
    fn part(&mut self, name: &str, size: usize, value: String) {
        let line = DumpEntry::new(self.depth, name).at(self.offset).with_size(size as u64);
        (self.sink)(line.with_value(value));
        self.offset += size as u64;
    }

    fn fields(&mut self, fields: impl IntoIterator<Item = Field>) {
        for field in fields.into_iter().filter(|field| !field.bytes.is_empty()) {
            self.part(field.name, field.bytes.len(), field.value);
        }
    }

    fn data(&mut self, data: &DataRecord) {
        let (before, after) = data.frame();
        self.fields([before]);
        for (number, cell) in (1..).zip(data.cells()) {
            if *cell == CellRecord::default() {
                self.offset += CellRecord::LEN as u64;
                continue;
            }
            let mut value = format!("flags {}", cell.flags());
            for &quantity in Quantity::ALL {
                let _ = write!(value, ", {quantity} {}", cell.word(quantity));
            }
            self.part(&format!("cell {number}"), CellRecord::LEN, value);
        }
        self.fields(after);
    }

    fn bytes(&mut self, bytes: &[u8]) {
        let (shown, rest) = bytes.split_at(bytes.len().min(MOST_BYTES_SHOWN));
        for row in shown.chunks(BYTES_PER_ROW) {
            let letter = |&byte: &u8| if matches!(byte, b' '..=b'~') { byte.into() } else { '.' };
            let letters: String = row.iter().map(letter).collect();
            self.part("bytes", row.len(), format!("{:1$} {letters}", hex(row), BYTES_PER_ROW * 3));
        }
        if !rest.is_empty() {
            self.part("bytes", rest.len(), "not shown".to_owned());
        }
    }
}
