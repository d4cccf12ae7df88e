//! The disturbances in a file, each with the channels and the time that show it.

use std::collections::{HashMap, HashSet};

use meas_convert::{Failure, Input};
use meas_core::{Channel, Timestamp, Warning, figures::number};
use meas_power::{Event, Options, Survey};
use meas_report::zoom::{clock, duration, first_look};
use serde_json::{Value, json};

use crate::{Viewer, files::OpenFile, query::Query};

/// The least time that is shown before and after an event, in seconds: some cycles.
const LEAST_MARGIN: f64 = 0.06;

/// The channels of each group, with their positions in the file.
type Members<'a> = HashMap<Option<&'a str>, Vec<(usize, &'a Channel)>>;

pub(crate) fn events(viewer: &Viewer, query: &Query) -> Result<Value, Failure> {
    let file = viewer.files.open(query.required("file")?)?;
    let is_of_a_monitor =
        matches!(file.input.as_ref().map(Input::format_name), Some("pqdif" | "comtrade"))
            || file.channels().iter().any(|channel| channel.meaning().quantity_type().is_some());
    let (events, warnings) = match is_of_a_monitor {
        true => find(&file).map_err(|error| Failure::new(&file.name, error))?,
        false => Default::default(),
    };
    let mut members = Members::new();
    for (position, channel) in file.channels().iter().enumerate() {
        members
            .entry(channel.group().map(|group| group.id()))
            .or_default()
            .push((position, channel));
    }
    let mut rows: Vec<Value> = events.iter().map(|event| row(event, &members)).collect();
    // A record of currents alone has no event by the voltage, but was triggered all the same.
    if rows.is_empty() {
        rows.extend(file.recording.groups().into_iter().filter_map(|group| {
            Some(json!({
                "when": to_the_millisecond(group.trigger_time()?),
                "what": "trigger",
                "channels": to_show(members.get(&Some(group.id()))?),
            }))
        }));
    }
    Ok(json!({ "events": rows, "warnings": viewer.files.options.worded(&warnings) }))
}

fn find(file: &OpenFile) -> meas_core::Result<(Vec<Event>, Vec<Warning>)> {
    let mut survey = Survey::new(&Options::default())?.without_trends();
    let warnings = survey.add(&file.name, &file.recording)?;
    let found = survey.events();
    // Their hints speak of settings that only a survey has.
    let bare =
        warnings.iter().chain(&found.warnings).map(|warning| Warning::new(warning.message()));
    Ok((found.rows, bare.collect()))
}

fn row(event: &Event, members: &Members) -> Value {
    let at_least = if event.is_cut_off() { "≥ " } else { "" };
    let phases: Vec<String> = event.phases.iter().map(ToString::to_string).collect();
    let what = [
        Some(event.kind.to_string()),
        event.magnitude_percent.map(|percent| format!("{percent:.1} %")),
        event.duration.map(|seconds| format!("{at_least}{}", duration(seconds))),
        Some(phases.join(" ")).filter(|phases| !phases.is_empty()),
    ];
    let window = event.duration.map(|seconds| {
        let (begin, margin) = (
            if event.start.is_some() { 0.0 } else { event.offset },
            (seconds / 2.0).max(LEAST_MARGIN),
        );
        let zero = event.start.map(|start| start.to_string()).unwrap_or_default();
        format!("~{zero}~{}~{}", begin - margin, begin + seconds + margin)
    });
    let record = event.observations.first().and_then(|first| members.get(&first.group.as_deref()));
    json!({
        "when": event.start.map_or_else(|| format!("at {} s", number(event.offset)), to_the_millisecond),
        "what": what.into_iter().flatten().collect::<Vec<_>>().join(", "),
        "channels": record.map(|record| to_show(record)).unwrap_or_default(),
        "window": window,
    })
}

/// The positions of the channels that a plot of this record would show.
fn to_show(record: &[(usize, &Channel)]) -> Vec<usize> {
    let channels: Vec<&Channel> = record.iter().map(|(_, channel)| *channel).collect();
    let ids: HashSet<&str> = first_look(&channels, false).into_iter().map(Channel::id).collect();
    record.iter().filter(|(_, channel)| ids.contains(channel.id())).map(|(at, _)| *at).collect()
}

fn to_the_millisecond(time: Timestamp) -> String {
    let beyond = f64::from(time.civil().nanosecond % 1_000_000) / 1e9;
    clock(time.add_seconds(if beyond < 5e-4 { -beyond } else { 1e-3 - beyond }).unwrap_or(time))
}
