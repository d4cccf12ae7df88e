//! Campbell Scientific's TOA5: a line about the logger, then names, units and processing.

use meas_core::{Error, Result};

use crate::import::csv::{
    header::Header,
    number::is_value,
    records::{Record, Records},
};

/// What the fields of the first line are, after `TOA5`.
const ENVIRONMENT: [&str; 7] =
    ["station", "model", "serial_number", "os_version", "program", "program_signature", "table"];

/// `lines` are the file's records from the one with `TOA5` on, each with the reader before it.
pub(super) fn header<'a>(
    start: &Records<'a>,
    lines: &[(Record<'a>, Records<'a>)],
) -> Result<Header<'a>> {
    let [(environment, top), (names, before_names), below @ ..] = lines else {
        return Err(Error::damaged("the file ends within its TOA5 header"));
    };
    let mut header = Header::new(before_names.clone());
    header.add_title(start, top);
    header.rest.read(&mut Record::default())?;
    // A line whose fields are all empty is no record.
    let is_words = |record: &&Record| record.filled().all(|cell| cell == "1" || !is_value(cell));
    let words = below.iter().map(|(record, _)| record).take(2).take_while(is_words);
    let words: Vec<&Record> = words.filter(|record| !is_value(&record.fields[0])).collect();
    let blank = Record::default();
    let (units, processing) = match words[..] {
        [units, processing] => (units, processing),
        [only] if only.line == names.line + 2 && only.fields[0] != "TS" => (&blank, only),
        [only] => (only, &blank),
        _ => (&blank, &blank),
    };
    for _ in words {
        header.rest.read(&mut Record::default())?;
    }
    for (name, value) in ENVIRONMENT.iter().zip(&environment.fields[1..]) {
        header.settings.push(name, &[value]);
    }
    header.set_names(names);
    for (about, name) in header.columns.iter_mut().zip(&names.fields) {
        (about.heading.name, about.heading.unit) = (name.to_string(), String::new());
    }
    header.set_units(&units.fields);
    // `TS` only marks the time. Should a spreadsheet have made numbers of it, they have no unit.
    if header.columns[0].heading.unit == "TS" {
        header.columns[0].heading.unit.clear();
    }
    for (about, kind) in header.columns.iter_mut().zip(&processing.fields) {
        about.properties.push_some("processing", Some(kind.to_string()).filter(|k| !k.is_empty()));
    }
    Ok(header)
}
