//! Teledyne LeCroy: a list of the segments with their trigger times, then `Time,Ampl` in seconds.

use meas_core::Result;

use crate::import::csv::{
    header::Header,
    records::{Record, Records},
};

pub(super) fn header<'a>(start: &Records<'a>) -> Result<Option<Header<'a>>> {
    let (mut header, mut record) = (Header::new(start.clone()), Record::default());
    loop {
        let before = header.rest.clone();
        if !header.rest.read(&mut record)? {
            return Ok(None);
        }
        match record.filled().collect::<Vec<_>>()[..] {
            ["Time", _, ..] => {
                header.add_title(start, &before);
                break;
            }
            ["#1", time, ..] => header.settings.push("Trigger Time", &[time]),
            ["Segments", count, name, size] => {
                header.settings.push("Segments", &[count]);
                header.settings.push(name, &[size]);
            }
            [model, ..] if model.starts_with("LECROY") => header.settings.push("Model", &[model]),
            [name, ..] if name == "Segment" || name.starts_with('#') => {}
            _ => return Ok(None),
        }
    }
    header.set_names(&record);
    header.set_units(&["s".into()]);
    Ok(Some(header))
}
