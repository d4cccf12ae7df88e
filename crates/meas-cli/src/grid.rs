//! Aligned tables for the terminal.

use std::{
    borrow::Cow,
    io::{self, Write},
};

use meas_core::printable;
use unicode_width::UnicodeWidthStr;

/// A longer cell sticks out rather than pushing its whole column apart.
const WIDEST_COLUMN: usize = 60;

/// Prints `rows` under `headings`, of which one that begins with `>` is aligned to the right.
///
/// Columns with nothing in them are left out.
pub(crate) fn print(
    out: &mut dyn Write,
    headings: &[&str],
    rows: &[Vec<String>],
) -> io::Result<()> {
    let column = |(index, heading): (usize, &&str)| {
        let title = heading.trim_start_matches('>');
        let widest =
            rows.iter().filter_map(|row| row.get(index)).map(|cell| shown(cell).1).max()?;
        (widest > 0)
            .then(|| (index, widest.min(WIDEST_COLUMN).max(title.len()), heading.starts_with('>')))
    };
    let columns: Vec<(usize, usize, bool)> =
        headings.iter().enumerate().filter_map(column).collect();
    let titles: Vec<String> =
        headings.iter().map(|heading| heading.trim_start_matches('>').to_owned()).collect();
    let has_titles = !rows.is_empty() && titles.iter().any(|title| !title.is_empty());
    let (mut line, spaces) = (String::new(), " ".repeat(WIDEST_COLUMN));
    for row in has_titles.then_some(&titles).into_iter().chain(rows) {
        line.clear();
        for &(index, column_width, is_right) in &columns {
            let (cell, width) = shown(row.get(index).map_or("", String::as_str));
            let padding = &spaces[..column_width.saturating_sub(width)];
            line.extend(if is_right { ["  ", padding, &cell] } else { ["  ", &cell, padding] });
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// A cell as it is printed, and its width.
fn shown(cell: &str) -> (Cow<'_, str>, usize) {
    let text = printable(cell);
    let width = if text.is_ascii() { text.len() } else { text.width() };
    (text, width)
}
