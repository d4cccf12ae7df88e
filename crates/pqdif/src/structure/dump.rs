//! Lists records and elements as they are stored.

use bytes::Bytes;
use meas_core::{DumpEntry, ReadOptions, Result};

use super::{
    chain::Chain,
    entry::{COUNT_SIZE, ENTRY_SIZE, Place},
    parse::BodyParser,
    record::Record,
    salvage::Losses,
};
use crate::{
    budget::{Budget, Cost},
    element::Content,
    ids,
    tag::Tag,
};

const SHOWN_VALUES: usize = 6;
const SHOWN_CHARACTERS: usize = 1024;

/// Gives `sink` every record and element, in the order of the links, up to the first fault.
///
/// A record's offset counts in the file, an element's in its record's inflated body.
///
/// # Errors
///
/// At the first fault, after all that lies before it. With salvage, only at one that salvage does
/// not get past.
pub fn dump(bytes: &Bytes, options: &ReadOptions, sink: &mut dyn FnMut(DumpEntry)) -> Result<()> {
    let mut chain = Chain::follow(bytes, options.limits())?;
    let compression = chain.mark_compressed(options.salvage());
    let readable = if compression.is_ok() { chain.records.len() } else { 1 };
    let mut budget = Budget::new(options.limits(), bytes.len() as u64);
    let passes = |error: &meas_core::Error| options.salvage() && error.is_salvageable();
    for (index, record) in chain.records[..readable].iter().enumerate() {
        if let Err(error) = budget.run(|cost| dump_record(record, options, cost, sink)) {
            let error = record.locate_in_chain(error, index);
            if !passes(&error) {
                return Err(error);
            }
            sink(DumpEntry::new(1, "damaged").with_value(error.to_string()));
        }
    }
    compression?;
    match chain.fault {
        Some(error) if passes(&error) => {
            sink(DumpEntry::new(0, "damaged").with_value(error.to_string()));
            Ok(())
        }
        fault => fault.map_or(Ok(()), Err),
    }
}

fn dump_record(
    record: &Record,
    options: &ReadOptions,
    cost: &mut Cost,
    sink: &mut dyn FnMut(DumpEntry),
) -> Result<()> {
    let limits = options.limits();
    let body = record.body_at(limits, cost);
    let summary = match &body {
        Ok(body) if record.is_compressed() => {
            format!("zlib, inflates to {} bytes, {}", body.len(), record.checksum_of(body))
        }
        Ok(body) => record.checksum_of(body).to_string(),
        Err(_) => "zlib".to_owned(),
    };
    let entry = DumpEntry::new(0, record.tag().to_string()).at(record.offset().unwrap_or(0));
    sink(entry.with_size(record.size()).with_value(summary));
    if !record.tag().is_standard_record() {
        return body.err().filter(|error| error.limit().is_some()).map_or(Ok(()), Err);
    }
    let observer = &mut |depth, place: &Place, content: Option<&Content>| {
        let tag = place.entry.tag;
        let entry = place.entry_offset..place.entry_offset + ENTRY_SIZE;
        let extent = place.payload.clone().unwrap_or(entry);
        let value = match content {
            Some(content) => describe(tag, content, options).unwrap_or_else(|e| e.to_string()),
            None => format!("collection[{}]", (extent.len() - COUNT_SIZE) / ENTRY_SIZE),
        };
        let entry = DumpEntry::new(depth, tag.to_string()).at(extent.start as u64);
        sink(entry.with_size(extent.len() as u64).with_value(value));
    };
    let mut losses = Losses::of(record.tag());
    let mut parser = BodyParser::new(body?, limits, cost);
    parser.observer = Some(observer);
    parser.losses = options.salvage().then_some(&mut losses);
    parser.parse()?;
    if let Some(summary) = losses.summary() {
        sink(DumpEntry::new(1, "damaged").with_value(summary));
    }
    Ok(())
}

fn describe(tag: Tag, content: &Content, options: &ReadOptions) -> Result<String> {
    Ok(match content {
        Content::Scalar(scalar) => match ids::name_of(tag, *scalar) {
            Some(name) => format!("{} {name}", scalar.physical_type()),
            None => format!("{scalar:?}"),
        },
        Content::Vector(vector) => {
            let (shown, values) = match vector.text_up_to(SHOWN_CHARACTERS, options.encoding())? {
                Some(text) => (SHOWN_CHARACTERS, format!("\"{text}\"")),
                None => {
                    let values =
                        vector.scalars()?.take(SHOWN_VALUES).map(|value| value.to_string());
                    (SHOWN_VALUES, values.collect::<Vec<_>>().join(", "))
                }
            };
            let more = if vector.len() > shown { " …" } else { "" };
            format!("{vector:?} {values}{more}").trim_end().to_owned()
        }
        other => format!("{other:?}"),
    })
}
