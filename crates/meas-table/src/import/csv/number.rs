//! Numbers with either decimal mark, and with or without grouped thousands.

use crate::import::date::{Date, TimeOfDay};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    pub(in crate::import) const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    pub(super) fn mark(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    pub(super) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    #[inline]
    pub(in crate::import) fn parse(self, cell: &str) -> Option<f64> {
        let value = self.parse_plain(cell).or_else(|| self.parse_decorated(cell))?;
        // `1e999` is more likely a code than infinity.
        (!value.is_infinite() || !cell.contains(|c: char| c.is_ascii_digit())).then_some(value)
    }

    #[inline]
    fn parse_plain(self, cell: &str) -> Option<f64> {
        if self == Self::Point {
            return cell.parse().ok();
        }
        let mut buffer = [0; 32];
        let swapped = buffer.get_mut(..cell.len())?;
        for (to, from) in swapped.iter_mut().zip(cell.bytes()) {
            *to = match from {
                b',' => b'.',
                b'.' => return None,
                other => other,
            };
        }
        str::from_utf8(swapped).ok()?.parse().ok()
    }

    fn parse_decorated(self, cell: &str) -> Option<f64> {
        // Whole columns hold times, which this spares the rest.
        let cell = Some(cell.trim()).filter(|cell| !cell.contains(':'))?;
        let (sign, unsigned) = match cell.strip_prefix(['-', '\u{2212}']) {
            Some(rest) => ("-", rest),
            None => ("+", cell.strip_prefix('+').unwrap_or(cell)),
        };
        // Loggers pad between the sign and the digits.
        let unsigned = unsigned.trim_start();
        let (whole, fraction) = unsigned.split_once(self.mark()).unwrap_or((unsigned, ""));
        let mut groups = whole.split([self.other().mark(), ' ', '\u{a0}', '\u{202f}', '\'', '’']);
        let first =
            groups.next().filter(|first| first.starts_with(|c: char| c.is_ascii_digit()))?;
        let may_lead = first.len() <= 3 && !first.starts_with('0');
        let mut digits = format!("{sign}{first}");
        for group in groups {
            let is_thousands =
                may_lead && group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
            digits += is_thousands.then_some(group)?;
        }
        if !fraction.is_empty() {
            digits.extend([".", fraction]);
        }
        digits.parse().ok()
    }
}

/// Whether a cell is a number, a date or a time, and so no name.
pub(in crate::import) fn is_value(cell: &str) -> bool {
    Decimal::BOTH.iter().any(|decimal| decimal.parse(cell).is_some())
        || Date::parse(cell).is_some()
        || TimeOfDay::is_meant(cell)
}

/// The number in a cell such as `2.25 V`, which repeats the unit of its column.
#[inline]
pub(super) fn without_unit<'a>(cell: &'a str, unit: &str) -> &'a str {
    let is_digit = |c: char| c.is_ascii_digit();
    if unit.is_empty() || cell.ends_with(is_digit) {
        return cell;
    }
    cell.strip_suffix(unit)
        .map(str::trim_end)
        .filter(|number| number.ends_with(is_digit))
        .unwrap_or(cell)
}

pub(super) fn parse_flag(cell: &str) -> Option<bool> {
    let is_any = |words: [&str; 2]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    let is_true = is_any(["true", "wahr"]);
    (is_true || is_any(["false", "falsch"])).then_some(is_true)
}

/// Whether a cell is what people and spreadsheets write for want of a number.
pub(super) fn is_placeholder(cell: &str) -> bool {
    ["n/a", "na", "null", "none"].iter().any(|word| cell.eq_ignore_ascii_case(word))
        || cell.bytes().all(|byte| byte == b'-')
        || (cell.starts_with('#') && (cell.ends_with(['!', '?']) || matches!(cell, "#N/A" | "#NV")))
}
