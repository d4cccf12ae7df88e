//! The table of events, and that of the captures which show none.

use std::collections::HashMap;

use meas_core::{Channel, Result, Timestamp};
use meas_power::{Event, Evidence, Kind, itic::Tolerance};

use super::capture::{self, Onset};
use crate::{
    markup::escape,
    report::{
        page::{Facts, Page, note},
        subject::Subject,
        table::{Cell, Table},
    },
    wording,
};

/// An event's row shows the charts of no more captures than this.
const MOST_CAPTURES: usize = 4;

/// The channels of each capture, by the position of its recording and the id of its group.
pub(super) type Captures<'a> = HashMap<(usize, Option<&'a str>), Vec<&'a Channel>>;

/// What a table has to name, since there are several.
#[derive(Clone, Copy)]
pub(super) struct Names {
    pub instruments: bool,
    pub files: bool,
}

pub(super) fn list<'a>(
    page: &mut Page,
    events: &'a [Event],
    captures: &Captures<'a>,
    names: Names,
) -> Result<()> {
    // A page has no room for the charts of a great many, so the worst come first.
    let mut events: Vec<&Event> = events.iter().collect();
    let deviation = |event: &Event| match (event.kind, event.magnitude_percent) {
        (Kind::Other, _) => 0.0,
        (_, magnitude) => magnitude.map_or(1.0, |percent| (percent - 100.0).abs()),
    };
    events.sort_by(|a, b| deviation(b).total_cmp(&deviation(a)));
    let remarks = [
        (
            events.len() > 1 && deviation(events[0]) > 0.0,
            "Those furthest from the nominal voltage come first.",
        ),
        (
            events.iter().any(|event| event.kind == Kind::Other),
            "“Other” is a trigger at which the RMS voltage stayed within 10 % of nominal.",
        ),
        (events.iter().any(|event| event.is_cut_off()), "≥ marks one that the recording cuts off."),
        (
            events.iter().any(|event| event.is_nominal_assumed),
            "* marks a percentage of the event's own healthy level.",
        ),
    ];
    let remarks: Vec<&str> =
        remarks.iter().filter(|(applies, _)| *applies).map(|(_, text)| *text).collect();
    if !remarks.is_empty() {
        page.add(&note(&remarks.join(" ")), "a note");
    }
    let columns = &[
        "Start",
        "Instrument",
        "Kind",
        "Magnitude",
        "Duration",
        "Phases",
        "ITIC curve",
        "Observation",
        "File",
        "Ids",
    ];
    // Among many files, the charts of one event would push the others and the trends out of sight.
    let table = Table {
        open: usize::from(!names.files && events.len() < 6),
        ..Table::new(&events, "event", columns)
    };
    table.add_with_details(
        page,
        |event| Ok(cells(event, captures, names)),
        |event| details(event, captures),
    )
}

fn time(time: Timestamp) -> String {
    wording::clock(wording::nearest(time, 1e-3))
}

fn cells<'a>(event: &'a Event, captures: &Captures<'a>, names: Names) -> Vec<Cell> {
    let first = &event.observations[0];
    let group = captures.get(&(first.input, first.group.as_deref())).and_then(|own| own[0].group());
    let mark = if event.is_nominal_assumed { "* " } else { "" };
    let at_least = if event.is_cut_off() { "≥ " } else { "" };
    let phases: Vec<String> = event.phases.iter().map(ToString::to_string).collect();
    let itic = Cell::text(event.itic.map(|itic| itic.to_string()).unwrap_or_default());
    let instrument = wording::instrument(event.instrument.as_deref(), event.location.as_deref());
    vec![
        Cell::text(
            event.start.map_or_else(|| format!("at {} s", wording::number(event.offset)), time),
        )
        .with_class("time"),
        Cell::text(if names.instruments { &instrument } else { "" }),
        Cell::text(event.kind.to_string()),
        Cell::figure(event.magnitude_percent.map(|percent| format!("{mark}{percent:.1} %"))),
        Cell::figure(
            event.duration.map(|seconds| format!("{at_least}{}", wording::duration(seconds))),
        ),
        Cell::text(phases.join(" ")),
        if event.itic == Some(Tolerance::Outside) { itic.with_class("urgent") } else { itic },
        Cell::text(group.map_or("", |group| group.name())),
        Cell::text(if names.files { event.file() } else { "" }),
        Cell::text(event.observation_ids().join(", ")),
    ]
}

fn details<'a>(event: &'a Event, captures: &Captures<'a>) -> Result<String> {
    let evidence = match event.evidence {
        Evidence::Waveform => "the waveforms",
        Evidence::Rms => "the recorded RMS values",
        Evidence::Log => "the instrument's log",
        _ => "the instrument's own figures",
    };
    let mut html = Facts::default()
        .with("Found from", evidence)
        .with(
            "Taken as 100 %",
            event.nominal.map(|volts| wording::number(volts) + " V").unwrap_or_default(),
        )
        .into_html();
    if !event.notes.is_empty() {
        html += &note(&(wording::heading_case(&event.notes.join("; ")) + "."));
    }
    let ids = event.observations.iter().filter(|_| event.evidence != Evidence::Log);
    let shown: Vec<_> =
        ids.filter_map(|own| captures.get(&(own.input, own.group.as_deref()))).collect();
    for channels in shown.iter().take(MOST_CAPTURES) {
        if let Some(group) = channels[0].group().filter(|_| shown.len() > 1) {
            html += &format!("<h3>{} ({})</h3>", escape(group.name()), escape(group.id()));
        }
        html += &capture::details(channels, Some(Onset(event.start, event.offset)))?;
    }
    if let more @ 1.. = shown.len().saturating_sub(MOST_CAPTURES) {
        html += &note(&format!("Not drawn: {}.", wording::counted(more, "more capture")));
    }
    Ok(html)
}

/// The captures that belong to no event: snapshots by the clock, or those without voltages.
pub(super) fn list_others(
    page: &mut Page,
    captures: &Captures,
    subjects: &[&Subject],
) -> Result<()> {
    let mut captures: Vec<_> = captures.iter().collect();
    captures.sort_by_key(|(key, channels)| (channels[0].start().map(Timestamp::utc_nanos), **key));
    let table = Table::new(&captures, "capture", &["Start", "Observation", "File", "Id"]);
    let table = Table { open: usize::from(captures.len() == 1), ..table };
    let cells = |((input, id), channels): &(&(usize, Option<&str>), &Vec<&Channel>)| {
        Ok(vec![
            Cell::text(channels[0].start().map_or("undated".into(), time)).with_class("time"),
            Cell::text(channels[0].group().map_or("", |group| group.name())),
            Cell::text(if subjects.len() > 1 { subjects[*input].short_name() } else { "" }),
            Cell::text(id.unwrap_or_default()),
        ])
    };
    table.add_with_details(page, cells, |(_, channels)| capture::details(channels, None))
}
