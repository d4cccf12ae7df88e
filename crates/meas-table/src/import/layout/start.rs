//! The start that the settings above a table give to its x.

use meas_core::{Axis, Result, Timestamp, Warning};

use crate::import::{
    clock,
    date::{Date, TimeOfDay},
    date_order,
    options::ImportOptions,
    settings,
    table::Table,
};

/// Settings that may have a date with a time, or one of the two. The surest come first.
const KEYS: [&str; 14] = [
    "triggertime",
    "trigtime",
    "starttime",
    "startdate",
    "startdatetime",
    "start",
    "started",
    "startzeit",
    "datetime",
    "date/time",
    "date",
    "datum",
    "time",
    "zeit",
];

/// For an x that counts from about zero: the time that the settings state, if it has a time of day.
pub(super) fn of_elapsed(
    table: &Table,
    x: &Axis,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Timestamp>> {
    let Some(text) = stated_text(table, options) else { return Ok(None) };
    let has_time = Date::parse(&text).is_some_and(|date| date.time.is_some());
    if !has_time || x.seconds_per_unit().is_none() || table.rows == 0 {
        return Ok(None);
    }
    // Unix times and seconds since midnight have a zero of their own.
    let (first, last) = (x.values().get(0)?, x.values().get(table.rows - 1)?);
    Ok(if first <= last - first { parse(table, &text, options, warnings) } else { None })
}

/// For an x of times of day: the midnight of the date that the settings state.
pub(super) fn of_day(
    table: &Table,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Option<Timestamp> {
    let time = parse(table, &stated_text(table, options)?, options, warnings)?;
    let day = time.civil();
    let midnight = Timestamp::from_civil(day.year, day.month, day.day, 0, 0, 0.0)?;
    time.utc_offset().map_or(Some(midnight), |offset| midnight.with_utc_offset(offset))
}

/// The first date among the settings, joined with the first time of day if it has none.
fn stated_text(table: &Table, options: &ImportOptions) -> Option<String> {
    if options.start.is_some() || !table.exported.is_empty() {
        return None;
    }
    let texts = || KEYS.iter().filter_map(|key| settings::find(&table.properties, &[key]));
    let (text, date) = texts().find_map(|text| Some((text, Date::parse(text)?)))?;
    match texts().find(|text| TimeOfDay::parse(text).is_some()) {
        Some(time) if date.time.is_none() => Some(format!("{text} {time}")),
        _ => Some(text.to_owned()),
    }
}

/// The values are right without a start, so a date that is not settled only costs the start.
fn parse(
    table: &Table,
    text: &str,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Option<Timestamp> {
    match clock::stated(text, options.date_order) {
        Ok(time) => {
            if options.date_order.is_none() {
                warnings.extend(date_order::guess_warning(text, None));
            }
            let zone = time?.utc_offset().or(settings::utc_offset(&table.properties));
            zone.map_or(time, |offset| time?.with_utc_offset(offset))
        }
        Err(error) => {
            let mut warning = Warning::new(format!(
                "the start {text:?} may have the day or the month first, and is not used"
            ));
            for hint in error.hints() {
                warning = warning.with_hint(hint);
            }
            warnings.push(warning);
            None
        }
    }
}
