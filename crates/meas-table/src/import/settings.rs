//! The `Site,Plant A` and `Date: 2026-03-02` that stand above or beside a table's data.

use meas_core::Properties;

use super::heading::key_of;

/// Adds the settings that these cells of one line state. A title states none.
pub(super) fn collect(cells: &[&str], settings: &mut Properties) {
    let mut add = |name: &str, value: &str| {
        let name = name.trim_start_matches(['#', '%', ';']).trim_end_matches([':', '=']).trim();
        if name.starts_with(char::is_alphabetic) && !value.trim().is_empty() {
            settings.push(name.to_owned(), value.trim().to_owned());
        }
    };
    let is_label = |cell: &str| cell.ends_with([':', '=']);
    let mut rest = cells;
    while let [first, others @ ..] = rest {
        // A form has several on a line: `Site:,Plant A,Date:,4/15/2026`.
        let count = others.iter().take_while(|cell| !is_label(cell) && inline(cell).is_none());
        let (values, next) = others.split_at(count.count());
        match inline(first) {
            Some((name, value)) => add(name, &[&[value], values].concat().join(", ")),
            None => add(first, &values.join(", ")),
        }
        rest = next;
    }
}

/// The name and the value in a cell such as `Site: Plant A` or `t0 = -1e-3`.
fn inline(cell: &str) -> Option<(&str, &str)> {
    let (name, value) = cell.split_once(": ").or_else(|| cell.split_once('='))?;
    (!value.trim().is_empty()).then_some((name, value))
}

/// The value of the first of these settings that is there. `keys` are as [`key_of`] gives them.
pub(super) fn find<'a>(settings: &'a Properties, keys: &[&str]) -> Option<&'a str> {
    keys.iter().find_map(|key| settings.iter().find(|(name, _)| key_of(name) == *key)?.1.as_str())
}
