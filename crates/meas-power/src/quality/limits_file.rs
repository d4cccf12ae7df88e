//! A limit, and the TOML file in which users give their own.

use meas_core::{Error, Result};
use toml::{Table, Value};

use super::indicator::Indicator;

/// The share of a week's values that most limits hold for.
pub(super) const MOST_OF_A_WEEK: f64 = 0.95;

/// One side of a limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bound {
    /// In the quantity's unit.
    Value(f64),
    PercentOfNominal(f64),
    /// Depends on a bus voltage that is not known.
    Unknown,
}

/// A band, and the share of a week's values that must lie in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Limit {
    pub quantity: Indicator,
    pub low: Option<Bound>,
    pub high: Option<Bound>,
    pub required: f64,
}

/// The name of the set, if it has one, and its limits.
pub(super) fn parse(text: &str) -> Result<(Option<String>, Vec<Limit>)> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let mut file: Table = text.parse().map_err(|error: toml::de::Error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let line = before.matches('\n').count() + 1;
        Error::invalid(error.message().trim()).within(format!("line {line}"))
    })?;
    let name = match file.remove("name") {
        Some(Value::String(name)) => Some(name),
        Some(other) => return Err(expected("a text", &other).within("name")),
        None => None,
    };
    let tables = file.remove("limit");
    refuse_rest(&file, "name or [[limit]]")?;
    let Some(tables @ [_, ..]) = tables.as_ref().and_then(Value::as_array).map(Vec::as_slice)
    else {
        return Err(Error::invalid("expected at least one [[limit]]"));
    };
    let numbered = (1..).zip(tables);
    let limits = numbered
        .map(|(number, table)| limit(table).map_err(|own| own.within(format!("limit {number}"))));
    Ok((name, limits.collect::<Result<_>>()?))
}

fn limit(table: &Value) -> Result<Limit> {
    let mut table = table.as_table().ok_or_else(|| expected("a table", table))?.clone();
    let quantity: Indicator = match table.remove("quantity") {
        Some(Value::String(name)) => name.parse().map_err(|own: Error| own.within("quantity"))?,
        Some(other) => return Err(expected("a text", &other).within("quantity")),
        None => return Err(Error::invalid("the key quantity is missing")),
    };
    let (low, high) = (bound(&mut table, "low", quantity)?, bound(&mut table, "high", quantity)?);
    let required = number(&mut table, "required")?.unwrap_or(MOST_OF_A_WEEK);
    refuse_rest(&table, "quantity, low, high, low_percent, high_percent or required")?;
    match (low, high) {
        (None, None) => Err(Error::invalid("expected a low or a high bound")),
        (Some(Bound::Value(low)), Some(Bound::Value(high)))
        | (Some(Bound::PercentOfNominal(low)), Some(Bound::PercentOfNominal(high)))
            if low > high =>
        {
            Err(Error::invalid(format!("the low bound, {low}, is above the high one, {high}")))
        }
        _ if !(required > 0.0 && required <= 1.0) => Err(Error::invalid(format!(
            "required: expected a share above 0 and up to 1, found {required}"
        ))),
        _ => Ok(Limit { quantity, low, high, required }),
    }
}

fn bound(table: &mut Table, side: &str, quantity: Indicator) -> Result<Option<Bound>> {
    let relative = format!("{side}_percent");
    let has_a_nominal = matches!(quantity, Indicator::Voltage | Indicator::Frequency);
    let cause = match (number(table, side)?, number(table, &relative)?) {
        (value, None) => return Ok(value.map(Bound::Value)),
        (Some(_), Some(_)) => format!("expected {side} or {relative}, found both"),
        _ if !has_a_nominal => format!("{quantity} has no nominal value; give {side} instead"),
        // `-10` and `10` are meant as deviations, and would fail or pass every value.
        (_, Some(percent)) if percent < 50.0 => {
            format!("expected a percentage of nominal, such as 90 or 110, found {percent}")
        }
        (_, Some(percent)) => return Ok(Some(Bound::PercentOfNominal(percent))),
    };
    Err(Error::invalid(cause).within(relative))
}

fn number(table: &mut Table, key: &str) -> Result<Option<f64>> {
    match table.remove(key) {
        None => Ok(None),
        Some(Value::Integer(whole)) => Ok(Some(whole as f64)),
        Some(Value::Float(real)) if real.is_finite() => Ok(Some(real)),
        Some(other) => Err(expected("a finite number", &other).within(key)),
    }
}

fn expected(what: &str, found: &Value) -> Error {
    Error::invalid(format!("expected {what}, found a value of the type {}", found.type_str()))
}

fn refuse_rest(table: &Table, known: &str) -> Result<()> {
    match table.keys().next() {
        Some(key) => Err(Error::invalid(format!("expected {known}, found the key {key:?}"))),
        None => Ok(()),
    }
}
