//! Tables that can be filtered, and whose rows can open to show more.

use meas_core::Result;
use rayon::prelude::*;

use super::page::Page;
use crate::{
    markup::{escape, put},
    wording,
};

/// A browser is slow to show more rows than this.
const MOST_ROWS: usize = 10_000;
/// A plain table of more rows than this scrolls by itself.
const LONG: usize = 100;
/// Only a longer word, such as a path, may be broken to make its column narrower.
const LONGEST_WORD: usize = 30;
/// Rows are made this many at a time, in parallel.
const BATCH: usize = 32;
/// An upper bound of the tags around a row, and around each of its cells.
const ROW_TAGS: usize = 200;
const CELL_TAGS: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Cell {
    html: String,
    class: &'static str,
}

impl Cell {
    pub(super) fn text(text: impl AsRef<str>) -> Self {
        let text = text.as_ref();
        let has_long_word = text.split(' ').any(|word| word.chars().nth(LONGEST_WORD).is_some());
        Self { html: escape(text).to_string(), class: if has_long_word { "breaks" } else { "" } }
    }

    /// A cell of HTML in which every text from a file is escaped already.
    pub(super) fn html(html: String) -> Self {
        Self { html, class: "" }
    }

    /// A number or a time: on one line, and set to the right.
    pub(super) fn figure(text: Option<String>) -> Self {
        Self { class: "n", ..Self::text(text.unwrap_or_default()) }
    }

    pub(super) fn number(value: Option<f64>) -> Self {
        Self::figure(value.map(wording::number))
    }

    /// Sets the classes of the style sheet; `n` is that of a figure.
    pub(super) fn with_class(self, class: &'static str) -> Self {
        Self { class, ..self }
    }
}

/// A table with a row for each item. Columns that are empty in every row are not shown.
pub(super) struct Table<'a, T> {
    pub items: &'a [T],
    /// What an item is, such as `channel`.
    pub noun: &'static str,
    pub columns: &'a [&'a str],
    pub has_filter: bool,
    /// How many rows are open at first.
    pub open: usize,
    /// How many more items there are than `items` holds.
    pub unlisted: usize,
}

