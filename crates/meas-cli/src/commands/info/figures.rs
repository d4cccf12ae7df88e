//! Times, sizes and texts, shortened for a glance.

use meas_core::Timestamp;

/// To the microsecond.
pub(super) fn time(time: Timestamp) -> String {
    let excess = (time.clock_nanos() + 500).rem_euclid(1000) as f64;
    let mut text = time.add_seconds((500.0 - excess) * 1e-9).unwrap_or(time).to_string();
    text.replace_range("2026-03-02".len()..="2026-03-02".len(), " ");
    text
}

pub(super) fn size(bytes: usize) -> String {
    match bytes as f64 {
        ..1e3 => format!("{bytes} bytes"),
        size @ ..1e6 => format!("{:.1} kB", size / 1e3),
        size @ ..1e9 => format!("{:.1} MB", size / 1e6),
        size => format!("{:.1} GB", size / 1e9),
    }
}

pub(super) fn clipped(text: &str, most_characters: usize) -> String {
    match text.char_indices().nth(most_characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
