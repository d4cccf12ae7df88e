//! What we read of Parquet and Arrow ourselves: page headers, framing and stored metadata.

#[allow(dead_code)]
#[path = "../../../crates/meas-table/src/import/arrow/pages.rs"]
mod pages;

use std::{collections::HashMap, sync::Arc};

use arrow_array::{ArrayRef, Float64Array, RecordBatch, StringArray, TimestampMicrosecondArray};
use arrow_ipc::writer::StreamWriter;
use arrow_schema::{Field, Schema};
use meas_core::{Bytes, ReadOptions, Recording, Result};
use meas_fuzz::with_library_panics;
use meas_table::import::{ImportOptions, read_arrow, read_parquet};

use crate::{read_all, small_limits};

pub(crate) fn arrow(data: &[u8]) {
    open(read_arrow, data);
}

pub(crate) fn parquet(data: &[u8]) {
    open(read_parquet, data);
}

fn open(read: fn(Bytes, &ImportOptions, &ReadOptions) -> Result<Recording>, data: &[u8]) {
    let (bytes, reading) = (Bytes::copy_from_slice(data), small_limits(true));
    if let Ok(recording) = with_library_panics(|| read(bytes, &ImportOptions::new(), &reading)) {
        read_all(&recording);
    }
}

pub(crate) fn page_headers(mut chunk: &[u8]) {
    let mut before = chunk.len() as u64;
    while let Some(page) = pages::next(&mut chunk) {
        assert!(page.compressed.len() as u64 <= page.stored);
        assert!(chunk.len() as u64 + page.stored < before);
        before = chunk.len() as u64;
    }
}

/// Puts `text` into a sound file, so that a change of length spoils no offset.
///
/// Each line is `key=value`, of the schema or the latest column, or else the name of a new column
/// behind a letter for its type.
pub(crate) fn metadata(text: &str) {
    let (mut of_schema, mut fields, mut columns) =
        (HashMap::new(), Vec::<Field>::new(), Vec::new());
    for line in text.lines().take(40) {
        if let Some((key, value)) = line.split_once('=') {
            let (key, value) = (key.to_owned(), value.to_owned());
            match fields.last_mut() {
                Some(field) => drop(field.metadata_mut().insert(key, value)),
                None => drop(of_schema.insert(key, value)),
            }
        } else if let Some((kind, name)) = line.split_at_checked(1) {
            let column = column(kind, name);
            fields.push(Field::new(name, column.data_type().clone(), true));
            columns.push(column);
        }
    }
    let schema = Arc::new(Schema::new(fields).with_metadata(of_schema));
    let Ok(batch) = RecordBatch::try_new(schema.clone(), columns) else { return };
    let mut writer = StreamWriter::try_new(Vec::new(), &schema).unwrap();
    writer.write(&batch).unwrap();
    arrow(&writer.into_inner().unwrap());
}

fn column(kind: &str, name: &str) -> ArrayRef {
    let times = || TimestampMicrosecondArray::from(vec![0, 500_000, 1_000_000, 9_000_000]);
    match kind {
        "t" => Arc::new(times()),
        "z" => Arc::new(times().with_timezone("+01:00")),
        "s" => Arc::new(StringArray::from(vec![name; 4])),
        "w" => Arc::new(StringArray::from(vec!["a", "a", "b", "b"])),
        "x" => Arc::new(Float64Array::from(vec![0.0, 0.5, 1.0, 9.0])),
        _ => Arc::new(Float64Array::from(vec![Some(1.5), None, Some(-2.0), None])),
    }
}
