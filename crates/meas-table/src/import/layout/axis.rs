//! The x axis of a table with a column per channel.

use meas_core::{Axis, Error, Hint, Result, SampleType, Series, Setting, Timestamp, Warning};

use super::{milliseconds, parts::named_axis, start, x_column};
use crate::import::{
    clock::{self, Clock},
    date::{NANOS_PER_DAY, TimeOfDay},
    heading::{Heading, is_time_name},
    options::ImportOptions,
    spacing::{self, Fit},
    table::{Column, Data, Table, blocks, in_all, quoted},
    trend::Trend,
    unit::seconds_per,
};

pub(super) struct SharedAxis<'a> {
    pub(super) x: Axis,
    pub(super) start: Option<Timestamp>,
    /// The columns that it does not use.
    pub(super) others: Vec<&'a Column>,
}

pub(super) fn find<'a>(
    table: &'a Table<'a>,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Result<SharedAxis<'a>> {
    let Some(index) = x_column::choose(table, options, warnings)? else {
        let values = Series::uniform(0.0, options.step.unwrap_or(1.0), table.rows);
        let x = if options.step.is_some() { Axis::time(values) } else { Axis::new("", values) };
        let start = options.start.or(start::of_elapsed(table, &x, options, warnings)?);
        return Ok(SharedAxis { x, start, others: table.columns.iter().collect() });
    };
    let column = &table.columns[index];
    let mut others: Vec<&Column> =
        table.columns.iter().filter(|c| c.number != column.number).collect();
    if index > 0 && options.x_column.is_none() && x_column::is_row_numbers(others[0])? {
        others.remove(0);
    }
    let (x, start, fit) = if let Data::Numbers(_) = column.data {
        let (x, start, fit) = from_numbers(table, column, warnings)?;
        let start = match options.start.or(start) {
            None => start::of_elapsed(table, &x, options, warnings)?,
            start => start,
        };
        (x, start, fit)
    } else if let Some(clock) = Clock::of(table, index, options.date_order, warnings)? {
        others.retain(|other| !clock.uses(other));
        let (seconds, start) = from_clock(table, &clock, column.about.start)?;
        let seconds = milliseconds::add(table, seconds, &mut others)?;
        (Axis::time(seconds), options.start.or(start), Fit::Exact)
    } else if clock::has_times_of_day(column)? {
        let midnight = options.start.or_else(|| start::of_day(table, options, warnings));
        let (seconds, start) = from_times_of_day(table, column, midnight)?;
        let seconds = milliseconds::add(table, seconds, &mut others)?;
        (Axis::time(seconds), start, Fit::Exact)
    } else {
        let (row, text) = clock::first_filled(table, column)?.unwrap_or_default();
        let error = clock::expected("a number or a date", table, column, row, &text);
        let hint = if others.is_empty() {
            Hint::Choose(Setting::Separator, "says what parts the columns")
        } else {
            Hint::Choose(Setting::XColumn, "chooses another column as x")
        };
        return Err(Error::invalid(error).with_hint(hint));
    };
    let values = spacing::simplified(x.values().clone(), fit)?;
    let x = x.with_values(values);
    // In our tables of events and segments, x starts again with each.
    let restarts = others.first().is_some_and(|next| matches!(next.name(), "event" | "z"));
    warn_of_disorder(table, &x, x.seconds_per_unit().is_some() && !restarts, warnings)?;
    if options.x_column.is_none() && x.seconds_per_unit().is_none() && !restarts {
        warnings.extend(overlooked_time(column, &others)?);
    }
    Ok(SharedAxis { x, start, others })
}

fn overlooked_time(x: &Column, others: &[&Column]) -> Result<Option<Warning>> {
    for other in others {
        let name = quoted(other.name());
        let doubt = if clock::has_dates(other)? {
            format!("the dates of column {name} are texts")
        } else if (clock::has_times_of_day(other)? || x_column::is_rising_time(other)?)
            && !Trend::of(x)?.is_some_and(|trend| trend.rises)
        {
            format!("the times of column {name} are a channel")
        } else {
            continue;
        };
        let warning = format!("the first column, {}, is x, and {doubt}", quoted(x.name()));
        return Ok(Some(
            Warning::new(warning).with_hint(Hint::Choose(Setting::XColumn, "chooses")),
        ));
    }
    Ok(None)
}

fn from_numbers(
    table: &Table,
    column: &Column,
    warnings: &mut Vec<Warning>,
) -> Result<(Axis, Option<Timestamp>, Fit)> {
    let numbers = column.only_numbers()?;
    let (mut heading, mut start) = (column.about.heading.clone(), column.about.start);
    if let Some((name, since)) = column.name().rsplit_once(" since ")
        && let Ok(since) = since.parse()
    {
        (heading.name, start) = (name.to_owned(), Some(since));
    }
    let is_ours = heading.name != column.name() || !table.exported.is_empty();
    if heading.unit.is_empty() && !is_ours && start.is_none() {
        warnings.extend(supply_time_unit(&mut heading));
    }
    let fit = if is_ours || (start.is_some() && numbers.rounding == 0.0) {
        Fit::Exact
    } else {
        Fit::Rounded(numbers.rounding)
    };
    Ok((named_axis(&heading, numbers.values()), start, fit))
}

