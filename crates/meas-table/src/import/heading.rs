//! Names and units, as column headings spell them.

#[derive(Clone, Default)]
pub(super) struct Heading {
    pub(super) name: String,
    pub(super) unit: String,
}

impl Heading {
    pub(super) fn new(name: &str, unit: &str) -> Self {
        Self { name: name.to_owned(), unit: unit.to_owned() }
    }

    /// Splits each `name [unit]`; or each `name (unit)`, in a table that uses no square brackets.
    pub(super) fn parse_all(cells: &[&str]) -> Vec<Self> {
        // Our own tables begin so, and their parentheses are part of a name.
        let may_be_ours = matches!(cells.first(), Some(&("x" | "time")));
        let square = may_be_ours || cells.iter().any(|cell| cell.ends_with(']'));
        let (open, close) = if square { ('[', ']') } else { ('(', ')') };
        let parse = |cell: &&str| {
            let (name, unit) = split_last_group(cell, open, close).unwrap_or((cell, ""));
            Self::new(unguarded(name), unit)
        };
        cells.iter().map(parse).collect()
    }

    pub(super) fn key(&self) -> String {
        key_of(&self.name)
    }
}

/// A name in lower case, without what may stand between its words.
pub(super) fn key_of(name: &str) -> String {
    name.to_lowercase().replace([' ', '_', '-'], "")
}

fn split_last_group(cell: &str, open: char, close: char) -> Option<(&str, &str)> {
    let inner = cell.strip_suffix(close)?;
    let mut depth = 1_i64;
    let (at, _) = inner.char_indices().rfind(|&(_, c)| {
        depth += i64::from(c == close) - i64::from(c == open);
        depth == 0
    })?;
    let name = &inner[..at];
    Some((name.strip_suffix(' ').unwrap_or(name), &inner[at + 1..]))
}

/// The text without the apostrophe that keeps a spreadsheet from running it as a formula.
pub(super) fn unguarded(text: &str) -> &str {
    let is_formula =
        |rest: &&str| rest.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r']);
    text.strip_prefix('\'').filter(is_formula).unwrap_or(text)
}

/// The unit in a cell of a row of units.
pub(super) fn bare_unit(cell: &str) -> &str {
    let unit = bracketed(cell).unwrap_or(cell);
    if unit == "-" { "" } else { unit }
}

fn bracketed(cell: &str) -> Option<&str> {
    let inside =
        |(open, close)| split_last_group(cell, open, close).filter(|(name, _)| name.is_empty());
    [('[', ']'), ('(', ')')].into_iter().find_map(inside).map(|(_, unit)| unit)
}

/// Whether a cell is more likely a unit than a name.
pub(super) fn looks_like_unit(cell: &str) -> bool {
    const SYMBOLS: &str = "s m g A V W Ω Ω Ohm ohm Hz N Nm Pa bar J Wh Ah VA var VAr l L K S F H \
        min h sec rpm rad deg degC degF psi dB ppm mph ft lb Volt Volts Amps 1 -";
    let is_symbol = |text: &str| SYMBOLS.split(' ').any(|symbol| symbol == text);
    let is_unit = |part: &str| {
        let part = part.trim_end_matches(['²', '³']);
        is_symbol(part)
            || part
                .strip_prefix(['n', 'µ', 'μ', 'u', 'm', 'c', 'h', 'k', 'M', 'G'])
                .is_some_and(is_symbol)
    };
    bracketed(cell).is_some()
        || cell.starts_with(['°', '%', '‰'])
        || cell.split(['/', '*', '·']).all(is_unit)
        || cell.ends_with("/min")
}
