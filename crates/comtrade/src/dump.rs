//! Lists the stored structure.

use bytes::Bytes;
use meas_core::{DumpEntry, ReadOptions, Result};

use crate::{DataType, Files, Part, Structure, structure::Role};

/// Lists the sections of a `.cff` and the lines of its configuration.
///
/// # Errors
///
/// As [`Structure::parse`], after listing what comes before the damage.
pub fn dump(bytes: &Bytes, options: &ReadOptions, sink: &mut dyn FnMut(DumpEntry)) -> Result<()> {
    let (structure, outcome) = Structure::read(bytes, options);
    list(&structure, outcome, sink)
}

/// Lists the files of a record and the lines of its configuration. Offsets count in each file.
///
/// # Errors
///
/// As [`Structure::parse_files`], after listing what comes before the damage.
pub fn dump_files(
    files: &Files,
    options: &ReadOptions,
    sink: &mut dyn FnMut(DumpEntry),
) -> Result<()> {
    let (structure, outcome) = Structure::read_files(files, options);
    list(&structure, outcome, sink)
}

fn list(structure: &Structure, outcome: Result<()>, sink: &mut dyn FnMut(DumpEntry)) -> Result<()> {
    for section in &structure.sections {
        let name = section.part.map_or("unknown".to_owned(), |it| it.extension().to_uppercase());
        let entry = DumpEntry::new(0, name).at(section.offset).with_size(section.body.len() as u64);
        match section.part {
            Some(Part::Data) if outcome.is_ok() => {
                sink(entry.with_value(describe_data(structure, &section.body)));
            }
            _ => sink(entry),
        }
        if section.part != Some(Part::Config) {
            continue;
        }
        for line in structure.lines() {
            if outcome.is_err() && line.role() == Role::Other {
                break;
            }
            let text = line.fields().join(&b',');
            let entry = DumpEntry::new(1, line.role().name()).at(line.offset());
            sink(entry.with_size(text.len() as u64).with_value(structure.encoding.decode(&text)));
        }
    }
    outcome
}

fn describe_data(structure: &Structure, data: &[u8]) -> String {
    let layout = structure.layout();
    if layout.data_type == DataType::Ascii {
        return "rows of text".to_owned();
    }
    let size = layout.size();
    match (data.len() / size, data.len() % size) {
        (rows, 0) => format!("{rows} rows of {size} bytes"),
        (rows, rest) => format!("{rows} rows of {size} bytes, and {rest} more bytes"),
    }
}
