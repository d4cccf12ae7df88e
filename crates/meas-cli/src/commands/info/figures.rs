//! Numbers and texts, shortened for a glance.

use meas_core::Timestamp;

/// Six significant digits, with no zeros at the end.
pub(super) fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        size @ 1e-4..1e9 => {
            let decimals = (5.0 - size.log10().floor()).max(0.0) as usize;
            let scale = 10_f64.powi(decimals as i32);
            ((value * scale).round() / scale).to_string()
        }
        _ => format!("{:e}", format!("{value:.5e}").parse().unwrap_or(value)),
    }
}

/// To the microsecond.
pub(super) fn time(time: Option<Timestamp>) -> String {
    let rounded = |time: Timestamp| {
        let excess = (time.civil().nanosecond + 500) % 1000;
        time.add_seconds((500.0 - f64::from(excess)) * 1e-9).unwrap_or(time)
    };
    time.map(rounded).map(|time| time.to_string().replacen('T', " ", 1)).unwrap_or_default()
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
