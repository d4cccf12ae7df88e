//! A row per value, with each channel's rows together.

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
    sync::Arc,
};

use meas_core::{
    Channel, Error, Event, Group, Limit, Limits, Result, Series, Timestamp, Warning,
    meaning::{Meaning, Phase, Quantity},
};

use super::parts::{Role, described, named_axis};
use crate::import::{
    clock::{self, Clock},
    heading::Heading,
    options::ImportOptions,
    spacing::{self, Fit},
    table::{Column, Data, Description, Export, Table, blocks, quoted},
};

const COLUMNS: [&str; 7] = ["file", "group", "channel", "unit", "x", "time", "value"];
/// The keys of the columns that may follow those.
const DESCRIBING_COLUMNS: [&str; 3] = ["phase", "quantity", "harmonicorder"];
/// Times are often rounded or cut to microseconds, by us on request and by tools that pass them on.
const ROUNDING_SECONDS: f64 = 2e-6;
const TIME_COLUMN: usize = 5;
const TIME_UNITS: [(&str, f64); 7] = [
    ("s", 1.0),
    ("ms", 1e-3),
    ("µs", 1e-6),
    ("ns", 1e-9),
    ("min", 60.0),
    ("h", 3600.0),
    ("d", 86_400.0),
];

pub(super) fn recognises(headings: &[&Heading]) -> bool {
    let keys = || headings.iter().map(|heading| heading.key());
    keys().eq(COLUMNS) || keys().eq(COLUMNS.into_iter().chain(DESCRIBING_COLUMNS))
}

pub(super) fn role(key: &str) -> Role {
    if matches!(key, "x" | "value") { Role::Number } else { Role::Text }
}

/// The rows of one channel.
struct Run {
    /// File, group, channel and unit.
    labels: [String; 4],
    rows: Range<u64>,
}

