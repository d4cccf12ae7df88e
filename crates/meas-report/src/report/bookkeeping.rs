//! What a file says of itself: its size, its warnings and its properties.

use meas_formats::adf::UNCONFIRMED;

use super::{page::Facts, subject::Subject, table::Cell};
use crate::{
    markup::{escape, put},
    wording,
};

const MOST_WARNINGS: usize = 50;

pub(super) const COLUMNS: &[&str] = &["File", "Format", "Start", "Channels", "Warnings"];

/// The file's row in a table of [`COLUMNS`].
pub(super) fn cells(file: &Subject, name: Cell) -> Vec<Cell> {
    let count = |count: usize| Cell::figure((count > 0).then(|| wording::grouped(count as u64)));
    vec![
        name,
        Cell::text(file.format),
        Cell::figure(file.start().map(wording::clock)),
        count(file.recording.channels().len()),
        count(file.recording.warnings().len()),
    ]
}

pub(super) fn heading(number: usize, title: &str, file: &Subject) -> String {
    let channels = file.recording.channels().len();
    let parts = [
        (title != file.short_name()).then(|| escape(file.short_name()).to_string()),
        Some(escape(file.format).to_string()),
        file.file.map(|file| wording::counted(file.bytes().len(), "byte")),
        (channels > 0).then(|| wording::counted(channels, "channel")),
        file.start().map(|start| format!("from {}", wording::clock_and_zone(start))),
    ];
    let line = parts.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    format!("<header id=\"file-{number}\"><h1>{}</h1><p>{line}</p></header>", escape(title))
}

/// The file's warnings, and the caution if its format is unconfirmed; may be empty.
pub(super) fn warnings(file: &Subject) -> String {
    let (warnings, mut html) = (file.recording.warnings(), String::new());
    for warning in warnings.iter().take(MOST_WARNINGS) {
        put!(html, "<li>{}</li>", escape(&warning.to_string()));
    }
    if warnings.len() > MOST_WARNINGS {
        put!(html, "<li>and {} more</li>", warnings.len() - MOST_WARNINGS);
    }
    if !html.is_empty() {
        html = format!("<ul class=\"warnings\" aria-label=\"Warnings\">{html}</ul>\n");
    }
    if file.recording.properties().iter().any(|(_, value)| value.as_str() == Some(UNCONFIRMED)) {
        put!(html, "<p class=\"warnings\">{UNCONFIRMED}</p>\n");
    }
    html
}

pub(super) fn properties(file: &Subject) -> String {
    let properties = file.recording.properties().iter();
    let shown = properties.filter(|(_, value)| value.as_str() != Some(UNCONFIRMED));
    Facts::default().with_all(shown).into_html()
}
