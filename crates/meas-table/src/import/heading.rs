//! Names and units, as column headings spell them.

use std::collections::HashSet;

use meas_core::parse_utc_offset;

use super::unit::{is_unit, seconds_per};

#[derive(Clone, Default, PartialEq)]
pub(super) struct Heading {
    pub(super) name: String,
    pub(super) unit: String,
}

impl Heading {
    pub(super) fn new(name: &str, unit: &str) -> Self {
        Self { name: name.to_owned(), unit: unit.to_owned() }
    }

    /// Splits each `name [unit]`. A table without those may spell its units in another way.
    pub(super) fn parse_all(cells: &[&str]) -> Vec<Self> {
        let arrays = array_names(cells);
        let in_brackets = |cell, open, close| {
            let (name, inside) = split_last_group(cell, open, close)?;
            let is_spaced = cell[name.len()..].starts_with(' ');
            // `ratio [1]` has a unit. `acc[1]` has none, nor has `acc [1]` beside `acc [2]`.
            let may_be_unit = is_spaced && (open == '[' || inside == "1") && !arrays.contains(name);
            (!is_index(inside) || may_be_unit).then_some((name, inside))
        };
        // Our own tables begin so, and all else in their headings is part of a name.
        let may_be_ours = matches!(cells.first(), Some(&("x" | "time")));
        let is_square = may_be_ours || cells.iter().any(|c| in_brackets(c, '[', ']').is_some());
        // One `I/V` may be a name, but most of a table's headings are not.
        let slashed = cells.iter().filter(|cell| split_at_unit(cell, "/").is_some()).count();
        let has_slashes = slashed >= 2 && 2 * slashed > cells.len();
        let split = |cell| {
            if is_square {
                return in_brackets(cell, '[', ']');
            }
            // Rohde & Schwarz heads its time column `in s`.
            let bare_time =
                str::strip_prefix(cell, "in ").filter(|unit| seconds_per(unit).is_some());
            in_brackets(cell, '(', ')')
                .or(bare_time.map(|unit| ("time", unit)))
                .or_else(|| in_brackets(cell, '（', '）'))
                .map(|(name, unit)| (name.trim_end_matches([' ', ',']), unit))
                .or_else(|| [" / ", ", ", " in "].iter().find_map(|mark| split_at_unit(cell, mark)))
                .or_else(|| split_at_unit(cell, "/").filter(|_| has_slashes))
        };
        let mut headings = Vec::new();
        for &cell in cells {
            let trimmed = Some(cell.trim()).filter(|cell| !is_square && cell.ends_with(')'));
            let cell = trimmed.unwrap_or(cell);
            let (name, unit) = match split_note(cell).filter(|_| !is_square) {
                // The note shows that what follows the comma is a unit, whichever it is.
                Some((rest, _)) => rest.rsplit_once(", ").or(split(rest)).unwrap_or((rest, "")),
                None => split(cell).unwrap_or((cell, "")),
            };
            headings.push(Self::new(unguarded(name), unit));
        }
        headings
    }

    /// Whether the name or the unit is that of a time.
    pub(super) fn is_time(&self) -> bool {
        let first_word = self.name.split(['_', ' ', '/', '(', ',', '-']).next().unwrap_or_default();
        is_time_name(first_word) || seconds_per(&self.unit).is_some()
    }

    /// Whether the name is one that programs give to the numbers of their rows.
    pub(super) fn names_rows(&self) -> bool {
        let key = self.key();
        let names = ["#", "index", "idx", "no", "nr", "row", "unnamed:0"];
        names.contains(&key.trim_end_matches('.'))
    }

    /// The zone of `Date Time, GMT+02:00` or `time (UTC)`, in seconds ahead of UTC.
    pub(super) fn utc_offset(&self) -> Option<i32> {
        let text = format!("{} {}", self.name, self.unit).to_uppercase();
        let (before, after) = text.split_once("GMT").or_else(|| text.split_once("UTC"))?;
        if before.ends_with(char::is_alphabetic) || after.starts_with(char::is_alphabetic) {
            return None;
        }
        let offset = after.split(|c: char| c.is_alphabetic() || ")],".contains(c)).next()?;
        parse_utc_offset(&format!("UTC{}", offset.replace(' ', "").replace('\u{2212}', "-")))
    }

    pub(super) fn key(&self) -> String {
        key_of(&self.name)
    }
}

/// A name in lower case, without what may stand between its words.
pub(super) fn key_of(name: &str) -> String {
    name.to_lowercase().replace([' ', '_', '-'], "")
}

pub(super) fn is_time_name(name: &str) -> bool {
    matches!(name.to_lowercase().as_str(), "t" | "time" | "zeit" | "timestamp" | "elapsed")
}

/// `0`, or the `1,2` of a matrix.
fn is_index(text: &str) -> bool {
    text.split(',').all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The names that occur with an index which cannot be the unit 1.
fn array_names<'a>(cells: &[&'a str]) -> HashSet<&'a str> {
    let group = |cell| split_last_group(cell, '[', ']').or(split_last_group(cell, '(', ')'));
    let indexed = cells.iter().filter_map(|cell| group(cell));
    indexed.filter(|(_, inside)| is_index(inside) && *inside != "1").map(|(name, _)| name).collect()
}

/// Splits at the first `mark` after which only a unit follows.
fn split_at_unit<'a>(cell: &'a str, mark: &str) -> Option<(&'a str, &'a str)> {
    let mut splits =
        cell.match_indices(mark).take(4).map(|(at, _)| (&cell[..at], &cell[at + mark.len()..]));
    // The `1` of `Dev/1` is a number, and the `-` of `a, -` no unit.
    splits.find(|(name, unit)| !name.is_empty() && !matches!(*unit, "1" | "-") && is_unit(unit))
}

/// Splits off a note such as the serial numbers in `Temp, °C (LGR S/N: 1, SEN S/N: 1)`.
pub(super) fn split_note(cell: &str) -> Option<(&str, &str)> {
    let cell = cell.trim_end();
    let group = split_last_group(cell, '(', ')').or_else(|| split_last_group(cell, '（', '）'));
    group.filter(|(name, note)| !name.is_empty() && note.contains(": "))
}

fn split_last_group(cell: &str, open: char, close: char) -> Option<(&str, &str)> {
    let inner = cell.strip_suffix(close)?;
    let mut depth = 1_i64;
    let (at, _) = inner.char_indices().rfind(|&(_, c)| {
        depth += i64::from(c == close) - i64::from(c == open);
        depth == 0
    })?;
    let name = &inner[..at];
    Some((name.strip_suffix(' ').unwrap_or(name), &inner[at + open.len_utf8()..]))
}

/// The text without the apostrophe that keeps a spreadsheet from running it as a formula.
pub(super) fn unguarded(text: &str) -> &str {
    let is_formula =
        |rest: &&str| rest.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r']);
    text.strip_prefix('\'').filter(is_formula).unwrap_or(text)
}

/// The unit in a cell of a row of units.
pub(super) fn bare_unit(cell: &str) -> &str {
    let unit = bracketed(cell).unwrap_or(cell);
    if unit == "-" { "" } else { unit }
}

fn bracketed(cell: &str) -> Option<&str> {
    let inside =
        |(open, close)| split_last_group(cell, open, close).filter(|(name, _)| name.is_empty());
    [('[', ']'), ('(', ')')].into_iter().find_map(inside).map(|(_, unit)| unit)
}

/// Whether a cell is more likely a unit than a name.
pub(super) fn looks_like_unit(cell: &str) -> bool {
    bracketed(cell).is_some() || is_unit(cell)
}
