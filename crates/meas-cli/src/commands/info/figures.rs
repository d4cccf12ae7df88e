//! Numbers and texts, shortened for a glance.

use std::fmt::Write;

use meas_core::Timestamp;

/// Appends six significant digits, with no zeros at the end. Long lists spend their time here.
pub(super) fn push_number(text: &mut String, value: f64) {
    match value.abs() {
        0.0 => text.push('0'),
        size @ 1e-4..1e9 => {
            let decimals = (5.0 - size.log10().floor()).max(0.0) as u32;
            let one = 10_u64.pow(decimals);
            let digits = (size * one as f64).round() as u64;
            let mut buffer = itoa::Buffer::new();
            text.extend((value < 0.0).then_some('-'));
            *text += buffer.format(digits / one);
            // The leading 1 keeps the zeros after the point.
            if let fraction @ 1.. = digits % one {
                text.extend([".", buffer.format(one + fraction)[1..].trim_end_matches('0')]);
            }
        }
        _ => _ = write!(text, "{:e}", format!("{value:.5e}").parse().unwrap_or(value)),
    }
}

pub(super) fn number(value: f64) -> String {
    let mut text = String::new();
    push_number(&mut text, value);
    text
}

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

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_have_six_digits_and_no_zeros_at_the_end() {
        let values = [-0.0, 85800.0, -49.965_21, 0.000_123_456_78, 9.999_999, 1234567.8, 2.5e-7];
        let shown = values.map(super::number);
        assert_eq!(shown, ["0", "85800", "-49.9652", "0.000123457", "10", "1234568", "2.5e-7"]);
    }
}
