//! Lists the stored structure.

use meas_core::{Bytes, DumpEntry, ReadOptions, Result, parse::excerpt};

use crate::{
    model::{aifc, fda, fields::text},
    structure::{Chunk, Layout, parse::parse_leniently},
};

/// Gives `sink` the header and every chunk, in file order, with the sizes that the file states.
///
/// # Errors
///
/// As for [`Structure::parse`](crate::Structure::parse). Of a damaged file, `sink` first gets all
/// that can be read.
pub fn dump(bytes: &Bytes, options: &ReadOptions, sink: &mut dyn FnMut(DumpEntry)) -> Result<()> {
    let (structure, outcome) = parse_leniently(bytes, options)?;
    let layout = structure.layout();
    let trailer = structure.trailer();
    let end = (bytes.len() - trailer.len()) as u64;
    let header = match layout.chunky_version() {
        Some(major) => DumpEntry::new(0, "Relic Chunky")
            .with_value(format!("version {major}.{}", structure.header.minor_version)),
        None => {
            let stated = bytes[4..].first_chunk().map_or(0, |size| u32::from_be_bytes(*size));
            DumpEntry::new(0, "FORM").with_size(stated.into()).with_value("AIFC")
        }
    };
    sink(header.at(0));
    let depth = usize::from(layout == Layout::Aifc);
    Lister { layout, options, sink }.list(structure.chunks(), None, depth);
    if !trailer.is_empty() {
        let entry = DumpEntry::new(0, "trailing bytes").with_value(excerpt(trailer));
        sink(entry.at(end).with_size(trailer.len() as u64));
    }
    for damage in structure.warnings() {
        sink(DumpEntry::new(0, "damaged").with_value(damage.to_string()));
    }
    outcome
}

struct Lister<'a> {
    layout: Layout,
    options: &'a ReadOptions,
    sink: &'a mut dyn FnMut(DumpEntry),
}

impl Lister<'_> {
    fn list(&mut self, chunks: &[Chunk], folder: Option<[u8; 4]>, depth: usize) {
        for chunk in chunks {
            let Some(place) = chunk.place else { continue };
            let id = chunk.id().escape_ascii().to_string();
            let mut facts = Vec::new();
            let (name, meaning) = if self.layout == Layout::Aifc {
                (id, aifc::describe(chunk, self.options))
            } else {
                facts.push(format!("version {}", chunk.version()));
                if !chunk.name().is_empty() {
                    facts.push(format!("name \"{}\"", text(chunk.name(), self.options)));
                }
                (format!("{} {id}", chunk.kind()), fda::describe(chunk, folder, self.options))
            };
            facts.extend(meaning.or_else(|| chunk.body().map(|body| excerpt(body))));
            let entry = DumpEntry::new(depth, name).with_value(facts.join(", "));
            (self.sink)(entry.at(place.offset).with_size(place.stated_size.into()));
            self.list(chunk.children().unwrap_or_default(), Some(chunk.id()), depth + 1);
        }
    }
}
