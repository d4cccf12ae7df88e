//! The x axis of a table with a column per channel.

use meas_core::{Axis, Error, Hint, Result, SampleType, Series, Setting, Timestamp, Warning};

use super::parts::named_axis;
use crate::import::{
    clock::{self, Clock},
    date::{NANOS_PER_DAY, TimeOfDay},
    heading::Heading,
    options::ImportOptions,
    spacing::{self, Fit},
    table::{Column, Data, Table, blocks, in_all, quoted},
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
    let Some(index) = x_index(table, options, warnings)? else {
        let values = Series::uniform(0.0, options.step.unwrap_or(1.0), table.rows);
        let x = if options.step.is_some() { Axis::time(values) } else { Axis::new("", values) };
        return Ok(SharedAxis { x, start: options.start, others: table.columns.iter().collect() });
    };
    let column = &table.columns[index];
    let mut others: Vec<&Column> =
        table.columns.iter().filter(|c| c.number != column.number).collect();
    let (x, start, fit) = if let Data::Numbers(_) = column.data {
        from_numbers(table, column, warnings)?
    } else if let Some(clock) = Clock::of(table, index, options.date_order, warnings)? {
        others.retain(|other| !clock.uses(other));
        let (seconds, start) = from_clock(table, &clock, column.about.start)?;
        (Axis::time(seconds), start, Fit::Exact)
    } else if clock::has_times_of_day(column)? {
        (Axis::time(from_times_of_day(table, column)?), None, Fit::Exact)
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
        warnings.extend(overlooked_dates(column, &others)?);
    }
    Ok(SharedAxis { x, start: options.start.or(start), others })
}

fn overlooked_dates(x: &Column, others: &[&Column]) -> Result<Option<Warning>> {
    for other in others {
        if clock::has_dates(other)? {
            return Ok(Some(
                Warning::new(format!(
                    "the first column, {}, is x, and the dates of column {} are texts",
                    quoted(x.name()),
                    quoted(other.name())
                ))
                .with_hint(Hint::Choose(Setting::XColumn, "chooses")),
            ));
        }
    }
    Ok(None)
}

fn x_index(
    table: &Table,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Option<usize>> {
    if let Some(step) = options.step.filter(|step| !(step.is_finite() && *step > 0.0)) {
        return Err(Error::invalid(format!("the step of x must be above 0, not {step}")));
    }
    let columns = &table.columns;
    let wanted = match (options.x_column.as_deref(), options.step) {
        (Some("none"), _) | (None, Some(_)) => return Ok(None),
        (Some(_), Some(_)) => {
            return Err(Error::invalid("both an x column and a step of x are given")
                .with_hint(Hint::Choose(Setting::XStep, "is for a table with no x column")));
        }
        (Some(wanted), None) => wanted,
        (None, None) => {
            if let [Column { data: Data::Numbers(_), .. }] = columns[..] {
                warnings.push(
                    Warning::new("the table has one column, so x counts its rows")
                        .with_hint(Hint::Choose(Setting::XStep, "gives the seconds between them")),
                );
                return Ok(None);
            }
            return Ok((!columns.is_empty()).then_some(0));
        }
    };
    let in_full = |column: &Column| format!("{} [{}]", column.name(), column.about.heading.unit);
    let found = (columns
        .iter()
        .position(|column| column.name() == wanted || in_full(column) == wanted))
    .or_else(|| columns.iter().position(|column| wanted.parse() == Ok(column.number)))
    .or_else(|| columns.iter().position(|column| column.name().eq_ignore_ascii_case(wanted)));
    found.map(Some).ok_or_else(|| {
        let names: Vec<String> =
            columns.iter().take(12).map(|column| quoted(column.name())).collect();
        let more = if columns.len() > names.len() { ", ..." } else { "" };
        Error::invalid(format!("{wanted:?} is none of the columns {}{more}", names.join(", ")))
            .with_hint(Hint::Choose(Setting::XColumn, "takes a name, or a number from 1"))
    })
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
    let is_ours = start.is_some() || !table.exported.is_empty();
    if heading.unit.is_empty() && !is_ours {
        warnings.extend(supply_time_unit(&mut heading));
    }
    let fit = if is_ours { Fit::Exact } else { Fit::Rounded(numbers.rounding) };
    Ok((named_axis(&heading, numbers.values()), start, fit))
}

/// Reads the unit of `time_ms`, and takes a bare `time` for seconds.
fn supply_time_unit(heading: &mut Heading) -> Option<Warning> {
    let is_time = |name: &str| {
        matches!(name.to_lowercase().as_str(), "t" | "time" | "zeit" | "timestamp" | "elapsed")
    };
    let is_unit =
        |unit: &str| Axis::new(unit.to_owned(), Series::missing(0)).seconds_per_unit().is_some();
    let name = quoted(&heading.name);
    match heading.name.rsplit_once(['_', ' ', '/']) {
        Some((name, unit)) if is_time(name) && is_unit(unit) => {
            *heading = Heading::new(name, unit);
            None
        }
        _ if is_time(&heading.name) => {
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

/// Seconds from the first day's midnight.
fn from_times_of_day(table: &Table, column: &Column) -> Result<Series> {
    let (mut seconds, mut previous, mut days) = (table.spool.buffer(), 0, 0_i128);
    for rows in blocks(0..table.rows) {
        for (row, text) in rows.clone().zip(column.texts(rows)?) {
            let value = match TimeOfDay::parse(&text) {
                Some(TimeOfDay { nanos, .. }) => {
                    days += i128::from(previous - nanos > NANOS_PER_DAY / 2);
                    previous = nanos;
                    (days * i128::from(NANOS_PER_DAY) + i128::from(nanos)) as f64 / 1e9
                }
                None if text.is_empty() => f64::NAN,
                None => return Err(clock::expected("a time of day", table, column, row, &text)),
            };
            seconds.push(&value.to_le_bytes())?;
        }
    }
    Ok(seconds.finish(SampleType::F64))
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
