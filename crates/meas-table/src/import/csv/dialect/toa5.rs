//! Campbell Scientific's TOA5: a line about the logger, then names, units and processing.

use meas_core::{Error, Result};

use crate::import::csv::{
    header::Header,
    records::{Record, Records},
};

/// What the fields of the first line are, after `TOA5`.
const ENVIRONMENT: [&str; 7] =
    ["station", "model", "serial_number", "os_version", "program", "program_signature", "table"];

pub(super) fn header<'a>(start: &Records<'a>) -> Result<Header<'a>> {
    let mut header = Header::new(start.clone());
    let mut lines: [Record; 4] = Default::default();
    for record in &mut lines {
        if header.rest.rest.is_empty() {
            return Err(Error::damaged("the file ends within the four lines of its TOA5 header"));
        }
        // A table of samples without units has lines that are all empty.
        header.rest.read_any(record)?;
    }
    let [environment, names, units, processing] = lines;
    for (name, value) in ENVIRONMENT.iter().zip(&environment.fields[1..]) {
        header.settings.push(name, &[value]);
    }
    header.set_names(&names);
    for (about, name) in header.columns.iter_mut().zip(&names.fields) {
        (about.heading.name, about.heading.unit) = (name.to_string(), String::new());
    }
    header.set_units(&units.fields);
    for (about, kind) in header.columns.iter_mut().zip(&processing.fields) {
        about.properties.push_some("processing", Some(kind.to_string()).filter(|k| !k.is_empty()));
    }
    Ok(header)
}