pub(super) fn channels(
    table: &Table,
    options: &ImportOptions,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Channel>> {
    let is_named = table.columns.iter().all(|column| !column.name().is_empty());
    let (true, [file, group, channel, unit, x, _, value, describing @ ..]) =
        (is_named, &table.columns[..])
    else {
        return Err(Error::damaged("a table with a row per value has a column with no name"));
    };
    let all_x = x.only_numbers()?.values();
    warnings.extend(value.loss());
    let Data::Numbers(values) = &value.data else {
        return value.only_numbers().map(|_| Vec::new());
    };
    let values = values.values();
    let clock = clock::required(table, TIME_COLUMN, options.date_order, warnings)?;
    let runs = runs(table, [file, group, channel, unit], limits)?;
    warnings.extend(scattering(table, &runs));
    let has_several_files = runs.iter().any(|run| run.labels[0] != runs[0].labels[0]);
    let exported = exported_by_labels(table);

    let mut groups = HashMap::new();
    let mut channels = Vec::new();
    for Run { labels: [file, group, name, unit], rows } in &runs {
        let known = exported.get(&(group, name)).copied().flatten();
        let mut about = known.cloned().unwrap_or_else(|| {
            // The second part of a complex channel has the axis of the first.
            let first = name.strip_suffix(".imaginary").or(name.strip_suffix(".phase"));
            let first = first.and_then(|first| *exported.get(&(group, &first.to_owned()))?);
            Description {
                heading: Heading::new(name, ""),
                group: first.map_or(group, |first| &first.group).clone(),
                start: first.and_then(|first| first.start),
                export: first.and_then(|first| first.export.clone()),
                ..Description::default()
            }
        });
        about.heading.unit.clone_from(unit);
        let x = spacing::simplified(all_x.slice(rows.clone()), Fit::Exact)?;
        let channel = Channel::new(
            channels.len().to_string(),
            &about.heading.name,
            values.slice(rows.clone()),
        );
        let timing = Timing { clock: clock.as_ref(), rows: rows.clone(), x };
        let mut channel = described(channel, &about).with_kind(about.kind);
        if let [phase, quantity, order] = describing {
            let stated = meaning_at(table, rows.start, [phase, quantity, order])?;
            let meaning = stated.or(channel.meaning().into_owned());
            channel = channel.with_meaning(meaning);
        }
        let channel = timing.apply(channel, &about, options, limits, warnings)?;

        let group_name = if group.is_empty() && has_several_files { file } else { &about.group };
        let next_id = groups.len().to_string();
        let group = (!group_name.is_empty()).then(|| {
            let new = || Arc::new(Group::new(next_id, group_name).with_start(channel.start()));
            Arc::clone(groups.entry((file, group)).or_insert_with(new))
        });
        channels.push(channel.with_group(group));
    }
    Ok(channels)
}

/// What the describing columns say in a channel's first row.
fn meaning_at(table: &Table, row: u64, [phase, quantity, order]: [&Column; 3]) -> Result<Meaning> {
    let cell = |column: &Column| -> Result<Option<String>> {
        Ok(column.texts(row..row + 1)?.pop().filter(|text| !text.is_empty()))
    };
    // pandas makes floats of whole numbers that have gaps.
    let whole = |text: String| {
        let number = text.strip_suffix(".0").unwrap_or(&text).parse::<i64>();
        number.map_err(|_| clock::expected("a whole number", table, order, row, &text))
    };
    Ok(Meaning::default()
        .with_phase(cell(phase)?.map(Phase::from_label))
        .with_quantity(cell(quantity)?.map(Quantity::from_label))
        .with_harmonic_order(cell(order)?.map(whole).transpose()?))
}

fn runs(table: &Table, columns: [&Column; 4], limits: &Limits) -> Result<Vec<Run>> {
    let mut runs: Vec<Run> = Vec::new();
    let (mut labels, mut ends) = (<[String; 4]>::default(), [0; 4]);
    let mut row = 0;
    while row < table.rows {
        for ((column, label), end) in columns.iter().zip(&mut labels).zip(&mut ends) {
            if *end == row {
                (*label, *end) = match &column.data {
                    Data::Texts(texts) => texts.run_at(row)?,
                    _ => (column.texts(row..row + 1)?.concat(), row + 1),
                };
            }
        }
        let end = ends.into_iter().fold(table.rows, u64::min);
        match runs.last_mut() {
            Some(last) if last.labels == labels => last.rows.end = end,
            _ => runs.push(Run { labels: labels.clone(), rows: row..end }),
        }
        limits.check(Limit::Channels, runs.len() as u64)?;
        row = end;
    }
    Ok(runs)
}

fn scattering(table: &Table, runs: &[Run]) -> Option<Warning> {
    let mut seen = HashSet::new();
    let again = runs.iter().find(|run| !seen.insert(&run.labels))?;
    Some(Warning::new(format!(
        "{}: channel {} begins again and is read as another one; sort the table by file, group \
         and channel to join the parts",
        (table.place)(again.rows.start),
        quoted(&again.labels[2])
    )))
}

/// `None` stands for labels that several channels bear.
fn exported_by_labels<'a>(
    table: &'a Table,
) -> HashMap<(&'a String, &'a String), Option<&'a Description>> {
    let mut exported = HashMap::new();
    for about in &table.exported {
        if let Some((group, channel)) = about.export.as_ref().map(|export| &export.labels) {
            exported.entry((group, channel)).and_modify(|own| *own = None).or_insert(Some(about));
        }
    }
    exported
}

/// Gives each origin the digits and the zone of the start that the metadata have for it, unless the
/// rows say another time.
fn restore_starts(origins: &mut [(u64, Timestamp)], start: Option<Timestamp>, events: &[Event]) {
    for (position, origin) in origins {
        let event = events.get(events.partition_point(|event| event.range().end <= *position));
        let mut stated = event.and_then(Event::start).into_iter().chain(start);
        if let Some(exact) = stated.find(|one| one.seconds_since(*origin).abs() <= ROUNDING_SECONDS)
        {
            *origin = exact;
        }
    }
}

/// The unit in which the step of x between two points is as long as that of the clock.
fn time_unit(points: &[(f64, Timestamp)]) -> Option<(&'static str, f64)> {
    let [(first_x, first_time), (x, time)] = *points else { return None };
    let ratio = time.seconds_since(first_time) / (x - first_x);
    TIME_UNITS.into_iter().find(|(_, seconds)| (0.5..2.0).contains(&(ratio / seconds)))
}

/// A channel's x values and clock times, from which its start and its events follow.
struct Timing<'a> {
    clock: Option<&'a Clock<'a>>,
    rows: Range<u64>,
    x: Series,
}

