//! Numbers as a person wants to see them. Not part of the stable interface.

use std::fmt::{self, Display, Write};

/// A number to six significant digits.
pub fn number(value: f64) -> String {
    rounded(value, 6)
}

/// A number to this many significant digits, with no zeros at the end. Whole digits are all kept.
pub fn rounded(value: f64, digits: usize) -> String {
    let mut text = String::new();
    push_rounded(&mut text, value, digits);
    text
}

/// Appends [`rounded`]. Long lists spend their time here, so it works on whole numbers.
pub fn push_rounded(text: &mut String, value: f64, digits: usize) {
    let digits = digits.clamp(1, 15);
    match value.abs() {
        0.0 => text.push('0'),
        size @ 1e-4..1e10 => {
            let decimals = (digits as f64 - 1.0 - size.log10().floor()).max(0.0) as u32;
            let one = 10_u64.pow(decimals);
            let scaled = size * one as f64;
            let mut whole = scaled.round() as u64;
            if scaled.fract() == 0.5 {
                // The product may have been rounded onto the tie; what it lost tells the side.
                let lost = size.mul_add(one as f64, -scaled);
                whole -= u64::from(lost < 0.0 || (lost == 0.0 && whole % 2 == 1));
            }
            let mut buffer = itoa::Buffer::new();
            text.extend((value < 0.0).then_some('-'));
            *text += buffer.format(whole / one);
            // The leading 1 keeps the zeros after the point.
            if let fraction @ 1.. = whole % one {
                text.extend([".", buffer.format(one + fraction)[1..].trim_end_matches('0')]);
            }
        }
        _ => {
            let short = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
            _ = write!(text, "{short:e}");
        }
    }
}

/// A whole number with its thousands marked.
pub fn grouped(number: u64) -> impl Display {
    fn write(number: u64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match number {
            ..1000 => write!(f, "{number}"),
            _ => write(number / 1000, f).and_then(|()| write!(f, ",{:03}", number % 1000)),
        }
    }
    fmt::from_fn(move |f| write(number, f))
}

/// `1 channel`, `1,200 channels`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {}", grouped(count as u64), if count == 1 { noun.into() } else { plural(noun) })
}

/// The plural of one of the nouns that get counted.
pub fn plural(noun: &str) -> String {
    match noun {
        "battery" => "batteries".into(),
        "spectrum" => "spectra".into(),
        _ => format!("{noun}s"),
    }
}
