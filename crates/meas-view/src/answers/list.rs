//! The files, and the groups and channels of each.

use std::collections::HashMap;

use meas_convert::{Failure, Input, OutputFormat};
use meas_core::{names, printable};
use meas_report::zoom::clock;
use serde_json::{Value, json};

use crate::{Viewer, files::MOST_OPEN, query::Query, shown::MOST_AT_FIRST};

pub(crate) fn files(viewer: &Viewer, _: &Query) -> Result<Value, Failure> {
    let files = &viewer.files;
    let format = |one: &OutputFormat| json!({ "name": one.name(), "title": one.title() });
    Ok(json!({
        "names": files.names.iter().map(|name| printable(name)).collect::<Vec<_>>(),
        "areFew": files.names.len() <= MOST_AT_FIRST,
        "mostAtOnce": MOST_OPEN,
        "warnings": files.options.worded(&files.warnings),
        "formats": OutputFormat::ALL.iter().map(format).collect::<Vec<_>>(),
    }))
}

pub(crate) fn channels(viewer: &Viewer, query: &Query) -> Result<Value, Failure> {
    let file = viewer.files.open(query.required("file")?)?;
    let groups = file.recording.groups();
    let positions: HashMap<&str, usize> = groups.iter().map(|group| group.id()).zip(0..).collect();
    let channels = file.channels().iter().map(|channel| {
        json!({
            "name": printable(channel.name()),
            "unit": printable(channel.unit()),
            "comment": channel.comment(),
            "length": channel.len(),
            "group": channel.group().and_then(|group| positions.get(group.id())),
        })
    });
    let is_battery = groups.iter().any(|group| group.properties().get(names::BATTERY).is_some());
    let groups = groups
        .iter()
        .map(|group| json!({ "name": printable(group.name()), "start": group.start().map(clock) }));
    Ok(json!({
        "format": file.input.as_ref().map(Input::format_title),
        "warnings": file.warnings,
        "opensOnReport": is_battery || file.channels().is_empty(),
        "groups": groups.collect::<Vec<_>>(),
        "channels": channels.collect::<Vec<_>>(),
    }))
}