/// Reads the unit of `time_ms`, and takes a bare `time` for seconds.
fn supply_time_unit(heading: &mut Heading) -> Option<Warning> {
    if let Some(unit) = x_column::unit_named(heading) {
        *heading = Heading::new("time", unit);
        return None;
    }
    let name = quoted(&heading.name);
    match heading.name.rsplit_once(['_', ' ', '/']) {
        Some((name, unit)) if is_time_name(name) && seconds_per(unit).is_some() => {
            *heading = Heading::new(name, unit);
            None
        }
        _ if is_time_name(&heading.name) => {
            heading.unit = "s".to_owned();
            Some(Warning::new(format!(
                "column {name} has plain numbers and no unit, so they are read as seconds and not as dates; \
                 a heading such as \"time [ms]\" states the unit"
            )))
        }
        _ => matches!(heading.key().as_str(), "date" | "datetime" | "datum").then(|| {
            Warning::new(format!("column {name} has plain numbers, which are not read as dates"))
        }),
    }
}

/// Seconds from the stated start, or else from the first time.
fn from_clock(
    table: &Table,
    clock: &Clock,
    stated: Option<Timestamp>,
) -> Result<(Series, Option<Timestamp>)> {
    let (mut seconds, mut start) = (table.spool.buffer(), stated);
    for rows in blocks(0..table.rows) {
        for (row, time) in rows.clone().zip(clock.read(rows)?) {
            let Some(time) = time else {
                seconds.push(&f64::NAN.to_le_bytes())?;
                continue;
            };
            let start: Timestamp = *start.get_or_insert(time);
            if stated.is_none() && start.utc_offset().is_some() != time.utc_offset().is_some() {
                return Err(Error::damaged(format!(
                    "{}: only one of the times {start} and {time} has a zone",
                    (table.place)(row)
                )));
            }
            seconds.push(&time.seconds_since(start).to_le_bytes())?;
        }
    }
    Ok((seconds.finish(SampleType::F64), start))
}

/// Seconds from the first day's `midnight`, and that with its zone.
fn from_times_of_day(
    table: &Table,
    column: &Column,
    midnight: Option<Timestamp>,
) -> Result<(Series, Option<Timestamp>)> {
    let (mut seconds, mut previous, mut days) = (table.spool.buffer(), None, 0_i128);
    let of_heading = column.about.heading.utc_offset();
    let Heading { name, unit } = &column.about.heading;
    let format = format!("{name} {unit}").to_lowercase();
    let has_no_hours = format.contains("m:ss") && !format.contains("h:m");
    let mut zone = midnight.and_then(Timestamp::utc_offset);
    for rows in blocks(0..table.rows) {
        for (row, text) in rows.clone().zip(column.texts(rows)?) {
            if text.is_empty() {
                seconds.push(&f64::NAN.to_le_bytes())?;
                continue;
            }
            let expected = |what| clock::expected(what, table, column, row, &text);
            let time = if has_no_hours && text.matches(':').count() == 1 {
                TimeOfDay::parse_minutes(&text).ok_or_else(|| expected("minutes and seconds"))?
            } else {
                TimeOfDay::parse(&text).ok_or_else(|| expected(clock::TIME_OF_DAY))?
            };
            let offset = time.utc_offset.or(of_heading);
            let ahead = offset.map_or(0, |own| own - *zone.get_or_insert(own));
            let nanos = time.nanos - i64::from(ahead) * 1_000_000_000;
            if let Some((before, had_zone)) = previous.replace((nanos, offset.is_some())) {
                if had_zone != offset.is_some() {
                    return Err(expected("a zone with all times or with none"));
                }
                days += i128::from(before - nanos > NANOS_PER_DAY / 2);
            }
            let value = (days * i128::from(NANOS_PER_DAY) + i128::from(nanos)) as f64 / 1e9;
            seconds.push(&value.to_le_bytes())?;
        }
    }
    let start = midnight.map(|time| zone.and_then(|s| time.with_utc_offset(s)).unwrap_or(time));
    Ok((seconds.finish(SampleType::F64), start))
}

fn warn_of_disorder(
    table: &Table,
    x: &Axis,
    should_rise: bool,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    if x.values().as_uniform().is_some() {
        return Ok(());
    }
    let (mut missing, mut falling, mut previous) = ((0, 0), (0, 0), f64::NEG_INFINITY);
    let note = |(first, count): (u64, u64), row| (if count == 0 { row } else { first }, count + 1);
    for rows in blocks(0..table.rows) {
        for (row, value) in rows.clone().zip(x.values().slice(rows).to_vec()?) {
            if value.is_nan() {
                missing = note(missing, row);
            } else if std::mem::replace(&mut previous, value) > value && should_rise {
                falling = note(falling, row);
            }
        }
    }
    for ((row, count), what) in [(missing, "x is missing"), (falling, "the time goes backwards")] {
        if count > 0 {
            warnings.push(Warning::new(format!(
                "{}: {what}{}",
                (table.place)(row),
                in_all(count, "rows")
            )));
        }
    }
    Ok(())
}
