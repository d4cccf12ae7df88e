//! Chooses the x column of a table with a column per channel.

use meas_core::{Error, Hint, Result, Setting, Warning};

use crate::import::{
    clock,
    heading::{Heading, is_time_name},
    options::ImportOptions,
    table::{Column, Data, Table, quoted},
    trend::Trend,
    unit::seconds_per,
};

/// Its position, or `None` if x is to count the rows.
pub(super) fn choose(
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
            if columns.is_empty() {
                return Ok(None);
            }
            let first = time_after_row_numbers(table)?.unwrap_or(0);
            return Ok(Some(first + usize::from(has_date_after_time(&columns[first..])?)));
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

/// The position of the time column, if the first column only numbers the rows.
fn time_after_row_numbers(table: &Table) -> Result<Option<usize>> {
    let [first, second, ..] = &table.columns[..] else { return Ok(None) };
    let heading = &first.about.heading;
    let is_ours = !table.exported.is_empty()
        || first.name() == "x"
        || first.name().contains(" since ")
        || matches!(second.name(), "event" | "z");
    if is_ours || !heading.unit.is_empty() || heading.is_time() {
        return Ok(None);
    }
    // Rows that were filtered out leave gaps in a column that is known to number them.
    let is_known = first.is_unnamed() || heading.names_rows();
    let numbers_rows = Trend::of(first)?.is_some_and(|trend| {
        if is_known { trend.is_whole && trend.rises } else { trend.counts && table.rows > 1 }
    });
    if !numbers_rows {
        return Ok(None);
    }
    for (index, column) in table.columns.iter().enumerate().skip(1) {
        // Beside known row numbers, a time with a gap or a fault in it is still the time.
        let is_named =
            is_known && is_time_name(column.name()) && may_be_time(&column.about.heading);
        let has_times = is_named
            || clock::has_dates(column)?
            || clock::has_times_of_day(column)?
            || is_rising_time(column)?;
        if has_times {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// Whether a column has numbers that rise, under a name such as `Relative Time` or `millis`.
pub(super) fn is_rising_time(column: &Column) -> Result<bool> {
    let heading = &column.about.heading;
    let last_word = heading.name.rsplit([' ', '_']).next().unwrap_or_default();
    let is_time = heading.is_time()
        || (heading.unit.is_empty() && last_word.len() > 1 && is_time_name(last_word))
        || (heading.unit.is_empty() && unit_named(heading).is_some());
    Ok(is_time && may_be_time(heading) && Trend::of(column)?.is_some_and(|trend| trend.rises))
}

/// Beside other columns, `T` and `t [°C]` are temperatures.
fn may_be_time(heading: &Heading) -> bool {
    let first_word = heading.name.split(|c: char| !c.is_alphabetic()).next();
    seconds_per(&heading.unit).is_some()
        || !(first_word == Some("T") || (first_word == Some("t") && !heading.unit.is_empty()))
}

/// Whether the table begins with the time of day, and has its date next.
fn has_date_after_time(columns: &[Column]) -> Result<bool> {
    let [first, second, ..] = columns else { return Ok(false) };
    Ok(clock::has_times_of_day(first)? && clock::has_days(second)?)
}

/// The unit of time that a column has for its name.
pub(super) fn unit_named(heading: &Heading) -> Option<&'static str> {
    match heading.key().as_str() {
        "second" | "seconds" | "sec" | "secs" => Some("s"),
        "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => Some("ms"),
        _ => None,
    }
}

/// Whether a column says nothing but which row is which, so that nothing is lost without it.
pub(super) fn is_row_numbers(column: &Column) -> Result<bool> {
    let is_known = column.is_unnamed() || column.about.heading.names_rows();
    let is_plain = |trend: Trend| trend.counts && (trend.first == 0.0 || trend.first == 1.0);
    Ok(column.number == 1 && is_known && Trend::of(column)?.is_some_and(is_plain))
}
