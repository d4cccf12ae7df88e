//! The one way by which a text from a file gets into SVG or HTML.

use std::{borrow::Cow, fmt, fmt::Write};

use meas_core::printable;

/// The most characters shown of a name, a unit or a property.
const LONGEST_TEXT: usize = 300;

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        let _ = write!($out, $($format)*);
    }};
}
pub(crate) use put;

/// Displays a text so that it stays text, in an element or in a quoted attribute.
pub(crate) struct Escaped<'a>(Cow<'a, str>);

/// One line of text, shortened if it is very long.
pub(crate) fn escape(text: &str) -> Escaped<'_> {
    Escaped(shorten(text, LONGEST_TEXT))
}

/// Up to `most` characters of a text, with its line breaks as HTML.
pub(crate) fn escape_lines(text: &str, most: usize) -> String {
    let text = shorten(text.trim(), most).replace('\t', " ");
    text.lines().map(|line| Escaped(line.into()).to_string()).collect::<Vec<_>>().join("<br>")
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        printable(&self.0).chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            // XML has no way to spell these two.
            '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(c),
        })
    }
}

/// At most `most` characters. The middle goes, since names tend to differ at their ends.
pub(crate) fn shorten(text: &str, most: usize) -> Cow<'_, str> {
    if text.chars().nth(most).is_none() {
        return text.into();
    }
    let tail = most / 3;
    let head: String = text.chars().take((most - tail).saturating_sub(1)).collect();
    let tail_start = text.char_indices().rev().take(tail).last().map_or(text.len(), |(at, _)| at);
    format!("{head}…{}", &text[tail_start..]).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_control_codes_become_text() {
        assert_eq!(
            escape("<a b=\"&\">\0\u{ffff}").to_string(),
            "&lt;a b=&quot;&amp;&quot;&gt;\\u{0}\u{fffd}"
        );
        assert_eq!(escape_lines("a<\r\nb\n", 99), "a&lt;<br>b");
    }

    #[test]
    fn a_long_text_loses_its_middle() {
        assert_eq!(shorten("äbcdefghiö", 6), "äbc…iö");
        assert_eq!(shorten("äbcdeö", 6), "äbcdeö");
    }
}
