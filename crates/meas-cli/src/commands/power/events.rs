//! `meas events`.

use std::{
    io::{self, Write},
    path::Path,
};

use meas_convert::Failure;
use meas_core::{
    Setting, Timestamp, Warning,
    figures::{counted, number, rounded},
};
use meas_power::{Event, Kind, Survey};

use super::{footnotes::Footnotes, survey::Surveyed};
use crate::{
    args::EventsArgs,
    console::Finished,
    grid::{self, Row},
};

pub(crate) fn run(args: &EventsArgs, given: Vec<Setting>) -> Finished {
    let options = args.survey.supply.options().with_aggregate(args.window.aggregate);
    let survey = Survey::new(&options).map_err(Failure::of_request)?.without_trends();
    let surveyed = Surveyed::read(&args.survey, survey, given)?;
    let mut events = surveyed.survey.events();
    if !surveyed.survey.can_show_events() {
        events.warnings.push(Warning::new(meas_power::rows::NOTHING_TO_SHOW_EVENTS));
    }
    surveyed.give(&events.rows, &events.warnings, |out| print(out, &events.rows))
}

fn print(out: &mut dyn Write, events: &[Event]) -> io::Result<()> {
    let kinds = [Kind::Interruption, Kind::Sag, Kind::Swell, Kind::Other, Kind::Unknown];
    let counts = kinds.into_iter().filter_map(|kind| {
        let count = events.iter().filter(|event| event.kind == kind).count();
        (count > 0).then(|| match kind {
            Kind::Other | Kind::Unknown => format!("{count} {kind}"),
            _ => counted(count, &kind.to_string()),
        })
    });
    if events.is_empty() {
        return writeln!(out, "no events");
    }
    writeln!(
        out,
        "{}: {}\n",
        counted(events.len(), "event"),
        counts.collect::<Vec<_>>().join(", ")
    )?;

    let has_several_places = events.iter().any(|event| event.location != events[0].location);
    let mut footnotes = Footnotes::default();
    let mut rows = Vec::new();
    for event in events {
        let at_least = if event.is_cut_off() { "≥ " } else { "" };
        let phases: Vec<String> = event.phases.iter().map(ToString::to_string).collect();
        rows.push(Row::from_iter([
            event
                .start
                .map_or_else(|| format!("at {} s", number(event.offset)), to_the_millisecond),
            event.instrument.clone().unwrap_or_default(),
            event.location.clone().filter(|_| has_several_places).unwrap_or_default(),
            event.kind.to_string(),
            event.magnitude_percent.map(|percent| format!("{percent:.1} %")).unwrap_or_default(),
            event
                .duration
                .map(|seconds| format!("{at_least}{} s", rounded(seconds, 3)))
                .unwrap_or_default(),
            phases.join(" "),
            event.itic.map(|itic| itic.to_string()).unwrap_or_default(),
            Path::new(event.file()).file_name().unwrap_or_default().to_string_lossy().into_owned(),
            event.observation_ids().join(" "),
            footnotes.cell(&event.notes),
        ]));
    }
    let headings = [
        "start",
        "instrument",
        "location",
        "kind",
        ">magnitude",
        ">duration",
        "phases",
        "ITIC",
        "file",
        "observations",
        "notes",
    ];
    grid::print(out, &headings, &rows)?;
    footnotes.print(out)?;
    if events.iter().any(Event::is_cut_off) {
        writeln!(out, "  ≥: the recording begins or ends during the event")?;
    }
    Ok(())
}

fn to_the_millisecond(time: Timestamp) -> String {
    let time = time.add_seconds(0.0005).unwrap_or(time);
    let (whole, clock) = (time.to_string(), time.without_zone().to_string());
    let seconds = clock.split('.').next().unwrap_or_default().replace('T', " ");
    format!("{seconds}.{:03}{}", time.civil().nanosecond / 1_000_000, &whole[clock.len()..])
}
