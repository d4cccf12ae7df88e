//! Warns of settings that change nothing about the table at hand.

use meas_core::{Channel, Hint, Result, Setting, Timestamp, Warning};

use crate::import::{
    date::Date,
    options::ImportOptions,
    table::{Data, Table},
};

/// Settings that a whole format has no use for are left to the caller, who knows the format.
pub(super) fn warnings(
    table: &Table,
    options: &ImportOptions,
    channels: &[Channel],
) -> Result<Vec<Warning>> {
    let has_start = |channel: &Channel| {
        channel.start().map(Timestamp::without_zone) == options.start.map(Timestamp::without_zone)
    };
    let mut warnings = Vec::new();
    for setting in options.given() {
        let reason = match setting {
            Setting::DateOrder if !has_written_dates(table)? => {
                "the table has no dates that are written as text"
            }
            Setting::Start if !channels.is_empty() && !channels.iter().any(has_start) => {
                "the table has times of its own"
            }
            _ => continue,
        };
        warnings.push(Warning::new(reason).with_hint(Hint::Choose(setting, "has no effect")));
    }
    Ok(warnings)
}

fn has_written_dates(table: &Table) -> Result<bool> {
    let is_date = |text: &str| Date::parse(text).is_some();
    for column in &table.columns {
        if let Data::Texts(texts) = &column.data
            && texts.first()?.is_some_and(|text| is_date(&text))
        {
            return Ok(true);
        }
    }
    Ok(table.properties.iter().any(|(_, value)| value.as_str().is_some_and(is_date)))
}
