//! The `Site,Plant A` and `Date: 2026-03-02` that stand above or beside a table's data.

use meas_core::{Properties, parse_utc_offset};

use super::heading::key_of;

/// Each name with its values. An oscilloscope gives a value for each channel.
#[derive(Default)]
pub(super) struct Settings(Vec<(String, Vec<String>)>);

impl Settings {
    pub(super) fn push(&mut self, name: &str, values: &[&str]) {
        let name = name.trim_start_matches(['#', '%', ';']).trim_end_matches([':', '=']).trim();
        let values = values.iter().map(|value| value.trim()).filter(|value| !value.is_empty());
        let values: Vec<String> = values.map(str::to_owned).collect();
        if name.starts_with(char::is_alphabetic) && !values.is_empty() {
            self.0.push((name.to_owned(), values));
        }
    }

    /// Adds what the filled cells of one line state. A title states nothing.
    pub(super) fn push_line(&mut self, cells: &[&str]) {
        let mut rest = cells;
        while let [first, others @ ..] = rest {
            // A line may have several: `Site:,Plant A,Date:,4/15/2026` or `Source,CH1,Source,CH2`.
            let has_own_value = inline(first).is_some();
            let is_name = |(at, cell): (usize, &&str)| {
                let may_follow = at > 0 || has_own_value;
                is_label(cell) || (may_follow && (cell == first || inline(cell).is_some()))
            };
            let count = others.iter().enumerate().position(is_name).unwrap_or(others.len());
            let (values, next) = others.split_at(count);
            match inline(first) {
                Some((name, value)) => self.push(name, &[&[value], values].concat()),
                None => self.push(first, values),
            }
            rest = next;
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.0.iter().map(|(name, values)| (name.as_str(), values.as_slice()))
    }

    /// All values of the first of these settings that is there. `keys` are as [`key_of`] gives them.
    pub(super) fn values(&self, keys: &[&str]) -> Vec<&str> {
        let of = |key: &&str| -> Vec<&str> {
            let named = self.iter().filter(|(name, _)| key_of(name) == *key);
            named.flat_map(|(_, values)| values).map(String::as_str).collect()
        };
        keys.iter().map(of).find(|values| !values.is_empty()).unwrap_or_default()
    }

    pub(super) fn to_properties(&self) -> Properties {
        let text = |values: &[String]| match values {
            [first, others @ ..] if others.iter().all(|other| other == first) => first.clone(),
            _ => values.join(", "),
        };
        self.iter().map(|(name, values)| (name.to_owned(), text(values))).collect()
    }
}

/// Whether a cell such as `Site:` announces a value.
pub(super) fn is_label(cell: &str) -> bool {
    cell.ends_with([':', '='])
}

/// The name and the value in a cell such as `Site: Plant A` or `t0 = -1e-3`.
pub(super) fn inline(cell: &str) -> Option<(&str, &str)> {
    let (name, value) = cell.split_once(": ").or_else(|| cell.split_once('='))?;
    (!value.trim().is_empty()).then_some((name, value))
}

/// The value of the first of these settings that is there. `keys` are as [`key_of`] gives them.
pub(super) fn find<'a>(settings: &'a Properties, keys: &[&str]) -> Option<&'a str> {
    keys.iter().find_map(|key| settings.iter().find(|(name, _)| key_of(name) == *key)?.1.as_str())
}

/// The zone that the settings state for the table's times.
pub(super) fn utc_offset(settings: &Properties) -> Option<i32> {
    parse_utc_offset(&find(settings, &["timezone", "utcoffset", "zeitzone"])?.replace(' ', ""))
}
