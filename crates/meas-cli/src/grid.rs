//! Aligned tables for the terminal.

use std::io::{self, Write};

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
        let widest = rows
            .iter()
            .filter_map(|row| row.get(index))
            .map(|cell| width(&printable(cell)))
            .max()?;
        (widest > 0)
            .then(|| (index, widest.min(WIDEST_COLUMN).max(title.len()), heading.starts_with('>')))
    };
    let columns: Vec<(usize, usize, bool)> =
        headings.iter().enumerate().filter_map(column).collect();
    let titles: Vec<String> =
        headings.iter().map(|heading| heading.trim_start_matches('>').to_owned()).collect();
    let has_titles = !rows.is_empty() && titles.iter().any(|title| !title.is_empty());
    let mut line = String::new();
    for row in has_titles.then_some(&titles).into_iter().chain(rows) {
        line.clear();
        for &(index, column_width, is_right) in &columns {
            let cell = printable(row.get(index).map_or("", String::as_str));
            let padding = column_width.saturating_sub(width(&cell));
            let (before, after) = if is_right { (padding, 0) } else { (0, padding) };
            line.extend(std::iter::repeat_n(' ', 2 + before));
            line.push_str(&cell);
            line.extend(std::iter::repeat_n(' ', after));
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}