impl<'a, T: Sync> Table<'a, T> {
    pub(super) fn new(items: &'a [T], noun: &'static str, columns: &'a [&'a str]) -> Self {
        Self { items, noun, columns, has_filter: true, open: 0, unlisted: 0 }
    }

    pub(super) fn add_to(
        &self,
        page: &mut Page,
        cells: impl Fn(&T) -> Result<Vec<Cell>> + Sync,
    ) -> Result<()> {
        let rows = self.rows(page.room(), cells)?;
        self.write(page, &rows, &[]);
        Ok(())
    }

    /// Rows come first; what they show when opened takes the room that is left.
    pub(super) fn add_with_details(
        &self,
        page: &mut Page,
        cells: impl Fn(&T) -> Result<Vec<Cell>> + Sync,
        details: impl Fn(&T) -> Result<String> + Sync,
    ) -> Result<()> {
        let rows = self.rows(page.room() * 2 / 3, cells)?;
        let room =
            page.room().saturating_sub(rows.iter().map(size).sum::<usize>() + self.head_size());
        let details = as_many_as_fit(&self.items[..rows.len()], room, details, String::len)?;
        self.write(page, &rows, &details);
        if let bare @ 1.. = rows.len() - details.len() {
            page.leave_out(&format!(
                "the details of the last {}",
                wording::counted(bare, self.noun)
            ));
        }
        Ok(())
    }

    fn head_size(&self) -> usize {
        let names = self.columns.iter().map(|name| escape(name).to_string().len() + CELL_TAGS);
        3 * ROW_TAGS + names.sum::<usize>()
    }

    fn rows(
        &self,
        room: usize,
        cells: impl Fn(&T) -> Result<Vec<Cell>> + Sync,
    ) -> Result<Vec<Vec<Cell>>> {
        let items = &self.items[..self.items.len().min(MOST_ROWS)];
        as_many_as_fit(items, room.saturating_sub(self.head_size()), cells, size)
    }

    fn write(&self, page: &mut Page, rows: &[Vec<Cell>], details: &[String]) {
        if !rows.is_empty() {
            page.add(&self.html(rows, details), "a table");
        }
        if let rest @ 1.. = self.items.len() + self.unlisted - rows.len() {
            page.leave_out(&format!("the last {}", wording::counted(rest, self.noun)));
        }
    }

    /// The table of these rows, whatever its size.
    pub(super) fn html(&self, rows: &[Vec<Cell>], details: &[String]) -> String {
        let is_used = |&column: &usize| rows.iter().any(|row| !row[column].html.is_empty());
        let shown: Vec<usize> = (0..self.columns.len()).filter(|c| *c == 0 || is_used(c)).collect();
        let mut html = String::from("<div class=\"table\">");
        if self.has_filter {
            let count = wording::counted(rows.len(), self.noun);
            let opener =
                if details.is_empty() { "" } else { "<button class=\"all\">Open all</button>" };
            put!(
                html,
                "<div class=\"tools\"><input type=\"search\" placeholder=\"Filter\" \
                 aria-label=\"Filter the {}\"><output data-all=\"{count}\">{count}</output>{opener}</div>",
                wording::plural(self.noun)
            );
        }
        let long = if rows.len() > LONG && details.is_empty() { " long" } else { "" };
        put!(html, "<div class=\"scroll{long}\"><table><thead><tr>");
        for &column in &shown {
            let class = if rows[0][column].class.split(' ').next() == Some("n") {
                " class=\"n\""
            } else {
                ""
            };
            put!(html, "<th{class}>{}</th>", escape(self.columns[column]));
        }
        html.push_str("</tr></thead>\n");
        for (index, row) in rows.iter().enumerate() {
            let details = details.get(index).filter(|details| !details.is_empty());
            html.push_str("<tbody><tr>");
            for &column in &shown {
                let Cell { html: content, class } = &row[column];
                match *class {
                    _ if column == 0 && details.is_some() => {
                        let is_open = index < self.open;
                        let class = if class.is_empty() {
                            String::new()
                        } else {
                            format!(" class=\"{class}\"")
                        };
                        put!(
                            html,
                            "<td{class}><button aria-expanded=\"{is_open}\">{content}</button></td>"
                        );
                    }
                    "" => put!(html, "<td>{content}</td>"),
                    _ => put!(html, "<td class=\"{class}\">{content}</td>"),
                }
            }
            if let Some(details) = details {
                let (hidden, width) = (if index < self.open { "" } else { " hidden" }, shown.len());
                put!(
                    html,
                    "</tr><tr class=\"more\"{hidden}><td colspan=\"{width}\">{details}</td>"
                );
            }
            html.push_str("</tr></tbody>\n");
        }
        html + "</table></div></div>\n"
    }
}

fn size(row: &impl AsRef<[Cell]>) -> usize {
    ROW_TAGS + row.as_ref().iter().map(|cell| cell.html.len() + CELL_TAGS).sum::<usize>()
}

/// What `make` gives for the first items, as far as its sizes fit in `room`.
fn as_many_as_fit<T: Sync, Made: Send>(
    items: &[T],
    mut room: usize,
    make: impl Fn(&T) -> Result<Made> + Sync,
    size: impl Fn(&Made) -> usize,
) -> Result<Vec<Made>> {
    let mut all = Vec::new();
    for batch in items.chunks(BATCH) {
        // Failures are looked at in order, so that the same one is reported on every run.
        for made in batch.par_iter().map(&make).collect::<Vec<_>>() {
            let made = made?;
            let Some(rest) = room.checked_sub(size(&made)) else { return Ok(all) };
            room = rest;
            all.push(made);
        }
    }
    Ok(all)
}