impl Timing<'_> {
    fn apply(
        &self,
        channel: Channel,
        about: &Description,
        options: &ImportOptions,
        limits: &Limits,
        warnings: &mut Vec<Warning>,
    ) -> Result<Channel> {
        let heading = match &about.export {
            Some(export) => self.exported_x(export)?,
            None => Heading::new("", self.x_unit(options)?),
        };
        let axis = named_axis(&heading, self.x.clone());
        let zone = about.start.and_then(Timestamp::utc_offset);
        let mut origins = self.origins(axis.seconds_per_unit().unwrap_or(0.0), zone, limits)?;
        let exported = about.export.as_ref().map_or(&[][..], |export| &export.events);
        let has_no_times = origins.is_empty() && !exported.is_empty();
        let is_whole = about.export.as_ref().is_some_and(|export| export.len == self.x.len());
        if has_no_times && is_whole {
            return Ok(channel.with_x(axis).with_start(about.start).with_events(exported.to_vec()));
        }
        restore_starts(&mut origins, about.start, exported);
        let first = origins.first().map(|(_, origin)| *origin);
        let channel = channel.with_x(axis);
        if origins.len() <= 1 {
            return Ok(channel.with_start(first.or(about.start).or(options.start)));
        }
        if origins.len() as u64 * 2 > self.x.len() && about.export.is_none() {
            let name = quoted(channel.name());
            warnings.push(Warning::new(format!(
                "the times of channel {name} do not follow its x, so each is kept as an event"
            )));
        }
        let ends = origins.iter().skip(1).map(|(at, _)| *at).chain([self.x.len()]);
        let events =
            origins.iter().zip(ends).map(|((at, origin), end)| Event::new(*at..end, Some(*origin)));
        Ok(channel.with_start(about.start.or(first)).with_events(events.collect()))
    }

    /// The x that the metadata name, unless the rows show it to be in another unit of time since.
    fn exported_x(&self, export: &Export) -> Result<Heading> {
        let stated = named_axis(&export.x, self.x.clone()).seconds_per_unit();
        let points = self.first_points()?;
        if let (Some(stated), &[(first_x, first_time), (x, time)]) = (stated, &points[..])
            && export.events.is_empty()
            && (time.seconds_since(first_time) - (x - first_x) * stated).abs() > ROUNDING_SECONDS
            && let Some((unit, seconds)) = time_unit(&points)
            && seconds != stated
        {
            return Ok(Heading::new(&export.x.name, unit));
        }
        Ok(export.x.clone())
    }

    fn x_unit(&self, options: &ImportOptions) -> Result<&'static str> {
        Ok(match &self.first_points()?[..] {
            [] if options.start.is_none() => "",
            [] | [_] => "s",
            points => time_unit(points).map_or("", |(unit, _)| unit),
        })
    }

    /// The first x that has a clock time, and if there is one, the next that differs from it.
    fn first_points(&self) -> Result<Vec<(f64, Timestamp)>> {
        let head = self.rows.start..self.rows.end.min(self.rows.start + 64);
        let times = self.clock.map_or(Ok(Vec::new()), |clock| clock.read(head))?;
        let mut points = (self.x.slice(0..64).to_vec()?.into_iter().zip(times))
            .filter_map(|(x, time)| Some((x, time?)).filter(|_| x.is_finite()));
        let Some(first) = points.next() else { return Ok(Vec::new()) };
        Ok([first].into_iter().chain(points.find(|(x, _)| *x != first.0)).collect())
    }

    /// Each position at which the time that x counts from changes, with that time.
    fn origins(
        &self,
        seconds_per_x: f64,
        zone: Option<i32>,
        limits: &Limits,
    ) -> Result<Vec<(u64, Timestamp)>> {
        let mut origins: Vec<(u64, Timestamp)> = Vec::new();
        let Some(clock) = self.clock else { return Ok(origins) };
        for block in blocks(0..self.x.len()) {
            let times = clock.read(self.rows.start + block.start..self.rows.start + block.end)?;
            for ((at, x), time) in block.clone().zip(self.x.slice(block).to_vec()?).zip(times) {
                let seconds = x * seconds_per_x;
                let Some(origin) = time.and_then(|time| time.add_seconds(-seconds)) else {
                    continue;
                };
                let origin = match (origin.utc_offset(), zone) {
                    (None, Some(zone)) => origin.with_utc_offset(zone).unwrap_or(origin),
                    _ => origin,
                };
                let tolerance = ROUNDING_SECONDS + seconds.abs() * 1e-13;
                match origins.last() {
                    Some((_, last)) if origin.seconds_since(*last).abs() <= tolerance => {}
                    Some(_) => origins.push((at, origin)),
                    None => origins.push((0, origin)),
                }
            }
            limits.check(Limit::Elements, origins.len() as u64)?;
        }
        Ok(origins)
    }
}
