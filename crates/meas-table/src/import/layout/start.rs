//! The start that the settings above a table give to its x.

use meas_core::{Axis, Hint, Result, Setting, Timestamp, Warning};

use crate::import::{
    clock,
    date::{Date, TimeOfDay},
    date_order,
    options::ImportOptions,
    settings,
    table::Table,
};

// Settings that may have a date with a time, or one of the two. The surest come first.
const TRIGGERS: &[&str] = &["triggertime", "trigtime"];
const STARTS: &[&str] =
    &["starttime", "startdate", "startdatetime", "start", "started", "startzeit"];
const OTHERS: &[&str] = &["datetime", "date/time", "date", "datum", "time", "zeit"];
const ALL: &[&[&str]] = &[TRIGGERS, STARTS, OTHERS];

/// For an x that counts from about zero: the time that the settings state, if it has a time of day.
pub(super) fn of_elapsed(
    table: &Table,
    x: &Axis,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Timestamp>> {
    let dated =
        |keys: &[&[&str]]| stated_text(table, keys, options).filter(|text| has_both_parts(text));
    let Some(mut text) = dated(ALL) else { return Ok(None) };
    if x.seconds_per_unit().is_none() || table.rows == 0 {
        return Ok(None);
    }
    // Unix times and seconds since midnight have a zero of their own.
    let (first, last) = (x.values().get(0)?, x.values().get(table.rows - 1)?);
    let is_elapsed = first <= last - first;
    if !is_elapsed {
        return Ok(None);
    }
    let time_among = |keys: &[&str]| {
        let mut texts = keys.iter().filter_map(|key| settings::find(&table.properties, &[key]));
        texts.find(|text| has_both_parts(text) || TimeOfDay::parse(text).is_some())
    };
    if let (Some(trigger), Some(start)) = (time_among(TRIGGERS), time_among(STARTS))
        && trigger != start
    {
        // Only an x that counts from the trigger has values before zero.
        if first >= 0.0 {
            text = dated(&[STARTS, OTHERS]).unwrap_or(text);
        }
        if first >= 0.0 || !text.ends_with(trigger) {
            let message = format!(
                "x may count from the start {start:?} or from the trigger {trigger:?}, and is \
                 taken to count from {text:?}"
            );
            let hint = Hint::Choose(Setting::Start, "gives the time that x counts from");
            warnings.push(Warning::new(message).with_hint(hint));
        }
    }
    Ok(parse(table, &text, options, warnings))
}

fn has_both_parts(text: &str) -> bool {
    Date::parse(text).is_some_and(|date| date.time.is_some())
}

/// For an x of times of day: the midnight of the date that the settings state.
pub(super) fn of_day(
    table: &Table,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Option<Timestamp> {
    let time = parse(table, &stated_text(table, ALL, options)?, options, warnings)?;
    let day = time.civil();
    let midnight = Timestamp::from_civil(day.year, day.month, day.day, 0, 0, 0.0)?;
    time.utc_offset().map_or(Some(midnight), |offset| midnight.with_utc_offset(offset))
}

/// The first date among these settings, joined with the first time of day if it has none.
fn stated_text(table: &Table, keys: &[&[&str]], options: &ImportOptions) -> Option<String> {
    if options.start.is_some() || !table.exported.is_empty() {
        return None;
    }
    let keys = keys.concat();
    let texts = || keys.iter().filter_map(|key| settings::find(&table.properties, &[key]));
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
