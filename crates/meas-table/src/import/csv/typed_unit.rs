//! A unit that is typed into the cells, as in `2.25 V`, where the heading has none.

use super::number::Decimal;
use crate::import::unit::is_unit;

/// These are units after a number, though not in a heading.
const AFTER_NUMBERS: [&str; 8] = ["C", "ºC", "ºF", "℃", "℉", "v", "VDC", "Vdc"];

/// What follows the numbers of a column.
#[derive(Default)]
pub(super) struct TypedUnit {
    text: String,
    count: u64,
    is_refuted: bool,
}

impl TypedUnit {
    /// Notes a cell, and gives its number and its unit as long as all cells agree on that.
    pub(super) fn add<'a>(&mut self, cell: &'a str) -> Option<(&'a str, &'a str)> {
        if self.is_refuted || cell.starts_with(char::is_alphabetic) {
            return None;
        }
        let (number, rest) = cell.split_at(cell.rfind(|c: char| c.is_ascii_digit())? + 1);
        let unit = rest.trim_start();
        if unit.is_empty() || Decimal::BOTH.iter().all(|decimal| decimal.parse(number).is_none()) {
            return None;
        }
        if self.count == 0 && unit != "-" && (is_unit(unit) || AFTER_NUMBERS.contains(&unit)) {
            unit.clone_into(&mut self.text);
        }
        self.is_refuted = self.text != unit;
        self.count += 1;
        (!self.is_refuted).then_some((number, unit))
    }

    /// The unit and how many cells have it, if no number is followed by anything else.
    pub(super) fn agreed(&self) -> Option<(&str, u64)> {
        (self.count > 0 && !self.is_refuted).then_some((self.text.as_str(), self.count))
    }
}
