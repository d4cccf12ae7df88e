//! Aligned tables for the terminal.

use std::io::{self, Write};

use meas_core::printable;
use unicode_width::UnicodeWidthStr;

/// A longer cell sticks out rather than pushing its whole column apart.
const WIDEST_COLUMN: usize = 60;

/// Cells as they are printed.
pub(crate) struct Row {
    text: String,
    /// Where each ends in the text, and its width.
    cells: Vec<(usize, usize)>,
}

impl Row {
    pub(crate) fn new() -> Self {
        Self { text: String::with_capacity(160), cells: Vec::with_capacity(12) }
    }

    pub(crate) fn push(&mut self, cell: &str) {
        self.push_with(|text| *text += cell);
    }

    /// Adds the cell that `write` appends, which may be none.
    pub(crate) fn push_with(&mut self, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        let cell = &self.text[start..];
        let mut width = cell.len();
        if !cell.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            let escaped = printable(cell).into_owned();
            self.text.replace_range(start.., &escaped);
            width = escaped.width();
        }
        self.cells.push((self.text.len(), width));
    }

    fn cell(&self, index: usize) -> (&str, usize) {
        let start = index.checked_sub(1).map_or(0, |before| self.cells[before].0);
        let (end, width) = self.cells[index];
        (&self.text[start..end], width)
    }
}

impl<T: AsRef<str>> FromIterator<T> for Row {
    fn from_iter<I: IntoIterator<Item = T>>(cells: I) -> Self {
        let mut row = Self::new();
        cells.into_iter().for_each(|cell| row.push(cell.as_ref()));
        row
    }
}

/// Prints `rows`, which have a cell for each heading. One that begins with `>` is aligned right.
///
/// Columns with nothing in them are left out.
pub(crate) fn print(out: &mut dyn Write, headings: &[&str], rows: &[Row]) -> io::Result<()> {
    let titles: Row = headings.iter().map(|heading| heading.trim_start_matches('>')).collect();
    let mut widths = vec![0; headings.len()];
    for row in rows {
        widths.iter_mut().zip(&row.cells).for_each(|(most, cell)| *most = cell.1.max(*most));
    }
    let column = |(index, widest): (usize, usize)| {
        let width = widest.min(WIDEST_COLUMN).max(titles.cell(index).1);
        (widest > 0).then(|| (index, width, headings[index].starts_with('>')))
    };
    let columns: Vec<(usize, usize, bool)> =
        widths.into_iter().enumerate().filter_map(column).collect();
    let line_width: usize = columns.iter().map(|(_, width, _)| width + 2).sum();

    let has_titles = !rows.is_empty() && !titles.text.is_empty();
    let mut line = Vec::new();
    for row in has_titles.then_some(&titles).into_iter().chain(rows) {
        // Cells are laid over blanks, which takes half the calls of adding them in turn.
        line.clear();
        line.resize(line_width + row.text.len() + 1, b' ');
        let (mut next, mut end) = (0, 0);
        for &(index, column_width, is_right) in &columns {
            let (cell, width) = row.cell(index);
            let padding = column_width.saturating_sub(width);
            let start = next + 2 + if is_right { padding } else { 0 };
            next += 2 + padding + cell.len();
            if !cell.is_empty() {
                end = start + cell.len();
                line[start..end].copy_from_slice(cell.as_bytes());
            }
        }
        end = line[..end].trim_ascii_end().len();
        line[end] = b'\n';
        out.write_all(&line[..=end])?;
    }
    Ok(())
}
